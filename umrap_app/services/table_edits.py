"""Changes to a table that take more than one cell. Each returns a new table, and none needs the table to be right."""

import csv
import io
from collections.abc import Collection, Mapping, Sequence

from umrap_app.services.regrouping import Record, Regrouping, name_of
from umrap_core.model.table import Table
from umrap_core.tables.cells.name_lists import cell_of, group_names, groups_in, names_in
from umrap_core.tables.cells.needs import renamed_in_needs
from umrap_core.words.text import tidy


def without_blank_rows(table: Table) -> Table:
    return Table(table.columns, tuple(row for row in table.rows if any(map(str.strip, row))))


def in_tree_order(table: Table) -> Table:
    return Table.from_records(record for record, _ in Regrouping(table.records()).tree())


def edited(before: Sequence[Record], after: Sequence[Record], deleted: Collection[int] = ()) -> Table:
    """The table once what depends on these edits has followed them: on new names, moves and deletions.

    `after` has a row for each of `before`, also for the deleted ones, and then those that are added.
    """
    before = [*before, *[{}] * (len(after) - len(before))]
    kept = {name_of(row) for place, row in enumerate(after) if place not in deleted}
    known = group_names([*before, *after]).union(map(name_of, [*before, *after]))
    renames = {
        was: now
        for was, now in zip(map(name_of, before), map(name_of, after), strict=True)
        if was and now and was not in kept and now not in map(name_of, before)
    }
    before, after = ([_renamed(row, renames, known) for row in rows] for rows in (before, after))
    pairs = list(zip(before, after, strict=True))
    moves = {
        name_of(new): new.get("part_of", "") for old, new in pairs if _differ(old, new, "part_of") and name_of(new)
    }
    plant = Regrouping(
        new | {"part_of": old.get("part_of", "")} if name_of(new) in moves else new for old, new in pairs
    )
    going = [plant.records[place] for place in deleted]
    for old, new in pairs:
        if _differ(old, new, "fed_by") and name_of(new):  # for all its options
            plant.write(name_of(new), fed_by=new.get("fed_by", ""))
    groups = group_names([*before, *after])
    for name, cell in moves.items():
        plant.move(name, groups_in(tidy(cell), groups))
    for record in going:
        plant.delete_row(record)
    return plant.table()


def _differ(old: Record, new: Record, column: str) -> bool:
    return tidy(old.get(column, "")) != tidy(new.get(column, ""))


def _renamed(row: Record, renames: Mapping[str, str], known: set[str]) -> Record:
    row = dict(row)
    for column in ("part_of", "fed_by"):
        names = names_in(tidy(row.get(column, "")), known)
        if renames.keys() & names:
            row[column] = cell_of(renames.get(name, name) for name in names)
    for was, now in renames.items() if row.get("needs") else ():
        row["needs"] = renamed_in_needs(row["needs"], was, now)
    return row


def moved(table: Table, names: Collection[str], before: int) -> Table:
    """A row stays under its group, and a group takes its members along. `before` may be the number of rows."""
    records = table.records()
    rows = [place for place, record in enumerate(records) if name_of(record) in names]
    staying = [place for place in range(len(records)) if place not in rows]
    order = [*(place for place in staying if place < before), *rows, *(place for place in staying if place >= before)]
    return in_tree_order(Table.from_records(records[place] for place in order))


def with_pastes_spread(
    records: Sequence[Record], columns: Sequence[str], deleted: Collection[int] = ()
) -> list[Record]:
    """A block that was pasted into one cell overwrites those right of it and below, as in a spreadsheet."""
    spread = list(records)
    for first, record in enumerate(records):
        pasted = next((column for column in columns if is_block(record.get(column, ""))), None)
        if pasted is None:
            continue
        lines = list(csv.reader(io.StringIO(record[pasted].rstrip("\r\n"), newline=""), delimiter="\t"))
        places = [place for place in range(first, len(spread) + len(lines)) if place not in deleted]
        for place, cells in zip(places, lines, strict=False):
            spread += [{}] * (place + 1 - len(spread))
            spread[place] = spread[place] | _under(columns[columns.index(pasted) :], cells or [""])
    return spread


def is_block(text: str) -> bool:
    return bool({"\t", "\n"} & set(text.strip()))


def _under(columns: Sequence[str], cells: Sequence[str]) -> Record:
    """Cells past the last column stay in it, where they show as a fault, so that none is lost."""
    last = len(columns) - 1
    fitting = [*cells[:last], " ; ".join(filter(str.strip, cells[last:]))] if len(cells) > last else cells
    return dict(zip(columns, map(tidy, fitting), strict=False))
