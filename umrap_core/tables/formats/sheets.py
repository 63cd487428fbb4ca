"""A sheet of an xlsx workbook as a grid."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import closing
from dataclasses import replace
from decimal import Decimal
from functools import lru_cache
from itertools import islice
from typing import Any

from umrap_core.caps import MAX_CELL_LENGTH, MAX_SHEET_CELLS, MAX_SOURCE_COLUMNS, MAX_SOURCE_ROWS, MAX_UNPACKED_BYTES
from umrap_core.errors import InputError
from umrap_core.tables.cells.numerals import number_text
from umrap_core.tables.cells.units import find_unit
from umrap_core.tables.columns.headers import header_score
from umrap_core.tables.formats.grid import HEADER_SEARCH_ROWS, Grid, Row, check_size
from umrap_core.words.lists import listed, rows_text
from umrap_core.words.text import quoted

_MOST_PARTS = 2_000
_MOST_ELEMENTS = 8 * MAX_SHEET_CELLS
_LARGEST_TREE = 200_000
_PIECE_BYTES = 2**16
_PARTS_READ = ("[", "_rels", "docProps", "xl/_rels", "xl/work", "xl/s", "xl/chartsheets")
_SHEETS_SEARCHED = 50
_LAST_ROW = 2**20
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]{1,3}[0-9]{1,7}:[A-Z]{1,3}[0-9]{1,7})"')
_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row r="([0-9]{1,7})"[^<>]{0,300} hidden="(?:1|true)"')
_UNSAVED_FORMULA = re.compile(
    rb'<(?:\w+:)?c r="([A-Z]{1,3}[0-9]{1,7})"((?: [^<>]{0,100})?)>\s*<(?:\w+:)?f\b[^<>]{0,200}'
    rb"(?:/>|>([^<]*)</(?:\w+:)?f>)\s*(<(?:\w+:)?v ?/>|<(?:\w+:)?v>0?</(?:\w+:)?v>)?\s*</"
)
_TOO_LARGE = "Copy the rows that you need to a new workbook, or save them as CSV."
_TOO_MANY_CELLS = f"The workbook holds too many cells or styles. {_TOO_LARGE}"


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def read_sheet(data: bytes, name: str | None) -> Grid:
    """With no name, the first visible sheet whose header is most like a system's."""
    from openpyxl import load_workbook

    try:
        is_uncalculated = _check_package(data)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # of styles and extensions, which are not read
            with closing(load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)) as book:
                return _grid({sheet.title: sheet for sheet in book.worksheets}, name, is_uncalculated)
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever a damaged part makes zlib, XML or its own checks raise
        raise InputError(
            "The workbook is damaged. Open it in a spreadsheet, and save it again as xlsx or CSV."
        ) from error


def _check_package(data: bytes) -> bool:
    """Refuses what would take long or much memory to open. True if its formulas are yet to be worked out."""
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        parts = package.infolist()
        if len(parts) > _MOST_PARTS or sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
            raise InputError(f"The workbook unpacks to more than {MAX_UNPACKED_BYTES // 2**20} MB. {_TOO_LARGE}")
        if not any(part.filename.startswith("xl/") and part.filename.endswith(".xml") for part in parts):
            raise InputError("This is an archive or a document, but no xlsx workbook. Save the table as xlsx or CSV.")
        elements = 0
        for part in parts:
            elements += _count_elements(package, part)
            if elements > _MOST_ELEMENTS:
                raise InputError(_TOO_MANY_CELLS)
        book = package.read("xl/workbook.xml") if "xl/workbook.xml" in package.namelist() else b""
        return re.search(rb'fullCalcOnLoad="(?:1|true)"', book) is not None


def _count_elements(package: zipfile.ZipFile, part: zipfile.ZipInfo) -> int:
    """openpyxl streams the rows of a sheet and its strings, but holds each row, and any other part, as a tree."""
    total = in_tree = 0
    with package.open(part) as stream:
        while piece := stream.read(_PIECE_BYTES):
            count = piece.count(b"<") - piece.count(b"</")
            total += count
            in_tree = 0 if b"row>" in piece or b"row " in piece or b"si>" in piece else in_tree + count
            if in_tree > _LARGEST_TREE and part.filename.startswith(_PARTS_READ):
                raise InputError(_TOO_MANY_CELLS)
    return total


def _grid(sheets: Mapping[str, Any], name: str | None, is_uncalculated: bool) -> Grid:
    names = [quoted(title) for title in sheets]
    notices = []
    if name is None:
        visible = [title for title, sheet in sheets.items() if sheet.sheet_state == "visible"] or list(sheets)
        name = (
            max(visible[:_SHEETS_SEARCHED], key=lambda title: _likeness(sheets[title])) if visible[1:] else visible[0]
        )
        if len(sheets) > 1:
            notices.append(f"Sheet {quoted(name)} was read. The sheets to choose from are {listed(names)}.")
    elif name not in sheets:
        wanted = name.strip().casefold()
        matches = [title for title in sheets if title.strip().casefold() == wanted]
        if not matches:
            raise InputError(f"There is no sheet {quoted(name)}. The sheets are {listed(names, 30)}.")
        name = matches[0]
    # Read-only mode is the one that streams, and it tells nothing of merged cells, hidden rows or unsaved formulas.
    with sheets[name]._get_source() as source:
        xml = source.read()
    if sum(map(xml.count, (b"<c ", b"<c>", b"<c/", b":c "))) > MAX_SHEET_CELLS:
        raise InputError(f"The sheet has more than {MAX_SHEET_CELLS:,} cells. {_TOO_LARGE}")
    rows = {row.line: row for row in _rows(sheets[name])}
    _show_unsaved_formulas(rows, xml, is_uncalculated)
    _fill_merged_cells(rows, xml)
    if hidden := [line for text in _HIDDEN_ROW.findall(xml) if (line := int(text)) in rows]:
        notices.append(f"Hidden rows are read like the others: {rows_text(hidden)}.")
    return Grid(tuple(rows[line] for line in sorted(rows)), "", tuple(sheets), name, tuple(notices))


def _likeness(sheet: Any) -> int:
    try:
        best = max((header_score(row.cells) for row in islice(_rows(sheet, 500), HEADER_SEARCH_ROWS)), default=-1)
    except InputError:
        return -1
    return min(best, 6)  # any header with both a failure and a repair column is as good as another


def _rows(sheet: Any, last: int = _LAST_ROW) -> Iterator[Row]:
    sheet.reset_dimensions()  # the declared size is often wrong, in either direction
    filled = walked = 0
    for line, source in enumerate(islice(sheet.iter_rows(), last), start=1):
        walked += len(source)
        if walked > 40 * MAX_SHEET_CELLS:  # gaps count too: one far cell makes a row 16,384 wide
            raise InputError(f"The sheet is formatted far beyond its table. {_TOO_LARGE}")
        cells = {index: cell for index, cell in enumerate(source) if cell.value is not None}
        texts = {index: text for index, cell in cells.items() if (text := _text(cell))}
        if texts:
            filled += 1
            check_size(filled, max(texts) + 1)
            numeric = frozenset(index for index in texts if not isinstance(cells[index].value, str))
            yield Row(line, tuple(texts.get(index, "") for index in range(max(texts) + 1)), numeric)


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, str):
        text = value[: MAX_CELL_LENGTH + 1].replace("_x000D_\n", " ").strip()
        is_literal = text.startswith("'") or (text and cell.style_array.quotePrefix)
        return f"'{text}" if is_literal else text
    if isinstance(value, bool):
        return str(value)
    if isinstance(value, datetime.time):
        value = datetime.timedelta(hours=value.hour, minutes=value.minute, seconds=value.second)
    if isinstance(value, datetime.timedelta):
        return f"{number_text(value.total_seconds() / 3600)} h"
    if isinstance(value, datetime.date):
        return value.strftime("%Y-%m-%d")
    text = number_text(float(f"{value:.15g}"))  # the digits that a spreadsheet shows, without its rounding noise
    suffix = _suffix(cell.number_format)
    return f"{number_text(float(Decimal(text) * 100))}%" if suffix == "% " else f"{text}{suffix}"


@lru_cache(maxsize=256)
def _suffix(number_format: str) -> str:
    """The unit that a number format shows. '% ' stands for a true percentage, whose value is a hundredth of that."""
    section = number_format.split(";")[0]
    literals = r'"([^"]*)"|\\(.)'
    if "%" in re.sub(literals, "", section):
        return "% "
    shown = "".join(map("".join, re.findall(literals, section))).strip()
    is_scaled = re.search(r"[0#],(?![0#])", section)
    is_unit = shown and any(find_unit(shown, column) for column in ("mtbf", "failure_rate", "availability"))
    return f" {shown}" if is_unit and not is_scaled else ""


def _put(rows: dict[int, Row], line: int, index: int, text: str, *, numeric: bool = False) -> None:
    row = rows.get(line, Row(line, ()))
    check_size(len(rows), index + 1)
    cells = [*row.cells, *[""] * (index + 1 - len(row.cells))]
    cells[index] = text
    rows[line] = replace(row, cells=tuple(cells), numeric=row.numeric | {index} if numeric else row.numeric)


def _show_unsaved_formulas(rows: dict[int, Row], xml: bytes, is_uncalculated: bool) -> None:
    """A formula that no spreadsheet has worked out would pass for an empty cell, or for a 0."""
    from openpyxl.utils import coordinate_to_tuple

    if b"</f>" not in xml and b":f>" not in xml:
        return
    for match in islice(_UNSAVED_FORMULA.finditer(xml), MAX_SOURCE_ROWS):
        place, attributes, formula, value = match.groups()
        is_result = value and (not is_uncalculated if b">0<" in value else b't="str"' in attributes)
        if not is_result:
            line, column = coordinate_to_tuple(place.decode())
            _put(rows, line, column - 1, f"={(formula or b'...').decode(errors='replace')}")


def _fill_merged_cells(rows: dict[int, Row], xml: bytes) -> None:
    """Cells merged downwards give their value to each row. Across, only numbers do: text is a title or a header."""
    from openpyxl.utils import range_boundaries

    budget = MAX_SOURCE_ROWS
    last = max(rows, default=0)
    for reference in _MERGED.findall(xml) if b"mergeCell" in xml else ():
        left, top, right, bottom = (bound or 0 for bound in range_boundaries(reference.decode()))
        if top not in rows or not (text := rows[top].cell(left - 1)):
            continue
        numeric = left - 1 in rows[top].numeric
        columns = range(left - 1, min(right, MAX_SOURCE_COLUMNS) if numeric else left)
        lines = range(top, min(bottom, last) + 1)
        budget -= len(lines) * len(columns)
        if budget < 0:
            raise InputError(f"The sheet has too many merged cells. {_TOO_LARGE}")
        for line in filter(rows.__contains__, lines):
            for index in columns:
                _put(rows, line, index, text, numeric=numeric)
