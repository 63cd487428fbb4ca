"""A file's cells as text, before any meaning is given to them."""

import datetime
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from numbers import Real

from umrap_core.caps import MAX_CELL_LENGTH, MAX_SOURCE_COLUMNS, MAX_SOURCE_ROWS
from umrap_core.errors import InputError
from umrap_core.tables.cells.numerals import number_text
from umrap_core.tables.notices import Cure, Notice, note
from umrap_core.words.lists import listed
from umrap_core.words.text import quoted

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
    indent: int = 0

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""

    def with_cell(self, index: int, text: str) -> "Row":
        return replace(self, cells=(*map(self.cell, range(index)), text, *self.cells[index + 1 :]))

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
    notices: tuple[Notice, ...] = ()
    hides_formats: bool = False
    """Whether a workbook's 5% comes as a bare 0.05."""


def rows_of(values: Iterable[Sequence[object]]) -> tuple[Row, ...]:
    """From cells that are text, numbers, times or None."""
    rows = []
    for line, cells in enumerate(values, start=1):
        texts = [text_of(value) for value in cells]
        while texts and not texts[-1]:
            texts.pop()
        if texts:
            numeric = frozenset(index for index, value in enumerate(cells) if not isinstance(value, str | None))
            rows.append(Row(line, tuple(texts), numeric, indent=max(map(indent_of, cells))))
            check_size(len(rows), len(texts))
    return tuple(rows)


def text_of(value: object) -> str:
    if isinstance(value, datetime.time):
        value = datetime.timedelta(hours=value.hour, minutes=value.minute, seconds=value.second)
    if isinstance(value, datetime.timedelta):
        return f"{number_text(value.total_seconds() / 3600)} h"
    if isinstance(value, datetime.date):
        return str(value).removesuffix(" 00:00:00")
    if isinstance(value, Real) and not isinstance(value, bool | Fraction):
        return number_text(float(f"{float(str(value)):.15g}"))  # as a spreadsheet shows it, without its rounding noise
    return "" if value is None else str(value)[: MAX_CELL_LENGTH + 1].strip()


def indent_of(value: object) -> int:
    return len(value) - len(value.lstrip(" \xa0")) if isinstance(value, str) and value.strip() else 0


def sheet_choice(title: str, titles: Sequence[str]) -> Notice:
    if others := [quoted(other) for other in titles if other != title]:
        what = f"Sheet {quoted(title)} was read. The workbook also has {listed(others, 30)}"
        return note(what, Cure("You can choose another", "sheet", ("NAME",)))
    return note(f"Sheet {quoted(title)} was read, and the workbook has no other")


def check_size(rows: int, columns: int) -> None:
    if rows > MAX_SOURCE_ROWS:
        raise InputError(f"The file has more than {MAX_SOURCE_ROWS:,} rows. Save a copy with only those you need.")
    if columns > MAX_SOURCE_COLUMNS:
        raise InputError(
            f"The file has more than {MAX_SOURCE_COLUMNS:,} columns. Save a copy with only those you need."
        )
