"""The design of least total cost, where an hour down has a price."""

import math
from typing import NamedTuple

import numpy as np

from umrap_core.analysis.selection import Selection
from umrap_core.model.designs import Designs
from umrap_core.numerics.ties import TIE
from umrap_core.solvers.methods import Report
from umrap_core.solvers.queries import quiet

_MOST_RIVALS = 12


class Split(NamedTuple):
    purchase: float
    running: float
    downtime: float


class PriceRange(NamedTuple):
    low: float
    high: float
    proved: bool
    """Whether it holds against all designs, or only against those that were found."""


def split(design: Designs, downtime_cost: float) -> Split:
    purchase, lifetime = float(design.total("purchase")[0]), float(design.cost[0])
    running = lifetime - purchase if lifetime > purchase * (1 + TIE) else 0.0
    return Split(purchase, running, float(design.total_cost(downtime_cost)[0]) - lifetime)


def price_range(selection: Selection, report: Report = quiet) -> PriceRange:
    """The prices of an hour between which no other design that qualifies has a lower total.

    The result need not hold the next best design, so the best of all is sought at each end. Where that is another,
    the end moves in to the price at which the two break even, and is tried again.
    """
    ends = list(_break_even(selection.design, selection.result.designs.take(selection.passed)))
    proved = selection.proved_on_grid
    for side in (0, 1):
        for _ in range(_MOST_RIVALS if proved else 0):
            rivals, gap = selection.finder.find(selection.filters, report, price=ends[side])
            proved = gap == 0
            qualifying = (rival for rival in rivals if np.isfinite(selection.aim_of(rival)[0]))
            prices = [_break_even(selection.design, rival)[side] for rival in qualifying]
            end = (max, min)[side]([ends[side], *prices])
            if math.isclose(end, ends[side], rel_tol=1e-9):
                break
            ends[side] = end
        else:
            proved = False
    return PriceRange(ends[0], ends[1], proved and selection.proved)


def _break_even(design: Designs, rivals: Designs) -> tuple[float, float]:
    """The highest price below which a cheaper rival wins, and the lowest above which a safer one does."""
    saved = design.unavailability[0] - rivals.unavailability
    differs = np.abs(saved) > TIE * design.unavailability[0]
    with np.errstate(over="ignore"):
        prices = (rivals.cost - design.cost[0])[differs] / (saved[differs] * design.system.lifetime_hours)
    is_safer = saved[differs] > 0
    return float(prices[~is_safer].max(initial=0.0)), float(prices[is_safer].min(initial=math.inf))
