"""Designs with their four objectives."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Any

import numpy as np

from umrap_core.model.amounts import totals
from umrap_core.model.choice_table import ChoiceTable, compile_designs
from umrap_core.model.choices import Choice, Design
from umrap_core.model.demand import yearly_demand
from umrap_core.model.design_text import design_text, options_in_words
from umrap_core.model.filters import at_most
from umrap_core.model.installed_output import installed_outputs
from umrap_core.model.outages import ALWAYS_SHORT, Outages, outages_of
from umrap_core.model.problem import Limits, plant_problem
from umrap_core.model.scoring import EXPECTED, SPREAD
from umrap_core.model.system import OUTAGES, RESOURCES, Subsystem, System
from umrap_core.numerics.arrays import Bools, Floats, Ints, Picks
from umrap_core.words.numbers import HOURS_PER_YEAR

if TYPE_CHECKING:
    import pandas as pd

_NEAREST_BELOW_ONE = np.nextafter(1.0, 0.0)


@dataclass(frozen=True, eq=False)
class Designs:
    """The arrays have a row a design."""

    choice_table: ChoiceTable
    picks: Picks
    unavailability: Floats
    cost: Floats
    unavailability_spread: Floats
    """The standard deviation."""
    cost_spread: Floats

    @classmethod
    def scored(cls, table: ChoiceTable, picks: Picks) -> "Designs":
        expected, spread = (plant_problem(table, measure).score_as_given(picks) for measure in (EXPECTED, SPREAD))
        return cls(table, picks, expected.risk, expected.cost, spread.risk, spread.cost)

    @classmethod
    def of(cls, system: System, designs: Sequence[Design]) -> "Designs":
        """One or more designs, within the bounds or not."""
        return cls.scored(*compile_designs(system, designs))

    def __len__(self) -> int:
        return len(self.picks)

    def take(self, rows: Ints | Bools | list[int]) -> "Designs":
        return Designs(self.choice_table, *(array[rows] for array in self._arrays()))

    def inserted(self, at: int, others: "Designs") -> "Designs":
        pairs = zip(self._arrays(), others._arrays(), strict=True)
        return Designs(self.choice_table, *(np.insert(array, at, new, axis=0) for array, new in pairs))

    def _arrays(self) -> list[np.ndarray]:
        return [getattr(self, field.name) for field in fields(self)[1:]]

    @property
    def system(self) -> System:
        return self.choice_table.system

    def design(self, row: int) -> Design:
        return self.choice_table.design(self.picks[row])

    def text(self, row: int) -> str:
        return design_text(self.system, self.design(row))

    def total(self, limited: str) -> Floats:
        """Of one of LIMITED."""
        if limited == OUTAGES:
            return np.nan_to_num(self.outages.per_year, nan=ALWAYS_SHORT)
        table, picks = self.choice_table, np.ascontiguousarray(self.picks)
        return totals(table.plan.holdings, table.starts, table.counts, *table.use([limited]), picks)[:, 0]

    def within(self, limits: Limits) -> Bools:
        fits = np.ones(len(self), dtype=np.bool_)
        for name, most in limits:
            fits &= at_most(self.total(name), most)
        return fits

    @cached_property
    def outages(self) -> Outages:
        return outages_of(self.choice_table, self.picks)

    @cached_property
    def installed_capacity(self) -> Floats:
        """What each delivers with everything up, where the system has a demand. Infinite if nothing limits it."""
        assert self.system.demand
        outputs = installed_outputs(self.choice_table, self.picks, self.system.tree)
        return np.array([float(f"{output * self.system.demand[0][0]:.12g}") for output in outputs.tolist()])

    @property
    def unserved_per_year(self) -> Floats:
        """In the measure of the capacities, times hours, where the system counts lost output."""
        return self.unavailability * yearly_demand(self.system)

    def resources(self) -> dict[str, Floats]:
        """The totals of those resources that the table gives."""
        given = [name for name in RESOURCES if any(getattr(option, name) for option in self.system.components)]
        return {name: self.total(name) for name in given}

    def total_cost(self, downtime_cost: float) -> Floats:
        """With each hour down at this price, over the system's lifetime."""
        return self.cost + self.system.lifetime_hours * downtime_cost * self.unavailability

    def to_frame(self, downtime_cost: float | None = None, judged: Mapping[str, Any] | None = None) -> "pd.DataFrame":
        """`judged` holds columns on how each stands to the fronts and the requirements.

        Those of outages and capacity come after all others, which programs may find by their places.
        """
        import pandas as pd  # slow to import, and solving does without

        parts = list(zip(self.system.subsystems, self.choice_table.choices, self.picks.T, strict=True))
        columns = {s.name: np.array([choice.units for choice in choices])[picks] for s, choices, picks in parts}
        columns |= {
            "expected_unavailability": self.unavailability,
            "expected_cost": self.cost,
            "variance_unavailability": self.unavailability_spread**2,
            "variance_cost": self.cost_spread**2,
            "expected_availability": np.minimum(1 - self.unavailability, _NEAREST_BELOW_ONE),
            "downtime_hours_per_year": self.unavailability * HOURS_PER_YEAR,
        }
        columns |= {f"total_{name}": total for name, total in self.resources().items()}
        for name, values in chain(
            self._further_columns(downtime_cost), (judged or {}).items(), self._service_columns()
        ):
            while name in columns:  # a subsystem has that very name
                name += "_"
            columns[name] = values
        return pd.DataFrame(columns)

    def _further_columns(self, downtime_cost: float | None) -> Iterator[tuple[str, np.ndarray]]:
        system, table = self.system, self.choice_table
        if system.annuity:
            yield "expected_purchase_cost", self.total("purchase")
        if downtime_cost is not None:
            yield "expected_total_cost", self.total_cost(downtime_cost)
        for subsystem, choices, picks in zip(system.subsystems, table.choices, self.picks.T, strict=True):
            for name, values in _details(subsystem, choices).items():
                yield name, values[picks]
        for column, name in enumerate(system.names):
            above = system.groups_above(column)
            if any(system.subsystems[group].options[0].max > 1 for group in above):
                counts = table.counts[table.starts[[column, *above]] + self.picks[:, [column, *above]]]
                yield f"{name} in all", np.array(counts.astype(object).prod(axis=1).tolist())

    def _service_columns(self) -> Iterator[tuple[str, np.ndarray]]:
        yield "outages_per_year", self.outages.per_year
        yield "mean_outage_hours", self.outages.mean_hours
        if self.system.demand is not None:
            yield "installed_capacity", np.where(np.isinf(self.installed_capacity), np.nan, self.installed_capacity)
            if self.system.count == "lost-output":
                yield "unserved_per_year", self.unserved_per_year


def _details(subsystem: Subsystem, choices: Sequence[Choice]) -> dict[str, np.ndarray]:
    """What a unit count leaves unsaid: the options, and the values picked for CHOOSE cells."""
    details = {}
    if any(option.option for option in subsystem.options):
        details[f"{subsystem.name} option"] = np.array([options_in_words(subsystem, c) for c in choices], dtype=object)
    for column in dict.fromkeys(column for option in subsystem.options for column in option.decisions):
        details[f"{subsystem.name} {column}"] = np.array([dict(c.rates).get(column, np.nan) for c in choices])
    return details
