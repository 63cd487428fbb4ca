"""Telling the user how each column was read."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from umrap_core.model.system import RATE_COLUMNS
from umrap_core.tables.cells.units import unit_choices
from umrap_core.tables.columns.column_map import ColumnMap, Source, named
from umrap_core.tables.notices import Cure, Notice, note
from umrap_core.tables.rows.components import NAME_COLUMNS
from umrap_core.words.lists import listed
from umrap_core.words.text import quoted


@dataclass(frozen=True)
class ColumnReading:
    key: str
    """What names it in ImportOptions."""
    header: str
    target: str | None = None
    """None if it is ignored, or only gives another column's unit."""
    unit: str = ""
    """Empty where there is none to speak of."""
    is_unit_assumed: bool = False


def column_readings(mapping: ColumnMap) -> tuple[ColumnReading, ...]:
    readings = {column: ColumnReading(column.key, column.header) for column in mapping.columns}
    for source in mapping.sources:
        readings[source.column] = ColumnReading(source.column.key, source.column.header, source.target, *_unit(source))
    return tuple(readings.values())


def _unit(source: Source) -> tuple[str, bool]:
    """Its name, and whether it is only assumed."""
    column, target = source.column, source.target
    needs_unit = target in (*RATE_COLUMNS, "unavailability", "delay")
    if source.unit_column:
        return f"units from {source.unit_column}", False
    if needs_unit and column.mostly_reads_as(target) and not column.has_bare_numbers(target):
        return "each cell's own unit", False
    if source.unit and source.unit.label:
        return source.unit.label, False
    return (unit_choices(target)[0], True) if needs_unit else ("", False)


def reading_notice(mapping: ColumnMap, readings: Sequence[ColumnReading]) -> Notice:
    """One line. Columns that have their own name and no unit need no mention."""
    by_target = defaultdict(list)
    for reading in readings:
        if reading.target:
            by_target[reading.target].append(reading)
    parts = filter(None, (_how_read(target, group) for target, group in by_target.items()))
    text = f"Read {'; '.join(parts) or 'each column by its own name'}"
    ignored = [column for column in mapping.columns if column.header and column not in mapping.used]
    return note(f"{text}. Ignored: {named(ignored)}" if ignored else text)


def _how_read(target: str, group: Sequence[ColumnReading]) -> str:
    units = dict.fromkeys(
        f"{'' if r.unit.startswith('per ') else 'in '}{r.unit}{' (assumed)' if r.is_unit_assumed else ''}"
        for r in group
        if r.unit
    )
    if [reading.header for reading in group] == [target]:
        return f"{target} {' and '.join(units)}" if units else ""
    order = ", lowest to highest" if len(group) > 1 and target not in (*NAME_COLUMNS, "delay") else ""
    return f"{listed([quoted(reading.key) for reading in group])} as {target}{order} {' and '.join(units)}".strip()


def layout_notices(mapping: ColumnMap) -> Iterator[Notice]:
    layout = mapping.layout
    if layout.transposed:
        yield note("The headers run down the first column, so each other column is a subsystem, and is called a row")
    if layout.remarks:
        texts = listed([quoted(row.text) for row in layout.remarks], 3)
        yield note(f"Skipped as titles, notes or totals ({texts})", rows=[row.line for row in layout.remarks])
    for table in layout.other_tables:
        first, last = table[0].line, table[-1].line
        cure = Cure("To read it instead, keep only its rows", "rows", (f"{first}-{last}",))
        what = f"Another table starts at row {first} with {quoted(table[0].text)}, and is left out"
        yield note(what, cure, rows=range(first, last + 1))
    if headless := [c for c in mapping.columns if not c.header and c not in mapping.used and c.cells]:
        yield note(f"Ignored for want of a header: column {named(headless)}")
