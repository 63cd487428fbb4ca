"""Tables and results as CSV files and workbooks, in which the user's text stays text."""

import csv
import io
import math
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from umrap_core.model.table import TEXT_COLUMNS, Table
from umrap_core.tables.cells.decimal_mark import marks_in
from umrap_core.tables.cells.notation import CellReader
from umrap_core.tables.cells.numerals import Mark, number_text
from umrap_core.tables.columns.body import looks_like_remark
from umrap_core.tables.formats.escaping import escape
from umrap_core.tables.formats.xlsx import Sheet, write_xlsx
from umrap_core.words.text import tidy

if TYPE_CHECKING:
    from pandas import DataFrame


_CELLS_AT_ONCE = 200_000

Progress = Callable[[float], None]
"""Told the share done. It may raise to stop the work."""


def template() -> Table:
    """A small table to fill in, which shows the usual ways to write a cell."""
    return Table(
        ("subsystem", "mtbf", "mttr", "unit_cost", "min", "max", "required"),
        (
            ("Pump", "L(20000, 35000)", "Z(8, 12, 36)", "L(4000, 5000)", "1", "4", "1"),
            ("Motor", "50000 ± 20%", "2 days", "2500", "1", "4", "1"),
            ("Fan", "3..5 years", "6", "800", "2", "6", "2"),
        ),
    )


def table_csv(table: Table) -> bytes:
    rows = ([f"'{cell}" if looks_like_remark(cell) else escape(cell) for cell in row] for row in _table_rows(table))
    return _csv([table.columns, *rows])


def table_xlsx(table: Table) -> bytes:
    return workbook({"System": table})


def frame_csv(frame: "DataFrame", progress: Progress = lambda share: None) -> bytes:
    """At full precision, and without the index."""
    rows = _frame_rows(frame, progress)
    return _csv([escape(tidy(cell)) if isinstance(cell, str) else cell for cell in row] for row in rows)


def workbook(
    sheets: Mapping[str, "DataFrame | Table | Sheet"], opens_on: str = "", progress: Progress = lambda share: None
) -> bytes:
    """A sheet for each table, and for each frame, without its index."""
    return write_xlsx({name: _as_sheet(sheet) for name, sheet in sheets.items()}, opens_on, looks_like_remark, progress)


def frame_sheet(frame: "DataFrame", marked: Collection[int] = ()) -> Sheet:
    return Sheet(list(_frame_rows(frame)), marked)


def _as_sheet(sheet: "DataFrame | Table | Sheet") -> Sheet:
    if isinstance(sheet, Table):
        rows = ([_number_or_text(cell) for cell in row] for row in _table_rows(sheet))
        return Sheet([sheet.columns, *rows], as_typed=True)
    return sheet if isinstance(sheet, Sheet) else frame_sheet(sheet)


def _table_rows(table: Table) -> list[list[str]]:
    return [[_with_points(tidy(cell), column) for column, cell in record.items()] for record in table.records()]


def _with_points(cell: str, column: str) -> str:
    """The editor takes 1,5 beside 1.125. A file has one decimal mark, or the second would be in doubt."""
    if column not in TEXT_COLUMNS and Mark.COMMA in marks_in(cell, column):
        return str(CellReader(column).read_or_none(cell) or cell)
    return cell


def _frame_rows(frame: "DataFrame", progress: Progress = lambda share: None) -> Iterator[Sequence[object]]:
    """The header first. A few rows at a time become Python objects, which take far more room than the frame."""
    yield [str(column) for column in frame.columns]
    step = _CELLS_AT_ONCE // len(frame.columns)
    for start in range(0, len(frame), step):
        progress(start / len(frame))
        rows = frame.iloc[start : start + step]
        yield from rows.astype(object).where(rows.notna(), None).to_numpy().tolist()


def _number_or_text(cell: str) -> float | str:
    """A number where that reads back as the same text. Workbooks keep 15 digits."""
    try:
        value = float(cell)
    except ValueError:
        return cell
    return value if math.isfinite(value) and number_text(float(f"{value:.15g}")) == cell else cell


def _csv(rows: Iterable[Sequence[object]]) -> bytes:
    stream = io.StringIO()
    csv.writer(stream).writerows(rows)
    text = stream.getvalue()
    # Excel needs the byte-order mark to see UTF-8, and plain readers trip over it.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")
