"""Units that come from elsewhere than a header, and units that are in doubt."""

import re
from collections.abc import Sequence
from dataclasses import replace

from umrap_core.errors import Problem
from umrap_core.model.system import RATE_COLUMNS
from umrap_core.tables.cells.units import TIME_COLUMNS, find_unit, unit_choices
from umrap_core.tables.columns.column_map import ColumnMap, SourceColumn
from umrap_core.tables.columns.headers import ESSENTIAL_COLUMNS, MULTIPLE, meaning_of, words_of
from umrap_core.tables.columns.units_in_text import check_units_in_text
from umrap_core.tables.questions import flag
from umrap_core.words.text import quoted

_UNIT_HEADER = re.compile(r"\b(?:units?|uom|basis|currency|einheit|unité)\b")
_OFTEN_PERCENT = re.compile(r"\bafr\b|\bannuali[sz]ed\b")
_OFTEN_YEARLY = 5e-4
"""Per hour this is four failures a year, which few units have. Per year it is as common as any rate."""


def settle_units(columns: ColumnMap, stated: Sequence[tuple[str, str]]) -> None:
    """`stated` pairs a header or a column with the unit that the user gives it."""
    _find_unit_columns(columns)
    _set_units(columns, stated)
    _check_unknown_units(columns)
    _check_minutes(columns)
    check_units_in_text(columns)
    _check_failure_rates(columns)


def _find_unit_columns(columns: ColumnMap) -> None:
    """Columns such as "MTBF unit", or a plain "Unit", that say in each row what a figure is in."""
    headers = columns.layout.headers
    for index, header in enumerate(headers):
        words = words_of(header[:100])
        if index in columns.taken or (header and not _UNIT_HEADER.search(words)):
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
                replace(source, unit=unit, unit_index=None, by_user=True)
                if key == column or source.index == index or not source.unit
                else source
                for source in columns.sources[column]
            ]


def _check_unknown_units(columns: ColumnMap) -> None:
    """A header such as "λ × 10^6" or "MTBF (cycles)" can be mapped, but hours cannot be assumed for it."""
    for column in (*ESSENTIAL_COLUMNS, "planned_downtime"):
        for source in columns.sources.get(column, ()):
            if source.unit or source.unit_index is not None:
                continue
            header, shown = columns.layout.headers[source.index], columns.shown(source.index)
            meaning = meaning_of(header)
            cure = f"State its unit ({flag('unit', columns.key(source.index), 'UNIT')})."
            if meaning and meaning.column == "unavailability" != column:
                text = f"{shown} is the share of time that a unit is down, which is no {column}."
                columns.ask(text, columns.read_as("unavailability", source.index), blocks=True)
            elif column in RATE_COLUMNS and MULTIPLE.search(words_of(header[:200])) and not source.belief:
                columns.problems.append(Problem(f"The unit of {shown} is not clear. {cure}"))
            elif source.unknown_unit and columns.bare_numbers(source.index, column):
                unknown = quoted(source.unknown_unit)
                columns.problems.append(Problem(f"In {shown}, {unknown} is not understood as a unit. {cure}"))


def _check_minutes(columns: ColumnMap) -> None:
    """In a data sheet, "MTBF min" is more often a guaranteed minimum than a number of minutes."""
    mtbf, mttr = (columns.sources.get(column, [SourceColumn(0)])[0] for column in TIME_COLUMNS)
    is_minutes = mtbf.unit is not None and mtbf.unit.label == "minutes" and not mtbf.by_user
    if (
        is_minutes
        and mttr.unit != mtbf.unit
        and "min" in re.findall(r"\w+", words_of(columns.layout.headers[mtbf.index]))
    ):
        text = f"In {columns.shown(mtbf.index)}, min may be minutes or minimum. State its unit."
        columns.ask(text, columns.read_in("hours", mtbf.index), columns.read_in("minutes", mtbf.index), blocks=True)


def _check_failure_rates(columns: ColumnMap) -> None:
    """Two slips that leave the figures plausible: a percentage without its sign, and yearly rates without a unit."""
    first = columns.first("failure_rate")
    if first is None or first.by_user or first.unit_index is not None:
        return
    header, shown = columns.layout.headers[first.index], columns.shown(first.index)
    indices = columns.indices("failure_rate")
    rates = [rate for index in indices for rate in columns.bare_numbers(index, "failure_rate")]
    is_as_in_paper = header == "failure_rate" and "repair_rate" in columns.sources
    if rates and first.unit and first.unit.label == "per year" and _OFTEN_PERCENT.search(words_of(header)):
        text = f"{shown} is read as failures a year, but is often in percent: {rates[0]:g} may mean {rates[0]:g}%."
        columns.ask(text, columns.read_in("% per year", *indices), columns.read_in("per year", *indices))
    elif first.unit is None and max(rates, default=0) >= _OFTEN_YEARLY and not is_as_in_paper:
        text = (
            f"{shown} states no unit and is read per hour, so {max(rates):g} is a failure every "
            f"{1 / max(rates):.4g} hours. Rates of this size are often per year."
        )
        columns.ask(text, columns.read_in("per year", *indices), columns.read_in("per hour", *indices))
