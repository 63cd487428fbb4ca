"""The objectives of designs, from the arrays of their choices."""

import math
from typing import NamedTuple

import numpy as np

from umrap_core.model.amounts import Amounts, spell_out, total
from umrap_core.model.decision_diagram import DOWN, UP
from umrap_core.model.plan import Plan
from umrap_core.model.redundancy import MAX_HAZARD
from umrap_core.model.steps import FLOW, empty_slots, follow
from umrap_core.numerics.arrays import Bools, Floats, Ints, Picks
from umrap_core.numerics.compiled import kernel
from umrap_core.words.numbers import HOURS_PER_YEAR

EXPECTED, SPREAD, HAZARD = 0, 1, 2
"""What risk is: E[U], the standard deviation of U, or, at a single belief level, the hazard itself."""

ALWAYS_SHORT = 1e9
"""Under a limit, a design that never meets the peak counts as having so many outages a year."""


class OutageLimit(NamedTuple):
    place: int
    """Among the limits, or -1."""
    weights: Floats
    """Of the belief levels. The limit is on expected outages, even where the risk is that at one belief."""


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
    by_output = rise.reshape(len(shares), len(weights))
    for output in range(len(shares)):
        for level in range(len(weights)):
            averaged[level] += shares[output] / whole * by_output[output, level]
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
    outage_limit: OutageLimit,
    first_counted: int,
    picks: Picks,
) -> Floats:
    """The rows of `Scores`. A design that is always down at the level `first_counted` counts as infeasible."""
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
        follow(plan.steps, plan.figures, plan.outputs.levels, plan.adds, states, counts, rows, slots)
        if outage_limit.place >= 0:
            use[outage_limit.place] = _outages(slots, plan.parts, outage_limit.weights)
        floor = _in_series(slots, plan.parts, rise)
        write_scores(risk_of(measure, weights, plan.outputs.shares, floor, rise), squares, use, limits, out, design)
        out[2, design] += _never_reaches(slots, plan.parts, first_counted)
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


@kernel
def _never_reaches(slots: Floats, parts: Ints, level: int) -> bool:
    for part in parts:  # noqa: SIM110 (numba has no generator expressions)
        if slots[part, UP, level] == 0:
            return True
    return False


@kernel
def _outages(slots: Floats, parts: Ints, weights: Floats) -> float:
    """Expected, in a year of running."""
    peak, pace = slots.shape[2] - len(weights), 0.0
    if _never_reaches(slots, parts, peak):
        return ALWAYS_SHORT
    for part in parts:
        for level in range(len(weights)):
            pace += weights[level] * slots[part, FLOW, peak + level] / max(slots[part, UP, peak + level], 1e-300)
    return HOURS_PER_YEAR * pace
