"""Groups as equipment lists give them: named only where they change, with the same names in each."""

from collections import Counter, defaultdict
from dataclasses import replace

from umrap_core.tables.cells.needs import name_in_needs, renamed_in_needs
from umrap_core.tables.columns.column_map import ColumnMap
from umrap_core.tables.columns.headers import ESSENTIAL_COLUMNS
from umrap_core.tables.columns.names import joined
from umrap_core.tables.columns.vocabulary import PLACEHOLDERS
from umrap_core.tables.rows.components import Records
from umrap_core.words.lists import listed, rows_text
from umrap_core.words.text import quoted


def carry_parents_down(columns: ColumnMap) -> None:
    """If no group is named twice, an empty cell continues the one above. Under `part_of` itself it means the top."""
    if not _is_mapped(columns):
        return
    (index,) = columns.indices("part_of")
    parents = Counter(columns.cells(index))
    if max(parents.values(), default=0) != 1:
        return
    rows, above, carried = [], "", []
    for row in columns.layout.body:
        is_group = any(cell in parents for place, cell in enumerate(row.cells) if place != index)
        if above.lower() not in ("", *PLACEHOLDERS) and not row.cell(index) and not is_group:
            cells = [row.cell(place) for place in range(max(index + 1, len(row.cells)))]
            row = replace(row, cells=(*cells[:index], above, *cells[index + 1 :]))
            carried.append(row.line)
        above = row.cell(index)
        rows.append(row)
    if carried:
        columns.layout = replace(columns.layout, body=tuple(rows))
        columns.notices.append(
            f"Empty cells under {columns.shown(index)} take the one above: {rows_text(carried)}. "
            "For a row that is in no group, write a dash."
        )


def settle_groups(records: Records, columns: ColumnMap) -> None:
    if "part_of" not in columns.sources:
        return
    groups = {record.get("subsystem") for record in records.values() if record.get("needs")}
    for row in columns.layout.body:  # a group may be called NA, which is otherwise an empty cell
        if row.line in records and (parent := joined(row, columns.indices("part_of"))) in groups:
            records[row.line]["part_of"] = parent
    if _is_mapped(columns):
        _fill_needs(records, columns)
    _tell_names_apart(records, columns)


def _is_mapped(columns: ColumnMap) -> bool:
    return any(columns.layout.headers[index] != "part_of" for index in columns.indices("part_of"))


def _fill_needs(records: Records, columns: ColumnMap) -> None:
    parents = {record["part_of"] for record in records.values()} - {""}
    filled = []
    for line, record in records.items():
        if record.get("subsystem") in parents and not any(map(record.get, ("needs", *ESSENTIAL_COLUMNS))):
            record["needs"] = "all"
            filled.append(line)
    if filled:
        columns.notices.append(f"Groups that do not say what they need take all their members: {rows_text(filled)}.")


def _in_several_groups(records: Records, columns: ColumnMap) -> list[str]:
    """Two groups may have one name too, so a group is known by the nearest row above that has its name."""
    parents = defaultdict(set)
    counts = Counter(record.get("subsystem") for record in records.values())
    latest: dict[str, int] = {}
    for line, record in records.items():
        name, parent = record.get("subsystem"), record["part_of"]
        if name and (not record.get("option") or (parent and _is_mapped(columns))):
            parents[name].add((parent, latest.get(parent) if counts[parent] > 1 else None))
            latest[name] = line
    return [name for name, own in parents.items() if len(own) > 1]


def _tell_names_apart(records: Records, columns: ColumnMap) -> None:
    """Pump in A and Pump in B become Pump A and Pump B. A group that is renamed so keeps the members below it."""
    repeated = _in_several_groups(records, columns)
    groups = {record.get("subsystem"): record for record in records.values()}
    latest: dict[str, str] = {}
    above = ("", "")
    for record in records.values():
        name = record.get("subsystem", "")
        if record.get("option") and not record["part_of"] and name == above[0]:
            record["part_of"] = above[1]
        above = name, record["part_of"]
        parent = record["part_of"] = latest.get(record["part_of"], record["part_of"])
        if name in repeated:
            new = latest[name] = record["subsystem"] = f"{name} {parent}".strip()
            groups[new] = record
            if needs := groups.get(parent, {}).get("needs"):
                is_only_name = needs == name_in_needs(name)
                groups[parent]["needs"] = name_in_needs(new) if is_only_name else renamed_in_needs(needs, name, new)
    if repeated:
        names = listed([quoted(name) for name in repeated])
        columns.notices.append(f"Names that stand in several groups have the group's name added: {names}.")
