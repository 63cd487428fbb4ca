"""The fast path of scoring, for subsystems in series. It gives what `PlantProblem` does, up to rounding."""

import numpy as np

from umrap_core.model.scoring import risk_of, write_scores
from umrap_core.numerics.arrays import Floats, Ints, Picks
from umrap_core.numerics.compiled import kernel

MANY_SUBSYSTEMS = 25
"""From so many on, `score_by_changes` is the faster for designs that are alike."""
_BRANCHES = 4


def rise_of(hazard: Floats) -> Floats:
    """Of each choice alone: see `risk_of`."""
    return -np.expm1(hazard[:, :1] - hazard)


@kernel
def score_in_series(
    measure: int,
    starts: Ints,
    weights: Floats,
    shares: Floats,
    hazard: Floats,
    choice_rise: Floats,
    choice_cost: Floats,
    choice_use: Floats,
    limits: Floats,
    picks: Picks,
) -> Floats:
    """The rows of `Scores`. A design that starts like the one before it takes less time."""
    subsystems, costs = picks.shape[1], choice_cost.shape[1]
    out = np.empty((3, len(picks)))
    # Row i of each holds the total over the first i subsystems of the latest design.
    floor = np.zeros(subsystems + 1)
    rise = np.zeros((subsystems + 1, choice_rise.shape[1]))
    sums = np.zeros((subsystems + 1, costs + len(limits)))
    total_rise, total_cost, total_use = rise[subsystems], sums[subsystems, :costs], sums[subsystems, costs:]
    for design in range(len(picks)):
        first = 0
        while design > 0 and first < subsystems and picks[design, first] == picks[design - 1, first]:
            first += 1
        for i in range(first, subsystems):
            row = starts[i] + picks[design, i]
            floor[i + 1] = floor[i] + hazard[row, 0]
            for level in range(rise.shape[1]):
                rise[i + 1, level] = rise[i, level] + choice_rise[row, level] * (1 - rise[i, level])
            for level in range(costs):
                sums[i + 1, level] = sums[i, level] + choice_cost[row, level]
            for resource in range(len(limits)):
                sums[i + 1, costs + resource] = sums[i, costs + resource] + choice_use[row, resource]
        risk = risk_of(measure, weights, shares, float(floor[subsystems]), total_rise)
        write_scores(risk, total_cost, total_use, limits, out, design)
    return out


@kernel
def score_by_changes(
    measure: int,
    starts: Ints,
    weights: Floats,
    shares: Floats,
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
    total_rise, total_cost, total_use = rise[0], sums[0, :costs], sums[0, costs:]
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
        risk = risk_of(measure, weights, shares, float(sums[0, -1]), total_rise)
        write_scores(risk, total_cost, total_use, limits, out, design)
    return out
