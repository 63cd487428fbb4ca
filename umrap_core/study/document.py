"""What a study holds."""

from dataclasses import dataclass, field

from umrap_core.model.filters import Filters
from umrap_core.model.settings import Settings
from umrap_core.model.table import Table

SavedDesign = tuple[tuple[str, str], ...]
"""Each subsystem's name, with its entry in the design's text."""


@dataclass(frozen=True)
class Baseline:
    """A kept run, as the inputs that give it again."""

    table: Table
    settings: Settings = field(default_factory=Settings)


@dataclass(frozen=True)
class Study:
    """A designer's work. Its table may hold bad cells."""

    name: str = ""
    table: Table = field(default=Table((), ()))
    settings: Settings = field(default_factory=Settings)
    filters: Filters = field(default_factory=Filters)
    chosen: tuple[SavedDesign, ...] = ()
    """Designs picked from the fronts."""
    typed: tuple[SavedDesign, ...] = ()
    """Designs typed in, such as today's plant."""
    baseline: Baseline | None = None
    names: tuple[tuple[SavedDesign, str], ...] = ()
    """What the user calls some of the designs."""
    reference: SavedDesign | None = None
    """The design that the others are compared with. By default it is today's plant, or else the first."""
