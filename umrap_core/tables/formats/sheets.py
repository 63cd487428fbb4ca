"""A sheet of an xlsx workbook as a grid."""

import io
import posixpath
import re
import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from decimal import Decimal
from functools import lru_cache
from itertools import islice
from typing import Any

from defusedxml.ElementTree import fromstring  # type: ignore[import-untyped]

from umrap_core.caps import MAX_SHEET_CELLS, MAX_SOURCE_COLUMNS, MAX_SOURCE_ROWS, MAX_UNPACKED_BYTES
from umrap_core.errors import InputError
from umrap_core.tables.cells.numerals import number_text
from umrap_core.tables.cells.units import find_unit
from umrap_core.tables.columns.headers import header_score
from umrap_core.tables.formats.grid import HEADER_SEARCH_ROWS, Grid, Row, check_size, indent_of, sheet_choice, text_of
from umrap_core.tables.notices import Cure, Notice, note
from umrap_core.words.lists import quoted_list
from umrap_core.words.text import quoted

_MOST_PARTS = 2_000
_MOST_ELEMENTS = 8 * MAX_SHEET_CELLS
_LARGEST_TREE = 200_000
_PIECE_BYTES = 2**16
_PARTS_READ = ("[", "_rels", "docProps", "xl/_rels", "xl/work", "xl/s", "xl/chartsheets")
_SHEETS_SEARCHED = 50
_LAST_ROW = 2**20
_LITERALS = re.compile(r'"([^"]*)"|\\(.)')
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]{1,3}[0-9]{1,7}:[A-Z]{1,3}[0-9]{1,7})"')
_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row r="([0-9]{1,7})"[^<>]{0,300} hidden="(?:1|true)"')
_UNSAVED_FORMULA = re.compile(
    rb'<(?:\w+:)?c r="([A-Z]{1,3}[0-9]{1,7})"((?: [^<>]{0,100})?)>\s*<(?:\w+:)?f\b[^<>]{0,200}'
    rb"(?:/>|>([^<]*)</(?:\w+:)?f>)\s*(<(?:\w+:)?v ?/>|<(?:\w+:)?v>0?</(?:\w+:)?v>)?\s*</"
)
DAMAGED = "The workbook is damaged. Open it in a spreadsheet, and save it again as xlsx or CSV."
# What zip, zlib, XML and openpyxl's own checks raise. An AttributeError is left out: that is a fault in the code.
DAMAGE = (
    zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError,
    SyntaxError, ValueError, TypeError, LookupError, ArithmeticError,
)  # fmt: skip
TOO_LARGE = "Copy the rows that you need to a new workbook, or save them as CSV."
_TOO_MANY_CELLS = f"The workbook holds too many cells or styles. {TOO_LARGE}"


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def read_sheet(data: bytes, name: str | None) -> Grid:
    try:
        is_uncalculated = _check_package(data)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # of styles and extensions, which are not read
            with closing(_opened(data)) as book:
                sheets = {sheet.title: sheet for sheet in book.worksheets}
                visible = {title: sheet.sheet_state == "visible" for title, sheet in sheets.items()}
                title = choose_sheet(visible, name, lambda other: islice(_rows(sheets[other], 500), HEADER_SEARCH_ROWS))
                try:
                    rows, notices = _read(sheets[title], _sheet_xml(data, title), is_uncalculated)
                except InputError as error:
                    raise InputError(f"{error} {sheet_choice(title, tuple(sheets))}") from None
    except InputError:
        raise
    except DAMAGE as error:
        raise InputError(DAMAGED) from error
    return Grid(rows, "", tuple(sheets), title, tuple(notices))


def _opened(data: bytes) -> Any:
    from openpyxl import load_workbook

    try:
        return load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    except AttributeError as error:  # how openpyxl meets a part that lacks an element
        raise InputError(DAMAGED) from error


def _sheet_xml(data: bytes, title: str) -> bytes:
    """Read-only mode is the one that streams, and it tells nothing of merged cells, hidden rows or unsaved formulas."""
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        types = fromstring(package.read("[Content_Types].xml"))
        books = (part.get("PartName") for part in types if part.get("ContentType", "").endswith(".main+xml"))
        folder, book = posixpath.split(next(filter(None, books), "/xl/workbook.xml").lstrip("/"))
        entries = fromstring(package.read(f"{folder}/{book}")).iterfind("{*}sheets/*")
        keys = {entry.get("name"): key for entry in entries for name, key in entry.items() if name.endswith("}id")}
        links = fromstring(package.read(f"{folder}/_rels/{book}.rels"))
        target = {link.get("Id"): link.get("Target") for link in links}[keys[title]]
        return package.read(posixpath.normpath(posixpath.join("/", folder, target)).lstrip("/"))


def _check_package(data: bytes) -> bool:
    """Refuses what would take long or much memory to open. True if its formulas are yet to be worked out."""
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        parts = checked_parts(package)
        if not any(part.filename.startswith("xl/") and part.filename.endswith(".xml") for part in parts):
            raise InputError("This is an archive or a document, but no workbook. Save the table as xlsx or CSV.")
        elements = 0
        for part in parts:
            elements += _count_elements(package, part)
            if elements > _MOST_ELEMENTS:
                raise InputError(_TOO_MANY_CELLS)
        book = package.read("xl/workbook.xml") if "xl/workbook.xml" in package.namelist() else b""
        return re.search(rb'fullCalcOnLoad="(?:1|true)"', book) is not None


def checked_parts(package: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    parts = package.infolist()
    if len(parts) > _MOST_PARTS or sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
        raise InputError(f"The workbook unpacks to more than {MAX_UNPACKED_BYTES // 2**20} MB. {TOO_LARGE}")
    return parts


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


def choose_sheet(visible: Mapping[str, bool], name: str | None, top_rows: Callable[[str], Iterable[Row]]) -> str:
    """With no name, the first visible one whose header is most like a system's."""

    def likeness(title: str) -> int:
        try:  # our own sheets of results have outages and their hours, which look like a system's figures
            scores = [header_score(row.cells) for row in top_rows(title) if "expected_unavailability" not in row.cells]
        except InputError:
            return -1
        return min(max(scores, default=-1), 6)  # any header with a failure and a repair column is as good as another

    if name is None:
        titles = [title for title in visible if visible[title]] or list(visible)
        return max(titles[:_SHEETS_SEARCHED], key=likeness) if titles[1:] else titles[0]
    matches = [title for title in visible if title.strip().casefold() == name.strip().casefold()]
    if not matches:
        raise InputError(f"There is no sheet {quoted(name)}. The sheets are {quoted_list(visible, 30)}.")
    return name if name in visible else matches[0]


def _read(sheet: Any, xml: bytes, is_uncalculated: bool) -> tuple[tuple[Row, ...], list[Notice]]:
    """The rows, and notices of what a glance at the sheet would show otherwise."""
    from openpyxl.utils import range_boundaries

    if sum(map(xml.count, (b"<c ", b"<c>", b"<c/", b":c "))) > MAX_SHEET_CELLS:
        raise InputError(f"The sheet has more than {MAX_SHEET_CELLS:,} cells. {TOO_LARGE}")
    rows = {row.line: row for row in _rows(sheet)}
    _show_unsaved_formulas(rows, xml, is_uncalculated)
    fill_merged(rows, (range_boundaries(area.decode()) for area in _MERGED.findall(xml)))
    notices = []
    if hidden := [line for text in _HIDDEN_ROW.findall(xml) if (line := int(text)) in rows]:
        notices.append(note("Hidden rows are read like the others", rows=hidden))
    if struck := [line for line, row in rows.items() if row.is_struck]:
        cure = Cure("You can leave rows out", "rows")
        notices.append(note("Struck-through cells are read like the others", cure, rows=struck))
    if scaled := [line for line, row in rows.items() if row.scales]:
        what = "A number shown in thousands or millions is read so if its header says so too, and otherwise in full"
        notices.append(note(what, rows=scaled))
    return tuple(rows[line] for line in sorted(rows)), notices


def _rows(sheet: Any, last: int = _LAST_ROW) -> Iterator[Row]:
    sheet.reset_dimensions()  # the declared size is often wrong, in either direction
    filled = walked = 0
    for line, source in enumerate(islice(sheet.iter_rows(), last), start=1):
        walked += len(source)
        if walked > 40 * MAX_SHEET_CELLS:  # gaps count too: one far cell makes a row 16,384 wide
            raise InputError(f"The sheet is formatted far beyond its table. {TOO_LARGE}")
        cells = {index: cell for index, cell in enumerate(source) if cell.value is not None}
        texts = {index: text for index, cell in cells.items() if (text := _text(cell))}
        if texts:
            filled += 1
            check_size(filled, max(texts) + 1)
            numeric = frozenset(index for index in texts if not isinstance(cells[index].value, str))
            scales = tuple((index, scale) for index in numeric if (scale := _scale(cells[index].number_format)) > 1)
            is_struck = any(cells[index].has_style and cells[index].font.strike for index in texts)
            row = tuple(texts.get(index, "") for index in range(max(texts) + 1))
            indent = max((_indent(cells[index]) for index in texts.keys() - numeric), default=0)
            yield Row(line, row, numeric, scales, is_struck=is_struck, indent=indent)


def _indent(cell: Any) -> int:
    return indent_of(cell.value) + (int(cell.alignment.indent) if cell.has_style else 0)


def _text(cell: Any) -> str:
    text = text_of(cell.value)
    if isinstance(cell.value, str):
        is_literal = text.startswith("'") or (text and cell.style_array.quotePrefix)
        return ("'" if is_literal else "") + text.replace("_x000D_\n", " ")
    if type(cell.value) not in (int, float):
        return text
    suffix = _suffix(cell.number_format)
    return f"{number_text(float(Decimal(text) * 100))}%" if suffix == "% " else f"{text}{suffix}"


@lru_cache(maxsize=256)
def _suffix(number_format: str) -> str:
    """The unit that a number format shows. '% ' stands for a true percentage, whose value is a hundredth of that."""
    section = number_format.split(";")[0]
    if "%" in _LITERALS.sub("", section):
        return "% "
    shown = "".join(map("".join, _LITERALS.findall(section))).strip()
    is_unit = shown and any(find_unit(shown, column) for column in ("mtbf", "failure_rate", "availability"))
    return f" {shown}" if is_unit and _scale(number_format) == 1 else ""


@lru_cache(maxsize=256)
def _scale(number_format: str) -> int:
    """Each comma after a format's last digit shows the number a thousand times smaller."""
    commas = re.search(r"[0#](,{1,3})(?![0#,])", _LITERALS.sub(" ", number_format.split(";")[0]))
    return 1000 ** len(commas[1]) if commas else 1


def _put(rows: dict[int, Row], line: int, index: int, text: str, *, numeric: bool = False) -> None:
    check_size(len(rows), index + 1)
    row = rows.get(line, Row(line, ())).with_cell(index, text)
    rows[line] = replace(row, numeric=row.numeric | {index}) if numeric else row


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


def fill_merged(rows: dict[int, Row], areas: Iterable[Sequence[Any]]) -> None:
    """Cells merged downwards give their value to each row. Across, only numbers do: text is a title or a header."""
    budget = MAX_SOURCE_ROWS
    last = max(rows, default=0)
    for left, top, right, bottom in areas:
        if top not in rows or not (text := rows[top].cell(left - 1)):
            continue
        numeric = left - 1 in rows[top].numeric
        columns = range(left - 1, min(right, MAX_SOURCE_COLUMNS) if numeric else left)
        lines = range(top, min(bottom, last) + 1)
        budget -= len(lines) * len(columns)
        if budget < 0:
            raise InputError(f"The sheet has too many merged cells. {TOO_LARGE}")
        for line in filter(rows.__contains__, lines):
            for index in columns:
                _put(rows, line, index, text, numeric=numeric)
