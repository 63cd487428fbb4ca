"""From a table's text to a checked System."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from umrap_core.caps import MAX_NAME_LENGTH, MAX_ROWS, MAX_SUBSYSTEMS
from umrap_core.errors import InputError, Problem
from umrap_core.model.service import on_call_notices, rota_problems
from umrap_core.model.system import RATE_COLUMNS, RESOURCES, Subsystem, System
from umrap_core.model.table import COLUMNS, Table
from umrap_core.model.wiring import Wiring
from umrap_core.tables.cells.units import MONEY_COLUMNS, currency_in
from umrap_core.tables.rows.components import NAME_COLUMNS, PAIRS, PRICE_COLUMNS, RowReading, read_row
from umrap_core.tables.rows.failure_modes import MergedRows, merge_failure_modes
from umrap_core.tables.rows.groups import Grouping, Rows
from umrap_core.tables.rows.plausibility import doubtful_thousands, doubts
from umrap_core.tables.rows.structure import checked_structure
from umrap_core.words.lists import listed, rows_text
from umrap_core.words.text import quoted, tidy

RESERVED_NAMES = frozenset({
    "design", "expected_unavailability", "expected_cost", "variance_unavailability", "variance_cost",
    "expected_availability", "downtime_hours_per_year", "on_expected_front", "on_variance_front", "intersected",
    "total_weight", "total_volume", "total_power", "belief_availability", "belief_budget", "unavailability_at_belief",
})  # fmt: skip
"""Columns of the exports, which also have a column named after each subsystem."""


def build_system(table: Table) -> System:
    """Raises one InputError with every problem of the table, in the order of its rows."""
    filled, notices = _without_idle_needs(_filled_rows(table))
    merged = merge_failure_modes(filled)
    rows, rows_by_name = merged.rows, _rows_by_name(merged.rows)
    grouping = Grouping(rows, rows_by_name)
    priced = any(column in cells for cells in rows.values() for column in PRICE_COLUMNS)
    readings = _read_rows(merged, grouping.holding, priced=priced)
    problems = [
        *_cell_problems(readings, table),
        *merged.problems,
        *_name_problems(rows, rows_by_name),
        *_mixed_labels(rows, readings),
        *grouping.problems,
        *grouping.missing_members({row for row, reading in readings.items() if reading.values.get("min") == 0}),
    ]
    _raise_any(with_names(problems, filled), len(rows_by_name))
    system = _assembled(table, rows_by_name, readings, grouping.wiring)
    if not priced:
        notices.append("No costs are given, so each unit costs 1 and a design's cost is its count of units.")
    notices += [*grouping.notices, *doubts(readings), *doubtful_thousands(rows, system.currency)]
    return replace(system, notices=(*notices, *on_call_notices(system)))


def with_names(problems: Iterable[Problem], rows: Rows) -> list[Problem]:
    """Those that lie in a row, in the order of the rows, each with that row's name."""
    named = [
        replace(p, subsystem=rows[p.row].get("subsystem", "")[:MAX_NAME_LENGTH] or None) for p in problems if p.row
    ]
    return sorted(named, key=lambda problem: problem.row or 0)


def _read_rows(merged: MergedRows, groups: set[str], *, priced: bool) -> dict[int, RowReading]:
    readings = {}
    for row, cells in merged.rows.items():
        is_group = "needs" in cells or cells.get("subsystem") in groups
        readings[row] = read_row(cells, row, priced=priced, is_group=is_group, modes=merged.figures.get(row))
    return readings


def _assembled(
    table: Table, rows_by_name: Mapping[str, list[int]], readings: Mapping[int, RowReading], wiring: Wiring
) -> System:
    """Of rows that are each in order. Raises InputError if they cannot be combined so."""
    subsystems = []
    for name, rows in rows_by_name.items():
        options = tuple(component for row in rows if (component := readings[row].component))
        subsystems.append(Subsystem(name, options, readings[rows[0]].is_group, shares=name in wiring.sharing))
    currency, measure = (_first_label(readings, columns) for columns in (MONEY_COLUMNS, ["capacity"]))
    structure = checked_structure(wiring, subsystems)
    system = System(tuple(subsystems), structure, wiring, table, currency=currency, measure=measure)
    if problems := list(rota_problems(system, [subsystem.options[0].max for subsystem in subsystems])):
        raise InputError(*problems)
    return system


def _first_label(readings: Mapping[int, RowReading], columns: Sequence[str]) -> str:
    labels = (reading.labels.get(column) for reading in readings.values() for column in columns)
    return next(filter(None, labels), "")


def _raise_any(problems: list[Problem], subsystems: int) -> None:
    if subsystems > MAX_SUBSYSTEMS:
        message = f"The table has {subsystems:,} subsystems, and the most is {MAX_SUBSYSTEMS:,}. Keep fewer rows."
        problems.insert(0, Problem(message))
    if problems:
        raise InputError(*problems)


def _without_idle_needs(rows: Rows) -> tuple[Rows, list[str]]:
    """`needs` counts only in a table that has `part_of`. A row with nothing else to go on is still an empty group."""
    if any("part_of" in cells for cells in rows.values()):
        return rows, []
    idle = [row for row, cells in rows.items() if "needs" in cells and {*RATE_COLUMNS, "availability"} & set(cells)]
    kept = {
        row: {c: text for c, text in cells.items() if c != "needs" or row not in idle} for row, cells in rows.items()
    }
    return kept, [f"No row is part of a group, so needs has no effect: {rows_text(idle)}."] if idle else []


def _filled_rows(table: Table) -> Rows:
    """Each row that holds anything, by its number, without its empty cells."""
    if unknown := [quoted(column) for column in table.columns if column not in COLUMNS]:
        raise InputError(f"There is no column {listed(unknown)}. Use some of: {', '.join(COLUMNS)}.")
    # An edited table may have outgrown the lines of its file.
    numbers = table.lines if len(set(table.lines)) == len(table.lines) == len(table.rows) else None
    rows = {}
    for index, record in enumerate(table.records()):
        if cells := {column: text for column, cell in record.items() if (text := tidy(cell))}:
            rows[numbers[index] if numbers else index + 1] = cells
        if len(rows) > MAX_ROWS:
            raise InputError(f"The table has more than {MAX_ROWS:,} rows. Keep fewer.")
    if not rows:
        raise InputError("The table has no rows. Add one for each subsystem, with its MTBF and MTTR.")
    return rows


def _cell_problems(readings: Mapping[int, RowReading], table: Table) -> Iterator[Problem]:
    """A missing time is reported under its rate where the table has only that."""
    shown = {time: rate for time, rate in PAIRS if time not in table.columns and rate in table.columns}
    for row, reading in readings.items():
        yield from (Problem(message, row, shown.get(column, column)) for column, message in reading.faults)


def _rows_by_name(rows: Rows) -> dict[str, list[int]]:
    taken = {cells.get("subsystem") for cells in rows.values()}
    by_name: dict[str, list[int]] = {}
    for row, cells in rows.items():
        name = cells.get("subsystem")
        if name is None:
            name = f"Subsystem {len(by_name) + 1}"
            while name in taken:
                name += "'"
        by_name.setdefault(name, []).append(row)
    return by_name


def _name_problems(rows: Rows, by_name: Mapping[str, list[int]]) -> Iterator[Problem]:
    for name, members in by_name.items():
        options: dict[str, int] = {}
        for row in members:
            cells = rows[row]
            option = cells.get("option", "")
            for column in NAME_COLUMNS:
                if len(cells.get(column, "")) > MAX_NAME_LENGTH:
                    yield Problem(f"The name is too long. Keep it to {MAX_NAME_LENGTH} characters.", row, column)
            if name in RESERVED_NAMES:
                yield Problem("A column of the results has this name. Choose another.", row, "subsystem")
            elif option and "subsystem" not in cells:
                yield Problem("An option needs the name of its subsystem. Give it in every row.", row, "subsystem")
            elif option and option in options:
                yield Problem(f"Row {options[option]} has the same option. Rename one of them.", row, "option")
            elif not option and any("option" in rows[member] for member in members):
                yield Problem("Other rows of this subsystem are options. Name this one too.", row, "option")
            elif not option and options:
                cure = "Rename one, or, if they are alternatives, give each a name under option."
                yield Problem(f"Row {members[0]} has the same name. {cure}", row, "subsystem")
            options.setdefault(option, row)


def _mixed_labels(rows: Rows, readings: Mapping[int, RowReading]) -> Iterator[Problem]:
    """Currencies and measures are never converted, so cells that are added up must agree on one."""
    for columns in (MONEY_COLUMNS, *((measured,) for measured in (*RESOURCES, "capacity"))):
        places = defaultdict(list)
        for row, reading in readings.items():
            for column in columns:
                # A faulty cell still shows which currency the table is in.
                named = currency_in(rows[row].get(column, "")) if column in MONEY_COLUMNS else ""
                if (label := reading.labels.get(column, named)) not in ("", "%"):
                    places[label].append((row, column))
        usual = max(places, key=lambda label: len(places[label]), default="")
        for label, cells in places.items():
            if label != usual:
                message = f"This is in {label}, and other cells are in {usual}. Convert it to {usual}."
                yield from (Problem(message, row, column) for row, column in cells)
