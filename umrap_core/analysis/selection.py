"""A result seen through the filters: what passes, and the answer in words."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from umrap_core import wording
from umrap_core.analysis.confidence import Confident, beliefs, cheapest_with_belief, unavailability_at
from umrap_core.analysis.filters import Filters, at_most
from umrap_core.analysis.shortlist import shortlist
from umrap_core.arrays import Bools, Floats, Ints
from umrap_core.designs import Designs
from umrap_core.files.text import counted
from umrap_core.result import Result
from umrap_core.solvers.archive import efficient

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Selection:
    result: Result
    """The run's result. With a belief it also holds the exact answer, which need be on neither front."""
    filters: Filters
    passed: Bools
    intersected: Bools
    shortlist: Ints
    cheapest: int | None
    """The row of the cheapest design that meets the requirements."""
    cheapest_intersected: int | None
    nearest: tuple[int, ...]
    """Where nothing passes: the designs that the headline speaks of."""
    headline: str

    def frame_of(self, rows: Ints) -> "pd.DataFrame":
        """The exported table."""
        return with_requirements(self.result.frame_of(rows), self.result.designs.take(rows), self.filters).assign(
            intersected=self.intersected[rows]
        )


def with_requirements(frame: "pd.DataFrame", designs: Designs, filters: Filters) -> "pd.DataFrame":
    """The designs' table with the beliefs that they meet the requirements."""
    columns = beliefs(designs, filters.max_unavailability, filters.max_cost)
    if filters.confidence is not None:
        columns["unavailability_at_belief"] = unavailability_at(designs, filters.confidence)[:, 0]
    return frame.assign(**columns)


def select(result: Result, filters: Filters) -> Selection:
    """Without a belief, a design passes by its expected availability. The budget is always on expected cost."""
    confident = None
    unavailability = result.designs.unavailability
    if filters.confidence is not None and filters.max_unavailability is not None:
        limits = result.settings.limits
        confident = cheapest_with_belief(result.designs.table, limits, filters.max_unavailability, filters.confidence)
        result = result.including(confident.design)
        unavailability = unavailability_at(result.designs, filters.confidence)[:, 0]
    cost = result.designs.cost
    passed = filters.passed(unavailability, cost)
    intersected = result.intersected(filters.tolerance)
    rows = np.flatnonzero(passed)
    ladder = rows[efficient(unavailability[rows], cost[rows])]
    cheapest = int(ladder[0]) if len(ladder) else None
    # After the first, the steps are judged by expected values, in which the shortlist speaks.
    rest = np.flatnonzero(passed & result.on_expected_front)
    if cheapest is not None:
        ladder = np.append(
            cheapest, rest[result.designs.unavailability[rest] < result.designs.unavailability[cheapest]]
        )
    steady = np.flatnonzero(passed & intersected)
    nearest, headline = _headline(result, filters, unavailability, cheapest, confident)
    return Selection(
        result=result,
        filters=filters,
        passed=passed,
        intersected=intersected,
        shortlist=ladder[shortlist(result.designs.unavailability[ladder], cost[ladder])],
        cheapest=cheapest,
        cheapest_intersected=int(steady[0]) if len(steady) else None,
        nearest=nearest,
        headline=headline,
    )


def _headline(
    result: Result, filters: Filters, unavailability: Floats, cheapest: int | None, confident: Confident | None
) -> tuple[tuple[int, ...], str]:
    designs = result.designs
    how = f"with belief {filters.confidence:.12g}" if confident else "on average"
    proved = confident.proved if confident else result.expected_front.status == "complete"
    proved = proved and not result.expected_front.on_grid
    found = "" if proved else " found"
    target = None if filters.max_unavailability is None else wording.required_availability(filters.max_unavailability)
    if cheapest is not None:
        wish = f" that reaches {target} {how}" if target else ""
        down = designs.unavailability[cheapest]
        return (), (
            f"The cheapest design{found}{wish} costs {wording.amount(designs.cost[cheapest])}. Its expected "
            f"availability is {wording.availability(down)}, which is {wording.downtime(down)} of downtime a year."
        )
    reaching = np.flatnonzero(at_most(unavailability, filters.max_unavailability))
    affordable = np.flatnonzero(at_most(designs.cost, filters.max_cost))

    def reaches(row: int) -> str:
        return (
            f"reaches {wording.availability(unavailability[row])} {how} and costs {wording.amount(designs.cost[row])}"
        )

    if not len(reaching):
        best = int(unavailability.argmin())
        cure = "Ask for less, allow more units, or use better ones."
        return (best,), f"No design{found} reaches {target} {how}. The nearest {reaches(best)}. {cure}"
    nearest = [int(reaching[0])]
    budget = wording.amount(filters.max_cost or 0.0, 6)
    wish = f"reaches {target} {how} within" if target else "fits"
    headline = (
        f"No design{found} {wish} a budget of {budget}. The nearest needs {wording.budget(designs.cost[nearest[0]])}."
    )
    if len(affordable):
        nearest.append(int(affordable[unavailability[affordable].argmin()]))
        headline += f" Within the budget, the best on the fronts {reaches(nearest[1])}."
    return tuple(nearest), headline


def steadiness(selection: Selection) -> str:
    """What the cheapest intersected design costs over the cheapest, or why there is none."""
    result, cheapest, steady = selection.result, selection.cheapest, selection.cheapest_intersected
    if result.variance_front is None:
        return "No input is uncertain, so every design is as steady as any other."
    if cheapest is None or steady is None or result.variance_front.size == 1:
        return intersection_note(selection)
    rival = "design" if result.variance_front.status == "complete" else "design found"
    if steady == cheapest:
        within = f" by more than {wording.share(selection.filters.tolerance)}" if selection.filters.tolerance else ""
        return f"It is steady too (intersected): no {rival} beats it{within} on the spread of both cost and downtime."
    cost = result.designs.cost
    extra = cost[steady] - cost[cheapest]
    share = f" ({wording.share(extra / cost[cheapest])})" if cost[cheapest] else ""
    price = f"{wording.amount(extra, 3)}{share} more, at {wording.amount(cost[steady])}"
    lead = result.shortfall[cheapest]
    near = f"No {rival} is more than {_tolerance_for(lead)} steadier in both cost and downtime. " if lead < 1 else ""
    return f"{near}The cheapest steady (intersected) design costs {price}."


def intersection_note(selection: Selection) -> str:
    """How many intersected designs qualify or, if none does, why not and what would help."""
    result = selection.result
    total, passed = int(selection.intersected.sum()), int((selection.intersected & selection.passed).sum())
    if result.variance_front and result.variance_front.size == 1 < result.expected_front.size:
        return "One design has the least spread in both cost and downtime, so the intersection says little here."
    if passed:
        return f"Of {counted(total, 'intersected design')}, {passed:,} {'qualifies' if passed == 1 else 'qualify'}."
    if not selection.passed.any():
        return "No design meets the requirements, so no intersected design does."
    note = "No design that qualifies is on both fronts: each is beaten on spread by some other design."
    nearest = result.shortfall[selection.passed & result.on_expected_front].min(initial=np.inf)
    if nearest < 1:
        note += f" A tolerance of {_tolerance_for(nearest)} lets the nearest one in."
    return note


def _tolerance_for(shortfall: float) -> str:
    return f"{max(np.ceil(shortfall * 1000), 1) / 10:g}%"
