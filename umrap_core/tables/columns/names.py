"""Names for the rows of a file: telling, and distinct unless they are options of one subsystem."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from umrap_core.model.table import COLUMNS, EXACT_COLUMNS, NEWEST_COLUMNS
from umrap_core.tables.cells.units import MONEY_COLUMNS
from umrap_core.tables.columns import vocabulary
from umrap_core.tables.columns.column_map import ColumnMap, SourceColumn
from umrap_core.tables.columns.headers import meaning_of, words_of
from umrap_core.tables.formats.escaping import unescape
from umrap_core.tables.formats.grid import Row
from umrap_core.tables.rows.components import NAME_COLUMNS, Records
from umrap_core.words.lists import listed, rows_text
from umrap_core.words.text import quoted, tidy

_MOST_PARTS = 3
_LONGEST_PART = 40
_UNKNOWN_HEADER = 9
_ALTERNATIVES = "They stay subsystems in series. If they are alternatives, name them in a column mapped to option."


def choose_name_columns(columns: ColumnMap) -> None:
    """Unless the user chose: the likeliest column, joined by others for as long as names repeat."""
    if "subsystem" in columns.sources:
        _find_failure_modes(columns, columns.indices("subsystem"))
        return
    rows = columns.layout.sample
    candidates = _candidates(columns, rows)
    while candidates and candidates[0] in columns.used:  # part_of and needs can only be added to a name
        del candidates[0]
    if not candidates:
        return
    parts = candidates[:1]
    if _find_failure_modes(columns, candidates):
        # The other words of an FMEA, such as its effects, tell modes apart and not items.
        candidates = [index for index in candidates if index in parts or _rank(columns, index) < _UNKNOWN_HEADER]
        for index in candidates[1:]:
            if _tells_items_apart(columns, index) and _count_names(rows, [*parts, index]) > _count_names(rows, parts):
                parts.append(index)
    within = [index for target in ("part_of", "failure_mode") for index in columns.indices(target)]
    within = [index for index in within if index not in candidates]
    if "option" not in columns.sources:
        # Under the header "subsystem", an empty cell asks for a number. Elsewhere it may continue a group.
        telling = parts if _rank(columns, parts[0]) <= 0 else candidates
        rows = tuple(row for row in rows if any(row.cell(index) for index in telling))
        for index in sorted(
            candidates[1:], key=lambda index: (_rank(columns, index) == _UNKNOWN_HEADER, abs(index - parts[0]))
        ):
            count = _count_names(rows, parts + within)
            if count == len(rows) or len(parts) >= _MOST_PARTS:
                break
            is_short = all(len(row.cell(index)) <= _LONGEST_PART for row in rows)
            if is_short and _count_names(rows, [*parts, *within, index]) > count:
                parts.append(index)
    if len(parts) > 1:
        others = listed([columns.shown(index) for index in parts[1:]])
        columns.notices.append(
            f"Names repeat or are missing under {columns.shown(parts[0])}, so {others} is added. {_ALTERNATIVES}"
        )
    columns.sources["subsystem"] = [SourceColumn(index) for index in parts]


def _find_failure_modes(columns: ColumnMap, names: Sequence[int]) -> bool:
    """Takes a column of failure modes for what it is, if some item has several."""
    modes = [index for index in columns.headed(vocabulary.FAILURE_MODE) if index not in columns.taken]
    if modes and modes[0] != names[0] and set(columns.layout.headers) <= set(COLUMNS):
        columns.sources["failure_mode"] = [SourceColumn(modes[0])]
    elif modes and modes[0] != names[0] and not {"failure_mode", "option"} & set(columns.sources):
        rows = [row for row in columns.layout.sample if row.cell(modes[0])]
        if _count_names(rows, [names[0], *columns.indices("part_of")]) < len(rows):
            columns.sources["failure_mode"] = [SourceColumn(modes[0])]
    return "failure_mode" in columns.sources


def _tells_items_apart(columns: ColumnMap, index: int) -> bool:
    """A tag or a type does. An ID or a description may be the mode's."""
    pattern = r"(?:(?:equipment|component|item|asset|sub) )?(?:tag|type|subtype|model|location)(?: no| number)?"
    return index in columns.headed(pattern) and len(columns.cells(index)) == len(columns.layout.sample)


def carry_groups_down(columns: ColumnMap) -> None:
    """In a name of several columns, a list often gives the first, the group, only where it changes."""
    group, *others = [source.index for source in columns.sources.get("subsystem", ())] or [0]
    others += columns.indices("failure_mode") if "subsystem" in columns.sources else []
    rows, above, carried = [], "", []
    for row in columns.layout.body:
        if above and not row.cell(group) and any(row.cell(index) for index in others if index > group):
            row = replace(row, cells=(*row.cells[:group], above, *row.cells[group + 1 :]))
            carried.append(row.line)
        above = row.cell(group)
        rows.append(row)
    if carried:
        columns.layout = replace(columns.layout, body=tuple(rows))
        columns.notices.append(f"Empty cells under {columns.shown(group)} take the one above: {rows_text(carried)}.")


def joined(row: Row, indices: Sequence[int]) -> str:
    return " ".join(filter(None, (tidy(unescape(row.cell(index))) for index in indices)))


def carry_names_down(records: Records, notices: list[str]) -> None:
    """A list of options often names their subsystem only once."""
    carried = []
    for (_, above), (line, record) in pairwise(records.items()):
        if record.get("option") and above.get("option") and not record.get("subsystem") and above.get("subsystem"):
            record["subsystem"] = above["subsystem"]
            carried.append(line)
    if carried:
        notices.append(f"Options with no subsystem belong to the one above them: {rows_text(carried)}.")


def number_repeated_names(records: Records, notices: list[str]) -> None:
    names, options = ([record.get(column, "") for record in records.values()] for column in NAME_COLUMNS)
    with_options = {name for name, option in zip(names, options, strict=True) if option}
    repeated = {name: 0 for name, count in Counter(names).items() if name and count > 1 and name not in with_options}
    taken = set(names)
    for record, name in zip(records.values(), names, strict=True):
        if name in repeated:
            while record["subsystem"] in taken:
                repeated[name] += 1
                record["subsystem"] = f"{name} ({repeated[name]})"
            taken.add(record["subsystem"])
    if repeated:
        notices.append(f"Repeated names are numbered: {listed([quoted(name) for name in repeated])}. {_ALTERNATIVES}")


def _count_names(rows: Sequence[Row], indices: Sequence[int]) -> int:
    return len({joined(row, indices) for row in rows} - {""})


def _means_nothing(header: str) -> bool:
    is_unknown = meaning_of(header) is None or (header in EXACT_COLUMNS and header not in MONEY_COLUMNS)
    return is_unknown and not re.search(vocabulary.REMARKS, words_of(header[:100]))


def _rank(columns: ColumnMap, index: int) -> int:
    meaning = meaning_of(columns.layout.headers[index])
    return meaning.rank if meaning and meaning.column == "subsystem" else _UNKNOWN_HEADER


def _candidates(columns: ColumnMap, rows: Sequence[Row]) -> list[int]:
    """The columns that could name a row, the likeliest first. Words tell more than serial numbers."""
    order = {}
    taken = columns.taken - ({index for column in NEWEST_COLUMNS for index in columns.indices(column)} - columns.told)
    if not {"part_of", "needs"} <= set(columns.sources):  # as in release 1.0, which knew no groups
        taken -= {*columns.indices("part_of"), *columns.indices("needs")} - columns.told
    for index, header in enumerate(columns.layout.headers):
        if index in taken:
            continue
        rank = _rank(columns, index)
        cells = [
            cell for row in rows[:200] if (cell := row.cell(index)) and cell.lower() not in vocabulary.PLACEHOLDERS
        ]
        has_words = 2 * sum(bool(re.search(r"[^\W\deE]", cell)) for cell in cells) > len(cells)
        if rank <= 0:
            order[index] = rank
        elif rank < _UNKNOWN_HEADER and cells:
            order[index] = rank if has_words else rank + _UNKNOWN_HEADER
        elif has_words and _means_nothing(header):
            order[index] = rank
    return sorted(order, key=lambda index: order[index])
