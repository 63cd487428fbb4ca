"""The default method's colony. Its bees learn from their neighbours along the front, and keep what adds most to it."""

import numpy as np

from umrap_core.numerics.arrays import Floats, Ints
from umrap_core.numerics.compiled import kernel
from umrap_core.solvers.search.colony import Colony, Standing, exploitation_search

_SHARE_COPIED = 0.3
_OFFSETS = np.array([-3, -2, -1, 1, 2, 3])
"""The places of a food source's neighbours, in the order of the second objective."""


class NeighbourColony(Colony):
    """The published phases, with another move and, on a crowded front, another selection."""

    def trial_positions(self, sources: Ints) -> Floats:
        return self._tried_near(self.food_sources[sources], sources)

    def _tried_near(self, positions: Floats, sources: Ints) -> Floats:
        """Each position copies a share of its coordinates from a neighbour of its food source, and then moves."""
        offsets = _OFFSETS[self._rng.integers(len(_OFFSETS), size=len(sources))]
        neighbours = self.food_sources[self._sources_near(self.nectar[sources, 1], offsets)]
        tried = np.where(self._rng.random(positions.shape) < _SHARE_COPIED, neighbours, positions)
        self._move(tried, sources)
        return tried

    def _sources_near(self, costs: Floats, offsets: Ints | int) -> Ints:
        """The food sources so many places from these values of the second objective."""
        by_cost = self.nectar[:, 1].argsort(kind="stable")
        return by_cost.take(self.nectar[by_cost, 1].searchsorted(costs) + offsets, mode="clip")

    def _move(self, positions: Floats, sources: Ints) -> None:
        draws = self._rng.random((len(positions), 3))
        exploitation_search(self.food_sources, sources, self._low, self._high, draws, positions)

    def _holders(self, nectar: Floats, standings: Standing, sources: Ints) -> Ints:
        """Crowding sees only how far apart sources are, so once none beats another it stops drawing them on.

        Hypervolume then decides.
        """
        count = len(self.food_sources)
        unbeaten = np.flatnonzero(standings.rank == 0)
        if len(unbeaten) <= count:
            return super()._holders(nectar, standings, sources)
        front = unbeaten[nectar[unbeaten, 0].argsort()]
        keep_most_volume(nectar, front, count)
        self._trials[:] = 0
        return front[:count]


@kernel
def keep_most_volume(nectar: Floats, front: Ints, count: int) -> None:
    """Drop the source that adds least hypervolume, until `count` are left at the start of `front`. The ends stay.

    `front` is sorted by the first objective.
    """
    for size in range(len(front), count, -1):
        least, dropped = np.inf, 1
        for i in range(1, size - 1):
            width = nectar[front[i + 1], 0] - nectar[front[i], 0]
            volume = width * (nectar[front[i - 1], 1] - nectar[front[i], 1])
            if volume < least:
                least, dropped = volume, i
        for i in range(dropped, size - 1):
            front[i] = front[i + 1]
