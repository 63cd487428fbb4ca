"""One front as a problem of two objectives, risk and cost, over arrays of choices."""

import math
from typing import NamedTuple, Protocol

import numpy as np

from umrap_core.model.choice_table import ChoiceTable
from umrap_core.model.outages import outages_of_parts
from umrap_core.model.problem import Limits, most_allowed
from umrap_core.model.scoring import EXPECTED, HAZARD, SPREAD, Scores
from umrap_core.model.system import OUTAGES
from umrap_core.numerics.arrays import Floats, Ints, Picks
from umrap_core.solvers.proof.twins import canonical, twin_table
from umrap_core.solvers.series_scoring import MANY_SUBSYSTEMS, rise_of, score_by_changes, score_in_series

_MOST_HAZARD_TO_ADD = 5.0  # beyond it, hazards that differ can be unavailabilities that tie


class Objectives(Protocol):
    """All that an archive or a colony needs to know of a front's problem."""

    @property
    def measure(self) -> int: ...

    @property
    def starts(self) -> Ints:
        """Its steps are the numbers of choices, for each column of the picks."""

    def score(self, picks: Picks) -> Scores: ...

    def canonical(self, picks: Picks) -> Picks:
        """Each design in the one form that is kept, of those that are the same or must tie."""


class SeriesProblem(NamedTuple):
    """Rows are choices, as in ChoiceTable. A named tuple, so that kernels can take it."""

    measure: int
    starts: Ints
    weights: Floats
    shares: Floats
    """Of the belief levels, and of the levels of output. The hazard has a column for each pair."""
    hazard: Floats
    rise: Floats
    """See `rise_of`."""
    cost: Floats
    """A design's cost objective is the length of the sum of its rows."""
    use: Floats
    """Of each limited resource."""
    limits: Floats
    twins: Ints
    """See `twin_table`."""
    by_changes: bool
    """Whether to score with `score_by_changes`."""

    @property
    def subsystems(self) -> int:
        return len(self.twins)

    @property
    def level_weights(self) -> Floats:
        return np.outer(self.shares, self.weights).ravel()

    @property
    def is_up_or_down(self) -> bool:
        return self.shares.tolist() == [1.0]

    def deviations(self, rise: Floats) -> Floats:
        """From the mean, at each belief level. The levels of output are averaged first."""
        by_belief = self.shares @ rise.reshape(*rise.shape[:-1], len(self.shares), -1)
        return by_belief - (by_belief * self.weights).sum(axis=-1, keepdims=True)

    def score(self, picks: Picks) -> Scores:
        arrays = self.starts, self.weights, self.shares, self.hazard, self.rise, self.cost, self.use, self.limits
        score = score_by_changes if self.by_changes else score_in_series
        return Scores(*score(self.measure, *arrays, np.ascontiguousarray(picks)))

    def canonical(self, picks: Picks) -> Picks:
        return canonical(self.twins, picks)


def expected_problem(table: ChoiceTable, limits: Limits = (), level: Floats | None = None) -> SeriesProblem:
    """With a `level` (one logit), the unavailability at that belief stands in for the expected one."""
    weights, hazard = (table.weights, table.hazard) if level is None else (np.ones(1), table.hazard_at(level))
    arrays = table.outputs.shares, hazard, table.expected_cost[:, None], *_limited_use(table, limits)
    return series_problem(EXPECTED, table.starts, weights, *arrays, np.sqrt((table.cost_deviation**2).sum(axis=1)))


def variance_problem(table: ChoiceTable, limits: Limits = ()) -> SeriesProblem:
    """Standard deviations stand in for the variances: the front is the same."""
    arrays = table.outputs.shares, table.hazard, table.cost_deviation, *_limited_use(table, limits)
    return series_problem(SPREAD, table.starts, table.weights, *arrays, table.expected_cost)


def _limited_use(table: ChoiceTable, limits: Limits) -> tuple[Floats, Floats]:
    names = [name for name, _ in limits]
    use = table.use(names).each
    if OUTAGES in names:  # in series they add, as weight does
        use[:, names.index(OUTAGES)] = outages_of_parts(table.flowing_states, table.weights)
    return use, most_allowed(limits)


def hazards_add(problem: SeriesProblem) -> bool:
    """Whether the expected-value front is that of the summed hazard, on which the bounds are exact."""
    hazard = problem.hazard
    is_plain = problem.measure == EXPECTED and problem.is_up_or_down and bool((hazard[:, -1] == hazard[:, 0]).all())
    return is_plain and np.maximum.reduceat(hazard[:, 0], problem.starts[:-1]).sum() < _MOST_HAZARD_TO_ADD


def by_hazard(problem: SeriesProblem) -> SeriesProblem:
    """Expected cost against the hazard itself, for a problem whose hazards are the same at every level."""
    hazard = problem.hazard[:, :1].copy()
    return problem._replace(measure=HAZARD, weights=np.ones(1), hazard=hazard, rise=rise_of(hazard))


def series_problem(
    measure: int,
    starts: Ints,
    weights: Floats,
    shares: Floats,
    hazard: Floats,
    cost: Floats,
    use: Floats,
    limits: Floats,
    other_cost: Floats,
) -> SeriesProblem:
    """`other_cost` is each choice's cost on the other front, which settles ties."""
    if len(shares) > 1:
        shares, hazard = _fewest_outputs(shares, hazard)
    return SeriesProblem(
        measure=measure,
        starts=starts,
        weights=weights,
        shares=shares,
        hazard=hazard,
        rise=rise_of(hazard),
        cost=np.ascontiguousarray(cost),
        use=use,
        limits=limits,
        twins=twin_table(starts, np.hstack([hazard, use]), cost, other_cost),
        by_changes=len(starts) > MANY_SUBSYSTEMS,
    )


def _fewest_outputs(shares: Floats, hazard: Floats) -> tuple[Floats, Floats]:
    """Without the levels of output that count for nothing, and with those that no choice tells apart as one."""
    by_output = hazard.reshape(len(hazard), len(shares), -1)[:, shares > 0]
    firsts = np.flatnonzero([True, *(by_output[:, 1:] != by_output[:, :-1]).any(axis=(0, 2))])
    kept = np.ascontiguousarray(by_output[:, firsts].reshape(len(hazard), -1))
    return np.add.reduceat(shares[shares > 0], firsts), kept


def count_designs(starts: Ints) -> int:
    return math.prod(np.diff(starts).tolist())


def in_own_terms(problem: Objectives, share: float) -> float:
    """A share by which objectives may be worse. Said of variances, it is about half that in standard deviations."""
    return math.sqrt(1 + share) - 1 if problem.measure == SPREAD else share


def single_scores(problem: SeriesProblem) -> tuple[Floats, Floats]:
    """Each choice's expected hazard or standard deviation, and its cost. Their sums are near a design's objectives."""
    risk = (problem.hazard * problem.level_weights).sum(axis=1)
    if problem.measure == SPREAD:
        centred = problem.deviations(problem.rise)
        risk = np.sqrt((centred**2 * problem.weights).sum(axis=1)) * np.exp(-problem.hazard[:, 0])
    return risk, np.sqrt((problem.cost**2).sum(axis=1))


def log_risk(risk: Floats) -> Floats:
    """Searches and indicators work on this scale, or they would see only the first decade."""
    return np.log10(np.maximum(risk, 1e-300))
