"""The multi-objective artificial bee colony of Guo et al. 2014, section 4.2, for any problem of two objectives.

A phase makes all its trial positions, has them evaluated together, and then selects.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from umrap_core.numerics.arrays import Floats, Ints
from umrap_core.numerics.compiled import kernel

TOURNAMENT = 4

Evaluate = Callable[[Floats], Floats]
"""From positions to rows of (first objective, second objective, excess over the constraints, 0 if feasible)."""


class Standing(NamedTuple):
    rank: Ints
    """0 for the sources that no other beats."""
    crowding: Floats


class Colony:
    """Half the bees are employed, one at each food source, half are onlookers, and there is one scout."""

    def __init__(
        self,
        evaluate: Evaluate,
        low: Floats,
        high: Floats,
        *,
        colony_size: int,
        trial_limit: int,
        rng: np.random.Generator,
        start: Floats | None = None,
    ) -> None:
        self._evaluate, self._low, self._high, self._trial_limit, self._rng = evaluate, low, high, trial_limit, rng
        self.food_sources = self.initialisation(colony_size // 2)
        if start is not None:
            self.food_sources[: len(start)] = start
        self.nectar = evaluate(self.food_sources)
        self._trials = np.zeros(len(self.food_sources), dtype=np.int64)

    def cycle(self) -> None:
        self.employed_bees()
        self.onlooker_bees()
        self.scout_bee()

    def initialisation(self, count: int) -> Floats:
        """Eq. 23."""
        return self._low + self._rng.random((count, len(self._low))) * (self._high - self._low)

    def employed_bees(self) -> None:
        self._visit(np.arange(len(self.food_sources)))

    def onlooker_bees(self) -> None:
        count = len(self.food_sources)
        self._visit(tournament(*standing(self.nectar), self._rng.random((count, TOURNAMENT))))

    def scout_bee(self) -> None:
        source = source_to_abandon(*standing(self.nectar), self._trials, self._trial_limit)
        position = self.initialisation(1)
        self.food_sources[source], self.nectar[source] = position[0], self._evaluate(position)[0]
        self._trials[source] = 0

    def front(self) -> Ints:
        """The feasible food sources that no other beats, without repeats."""
        return np.flatnonzero((standing(self.nectar).rank == 0) & (self.nectar[:, 2] == 0))

    def trial_positions(self, sources: Ints) -> Floats:
        """One near each of these food sources."""
        draws = self._rng.random((len(sources), 3))
        positions = self.food_sources[sources]
        exploitation_search(self.food_sources, sources, self._low, self._high, draws, positions)
        return positions

    def _visit(self, sources: Ints) -> None:
        self._select(self.trial_positions(sources), sources)

    def _select(self, positions: Floats, sources: Ints) -> None:
        nectar = np.concatenate([self.nectar, self._evaluate(positions)])
        holders = self._holders(nectar, standing(nectar), sources)
        self.food_sources = np.concatenate([self.food_sources, positions])[holders]
        self.nectar = nectar[holders]

    def _holders(self, nectar: Floats, standings: Standing, sources: Ints) -> Ints:
        """The rows of `nectar`, which lists the food sources and then the trial positions, that become the sources."""
        return greedy_selection(*standings, sources, self._trials)


def standing(nectar: Floats) -> Standing:
    return Standing(*rank_and_crowding(nectar, np.lexsort((nectar[:, 1], nectar[:, 0], nectar[:, 2]))))


@kernel
def exploitation_search(
    food_sources: Floats, sources: Ints, low: Floats, high: Floats, draws: Floats, out: Floats
) -> None:
    """Eq. 24: move one coordinate of each copy in `out` to or from another food source."""
    count, dimensions = food_sources.shape
    for bee in range(len(sources)):
        i = int(draws[bee, 0] * dimensions)
        partner = (sources[bee] + 1 + int(draws[bee, 1] * (count - 1))) % count
        moved = out[bee, i] + (2 * draws[bee, 2] - 1) * (out[bee, i] - food_sources[partner, i])
        out[bee, i] = min(max(moved, low[i]), high[i])


@kernel
def rank_and_crowding(nectar: Floats, order: Ints) -> tuple[Ints, Floats]:
    """Rank as in NSGA-II, and Eq. 25. `order` sorts by excess, then by the first objective, then by the second.

    A repeat ranks behind its original, and infeasible sources behind all others, by their excess.
    """
    count = len(order)
    rank, crowding = np.empty(count, dtype=np.int64), np.full(count, np.inf)
    first, last = np.empty(count, dtype=np.int64), np.empty(count, dtype=np.int64)  # the ends of each rank
    before, after = np.full(count, -1), np.full(count, -1)
    ranks = 0
    for source in order:
        r = ranks if nectar[source, 2] > 0 else 0
        while r < ranks and nectar[last[r], 1] <= nectar[source, 1]:
            r += 1
        if r == ranks:
            first[r] = source
            ranks += 1
        else:
            before[source], after[last[r]] = last[r], source
        rank[source], last[r] = r, source
    for source in range(count):
        if before[source] >= 0 and after[source] >= 0:
            crowding[source] = 0.0
            for j in range(2):
                span = nectar[last[rank[source]], j] - nectar[first[rank[source]], j]
                crowding[source] += (nectar[after[source], j] - nectar[before[source], j]) / span
    return rank, crowding


@kernel
def _better(rank: Ints, crowding: Floats, one: int, other: int) -> bool:
    return rank[one] < rank[other] or (rank[one] == rank[other] and crowding[one] > crowding[other])


@kernel
def greedy_selection(rank: Ints, crowding: Floats, sources: Ints, trials: Ints) -> Ints:
    """Who holds each food source now. Standings list the sources, then the trial position of each bee.

    A trial position replaces its source if it is better. The loser of the two, if nothing beats it, then replaces a
    source that something does beat.
    """
    holders = np.arange(len(trials))
    losers = np.empty(len(sources), dtype=np.int64)
    for bee in range(len(sources)):
        source, losers[bee] = sources[bee], len(trials) + bee
        trials[source] += 1
        if _better(rank, crowding, losers[bee], holders[source]):
            holders[source], losers[bee], trials[source] = losers[bee], holders[source], 0
    for loser in losers:
        if rank[loser] == 0:
            worst = 0
            for source in range(len(holders)):
                if rank[holders[source]] > rank[holders[worst]]:
                    worst = source
            if rank[holders[worst]] == 0:
                break
            holders[worst], trials[worst] = loser, 0
    return holders


@kernel
def tournament(rank: Ints, crowding: Floats, draws: Floats) -> Ints:
    """For each onlooker, the best of a few food sources drawn at random."""
    winners = np.empty(len(draws), dtype=np.int64)
    for bee in range(len(draws)):
        for entry in range(draws.shape[1]):
            source = int(draws[bee, entry] * len(rank))
            if entry == 0 or _better(rank, crowding, source, winners[bee]):
                winners[bee] = source
    return winners


@kernel
def source_to_abandon(rank: Ints, crowding: Floats, trials: Ints, trial_limit: int) -> int:
    """The worst source, unless a beaten one has gone more than `trial_limit` visits without improving.

    Sources on the front are spared the limit: one that cannot improve is what the colony is looking for.
    """
    worst, exhausted = 0, -1
    for source in range(len(rank)):
        if _better(rank, crowding, worst, source):
            worst = source
        if rank[source] > 0 and trials[source] > trial_limit and (exhausted < 0 or trials[source] > trials[exhausted]):
            exhausted = source
    return worst if exhausted < 0 else exhausted
