"""Columns that say how the rows are joined: words of logic, links between rows, and the levels of an outline."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from umrap_core.tables.cells.votes import is_vote
from umrap_core.tables.columns.column_map import Change, Column, ColumnMap, Source, named, read_as, read_each
from umrap_core.tables.formats.grid import Row
from umrap_core.tables.notices import Answer, Notice, note, refusal, warning
from umrap_core.tables.vocabulary import is_a

_IN_SERIES = "so the plant is taken to need every row"
_OUTLINE_NUMBER = re.compile(r"[0-9]{1,4}(?:\.[0-9]{1,4})*(?=\.?(?: |$))")
_MOST_COLUMNS = 50


def is_gate(cell: str) -> bool:
    return cell.lower().removesuffix(" gate") in ("and", "or")


def _is_logic(cell: str) -> bool:
    return is_a("series", cell) or is_a("parallel", cell) or is_gate(cell)


def logic_of_groups(mapping: ColumnMap) -> Iterator[Change]:
    """Once there are groups, a column that says series or parallel in their rows is what they need."""
    if mapping.has("needs") or not mapping.has("part_of", "level"):
        return
    for column in mapping.free:
        cells = [cell for row in mapping.rows_without_figures if (cell := column.text(row))]
        if any(map(_is_logic, cells)) and all(_is_logic(cell) or is_vote(cell) or cell.isdecimal() for cell in cells):
            yield Source(column, "needs")
            yield note(f"{column} is read as what each group needs")
            return


def gates(mapping: ColumnMap) -> Iterator[Notice]:
    """AND needs all its inputs to work in a block diagram, and any one of them in a fault tree."""
    source = mapping.first("needs")
    if source and not source.unit and mapping.has("part_of", "level") and any(map(is_gate, source.column.cells)):
        yield refusal(
            f"Under {source.column}, AND and OR mean one thing in a block diagram, and the opposite in a fault tree",
            Answer("AND needs all to work", units=((source.column.key, "block diagram"),)),
            Answer("AND fails when all fail", units=((source.column.key, "fault tree"),)),
        )


def unread_logic(mapping: ColumnMap) -> Iterator[Notice]:
    if mapping.has("needs"):
        return
    for column in mapping.unread:
        words = [cell for cell in column.cells if _is_logic(cell)]
        is_logic = 2 * len(words) >= len(column.cells) or column.is_headed("like_needs") or mapping.rows_without_figures
        if is_logic and not all(is_a("series", cell) for cell in words):
            what = f"{column} is not read, {_IN_SERIES}, though it says otherwise"
            yield mapping.unread_structure(what, read_as("needs", column))


def unread_links(mapping: ColumnMap) -> Iterator[Notice]:
    if mapping.has("fed_by", "to"):
        return
    columns = mapping.unread[:_MOST_COLUMNS]
    for start, end in pairwise(columns):
        if _are_ends(start, end):
            what = f"{named((start, end))} are not read, {_IN_SERIES}, though they may say what each row connects"
            yield warning(what, read_each("Read them as the wiring", {"from": start, "to": end}))
            return
    for column in columns:
        what = f"{column} is not read, {_IN_SERIES}, though it"
        if column.is_headed("like_fed_by") and column.header != "fed_by":
            yield warning(f"{what} may say what feeds each", read_as("fed_by", column))
        elif column.is_headed("like_to"):
            yield warning(f"{what} may say what each feeds", read_as("to", column, label="Read it as the wiring"))
        elif not (mapping.has("part_of") or column.is_headed("like_part_of")) and _names_other_rows(mapping, column):
            answers = read_as("fed_by", column), read_as("part_of", column)
            yield mapping.unread_structure(f"{what} names other rows", *answers)


def _are_ends(start: Column, end: Column) -> bool:
    """Whether two columns hold the places that each row joins: by their headers, or as words that run on."""
    pairs = [(one, other) for one, other in zip(start.texts, end.texts, strict=True) if one and other]
    if 2 * len(pairs) <= len(start.sample) or any(one == other for one, other in pairs):
        return False
    if start.is_headed("from_header") and end.is_headed("to_header"):
        return True
    links = set(pairs)
    ends = {other for _, other in links}
    run_on = [one for one, _ in links if one in ends]
    is_wordy = all(place[0].isalpha() for link in links for place in link)
    return is_wordy and len(ends) > 2 and 2 * len(run_on) >= len(links)


def _names_other_rows(mapping: ColumnMap, column: Column) -> bool:
    naming = mapping.first("subsystem")
    if naming is None or naming.column is column:
        return False
    names = {cell for cell in naming.column.cells if not cell.isdecimal()}
    cells = {cell for cell, name in zip(column.texts, naming.column.texts, strict=True) if cell not in ("", name)}
    links = [cell for cell in cells if cell in names or {*map(str.strip, re.split("[;,]", cell))} <= names]
    return 2 * len(links) > len(column.cells) or 2 * len(links) > len(cells) > 0


def outline_of(mapping: ColumnMap) -> tuple[Column | None, dict[int, int]]:
    """The line of each row's parent, and the column that shows it. With no column, it is shown by indentation."""
    rows = mapping.layout.sample
    if mapping.has("level"):
        column = mapping.columns_of("level")[0]
        return column, _parents(rows, _numbered(column) or _levels(column))
    for column in (*mapping.unread[:_MOST_COLUMNS], *mapping.columns_of("subsystem")):
        depths = _numbered(column) or (_levels(column) if column.is_headed("level_header") else [])
        if parents := _parents(rows, depths):
            return column, parents
    return None, _parents(rows, [row.indent for row in rows])


def _numbered(column: Column) -> list[int]:
    """The depths of 1, 1.1, 1.2, 2 and so on. Empty unless each number lies under the one that it extends."""
    paths: list[tuple[int, ...]] = []
    for number in map(_OUTLINE_NUMBER.match, column.texts):
        if number is None:
            return []
        path = tuple(map(int, re.sub(r"(?:\.0)+$", "", number[0]).split(".")))
        above = paths[-1] if paths else path[:-1]
        if path[:-1] != above[: len(path) - 1] or (len(path) > len(above) > 0 and path[-1] not in (1, 10)):
            return []
        paths.append(path)
    depths = [len(path) for path in paths]
    return depths if len(set(depths)) > 1 else []


def _levels(column: Column) -> list[int]:
    """As 1, 2, 2 or L1, L2, L2, or with the dots of a parts list before them."""
    levels = [re.fullmatch(r"[.A-Za-z ]*([0-9]{1,2})", text) for text in column.texts]
    return [int(level[1]) for level in levels if level] if all(levels) else []


def _parents(rows: Sequence[Row], depths: Sequence[int]) -> dict[int, int]:
    if not depths or depths[0] != min(depths):
        return {}
    parents: dict[int, int] = {}
    open_rows: list[tuple[int, int]] = []
    for row, depth in zip(rows, depths, strict=True):
        open_rows = [(line, level) for line, level in open_rows if level < depth]
        if open_rows:
            parents[row.line] = open_rows[-1][0]
        open_rows.append((row.line, depth))
    return parents
