"""Adding the best of all designs for the filters to a result, whose fronts may be thinned or incomplete."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

import numpy as np

from umrap_core.filters import Filters
from umrap_core.model.designs import Designs
from umrap_core.numerics.arrays import Picks
from umrap_core.solvers.queries import Oracle, Question
from umrap_core.words.numbers import HOURS_PER_YEAR

if TYPE_CHECKING:
    from umrap_core.result import Result

_SPREAD_OUT, _NEARBY = 150, 30
_ORACLES_KEPT = 3
_ORACLES: "WeakKeyDictionary[Result, dict[float | None, Oracle]]" = WeakKeyDictionary()


def with_best(result: "Result", filters: Filters) -> tuple["Result", bool]:
    """And whether the answer to the filters is then known to be among its designs."""
    is_complete = result.expected_front.status == "complete"
    target = math.inf if filters.max_unavailability is None else filters.max_unavailability
    if filters.belief is not None:
        reply = _oracle(result, filters.belief).ask(Question(target))
        assert reply
        # With a price too, one unavailability is bounded and another is priced, which no search here covers.
        proved = reply.proved and filters.downtime_cost is None
        return result.including(Designs.scored(result.designs.choice_table, reply.picks)), proved
    question = Question(target, math.inf if filters.max_cost is None else filters.max_cost, _price(result, filters))
    if is_complete or question == Question():
        return result, is_complete
    reply = _oracle(result, None).ask(question, _known(result, question))
    if reply is None:
        return result, False
    return _on_front(result, Designs.scored(result.designs.choice_table, reply.picks)), reply.proved


def _price(result: "Result", filters: Filters) -> float:
    """Of being down all the time."""
    if filters.downtime_cost is not None:
        return result.system.annuity * HOURS_PER_YEAR * filters.downtime_cost
    is_budget_alone = filters.max_unavailability is None and filters.max_cost is not None
    return math.inf if is_budget_alone else 0.0


def _oracle(result: "Result", belief: float | None) -> Oracle:
    """Setting one up takes longer than a question does, so the latest stay with the result."""
    oracles = _ORACLES.setdefault(result, {})
    oracle = oracles.get(belief) or Oracle(result.designs.choice_table, result.settings.limits, belief)
    if len(oracles) >= _ORACLES_KEPT:
        oracles.clear()
    oracles[belief] = oracle
    return oracle


def _known(result: "Result", question: Question) -> Picks | None:
    """A sample of the front, denser round its own answer. None if nothing is proved of it: it may be far off."""
    if result.expected_front.gap is None and not result.system.has_groups:
        return None
    rows = np.flatnonzero(result.on_expected_front)
    risk, cost = result.designs.unavailability[rows], result.designs.cost[rows]
    best = question.best(risk, cost)
    if best is None:
        best = int(np.searchsorted(-risk, -question.max_risk))
    places = np.append(np.linspace(0, len(rows) - 1, _SPREAD_OUT).astype(int), best + np.arange(-_NEARBY, _NEARBY))
    return result.designs.picks[rows[np.unique(np.clip(places, 0, len(rows) - 1))]]


def _on_front(result: "Result", design: Designs) -> "Result":
    """The result with this design on its expected-value front, unless one there is as good."""
    as_good = Filters(float(design.unavailability[0]), float(design.cost[0]))
    if as_good.passed(result.designs.unavailability, result.designs.cost)[result.on_expected_front].any():
        return result
    result = result.including(design)
    flags = result.on_expected_front.copy()
    flags[result.row_of(design.design(0))] = True
    return replace(result, on_expected_front=flags)
