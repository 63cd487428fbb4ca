"""The default method's colony on designs. The published moves suit real numbers, and mostly round back to the start."""

import numpy as np

from umrap_core.model.scoring import Scores
from umrap_core.numerics.arrays import Floats, Ints, Picks
from umrap_core.solvers.archive import Archive, Source
from umrap_core.solvers.problem import log_risk
from umrap_core.solvers.search.neighbours import NeighbourColony

_SHARE_MOVED_TWICE = 0.5  # at a limit, one choice can rise only if another falls
_SHARE_OF_LEAPS = 0.3


class WholeNumberColony(NeighbourColony):
    """Positions are designs. It starts from those of an archive, and offers it every design that it tries."""

    def __init__(self, archive: Archive, *, colony_size: int, trial_limit: int, rng: np.random.Generator) -> None:
        self._archive = archive
        high = np.diff(archive.problem.starts) - 1.0
        self._open_columns = np.flatnonzero(high)
        spread = np.linspace(0, len(archive) - 1, min(len(archive), colony_size // 2))
        super().__init__(
            lambda positions: nectar_of(archive.offer(rounded(positions), Source.COLONY)),
            np.zeros_like(high),
            high,
            colony_size=colony_size,
            trial_limit=trial_limit,
            rng=rng,
            start=archive.picks(spread.round().astype(np.int64)).astype(np.float64),
        )

    def initialisation(self, count: int) -> Floats:
        return from_least_to_most(self._high.astype(np.int64), count, self._rng).astype(np.float64)

    def onlooker_bees(self) -> None:
        """They visit designs of the archive, which holds far more than the food sources can."""
        if not len(self._archive):
            super().onlooker_bees()
            return
        members = self._rng.integers(len(self._archive), size=len(self.food_sources))
        sources = self._sources_near(self._archive.cost[members], 0)
        self._select(self._tried_near(self._archive.picks(members).astype(np.float64), sources), sources)

    def _move(self, positions: Floats, sources: Ints) -> None:
        if len(self._open_columns):
            self._change_one_choice(positions, np.arange(len(positions)))
            self._change_one_choice(positions, np.flatnonzero(self._rng.random(len(positions)) < _SHARE_MOVED_TWICE))

    def _change_one_choice(self, positions: Floats, bees: Ints) -> None:
        """Eq. 24, but by a whole step at least, and back from a bound that it would pass.

        Where all sources agree, Eq. 24 cannot leave their choice. So some bees leap, by a length of any size.
        """
        for_column, for_partner, for_leap, for_length, for_side = self._rng.random((5, len(bees)))
        columns = self._open_columns[(for_column * len(self._open_columns)).astype(np.int64)]
        partners = (for_partner * len(self.food_sources)).astype(np.int64)
        now, high = positions[bees, columns], self._high[columns]
        apart = np.abs(now - self.food_sources[partners, columns])
        length = np.where(for_leap < _SHARE_OF_LEAPS, high**for_length, for_length * apart)
        steps = np.copysign(np.maximum(np.rint(length), 1), for_side - 0.5)
        moved = (now + steps).clip(0, high)
        positions[bees, columns] = np.where(moved == now, (now - steps).clip(0, high), moved)


def from_least_to_most(high: Ints, count: int, rng: np.random.Generator) -> Ints:
    """Random designs, from the least of everything to the most. Uniform draws would all be middling."""
    shares = np.linspace(0, 1, count) if count > 1 else rng.random(1)
    return rng.binomial(high, shares[:, None])


def rounded(positions: Floats) -> Picks:
    return np.rint(positions).astype(np.uint16)


def nectar_of(scores: Scores) -> Floats:
    return np.column_stack([log_risk(scores.risk), scores.cost, scores.excess])
