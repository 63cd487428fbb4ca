"""Which columns name the rows, so that the names are telling and distinct."""

import re
from collections.abc import Iterator, Sequence

from umrap_core.model.table import COLUMNS, EXACT_COLUMNS, NEWEST_COLUMNS
from umrap_core.tables.cells.units import MONEY_COLUMNS
from umrap_core.tables.columns.column_map import Change, Column, ColumnMap, Source, ignore, joined, named
from umrap_core.tables.formats.grid import Row
from umrap_core.tables.notices import Cure, note, refusal
from umrap_core.tables.vocabulary import mention

AS_ALTERNATIVES = Cure(
    "They stay subsystems in series. If they are alternatives, name them in a column mapped to option"
)
_MOST_PARTS = 3
_LONGEST_PART = 40
_UNKNOWN_HEADER = 9
_CELLS_SAMPLED = 200


def failure_modes(mapping: ColumnMap) -> Iterator[Change]:
    """Takes a column of failure modes for what it is, if some item has several or the table is UMRAP's own."""
    names = (mapping.columns_of("subsystem") or _candidates(mapping))[:1]
    modes = [column for column in mapping.free if column.is_headed("mode_header")][:1]
    if names and modes and modes != names and not mapping.has("failure_mode"):
        rows = [row for row in mapping.layout.sample if modes[0].text(row)]
        has_several = _count_names(rows, names + mapping.columns_of("part_of")) < len(rows)
        if (has_several and not mapping.has("option")) or set(mapping.layout.headers) <= set(COLUMNS):
            yield Source(modes[0], "failure_mode")


def shares_of_modes(mapping: ColumnMap) -> Iterator[Change]:
    """Where a column splits an item's rate over its modes, each row holds the whole rate, and adding them is wrong."""
    shares = [column for column in mapping.unread if column.is_headed("mode_share_header")]
    if shares and mapping.has("failure_mode"):
        what = f"{shares[0]} may split each item's rate over its failure modes"
        as_they_are = ignore(shares[0], label="Add the rates as they are")
        yield refusal(what, Cure("Give each mode's own rate"), as_they_are)


def name_columns(mapping: ColumnMap) -> Iterator[Change]:
    """Unless the user chose: the likeliest column, joined by others for as long as names repeat."""
    if mapping.has("subsystem") or not (candidates := _candidates(mapping) or _remark_that_names(mapping)):
        return
    parts = candidates[:1]
    if mapping.has("failure_mode"):
        # The other words of an FMEA, such as its effects, tell modes apart and not items.
        candidates = parts + [column for column in candidates[1:] if _rank(column) < _UNKNOWN_HEADER]
        parts = _with_tags(parts, candidates[1:], mapping.layout.sample)
    if not mapping.has("option"):
        parts = _made_distinct(parts, candidates, mapping)
    if len(parts) > 1:
        yield note(f"Names repeat or are missing under {parts[0]}, so {named(parts[1:])} is added", AS_ALTERNATIVES)
    yield from (Source(column, "subsystem") for column in parts)


def _with_tags(parts: list[Column], others: Sequence[Column], rows: Sequence[Row]) -> list[Column]:
    """A tag or a type tells items apart. An ID or a description may be the mode's."""
    for column in others:
        is_tag = column.is_headed("tag_header") and len(column.cells) == len(rows)
        if is_tag and _count_names(rows, [*parts, column]) > _count_names(rows, parts):
            parts = [*parts, column]
    return parts


def _made_distinct(parts: list[Column], candidates: Sequence[Column], mapping: ColumnMap) -> list[Column]:
    first, *others = candidates
    # Under the header "subsystem", an empty cell asks for a number. Elsewhere it may continue a group.
    telling = parts if _rank(first) <= 0 else candidates
    rows = [row for row in mapping.layout.sample if joined(row, telling)]
    within = [column for column in mapping.columns_of("part_of", "failure_mode") if column not in candidates]
    for column in sorted(others, key=lambda other: (_rank(other) == _UNKNOWN_HEADER, abs(other.index - first.index))):
        count = _count_names(rows, parts + within)
        if count == len(rows) or len(parts) >= _MOST_PARTS:
            break
        is_short = all(len(row.cell(column.index)) <= _LONGEST_PART for row in rows)
        if is_short and _count_names(rows, [*parts, *within, column]) > count:
            parts = [*parts, column]
    return parts


def _count_names(rows: Sequence[Row], columns: Sequence[Column]) -> int:
    return len({joined(row, columns) for row in rows} - {""})


def _candidates(mapping: ColumnMap) -> list[Column]:
    """The likeliest first. One that an older table may have by chance can be added to a name, though it is read."""
    has_groups = mapping.has("part_of") and (mapping.has("needs") or mapping.options.shared)
    also_read = mapping.found(*NEWEST_COLUMNS, *(() if has_groups else ("part_of", "needs"))).values()
    likelihoods = {column: doubt for column in (*mapping.free, *also_read) if (doubt := _doubt(column)) is not None}
    candidates = sorted(likelihoods, key=lambda column: (likelihoods[column], column.index))
    while candidates and candidates[0] in also_read:
        del candidates[0]
    return candidates


def _doubt(column: Column) -> int | None:
    """That a column names the rows, or None if it cannot. Words tell more than serial numbers."""
    rank = _rank(column)
    if rank <= 0:
        return rank
    if rank < _UNKNOWN_HEADER and column.cells:
        return rank if _holds_words(column) else rank + _UNKNOWN_HEADER
    means_nothing = column.meaning is None or column.header in set(EXACT_COLUMNS) - set(MONEY_COLUMNS)
    return rank if means_nothing and _holds_words(column) and not mention("remark_header", column.words) else None


def _remark_that_names(mapping: ColumnMap) -> list[Column]:
    """With no other text, a first column of short and distinct words gives the names, even under "Source"."""
    if mapping.rows_without_figures or not mapping.free:
        return []
    first = mapping.free[0]
    is_distinct = first.index == 0 and _holds_words(first) and len(set(first.cells)) == len(first.sample)
    return [first] if is_distinct and max(map(len, first.cells)) <= _LONGEST_PART else []


def _rank(column: Column) -> int:
    return column.meaning.rank if column.meaning and column.target == "subsystem" else _UNKNOWN_HEADER


def _holds_words(column: Column) -> bool:
    cells = column.cells[:_CELLS_SAMPLED]
    return 2 * sum(bool(re.search(r"[^\W\deE]", cell)) for cell in cells) > len(cells)
