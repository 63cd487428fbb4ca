"""A file's rows on their way to a table. A step looks at one listing, and yields the changes that make the next."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from umrap_core.errors import Problem
from umrap_core.model.table import Table
from umrap_core.tables.cells.name_lists import group_names, groups_in
from umrap_core.tables.columns.column_map import Column, ColumnMap
from umrap_core.tables.columns.headers import ESSENTIAL_COLUMNS
from umrap_core.tables.formats.grid import Row
from umrap_core.tables.notices import Notice

Record = Mapping[str, str]
"""A row's cells as the editor would hold them, by column."""


@dataclass(frozen=True)
class Edit:
    line: int
    cells: Record


@dataclass(frozen=True)
class Drop:
    line: int


@dataclass(frozen=True)
class ModeOf:
    """A row that is a further failure mode of another. Later steps see only that other."""

    line: int
    unit: int


@dataclass(frozen=True)
class NewGroup:
    """A row that the file only implies. It is numbered after the file's last."""

    cells: Record


Change = Edit | Drop | ModeOf | NewGroup | Problem | Notice


@dataclass(frozen=True)
class Listing:
    mapping: ColumnMap
    rows: Mapping[int, Row]
    """Those that the user keeps, by line."""
    records: Mapping[int, Record] = field(default_factory=dict)
    modes: Mapping[int, Mapping[int, Record]] = field(default_factory=dict)
    faults: tuple[Problem, ...] = ()
    """Those that only the file shows."""
    notices: tuple[Notice, ...] = ()

    def changed(self, changes: Iterable[Change]) -> "Listing":
        records, modes = dict(self.records), {line: dict(others) for line, others in self.modes.items()}
        faults, notices = list(self.faults), list(self.notices)
        for change in changes:
            match change:
                case Edit(line, cells):
                    records[line] = {**records.get(line, {}), **cells}
                case Drop(line):
                    del records[line]
                case ModeOf(line, unit):
                    modes.setdefault(unit, {})[line] = records.pop(line)
                case NewGroup(cells):
                    records[max(self.mapping.layout.last_line, *records) + 1] = cells
                case Problem():
                    faults.append(change)
                case _:
                    notices.append(change)
        return replace(self, records=records, modes=modes, faults=tuple(faults), notices=tuple(notices))

    def cells(self, column: str) -> dict[int, str]:
        return {line: record.get(column, "") for line, record in self.records.items()}

    def texts(self, column: Column) -> dict[int, str]:
        """What the file has in one of its columns, for the rows that are left."""
        return {line: column.text(row) for line, row in self.rows.items() if line in self.records}

    def filled(self, line: int) -> set[str]:
        return {column for column, text in self.records[line].items() if text}

    def parent(self, line: int) -> str:
        return self.records[line].get("part_of", "")

    @cached_property
    def names(self) -> dict[int, str]:
        return self.cells("subsystem")

    @cached_property
    def parents(self) -> set[str]:
        """The names that other rows are part of."""
        groups = group_names(self.records.values())
        return {parent for cell in self.cells("part_of").values() for parent in groups_in(cell, groups)}

    def table(self) -> Table:
        """With each failure mode back beside its unit, under the name that this has by now."""
        records = {}
        for line, record in self.records.items():
            records[line] = record
            place = {column: record[column] for column in ("subsystem", "part_of", "fed_by") if column in record}
            records |= {other: {**mode, **place} for other, mode in self.modes.get(line, {}).items()}
        return Table.from_records(records.values(), records)


def has_figures(record: Record) -> bool:
    return any(map(record.get, ESSENTIAL_COLUMNS))
