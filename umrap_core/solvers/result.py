"""What a run returns."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Literal

import numpy as np

from umrap_core.errors import InputError
from umrap_core.model.choice_table import ChoiceTable
from umrap_core.model.choices import Design
from umrap_core.model.designs import Designs
from umrap_core.model.distributions import unavailability_of
from umrap_core.model.filters import Filters
from umrap_core.model.settings import Settings
from umrap_core.model.system import System
from umrap_core.numerics.arrays import Bools, Floats, Ints
from umrap_core.numerics.ties import TIE
from umrap_core.solvers.best import BestFinder
from umrap_core.solvers.methods import Milestone, PartialGap, Report
from umrap_core.solvers.queries import quiet
from umrap_core.solvers.two_fronts import shortfall
from umrap_core.words import numbers
from umrap_core.words.lists import counted

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Front:
    """How far one front can be trusted. `str()` says it in a sentence."""

    size: int
    gap: float | None
    """Every design has one on this front that is at most this share worse on both objectives. None if unproved."""
    sources: Mapping[str, int]
    """How many of its designs each part of the search found first."""
    resolution: float
    """What it was thinned to, or 0. The gap includes it."""
    size_unthinned: int
    on_grid: bool = field(repr=False)
    """Whether proofs cover only the grid of values for CHOOSE cells."""
    history: tuple[Milestone, ...] = field(repr=False)
    partial_gaps: tuple[PartialGap, ...] = field(default=(), repr=False)
    """Not public. See `gap_below`."""

    def gap_below(self, risk: float) -> float | None:
        """Not public. Like `gap`, among the designs of at most this risk, where more may have been proved.

        Risk is the expected unavailability or, on the variance front, the standard deviation of unavailability.
        """
        gaps = [gap for below, gap in self.partial_gaps if risk < below]
        return min(gaps if self.gap is None else [self.gap, *gaps], default=None)

    @property
    def status(self) -> Literal["complete", "gap", "best_found"]:
        return "best_found" if self.gap is None else "gap" if self.gap else "complete"

    @property
    def verdict(self) -> str:
        if self.gap is None:
            return "best found"
        verdict = f"within a proved gap of {numbers.share(self.gap)}" if self.gap else "proved complete"
        return f"{verdict} on the grid of CHOOSE values" if self.on_grid else verdict

    @property
    def origins(self) -> str:
        return ", ".join(f"{number:,} from the {source}" for source, number in self.sources.items())

    def __str__(self) -> str:
        thinning = f" (of {self.size_unthinned:,} found, at a resolution of {numbers.share(self.resolution)})"
        return f"{counted(self.size, 'design')}{thinning if self.resolution else ''}, {self.verdict}"


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """Both fronts of a system. Public: `expected_front`, `variance_front`, `notices` and `to_frame`."""

    settings: Settings
    designs: Designs
    """Those on either front, cheapest first."""
    on_expected_front: Bools
    on_variance_front: Bools
    shortfall: Floats
    """The largest share by which some design on the variance front is lower on both standard deviations."""
    expected_front: Front
    variance_front: Front | None
    """None where no input is uncertain."""
    notices: tuple[str, ...]
    seconds: float

    def __repr__(self) -> str:
        return f"<Result: expected-value front of {self.expected_front}; variance front of {self.variance_front}>"

    @property
    def system(self) -> System:
        return self.designs.system

    @property
    def why_no_variance_chart(self) -> str | None:
        """Set where there is no trade-off between the two spreads to show."""
        return variance_notice(self.designs.choice_table)

    def intersected(self, tolerance: float = 0.0) -> Bools:
        """The designs on both fronts or, with a tolerance, on the first and that close to the second."""
        if not tolerance or self.variance_front is None:
            return self.on_expected_front & self.on_variance_front
        return self.on_expected_front & (self.shortfall <= tolerance + TIE)

    def variance_gap_among(self, mask: Bools) -> float | None:
        """The variance front's gap among all designs whose availability is no more uncertain than one of these.

        None if nothing was proved of them, or there is no variance front. For no designs, it is the whole front's.
        """
        if self.variance_front is None:
            return None
        spreads = self.designs.unavailability_spread[mask]
        return self.variance_front.gap_below(spreads.max() if len(spreads) else math.inf)

    def row_of(self, design: Design) -> int | None:
        rows = np.arange(len(self.designs))
        for column, choices, choice in zip(
            self.designs.picks.T, self.designs.choice_table.choices, design, strict=True
        ):
            if choice not in choices:
                return None
            rows = rows[column[rows] == choices.index(choice)]
        return int(rows[0]) if len(rows) else None

    @cached_property
    def best_finder(self) -> BestFinder:
        return BestFinder(self.designs, self.on_expected_front, self.expected_front.gap, self.settings)

    def with_best(self, filters: Filters, report: Report = quiet) -> tuple["Result", float | None]:
        """This result with the answer to the filters, and that answer's gap: 0 if it is proved best of all.

        An answer that was found on expected values joins that front. One found at a belief is on neither.
        """
        result, (designs, gap) = self, self.best_finder.find(filters, report)
        for design in designs:
            result = result._including(design, on_front=filters.belief is None)
        return result, gap

    def _including(self, design: Designs, *, on_front: bool) -> "Result":
        if (row := self.row_of(design.design(0))) is not None:
            flags = self.on_expected_front.copy()
            flags[row] |= on_front
            return replace(self, on_expected_front=flags)
        members = self.designs.take(self.on_variance_front)
        spreads = design.unavailability_spread, design.cost_spread, members.unavailability_spread, members.cost_spread
        at = int(np.searchsorted(self.designs.cost, design.cost[0]))
        return replace(
            self,
            designs=self.designs.inserted(at, design),
            on_expected_front=np.insert(self.on_expected_front, at, on_front),
            on_variance_front=np.insert(self.on_variance_front, at, False),
            shortfall=np.insert(self.shortfall, at, shortfall(*spreads) if len(members) else 0.0),
        )

    def to_frame(
        self,
        *,
        min_availability: float | None = None,
        max_cost: float | None = None,
        downtime_cost: float | None = None,
    ) -> "pd.DataFrame":
        """A row for each design on either front that passes the filters, cheapest first, as in the CSV.

        The best of all designs for these filters is among them, even where the front was thinned.
        `downtime_cost`, the price of an hour, adds the column `expected_total_cost`. The run must have had `years`.
        """
        max_unavailability = None if min_availability is None else unavailability_of(min_availability)
        filters = Filters(max_unavailability, max_cost, downtime_cost=downtime_cost)
        if downtime_cost is not None and self.settings.years is None:
            raise InputError("A price of downtime needs the years of service. Solve with years, such as years=20.")
        result, _ = self.with_best(filters)
        rows = np.flatnonzero(filters.passed(result.designs.unavailability, result.designs.cost))
        return result.frame_of(rows, downtime_cost)

    def frame_of(self, rows: Ints, downtime_cost: float | None = None, **judged: np.ndarray) -> "pd.DataFrame":
        fronts = {"on_expected_front": self.on_expected_front[rows], "on_variance_front": self.on_variance_front[rows]}
        return self.designs.take(rows).to_frame(downtime_cost, fronts | judged)


def variance_notice(table: ChoiceTable) -> str | None:
    if table.uncertain_rates and table.uncertain_costs:
        return None
    if not (table.uncertain_rates or table.uncertain_costs):
        return "No input is uncertain, so there is no variance front. The expected-value front is the answer."
    certain, other = ("cost", "availability") if table.uncertain_rates else ("availability", "cost")
    return (
        f"No design's {certain} is uncertain, so the variance front is just the one design whose {other} varies "
        "least. Choose from the expected-value front."
    )
