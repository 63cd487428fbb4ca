"""A sheet of an xls or ods workbook as a grid. Only its values are seen, not its formats."""

import io
import re
import zipfile
from typing import Any

from umrap_core.caps import MAX_SHEET_CELLS
from umrap_core.errors import InputError
from umrap_core.tables.formats.grid import HEADER_SEARCH_ROWS, Grid, Row, rows_of
from umrap_core.tables.formats.sheets import DAMAGE, DAMAGED, TOO_LARGE, checked_parts, choose_sheet, fill_merged
from umrap_core.tables.notices import Cure, note

_XLS_START = b"\xd0\xcf\x11\xe0"
_ODS_KIND = b"application/vnd.oasis.opendocument.spreadsheet"
_ODS_ELEMENT = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)(?=[\s/>])([^<>]*)>")
_ODS_REPEATS = re.compile(rb"""-repeated=["']([0-9]{1,18})""")
_MOST_AREA = 10 * MAX_SHEET_CELLS


def is_other_workbook(data: bytes) -> bool:
    return data.startswith(_XLS_START) or (data.startswith(b"PK") and _ODS_KIND in data[:200])


def read_other_sheet(data: bytes, name: str | None) -> Grid:
    from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetVisibleEnum

    try:
        if not data.startswith(_XLS_START):
            _check_area(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        visible = {sheet.name: sheet.visible == SheetVisibleEnum.Visible for sheet in book.sheets_metadata}
        title = choose_sheet(visible, name, lambda other: _rows(book.get_sheet_by_name(other))[:HEADER_SEARCH_ROWS])
        sheet = book.get_sheet_by_name(title)
        rows = {row.line: row for row in _rows(sheet)}
        fill_merged(rows, ((a[1] + 1, a[0] + 1, b[1] + 1, b[0] + 1) for a, b in sheet.merged_cell_ranges or ()))
    except InputError:
        raise
    except PasswordError:
        raise InputError("The workbook has a password. Save a copy without it.") from None
    except (CalamineError, *DAMAGE) as error:
        raise InputError(DAMAGED) from error
    what = (
        "In an xls or ods file only the values are seen: 5% is 0.05, and a unit that only a cell's format shows is lost"
    )
    notice = note(what, Cure("If formats, hidden rows or merged cells matter, save it as xlsx"))
    return Grid(tuple(rows.values()), "", tuple(visible), title, (notice,), hides_formats=True)


def _rows(sheet: Any) -> tuple[Row, ...]:
    last_row, last_column = sheet.end or (0, 0)
    if last_row * last_column > _MOST_AREA:
        raise InputError(f"The sheet reaches far beyond any table. {TOO_LARGE}")
    return rows_of(sheet.to_python(skip_empty_area=False))


def _check_area(data: bytes) -> None:
    """An ods file counts its gaps and repeats. Each sheet is opened as one block, up to its last cell with a value."""
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        checked_parts(package)
        content = package.read("content.xml")
    earlier_sheets = area = row = column = width = 0
    for element in _ODS_ELEMENT.finditer(content):
        repeats = int(found[1]) if (found := _ODS_REPEATS.search(element[2])) else 1
        if element[1] == b"table":
            earlier_sheets, area, row, width = earlier_sheets + area, 0, 0, 0
        elif element[1] == b"table-row":
            row, column = row + repeats, 0
        else:
            column += repeats
            if b"value" in element[2] or b"formula" in element[2]:
                width = max(width, column)
                area = row * width
        if earlier_sheets + area > _MOST_AREA:
            raise InputError(f"The workbook reaches far beyond any table. {TOO_LARGE}")
