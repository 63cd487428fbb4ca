"""Telling the user how a file was read."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from umrap_core.errors import Problem
from umrap_core.model.system import RATE_COLUMNS
from umrap_core.tables.cells.units import unit_choices
from umrap_core.tables.columns.layout import Layout
from umrap_core.tables.listing.records import Converter
from umrap_core.words.lists import counted, listed, rows_text
from umrap_core.words.text import quoted

ROWS_NAMED = 200
_ROWS_APART = 3


@dataclass(frozen=True)
class ColumnReading:
    """How one column of the file was read."""

    key: str
    """What names it in ImportOptions: its header, or its place ("#3") if that is empty or repeated."""
    header: str
    target: str | None = None
    """None if it is ignored, or only gives another column's unit."""
    unit: str = ""
    """Empty where there is none to speak of."""
    unit_origin: str = ""
    """'header', 'user', 'cells' or 'assumed'. Empty without a unit."""
    gives_unit: bool = False

    @property
    def unit_stated(self) -> bool:
        return self.unit_origin not in ("", "assumed")


def column_readings(converter: Converter) -> tuple[ColumnReading, ...]:
    columns = converter.columns
    headers = columns.layout.headers
    used = columns.used
    readings = [ColumnReading(columns.key(i), header, gives_unit=i in used) for i, header in enumerate(headers)]
    for target, sources in columns.sources.items():
        for source in sources:
            index, unit, origin = source.index, "", ""
            if source.unit_index is not None:
                unit, origin = f"units from {columns.shown(source.unit_index)}", "cells"
            elif target in RATE_COLUMNS and index in converter.own_units - converter.bare:
                unit, origin = "each cell's own unit", "cells"
            elif source.unit and source.unit.label:
                unit, origin = source.unit.label, "user" if source.by_user else "header"
            elif target in RATE_COLUMNS or (target == "unavailability" and index in converter.bare):
                unit, origin = unit_choices(target)[0], "assumed"
            readings[index] = ColumnReading(columns.key(index), headers[index], target, unit, origin)
    return tuple(readings)


def reading_notice(readings: Sequence[ColumnReading]) -> str:
    """One line. Columns that have their own name and no unit need no mention."""
    by_target = defaultdict(list)
    for reading in readings:
        if reading.target:
            by_target[reading.target].append(reading)
    parts = []
    for target, group in by_target.items():
        units = dict.fromkeys(
            f"{'' if r.unit.startswith('per ') else 'in '}{r.unit}{'' if r.unit_stated else ' (assumed)'}"
            for r in group
            if r.unit
        )
        headers = listed([quoted(reading.key) for reading in group])
        source = target if [reading.header for reading in group] == [target] else f"{headers} as {target}"
        if len(group) > 1 and target not in ("subsystem", "option"):
            source += ", lowest to highest"
        if units or source != target:
            parts.append(f"{source} {' and '.join(units)}".strip())
    text = f"Read {'; '.join(parts) or 'each column by its own name'}."
    ignored = [quoted(r.key) for r in readings if not r.target and not r.gives_unit and r.header]
    return f"{text} Ignored: {listed(ignored)}." if ignored else text


def layout_notices(layout: Layout, readings: Sequence[ColumnReading]) -> Iterator[str]:
    if layout.transposed:
        yield "The headers run down the first column, so each other column is a subsystem, and is called a row."
    if layout.remarks:
        texts = listed([quoted(row.text) for row in layout.remarks[:3]])
        rows = rows_text((row.line for row in layout.remarks), ROWS_NAMED)
        more = ", ..." if len(layout.remarks) > 3 else "."
        yield f"Skipped as titles, notes or totals: {rows} ({texts}){more}"
    for table in layout.other_tables:
        first, last = table[0].line, table[-1].line
        yield (
            f"Another table starts at row {first} with {quoted(table[0].text)}, and is left out: "
            f"{rows_text(range(first, last + 1))}. To read it instead, keep only its rows (--rows {first}-{last})."
        )
    headless = [
        reading.key
        for index, reading in enumerate(readings)
        if not (reading.header or reading.target or reading.gives_unit)
        and any(r.cell(index) for r in layout.body[:200])
    ]
    if headless:
        yield f"Ignored for want of a header: column {listed(headless)}."


def gathered(problems: Sequence[Problem]) -> list[Problem]:
    """The same faults in few lines: many rows that share one are named together."""
    columns = defaultdict(list)
    for problem in problems:
        columns[problem.message, problem.row, problem.subsystem].append(problem)
    groups = defaultdict(list)
    for (message, _, _), same in columns.items():
        groups[message, tuple(problem.column for problem in same if problem.column)].append(same)
    lines = []
    for (message, names), rows in groups.items():
        if len(rows) <= _ROWS_APART:
            lines += [problem for same in rows for problem in same]
        else:
            places = [f"{p.row} ({p.subsystem})" if p.subsystem else str(p.row) for p, *_ in rows]
            text = f"{message} This is so in {counted(len(rows), 'row')}: {listed(places, ROWS_NAMED)}."
            lines.append(Problem(text, column=listed(names) or None))
    return lines
