"""The colony's moves for counts. The published ones suit real numbers, and mostly round back to where they began."""

import numpy as np

from umrap_core.numerics.arrays import Floats, Ints
from umrap_core.solvers.search.colony import Colony

_SHARE_COPIED = 0.3
_NEIGHBOURS = 5


class WholeNumberColony(Colony):
    """Positions are whole numbers, and the second objective is a cost that rises with them."""

    def initialisation(self, count: int) -> Floats:
        """From the least of everything to the most. Uniform draws would all be middling."""
        shares = np.linspace(0, 1, count) if count > 1 else self._rng.random(1)
        return self._low + self._rng.binomial((self._high - self._low).astype(np.int64), shares[:, None])

    def trial_positions(self, sources: Ints) -> Floats:
        positions = self.food_sources[sources]
        neighbours = self.food_sources[self._neighbours_in_cost(sources)]
        copied = self._rng.random(positions.shape) < _SHARE_COPIED
        positions[copied] = neighbours[copied]
        self._change_one_count(positions)
        return positions

    def _neighbours_in_cost(self, sources: Ints) -> Ints:
        by_cost = np.argsort(self.nectar[:, 1], kind="stable")
        places = np.argsort(by_cost)[sources]
        offsets = self._rng.integers(1, _NEIGHBOURS + 1, len(sources)) * self._rng.choice([-1, 1], len(sources))
        return by_cost[np.clip(places + offsets, 0, len(by_cost) - 1)]

    def _change_one_count(self, positions: Floats) -> None:
        """Eq. 24, but by a whole step at least, and back from a bound that it would pass."""
        open_columns = np.flatnonzero(self._high > self._low)
        if not len(open_columns):
            return
        bees = np.arange(len(positions))
        columns = self._rng.choice(open_columns, len(bees))
        partners = self._rng.integers(len(self.food_sources), size=len(bees))
        now, low, high = positions[bees, columns], self._low[columns], self._high[columns]
        reach = self._rng.random(len(bees)) * np.abs(now - self.food_sources[partners, columns])
        steps = np.maximum(np.rint(reach), 1) * self._rng.choice([-1, 1], len(bees))
        moved = np.clip(now + steps, low, high)
        positions[bees, columns] = np.where(moved == now, np.clip(now - steps, low, high), moved)
