"""From the designer's filters to the best of all designs, where a front is thinned or incomplete."""

import math
from functools import lru_cache, partial

import numpy as np

from umrap_core.model.designs import Designs
from umrap_core.model.filters import Filters
from umrap_core.model.problem import Limits
from umrap_core.numerics.arrays import Bools, Picks
from umrap_core.solvers.methods import Report
from umrap_core.solvers.queries import Oracle, Query

_SPREAD_OUT, _NEARBY = 150, 30
_ORACLES_KEPT = 3


class BestFinder:
    def __init__(self, designs: Designs, on_front: Bools, gap: float | None, limits: Limits) -> None:
        """`on_front` marks the expected-value front, and `gap` is what is proved of it."""
        self._designs, self._rows, self._gap = designs, np.flatnonzero(on_front), gap
        # Setting one up takes longer than a question does.
        self._oracle_at = lru_cache(_ORACLES_KEPT)(partial(Oracle, designs.choice_table, limits))

    def find(self, filters: Filters, report: Report) -> tuple[Designs | None, bool]:
        """A design to add, if the front lacks the answer, and whether the answer is then proved to be at hand."""
        target = math.inf if filters.max_unavailability is None else filters.max_unavailability
        if filters.belief is not None:
            reply = self._oracle_at(filters.belief).ask(Query(target), report=report)
            assert reply
            # With a price too, one unavailability is bounded and another is priced, which no search here covers.
            return self._scored(reply.picks), reply.proved and filters.downtime_cost is None
        query = Query(target, math.inf if filters.max_cost is None else filters.max_cost, self._price(filters))
        if self._gap == 0 or query == Query():
            return None, self._gap == 0
        reply = self._oracle_at(None).ask(query, self._known(query), report)
        if reply is None:
            return None, False
        best = self._scored(reply.picks)
        return None if self._is_matched(best) else best, reply.proved

    def _scored(self, picks: Picks) -> Designs:
        return Designs.scored(self._designs.choice_table, picks)

    def _price(self, filters: Filters) -> float:
        """Of being down all the time."""
        if filters.downtime_cost is not None:
            return self._designs.system.lifetime_hours * filters.downtime_cost
        is_budget_alone = filters.max_unavailability is None and filters.max_cost is not None
        return math.inf if is_budget_alone else 0.0

    def _known(self, query: Query) -> Picks | None:
        """A sample of the front, denser round its own answer. None if it is unproved and seeds would do better."""
        if self._gap is None and not self._designs.system.has_groups:
            return None
        rows = self._rows
        risk, cost = self._designs.unavailability[rows], self._designs.cost[rows]
        best = query.best(risk, cost)
        if best is None:
            best = int(np.searchsorted(-risk, -query.max_risk))
        spread_out = np.linspace(0, len(rows) - 1, _SPREAD_OUT).astype(int)
        places = np.append(spread_out, best + np.arange(-_NEARBY, _NEARBY))
        return self._designs.picks[rows[np.unique(np.clip(places, 0, len(rows) - 1))]]

    def _is_matched(self, design: Designs) -> bool:
        as_good = Filters(float(design.unavailability[0]), float(design.cost[0]))
        return bool(as_good.passed(self._designs.unavailability[self._rows], self._designs.cost[self._rows]).any())
