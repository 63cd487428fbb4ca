"""What the user says about how a file is to be read."""

import re
from collections.abc import Container
from dataclasses import dataclass

from umrap_core.errors import InputError
from umrap_core.model.table import COLUMNS
from umrap_core.words.text import quoted

IGNORE = "ignore"
"""The target of a header that is not to be read."""
LINK_TARGETS = ("from", "to", "level")
TARGETS = (*COLUMNS, "unavailability", "delay", *LINK_TARGETS)
"""What a header can be mapped to. Those that are no columns are turned into some."""


def target_named(text: str) -> str:
    return text.strip().lower().replace(" ", "_") or IGNORE


@dataclass(frozen=True)
class ImportOptions:
    """A header is named by its text, in any letter case, or by its place, as "#3"."""

    sheet: str | None = None
    columns: tuple[tuple[str, str], ...] = ()
    """Pairs of a header and its column, or IGNORE. Several headers can form the name, or a range from low to high."""
    units: tuple[tuple[str, str], ...] = ()
    """Pairs of a header or a column, and its unit. This goes before a header's unit, and after a cell's own."""
    rows: Container[int] | None = None
    """The rows to keep, as the file counts them. None keeps all."""
    where: tuple[tuple[str, str], ...] = ()
    """Pairs of a header and a value. A row is kept if, under each header named, it has one of the values."""
    drop_unusable: bool = False
    decimal: str | None = None
    """'.' or ','. None finds it from the numbers."""
    encoding: str | None = None
    shared: tuple[str, ...] = ()
    """Names that stand in several groups, and are each one piece of equipment."""
    has_demand: bool = False
    """Whether the plant has a demand to meet, so that capacities count."""

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InputError(f"The decimal mark must be '.' or ',', not {self.decimal!r}.")


@dataclass(frozen=True)
class RowRanges:
    ranges: tuple[range, ...]

    def __contains__(self, row: object) -> bool:
        return any(row in span for span in self.ranges)


def parse_rows(text: str) -> RowRanges:
    """Row numbers such as "2-10, 15, 40-", where an open end runs to the last row."""
    ranges = []
    for part in re.split("[,;]", text):
        match = re.fullmatch(
            r"([0-9]{1,9})(?:(-|–|\.\.)([0-9]{1,9})?)?", "".join(part.split()) if "-" in part else part.strip()
        )
        span = range(int(match[1]), int(match[3] or (10**9 if match[2] else match[1])) + 1) if match else None
        if not span:
            raise InputError(f"{quoted(text)} is no list of rows. Write it like 2-10, 15.")
        ranges.append(span)
    return RowRanges(tuple(ranges))
