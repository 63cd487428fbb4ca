"""A result seen through the filters: what passes, and which design is the answer."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np

from umrap_core.analysis.confidence import beliefs, cheapest_with_belief, unavailability_at
from umrap_core.analysis.shortlist import shortlist
from umrap_core.filters import Filters, at_most
from umrap_core.model.designs import Designs
from umrap_core.numerics.arrays import Bools, Floats, Ints
from umrap_core.result import Result
from umrap_core.solvers.archive import efficient

if TYPE_CHECKING:
    import pandas as pd

Outcome = Literal["cheapest", "best in budget", "over budget", "out of reach"]


@dataclass(frozen=True, eq=False)
class Selection:
    result: Result
    """The run's result. With a belief it also holds the exact answer, which need be on neither front."""
    filters: Filters
    judged: Floats
    """The unavailability by which each design passes or not: the expected one, or that at the belief."""
    passed: Bools
    intersected: Bools
    shortlist: Ints
    outcome: Outcome
    answer: int
    """The row of the cheapest design that qualifies; given a budget alone, of the most available; else the nearest."""
    steady: int | None
    """The row that would be the answer among the intersected designs that qualify."""
    proved: bool
    """Whether the answer is known to be the best of all designs."""

    @property
    def best_affordable(self) -> int | None:
        return _safest(self.judged, at_most(self.result.designs.cost, self.filters.max_cost))

    @property
    def highlights(self) -> Ints:
        """The shortlist or, where nothing qualifies, the designs that come nearest."""
        if self.passed.any():
            return self.shortlist
        return np.unique([row for row in (self.answer, self.best_affordable) if row is not None])

    def frame_of(self, rows: Ints) -> "pd.DataFrame":
        """The exported table."""
        frame = with_requirements(self.result.frame_of(rows), self.result.designs.take(rows), self.filters)
        return frame.assign(intersected=self.intersected[rows])


def with_requirements(frame: "pd.DataFrame", designs: Designs, filters: Filters) -> "pd.DataFrame":
    """The designs' table with the beliefs that they meet the requirements."""
    columns = beliefs(designs, filters.max_unavailability, filters.max_cost)
    if filters.belief is not None:
        columns["unavailability_at_belief"] = unavailability_at(designs, filters.belief)[:, 0]
    return frame.assign(**columns)


def select(result: Result, filters: Filters) -> Selection:
    """Without a belief, a design passes by its expected availability. The budget is always on expected cost."""
    judged, proved = result.designs.unavailability, result.expected_front.status == "complete"
    if filters.belief is not None and filters.max_unavailability is not None:
        limits = result.settings.limits
        confident = cheapest_with_belief(
            result.designs.choice_table, limits, filters.max_unavailability, filters.belief
        )
        result = result.including(confident.design)
        judged, proved = unavailability_at(result.designs, filters.belief)[:, 0], confident.proved
    down, cost = result.designs.unavailability, result.designs.cost
    passed, intersected = filters.passed(judged, cost), result.intersected(filters.tolerance)
    cheapest = _cheapest(judged, cost, passed)
    steps = np.empty(0, dtype=np.int64)
    outcome: Outcome
    if cheapest is None:
        steady, answer = None, _cheapest(judged, cost, at_most(judged, filters.max_unavailability))
        outcome = "out of reach" if answer is None else "over budget"
    else:
        # After the first, the steps are judged by expected values, in which the shortlist speaks.
        steps = np.append(cheapest, np.flatnonzero(passed & result.on_expected_front & (down < down[cheapest])))
        if filters.max_unavailability is None and filters.max_cost is not None:
            outcome, answer, steady = "best in budget", int(steps[-1]), _safest(judged, passed & intersected)
        else:
            outcome, answer, steady = "cheapest", cheapest, _cheapest(judged, cost, passed & intersected)
    listed = steps[shortlist(down[steps], cost[steps])]
    return Selection(
        result=result,
        filters=filters,
        judged=judged,
        passed=passed,
        intersected=intersected,
        shortlist=np.union1d(listed, steps[-1:]) if outcome == "best in budget" else listed,
        outcome=outcome,
        answer=int(judged.argmin()) if answer is None else answer,
        steady=steady,
        proved=proved and not result.expected_front.on_grid,
    )


def _cheapest(unavailability: Floats, cost: Floats, among: Bools) -> int | None:
    rows = np.flatnonzero(among)
    return int(rows[efficient(unavailability[rows], cost[rows])[0]]) if len(rows) else None


def _safest(unavailability: Floats, among: Bools) -> int | None:
    rows = np.flatnonzero(among)
    return int(rows[unavailability[rows].argmin()]) if len(rows) else None
