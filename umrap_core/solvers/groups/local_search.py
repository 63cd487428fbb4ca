"""Better designs of a tree, from those near the ones in an archive.

A visit scores the *moves* of a design, each a change of one column. What several moves do together is then about the
sum of what each does, so only the promising combinations are scored.
"""

from collections.abc import Callable

import numpy as np

from umrap_core.model.problem import PlantProblem
from umrap_core.numerics.arrays import Floats, Ints, Picks
from umrap_core.numerics.compiled import kernel
from umrap_core.solvers.archive import Archive, Source
from umrap_core.solvers.groups.bound import Bound
from umrap_core.solvers.staircase import count_below

_NEAR = 6
"""How many places up or down a column's list of choices a move may go."""
_MOST_PAIRED, _PAIRS_TRIED, _LONGEST_RUN = 500, 100, 150
_STEPS_PER_VISIT, _STEPS_PER_PAIR, _STEPS_AT_ONCE = 8e5, 10, 1e8
_FEWEST_VISITS, _VISITS_A_ROUND = 4, 6


def local_search(
    archive: Archive[PlantProblem],
    steps: float,
    rng: np.random.Generator,
    check: Callable[[], None],
    bound: Bound | None = None,
    costs: tuple[float, float] = (0, np.inf),
) -> None:
    """Visit the members of these costs once, newcomers too, for so many steps. Those far from the bound come first."""
    visitor, visited = _Visitor(archive, rng, check, steps / _FEWEST_VISITS), list[int]()
    while visitor.spent < steps:
        urgency = rng.random(len(archive)) * (1 if bound is None else _gaps_after_members(archive, bound) ** 2)
        urgency[-1] = np.inf
        due = np.flatnonzero(
            ~np.isin(archive.serials, visited) & (costs[0] <= archive.cost) & (archive.cost <= costs[1])
        )
        if not len(due):
            return
        for serial in archive.serials[due[np.argsort(-urgency[due])[:_VISITS_A_ROUND]]].tolist():
            visited.append(serial)
            for member in np.flatnonzero(archive.serials == serial) if visitor.spent < steps else ():
                visitor.visit(int(member))


def _gaps_after_members(archive: Archive, bound: Bound) -> Floats:
    """The widest among the corners from each member's cost up to the next one's, and the corner before those."""
    firsts = np.maximum(np.searchsorted(bound.cost, archive.cost, side="right") - 1, 0)
    return np.clip(np.maximum.reduceat(bound.gaps(archive), firsts), 1e-9, 1)


class _Visitor:
    def __init__(
        self, archive: Archive[PlantProblem], rng: np.random.Generator, check: Callable[[], None], most_steps: float
    ) -> None:
        """One visit takes about `most_steps` at the most."""
        self._archive, self._rng, self._check = archive, rng, check
        self._problem, self._sizes = archive.problem, np.diff(archive.problem.starts)
        self._most_tried = max(int(most_steps / 2 / archive.problem.steps_per_design), 4)
        self.spent = 0.0

    def visit(self, member: int) -> None:
        archive = self._archive
        design = archive.picks(np.array([member]))
        own = np.concatenate([archive.risk[[member]], archive.cost[[member]], self._use(design)[0]])
        columns, picks = self._moves(design[0])
        self.spent += _STEPS_PER_VISIT + 100 * len(archive)
        if not len(columns):
            return
        moved = np.repeat(design, len(columns), axis=0)
        moved[np.arange(len(columns)), columns] = picks
        changes = np.hstack([self._offer(moved), self._use(moved)]) - own
        some = slice(_MOST_PAIRED)
        self.spent += _STEPS_PER_PAIR * len(columns[some]) ** 2 / 2
        pairs, gains = _promising_pairs(
            own, changes[some], columns[some], archive.risk, archive.cost, self._problem.limits
        )
        pairs = pairs[np.argsort(gains)[: min(_PAIRS_TRIED, self._most_tried // 2)]]
        paired = moved[pairs[:, 0]]
        paired[np.arange(len(pairs)), columns[pairs[:, 1]]] = picks[pairs[:, 1]]
        runs = [self._run(design, columns, picks, moves, own, changes) for moves in _by_worth(columns, changes)]
        self._offer(np.vstack([paired, *runs]))

    def _moves(self, design: Picks) -> tuple[Ints, Ints]:
        """In random order, and as many as can be afforded."""
        picks = design[:, None].astype(np.int64) + np.delete(np.arange(-_NEAR, _NEAR + 1), _NEAR)
        columns, places = np.nonzero((picks >= self._problem.lowest[:, None]) & (picks < self._sizes[:, None]))
        taken = self._rng.permutation(len(columns))[: self._most_tried]
        return columns[taken], picks[columns, places][taken]

    def _run(self, design: Picks, columns: Ints, picks: Ints, moves: Ints, own: Floats, changes: Floats) -> Picks:
        """The designs met as these moves are made one after another, if they may add to the archive."""
        foreseen = own + np.cumsum(changes[moves], axis=0)
        may_add = ~self._archive.covers(foreseen[:, 0], foreseen[:, 1])
        ends = np.flatnonzero(may_add & (foreseen[:, 2:] <= self._problem.limits).all(axis=1))
        ends = ends[:: len(ends) // min(_LONGEST_RUN, self._most_tried // 4) + 1]
        designs = np.repeat(design, len(ends), axis=0)
        is_made = np.arange(len(moves)) <= ends[:, None]
        designs[:, columns[moves]] = np.where(is_made, picks[moves], design[:, columns[moves]])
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


def _by_worth(columns: Ints, changes: Floats) -> list[Ints]:
    """The moves that buy safety, and those that save money: the best of each column, and the best of them first."""
    risk, cost = changes[:, 0], changes[:, 1]
    runs = []
    for moves in (np.flatnonzero((risk < 0) & (cost > 0)), np.flatnonzero((risk > 0) & (cost < 0))):
        moves = moves[np.argsort(risk[moves] / np.abs(cost[moves]))]
        runs.append(moves[np.sort(np.unique(columns[moves], return_index=True)[1])])
    return runs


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
