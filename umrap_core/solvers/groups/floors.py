"""The floor of a whole tree, built from the leaves up, with one price for each choice."""

import itertools
import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from umrap_core.model.plan import Plan
from umrap_core.model.problem import PlantProblem
from umrap_core.model.structure import Gate, Group, Node, walk
from umrap_core.numerics.arrays import Floats, Picks
from umrap_core.solvers.groups.boxes import Window, refined, states_in_pieces
from umrap_core.solvers.groups.cells import Cells, Floor, in_series, pooled, thinned, usual_rows
from umrap_core.solvers.groups.traits import Traits

EVERYWHERE = (0.0, math.inf)

_MOST_CELLS, _MOST_VALUES, _MOST_BOXES = 20_000, 600_000, 1_000_000
_FEW_BOXES = 64
_GROUPS_BY_SHAPE, _SHAPES = 2, 40
_STEPS_PER_BOX = 500


class TooWide(Exception):
    """A rule has too many cases that cannot be merged: numbers of copies, or members left out."""


class FloorBuilder:
    def __init__(
        self,
        problem: PlantProblem,
        kind: Traits,
        prices: tuple[Floats, Floats],
        steps: float,
        check: Callable[[], None],
    ) -> None:
        """The tree is a reduced one, and `prices` are as in `Amounts`. It takes about so many steps of a nanosecond."""
        self._problem, self._kind, self._check = problem, kind, check
        self._price, self._owned_price = prices
        groups = [node for node in walk(problem.root) if isinstance(node, Group)]
        rules = sum(len(group.members) - 1 if _is_any(group) else not _is_all(group) for group in groups)
        width, per_column = len(kind.weights), steps / 2 / len(problem.lowest)
        self._steps_per_rule = steps / 2 / max(rules, 1)
        self._pairs = max(int(per_column / 2 / (10 + 0.6 * width)), 4)
        cells = per_column / 2 / (50 + 6 * width + len(problem.lowest) / 2)
        self._cells = max(int(min(cells, _MOST_CELLS, _MOST_VALUES / width)), 2)

    def of_plant(self, window: Window) -> Iterator[list[Floor]]:
        """Once or twice, some floors that cover all designs between them.

        Where two ways to build a group are about as good, one may be the safer at low beliefs and the other at high
        ones. Merged, they would seem better than either. So the widest groups keep a floor for each *shape*.
        """
        root = self._problem.root
        parts = list(zip(root.members, self._windows(root, window), strict=True))
        groups = [(node, own) for node, own in parts if isinstance(node, Group) and not _is_all(node)]
        widest = sorted(groups, key=lambda part: np.ptp(self._span(part[0])))[-_GROUPS_BY_SHAPE:]
        shapes = [self._working(self._of_rule(group, 0, own, _SHAPES)) for group, own in widest]
        others = [self._working([self._floor(node, 0, own)])[0] for node, own in parts if (node, own) not in widest]
        rest = [self._in_series(others)] if others else []
        if not shapes:
            yield rest
        for own in shapes:
            beside = [*rest, *(pooled(self._kind, some, self._cells) for some in shapes if some is not own)]
            beside = [self._in_series(beside)] if beside else []
            yield [self._in_series([*beside, floor]) for floor in own]

    def _working(self, floors: list[Floor]) -> list[Floor]:
        """Without the rows that can never deliver what counts."""
        return [floor.take(rows) for floor in floors if len(rows := np.flatnonzero(self._kind.can_work(floor.traits)))]

    def _floor(self, node: Node, depth: int, window: Window = EVERYWHERE) -> Floor:
        if not isinstance(node, Group):
            rows = self._problem.choices_of(node)
            traits = self._kind.of_states(self._problem.states[rows], depth)
            return thinned(self._kind, Floor(self._price[rows], traits, (node,), _each(len(traits))), self._cells)
        if _is_all(node):
            members = zip(node.members, self._windows(node, window), strict=True)
            return self._in_series([self._floor(member, depth, own) for member, own in members])
        return pooled(self._kind, self._of_rule(node, depth, window), self._cells)

    def _windows(self, series: Group, window: Window) -> list[Window]:
        """A member need only be tight where the others can bring the sum into the window."""
        spans = np.array([self._span(member) for member in series.members])
        return [(window[0] - most, window[1] - least) for least, most in spans.sum(axis=0) - spans]

    def _in_series(self, floors: list[Floor]) -> Floor:
        return in_series(self._kind, floors, self._pairs, self._cells, self._check)

    def _of_rule(self, group: Group, depth: int, window: Window, shapes: int = 1) -> list[Floor]:
        """A floor for each shape that its ways have, and one for those that stand apart."""
        if _is_any(group) and len(group.members) > 2:
            half = len(group.members) // 2
            group = Group.needing(1, Group.needing(1, *group.members[:half]), Group.needing(1, *group.members[half:]))
        kind, floors = self._kind, list[Floor]()
        root = Group.needing(1, self._over_floors(group, depth + 1, floors))
        rule = self._as_problem(root, floors, depth)
        most = int(min(self._steps_per_rule / (2 * rule.steps_per_design + _STEPS_PER_BOX), _MOST_BOXES))
        low, high = self._first_boxes(rule.plan, floors, most + _FEW_BOXES)
        discount = _discount(root.members[0], [kind.least_up(floor.traits) for floor in floors])

        def floor_of(cost: Floats, merged: Floats, corners: Picks) -> Floor:
            columns = tuple(column for floor in floors for column in floor.columns)
            picks = np.hstack([floor.picks[corners[:, place]] for place, floor in enumerate(floors)])
            return Floor(cost, kind.finished(merged, depth, discount), columns, picks)

        merged = np.vstack([kind.of_rule(states, depth) for _, states in states_in_pieces(rule, high)])
        first = floor_of(rule.totals(rule.amounts[0], low)[:, 0], merged, high)
        is_apart = kind.stand_apart(first.traits)
        found = [first.take(np.flatnonzero(is_apart))] if is_apart.any() else []
        if is_apart.all():
            return found
        corners = low[~is_apart], high[~is_apart]
        boxes = refined(rule, kind.share_weights, corners, most, self._cells, window, self._check)
        by_shape = defaultdict[int, Cells](lambda: Cells(kind, self._cells, boxes.cost[0], boxes.cost[-1]))
        for start, states in states_in_pieces(rule, boxes.high):
            self._check()
            merged = kind.of_rule(states, depth)
            shape_of = (shapes * _tilt(merged, kind.weights)).astype(np.int64)
            for shape in np.flatnonzero(np.bincount(shape_of)).tolist():
                rows = np.flatnonzero(shape_of == shape)
                by_shape[shape].add(boxes.cost[start + rows], merged[rows], start + rows)
        for cost, merged, pairs in (cells.rows() for cells in by_shape.values()):
            found.append(thinned(kind, floor_of(cost, merged, boxes.best[pairs[:, 1]]), self._cells))
        return found

    def _over_floors(self, group: Group, depth: int, floors: list[Floor]) -> Group:
        """The group's rule, whose columns are places among the floors that this adds. Turns reach into the members."""

        def added(floor: Floor) -> int:
            floors.append(floor)
            return len(floors) - 1

        if group.column is not None:
            one_copy = self._floor(replace(group, column=None), depth)
            column = added(self._numbers_of_copies(group))
            return replace(group, column=column, needs=Gate.of(1, 1), members=(added(one_copy),))
        members = (
            self._over_floors(member, depth, floors)
            if place in group.turns and isinstance(member, Group)
            else added(self._floor(member, depth))
            for place, member in enumerate(group.members)
        )
        return replace(group, members=tuple(members))

    def _numbers_of_copies(self, group: Group) -> Floor:
        """Not a true floor: a row for each number, with what the new copies pay for their owned units."""
        assert group.column is not None
        rows = self._problem.choices_of(group.column)
        new_copies = np.maximum(self._problem.counts[rows] - group.owned, 0)
        cost = self._price[rows] + new_copies * sum(map(self._least_owned, group.members))
        return Floor(cost, np.zeros((len(cost), len(self._kind.weights))), (group.column,), _each(len(cost)))

    def _as_problem(self, root: Group, floors: list[Floor], depth: int) -> PlantProblem:
        problem = self._problem
        down = self._kind.as_shares(np.vstack([floor.traits for floor in floors]), depth)
        counts = [problem.counts[problem.starts[floor.columns[0]] + floor.picks[:, 0]] for floor in floors]
        nothing = np.empty((len(down), 0))
        return replace(
            problem,
            root=root,
            starts=np.cumsum([0, *map(len, counts)]),
            states=np.stack([down, 1 - down], axis=1),
            counts=np.concatenate(counts),
            cost=np.concatenate([floor.cost for floor in floors])[:, None].copy(),
            owned_cost=nothing,
            lowest=np.zeros(len(floors), dtype=np.int64),
        )

    def _first_boxes(self, plan: Plan, floors: list[Floor], most: int) -> tuple[Picks, Picks]:
        """One for each number of copies, and for each member's row that stands apart."""
        ranges = []
        for column, floor in enumerate(floors):
            usual = usual_rows(self._kind, floor)
            if column in plan.holdings[:, 1]:
                ranges.append([(row, row) for row in range(usual.stop)])
            else:
                ranges.append([(0, 0)] * usual.start + [(usual.start, usual.stop - 1)])
        if math.prod(map(len, ranges)) > most:
            raise TooWide
        corners = np.array(list(itertools.product(*ranges)), dtype=np.uint16)
        return corners[..., 0].copy(), corners[..., 1].copy()

    def _span(self, node: Node) -> Floats:
        """About the least and the most that it can cost."""
        if not isinstance(node, Group):
            return _ends(self._price[self._problem.choices_of(node)])
        one_copy = np.sum([self._span(member) for member in node.members], axis=0)
        if node.column is None:
            return one_copy
        copies = _ends(self._problem.counts[self._problem.choices_of(node.column)])
        return self._span(node.column) + copies * (one_copy + np.array([0, sum(map(self._least_owned, node.members))]))

    def _least_owned(self, node: Node) -> float:
        """What a new copy of the group above pays for it at the least, besides its price."""
        if not isinstance(node, Group):
            return float(self._owned_price[self._problem.choices_of(node)].min())
        one_copy = sum(map(self._least_owned, node.members))
        if node.column is None:
            return one_copy
        fewest = self._problem.counts[self._problem.choices_of(node.column)].min()
        return self._least_owned(node.column) + min(fewest, node.owned) * one_copy


def _is_all(group: Group) -> bool:
    return group.column is None and not group.turns and group.needs.is_flat and group.needs.needs_all


def _is_any(group: Group) -> bool:
    return group.column is None and not group.turns and group.needs.adds and group.needs.needed == 1


def _discount(rule: Node, least_up: list[Floats]) -> Floats | None:
    """The least chance that those are up that must be, for one more failure to matter. None if none must."""
    assert isinstance(rule, Group)
    members = rule.members if rule.column is None else (rule,)
    required = np.array([member.required if isinstance(member, Group) else 1 for member in members])[:, None]
    needed = rule.needs.needed if rule.needs.is_flat else len(members)
    if needed == required.max() == 1:
        return None
    up = np.array([least_up[leaf] for leaf in walk(rule) if not isinstance(leaf, Group)])
    return np.sort(up**required, axis=0)[: needed - 1].prod(axis=0) * (up ** (required - 1)).min(axis=0)


def _tilt(traits: Floats, weights: Floats) -> Floats:
    """From 0 to below 1: how far towards the last levels the weight of each row lies."""
    places = (np.cumsum(weights) - weights / 2) / (weights.sum() or 1.0)
    return np.clip(traits @ (weights * places) / np.maximum(traits @ weights, 1e-300), 0, 0.999)


def _each(choices: int) -> Picks:
    return np.arange(choices, dtype=np.uint16)[:, None]


def _ends(values: np.ndarray) -> Floats:
    return np.array([values.min(), values.max()], dtype=np.float64)
