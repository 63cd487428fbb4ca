"""A file's cells as text, before any meaning is given to them."""

from dataclasses import dataclass

from umrap_core.caps import MAX_SOURCE_COLUMNS, MAX_SOURCE_ROWS
from umrap_core.errors import InputError

HEADER_SEARCH_ROWS = 60
"""How far down a header is looked for."""


@dataclass(frozen=True, slots=True)
class Row:
    line: int
    """The line of a text file, or the row of a sheet, from 1."""
    cells: tuple[str, ...]
    numeric: frozenset[int] = frozenset()
    """The cells that a workbook holds as numbers. They have a decimal point, whatever its text cells have."""
    scales: tuple[tuple[int, int], ...] = ()
    """The numbers that a workbook shows in thousands or millions, by place, with that size."""
    heads_table: bool = False
    """Whether Markdown marks it as a header."""
    is_struck: bool = False
    """Whether a workbook strikes any of its cells through."""

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""

    @property
    def text(self) -> str:
        return " ".join(filter(None, self.cells))


@dataclass(frozen=True)
class Grid:
    rows: tuple[Row, ...]
    """Those that hold anything."""
    delimiter: str = ""
    """Empty for a workbook, and a space for columns that are lined up with spaces."""
    sheets: tuple[str, ...] = ()
    sheet: str | None = None
    notices: tuple[str, ...] = ()


def check_size(rows: int, columns: int) -> None:
    if rows > MAX_SOURCE_ROWS:
        raise InputError(f"The file has more than {MAX_SOURCE_ROWS:,} rows. Save a copy with only those you need.")
    if columns > MAX_SOURCE_COLUMNS:
        raise InputError(
            f"The file has more than {MAX_SOURCE_COLUMNS:,} columns. Save a copy with only those you need."
        )
