"""Units that come from elsewhere than a header, and units that are in doubt."""

import re
from collections.abc import Iterator
from dataclasses import replace

from umrap_core.model.system import RATE_COLUMNS
from umrap_core.tables.cells.units import find_unit, unit_choices
from umrap_core.tables.columns.column_map import Change, Column, ColumnMap, Source, read_as, read_in, state_unit
from umrap_core.tables.columns.headers import meaning_of
from umrap_core.tables.notices import Cure, Notice, refusal, warning
from umrap_core.tables.vocabulary import mention, pattern
from umrap_core.words.text import quoted

_OFTEN_YEARLY = 5e-4
"""Per hour this is four failures a year, which few units have. Per year it is as common as any rate."""
_ROWS_SAMPLED = 200


def unit_columns(mapping: ColumnMap) -> Iterator[Source]:
    """Columns such as "MTBF unit", or a plain "Unit", that say in each row what a figure is in."""
    waiting = [source for source in map(mapping.first, (*RATE_COLUMNS, "unit_cost")) if source and not source.unit]
    for column in mapping.free:
        if not column.header or mention("unit_header", column.words):
            for first in _measured_by(column, waiting, mapping):
                waiting.remove(first)
                yield from (replace(source, unit_column=column) for source in mapping.by_target[first.target])


def _measured_by(column: Column, waiting: list[Source], mapping: ColumnMap) -> list[Source]:
    """The figure that its header names, or else those before it that its cells fit."""
    cells = [cell[:40] for row in column.sample[:_ROWS_SAMPLED] if (cell := row.cell(column.index))]
    fitting = [s for s in waiting if 2 * sum(_is_unit(cell, s.target) for cell in cells) >= len(cells) > 0]
    meant = meaning_of(pattern("<unit_header>").sub(" ", column.words).strip())
    if meant and meant.column != "subsystem" and mapping.has(meant.column):
        return [source for source in fitting if source.target == meant.column]
    before = [source for source in fitting if source.column.index < column.index]
    return fitting if "time" in column.words or not before else before


def _is_unit(cell: str, target: str) -> bool:
    """Under "Unit", A and D are more likely parts of the plant than years and days, and "each" says nothing."""
    unit = find_unit(cell, target)
    return unit is not None and bool(unit.label) and not re.fullmatch("[0-9]+|[ADSWY]", cell)


def units_as_told(mapping: ColumnMap) -> ColumnMap:
    for key, text in mapping.options.units:
        mapping = mapping.changed(_unit_as_told(mapping, key, text))
    return mapping


def _unit_as_told(mapping: ColumnMap, key: str, text: str) -> Iterator[Change]:
    column = mapping.find(key)
    target = next((source.target for source in mapping.sources if source.column is column), None)
    if isinstance(column, Notice):
        yield column
    elif target is None:
        if column not in mapping.told:
            yield refusal(f"{quoted(key)} has a unit but is not read", Cure("Map it to a column too", "column"))
    elif (unit := find_unit(text, target)) is None:
        choices = ", ".join(unit_choices(target))
        cure = Cure(f"Use one of: {choices}" if choices else "It takes none")
        yield refusal(f"{quoted(text)} is not a unit for {target}", cure)
    else:
        for source in mapping.by_target[target]:
            if key == target or source.column is column or not source.unit:
                yield replace(source, unit=unit, unit_column=None, is_unit_told=True)


def unknown_units(mapping: ColumnMap) -> Iterator[Notice]:
    """A header such as "λ × 10^6" or "MTBF (cycles)" can be mapped, but hours cannot be assumed for it."""
    for source in mapping.sources:
        column, target = source.column, source.target
        if source.unit or source.unit_column:
            continue
        if target in (*RATE_COLUMNS, "availability") and column.target == "unavailability":
            what = f"{column} is the share of time that a unit is down, which is no {target}"
            yield refusal(what, read_as("unavailability", column))
        elif source.obstacle and column.has_bare_numbers(target):
            yield refusal(f"In {column}, {source.obstacle}", state_unit(column))


def minutes_or_minimum(mapping: ColumnMap) -> Iterator[Notice]:
    """In a data sheet, "MTBF min" is more often a guaranteed minimum than a number of minutes."""
    mtbf, mttr = mapping.first("mtbf"), mapping.first("mttr")
    if mtbf is None or mtbf.unit is None or mtbf.is_unit_told or (mttr and mttr.unit == mtbf.unit):
        return
    if mtbf.unit.label == "minutes" and re.search(r"\bmin\b", mtbf.column.words):
        answers = (read_in(unit, mtbf.column) for unit in ("hours", "minutes"))
        yield refusal(f"In {mtbf.column}, min may be minutes or minimum", *answers)


def hidden_percentages(mapping: ColumnMap) -> Iterator[Notice]:
    """Where formats are not seen, 0.05 under a header in percent may be shown as 5%, or as 0.05."""
    for source in mapping.sources:
        label = source.unit.label if source.unit and not source.is_unit_told else ""
        if not (mapping.layout.hides_formats and label.startswith(("%", "percent"))):
            continue
        most = max(source.column.bare_numbers(source.target), default=0)
        if 0 < most <= 1:
            whole = label.replace("%", "").replace("percent", "fraction").strip()
            answers = [read_in(unit, source.column) for unit in (whole, label) if whole]
            what = f"Under {source.column}, {most:g} may be shown as {100 * most:g}%, or may mean {most:g}%"
            yield refusal(what, *answers, Cure("Or save the workbook as xlsx, whose formats are seen"))


def plausible_slips(mapping: ColumnMap) -> Iterator[Notice]:
    """Two that leave failure rates plausible: a percentage without its sign, and yearly rates without a unit."""
    first = mapping.first("failure_rate")
    if first is None or first.is_unit_told or first.unit_column:
        return
    columns = mapping.columns_of("failure_rate")
    rates = [rate for column in columns for rate in column.bare_numbers("failure_rate")]
    is_as_in_paper = first.column.header == "failure_rate" and mapping.has("repair_rate")
    is_often_percent = mention("often_percent_header", first.column.words)
    if rates and first.unit and first.unit.label == "per year" and is_often_percent:
        what = (
            f"{first.column} is read as failures a year, but is often in percent: {rates[0]:g} may mean {rates[0]:g}%"
        )
        yield warning(what, read_in("% per year", *columns), read_in("per year", *columns))
    elif first.unit is None and max(rates, default=0) >= _OFTEN_YEARLY and not is_as_in_paper:
        what = (
            f"{first.column} states no unit and is read per hour, so {max(rates):g} is a failure every "
            f"{1 / max(rates):.4g} hours. Rates of this size are often per year"
        )
        yield warning(what, read_in("per year", *columns), read_in("per hour", *columns))
