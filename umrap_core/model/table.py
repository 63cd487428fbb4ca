"""A system as the designer writes it: text in named columns, right or wrong."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

COLUMNS = (
    "subsystem", "option", "failure_mode", "part_of", "needs", "fed_by",
    "mtbf", "mttr", "failure_rate", "repair_rate", "availability",
    "unit_cost", "a", "b", "p", "q",
    "min", "max", "required", "dormancy", "crews", "common_cause",
    "weight", "volume", "power",
    "planned_downtime", "yearly_cost", "repair_cost", "installed",
    "start_failure", "run_time", "capacity",
)  # fmt: skip
TEXT_COLUMNS = ("subsystem", "option", "failure_mode", "part_of", "needs", "fed_by")
NEWEST_COLUMNS = ("fed_by", "start_failure", "run_time", "capacity")
EXACT_COLUMNS = ("part_of", "needs", "planned_downtime", "yearly_cost", "repair_cost", "installed", *NEWEST_COLUMNS)
"""Read from a file unasked only under these very names, so that a table from before them keeps its results."""


@dataclass(frozen=True)
class Table:
    """What the editor holds and a study stores. An empty cell is ''."""

    columns: tuple[str, ...]
    """Some of COLUMNS, in that order."""
    rows: tuple[tuple[str, ...], ...]
    lines: tuple[int, ...] = field(default=(), compare=False)
    """The line of its file that each row came from, for messages. Without them rows count from 1."""

    @classmethod
    def from_records(cls, records: Iterable[Mapping[str, str]], lines: Iterable[int] = ()) -> "Table":
        rows = list(records)
        columns = tuple(column for column in COLUMNS if any(column in row for row in rows))
        return cls(columns, tuple(tuple(row.get(column, "") for column in columns) for row in rows), tuple(lines))

    def records(self) -> list[dict[str, str]]:
        return [dict(zip(self.columns, row, strict=True)) for row in self.rows]

    def filled_columns(self) -> set[str]:
        return {column for row in self.rows for column, cell in zip(self.columns, row, strict=True) if cell}
