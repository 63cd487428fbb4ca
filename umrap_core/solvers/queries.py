"""The best of all designs for one question, whatever a front has missed or was thinned of."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from umrap_core.model.choice_table import ChoiceTable
from umrap_core.model.distributions import level_below
from umrap_core.model.problem import Limits, PlantProblem
from umrap_core.model.scoring import EXPECTED, HAZARD
from umrap_core.model.settings import Settings
from umrap_core.numerics.arrays import Bools, Floats, Picks
from umrap_core.numerics.ties import TIE
from umrap_core.solvers.archive import Archive, Source
from umrap_core.solvers.feasibility import feasible_design
from umrap_core.solvers.groups.bound import rounded_up
from umrap_core.solvers.groups.budgets import USUAL, Budgets
from umrap_core.solvers.groups.local_search import local_search
from umrap_core.solvers.groups.reduction import Effort, Reduced, in_series, reduced
from umrap_core.solvers.groups.survey import Survey
from umrap_core.solvers.methods import Report, Search
from umrap_core.solvers.paths import Problem, first_design, problem_of, search
from umrap_core.solvers.problem import SeriesProblem, by_hazard
from umrap_core.solvers.proof.least_total import prove_least_total
from umrap_core.solvers.proof.prover import Prover
from umrap_core.solvers.search.seeds import seeds

_ATTEMPTS = 7
_FIRST_BUDGET = 3e7  # steps of about a nanosecond, doubled at each attempt
_SEED_EFFORT = 0.05
_NEARBY = 0.985, 1.005  # as factors of the cost
_LOSSLESS = Effort(most_combinations=400_000, most_ways=6_000, steps=2e9)

_Check = Callable[[], None]
_Series = tuple[SeriesProblem, Callable[[Picks], Picks]]
"""A plant as a series, and the way from its picks back to the plant's."""


@dataclass(frozen=True)
class Query:
    """Among the designs within `max_risk` and `max_cost`, the least cost + `price` * risk.

    An infinite price asks for the safest. Where no design is within `max_risk`, the safest of all is the answer.
    """

    max_risk: float = math.inf
    max_cost: float = math.inf
    price: float = 0.0

    def best(self, risk: Floats, cost: Floats) -> int | None:
        """Its place among some designs."""
        within = np.flatnonzero((risk <= self.max_risk * (1 + TIE)) & (cost <= self.max_cost * (1 + TIE)))
        if not len(within):
            return None
        return int(within[self.aim(risk, cost)[within].argmin()])

    def aim(self, risk: Floats, cost: Floats) -> Floats:
        return risk if math.isinf(self.price) else cost + self.price * risk


@dataclass(frozen=True)
class Reply:
    picks: Picks
    """One design: the best, or else the one that comes nearest to the risk asked for."""
    proved: bool
    reaches: bool
    """Whether it is within that risk."""
    near: float | None = None
    """Where it is not proved best: the share by which its aim is above the best one's at most, if that is known."""

    @property
    def gap(self) -> float | None:
        return 0.0 if self.proved else self.near


def quiet(share: float, stage: str) -> None:
    """A `Report` for those who do not listen."""


class Oracle:
    """Answers questions about expected cost against unavailability: the expected one, or that at a belief.

    What it sets up for the first question, it keeps for the next.
    """

    def __init__(self, table: ChoiceTable, limits: Limits, belief: float | None = None) -> None:
        self._table, self._limits = table, limits
        self._level = None if belief is None else level_below(belief)
        self._is_set_up = False
        self._series: _Series | None = None
        self._seeded: Picks | None = None
        self._whole_front: Search | None = None
        self._narrowed: dict[Query, Reply] = {}

    def is_quick(self, report: Report) -> bool:
        """Whether the plant comes down to a series. If not, a first question takes as long as a run."""
        if not self._is_set_up:
            self._series, self._is_set_up = self._as_series(partial(report, 0.0, "model")), True
        return self._series is not None

    def ask(self, query: Query, known: Picks | None = None, report: Report = quiet) -> Reply:
        """`known` holds good designs to start from."""
        if not self.is_quick(report):
            return self._of_large_tree(query, known, report)
        assert self._series
        problem, spelled_out = self._series
        if known is None or isinstance(self._problem, PlantProblem):
            if self._seeded is None:
                self._seeded = first_designs(problem, self._limits, partial(report, 0.2, "seeds"))
            known = self._seeded
        archive = Archive(problem)
        archive.offer(known, Source.SEEDS)
        if problem.measure == HAZARD:
            query = replace(query, max_risk=hazard_allowed(query.max_risk))
        proved = settle(archive, query, partial(report, 0.5, "proof"))
        return Reply(spelled_out(answer_in(archive, query)), proved, _reaches(archive, query))

    def reaches(self, picks: Picks, max_risk: float) -> Bools:
        return self._problem.score(picks).risk <= max_risk * (1 + TIE)

    def reaching(self, max_risk: float) -> Picks:
        """Those of its whole front that are within the risk, where a question has made it search for that front."""
        if self._whole_front is None:
            return np.empty((0, len(self._table.choices)), dtype=np.uint16)
        archive = self._whole_front.archive
        return archive.picks(np.flatnonzero(archive.risk <= max_risk * (1 + TIE)))

    def _as_series(self, check: _Check) -> _Series | None:
        problem = self._problem
        spelled_out: Callable[[Picks], Picks] = np.asarray
        if isinstance(problem, PlantProblem):
            if (reduction := reduced_whole(problem, check)) is None:
                return None
            problem, spelled_out = in_series(reduction.assembly.problem), reduction.spelled_out
        return by_hazard(problem) if self._level is not None and problem.is_up_or_down else problem, spelled_out

    @cached_property
    def _problem(self) -> Problem:
        return problem_of(self._table, EXPECTED, self._limits, self._level)

    def _of_large_tree(self, query: Query, known: Picks | None, report: Report) -> Reply:
        assert isinstance(self._problem, PlantProblem)
        if known is None:
            if self._whole_front is None:
                settings = Settings(limits=tuple(self._limits), resolution=0)
                self._whole_front = search(self._problem, settings, first_design(self._problem, self._limits), report)
            front = self._whole_front.archive
            known = answer_in(front, query)
            if self._whole_front.gap == 0 or query.best(front.risk, front.cost) is None:
                return Reply(known, self._whole_front.gap == 0, _reaches(front, query))
        if query not in self._narrowed:
            archive = Archive(self._problem)
            archive.offer(known, Source.SEEDS)
            gap = narrow(archive, query, partial(report, 0.5, "proof"))
            self._narrowed[query] = Reply(answer_in(archive, query), False, _reaches(archive, query), gap)
        return self._narrowed[query]


def narrow(archive: Archive[PlantProblem], query: Query, check: _Check, budgets: Budgets = USUAL) -> float | None:
    """Search a large tree near the archive's answer. Returns the share by which its aim may then be above the least."""
    survey, is_priced = Survey(archive, budgets.small_groups, lambda share: check()), 0 < query.price < math.inf
    survey.run(budgets.question / (1 if is_priced else 8))  # the archive's answer may be far from the best
    cost = archive.problem.score(answer_in(archive, query)).cost[0]
    window = _NEARBY[0] * cost, _NEARBY[1] * (query.max_cost if math.isinf(query.price) else cost)
    if not is_priced:
        survey.run(budgets.question, window)
    local_search(archive, budgets.question / 10, np.random.default_rng(0), check, costs=window)
    bound, best = survey.bound, query.best(archive.risk, archive.cost)
    if bound is None or best is None:
        return None
    found, least = query.aim(archive.risk, archive.cost)[best], query.aim(*bound)[query.best(*bound)]
    return rounded_up(found / least - 1) if least > 0 else None


def reduced_whole(problem: PlantProblem, check: _Check, effort: Effort = _LOSSLESS) -> Reduced | None:
    """The tree as a series with nothing lost, if that is quickly done."""
    reduction = reduced(problem, effort, check)
    return reduction if reduction.is_series else None


def first_designs(problem: SeriesProblem, limits: Limits, check: _Check) -> Picks:
    archive = Archive(problem)
    for picks in (feasible_design(problem, limits), *seeds(problem, check, _SEED_EFFORT)):
        archive.offer(picks, Source.SEEDS)
    return archive.picks()


def _reaches(archive: Archive, query: Query) -> bool:
    return bool(archive.risk[-1] <= query.max_risk * (1 + TIE))


def hazard_allowed(unavailability: float) -> float:
    """The most hazard that passes a filter on unavailability."""
    with np.errstate(divide="ignore"):
        return float(-np.log1p(-min(unavailability * (1 + TIE), 1.0)))


def answer_in(archive: Archive, query: Query) -> Picks:
    best = query.best(archive.risk, archive.cost)
    if best is None:
        best = Query(query.max_risk).best(archive.risk, archive.cost)
    return archive.picks(np.array([len(archive) - 1 if best is None else best]))


def settle(archive: Archive, query: Query, check: _Check) -> bool:
    """Add to the archive until no design outside it can be a better answer, if the budget allows."""
    if not 0 < query.price < math.inf:
        return _settle_a_corner(archive, query, check)
    least_cost = 0.0
    if math.isfinite(query.max_risk) or query.best(archive.risk, archive.cost) is None:
        proved = _settle_a_corner(archive, replace(query, price=0.0), check)
        cheapest = replace(query, price=0.0).best(archive.risk, archive.cost)
        if cheapest is None:
            return proved
        least_cost = archive.cost[cheapest] / (1 + TIE) if proved else 0.0

    def least_total() -> float:
        check()
        best = query.best(archive.risk, archive.cost)
        return float(archive.cost[best] + query.price * archive.risk[best])

    costs = least_cost, query.max_cost * (1 + TIE)
    return prove_least_total(archive, query.price, query.max_risk * (1 + TIE), costs, least_total)


def _settle_a_corner(archive: Archive, query: Query, check: _Check) -> bool:
    prover = Prover(archive, lambda spent: check())
    for attempt in range(_ATTEMPTS):
        cost, risk = _corner(archive, query)
        if prover.prove(0, _FIRST_BUDGET * 2**attempt, cost=cost, risk=risk):
            return True
    return False


def _corner(archive: Archive, query: Query) -> tuple[float, float]:
    """The (cost, risk) below which lie all designs that would be a better answer, or else come nearer."""
    best = query.best(archive.risk, archive.cost)
    if math.isinf(query.price):
        if best is None:
            return archive.cost[0] * (1 + TIE), math.inf
        return query.max_cost * (1 + TIE), archive.risk[best] * (1 + TIE)
    cheapest = Query(query.max_risk).best(archive.risk, archive.cost)
    if cheapest is None:
        return math.inf, archive.risk[-1]
    return archive.cost[cheapest] * (1 + TIE), query.max_risk * (1 + TIE)
