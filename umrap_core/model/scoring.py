"""The objectives of designs, from the arrays of their choices."""

import math
from typing import NamedTuple

import numpy as np

from umrap_core.model.decision_diagram import DOWN, UP
from umrap_core.model.redundancy import MAX_HAZARD
from umrap_core.numerics.arrays import Bools, Floats
from umrap_core.numerics.compiled import kernel

EXPECTED, SPREAD, HAZARD = 0, 1, 2
"""What risk is: E[U], the standard deviation of U, or, at a single belief level, the hazard itself."""


class Scores(NamedTuple):
    risk: Floats
    cost: Floats
    excess: Floats
    """By what share the limits are passed, summed. 0 for a feasible design."""

    @property
    def feasible(self) -> Bools:
        return self.excess == 0


@kernel
def risk_of(measure: int, weights: Floats, shares: Floats, floor: float, rise: Floats) -> float:
    """The risk of a design, from its hazard at the lowest level and its rise. `shares` are those of `Outputs`.

    The *rise* is the share of its availability at the lowest level that a design has lost at each level. Working from
    there keeps a small spread precise beside a large plain unavailability.
    """
    if measure == HAZARD:
        return floor
    if len(shares) == 1:
        return shares[0] * _risk_over_beliefs(measure, weights, floor, rise)
    # The variance is over belief levels only, so the levels of output are averaged first.
    averaged, whole = np.zeros(len(weights)), shares.sum()
    for output in range(len(shares)):
        for level in range(len(weights)):
            averaged[level] += shares[output] / whole * rise[output * len(weights) + level]
    return whole * _risk_over_beliefs(measure, weights, floor, averaged)


@kernel
def _risk_over_beliefs(measure: int, weights: Floats, floor: float, rise: Floats) -> float:
    mean = 0.0
    for level in range(len(weights)):
        mean += weights[level] * rise[level]
    if measure == EXPECTED:
        return min(1.0, math.exp(-floor) * mean - math.expm1(-floor))
    variance = 0.0
    for level in range(len(weights)):
        variance += weights[level] * (rise[level] - mean) ** 2
    return math.exp(-floor) * math.sqrt(variance)


@kernel
def write_scores(risk: float, cost: Floats, use: Floats, limits: Floats, out: Floats, design: int) -> None:
    """Fill a column of `Scores`. The cost objective is the length of `cost`."""
    squares = excess = 0.0
    for level in range(len(cost)):
        squares += cost[level] ** 2
    for resource in range(len(limits)):
        if use[resource] > limits[resource]:
            excess += 1 - limits[resource] / use[resource]
    out[0, design], out[1, design], out[2, design] = risk, math.sqrt(squares), excess


@kernel
def score_parts(
    measure: int, weights: Floats, shares: Floats, parts: Floats, cost: Floats, use: Floats, limits: Floats
) -> Floats:
    """The rows of `Scores`, from each design's totals and the states of its parts, which are in series."""
    out, rise = np.empty((3, len(parts))), np.empty(parts.shape[3])
    for design in range(len(parts)):
        floor = _in_series(parts[design], rise)
        write_scores(risk_of(measure, weights, shares, floor, rise), cost[design], use[design], limits, out, design)
    return out


@kernel
def _in_series(parts: Floats, rise: Floats) -> float:
    """The hazard at the lowest level. It also fills in the rise."""
    floor = 0.0
    for level in range(len(rise)):
        rise[level] = 0.0
    for part in range(len(parts)):
        down, up = parts[part, DOWN, 0], parts[part, UP, 0]
        if up == 0:
            return np.inf
        floor += min(math.log1p(down / up), MAX_HAZARD)
        for level in range(len(rise)):
            lost = parts[part, DOWN, level] - down if down < up else up - parts[part, UP, level]
            rise[level] += lost / up * (1 - rise[level])
    return floor
