"""One front as a problem of two objectives, risk and cost, over arrays of choices."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from umrap_core.model.choice_table import ChoiceTable
from umrap_core.model.system import RESOURCES
from umrap_core.numerics.arrays import Bools, Floats, Ints, Picks
from umrap_core.numerics.compiled import kernel
from umrap_core.numerics.ties import TIE
from umrap_core.solvers.proof.twins import twin_table

EXPECTED, SPREAD, HAZARD = 0, 1, 2
"""What risk is: E[U], the standard deviation of U, or, at a single belief level, the hazard itself."""

Limits = Sequence[tuple[str, float]]


class SeriesProblem(NamedTuple):
    """Rows are choices, as in ChoiceTable. A named tuple, so that kernels can take it."""

    measure: int
    starts: Ints
    weights: Floats
    hazard: Floats
    rise: Floats
    """The share of its availability at the lowest level that a choice has lost at each level. Working from there
    keeps a small spread precise beside a large plain unavailability."""
    cost: Floats
    """A design's cost objective is the length of the sum of its rows."""
    use: Floats
    """Of each limited resource."""
    limits: Floats
    twins: Ints
    """See `twin_table`."""

    @property
    def subsystems(self) -> int:
        return len(self.twins)


def expected_problem(table: ChoiceTable, limits: Limits = ()) -> SeriesProblem:
    return _problem(table, limits, EXPECTED, table.weights, table.hazard, table.expected_cost[:, None])


def variance_problem(table: ChoiceTable, limits: Limits = ()) -> SeriesProblem:
    """Standard deviations stand in for the variances: the front is the same."""
    return _problem(table, limits, SPREAD, table.weights, table.hazard, table.cost_deviation)


def additive_problem(table: ChoiceTable, limits: Limits, hazard: Floats) -> SeriesProblem:
    """Expected cost against the hazard at one belief level (a single column)."""
    return _problem(table, limits, HAZARD, np.ones(1), hazard, table.expected_cost[:, None])


def _problem(
    table: ChoiceTable, limits: Limits, measure: int, weights: Floats, hazard: Floats, cost: Floats
) -> SeriesProblem:
    use = np.ascontiguousarray(table.resources[:, [RESOURCES.index(resource) for resource, _ in limits]])
    other_cost = table.expected_cost if measure == SPREAD else np.sqrt((table.cost_deviation**2).sum(axis=1))
    return SeriesProblem(
        measure=measure,
        starts=table.starts,
        weights=weights,
        hazard=hazard,
        rise=-np.expm1(hazard[:, :1] - hazard),
        cost=np.ascontiguousarray(cost),
        use=use,
        limits=np.array([value * (1 + TIE) for _, value in limits], dtype=np.float64),
        twins=twin_table(table.starts, np.hstack([hazard, use]), cost, other_cost),
    )


def count_designs(starts: Ints) -> int:
    return math.prod(np.diff(starts).tolist())


def in_own_terms(problem: SeriesProblem, share: float) -> float:
    """A share by which objectives may be worse. Said of variances, it is about half that in standard deviations."""
    return math.sqrt(1 + share) - 1 if problem.measure == SPREAD else share


class Scores(NamedTuple):
    risk: Floats
    cost: Floats
    excess: Floats
    """By what share the limits are passed, summed. 0 for a feasible design."""

    @property
    def feasible(self) -> Bools:
        return self.excess == 0


def score(problem: SeriesProblem, picks: Picks) -> Scores:
    """The objectives of designs. Rows that start like the row before them cost less."""
    out = np.empty((3, len(picks)))
    _score(problem, np.ascontiguousarray(picks), out)
    return Scores(*out)


def single_scores(problem: SeriesProblem) -> tuple[Floats, Floats]:
    """Each choice's expected hazard or standard deviation, and its cost. Their sums are near a design's objectives."""
    risk = (problem.hazard * problem.weights).sum(axis=1)
    if problem.measure == SPREAD:
        centred = problem.rise - (problem.rise * problem.weights).sum(axis=1, keepdims=True)
        risk = np.sqrt((centred**2 * problem.weights).sum(axis=1)) * np.exp(-problem.hazard[:, 0])
    return risk, np.sqrt((problem.cost**2).sum(axis=1))


def log_risk(risk: Floats) -> Floats:
    """Searches and indicators work on this scale, or they would see only the first decade."""
    return np.log10(np.maximum(risk, 1e-300))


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


@kernel
def _score(problem: SeriesProblem, picks: Picks, out: Floats) -> None:
    subsystems = picks.shape[1]
    choice_rise, choice_cost, choice_use, limits = problem.rise, problem.cost, problem.use, problem.limits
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
            row = problem.starts[i] + picks[design, i]
            floor[i + 1] = floor[i] + problem.hazard[row, 0]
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
        out[0, design] = risk_of(problem.measure, problem.weights, float(floor[subsystems]), total_rise)
        out[1, design] = math.sqrt(squares)
        out[2, design] = excess
