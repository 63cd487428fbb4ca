"""The one reader of tables: CSV, TSV, xlsx, pasted text and Markdown."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from umrap_core.caps import MAX_NAME_LENGTH, MAX_ROWS
from umrap_core.errors import InputError, Problem
from umrap_core.model.system import System
from umrap_core.model.table import COLUMNS, TEXT_COLUMNS, Table
from umrap_core.tables.cells.decimal_mark import find_mark
from umrap_core.tables.cells.numerals import Mark
from umrap_core.tables.columns.column_map import ColumnMap
from umrap_core.tables.columns.layout import Layout, find_layout
from umrap_core.tables.columns.look_alikes import raise_what_is_not_read
from umrap_core.tables.columns.misfits import offer_cures, set_misfits_aside
from umrap_core.tables.columns.names import (
    carry_groups_down,
    carry_names_down,
    choose_name_columns,
    joined,
    number_repeated_names,
)
from umrap_core.tables.columns.stated_units import settle_units
from umrap_core.tables.columns.suggestion import map_columns
from umrap_core.tables.columns.vocabulary import REMARKS
from umrap_core.tables.formats.files import read_grid
from umrap_core.tables.formats.grid import Grid, Row
from umrap_core.tables.formats.sheets import sheet_choice
from umrap_core.tables.listing.alignment import misaligned
from umrap_core.tables.listing.groups import carry_parents_down, settle_groups
from umrap_core.tables.listing.modes import set_modes_aside, with_modes
from umrap_core.tables.listing.records import Converter
from umrap_core.tables.listing.summaries import skip_summaries
from umrap_core.tables.notices import (
    ROWS_NAMED,
    ColumnReading,
    column_readings,
    gathered,
    layout_notices,
    reading_notice,
)
from umrap_core.tables.options import IGNORE, ImportOptions, parse_rows, target_named
from umrap_core.tables.questions import Question
from umrap_core.tables.rows.components import Records
from umrap_core.tables.rows.system import build_system
from umrap_core.words.lists import counted, rows_text
from umrap_core.words.text import quoted, tidy

__all__ = ["IGNORE", "ColumnReading", "ImportOptions", "Imported", "parse_rows", "read_table"]

_AS_FOUND = ImportOptions()


@dataclass(frozen=True)
class Imported:
    """All that a preview shows."""

    sheets: tuple[str, ...]
    """Empty unless the file is a workbook."""
    sheet: str | None
    header_line: int | None
    rows: tuple[Row, ...]
    """The file's rows of data, kept or not. `row.cell(i)` lies under `columns[i]`, and `row.line` is its number."""
    columns: tuple[ColumnReading, ...]
    table: Table
    """The rows kept, as the editor holds them. A cell that could not be read is still bad there."""
    notices: tuple[str, ...]
    """The first says how the columns were read."""
    problems: tuple[Problem, ...]
    """What stands in the way and is not the fault of one row, such as a missing column. Do not use `table` then."""
    unusable: tuple[Problem, ...]
    """Why rows cannot be used. They are listed also once they are dropped."""
    system: System | None = field(repr=False)
    """None while there are problems, or unusable rows that are not dropped."""
    questions: tuple[Question, ...] = ()
    """The notices and problems that an import option would settle, each with those options."""

    @property
    def unusable_rows(self) -> tuple[int, ...]:
        return tuple(sorted({problem.row for problem in self.unusable if problem.row is not None}))

    def checked_system(self) -> System:
        """The system, or an InputError with all that stands in its way."""
        if self.system is not None:
            return self.system
        lines: list[Problem | str] = [*self.problems, *gathered(self.unusable)]
        if not self.problems:
            cure = f"{counted(len(self.unusable_rows), 'row')} of {len(self.table.rows):,} cannot be used."
            if len(self.unusable_rows) < len(self.table.rows):
                cure += " Mend the table, or choose to drop unusable rows (--drop-unusable)."
            lines.append(cure)
        lines += [str(question) for question in self.questions if question.is_cure]
        if self.sheet is not None:
            lines.append(sheet_choice(self.sheet, self.sheets))
        raise InputError(*lines)


def read_table(data: bytes, options: ImportOptions = _AS_FOUND) -> Imported:
    """Raises InputError only if there is no grid to show: the file is empty, damaged, too large or of another kind."""
    grid = read_grid(data, options.sheet, options.encoding)
    if not grid.rows and not grid.sheets:
        raise InputError("The file is empty. It needs a header, and a row for each subsystem.")
    layout = _layout(grid, options)
    columns = _columns(layout, options)
    rows = _kept_rows(columns, options)
    converter = Converter(columns, _decimal_mark(columns, rows, grid, options), bool(options.decimal))
    table, faults = _table(converter, rows, grid.delimiter)
    blocks = (*columns.problems, *(Problem(str(question)) for question in columns.questions if question.blocks))
    system, problems, unusable = (None, blocks, ()) if blocks else _checked(table, faults)
    offer_cures(columns, unusable)
    _tell_of_emptied_cells(converter, unusable)
    if unusable and options.drop_unusable:
        table = _without(table, unusable)
        columns.notices += [f"Dropped. {problem}" for problem in gathered(unusable)]
        system, problems, further = _checked(table, ()) if table.rows else (None, (Problem("No row can be used."),), ())
        problems += further
    readings = column_readings(converter)
    notices = (
        reading_notice(readings),
        *grid.notices,
        *layout_notices(layout, readings),
        *columns.notices,
        *converter.doubts,
        *(str(question) for question in columns.questions if not question.blocks),
    )
    if system is not None:
        notices += system.notices
        system = replace(system, notices=notices)
    return Imported(
        sheets=grid.sheets,
        sheet=grid.sheet,
        header_line=layout.header_line,
        rows=layout.body,
        columns=readings,
        table=table,
        notices=notices,
        problems=problems,
        unusable=unusable,
        system=system,
        questions=tuple(columns.questions),
    )


def _layout(grid: Grid, options: ImportOptions) -> Layout:
    """Of the first table, unless the rows to keep all lie in a later one."""
    named = {tidy(header).casefold(): "" for header, _ in options.where}
    named |= {tidy(header).casefold(): target_named(target) for header, target in options.columns}
    named.pop("", None)
    layout = find_layout(grid, named)
    if options.rows is not None and not any(row.line in options.rows for row in layout.body):
        for table in layout.other_tables:
            if any(row.line in options.rows for row in table):
                later = find_layout(replace(grid, rows=table), named)
                return replace(later, remarks=(*layout.remarks, *later.remarks))
    return layout


def _columns(layout: Layout, options: ImportOptions) -> ColumnMap:
    columns = map_columns(layout, options)
    set_misfits_aside(columns, has_demand=options.has_demand)
    settle_units(columns, options.units)
    carry_parents_down(columns)
    choose_name_columns(columns)
    carry_groups_down(columns)
    raise_what_is_not_read(columns)
    return columns


def _kept_rows(columns: ColumnMap, options: ImportOptions) -> Sequence[Row]:
    body = columns.layout.body
    rows = [row for row in body if options.rows is None or row.line in options.rows]
    wanted = defaultdict(set)
    for key, value in options.where:
        if (index := columns.find(key)) is not None:
            wanted[index].add(tidy(value).casefold())
    for index, values in wanted.items():
        rows = [row for row in rows if joined(row, [index]).casefold() in values]
    if not body:
        columns.problems.append(Problem("The table has no rows under its header. Add one for each subsystem."))
    elif not rows:
        span = f"{body[0].line} to {body[-1].line}"
        columns.problems.append(
            Problem(f"No row is kept. The data are in rows {span}: check the rows and values to keep.")
        )
    elif len(rows) > MAX_ROWS:
        message = f"The table has {len(rows):,} rows, and the most is {MAX_ROWS:,}. Keep only some (--rows, --where)."
        columns.problems.append(Problem(message))
        return []
    elif len(rows) < len(body):
        others = rows_text({row.line for row in body} - {row.line for row in rows})
        columns.notices.append(f"Kept {len(rows):,} of {len(body):,} rows, as asked. Left out: {others}.")
    return rows


def _decimal_mark(columns: ColumnMap, rows: Sequence[Row], grid: Grid, options: ImportOptions) -> Mark:
    if options.decimal:
        return Mark(options.decimal)
    figures = [column for column in columns.sources if column not in TEXT_COLUMNS]
    targets = [(index, column) for column in figures for index in columns.indices(column)]
    # Rows that are not kept are evidence too.
    sample = (*columns.layout.sample, *rows)
    cells = dict.fromkeys((row.cell(i), column) for row in sample for i, column in targets if i not in row.numeric)
    is_own_workbook = not grid.delimiter and set(columns.layout.headers) <= set(COLUMNS)
    mark, notices = find_mark(cells, points_expected=grid.delimiter == "," or is_own_workbook)
    columns.notices += notices
    return mark


def _table(converter: Converter, rows: Sequence[Row], delimiter: str) -> tuple[Table, list[Problem]]:
    """The table, and the faults that only the file shows."""
    columns = converter.columns
    records = {row.line: converter.record(row) for row in rows}
    row_faults = _without_figures(rows, records, columns) | dict(misaligned(rows, columns, delimiter))
    if (second := columns.layout.second_table) is not None:
        message = f"Another table, with other headers, seems to start at row {second}. Put it in a file of its own."
        row_faults.update({line: message for line in records if line >= second})
    for line in row_faults.keys() & records.keys():
        records[line] |= {c: f"? {text}" for c, text in records[line].items() if text and c not in TEXT_COLUMNS}
    last = max(columns.used, default=0)
    if short := [row.line for row in rows if delimiter in (",", ";", "|") and len(row.cells) <= last]:
        columns.notices.append(f"Cells are missing at the end of {rows_text(short)}, and count as empty.")
    faults = [Problem(message, line) for line, message in row_faults.items()]
    faults += [fault for fault in converter.faults if fault.row not in row_faults]
    carry_names_down(records, columns.notices)
    modes = set_modes_aside(records, columns)
    skip_summaries(records, modes, columns)
    settle_groups(records, columns)
    number_repeated_names(records, columns.notices)
    records = with_modes(records, modes)
    return Table.from_records(records.values(), records), [fault for fault in faults if fault.row in records]


def _without_figures(rows: Sequence[Row], records: Records, columns: ColumnMap) -> dict[int, str]:
    """A row that is empty in every column that is read would vanish. It is a fault, unless it is plainly no unit."""
    headers = columns.layout.headers
    telling = [index for index, header in enumerate(headers) if header and not re.search(REMARKS, header.lower())]
    faults, skipped = {}, []
    for row in rows:
        if not any(text for column, text in records[row.line].items() if column != "part_of"):
            if "subsystem" not in columns.sources and any(map(row.cell, telling)):
                faults[row.line] = "The row has no figures. Give its mtbf and mttr, or its availability."
            else:
                skipped.append(row.line)
                del records[row.line]
    if skipped:
        columns.notices.append(f"Skipped for want of both a name and figures: {rows_text(skipped, ROWS_NAMED)}.")
    return faults


def _tell_of_emptied_cells(converter: Converter, unusable: Sequence[Problem]) -> None:
    notices, refused = converter.columns.notices, {problem.row for problem in unusable}
    if blanked := {line: text for line, text in converter.blanked.items() if line not in refused}:
        notices.append(f"Cells such as {quoted(next(iter(blanked.values())))} count as empty: {rows_text(blanked)}.")
    if idle := converter.idle:
        notices.append(
            f"Cells such as {quoted(next(iter(idle.values())))} are no availability from 0 to 1, and are left out, "
            f"since the failure and repair figures are used: {rows_text(idle)}."
        )


def _checked(table: Table, faults: Sequence[Problem]) -> tuple[System | None, tuple[Problem, ...], tuple[Problem, ...]]:
    """The system, or else the problems of the whole table and those of its rows."""
    found: tuple[Problem, ...] = ()
    try:
        system = build_system(table)
    except InputError as error:
        system, found = None, error.problems
    # The file's own reason says more than the editor's verdict on the cell that was left bad for it.
    explained = {(fault.row, fault.column) for fault in faults}
    problems = [*faults, *(p for p in found if not {(p.row, p.column), (p.row, None)} & explained)]
    problems += _fellow_modes(table, {problem.row for problem in problems})
    names = {line: record.get("subsystem", "") for line, record in zip(table.lines, table.records(), strict=True)}
    unusable = [replace(p, subsystem=names[p.row][:MAX_NAME_LENGTH] or None) for p in problems if p.row is not None]
    general = tuple(problem for problem in problems if problem.row is None)
    return None if problems else system, general, tuple(sorted(unusable, key=lambda problem: problem.row or 0))


def _fellow_modes(table: Table, faulty: set[int | None]) -> list[Problem]:
    """A unit is used with all its failure modes, or not at all."""
    records = zip(table.lines, table.records(), strict=True)
    units = {line: (row.get("subsystem"), row.get("option")) for line, row in records if row.get("failure_mode")}
    spoilt = {unit for line, unit in units.items() if line in faulty and unit[0]}
    message = "Another failure mode of this unit cannot be used."
    return [Problem(message, line) for line, unit in units.items() if unit in spoilt and line not in faulty]


def _without(table: Table, unusable: Sequence[Problem]) -> Table:
    dropped = {problem.row for problem in unusable}
    kept = [index for index, line in enumerate(table.lines) if line not in dropped]
    return Table(table.columns, tuple(table.rows[i] for i in kept), tuple(table.lines[i] for i in kept))
