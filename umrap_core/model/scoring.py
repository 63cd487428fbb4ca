"""The objectives of designs, from the arrays of their choices."""

import math
from typing import NamedTuple

import numpy as np

from umrap_core.numerics.arrays import Bools, Floats, Ints, Picks
from umrap_core.numerics.compiled import kernel

EXPECTED, SPREAD, HAZARD = 0, 1, 2
"""What risk is: E[U], the standard deviation of U, or, at a single belief level, the hazard itself."""


MANY_SUBSYSTEMS = 25
"""From so many on, `score_by_changes` is the faster for designs that are alike."""
_BRANCHES = 4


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
    """The risk of a design, from its hazard at the lowest level and its rise."""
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


def rise_of(hazard: Floats) -> Floats:
    """The share of its availability at the lowest level that each choice has lost at each level.

    Working from there keeps a small spread precise beside a large plain unavailability.
    """
    return -np.expm1(hazard[:, :1] - hazard)


@kernel
def score_in_series(
    measure: int,
    starts: Ints,
    weights: Floats,
    hazard: Floats,
    choice_rise: Floats,
    choice_cost: Floats,
    choice_use: Floats,
    limits: Floats,
    picks: Picks,
) -> Floats:
    """The rows of `Scores`. A design that starts like the one before it takes less time."""
    subsystems = picks.shape[1]
    out = np.empty((3, len(picks)))
    # Row i of each holds the total over the first i subsystems of the latest design.
    floor = np.zeros(subsystems + 1)
    rise = np.zeros((subsystems + 1, choice_rise.shape[1]))
    cost = np.zeros((subsystems + 1, choice_cost.shape[1]))
    use = np.zeros((subsystems + 1, len(limits)))
    total_rise = rise[subsystems]
    for design in range(len(picks)):
        first = 0
        while design > 0 and first < subsystems and picks[design, first] == picks[design - 1, first]:
            first += 1
        for i in range(first, subsystems):
            row = starts[i] + picks[design, i]
            floor[i + 1] = floor[i] + hazard[row, 0]
            for level in range(rise.shape[1]):
                rise[i + 1, level] = rise[i, level] + choice_rise[row, level] * (1 - rise[i, level])
            for level in range(cost.shape[1]):
                cost[i + 1, level] = cost[i, level] + choice_cost[row, level]
            for resource in range(len(limits)):
                use[i + 1, resource] = use[i, resource] + choice_use[row, resource]
        squares, excess = 0.0, 0.0
        for level in range(cost.shape[1]):
            squares += cost[subsystems, level] ** 2
        for resource in range(len(limits)):
            if use[subsystems, resource] > limits[resource]:
                excess += 1 - limits[resource] / use[subsystems, resource]
        out[0, design] = risk_of(measure, weights, float(floor[subsystems]), total_rise)
        out[1, design] = math.sqrt(squares)
        out[2, design] = excess
    return out


@kernel
def score_by_changes(
    measure: int,
    starts: Ints,
    weights: Floats,
    hazard: Floats,
    choice_rise: Floats,
    choice_cost: Floats,
    choice_use: Floats,
    limits: Floats,
    picks: Picks,
) -> Floats:
    """Like `score_in_series`, up to rounding, and faster where each design differs little from the one before.

    Totals are kept in a tree over the subsystems, and only those above a changed choice are worked out again.
    Nothing is ever subtracted, so a score keeps its digits and does not depend on the designs before it.
    """
    subsystems, levels, costs = picks.shape[1], choice_rise.shape[1], choice_cost.shape[1]
    inner = subsystems // (_BRANCHES - 1) + 1  # node k has the children 4k + 1 to 4k + 4, and the leaves come last
    rise = np.zeros((_BRANCHES * inner + 1, levels))
    sums = np.zeros((_BRANCHES * inner + 1, costs + len(limits) + 1))  # cost, resources, and the floor
    is_stale = np.zeros(inner + 1)  # the last stands for the parent of the root
    out = np.empty((3, len(picks)))
    total_rise = rise[0]
    for design in range(len(picks)):
        before = max(design - 1, 0)
        for i in range(subsystems):
            if picks[design, i] == picks[before, i] and design > 0:
                continue
            row, leaf = starts[i] + picks[design, i], inner + i
            for level in range(levels):
                rise[leaf, level] = choice_rise[row, level]
            for level in range(costs):
                sums[leaf, level] = choice_cost[row, level]
            for resource in range(len(limits)):
                sums[leaf, costs + resource] = choice_use[row, resource]
            sums[leaf, -1] = hazard[row, 0]
            is_stale[(leaf - 1) // _BRANCHES] = 1
        for node in range(inner - 1, -1, -1):
            if not is_stale[node]:
                continue
            is_stale[node], is_stale[(node - 1) // _BRANCHES] = 0, 1
            child = _BRANCHES * node + 1
            for level in range(levels):
                left = rise[child, level] + rise[child + 1, level] * (1 - rise[child, level])
                right = rise[child + 2, level] + rise[child + 3, level] * (1 - rise[child + 2, level])
                rise[node, level] = left + right * (1 - left)
            for j in range(sums.shape[1]):
                sums[node, j] = sums[child, j] + sums[child + 1, j] + sums[child + 2, j] + sums[child + 3, j]
        squares, excess = 0.0, 0.0
        for level in range(costs):
            squares += sums[0, level] ** 2
        for resource in range(len(limits)):
            if sums[0, costs + resource] > limits[resource]:
                excess += 1 - limits[resource] / sums[0, costs + resource]
        out[0, design] = risk_of(measure, weights, float(sums[0, -1]), total_rise)
        out[1, design] = math.sqrt(squares)
        out[2, design] = excess
    return out
