"""Tables and results as CSV files and workbooks, in which the user's text stays text."""

import csv
import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, TypeGuard

from umrap_core.errors import InputError
from umrap_core.model.table import TEXT_COLUMNS, Table
from umrap_core.tables.cells.decimal_mark import marks_in
from umrap_core.tables.cells.notation import CellReader
from umrap_core.tables.cells.numerals import Mark, number_text
from umrap_core.tables.columns.layout import looks_like_remark
from umrap_core.tables.formats.escaping import escape
from umrap_core.words.text import tidy

if TYPE_CHECKING:
    from pandas import DataFrame

_SHEET_NAME_LENGTH = 31
_NARROWEST_COLUMN, _WIDEST_COLUMN = 10, 45
_ROWS_MEASURED = 200
_MANY_NINES, _MOST_BELOW_ONE = 0.9999, 1 - 1e-15  # a spreadsheet keeps 15 digits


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


def frame_csv(frame: "DataFrame") -> bytes:
    """At full precision, and without the index."""
    return _csv([escape(tidy(cell)) if isinstance(cell, str) else cell for cell in row] for row in _frame_rows(frame))


def workbook(sheets: Mapping[str, "DataFrame | Table"]) -> bytes:
    """A sheet for each table, and for each frame, without its index."""
    return _xlsx({name: _sheet_rows(sheet) for name, sheet in sheets.items()})


def _sheet_rows(sheet: "DataFrame | Table") -> list[Sequence[object]]:
    if isinstance(sheet, Table):
        return [sheet.columns, *([_number_or_text(cell) for cell in row] for row in _table_rows(sheet))]
    return _frame_rows(sheet)


def _table_rows(table: Table) -> list[list[str]]:
    return [[_with_points(tidy(cell), column) for column, cell in record.items()] for record in table.records()]


def _with_points(cell: str, column: str) -> str:
    """The editor takes 1,5 beside 1.125. A file has one decimal mark, or the second would be in doubt."""
    if column not in TEXT_COLUMNS and Mark.COMMA in marks_in(cell, column):
        with suppress(InputError):
            return str(CellReader(column).read(cell))
    return cell


def _frame_rows(frame: "DataFrame") -> list[Sequence[object]]:
    cells = frame.astype(object).where(frame.notna(), None)
    return [[str(column) for column in frame.columns], *cells.to_numpy().tolist()]


def _number_or_text(cell: str) -> float | str:
    """A number where that reads back as the same text. Workbooks keep 15 digits."""
    try:
        value = float(cell)
    except ValueError:
        return cell
    return value if math.isfinite(value) and number_text(float(f"{value:.15g}")) == cell else cell


def _has_many_nines(value: object) -> TypeGuard[float]:
    return isinstance(value, float) and _MANY_NINES < value < 1


def _csv(rows: Iterable[Sequence[object]]) -> bytes:
    stream = io.StringIO()
    csv.writer(stream).writerows(rows)
    text = stream.getvalue()
    # Excel needs the byte-order mark to see UTF-8, and plain readers trip over it.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _xlsx(sheets: Mapping[str, Sequence[Sequence[object]]]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    bold = Font(bold=True)
    for name, rows in sheets.items():
        sheet = book.create_sheet(re.sub(r"[\\/*?:\[\]']", " ", tidy(name))[:_SHEET_NAME_LENGTH].strip() or "Sheet")
        sheet.freeze_panes = "A2"
        for index, column in enumerate(zip(*rows[:_ROWS_MEASURED], strict=True), start=1):
            width = max(20 if _has_many_nines(value) else len(str(value)) for value in column) + 2
            sheet.column_dimensions[get_column_letter(index)].width = min(max(width, _NARROWEST_COLUMN), _WIDEST_COLUMN)
        for index, row in enumerate(rows):
            cells: list[object] = []
            for value in row:
                if isinstance(value, str) or (isinstance(value, float) and not math.isfinite(value)):
                    cell = WriteOnlyCell(sheet, tidy(str(value)) or None)
                    cell.data_type = "s"  # else openpyxl takes =1+1 for a formula
                    cell.number_format = "@"  # and Excel makes a date of 4-8 when the cell is edited
                    cell.quotePrefix = looks_like_remark(str(value))  # the workbook's leading apostrophe
                    if index == 0:
                        cell.font = bold
                    cells.append(cell)
                elif _has_many_nines(value):
                    cell = WriteOnlyCell(sheet, min(value, _MOST_BELOW_ONE))
                    cell.number_format = "0." + "0" * 15  # the general format would round it up to 1
                    cells.append(cell)
                else:
                    cells.append(value)
            sheet.append(cells)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()
