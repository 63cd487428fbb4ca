"""The least total cost among the designs that reach a target at a belief.

One unavailability is priced, the expected one, and another is bounded. In a series the hazard at one belief level
adds over the subsystems as weight does, so the target becomes one more limit, and the usual proof applies.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from umrap_core.model.choice_table import ChoiceTable
from umrap_core.model.distributions import level_below
from umrap_core.model.problem import Limits
from umrap_core.model.redundancy import hazard_of
from umrap_core.model.scoring import EXPECTED, HAZARD
from umrap_core.numerics.arrays import Floats, Picks
from umrap_core.solvers.archive import Archive, Source
from umrap_core.solvers.groups.reduction import in_series
from umrap_core.solvers.methods import Report
from umrap_core.solvers.paths import problem_of
from umrap_core.solvers.problem import SeriesProblem, series_problem
from umrap_core.solvers.queries import Query, Reply, answer_in, first_designs, hazard_allowed, reduced_whole, settle


class _Series(NamedTuple):
    expected: SeriesProblem
    at_belief: SeriesProblem
    """Of the same choices."""
    seeds: Picks
    spelled_out: Callable[[Picks], Picks]


class PricedBeliefOracle:
    def __init__(self, table: ChoiceTable, limits: Limits, belief: float) -> None:
        self._table, self._limits, self._level = table, limits, level_below(belief)
        self._is_set_up = False
        self._series: _Series | None = None

    def ask(self, query: Query, report: Report) -> Reply | None:
        """`max_risk` holds at the belief. If no design qualifies, the nearest.

        None where a tree is no series, or where there are levels of output, whose hazards do not add up to a target.
        """
        check = partial(report, 0.5, "proof")
        if not self._is_set_up:
            self._series, self._is_set_up = self._as_series(check), True
        if self._series is None:
            return None
        expected, at_belief, seeds, spelled_out = self._series
        reaching, cheapest = Archive(at_belief), Query(hazard_allowed(query.max_risk), query.max_cost)
        reaching.offer(seeds, Source.SEEDS)
        proved = settle(reaching, cheapest, check)
        if cheapest.best(reaching.risk, reaching.cost) is None:
            return Reply(spelled_out(answer_in(reaching, cheapest)), proved, reaching.risk[-1] <= cheapest.max_risk)
        archive = Archive(_limited(expected, at_belief.hazard, cheapest.max_risk))
        archive.offer(reaching.picks(), Source.SEEDS)
        priced = replace(query, max_risk=math.inf)
        proved = settle(archive, priced, check)
        return Reply(spelled_out(answer_in(archive, priced)), proved, reaches=True)

    def _as_series(self, check: Callable[[], None]) -> _Series | None:
        table = self._table
        if not table.outputs.is_up_or_down:
            return None
        expected, hazard = problem_of(table, EXPECTED, self._limits), table.hazard_at(self._level)
        spelled_out: Callable[[Picks], Picks] = np.asarray
        if not isinstance(expected, SeriesProblem):
            # As one more level, of no weight, the belief keeps a group's ways that are good only there.
            states = np.dstack([expected.states, table.states_at(self._level)[:, : expected.states.shape[1]]])
            both = replace(expected, states=states, weights=np.append(table.weights, 0.0))
            if (reduction := reduced_whole(both, check)) is None:
                return None
            ways, spelled_out = reduction.assembly.problem, reduction.spelled_out
            expected = in_series(replace(ways, states=ways.states[..., :-1].copy(), weights=table.weights))
            hazard = hazard_of(ways.states[..., -1:])
        arrays = hazard, expected.cost, expected.use, expected.limits, np.zeros(len(hazard))
        at_belief = series_problem(HAZARD, expected.starts, np.ones(1), expected.shares, *arrays)
        return _Series(expected, at_belief, first_designs(at_belief, self._limits, check), spelled_out)


def _limited(problem: SeriesProblem, hazard: Floats, most: float) -> SeriesProblem:
    """With the sum of these hazards as one more limit."""
    scale = most if 0 < most < math.inf else 1.0
    use, limits = np.hstack([problem.use, hazard / scale]), np.append(problem.limits, min(most / scale, 1e12))
    arrays = problem.hazard, problem.cost, use, limits, np.zeros(len(hazard))
    return series_problem(problem.measure, problem.starts, problem.weights, problem.shares, *arrays)
