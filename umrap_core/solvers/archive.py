"""Every design found so far that no other beats."""

from enum import IntEnum
from typing import Generic, TypeVar

import numpy as np

from umrap_core.model.scoring import Scores
from umrap_core.numerics.arrays import Bools, Floats, Ints, Picks
from umrap_core.numerics.compiled import kernel
from umrap_core.numerics.ties import TIE
from umrap_core.solvers.problem import Objectives
from umrap_core.solvers.room import reserved


class Source(IntEnum):
    """The part of the search that found a design first."""

    SEEDS = 0
    COLONY = 1
    LOCAL_SEARCH = 2
    PROOF = 3


_Problem = TypeVar("_Problem", bound=Objectives, covariant=True)


class Archive(Generic[_Problem]):
    """A staircase: `cost` rises and `risk` falls, each by more than TIE a step. Of tied designs the first stays."""

    def __init__(self, problem: _Problem, picks_at_once: int = 1_000_000) -> None:
        self.problem, self._picks_at_once = problem, picks_at_once
        self.risk: Floats = np.empty(0)
        self.cost: Floats = np.empty(0)
        self.sources: Ints = np.empty(0, dtype=np.int64)
        self.serials: Ints = np.empty(0, dtype=np.int64)
        """Numbers that rise with the time of arrival."""
        self.arrivals = 0
        self.evaluations = 0
        # Designs are long, so they stay where they were put, and the staircase holds their places.
        self._pool: Picks = np.empty((0, len(problem.starts) - 1), dtype=np.uint16)
        self._places: Ints = np.empty(0, dtype=np.int64)

    def __len__(self) -> int:
        return len(self.cost)

    def picks(self, members: Ints | slice = slice(None)) -> Picks:
        return self._pool[self._places[members]]

    def copy_picks(self, members: Ints, out: Picks) -> None:
        self._pool.take(self._places[members], axis=0, out=out, mode="clip")  # any other mode makes a copy first

    def offer(self, picks: Picks, source: Source | Ints) -> Scores:
        """Score designs, and take in the feasible ones that no member matches or beats."""
        picks = self.problem.canonical(picks)
        scores = self.problem.score(picks)
        self.evaluations += len(picks)
        fresh = np.flatnonzero(scores.feasible & ~self.covers(scores.risk, scores.cost))
        if len(fresh):
            risk, cost = np.append(self.risk, scores.risk[fresh]), np.append(self.cost, scores.cost[fresh])
            kept = efficient(risk, cost)
            is_new = kept >= len(self)
            taken = fresh[kept[is_new] - len(self)]
            places = self._store(picks[taken], self._places[kept[~is_new]])
            self._places = _merged(self._places, kept, is_new, places)
            self.sources = _merged(self.sources, kept, is_new, np.broadcast_to(source, len(picks))[taken])
            self.serials = _merged(self.serials, kept, is_new, self.arrivals + np.arange(len(taken)))
            self.arrivals += len(taken)
            self.risk, self.cost = risk[kept], cost[kept]
        return scores

    def covers(self, risk: Floats, cost: Floats) -> Bools:
        """Whether some member is as good on both."""
        if not len(self):
            return np.zeros(len(risk), dtype=np.bool_)
        affordable = np.searchsorted(self.cost, cost * (1 + TIE), side="right")
        return (affordable > 0) & (self.risk[affordable - 1] <= risk * (1 + TIE))

    def prefer(self, picks: Picks, scores: Scores) -> None:
        """Let these feasible designs replace the members that they tie with. Among themselves the first wins."""
        member = np.maximum(np.searchsorted(self.cost, scores.cost * (1 + TIE), side="right") - 1, 0)
        tied = np.isclose(self.risk[member], scores.risk, rtol=TIE, atol=0)
        tied &= np.isclose(self.cost[member], scores.cost, rtol=TIE, atol=0)
        members, first = np.unique(member[tied], return_index=True)
        self._pool[self._places[members]] = picks[tied][first]

    def in_blocks(self) -> list[Ints]:
        """The members in runs whose designs take a few megabytes, since a copy of all can take hundreds."""
        size = max(self._picks_at_once // self._pool.shape[1], 1)
        return [np.arange(first, min(first + size, len(self))) for first in range(0, len(self), size)]

    def _store(self, picks: Picks, staying: Ints) -> Ints:
        """Put designs in the first places but those `staying`, so that the rest of the pool takes no memory."""
        needed = len(staying) + len(picks)
        if needed > len(self._pool):
            pool = reserved((4 * needed, self._pool.shape[1]), np.uint16)
            used = staying.max(initial=-1) + 1
            pool[:used] = self._pool[:used]
            self._pool = pool
        is_free = np.ones(needed, dtype=np.bool_)
        is_free[staying[staying < needed]] = False
        places = np.flatnonzero(is_free)[: len(picks)]
        self._pool[places] = picks
        return places


def _merged(old: Ints, kept: Ints, is_new: Bools, new: Ints) -> Ints:
    merged = np.empty(len(kept), dtype=np.int64)
    merged[~is_new], merged[is_new] = old[kept[~is_new]], new
    return merged


def efficient(risk: Floats, cost: Floats) -> Ints:
    """The indices of the points that no other matches or beats, cheapest first. O(n log n)."""
    order = np.argsort(cost, kind="stable")
    return order[: _sweep(risk, cost, order)]


@kernel
def _sweep(risk: Floats, cost: Floats, order: Ints) -> int:
    kept = 0
    for position in range(len(order)):
        point = order[position]
        if kept and risk[order[kept - 1]] <= risk[point] * (1 + TIE):
            continue
        if kept and cost[point] <= cost[order[kept - 1]] * (1 + TIE):
            kept -= 1
        order[kept] = point
        kept += 1
    return kept
