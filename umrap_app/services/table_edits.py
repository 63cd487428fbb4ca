"""Changes to a table that take more than one cell. Each returns a new table, and none needs the table to be right."""

import csv
import io
from collections.abc import Collection, Mapping, Sequence

from umrap_core.errors import InputError
from umrap_core.model.table import Table
from umrap_core.tables.cells.needs import renamed_in_needs
from umrap_core.words.text import quoted, tidy

Record = dict[str, str]


def name_of(record: Record) -> str:
    return tidy(record.get("subsystem", ""))


def parent_of(record: Record) -> str:
    return tidy(record.get("part_of", ""))


def without_blank_rows(table: Table) -> Table:
    return Table(table.columns, tuple(row for row in table.rows if any(map(str.strip, row))))


def grouped(table: Table, members: Sequence[str], group: Record, optional: Collection[str] = ()) -> Table:
    """With a new row for the group, which its members follow. The `optional` ones get a min of 0."""
    records, name = without_blank_rows(table).records(), name_of(group)
    if not name or name in {*map(name_of, records), *map(parent_of, records)}:
        raise InputError("Give the group a name that no other row has.")
    parents = {_group_of(records, member) for member in members}
    if len(parents) > 1:
        raise InputError("These rows are in different groups. Pick rows that stand side by side, or their groups.")
    [parent] = parents
    if parent and any(name_of(row) == parent and row.get("needs", "").lower() not in ("all", "any") for row in records):
        raise InputError(f"{quoted(parent)} counts or names its members. Change its Needs and their Part of by hand.")
    for row in records:
        if name_of(row) in members:
            row["part_of"] = name
        if name_of(row) in optional:
            row["min"] = "0"
    inside = _rows_within(records, name)
    return _with_moved([*records, group | {"part_of": parent}], [len(records), *inside], before=inside[0])


def ungrouped(table: Table, name: str) -> Table:
    """Without the group. Its members go to the group above it, and are no longer optional."""
    records = table.records()
    parent = _group_of(records, name)
    for row in records:
        if parent_of(row) == name:
            row["part_of"] = parent
            if row.get("min", "").strip() == "0":
                row["min"] = ""
    return Table.from_records(row for row in records if name_of(row) != name)


def moved(table: Table, rows: Sequence[int], before: int) -> Table:
    """A group takes its members along. `before` may be the number of rows."""
    records = table.records()
    along = [inside for row in rows for inside in (row, *_rows_within(records, name_of(records[row])))]
    return _with_moved(records, sorted(set(along)), before)


def with_names_followed(table: Table, renames: Mapping[str, str]) -> Table:
    """With the new names under `part_of` and in `needs` too, where no row has the old one any longer."""
    records = table.records()
    for was, now in renames.items():
        if was and now and was not in map(name_of, records):
            for row in records:
                if parent_of(row) == was:
                    row["part_of"] = now
                if row.get("needs"):
                    row["needs"] = renamed_in_needs(row["needs"], was, now)
    return Table.from_records(records)


def with_pastes_spread(records: Sequence[Record], columns: Sequence[str]) -> list[Record]:
    """Cells copied from a spreadsheet and pasted into one open cell go to the cells right of it, and to new rows."""
    spread: list[Record] = []
    for record in records:
        pasted = next((column for column in columns if {"\t", "\n"} & set(record.get(column, "").strip())), None)
        if pasted is None:
            spread.append(record)
            continue
        targets = columns[columns.index(pasted) :]
        lines = csv.reader(io.StringIO(record[pasted].strip("\r\n"), newline=""), delimiter="\t")
        first, *others = [_under(targets, cells) for cells in lines if any(map(str.strip, cells))] or [{pasted: ""}]
        spread += [record | first, *others]
    return spread


def _under(columns: Sequence[str], cells: Sequence[str]) -> Record:
    """Cells past the last column stay in it, where they show as a fault, so that none is lost."""
    last = len(columns) - 1
    fitting = [*cells[:last], " ; ".join(filter(str.strip, cells[last:]))] if len(cells) > last else cells
    return dict(zip(columns, map(tidy, fitting), strict=False))


def _group_of(records: Sequence[Record], name: str) -> str:
    return next((parent_of(row) for row in records if name_of(row) == name and parent_of(row)), "")


def _rows_within(records: Sequence[Record], group: str) -> list[int]:
    """At any depth."""
    names, found = {group} - {""}, set[str]()
    while names := {name_of(row) for row in records if parent_of(row) in names} - found - {""}:
        found |= names
    return [place for place, row in enumerate(records) if name_of(row) in found]


def _with_moved(records: Sequence[Record], rows: Sequence[int], before: int) -> Table:
    staying = sorted(set(range(len(records))) - set(rows))
    order = [*(place for place in staying if place < before), *rows, *(place for place in staying if place >= before)]
    return Table.from_records(records[place] for place in order)
