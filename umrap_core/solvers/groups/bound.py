"""What is known of all designs of a plant, and so how far a front can be from the true one."""

import math
from typing import NamedTuple

import numpy as np

from umrap_core.numerics.arrays import Floats
from umrap_core.numerics.compiled import kernel
from umrap_core.solvers.archive import Archive, efficient
from umrap_core.solvers.staircase import count_below

_SAFETY = 1e-9
_NARROWEST_GAP, _WIDEST_GAP = 0.0001, 1.0


class Bound(NamedTuple):
    """A staircase of corners, cheapest first. Every feasible design is at least as dear and as risky as one of them."""

    risk: Floats
    cost: Floats

    @classmethod
    def of(cls, risk: Floats, cost: Floats) -> "Bound":
        """From any such points, lowered by more than rounding and ties can amount to."""
        kept = efficient(risk, cost)
        return cls(risk[kept] * (1 - _SAFETY), cost[kept] * (1 - _SAFETY))

    def together_with(self, other: "Bound") -> "Bound":
        cost = np.union1d(self.cost, other.cost)
        cost = cost[cost >= max(self.cost[0], other.cost[0])]
        return Bound.of(np.maximum(self.risk_at(cost), other.risk_at(cost)), cost)

    def gaps(self, archive: Archive) -> Floats:
        """For each corner, the share by which the archive is worse."""
        return gaps_to(archive.risk, archive.cost, self.risk, self.cost)

    def risk_at(self, cost: Floats) -> Floats:
        """The least that so much can buy."""
        return np.append(np.inf, self.risk)[np.searchsorted(self.cost, cost, side="right")]


def rounded_up(gap: float) -> float | None:
    """To two digits, and never to 0, which would mean a complete proof. None if it is too wide to say anything."""
    if gap > _WIDEST_GAP:
        return None
    scale = 10 ** (1 - math.floor(math.log10(max(gap, _NARROWEST_GAP))))
    return math.ceil(max(gap, _NARROWEST_GAP) * scale) / scale


@kernel
def gaps_to(front_risk: Floats, front_cost: Floats, risk: Floats, cost: Floats) -> Floats:
    """For each point, the least share by which a member of the front, cheapest first, is worse on both objectives.

    Along the front the excess in cost grows and that in risk shrinks, so the larger is least where they cross.
    """
    tiny = 1e-150
    ratios, gaps = (front_cost + tiny) / (front_risk + tiny), np.full(len(risk), np.inf)
    for point in range(len(risk)):
        own_risk, own_cost = max(risk[point], 0) + tiny, cost[point] + tiny
        crossing = count_below(ratios, own_cost / own_risk)
        for member in range(max(crossing - 1, 0), min(crossing + 1, len(ratios))):
            factor = max((front_risk[member] + tiny) / own_risk, (front_cost[member] + tiny) / own_cost)
            gaps[point] = min(gaps[point], factor - 1)
    return gaps
