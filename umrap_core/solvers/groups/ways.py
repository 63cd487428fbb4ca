"""The ways to build a part of the tree, and how those of several parts combine.

One way can stand in for another if it is no worse in cost, in each resource, and in unavailability at every belief
level. Whatever surrounds the part, that cannot make the expected values worse. It can make the variances worse.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from umrap_core.model.amounts import Amounts, copies_of
from umrap_core.model.decision_diagram import DOWN
from umrap_core.model.plan import part_states
from umrap_core.model.problem import PlantProblem
from umrap_core.model.structure import Group, columns_in, switches_of
from umrap_core.numerics.arrays import Bools, Floats, Ints, Picks
from umrap_core.numerics.compiled import kernel

_ROUNDING = 1e-14
"""Without this allowance, ties that differ in their last digit would all stay."""
_ARRAYS = ("states", "counts", "cost", "use", "owned_cost", "owned_use")
"""Those that a problem has for its choices, and `Ways` for its ways."""
_VALUES_AT_ONCE = 250_000
_STEPS_PER_COMPARISON = 2


@dataclass(frozen=True, eq=False)
class Ways:
    """The arrays have a row a way."""

    columns: tuple[int, ...]
    picks: Picks
    """In those columns of the whole tree."""
    states: Floats
    counts: Ints
    cost: Floats
    use: Floats
    owned_cost: Floats
    owned_use: Floats

    def __len__(self) -> int:
        return len(self.picks)

    def take(self, rows: Ints | Bools) -> "Ways":
        arrays = {name: getattr(self, name)[rows] for name in ("picks", *_ARRAYS)}
        return replace(self, **arrays)

    def or_left_out(self) -> "Ways":
        """With a new first way, which is nothing at all."""
        ways = replace(self, **{name: np.insert(getattr(self, name), 0, 0, axis=0) for name in ("picks", *_ARRAYS)})
        ways.states[0, DOWN] = 1.0
        return ways


def ways_of_column(problem: PlantProblem, column: int) -> Ways:
    """Where it is bought."""
    first = problem.lowest_if_bought if column in problem.switches else problem.lowest
    rows = slice(problem.starts[column] + first[column], problem.starts[column + 1])
    picks = np.arange(rows.start, rows.stop)[:, None] - problem.starts[column]
    return Ways((column,), picks.astype(np.uint16), *(getattr(problem, name)[rows] for name in _ARRAYS))


@dataclass(frozen=True, eq=False)
class Assembly:
    """A tree in which each column is a list of ways."""

    problem: PlantProblem
    parts: tuple[Ways, ...]

    @classmethod
    def of(cls, whole: PlantProblem, root: Group, parts: Sequence[Ways]) -> "Assembly":
        """The columns of `root` are places in `parts`, of which it need not use all."""
        places = {place: column for column, place in enumerate(columns_in(root))}
        used = tuple(parts[place] for place in places)
        arrays: dict = {name: np.concatenate([getattr(ways, name) for ways in used]) for name in _ARRAYS}
        problem = replace(
            whole,
            root=renumbered(root, places),
            starts=np.cumsum([0, *map(len, used)], dtype=np.int64),
            **arrays,
            lowest=np.zeros(len(used), dtype=np.int64),
            lowest_if_bought=np.isin(list(places), list(switches_of(root))).astype(np.int64),
        )
        return cls(problem, used)

    @property
    def columns(self) -> tuple[int, ...]:
        return tuple(column for ways in self.parts for column in ways.columns)

    @property
    def size(self) -> int:
        return math.prod(map(len, self.parts))

    def spelled_out(self, picks: Picks) -> Picks:
        """As picks in `columns`."""
        return np.hstack([ways.picks[picks[:, place]] for place, ways in enumerate(self.parts)])


def renumbered(group: Group, columns: dict[int, int]) -> Group:
    members = tuple(renumbered(node, columns) if isinstance(node, Group) else columns[node] for node in group.members)
    return replace(group, members=members, column=None if group.column is None else columns[group.column])


class Combinations:
    """All those of an assembly with one output that use no more than `room`, cheapest first."""

    def __init__(self, assembly: Assembly, room: Floats, check: Callable[[], None]) -> None:
        self._assembly, self._check = assembly, check
        self.steps = 0
        """That pruning has taken."""
        problem = assembly.problem
        sizes = list(map(len, assembly.parts))
        picks = np.empty((assembly.size, len(sizes)), dtype=np.uint16)
        for column, size in enumerate(sizes):
            picks[:, column] = np.arange(len(picks)) // math.prod(sizes[column + 1 :]) % size
        picks = picks[(problem.canonical(picks) == picks).all(axis=1)]
        # Lengths add only roughly where the cost is a spread, but then nothing is pruned.
        cost, use = problem.amounts
        lengths = Amounts(*(np.linalg.norm(part, axis=1, keepdims=True)[:, : part.shape[1]].copy() for part in cost))
        totals = np.hstack([problem.totals(lengths, picks), problem.totals(use, picks)])
        fits = np.asarray((totals[:, 1:] <= room).all(axis=1))
        fits[0] |= not fits.any()  # the part may lie in a group that has to be left out, and still needs a way
        order = np.flatnonzero(fits)[np.argsort(totals[fits, 0], kind="stable")]
        self._picks, self._totals = picks[order], totals[order]
        if cost.owned.size:  # a way must be no dearer in a new copy either
            besides = [self._owned(amounts.owned, self._picks) for amounts in (lengths, use)]
            self._totals = np.hstack([self._totals, self._totals + np.hstack(besides)])

    def all(self) -> Ways:
        return self._as_ways(self._picks)

    def pruned(self, most: int, most_steps: float) -> Ways | None:
        """Those for which no other can stand in. None if they are more than `most`, or take too long to tell."""
        kept = self._undominated(most, most_steps)
        return None if kept is None else self._as_ways(self._picks[kept])

    def _states(self, picks: Picks) -> Floats:
        problem = self._assembly.problem
        return part_states(problem.plan, problem.states, problem.counts, problem.starts[:-1] + picks)[:, 0]

    def _owned(self, prices: Floats, picks: Picks) -> Floats:
        """What a new copy of each of these combinations takes besides."""
        if not prices.size:
            return np.empty((len(picks), 0))
        problem = self._assembly.problem
        rows = problem.starts[:-1] + picks
        return np.einsum("ij,ijk->ik", copies_of(problem.plan, problem.counts, rows, owned=True), prices[rows])

    def _as_ways(self, picks: Picks) -> Ways:
        assembly, problem = self._assembly, self._assembly.problem
        cost, use = problem.amounts
        return Ways(
            columns=assembly.columns,
            picks=assembly.spelled_out(picks),
            states=self._states(picks),
            counts=np.ones(len(picks), dtype=np.int64),
            cost=problem.totals(cost, picks),
            use=problem.totals(use, picks),
            owned_cost=self._owned(cost.owned, picks),
            owned_use=self._owned(use.owned, picks),
        )

    def _undominated(self, most: int, most_steps: float) -> Ints | None:
        problem = self._assembly.problem
        weights = problem.level_weights
        step, most = max(_VALUES_AT_ONCE // len(weights), 1), min(most, len(self._picks))
        kept = np.empty((most, self._totals.shape[1] + 2 + len(weights)))
        places, count = np.empty(most, dtype=np.int64), 0
        for start in range(0, len(self._picks), step):
            self._check()
            states, totals = self._states(self._picks[start : start + step]), self._totals[start : start + step]
            mean = (states[:, DOWN] * weights).sum(axis=1)
            traits = np.column_stack([mean, totals[:, 0], states[:, DOWN], totals[:, 1:], ~problem.can_work(states)])
            # Among ways of one cost the safest comes first, so that it can stand in for the others.
            order = np.lexsort((mean, np.floor(np.log(np.maximum(totals[:, 0], 1e-300)) / math.log1p(_ROUNDING))))
            count, comparisons = _keep_undominated(traits, order, start, kept, places, count)
            self.steps += _STEPS_PER_COMPARISON * comparisons
            if count < 0 or self.steps > most_steps:
                return None
        return np.sort(places[:count])


@kernel
def _keep_undominated(
    traits: Floats, order: Ints, start: int, kept: Floats, places: Ints, count: int
) -> tuple[int, int]:
    """Add each way for which none that is kept can stand in. Returns the new count, or -1, and the comparisons made."""
    ceiling = np.empty(traits.shape[1])
    comparisons, last_rival = 0, -1
    for way in order:
        for trait in range(len(ceiling)):
            ceiling[trait] = traits[way, trait] * (1 + _ROUNDING)
        if last_rival >= 0 and _is_below(kept, last_rival, ceiling):
            continue
        rival = count - 1  # the latest are the likeliest
        while rival >= 0 and (kept[rival, 0] > ceiling[0] or not _is_below(kept, rival, ceiling)):
            rival -= 1
        comparisons += count - rival
        if rival >= 0:
            last_rival = rival
        elif count == len(kept):
            return -1, comparisons
        else:
            for trait in range(len(ceiling)):
                kept[count, trait] = traits[way, trait]
            places[count] = start + way
            count += 1
    return count, comparisons


@kernel
def _is_below(kept: Floats, row: int, ceiling: Floats) -> bool:
    for trait in range(len(ceiling) - 1, -1, -1):  # noqa: SIM110 (numba has no generator expressions)
        if kept[row, trait] > ceiling[trait]:
            return False
    return True
