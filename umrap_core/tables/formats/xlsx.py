"""Rows as an xlsx workbook, built in memory. Text stays text, and each number is shown to a readable length."""

import io
import math
import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from umrap_core.words.text import tidy

_NAME_LENGTH = 31
_NARROWEST, _WIDEST = 10, 45
_ROWS_MEASURED = 200
_MANY_NINES, _MOST_BELOW_ONE = 0.9999, 1 - 1e-15  # a spreadsheet keeps 15 digits
_PREFACE_COLUMNS, _LINE_HEIGHT = 6, 15
_MARK = "#FFF2CC"


@dataclass(frozen=True)
class Sheet:
    rows: Sequence[Sequence[object]]
    """The header first."""
    marked: Collection[int] = ()
    """Rows to pick out, counted from the first under the header."""
    preface: Sequence[str] = ()
    """Paragraphs above the header. The first is a heading."""
    as_typed: bool = False
    """Whether numbers show all their digits, as inputs should."""


def write_xlsx(
    sheets: Mapping[str, Sheet], opens_on: str, is_quoted: Callable[[str], bool], progress: Callable[[float], None]
) -> bytes:
    """Text for which `is_quoted` holds gets the workbook's leading apostrophe."""
    from xlsxwriter import Workbook

    stream = io.BytesIO()
    book = Workbook(stream, {"in_memory": True})
    style = cache(lambda **properties: book.add_format(properties))
    cells, written = sum(len(row) for sheet in sheets.values() for row in sheet.rows), 0
    for name, sheet in sheets.items():
        page = book.add_worksheet(re.sub(r"[\\/*?:\[\]']", " ", tidy(name))[:_NAME_LENGTH].strip() or "Sheet")
        if name == opens_on:
            page.activate()
        for row in _fill(page, sheet, style, is_quoted):
            written += len(row)
            progress(0.5 * written / max(cells, 1))  # packing the file takes the other half
    book.close()
    return stream.getvalue()


def _fill(
    page: Any, sheet: Sheet, style: Callable[..., Any], is_quoted: Callable[[str], bool]
) -> Iterator[Sequence[object]]:
    """Yields each row once it is written."""
    widths = _widths(sheet.rows)
    for column, width in enumerate(widths):
        page.set_column(column, column, width)
    line_length = sum(widths[:_PREFACE_COLUMNS]) + _NARROWEST * max(_PREFACE_COLUMNS - len(widths), 0)
    for line, paragraph in enumerate(sheet.preface):
        look = style(text_wrap=True, valign="top", bold=line == 0)
        page.merge_range(line, 0, line, _PREFACE_COLUMNS - 1, "", look)
        page.write_string(line, 0, tidy(paragraph), look)
        page.set_row(line, _LINE_HEIGHT * (math.ceil(1.1 * len(paragraph) / line_length) + 0.3))
    top = len(sheet.preface) + 1 if sheet.preface else 0
    if not top:
        page.freeze_panes(1, 0)
    for index, row in enumerate(sheet.rows):
        emphasis: dict[str, object] = {"bold": True} if index == 0 else {}
        if index - 1 in sheet.marked:
            emphasis = {"bold": True, "bg_color": _MARK}
        line, plain = top + index, style(**emphasis) if emphasis else None
        for column, value in enumerate(row):
            if isinstance(value, bool):
                page.write_boolean(line, column, value, plain)
            elif isinstance(value, int) or (sheet.as_typed and isinstance(value, float) and not _has_many_nines(value)):
                page.write_number(line, column, value, plain)
            elif isinstance(value, float) and math.isfinite(value):
                shown = min(value, _MOST_BELOW_ONE) if _has_many_nines(value) else value
                page.write_number(line, column, shown, style(num_format=_number_format(shown), **emphasis))
            elif value is not None and (text := tidy(str(value))):
                # As text, or Excel makes a date of 4-8 when the cell is edited.
                page.write_string(
                    line, column, _literal(text), style(num_format="@", quote_prefix=is_quoted(text), **emphasis)
                )
        yield row


def _literal(text: str) -> str:
    """XlsxWriter would copy text of this form into the file as markup."""
    return f"{text} " if text.startswith("<r>") and text.endswith("</r>") else text


def _widths(rows: Sequence[Sequence[object]]) -> list[int]:
    widths = [_NARROWEST] * max(map(len, rows))
    for row in rows[:_ROWS_MEASURED]:
        for column, value in enumerate(row):
            length = (
                len(_number_format(value)) + max(len(f"{value:,.0f}") - 4, 0)
                if isinstance(value, float)
                else len(str(value))
            )
            widths[column] = min(max(widths[column], length + 2), _WIDEST)
    return widths


def _has_many_nines(value: float) -> bool:
    return _MANY_NINES < value < 1


def _number_format(value: float) -> str:
    if _has_many_nines(value):  # fewer digits would round it up to 1
        return "0." + "0" * min(15, 2 - math.floor(math.log10(1 - value)))
    size = abs(value)
    if size and not 1e-3 <= size < 1e12:
        return "0.000E+00"
    if size >= 1000 or value.is_integer():
        return "#,##0"
    return "0.00" if size >= 1 else "0.00000"
