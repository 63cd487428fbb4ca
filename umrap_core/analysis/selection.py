"""A result seen through the filters: what passes, and which design is the answer."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Literal

import numpy as np

from umrap_core.analysis.confidence import beliefs, judged_unavailability, unavailability_at
from umrap_core.analysis.shortlist import bend, shortlist
from umrap_core.model.designs import Designs
from umrap_core.model.filters import Filters, at_most
from umrap_core.model.today import todays_design
from umrap_core.numerics.arrays import Bools, Floats, Ints
from umrap_core.solvers.archive import efficient
from umrap_core.solvers.best import BestFinder
from umrap_core.solvers.methods import Report
from umrap_core.solvers.queries import quiet
from umrap_core.solvers.result import Result
from umrap_core.words.numbers import unavailability_shown

if TYPE_CHECKING:
    import pandas as pd

Outcome = Literal["cheapest", "best in budget", "least total", "nothing asked", "over budget", "out of reach"]

STEADY_WITHIN = 0.01
"""An answer is steady unless some design's two spreads are both lower by more than this."""
_NEAR_IN_TOTAL = 1.5
_NEAR_IN_DOWNTIME = {"best in budget": 10, "cheapest": 100, "nothing asked": 1000}
"""The factors by which a design on the shortlist may differ from the answer."""
_FEWEST_SHORTLISTED = 3


@dataclass(frozen=True, eq=False)
class Selection:
    result: Result
    """The run's result, and the best of all designs for these filters, which need be on neither front."""
    filters: Filters
    judged: Floats
    """The unavailability by which each design passes or not: the expected one, or that at the belief."""
    passed: Bools
    intersected: Bools
    shortlist: Ints
    outcome: Outcome
    answer: int
    """A row: the best that qualifies; with nothing asked, where the front bends; with none that does, the nearest."""
    gap: float | None
    """What the answer has least of is at most this share above the least of all designs. None if that is unknown."""
    finder: BestFinder
    """For further questions about the same plant."""

    @property
    def proved_on_grid(self) -> bool:
        """Like `proved`, if CHOOSE cells may take only the values of their grid. So it is with the gap."""
        return self.gap == 0

    @property
    def proved(self) -> bool:
        """Whether the answer is known to be the best of all designs."""
        return self.proved_on_grid and not self.result.expected_front.on_grid

    def aim_of(self, designs: Designs) -> Floats:
        """What the answer has least of, for any designs. It is infinite for those that would not qualify."""
        qualifies = self.filters.passed(judged_unavailability(designs, self.filters.belief), designs.cost)
        qualifies &= designs.within(self.result.settings.limits)
        return np.where(qualifies, _aim(self.outcome, designs, self.filters), np.inf)

    @property
    def design(self) -> Designs:
        return self.result.designs.take([self.answer])

    @property
    def keeps_today(self) -> bool:
        """Whether an upgrade was asked for, and the answer is to make none."""
        system = self.result.system
        return system.is_upgrade and self.design.design(0) == todays_design(system)

    @property
    def best_affordable(self) -> int | None:
        return _least(self.judged, at_most(self.result.designs.cost, self.filters.max_cost))

    @property
    def highlights(self) -> Ints:
        """The shortlist or, where nothing qualifies, the designs that come nearest."""
        if self.passed.any():
            return self.shortlist
        others = [self.best_affordable] if self.outcome == "over budget" else []
        return np.unique([row for row in (self.answer, *others) if row is not None])

    @property
    def is_steady(self) -> bool:
        return bool(self.result.shortfall[self.answer] <= max(STEADY_WITHIN, self.filters.tolerance))

    @cached_property
    def steadier(self) -> int | None:
        """The row of a design that qualifies, and gains a larger share in both spreads than it gives up for that."""
        designs, answer = self.result.designs, self.answer
        if self.is_steady or self.result.why_no_variance_chart or self.outcome == "nothing asked":
            return None
        aim = _aim(self.outcome, designs, self.filters)
        gain = self.gain_in_steadiness
        is_worth_it = (gain > STEADY_WITHIN) & (aim <= aim[answer] * (1 + gain))
        return _least(aim, self.passed & is_worth_it)

    @property
    def gain_in_steadiness(self) -> Floats:
        """For each design, the share by which both its spreads are below the answer's."""
        spreads = self.result.designs.unavailability_spread, self.result.designs.cost_spread
        return 1 - np.max([np.maximum(spread, 1e-150) / max(spread[self.answer], 1e-150) for spread in spreads], axis=0)

    @property
    def exported_rows(self) -> Ints:
        """Those that pass, cheapest first. The design of least total cost goes before all."""
        rows = np.flatnonzero(self.passed)
        return np.append(self.answer, rows[rows != self.answer]) if self.outcome == "least total" else rows

    def frame_of(self, rows: Ints) -> "pd.DataFrame":
        """The exported table."""
        judged = requirement_columns(self.result.designs.take(rows), self.filters)
        return self.result.frame_of(rows, self.filters.downtime_cost, **judged, intersected=self.intersected[rows])


def requirement_columns(designs: Designs, filters: Filters) -> dict[str, Floats]:
    """The beliefs that the designs meet the requirements."""
    columns = beliefs(designs, filters.max_unavailability, filters.max_cost)
    if filters.belief is not None:
        columns["unavailability_at_belief"] = unavailability_at(designs, filters.belief)[:, 0]
    return columns


def select(result: Result, filters: Filters, report: Report = quiet) -> Selection:
    """Without a belief, a design passes by its expected availability. The budget is always on expected cost.

    It may have to search. `report` is called often meanwhile, and may raise to stop.
    """
    if result.settings.years is None:
        filters = replace(filters, downtime_cost=None)
    finder = result.best_finder
    result, gap = result.with_best(filters, report)
    designs = result.designs
    judged = judged_unavailability(designs, filters.belief)
    passed = filters.passed(judged, designs.cost)
    outcome, answer = _answer(result, filters, judged, passed)
    return Selection(
        result=result,
        filters=filters,
        judged=judged,
        passed=passed,
        intersected=result.intersected(filters.tolerance),
        shortlist=_shortlist(result, judged, passed, answer, _remoteness(outcome, designs, filters, answer)),
        outcome=outcome,
        answer=answer,
        gap=gap,
        finder=finder,
    )


def _answer(result: Result, filters: Filters, judged: Floats, passed: Bools) -> tuple[Outcome, int]:
    designs = result.designs
    if not passed.any():
        if (reaching := at_most(judged, filters.max_unavailability)).any():
            return "over budget", _cheapest(judged, designs.cost, reaching)
        as_good_as_shown = at_most(judged, unavailability_shown(judged.min()))
        return "out of reach", _cheapest(judged, designs.cost, as_good_as_shown | (judged == judged.min()))
    outcome: Outcome = "least total" if filters.downtime_cost is not None else "best in budget"
    if outcome == "least total" or (filters.max_unavailability is None and filters.max_cost is not None):
        rows = np.flatnonzero(passed)
        rows = rows[efficient(designs.unavailability[rows], designs.cost[rows])]
        return outcome, int(rows[_aim(outcome, designs, filters)[rows].argmin()])
    if filters.max_unavailability is not None:
        return "cheapest", _cheapest(judged, designs.cost, passed)
    front = np.flatnonzero(result.on_expected_front)
    return "nothing asked", int(front[bend(designs.unavailability[front], designs.cost[front])])


def _aim(outcome: Outcome, designs: Designs, filters: Filters) -> Floats:
    """What the answer has least of."""
    if outcome == "least total":
        return designs.total_cost(filters.downtime_cost or 0.0)
    return designs.unavailability if outcome == "best in budget" else designs.cost


def _remoteness(outcome: Outcome, designs: Designs, filters: Filters, answer: int) -> Floats:
    """How far each design is from the answer. Up to 1, it is an alternative that someone might weigh."""
    if outcome == "least total":
        total = _aim(outcome, designs, filters)
        return total / max(_NEAR_IN_TOTAL * total[answer], 1e-100)
    logs = np.log(np.maximum(designs.unavailability, 1e-300))
    return np.abs(logs - logs[answer]) / np.log(_NEAR_IN_DOWNTIME.get(outcome, 100))


def _shortlist(result: Result, judged: Floats, passed: Bools, answer: int, remoteness: Floats) -> Ints:
    if not passed.any():
        return np.empty(0, dtype=np.int64)
    down, cost = result.designs.unavailability, result.designs.cost
    cheapest = _cheapest(judged, cost, passed)
    # After the first, the steps are judged by expected values, in which the shortlist speaks.
    steps = np.flatnonzero(passed & result.on_expected_front & (down < down[cheapest]))
    steps = np.append(cheapest, steps[efficient(down[steps], cost[steps])])
    steps = steps[remoteness[steps] <= max(1.0, np.sort(remoteness[steps])[:_FEWEST_SHORTLISTED][-1])]
    return np.union1d(steps[shortlist(down[steps], cost[steps])], [answer])


def _cheapest(unavailability: Floats, cost: Floats, among: Bools) -> int:
    rows = np.flatnonzero(among)
    return int(rows[efficient(unavailability[rows], cost[rows])[0]])


def _least(values: Floats, among: Bools) -> int | None:
    rows = np.flatnonzero(among)
    return int(rows[values[rows].argmin()]) if len(rows) else None
