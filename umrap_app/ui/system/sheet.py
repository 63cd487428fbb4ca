"""A table as the editor shows it: members indented under their group, and names to pick where a cell names rows."""

from typing import Any

import pandas as pd

from umrap_app.services.regrouping import Record, Regrouping
from umrap_app.ui.system.columns import columns_shown
from umrap_core.model.table import Table
from umrap_core.tables.cells.name_lists import cell_of

_INDENT, _HOOK = "\u2003", "└ "
_DEEPEST_INDENT = 8
ROWS_OF_A_NEW_TABLE = 5


class Sheet:
    def __init__(self, table: Table) -> None:
        plant = Regrouping(table.records() or [{}] * ROWS_OF_A_NEW_TABLE)
        tree = plant.tree()
        self.columns = columns_shown(table)
        self.records = [{column: record.get(column, "") for column in self.columns} for record, _ in tree]
        self.depths = [depth for _, depth in tree]
        self._lists = [{column: plant.listed(record, column) for column in ("part_of", "fed_by")} for record, _ in tree]
        feeders = (feeder for feeders in plant.feeders.values() for feeder in feeders)
        choices = {"part_of": plant.groups, "fed_by": list(dict.fromkeys([*plant.names, *feeders]))}
        self.choices = {column: names for column, names in choices.items() if column in self.columns}

    def frame(self) -> pd.DataFrame:
        rows = [
            record | {"subsystem": indented(record["subsystem"], depth)} | {c: lists[c] for c in self.choices}
            for record, depth, lists in zip(self.records, self.depths, self._lists, strict=True)
        ]
        frame = pd.DataFrame(rows, pd.RangeIndex(1, len(rows) + 1), self.columns)
        return frame.astype({column: "string" for column in self.columns if column not in self.choices})

    def offers_all_of(self, other: "Sheet") -> bool:
        return all(set(other.choices.get(column, ())) <= set(names) for column, names in self.choices.items())

    def with_edits(self, edits: dict[str, Any]) -> list[Record]:
        """The deleted rows too, and then those that were added."""
        changes = [edits["edited_rows"].get(row, {}) for row in range(len(self.records))] + edits["added_rows"]
        records = [*self.records, *[dict.fromkeys(self.columns, "")] * len(edits["added_rows"])]
        return [
            record | {column: text_of(cell) for column, cell in cells.items() if column in self.columns}
            for record, cells in zip(records, changes, strict=True)
        ]


def indented(name: str, depth: int) -> str:
    return f"{_INDENT * min(depth, _DEEPEST_INDENT)}{_HOOK}{name}" if depth and name else name


def text_of(cell: str | list[str] | None) -> str:
    if isinstance(cell, list):
        return cell_of(cell)
    text = cell or ""
    return text.lstrip(_INDENT).removeprefix(_HOOK) if text.lstrip(_INDENT).startswith(_HOOK) else text
