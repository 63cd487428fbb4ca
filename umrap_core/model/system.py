"""A checked system: subsystems in series, each with one or more kinds of unit to choose from."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from umrap_core.model.distributions import Choose, Piecewise, Power, Uncertain, plain
from umrap_core.model.table import Table

RESOURCES = ("weight", "volume", "power")
RATE_COLUMNS = ("failure_rate", "mtbf", "repair_rate", "mttr")
UNCERTAIN_COLUMNS = (*RATE_COLUMNS, "availability", "unit_cost", "a", "b")


@dataclass(frozen=True)
class Component:
    """One row of the table, with fields named after its columns. Times are hours, and rates per hour.

    It has either `availability`, or one of `failure_rate` and `mtbf` with one of `repair_rate` and `mttr`.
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
    row: int | None = field(default=None, compare=False)
    """Where the user finds this row, for messages."""

    @property
    def decisions(self) -> dict[str, Choose]:
        """The columns that hold CHOOSE."""
        return {column: cell for column in RATE_COLUMNS if isinstance(cell := getattr(self, column), Choose)}

    @property
    def uncertain_inputs(self) -> dict[str, Uncertain]:
        """The columns that hold more than a plain value."""
        cells = {column: getattr(self, column) for column in UNCERTAIN_COLUMNS}
        return {column: cell for column, cell in cells.items() if isinstance(cell, Uncertain) and not cell.is_plain}

    def pinned(self, values: Mapping[str, float]) -> "Component":
        """This component with plain values in the named columns."""
        cells: dict = {column: plain(value) for column, value in values.items()}
        return replace(self, **cells) if cells else self

    def load_factors(self) -> tuple[Uncertain, Uncertain]:
        """Two variables whose product is rho, the failure rate over the repair rate. No CHOOSE may be left."""
        if self.availability is not None:
            return self.availability.complement(), Power(self.availability, -1.0)
        return _rate_to(1.0, self.failure_rate, self.mtbf), _rate_to(-1.0, self.repair_rate, self.mttr)

    def cost_terms(self) -> dict[str, tuple[Uncertain, ...]]:
        """unit_cost + a * lambda^p + b * mu^q: each term's factors, by its leading column. No CHOOSE may be left."""
        terms: dict[str, tuple[Uncertain, ...]] = {}
        if self.unit_cost is not None:
            terms["unit_cost"] = (self.unit_cost,)
        if self.a is not None:
            terms["a"] = (self.a, _rate_to(self.p, self.failure_rate, self.mtbf)) if self.p else (self.a,)
        if self.b is not None:
            terms["b"] = (self.b, _rate_to(self.q, self.repair_rate, self.mttr)) if self.q else (self.b,)
        return terms


def _rate_to(exponent: float, rate: Uncertain | Choose | None, time: Uncertain | Choose | None) -> Uncertain:
    given = rate if rate is not None else time
    assert isinstance(given, Uncertain)
    return Power(given, exponent if rate is not None else -exponent)


@dataclass(frozen=True)
class Subsystem:
    name: str
    options: tuple[Component, ...]


@dataclass(frozen=True)
class System:
    """Subsystems in series. `load` makes one from a file."""

    subsystems: tuple[Subsystem, ...]
    table: Table = field(default=Table((), ()), compare=False, repr=False)
    notices: tuple[str, ...] = field(default=(), compare=False)
    """What was assumed, or looked doubtful, when the table was read."""

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(subsystem.name for subsystem in self.subsystems)

    @property
    def components(self) -> tuple[Component, ...]:
        return tuple(option for subsystem in self.subsystems for option in subsystem.options)
