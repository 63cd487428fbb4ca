"""From the designer's filters to the best of all designs: of the plant that was solved, or of a variant of it."""

import math
from dataclasses import replace
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from umrap_core.model.choice_table import ChoiceTable, compile_choices
from umrap_core.model.choices import list_choices
from umrap_core.model.designs import Designs
from umrap_core.model.filters import Filters, at_most
from umrap_core.model.problem import Limits
from umrap_core.model.settings import Settings
from umrap_core.model.system import SUMMED, System
from umrap_core.numerics.arrays import Bools, Picks
from umrap_core.solvers.methods import Report
from umrap_core.solvers.priced_belief import PricedBeliefOracle
from umrap_core.solvers.queries import Oracle, Query

_SPREAD_OUT, _NEARBY = 150, 30
_ORACLES_KEPT, _VARIANTS_KEPT = 3, 12
"""Setting one up takes longer than a question does."""


class Found(NamedTuple):
    design: Designs
    proved: bool


class _Oracles:
    """All that can be asked of one table under one set of limits."""

    def __init__(self, table: ChoiceTable, limits: Limits) -> None:
        self.table = table
        self.at = lru_cache(_ORACLES_KEPT)(partial(Oracle, table, limits))
        self.priced_at = lru_cache(_ORACLES_KEPT)(partial(PricedBeliefOracle, table, limits))


class Variant:
    """The plant with other bounds, set up when it is first asked. That raises InputError if it has no design."""

    def __init__(self, settings: Settings, system: System) -> None:
        self._settings, self._system = settings, system
        self._oracles: _Oracles | None = None

    def table(self, report: Report) -> ChoiceTable:
        return self._set_up(report).table

    def find(self, filters: Filters, report: Report) -> Found | None:
        """The best that qualifies, or else the nearest. None where that would take as long as a run."""
        oracles, query = self._set_up(report), _query(filters, self._system)
        if filters.belief is not None and query.price:
            reply = oracles.priced_at(filters.belief).ask(query, report)
        else:
            oracle = oracles.at(filters.belief)
            reply = oracle.ask(query, report=report) if oracle.is_quick(report) else None
        return Found(Designs.scored(oracles.table, reply.picks), reply.proved) if reply else None

    def _set_up(self, report: Report) -> _Oracles:
        if self._oracles is None:
            choices = list_choices(self._system, mix=self._settings.mix)
            table = compile_choices(self._system, choices, partial(report, 0.0, "model"))
            self._oracles = _Oracles(table, self._settings.limits)
        return self._oracles


class BestFinder:
    def __init__(self, designs: Designs, on_front: Bools, gap: float | None, settings: Settings) -> None:
        """`on_front` marks the expected-value front, and `gap` is what is proved of it."""
        self._designs, self._rows, self._gap = designs, np.flatnonzero(on_front), gap
        self._table, self._limits = designs.choice_table, settings.limits
        self._oracles = _Oracles(self._table, self._limits)
        self._without = lru_cache(len(self._limits) + 1)(partial(_without_limit, self._table, self._limits))
        self.variant = lru_cache(_VARIANTS_KEPT)(partial(Variant, settings))

    def find(self, filters: Filters, report: Report, price: float | None = None) -> tuple[list[Designs], float | None]:
        """Designs to add, if the front lacks the answer, and the answer's gap: 0 if proved best, None if unknown.

        A `price` of an hour, which may be infinite, takes the place of that in the filters.
        """
        query = _query(filters, self._table.system, price)
        if filters.belief is None:
            found, gap = self._on_average(query, report)
            risks = [self._designs.unavailability, *(design.unavailability for design in found)]
            reaches = bool(at_most(np.concatenate(risks), filters.max_unavailability).any())
        else:
            found, gap, reaches = self._at_belief(filters.belief, query, report)
        if self._limits and not (gap == 0 or reaches):  # a search with a limit lifted may stray back within it
            unlimited, lightest = self.past_the_limits(filters, report)
            within = [design for design in (unlimited, *lightest.values()) if design.within(self._limits)[0]]
            found += [design for design in within if filters.belief or not self._is_matched(design)]
        return found, gap

    def past_the_limits(self, filters: Filters, report: Report) -> tuple[Designs, dict[str, Designs]]:
        """The cheapest design that reaches the target without limits, or else the nearest.

        If it does, then also, for each limit, the design that passes it least while it keeps the others.
        """
        query = Query(_query(filters, self._table.system).max_risk)
        unlimited = self._without(None).at(filters.belief).ask(query, report=report)
        lightest = {}
        for name, _ in self._limits if unlimited.reaches else ():
            if name in SUMMED:
                lightest[name] = self._scored(self._without(name).at(filters.belief).ask(query, report=report).picks)
        return self._scored(unlimited.picks), lightest

    def _on_average(self, query: Query, report: Report) -> tuple[list[Designs], float | None]:
        if self._gap == 0 or query == Query():
            return [], 0.0 if self._gap == 0 else None
        reply = self._oracles.at(None).ask(query, self._known(query), report)
        best = self._scored(reply.picks)
        return [] if self._is_matched(best) else [best], reply.gap

    def _at_belief(self, belief: float, query: Query, report: Report) -> tuple[list[Designs], float | None, bool]:
        """The cheapest that reaches the target and, with a price, the best; the gap; whether any reaches."""
        oracle = self._oracles.at(belief)
        cheapest = oracle.ask(Query(query.max_risk), report=report)
        found = [self._scored(cheapest.picks)]
        if not (query.price and cheapest.reaches):
            return found, cheapest.gap, cheapest.reaches
        if best := self._oracles.priced_at(belief).ask(query, report):
            return [*found, self._scored(best.picks)], best.gap, True
        priced = replace(query, max_risk=math.inf)
        added, gap = self._on_average(priced, report)
        on_average = np.concatenate([self._designs.picks[self._rows], *(design.picks for design in added)])
        regardless = self._best(priced, on_average)
        if regardless and oracle.reaches(regardless[0].picks, query.max_risk).all():  # the target is not in the way
            return [*found, *regardless], gap, True
        return [*found, *self._best(priced, oracle.reaching(query.max_risk))], None, True

    def _best(self, query: Query, picks: Picks) -> list[Designs]:
        """That of these designs, if any qualifies."""
        designs = self._scored(picks)
        row = query.best(designs.unavailability, designs.cost)
        return [] if row is None else [designs.take([row])]

    def _scored(self, picks: Picks) -> Designs:
        return Designs.scored(self._table, picks)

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


def _query(filters: Filters, system: System, price: float | None = None) -> Query:
    price = filters.downtime_cost if price is None else price
    if price is None and filters.max_unavailability is None and filters.max_cost is not None:
        price = math.inf  # the safest within the budget
    return Query(
        max_risk=math.inf if filters.max_unavailability is None else filters.max_unavailability,
        max_cost=math.inf if filters.max_cost is None else filters.max_cost,
        price=math.inf if price == math.inf else system.lifetime_hours * (price or 0.0),
    )


def _without_limit(table: ChoiceTable, limits: Limits, name: str | None) -> _Oracles:
    """With the use of that resource in the place of cost. For None, without any limit."""
    if name is None:
        return _Oracles(table, ())
    return _Oracles(table.priced_by(name), [limit for limit in limits if limit[0] != name])
