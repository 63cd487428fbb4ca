"""Units that come from elsewhere than a header, and units that are in doubt."""

import re
from collections.abc import Sequence
from dataclasses import replace

from umrap_core.errors import Problem
from umrap_core.model.system import RATE_COLUMNS
from umrap_core.tables.cells.units import TIME_COLUMNS, find_unit, unit_choices
from umrap_core.tables.columns.headers import MULTIPLE, meaning_of, words_of
from umrap_core.tables.columns.mapping import ColumnMap, SourceColumn
from umrap_core.words.text import plain_symbols, quoted

_UNIT_HEADER = re.compile(r"\b(?:units?|uom|basis|currency|einheit|unité)\b")
_UNIT_IN_TEXT = re.compile(
    r"(?:\bin |(?<=[(\[]))(?:years|months|weeks|days|minutes|thousands? (?:of )?hours)\b|(?-i:\bFITs?\b)|\bfpmh\b"
    r"|(?:\bper |/ ?)(?:(?:million|billion|thousand|10 ?\^? ?[3-9]|1e\+?0?[3-9]|1[0,. ]{3,12}) ?h(?:ours?|rs?)?"
    r"|year|yr|annum)\b",
    re.IGNORECASE,
)


def settle_units(columns: ColumnMap, stated: Sequence[tuple[str, str]]) -> None:
    """`stated` pairs a header or a column with the unit that the user gives it."""
    _find_unit_columns(columns)
    _set_units(columns, stated)
    _check_multiples(columns)
    _check_minutes(columns)
    _check_units_in_remarks(columns)


def _find_unit_columns(columns: ColumnMap) -> None:
    """Columns such as "MTBF unit", or a plain "Unit", that say in each row what a figure is in."""
    headers = columns.layout.headers
    for index, header in enumerate(headers):
        words = words_of(header[:100])
        if index in columns.used | columns.ignored or (header and not _UNIT_HEADER.search(words)):
            continue
        cells = [cell for row in columns.layout.body[:200] if (cell := row.cell(index)[:40])]
        named = meaning_of(_UNIT_HEADER.sub(" ", words).strip())
        targets = [
            column
            for column, (first, *_) in columns.sources.items()
            if column in (*RATE_COLUMNS, "unit_cost") and first.unit is None and first.unit_index is None
            if 2 * sum(_is_unit(cell, column) for cell in cells) >= len(cells) > 0
        ]
        if named and named.column in columns.sources and named.column != "subsystem":
            targets = [column for column in targets if column == named.column]
        elif "time" not in words:
            targets = [column for column in targets if columns.sources[column][0].index < index] or targets
        for column in targets:
            columns.sources[column] = [replace(source, unit_index=index) for source in columns.sources[column]]


def _is_unit(cell: str, column: str) -> bool:
    """Under "Unit", A and D are more likely parts of the plant than years and days, and "each" says nothing."""
    unit = find_unit(cell, column)
    return unit is not None and bool(unit.label) and not re.fullmatch("[0-9]+|[ADSWY]", cell)


def _set_units(columns: ColumnMap, pairs: Sequence[tuple[str, str]]) -> None:
    for key, text in pairs:
        index = columns.find(key)
        column = next((name for name, group in columns.sources.items() if index in [s.index for s in group]), None)
        if column is None:
            if index is not None and index not in columns.ignored:
                columns.problems.append(Problem(f"{quoted(key)} has a unit but is not read. Map it to a column too."))
        elif (unit := find_unit(text, column)) is None:
            cure = f"Use one of: {', '.join(unit_choices(column))}." if unit_choices(column) else "It takes none."
            columns.problems.append(Problem(f"{quoted(text)} is not a unit for {column}. {cure}"))
        else:
            columns.sources[column] = [
                SourceColumn(source.index, unit, by_user=True)
                if key == column or source.index == index or not source.unit
                else source
                for source in columns.sources[column]
            ]


def _check_multiples(columns: ColumnMap) -> None:
    """A header such as "λ × 10^6" can be mapped, but hours cannot be assumed for it."""
    for column in RATE_COLUMNS:
        for source in columns.sources.get(column, ()):
            header = columns.layout.headers[source.index]
            if source.unit is None and source.unit_index is None and MULTIPLE.search(words_of(header[:200])):
                columns.problems.append(Problem(f"The unit of {columns.shown(source.index)} is not clear. State it."))


def _check_minutes(columns: ColumnMap) -> None:
    """In a data sheet, "MTBF min" is more often a guaranteed minimum than a number of minutes."""
    mtbf, mttr = (columns.sources.get(column, [SourceColumn(0)])[0] for column in TIME_COLUMNS)
    is_minutes = mtbf.unit is not None and mtbf.unit.label == "minutes" and not mtbf.by_user
    if (
        is_minutes
        and mttr.unit != mtbf.unit
        and "min" in re.findall(r"\w+", words_of(columns.layout.headers[mtbf.index]))
    ):
        columns.problems.append(
            Problem(f"In {columns.shown(mtbf.index)}, min may be minutes or minimum. State its unit.")
        )


def _check_units_in_remarks(columns: ColumnMap) -> None:
    """A title such as "rates per million hours" must not be passed over while the rates are read per hour."""
    stated = {source.unit for group in columns.sources.values() for source in group}
    doubted = {}
    for row in columns.layout.remarks[:200]:
        for phrase in _UNIT_IN_TEXT.findall(plain_symbols(row.text[:1000])):
            for column in RATE_COLUMNS:
                unit = find_unit(re.sub(r"10 ?(?=[3-9])", "10^", phrase), column)
                first = columns.sources.get(column, [None])[0]
                if unit and unit not in stated and first and first.unit is None and first.unit_index is None:
                    doubted[columns.shown(first.index)] = f"Row {row.line} says {quoted(phrase)}"
    for header, remark in doubted.items():
        columns.problems.append(Problem(f"{remark}, and {header} has no unit in its header. State its unit."))
