"""A checked system: a tree of groups and subsystems, each subsystem with one or more kinds of unit to choose from."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from umrap_core.caps import MAX_UNITS
from umrap_core.model.distributions import Choose, Piecewise, Power, Uncertain, plain
from umrap_core.model.structure import Group, column_of, holders, switches_of
from umrap_core.model.table import Table
from umrap_core.model.wiring import Wiring
from umrap_core.numerics.arrays import Floats
from umrap_core.words.numbers import HOURS_PER_YEAR

RESOURCES = ("weight", "volume", "power")
SUMMED = (*RESOURCES, "purchase")
"""What adds up over a design's units."""
DEFAULT_SPARES = 5
"""An empty max allows so many more than min."""
OUTAGES = "outages"
LIMITED = (*SUMMED, OUTAGES)
"""What a limit can be set on."""
COUNTS = ("lost-output", "time-short")
"""What unavailability can be against a demand: the share of it not served, or of the time that it is not met."""
SAME_OUTPUT = 1e-9
"""Outputs that differ by less than this share of the peak count as one, so that three thirds meet it."""
RUNNING_COSTS = ("yearly_cost", "repair_cost")
RATE_COLUMNS = ("failure_rate", "mtbf", "repair_rate", "mttr")
MORE_IS_BETTER = ("mtbf", "repair_rate", "availability")
UNCERTAIN_COLUMNS = (*RATE_COLUMNS, "availability", "unit_cost", "a", "b", *RUNNING_COSTS, "start_failure", "run_time")

Demand = tuple[tuple[float, float], ...]
"""Pairs of a level and its share of the time. Levels are distinct and fall. Shares are above 0, and sum to 1."""


@dataclass(frozen=True)
class Component:
    """One row of the table, with fields named after its columns. Times are hours, and rates per hour.

    It has either `availability`, or one of `failure_rate` and `mtbf` with one of `repair_rate` and `mttr`.
    A group's row is a unit that is never down, bought once for each copy.
    """

    option: str = ""
    failure_rate: Uncertain | Choose | None = None
    mtbf: Uncertain | Choose | None = None
    repair_rate: Uncertain | Choose | None = None
    mttr: Uncertain | Choose | None = None
    availability: Piecewise | None = None
    unit_cost: Uncertain | None = None
    a: Uncertain | None = None
    b: Uncertain | None = None
    p: float = 0.0
    q: float = 0.0
    min: int = 1
    max: int = 6
    required: int = 1
    dormancy: float = 1.0
    crews: int | None = None
    """None gives every unit a crew of its own."""
    common_cause: float = 0.0
    weight: float = 0.0
    volume: float = 0.0
    power: float = 0.0
    planned_downtime: float = 0.0
    """Hours a year, for each unit."""
    yearly_cost: Uncertain | None = None
    repair_cost: Uncertain | None = None
    installed: int | None = field(default=None, compare=False)
    start_failure: Piecewise | None = None
    """The chance that a unit on call does not start."""
    run_time: Uncertain | None = None
    capacity: float | None = None
    """One unit's output, in the system's `measure`, or as a share of the peak: 0.5 for 50%."""
    capacity_is_share: bool = False
    annuity: float = 0.0
    """What a cost of 1 a year adds to the cost objective. It is 0 until `over_lifetime` sets it."""
    size: float = math.inf
    """One unit's output as a share of the peak. It limits nothing until `against_demand` sets it."""
    owned: int = 0
    """So many units, in each of today's copies of its group, are paid for. It is 0 until `as_upgrade` sets it."""
    min_is_default: bool = field(default=False, compare=False)
    max_is_default: bool = field(default=False, compare=False)
    row: int | None = field(default=None, compare=False)
    """Where the user finds this row, for messages."""

    @property
    def decisions(self) -> dict[str, Choose]:
        """The columns that hold CHOOSE."""
        return {column: cell for column in RATE_COLUMNS if isinstance(cell := getattr(self, column), Choose)}

    @property
    def uncertain_inputs(self) -> dict[str, Uncertain]:
        """The columns that hold more than a plain value."""
        cells = {
            column: getattr(self, column) for column in UNCERTAIN_COLUMNS if self.annuity or column not in RUNNING_COSTS
        }
        return {column: cell for column, cell in cells.items() if isinstance(cell, Uncertain) and not cell.is_plain}

    @property
    def duty(self) -> int:
        """So many units run. The rest are spares."""
        return self.units_for(1.0)

    def units_for(self, output: float) -> int:
        """How many must work to deliver this share of the peak. It may be more than can be had."""
        return max(self.required, math.ceil(min((output - SAME_OUTPUT) / self.size, MAX_UNITS + 1)))

    @property
    def most_units(self) -> int:
        """That can be had, and that leave room for their planned work in a year."""
        return min(MAX_UNITS, int(HOURS_PER_YEAR / max(self.planned_downtime, 1)))

    @property
    def may_be_missing(self) -> bool:
        return 0 in (self.min, self.installed)

    def pinned(self, values: Mapping[str, float]) -> "Component":
        """This component with plain values in the named columns."""
        cells: dict = {column: plain(value) for column, value in values.items()}
        return replace(self, **cells) if cells else self

    def load_factors(self) -> tuple[Uncertain, Uncertain]:
        """Two variables whose product is rho, the failure rate over the repair rate. No CHOOSE may be left."""
        if self.availability is not None:
            return self.availability.complement(), Power(self.availability, -1.0)
        return _rate_to(1.0, self.failure_rate, self.mtbf), _rate_to(-1.0, self.repair_rate, self.mttr)

    def risk_inputs(self) -> list[Uncertain]:
        """All that its unavailability rises with, each at the same belief level."""
        on_call = [] if self.start_failure is None else [self.start_failure, self.run_time]
        return [*self.load_factors(), *filter(None, on_call)]

    def cost_terms(self) -> dict[str, tuple[Uncertain, ...]]:
        """unit_cost + a * lambda^p + b * mu^q, and the running costs: each term's factors, by its leading column.

        No CHOOSE may be left. The repairs are those of a unit that is always running.
        """
        terms: dict[str, tuple[Uncertain, ...]] = {}
        if self.unit_cost is not None:
            terms["unit_cost"] = (self.unit_cost,)
        if self.a is not None:
            terms["a"] = (self.a, _rate_to(self.p, self.failure_rate, self.mtbf)) if self.p else (self.a,)
        if self.b is not None:
            terms["b"] = (self.b, _rate_to(self.q, self.repair_rate, self.mttr)) if self.q else (self.b,)
        if self.annuity and self.yearly_cost is not None:
            terms["yearly_cost"] = (self.yearly_cost, plain(self.annuity))
        if self.annuity and self.repair_cost is not None:
            failures = _rate_to(1.0, self.failure_rate, self.mtbf)
            terms["repair_cost"] = (self.repair_cost, failures, plain(self.annuity * HOURS_PER_YEAR))
        return terms

    def times_paid(self, term: str, units: Floats) -> Floats:
        """How often so many units incur a cost term. A spare needs repairs only as far as it is not dormant."""
        if term not in RUNNING_COSTS:
            return np.maximum(units - self.owned, 0)
        if term != "repair_cost" or self.dormancy == 1:
            return units
        return np.minimum(units, self.duty) + self.dormancy * np.maximum(units - self.duty, 0)

    def times_owned(self, term: str, units: Floats) -> Floats:
        """How many times more they incur it in a new copy of their group, where none of them is paid for."""
        return np.minimum(units, 0 if term in RUNNING_COSTS else self.owned)


def _rate_to(exponent: float, rate: Uncertain | Choose | None, time: Uncertain | Choose | None) -> Uncertain:
    given = rate if rate is not None else time
    assert isinstance(given, Uncertain)
    return Power(given, exponent if rate is not None else -exponent)


@dataclass(frozen=True)
class Subsystem:
    """All rows of one name. Each has an entry in a design."""

    name: str
    options: tuple[Component, ...]
    is_group: bool = False
    shares: bool = False
    """Whether it is a group that shares a row with another, and so can never have two copies."""

    def with_every_option(self, **cells: Any) -> "Subsystem":
        return replace(self, options=tuple(replace(option, **cells) for option in self.options))


@dataclass(frozen=True)
class System:
    """Subsystems, in series or in groups. `load` makes one from a file."""

    subsystems: tuple[Subsystem, ...]
    structure: Group
    """It needs all its members. Its columns are places in `subsystems`."""
    wiring: Wiring
    """The same plant as the table gives it, where a row may stand in several groups."""
    table: Table = field(default=Table((), ()), compare=False, repr=False)
    notices: tuple[str, ...] = field(default=(), compare=False)
    """What was assumed, or looked doubtful, when the table was read."""
    currency: str = field(default="", compare=False)
    measure: str = field(default="", compare=False)
    """What capacities are in, such as MW, if the table says."""
    is_upgrade: bool = False
    """Whether costs count only what must still be bought, and the running of everything."""
    demand: Demand | None = None
    count: str = COUNTS[0]

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(subsystem.name for subsystem in self.subsystems)

    @property
    def components(self) -> tuple[Component, ...]:
        return tuple(option for subsystem in self.subsystems for option in subsystem.options)

    @cached_property
    def has_groups(self) -> bool:
        return any(isinstance(member, Group) for member in self.structure.members)

    @cached_property
    def tree(self) -> Group:
        """The structure, with what each group's own row says of its copies."""

        def described(group: Group) -> Group:
            members = tuple(described(member) if isinstance(member, Group) else member for member in group.members)
            places = {column_of(member): place for place, member in enumerate(members) if isinstance(member, Group)}
            turns = next((rota for rota in self.rotas if set(rota) <= set(places) and not group.bought_with), ())
            group = replace(group, members=members, turns=tuple(places[column] for column in turns))
            if group.column is None:
                return group
            [row] = self.subsystems[group.column].options
            planned = row.planned_downtime / HOURS_PER_YEAR
            return replace(group, owned=row.owned, size=row.size, common_cause=row.common_cause, planned=planned)

        return described(self.structure)

    @cached_property
    def rotas(self) -> list[tuple[int, ...]]:
        """Each holds the columns of groups that take turns at planned work: members of one that does not need all."""
        planned = {s.name: c for c, s in enumerate(self.subsystems) if s.is_group and s.options[0].planned_downtime}
        sections = (each for each in self.wiring.sections if not (each.needs.needs_all and each.needs.is_flat))
        rotas = (tuple(planned[name] for name in each.members if name in planned) for each in sections)
        return [rota for rota in rotas if len(rota) > 1]

    @cached_property
    def holders(self) -> dict[int, int | None]:
        """For each column, the nearest group without which it is not bought. Groups come before their members."""
        alone = {column: switches[0] for column, switches in self.switches.items() if len(switches) == 1}
        return holders(self.structure) | alone

    @cached_property
    def switches(self) -> dict[int, list[int]]:
        return switches_of(self.structure)

    def buyers(self, column: int) -> list[int]:
        """The groups with any of which it is bought. With none, it always is."""
        return self.switches.get(column) or self.groups_above(column)[:1]

    @cached_property
    def dispensable(self) -> set[int]:
        """The columns that a design may give as 0. A group that shares a row must be marked as optional."""
        return {
            column
            for column, each in enumerate(self.subsystems)
            if self.wiring.is_dispensable(each.name) and (not each.shares or each.options[0].may_be_missing)
        }

    def groups_above(self, column: int) -> list[int]:
        """The columns of the groups whose copies hold this one, the nearest first."""
        above = self.holders[column]
        return [] if above is None else [above, *self.groups_above(above)]

    @property
    def annuity(self) -> float:
        return self.subsystems[0].options[0].annuity

    @property
    def lifetime_hours(self) -> float:
        """Discounted, so that a price an hour times these is a lifetime cost."""
        return self.annuity * HOURS_PER_YEAR
