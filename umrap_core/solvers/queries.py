"""The best of all designs for one question, whatever a front has missed or was thinned of."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from umrap_core.model.choice_table import ChoiceTable
from umrap_core.model.distributions import level_below
from umrap_core.model.scoring import EXPECTED, HAZARD
from umrap_core.numerics.arrays import Floats, Picks
from umrap_core.numerics.ties import TIE
from umrap_core.settings import Settings
from umrap_core.solvers.archive import Archive, Source
from umrap_core.solvers.feasibility import feasible_design
from umrap_core.solvers.groups.feasibility import feasible_tree_design
from umrap_core.solvers.groups.fronts import in_series, search_tree
from umrap_core.solvers.groups.problem import tree_problem
from umrap_core.solvers.groups.reduction import Effort, reduced
from umrap_core.solvers.groups.ways import ROUNDING
from umrap_core.solvers.methods import Search
from umrap_core.solvers.problem import Limits, SeriesProblem, additive_problem, expected_problem
from umrap_core.solvers.proof.prover import Prover
from umrap_core.solvers.search.seeds import seeds

_ATTEMPTS = 7
_FIRST_BUDGET = 3e7  # steps of about a nanosecond, doubled at each attempt
_SEED_EFFORT = 0.05
_NARROWEST_BOX = 0.002  # as a share of the cost
_LOSSLESS = Effort(most_combinations=400_000, most_ways=6_000, slacks=(ROUNDING,))


@dataclass(frozen=True)
class Question:
    """Among the designs within `max_risk` and `max_cost`, the least cost + `price` * risk.

    An infinite price asks for the safest. Where no design is within `max_risk`, the safest of all is the answer.
    """

    max_risk: float = math.inf
    max_cost: float = math.inf
    price: float = 0.0

    def best(self, risk: Floats, cost: Floats) -> int | None:
        """Its place on a staircase, cheapest first."""
        within = np.flatnonzero((risk <= self.max_risk * (1 + TIE)) & (cost <= self.max_cost * (1 + TIE)))
        if not len(within):
            return None
        return int(within[-1] if math.isinf(self.price) else within[(cost + self.price * risk)[within].argmin()])


@dataclass(frozen=True)
class Reply:
    picks: Picks
    """One design: the best, or else the one that comes nearest to the risk asked for."""
    proved: bool


class Oracle:
    """Answers questions about expected cost against unavailability: the expected one, or that at a belief."""

    def __init__(self, table: ChoiceTable, limits: Limits, belief: float | None = None) -> None:
        self._table, self._limits = table, limits
        self._level = None if belief is None else level_below(belief)

    def ask(self, question: Question, known: Picks | None = None) -> Reply | None:
        """`known` holds good designs to start from. None where a tree leaves nothing to add to them."""
        if self._series is None:
            return self._from_whole_front(question) if known is None else None
        problem, spelled_out = self._series
        archive = Archive(problem)
        if known is not None and not self._table.system.has_groups:
            archive.offer(known, Source.SEEDS)
        else:
            archive.offer(self._seeded, Source.SEEDS)
        if problem.measure == HAZARD:
            question = Question(hazard_allowed(question.max_risk), question.max_cost, question.price)
        proved = _settle(archive, question)
        return Reply(spelled_out(_answer_in(archive, question)), proved)

    @cached_property
    def _series(self) -> tuple[SeriesProblem, Callable[[Picks], Picks]] | None:
        table, limits, level = self._table, self._limits, self._level
        if not table.system.has_groups:
            if level is None:
                return expected_problem(table, limits), lambda picks: picks
            return additive_problem(table, limits, table.hazard_at(level)), lambda picks: picks
        reduction = reduced(tree_problem(table, EXPECTED, limits, level), _LOSSLESS, lambda: None)
        if not reduction.is_series:
            return None
        return in_series(reduction.assembly.problem, keep_measure=level is None), reduction.spelled_out

    @cached_property
    def _seeded(self) -> Picks:
        assert self._series
        problem = self._series[0]
        archive = Archive(problem)
        for picks in (feasible_design(problem, self._limits), *seeds(problem, lambda: None, _SEED_EFFORT)):
            archive.offer(picks, Source.SEEDS)
        return archive.picks()

    @cached_property
    def _whole_front(self) -> Search:
        problem = tree_problem(self._table, EXPECTED, self._limits, self._level)
        start = feasible_tree_design(problem, self._limits)
        return search_tree(
            problem, Settings(limits=tuple(self._limits), resolution=0), start, lambda share, stage: None
        )

    def _from_whole_front(self, question: Question) -> Reply:
        return Reply(_answer_in(self._whole_front.archive, question), self._whole_front.gap == 0)


def hazard_allowed(unavailability: float) -> float:
    """The most hazard that passes a filter on unavailability."""
    with np.errstate(divide="ignore"):
        return float(-np.log1p(-min(unavailability * (1 + TIE), 1.0)))


def _answer_in(archive: Archive, question: Question) -> Picks:
    best = question.best(archive.risk, archive.cost)
    if best is None:
        best = Question(question.max_risk).best(archive.risk, archive.cost)
    return archive.picks(np.array([len(archive) - 1 if best is None else best]))


def _settle(archive: Archive, question: Question) -> bool:
    """Add to the archive until no design outside it can be a better answer, if the budget allows."""
    prover = Prover(archive, lambda spent: None)
    for attempt in range(_ATTEMPTS):
        end = prover.spent + _FIRST_BUDGET * 2**attempt
        if all(prover.prove(0, end - prover.spent, cost=cost, risk=risk) for cost, risk in _boxes(archive, question)):
            return True
    return False


def _boxes(archive: Archive, question: Question) -> Iterator[tuple[float, float]]:
    """Corners (cost, risk) below which lie, between them, all designs that would be a better answer."""
    most_risk, most_cost = question.max_risk * (1 + TIE), question.max_cost * (1 + TIE)
    best = question.best(archive.risk, archive.cost)
    if best is None:  # anything that qualifies, and failing that the nearest
        nearest = Question(question.max_risk).best(archive.risk, archive.cost)
        yield (math.inf, archive.risk[-1]) if nearest is None else (archive.cost[nearest] * (1 + TIE), most_risk)
        if question.price and question.best(archive.risk, archive.cost) is not None:
            yield from _boxes(archive, question)
    elif math.isinf(question.price):
        yield most_cost, archive.risk[best] * (1 + TIE)
    elif not question.price:
        yield archive.cost[best] * (1 + TIE), most_risk
    else:
        yield from _boxes_along_the_line(archive, question)


def _boxes_along_the_line(archive: Archive, question: Question) -> Iterator[tuple[float, float]]:
    """Steps between the line of the least total so far and the front, so that each box is nearly empty."""
    low = 0.0
    while (best := question.best(archive.risk, archive.cost)) is not None:
        total = archive.cost[best] + question.price * archive.risk[best]
        end = min(total, question.max_cost * (1 + TIE))
        if low >= end:
            return
        risk = min((total - low) / question.price, question.max_risk * (1 + TIE))
        safer = archive.cost[archive.risk < risk]
        low = min(max(safer[0], low + _NARROWEST_BOX * (archive.cost[best] or total)), end) if len(safer) else end
        yield low, risk
