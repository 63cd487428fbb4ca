"""Branch and bound for the expected-value front of a tree that could not be reduced to a series.

The columns are fixed one by one, in the order of the tree's decision diagram. What is fixed gives the chance of
reaching each case of the diagram. From there on, the bound lets the money and one resource be spent anew after each
member is seen to be up or down. A design has to spend them beforehand, so none does better.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from umrap_core.model.decision_diagram import DOWN, UP, Diagram, TooIntricate, factored
from umrap_core.model.problem import PlantProblem
from umrap_core.model.structure import Gate, Group, Node, walk
from umrap_core.numerics.arrays import Floats, Ints, Picks
from umrap_core.numerics.compiled import kernel
from umrap_core.numerics.ties import TIE
from umrap_core.solvers.archive import Archive, Source
from umrap_core.solvers.staircase import count_below

_MOST_CELLS = 4_000_000
_LONGEST_AXIS = 2048
_STEPS_PER_CALL = 20_000_000
_FOUND_PER_CALL = 64


class _Layers(NamedTuple):
    """A depth is a place in the order of the columns. Costs and use are counted from each column's least."""

    cases: Ints
    """Rows of the depth at which a case asks, and the cases that follow if up and if down. The two ends come first."""
    live: Ints
    live_starts: Ints
    """For each depth, the cases that can have been reached before it, and whose chance is kept."""
    first_rows: Ints
    end_rows: Ints
    """The choices of each depth, cheapest first."""
    states: Floats
    cost: Floats
    use: Floats
    spare: Floats
    """Of each resource, with the least of everything."""


class _Bound(NamedTuple):
    least: Floats
    """Weighted unavailability by cells of cost, cells of the resource, case and belief level."""
    cost_cell: float
    resource: int
    """-1 for none."""
    resource_cell: float


class _Path(NamedTuple):
    """Where the search stands. Entry d is the state before depth d is fixed."""

    rows: Ints
    reach: Floats
    cost: Floats
    use: Floats
    ceiling: Floats
    """The designs below this point that cost this much or more are known to be covered."""


class NetworkProver:
    def __init__(
        self, archive: Archive[PlantProblem], diagram: Diagram, table_steps: float, report: Callable[[float], None]
    ) -> None:
        """`report` is told the steps spent so far, of about a nanosecond each."""
        self._archive, self._report, self._order = archive, report, np.array(diagram.order)
        problem = archive.problem
        firsts, sizes = problem.starts[:-1], np.diff(problem.starts)
        least_cost, least_use = (np.minimum.reduceat(values, firsts) for values in (problem.cost[:, 0], problem.use))
        self._least_cost = least_cost.sum()
        cases = _cases_by_depth(diagram)
        self._layers = _Layers(
            cases,
            *_live_cases(cases, len(firsts)),
            first_rows=firsts[self._order],
            end_rows=problem.starts[1:][self._order],
            states=problem.states,
            cost=problem.cost[:, 0] - np.repeat(least_cost, sizes),
            use=problem.use - np.repeat(least_use, sizes, axis=0),
            spare=problem.limits * (1 + 1e-13) - least_use.sum(axis=0),
        )
        self._bound = _bound_for(self._layers, problem.weights, table_steps)
        self.spent = 0.0

    @classmethod
    def of(
        cls, archive: Archive[PlantProblem], table_steps: float, report: Callable[[float], None]
    ) -> "NetworkProver | None":
        """None for a tree that is not one diagram: it has copies to choose or outputs to add, or is too intricate."""
        problem = archive.problem
        if not problem.outputs.is_up_or_down or problem.switches:
            return None
        if any(isinstance(node, Group) and node.column is not None for node in walk(problem.root)):
            return None
        try:
            gate = _as_gate(problem.root)
            assert isinstance(gate, Gate)
            diagram = factored(gate)
        except (TooIntricate, RecursionError):
            return None
        fits = (len(diagram.cases) + 2) * len(problem.weights) * len(problem.lowest) <= _MOST_CELLS
        return cls(archive, diagram, table_steps, report) if fits else None

    def prove(self, gap: float, budget: float) -> bool:
        """Whether, within `budget` more steps, each design was shown to have a member at most `gap` worse."""
        archive, layers = self._archive, self._layers
        path = self._new_path()
        found = np.empty((_FOUND_PER_CALL, len(self._order)), dtype=np.int64)
        depth, end, factor = 0, self.spent + budget, 1 + max(gap, TIE / 2)
        while depth >= 0 and self.spent < end:
            self._report(self.spent)
            front_cost, negated_risk = archive.cost / factor - self._least_cost, -archive.risk / factor
            steps = int(min(_STEPS_PER_CALL, end - self.spent)) + 1
            depth, count, spent = _descend(layers, self._bound, front_cost, negated_risk, path, depth, steps, found)
            self.spent += spent + 100_000
            picks: Picks = np.empty((count, len(self._order)), dtype=np.uint16)
            picks[:, self._order] = found[:count] - layers.first_rows
            archive.offer(picks, Source.PROOF)
        return depth < 0

    def _new_path(self) -> _Path:
        layers, points = self._layers, len(self._order) + 1
        reach = np.zeros((points, len(layers.cases), layers.states.shape[2]))
        reach[0, -1] = 1.0
        use = np.zeros((points, len(layers.spare)))
        return _Path(layers.first_rows - 1, reach, np.zeros(points), use, np.full(points, np.inf))


def _as_gate(node: Node) -> Gate | int:
    """Over the tree's columns."""
    if not isinstance(node, Group):
        return node
    return node.needs.filled([_as_gate(member) for member in node.members].__getitem__)


def _cases_by_depth(diagram: Diagram) -> Ints:
    depths = {column: depth for depth, column in enumerate(diagram.order)}
    ends = [(len(depths), end, end) for end in (DOWN, UP)]
    return np.array(ends + [(depths[column], *following) for column, *following in diagram.cases], dtype=np.int64)


def _live_cases(cases: Ints, depths: int) -> tuple[Ints, Ints]:
    layers = [[len(cases) - 1]]
    for depth in range(depths):
        following = (cases[case, 1:].tolist() if cases[case, 0] == depth else [case] for case in layers[-1])
        layers.append(sorted({case for some in following for case in some} - {UP}))
    return np.concatenate(layers).astype(np.int64), np.cumsum([0, *map(len, layers)], dtype=np.int64)


def _bound_for(layers: _Layers, weights: Floats, steps: float) -> _Bound:
    """On a grid as fine as time and memory allow. Spending is rounded down to whole cells, which keeps the bound."""
    spans = [slice(*ends) for ends in zip(layers.first_rows, layers.end_rows, strict=True)]
    most_cost = sum(layers.cost[span].max() for span in spans)
    tightness = sum(layers.use[span].max(axis=0) for span in spans) / np.maximum(layers.spare, 1e-300)
    for resource, use in enumerate(layers.use.T):
        if (use[layers.cost > 0] > 0).all():  # then its limit caps the cost too
            prices = layers.cost[use > 0] / use[use > 0]
            most_cost = min(most_cost, max(layers.spare[resource], 0) * prices.max(initial=0))
            if len(prices) and np.ptp(prices) <= 1e-6 * prices.max():
                tightness[resource] = 0  # it is the cost by another name
    resource = int(tightness.argmax()) if tightness.max(initial=0) > 1 else -1
    choices = (layers.end_rows - layers.first_rows)[layers.cases[2:, 0]].sum()
    cells = min(_MOST_CELLS / len(layers.cases), steps / choices) / len(weights)
    axis = int(np.clip(cells if resource < 0 else math.sqrt(cells), 2, _LONGEST_AXIS))
    least = np.zeros((axis, 1 if resource < 0 else axis, len(layers.cases), len(weights)))
    least[:, :, DOWN] = weights
    cost_cell = max(most_cost, 1e-300) / (axis - 1) * (1 + 1e-6)
    resource_cell = 1.0 if resource < 0 else max(layers.spare[resource], 1e-300) / (axis - 1)
    bound = _Bound(least, cost_cell, resource, resource_cell)
    _fill(layers, bound)
    return bound


@kernel
def _fill(layers: _Layers, bound: _Bound) -> None:
    least, states = bound.least, layers.states
    costs, amounts, _, levels = least.shape
    for case in range(2, len(layers.cases)):
        depth, if_up, if_down = layers.cases[case, 0], layers.cases[case, 1], layers.cases[case, 2]
        least[:, :, case] = 1.0
        for row in range(layers.first_rows[depth], layers.end_rows[depth]):
            price = int(min(layers.cost[row] / bound.cost_cell, costs))
            need = 0 if bound.resource < 0 else int(min(layers.use[row, bound.resource] / bound.resource_cell, amounts))
            for cost in range(costs - price):
                for amount in range(amounts - need):
                    for level in range(levels):
                        value = states[row, UP, level] * least[cost, amount, if_up, level]
                        value += states[row, DOWN, level] * least[cost, amount, if_down, level]
                        if value < least[cost + price, amount + need, case, level]:
                            least[cost + price, amount + need, case, level] = value


@kernel
def _descend(
    layers: _Layers,
    bound: _Bound,
    front_cost: Floats,
    negated_risk: Floats,
    path: _Path,
    depth: int,
    most_steps: int,
    found: Ints,
) -> tuple[int, int, int]:
    """Go on, depth first. Returns the depth reached (-1 at the end), how many designs it found, and its steps."""
    rows, cost, use, ceiling, spare = path.rows, path.cost, path.use, path.ceiling, layers.spare
    count, steps = 0, 0
    while depth >= 0 and count < len(found) and steps < most_steps:
        rows[depth] += 1
        row, below = rows[depth], depth + 1
        if row == layers.end_rows[depth] or cost[depth] + layers.cost[row] >= ceiling[depth]:
            depth -= 1
            continue
        cost[below], fits = cost[depth] + layers.cost[row], True
        for resource in range(len(spare)):
            use[below, resource] = use[depth, resource] + layers.use[row, resource]
            fits = fits and use[below, resource] <= spare[resource]
        steps += 5
        if not fits:
            continue
        live = layers.live[layers.live_starts[below] : layers.live_starts[below + 1]]
        _pass_on(layers, path.reach, depth, row)
        left = 0.0 if bound.resource < 0 else (spare[bound.resource] - use[below, bound.resource]) / bound.resource_cell
        amount = min(int(left + 1e-9), bound.least.shape[1] - 1)
        ceiling[below], rounds = _lowered(
            bound, front_cost, negated_risk, path.reach[below], live, cost[below], ceiling[depth], amount
        )
        steps += (rounds + 2) * (20 + len(live) * (2 + path.reach.shape[2] // 2))
        if cost[below] >= ceiling[below]:
            continue
        if below < len(rows):
            depth, rows[below] = below, layers.first_rows[below] - 1
        else:
            for i in range(len(rows)):
                found[count, i] = rows[i]
            count += 1
    return depth, count, steps


@kernel
def _pass_on(layers: _Layers, reach: Floats, depth: int, row: int) -> None:
    """The chances of the cases once this depth takes this row."""
    below, levels, states = depth + 1, reach.shape[2], layers.states
    for i in range(layers.live_starts[below], layers.live_starts[below + 1]):
        for level in range(levels):
            reach[below, layers.live[i], level] = 0.0
    for i in range(layers.live_starts[depth], layers.live_starts[below]):
        case = layers.live[i]
        if layers.cases[case, 0] == depth:
            if_up, if_down = layers.cases[case, 1], layers.cases[case, 2]
            for level in range(levels):
                reach[below, if_up, level] += reach[depth, case, level] * states[row, UP, level]
                reach[below, if_down, level] += reach[depth, case, level] * states[row, DOWN, level]
        else:
            for level in range(levels):
                reach[below, case, level] += reach[depth, case, level]


@kernel
def _lowered(
    bound: _Bound,
    front_cost: Floats,
    negated_risk: Floats,
    reach: Floats,
    live: Ints,
    cost: float,
    ceiling: float,
    amount: int,
) -> tuple[float, int]:
    """No design from here that costs under the ceiling beats the bound. So the cheapest member that is as safe as the
    bound covers all that cost as much as it, and is the new ceiling, under which the bound is higher. And so on."""
    rounds, last = 0, bound.least.shape[0] - 1
    while cost < ceiling:
        rounds += 1
        cell = int(min((ceiling - cost) / bound.cost_cell + 1e-9, last))
        risk = 0.0
        for case in live:
            for level in range(reach.shape[1]):
                risk += reach[case, level] * bound.least[cell, amount, case, level]
        riskier = count_below(negated_risk, -risk * (1 + 1e-15) - 1e-300)
        if riskier == len(front_cost) or front_cost[riskier] >= ceiling:
            break
        ceiling = front_cost[riskier]
    return ceiling, rounds
