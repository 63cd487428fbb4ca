"""The objectives of designs, from the arrays of their choices."""

import math
from typing import NamedTuple

import numpy as np

from umrap_core.model.decision_diagram import DOWN, UP
from umrap_core.model.plan import Amounts, Plan, spell_out, total
from umrap_core.model.redundancy import MAX_HAZARD
from umrap_core.model.steps import empty_slots, follow
from umrap_core.numerics.arrays import Bools, Floats, Ints, Picks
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
def risk_of(measure: int, weights: Floats, floor: float, rise: Floats) -> float:
    """The risk of a design, from its hazard at the lowest level and its rise.

    The *rise* is the share of its availability at the lowest level that a design has lost at each level. Working from
    there keeps a small spread precise beside a large plain unavailability.
    """
    if measure == HAZARD:
        return floor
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
def write_scores(risk: float, cost_squared: float, use: Floats, limits: Floats, out: Floats, design: int) -> None:
    """Fill a column of `Scores`."""
    excess = 0.0
    for resource in range(len(limits)):
        if use[resource] > limits[resource]:
            excess += 1 - limits[resource] / use[resource]
    out[0, design], out[1, design], out[2, design] = risk, math.sqrt(cost_squared), excess


@kernel
def score_plant(
    measure: int,
    plan: Plan,
    starts: Ints,
    weights: Floats,
    states: Floats,
    counts: Ints,
    cost: Amounts,
    choice_use: Amounts,
    limits: Floats,
    picks: Picks,
) -> Floats:
    """The rows of `Scores`. A design that can never work counts as infeasible."""
    out = np.empty((3, len(picks)))
    slots, rise = empty_slots(len(plan.steps), states.shape[1], states.shape[2]), np.empty(states.shape[2])
    rows, copies, use = np.empty(picks.shape[1], dtype=np.int64), np.empty((2, picks.shape[1])), np.empty(len(limits))
    (cost_each, cost_owned), (use_each, use_owned) = cost, choice_use
    for design in range(len(picks)):
        spell_out(plan.holdings, starts, counts, picks, design, rows, copies)
        squares = 0.0
        for level in range(cost_each.shape[1]):
            squares += total(cost_each, cost_owned, level, rows, copies) ** 2
        for resource in range(len(limits)):
            use[resource] = total(use_each, use_owned, resource, rows, copies)
        follow(plan.steps, states, counts, rows, slots)
        floor = _in_series(slots, plan.parts, rise)
        write_scores(risk_of(measure, weights, floor, rise), squares, use, limits, out, design)
        out[2, design] += floor == np.inf
    return out


@kernel
def _in_series(slots: Floats, parts: Ints, rise: Floats) -> float:
    """The hazard at the lowest level. It also fills in the rise."""
    floor = 0.0
    for level in range(len(rise)):
        rise[level] = 0.0
    for part in parts:
        down, up = slots[part, DOWN, 0], slots[part, UP, 0]
        if up == 0:
            return np.inf
        floor += min(math.log1p(down / up), MAX_HAZARD)
        for level in range(len(rise)):
            lost = slots[part, DOWN, level] - down if down < up else up - slots[part, UP, level]
            rise[level] += lost / up * (1 - rise[level])
    return floor
