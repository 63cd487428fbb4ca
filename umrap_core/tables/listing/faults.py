"""The rows of a table that cannot be used, and what can be done about them."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from umrap_core.errors import InputError, Problem
from umrap_core.model.system import RATE_COLUMNS, System
from umrap_core.model.table import NEWEST_COLUMNS, Table
from umrap_core.tables.columns.column_map import ColumnMap, ignore, read_in
from umrap_core.tables.columns.misfits import EXTRA_FIGURES
from umrap_core.tables.notices import ROWS_NAMED, Notice, way_out
from umrap_core.tables.rows.components import NAME_COLUMNS
from umrap_core.tables.rows.system import build_system, with_names
from umrap_core.words.lists import counted, listed

_ROWS_APART = 3
_INDISPENSABLE = (*RATE_COLUMNS, *NAME_COLUMNS, "unit_cost")


@dataclass(frozen=True)
class Verdict:
    system: System | None = None
    general: tuple[Problem, ...] = ()
    """Those of the whole table."""
    unusable: tuple[Problem, ...] = ()


def checked(table: Table, faults: Sequence[Problem] = ()) -> Verdict:
    """`faults` are those that only the file showed."""
    found: tuple[Problem, ...] = ()
    try:
        system = build_system(table)
    except InputError as error:
        system, found = None, error.problems
    records = dict(zip(table.lines, table.records(), strict=True))
    problems = _each_once([fault for fault in faults if fault.row in records], found)
    problems += _fellow_modes(records, {problem.row for problem in problems})
    general = tuple(problem for problem in problems if problem.row is None)
    return Verdict(None if problems else system, general, tuple(with_names(problems, records)))


def _each_once(of_file: Sequence[Problem], of_table: Sequence[Problem]) -> list[Problem]:
    """The file says more than the table does of a cell left bad for it, and a whole row's fault covers its cells."""
    whole_rows = {fault.row for fault in of_file if fault.column is None}
    explained = {(fault.row, fault.column) for fault in of_file}
    problems = [fault for fault in of_file if fault.column is None or fault.row not in whole_rows]
    return problems + [p for p in of_table if p.row not in whole_rows and (p.row, p.column) not in explained]


def _fellow_modes(records: dict[int, dict[str, str]], faulty: set[int | None]) -> list[Problem]:
    """A unit is used with all its failure modes, or not at all."""
    units = {
        line: (row.get("subsystem"), row.get("option")) for line, row in records.items() if row.get("failure_mode")
    }
    spoilt = {unit for line, unit in units.items() if line in faulty and unit[0]}
    message = "Another failure mode of this unit cannot be used."
    return [Problem(message, line) for line, unit in units.items() if unit in spoilt and line not in faulty]


def without(table: Table, unusable: Sequence[Problem]) -> Table:
    dropped = {problem.row for problem in unusable}
    kept = [index for index, line in enumerate(table.lines) if line not in dropped]
    return Table(table.columns, tuple(table.rows[i] for i in kept), tuple(table.lines[i] for i in kept))


def ways_out(mapping: ColumnMap, unusable: Sequence[Problem]) -> Iterator[Notice]:
    """Where the fault may lie with a whole column, dropping rows is not the only one."""
    for target, count in Counter(problem.column or "" for problem in unusable).items():
        if target == "availability":
            yield from _perhaps_percent(mapping)
        elif (columns := mapping.columns_of(target)) and columns[0].cells and target not in _INDISPENSABLE:
            is_mostly_bad = 2 * count >= len(columns[0].cells) and not mapping.has_own_headers
            if is_mostly_bad or target in (*EXTRA_FIGURES, *NEWEST_COLUMNS):
                yield way_out(f"The table can be read without {columns[0]}", ignore(*columns))


def _perhaps_percent(mapping: ColumnMap) -> Iterator[Notice]:
    source = mapping.first("availability") or mapping.first("unavailability")
    if source and source.unit is None and 1 < max(source.column.bare_numbers("availability"), default=0) <= 100:
        yield way_out(f"{source.column} may be in percent", read_in("percent", *mapping.columns_of(source.target)))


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
