"""Better designs of a tree, from those near the ones in an archive.

A visit scores some *moves* of a design, each a change of one column. What two moves do together is then about the sum
of what each does, so only the promising pairs are scored.

Few moves stay near the front, and those that do for one design mostly do for its neighbours there. So a few visits
*explore* every small move, and many *fill in* with the choices that the neighbours have.
"""

from collections.abc import Callable

import numpy as np

from umrap_core.model.problem import PlantProblem
from umrap_core.numerics.arrays import Bools, Floats, Ints, Picks
from umrap_core.numerics.compiled import kernel
from umrap_core.solvers.archive import Archive, Source
from umrap_core.solvers.groups.bound import Bound
from umrap_core.solvers.staircase import count_below

_NEAR = 6
"""How many places up or down a column's list of choices a small move goes."""
_NEIGHBOURS = 10
"""On each side."""
_MOST_PAIRED, _PAIRS_TRIED = 500, 100
_STEPS_PER_ROUND, _STEPS_PER_MEMBER, _STEPS_PER_VISIT, _STEPS_PER_PAIR, _STEPS_AT_ONCE = 1e6, 200, 4e4, 10, 1e8
_FEWEST_VISITS, _FEWEST_ROUNDS = 8, 50
_MOST_EXPLORED, _FILLED_FOR_EACH = 12, 8
"""In a round."""


def local_search(
    archive: Archive[PlantProblem],
    steps: float,
    rng: np.random.Generator,
    check: Callable[[], None],
    bound: Bound | None = None,
    costs: tuple[float, float] = (0, np.inf),
) -> None:
    """Visit the members of these costs once in each way, newcomers too, for so many steps.

    Those far from the bound come first.
    """
    problem = archive.problem
    visitor = _Visitor(archive, rng, check, steps / _FEWEST_VISITS)
    size = int(np.clip(steps / _FEWEST_ROUNDS / (problem.starts[-1] * problem.steps_per_design), 1, _MOST_EXPLORED))
    kinds = (visitor.small_moves, size, list[int]()), (visitor.of_neighbours, size * _FILLED_FOR_EACH, list[int]())
    has_visited = True
    while has_visited:
        has_visited = False
        for moves_of, count, visited in kinds:
            is_due = ~np.isin(archive.serials, visited) & (costs[0] <= archive.cost) & (archive.cost <= costs[1])
            if is_due.any() and visitor.spent < steps:
                members = np.flatnonzero(is_due)[np.argsort(-_urgency(archive, bound, rng)[is_due])[:count]]
                visited += archive.serials[members].tolist()
                visitor.visit(members, moves_of(members))
                has_visited = True


def _urgency(archive: Archive, bound: Bound | None, rng: np.random.Generator) -> Floats:
    """By chance, and by the widest gap from each member's cost up to the next one's. The safest is first."""
    urgency = rng.random(len(archive))
    if bound is not None:
        firsts = np.maximum(np.searchsorted(bound.cost, archive.cost, side="right") - 1, 0)
        urgency *= np.clip(np.maximum.reduceat(bound.gaps(archive), firsts), 1e-9, 1) ** 2
    urgency[-1] = np.inf
    return urgency


class _Visitor:
    """A move is named by the choice that it takes, as a row of the problem."""

    def __init__(
        self, archive: Archive[PlantProblem], rng: np.random.Generator, check: Callable[[], None], most_steps: float
    ) -> None:
        """One visit takes about `most_steps` at the most."""
        self._archive, self._problem, self._rng, self._check = archive, archive.problem, rng, check
        starts = archive.problem.starts
        self._columns = np.repeat(np.arange(len(starts) - 1), np.diff(starts))
        self._picks = np.arange(starts[-1]) - starts[self._columns]
        self._most_moves = max(int(most_steps / archive.problem.steps_per_design), 4)
        self.spent = 0.0

    def small_moves(self, members: Ints) -> Bools:
        return np.abs(self._archive.picks(members)[:, self._columns] - self._picks) <= _NEAR

    def of_neighbours(self, members: Ints) -> Bools:
        archive = self._archive
        neighbours = np.clip(members[:, None] + np.arange(-_NEIGHBOURS, _NEIGHBOURS + 1), 0, len(archive) - 1)
        is_held = np.zeros((len(members), len(self._picks)), dtype=np.bool_)
        is_held[np.arange(len(members))[:, None, None], self._problem.starts[:-1] + archive.picks(neighbours)] = True
        return is_held

    def visit(self, members: Ints, is_offered: Bools) -> None:
        """Each member tries the moves that are marked for it, or as many as can be afforded, and then pairs of them."""
        archive, designs = self._archive, self._archive.picks(members)
        self.spent += _STEPS_PER_ROUND + _STEPS_PER_MEMBER * len(archive) + _STEPS_PER_VISIT * len(members)
        before = np.column_stack([archive.risk[members], archive.cost[members], self._use(designs)])
        is_change = (self._picks != designs[:, self._columns]) & (self._picks >= self._problem.lowest[self._columns])
        moves = [self._rng.permutation(np.flatnonzero(row))[: self._most_moves] for row in is_offered & is_change]
        moved = np.vstack([self._moved(design, own[:, None]) for design, own in zip(designs, moves, strict=True)])
        outcomes = np.hstack([self._offer(moved), self._use(moved)])
        after = np.split(outcomes, np.cumsum([len(own) for own in moves]))[:-1]
        self._offer(np.vstack([self._paired(*member) for member in zip(designs, moves, before, after, strict=True)]))

    def _paired(self, design: Picks, moves: Ints, before: Floats, after: Floats) -> Picks:
        """`before` is the design's risk, cost and use, and `after` the same for each move."""
        moves, changes = moves[:_MOST_PAIRED], after[:_MOST_PAIRED] - before
        front = self._archive.risk, self._archive.cost
        pairs, shares = _promising_pairs(before, changes, self._columns[moves], *front, self._problem.limits)
        self.spent += _STEPS_PER_PAIR * len(moves) ** 2 / 2
        return self._moved(design, moves[pairs[np.argsort(shares)[: min(_PAIRS_TRIED, self._most_moves // 2)]]])

    def _moved(self, design: Picks, moves: Ints) -> Picks:
        """For each row of moves, the design after those."""
        designs = np.repeat(design[None], len(moves), axis=0)
        designs[np.arange(len(moves))[:, None], self._columns[moves]] = self._picks[moves]
        return designs

    def _offer(self, designs: Picks) -> Floats:
        """Their risks and costs."""
        steps, scores = len(designs) * self._problem.steps_per_design, []
        for some in np.array_split(designs, int(steps / _STEPS_AT_ONCE) + 1):
            self._check()
            scores.append(np.column_stack(self._archive.offer(some, Source.LOCAL_SEARCH)[:2]))
        self.spent += steps
        return np.vstack(scores)

    def _use(self, designs: Picks) -> Floats:
        return self._problem.totals(self._problem.amounts[1], self._problem.canonical(designs))


@kernel
def _promising_pairs(
    own: Floats, changes: Floats, columns: Ints, front_risk: Floats, front_cost: Floats, limits: Floats
) -> tuple[Ints, Floats]:
    """The pairs of moves that seem to fit and to beat the front, and their risks as shares of the front's."""
    pairs, shares = np.empty((len(columns) ** 2 // 2, 2), dtype=np.int64), np.empty(len(columns) ** 2 // 2)
    count = 0
    for first in range(len(columns)):
        for second in range(first):
            fits = columns[first] != columns[second]
            for resource in range(len(limits)):
                use = own[2 + resource] + changes[first, 2 + resource] + changes[second, 2 + resource]
                fits = fits and use <= limits[resource]
            if not fits:
                continue
            risk = own[0] + changes[first, 0] + changes[second, 0]
            affordable = count_below(front_cost, own[1] + changes[first, 1] + changes[second, 1])
            share = risk / front_risk[affordable - 1] if affordable else 0.0
            if share < 1:
                pairs[count, 0], pairs[count, 1], shares[count] = first, second, share
                count += 1
    return pairs[:count], shares[:count]
