"""The least and most hazard that a target can have at each belief level. The closer, the tighter all bounds are."""

import numpy as np

from umrap_core.model.scoring import HAZARD, SPREAD
from umrap_core.numerics.arrays import Floats, Ints
from umrap_core.numerics.compiled import kernel
from umrap_core.numerics.ties import TIE
from umrap_core.solvers.problem import SeriesProblem
from umrap_core.solvers.proof.box import Box, Reference, project, project_steps, subtract_least, weights_of_steps

SMALL_HAZARD = 0.05
"""Over a range narrower than this, unavailability is as good as linear in the hazard."""

_PRICES = (2.0, 0.5, 0.12, 0.03)
_MOST_CAPS = 30


def hazard_range(
    problem: SeriesProblem, box: Box, cost: float, risk: float, near: Reference
) -> tuple[Floats, Floats] | None:
    """The box's range, narrowed for the designs below this cost and this risk. None if there are none."""
    low, high = box.low.copy(), box.high.copy()
    _priced_range(problem.hazard, box.rows, box.starts, np.zeros(len(box.rows)), np.zeros(len(low)), low, high)
    if problem.measure != HAZARD and high[-1] - low[-1] > SMALL_HAZARD:
        if not _narrow_by_cost(problem, box, cost, near, low, high):
            return None
        if problem.measure == SPREAD and not _narrow_by_spread(problem, box, risk, near, low, high):
            return None
    return None if (low > high).any() else (low, high)


def _narrow_by_cost(problem: SeriesProblem, box: Box, cost: float, near: Reference, low: Floats, high: Floats) -> bool:
    """So much money buys off only so much hazard. False if it buys no design."""
    values = np.empty((len(box.rows), 1))
    project(problem.cost, box.rows, near.cost_direction, values, 0)
    room = cost * (1 + TIE) - subtract_least(values, box.starts)[0]
    if room <= 0:
        return False
    for scale in (near.hazard, 2 * near.hazard):
        narrow_range(problem.hazard, box.rows, box.starts, values[:, 0] / room, scale, low, high)
    return True


def _narrow_by_spread(
    problem: SeriesProblem, box: Box, spread: float, near: Reference, low: Floats, high: Floats
) -> bool:
    """Where the box holds designs that are mostly down, every bound on the spread is weak. But the bound by steps caps
    the hazard, which tightens that bound, which lowers the cap again. False if no design has so little spread."""
    values = np.empty((len(box.rows), 1))
    for _ in range(_MOST_CAPS):
        before = high.sum()
        project_steps(problem.hazard, box.rows, weights_of_steps(near.risk_direction, high), values)
        room = spread * (1 + TIE) - subtract_least(values, box.starts)[0]
        if room <= 0:
            return False
        narrow_range(problem.hazard, box.rows, box.starts, values[:, 0] / room, high / 2, low, high)
        if high[-1] - low[-1] < SMALL_HAZARD or high.sum() > 0.97 * before or (low > high).any():
            break
    return True


def narrow_range(
    hazard: Floats, rows: Ints, starts: Ints, shares: Floats, scale: Floats, low: Floats, high: Floats
) -> None:
    """In place, to the designs whose `shares` sum to at most 1. `scale` is a hazard about as large as the range."""
    for factor in _PRICES:
        _priced_range(hazard, rows, starts, shares, factor * scale, low, high)


@kernel
def _priced_range(
    hazard: Floats, rows: Ints, starts: Ints, shares: Floats, prices: Floats, low: Floats, high: Floats
) -> None:
    """A target's shares of the slack sum to at most 1, so its H is at most price + the sum over the subsystems of
    max(h - price * share), for any price that is not negative. Likewise from below."""
    levels = len(low)
    least, most = np.empty(levels), np.empty(levels)
    floor, ceiling = np.zeros(levels), np.zeros(levels)
    for subsystem in range(len(starts) - 1):
        for level in range(levels):
            least[level], most[level] = np.inf, -np.inf
        for i in range(starts[subsystem], starts[subsystem + 1]):
            row, share = rows[i], shares[i]
            for level in range(levels):
                below, above = hazard[row, level] + prices[level] * share, hazard[row, level] - prices[level] * share
                least[level] = below if below < least[level] else least[level]
                most[level] = above if above > most[level] else most[level]
        for level in range(levels):
            floor[level] += least[level]
            ceiling[level] += most[level]
    for level in range(levels):
        low[level] = max(low[level], floor[level] * (1 - 1e-12) - prices[level])
        high[level] = min(high[level], (ceiling[level] + prices[level]) * (1 + 1e-12) + 1e-12 * prices[level])
