"""The one reader of tables: CSV, TSV, xlsx, pasted text and Markdown."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from umrap_core.caps import MAX_FILE_BYTES, MAX_NAME_LENGTH, MAX_ROWS
from umrap_core.errors import InputError, Problem
from umrap_core.model.system import System
from umrap_core.model.table import COLUMNS, TEXT_COLUMNS, Table
from umrap_core.tables.cells.decimal_mark import find_mark
from umrap_core.tables.cells.numerals import Mark
from umrap_core.tables.columns.layout import find_layout
from umrap_core.tables.columns.mapping import ColumnMap, map_columns
from umrap_core.tables.columns.row_names import carry_groups_down, choose_name_columns, distinct_names, joined
from umrap_core.tables.columns.stated_units import settle_units
from umrap_core.tables.formats.decoding import decode
from umrap_core.tables.formats.delimited import read_text, split_single_column
from umrap_core.tables.formats.grid import Grid, Row
from umrap_core.tables.formats.sheets import is_workbook, read_sheet
from umrap_core.tables.notices import ColumnReading, column_readings, gathered, layout_notices, reading_notice
from umrap_core.tables.options import IGNORE, ImportOptions, parse_rows
from umrap_core.tables.records import Converter, misaligned
from umrap_core.tables.rows.components import NAME_COLUMNS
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

    @property
    def unusable_rows(self) -> tuple[int, ...]:
        return tuple(sorted({problem.row for problem in self.unusable if problem.row is not None}))

    def checked_system(self) -> System:
        """The system, or an InputError with all that stands in its way."""
        if self.system is not None:
            return self.system
        if self.problems:
            raise InputError(*self.problems, *gathered(self.unusable))
        cure = f"{counted(len(self.unusable_rows), 'row')} of {len(self.table.rows):,} cannot be used."
        if len(self.unusable_rows) < len(self.table.rows):
            cure += " Mend the table, or choose to drop unusable rows (--drop-unusable)."
        raise InputError(*gathered(self.unusable), cure)


def read_table(data: bytes, options: ImportOptions = _AS_FOUND) -> Imported:
    """Raises InputError only if there is no grid to show: the file is empty, damaged, too large or of another kind."""
    grid = _read_grid(data, options)
    named = {tidy(header).casefold() for header, _ in (*options.columns, *options.where)}
    layout = find_layout(grid, named - {""})
    columns = map_columns(layout, options)
    settle_units(columns, options.units)
    choose_name_columns(columns)
    carry_groups_down(columns)
    rows = _kept_rows(columns, options)
    converter = Converter(columns, _decimal_mark(columns, rows, grid, options))
    table, faults = _table(converter, rows, grid.delimiter)
    system, problems, unusable = (None, tuple(columns.problems), ()) if columns.problems else _checked(table, faults)
    if unusable and options.drop_unusable:
        table = _without(table, unusable)
        columns.notices += [f"Dropped. {problem}" for problem in gathered(unusable)]
        system, problems, further = _checked(table, ()) if table.rows else (None, (Problem("No row can be used."),), ())
        problems += further
    readings = column_readings(converter)
    notices = (reading_notice(readings), *grid.notices, *layout_notices(layout, readings), *columns.notices)
    if system is not None:
        notices += system.notices
        system = replace(system, notices=notices)
    return Imported(
        grid.sheets, grid.sheet, layout.header_line, layout.body, readings, table, notices, problems, unusable, system
    )


def _read_grid(data: bytes, options: ImportOptions) -> Grid:
    if len(data) > MAX_FILE_BYTES:
        raise InputError(
            f"The file is larger than {MAX_FILE_BYTES // 2**20} MB. Save a copy with only the rows you need."
        )
    if is_workbook(data):
        grid = read_sheet(data, options.sheet)
    else:
        text, notices = decode(data, options.encoding)
        if options.sheet is not None:
            notices += ("The file is not a workbook, so it has no sheet to choose.",)
        grid = replace(read_text(text), notices=notices)
    if not grid.rows and not grid.sheets:
        raise InputError("The file is empty. It needs a header, and a row for each subsystem.")
    if split := split_single_column(grid.rows):
        grid = replace(grid, rows=split.rows, delimiter=split.delimiter)
    return grid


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
        columns.notices.append(f"Kept {len(rows):,} of {len(body):,} rows, as asked.")
    return rows


def _decimal_mark(columns: ColumnMap, rows: Sequence[Row], grid: Grid, options: ImportOptions) -> Mark:
    if options.decimal:
        return Mark(options.decimal)
    targets = [
        (s.index, column) for column, group in columns.sources.items() if column not in TEXT_COLUMNS for s in group
    ]
    # Rows that are not kept are evidence too.
    sample = (*columns.layout.body[:MAX_ROWS], *rows)
    cells = dict.fromkeys((row.cell(i), column) for row in sample for i, column in targets if i not in row.numeric)
    is_own_workbook = not grid.delimiter and set(columns.layout.headers) <= set(COLUMNS)
    mark, notices = find_mark(cells, points_expected=grid.delimiter == "," or is_own_workbook)
    columns.notices += notices
    return mark


def _table(converter: Converter, rows: Sequence[Row], delimiter: str) -> tuple[Table, list[Problem]]:
    """The table, and the faults that only the file shows."""
    columns, lines = converter.columns, [row.line for row in rows]
    records = [converter.record(row) for row in rows]
    names, options = (
        [joined(row, [source.index for source in columns.sources.get(column, ())]) for row in rows]
        for column in NAME_COLUMNS
    )
    names, notices = distinct_names(names, options, lines)
    columns.notices += notices
    row_faults = dict(misaligned(rows, columns, delimiter))
    if (second := columns.layout.second_table) is not None:
        message = f"Another table, with other headers, starts at row {second}. Put it in a file of its own."
        row_faults.update({line: message for line in lines if line >= second})
    for record, line, name, option in zip(records, lines, names, options, strict=True):
        if line in row_faults:
            record.update({column: f"? {text}" for column, text in record.items() if text})
        record.update({c: text for c, text in zip(NAME_COLUMNS, (name, option), strict=True) if c in columns.sources})
    if blanked := converter.blanked:
        columns.notices.append(
            f"Cells such as {quoted(next(iter(blanked.values())))} count as empty: {rows_text(blanked)}."
        )
    last = max(columns.used, default=0)
    if short := [row.line for row in rows if delimiter in (",", ";", "|") and len(row.cells) <= last]:
        columns.notices.append(f"Cells are missing at the end of {rows_text(short)}, and count as empty.")
    faults = [Problem(message, line) for line, message in row_faults.items()]
    faults += [fault for fault in converter.faults if fault.row not in row_faults]
    return Table.from_records(records, lines), faults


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
    names = {line: record.get("subsystem", "") for line, record in zip(table.lines, table.records(), strict=True)}
    unusable = [replace(p, subsystem=names[p.row][:MAX_NAME_LENGTH] or None) for p in problems if p.row is not None]
    general = tuple(problem for problem in problems if problem.row is None)
    return None if problems else system, general, tuple(sorted(unusable, key=lambda problem: problem.row or 0))


def _without(table: Table, unusable: Sequence[Problem]) -> Table:
    dropped = {problem.row for problem in unusable}
    kept = [index for index, line in enumerate(table.lines) if line not in dropped]
    return Table(table.columns, tuple(table.rows[i] for i in kept), tuple(table.lines[i] for i in kept))
