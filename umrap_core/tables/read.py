"""The one reader of tables: a grid, a suggested mapping with its doubts, the rows kept, and a strict parse.

What the user settles comes back in as options, and the same steps run again.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial

from umrap_core.caps import MAX_ROWS
from umrap_core.errors import InputError, Problem
from umrap_core.model.system import System
from umrap_core.model.table import NEWEST_COLUMNS, Table
from umrap_core.tables.columns import counts, look_alikes, misfits, stated_units, structure, suggestion
from umrap_core.tables.columns.column_map import Change, ColumnMap
from umrap_core.tables.columns.layout import find_layout
from umrap_core.tables.columns.names import failure_modes, name_columns, shares_of_modes
from umrap_core.tables.columns.readings import ColumnReading, column_readings, layout_notices, reading_notice
from umrap_core.tables.columns.units_in_text import units_in_text
from umrap_core.tables.formats.files import read_grid
from umrap_core.tables.formats.grid import Grid, Row, sheet_choice
from umrap_core.tables.listing import alignment, groups, links, modes, names, records, summaries
from umrap_core.tables.listing.faults import Verdict, checked, gathered, ways_out, without
from umrap_core.tables.listing.listing import Listing
from umrap_core.tables.notices import Cure, Level, Notice, note, refusal
from umrap_core.tables.options import IGNORE, ImportOptions, parse_rows
from umrap_core.words.lists import counted
from umrap_core.words.text import tidy

__all__ = ["IGNORE", "ColumnReading", "ImportOptions", "Imported", "parse_rows", "read_table"]

_AS_FOUND = ImportOptions()
_SUGGESTING: tuple[Callable[[ColumnMap], Iterator[Change]], ...] = (
    suggestion.by_header,
    suggestion.as_labelled,
    misfits.stray_letters,
    counts.estimates_for_counts,
    misfits.words_for_numbers,
    misfits.sizes_installed,
    misfits.words_beside_figures,
    misfits.partial_prices,
    misfits.groups_that_are_none,
    *(partial(misfits.namesake, target) for target in NEWEST_COLUMNS),
    stated_units.unit_columns,
    structure.logic_of_groups,
)
_COMPLETING = (
    failure_modes,
    name_columns,
    counts.votes,
    counts.quantities,
)
_DOUBTING = (
    look_alikes.missing_figures,
    suggestion.unsure_headers,
    stated_units.unknown_units,
    stated_units.minutes_or_minimum,
    stated_units.hidden_percentages,
    units_in_text,
    stated_units.plausible_slips,
    shares_of_modes,
    structure.gates,
    look_alikes.look_alikes,
    structure.unread_logic,
    structure.unread_links,
    look_alikes.delays,
    look_alikes.spares,
    look_alikes.other_headers,
)
_LISTING = (
    records.parse_cells,
    alignment.empty_rows,
    alignment.slipped_rows,
    names.options_named_once,
    groups.levels,
    groups.parents_by_key,
    modes.modes_of_items,
    summaries.roll_ups,
    summaries.totals,
    names.groups_of_options,
    names.shared_items,
    names.names_in_several_groups,
    groups.needs_of_groups,
    names.repeated_names,
    groups.units_in_parallel,
    links.links,
)


@dataclass(frozen=True)
class Imported:
    """All that a preview shows."""

    sheets: tuple[str, ...]
    """Empty unless the file is a workbook."""
    sheet: str | None
    rows: tuple[Row, ...]
    """The file's rows of data, kept or not. `row.cell(i)` lies under `columns[i]`, and `row.line` is its number."""
    columns: tuple[ColumnReading, ...]
    table: Table
    """The rows kept, as the editor holds them. A cell that could not be read is still bad there."""
    notices: tuple[Notice, ...]
    """From the mildest to the gravest. The first says how the columns were read."""
    unusable: tuple[Problem, ...]
    """Why rows cannot be used. They are listed also once they are dropped."""
    system: System | None = field(repr=False)
    """None while there are refusals, or unusable rows that are not dropped."""

    @property
    def refusals(self) -> list[Notice]:
        """What stands in the way and is not the fault of one row. Do not use `table` then."""
        return [notice for notice in self.notices if notice.level == Level.REFUSAL]

    @property
    def unusable_rows(self) -> tuple[int, ...]:
        return tuple(sorted({problem.row for problem in self.unusable if problem.row is not None}))

    def checked_system(self) -> System:
        """The system, or an InputError with all that stands in its way."""
        if self.system is not None:
            return self.system
        lines: list[object] = [*self.refusals]
        if not self.refusals:
            can_drop = len(self.unusable_rows) < len(self.table.rows)
            cures = [Cure("Mend the table, or choose to drop unusable rows", "drop-unusable")] if can_drop else []
            count = f"{counted(len(self.unusable_rows), 'row')} of {len(self.table.rows):,} cannot be used"
            lines.append(refusal(count, *cures))
        lines += [notice for notice in self.notices if notice.level == Level.WAY_OUT]
        if self.sheet is not None:
            lines.append(sheet_choice(self.sheet, self.sheets))
        raise InputError(*gathered(self.unusable), *map(str, lines))


def read_table(data: bytes, options: ImportOptions = _AS_FOUND) -> Imported:
    """Raises InputError only if there is no grid to show: the file is empty, damaged, too large or of another kind."""
    return read_cells(read_grid(data, options.sheet, options.encoding), options)


def read_cells(grid: Grid, options: ImportOptions = _AS_FOUND) -> Imported:
    if not grid.rows and not grid.sheets:
        raise InputError("The file is empty. It needs a header, and a row for each subsystem.")
    mapping = _mapping(grid, options)
    listing = _listing(mapping)
    readings = column_readings(mapping)
    notices = [reading_notice(mapping, readings), *grid.notices, *layout_notices(mapping)]
    notices += [*mapping.notices, *listing.notices]
    table = listing.table()
    is_refused = any(notice.level == Level.REFUSAL for notice in notices)
    verdict = Verdict() if is_refused else checked(table, listing.faults)
    unusable = verdict.unusable
    notices += ways_out(mapping, unusable)
    if unusable and options.drop_unusable:
        table = without(table, unusable)
        notices += [note(f"Dropped. {problem}".removesuffix(".")) for problem in gathered(unusable)]
        verdict = checked(table) if table.rows else Verdict(general=(Problem("No row can be used."),))
        verdict = replace(verdict, general=verdict.general + verdict.unusable)
    notices += [refusal(str(problem).removesuffix(".")) for problem in verdict.general]
    notices.sort(key=lambda notice: notice.level)
    system = verdict.system and replace(verdict.system, notices=(*map(str, notices), *verdict.system.notices))
    return Imported(grid.sheets, grid.sheet, mapping.layout.body, readings, table, tuple(notices), unusable, system)


def _mapping(grid: Grid, options: ImportOptions) -> ColumnMap:
    mapping = suggestion.as_told(ColumnMap.blank(find_layout(grid, options), options))
    for suggest in _SUGGESTING:
        mapping = mapping.changed(suggest(mapping))
    mapping = names.with_parents_carried_down(stated_units.units_as_told(mapping))
    for step in (*_COMPLETING, *_DOUBTING):
        mapping = mapping.changed(step(mapping))
    return names.with_names_carried_down(mapping)


def _listing(mapping: ColumnMap) -> Listing:
    kept = {row.line: row for row in _kept_rows(mapping)}
    listing = Listing(mapping, kept if len(kept) <= MAX_ROWS else {}, notices=tuple(_tell_of_rows(mapping, kept)))
    for step in _LISTING:
        listing = listing.changed(step(listing))
    return listing


def _kept_rows(mapping: ColumnMap) -> list[Row]:
    options = mapping.options
    rows = [row for row in mapping.layout.body if options.rows is None or row.line in options.rows]
    wanted = defaultdict(set)
    for key, value in options.where:
        if not isinstance(column := mapping.find(key), Notice):
            wanted[column].add(tidy(value).casefold())
    return [row for row in rows if all(column.text(row).casefold() in values for column, values in wanted.items())]


def _tell_of_rows(mapping: ColumnMap, kept: dict[int, Row]) -> Iterator[Notice]:
    yield from (found for key in dict(mapping.options.where) if isinstance(found := mapping.find(key), Notice))
    body = mapping.layout.body
    if not body:
        yield refusal("The table has no rows under its header", Cure("Add one for each subsystem"))
    elif not kept:
        what = f"No row is kept. The data are in rows {body[0].line} to {body[-1].line}"
        yield refusal(what, Cure("Check the rows and values to keep", "rows"))
    elif len(kept) > MAX_ROWS:
        what = f"The table has {len(kept):,} rows, and the most is {MAX_ROWS:,}"
        yield refusal(what, Cure("Keep only some, by their numbers", "rows"), Cure("Or keep them by a value", "where"))
    elif len(kept) < len(body):
        others = [row.line for row in body if row.line not in kept]
        yield note(f"Kept {len(kept):,} of {len(body):,} rows, as asked. Left out", rows=others)
