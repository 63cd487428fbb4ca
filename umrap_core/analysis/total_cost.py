"""The design of least total cost, where an hour down has a price."""

import math
from typing import NamedTuple

import numpy as np

from umrap_core.analysis.selection import Selection
from umrap_core.model.designs import Designs
from umrap_core.numerics.ties import TIE


class Split(NamedTuple):
    purchase: float
    running: float
    downtime: float


def split(design: Designs, downtime_cost: float) -> Split:
    purchase, lifetime = float(design.total("purchase")[0]), float(design.cost[0])
    running = lifetime - purchase if lifetime > purchase * (1 + TIE) else 0.0
    return Split(purchase, running, float(design.total_cost(downtime_cost)[0]) - lifetime)


def price_range(selection: Selection) -> tuple[float, float]:
    """The prices of an hour between which no other design of the result that qualifies has a lower total."""
    designs, answer = selection.result.designs, selection.answer
    extra = (designs.cost - designs.cost[answer])[selection.passed]
    saved = (designs.unavailability[answer] - designs.unavailability)[selection.passed]
    hours = saved * designs.system.lifetime_hours
    differs = np.abs(saved) > TIE * designs.unavailability[answer]
    with np.errstate(over="ignore"):
        break_even = extra[differs] / hours[differs]
    is_safer = hours[differs] > 0
    return float(break_even[~is_safer].max(initial=0.0)), float(break_even[is_safer].min(initial=math.inf))
