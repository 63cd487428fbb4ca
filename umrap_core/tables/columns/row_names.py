"""Names for the rows of a file: telling, and distinct unless they are options of one subsystem."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from umrap_core.caps import MAX_ROWS
from umrap_core.tables.columns import vocabulary
from umrap_core.tables.columns.headers import meaning_of, words_of
from umrap_core.tables.columns.mapping import ColumnMap, SourceColumn
from umrap_core.tables.formats.escaping import unescape
from umrap_core.tables.formats.grid import Row
from umrap_core.words.lists import listed, rows_text
from umrap_core.words.text import quoted, tidy

_MOST_PARTS = 3
_LONGEST_PART = 40
_UNKNOWN_HEADER = 9
_ALTERNATIVES = "They stay subsystems in series. If they are alternatives, name them in a column mapped to option."


def choose_name_columns(columns: ColumnMap) -> None:
    """Unless the user chose: the likeliest column, joined by others for as long as names repeat."""
    if "subsystem" in columns.sources:
        return
    rows = columns.layout.body[:MAX_ROWS]
    candidates = _candidates(columns, rows)
    if not candidates:
        return
    parts = candidates[:1]
    if "option" not in columns.sources:
        # Under the header "subsystem", an empty cell asks for a number. Elsewhere it may continue a group.
        telling = parts if _rank(columns, parts[0]) <= 0 else candidates
        rows = tuple(row for row in rows if any(row.cell(index) for index in telling))
        for index in sorted(
            candidates[1:], key=lambda index: (_rank(columns, index) == _UNKNOWN_HEADER, abs(index - parts[0]))
        ):
            count = _count_names(rows, parts)
            if count == len(rows) or len(parts) == _MOST_PARTS:
                break
            is_short = all(len(row.cell(index)) <= _LONGEST_PART for row in rows)
            if is_short and _count_names(rows, [*parts, index]) > count:
                parts.append(index)
    if len(parts) > 1:
        others = listed([columns.shown(index) for index in parts[1:]])
        columns.notices.append(
            f"Names repeat or are missing under {columns.shown(parts[0])}, so {others} is added. {_ALTERNATIVES}"
        )
    columns.sources["subsystem"] = [SourceColumn(index) for index in parts]


def carry_groups_down(columns: ColumnMap) -> None:
    """In a name of several columns, a list often gives the first, the group, only where it changes."""
    group, *others = [source.index for source in columns.sources.get("subsystem", ())] or [0]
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


def distinct_names(names: Sequence[str], options: Sequence[str], lines: Sequence[int]) -> tuple[list[str], list[str]]:
    """The names, and notices of what was done to them."""
    names, notices = list(names), []
    carried = []
    for index in range(1, len(names)):
        if options[index] and options[index - 1] and not names[index] and names[index - 1]:
            names[index] = names[index - 1]
            carried.append(lines[index])
    if carried:
        notices.append(f"Options with no subsystem belong to the one above them: {rows_text(carried)}.")
    if doubtful := [line for line, name in zip(lines, names, strict=True) if _may_be_total(name)] if any(names) else []:
        notices.append(f"Read as subsystems, though their names are empty or suggest totals: {rows_text(doubtful)}.")
    with_options = {name for name, option in zip(names, options, strict=True) if option}
    repeated = {name: 0 for name, count in Counter(names).items() if name and count > 1 and name not in with_options}
    taken = set(names)
    for index, name in enumerate(names):
        while name in repeated and names[index] in taken:
            repeated[name] += 1
            names[index] = f"{name} ({repeated[name]})"
        taken.add(names[index])
    if repeated:
        notices.append(f"Repeated names are numbered: {listed([quoted(name) for name in repeated])}. {_ALTERNATIVES}")
    return names, notices


def _count_names(rows: Sequence[Row], indices: Sequence[int]) -> int:
    return len({joined(row, indices) for row in rows} - {""})


def _may_be_total(name: str) -> bool:
    return not name or re.search(vocabulary.PERHAPS_TOTALS, name, re.IGNORECASE) is not None


def _rank(columns: ColumnMap, index: int) -> int:
    meaning = meaning_of(columns.layout.headers[index])
    return meaning.rank if meaning and meaning.column == "subsystem" else _UNKNOWN_HEADER


def _candidates(columns: ColumnMap, rows: Sequence[Row]) -> list[int]:
    """The columns that could name a row, the likeliest first. Words tell more than serial numbers."""
    order = {}
    taken = columns.used | columns.ignored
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
        elif has_words and meaning_of(header) is None and not re.search(vocabulary.REMARKS, words_of(header[:100])):
            order[index] = rank
    return sorted(order, key=lambda index: order[index])
