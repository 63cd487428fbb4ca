"""Groups as equipment lists give them: by an outline, by a parent's number, and by words such as parallel."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import groupby

from umrap_core.model.system import RESOURCES
from umrap_core.tables.cells.votes import is_vote
from umrap_core.tables.columns.structure import is_gate, outline_of
from umrap_core.tables.listing.listing import Change, Edit, Listing, NewGroup, has_figures
from umrap_core.tables.notices import Cure, note, refusal
from umrap_core.tables.vocabulary import is_a
from umrap_core.words.lists import quoted_list

_NEVER_SUMS = ("subsystem", "part_of", "needs", "fed_by", "min", "max", "required", "installed", "capacity")
_SUMS_IF_PARTS_HAVE_THEM = ("unit_cost", "yearly_cost", *RESOURCES)


def levels(listing: Listing) -> Iterator[Change]:
    """Each row is part of the nearest one above it at a higher level. What that says of its parts is left out."""
    if not listing.mapping.has("level"):
        return
    column, outline = outline_of(listing.mapping)
    if not outline:
        yield refusal(f"{column} gives no levels", Cure("Number every row like 1, 1.1, 1.2, 2, or like 1, 2, 2, 1"))
    parents = {line: parent for line, parent in outline.items() if {line, parent} <= listing.records.keys()}
    yield from (Edit(line, {"part_of": listing.names.get(parents.get(line, 0), "")}) for line in listing.records)
    of_parts = {c for line in parents for c, text in listing.records[line].items() if text}
    kept = {*_NEVER_SUMS, *set(_SUMS_IF_PARTS_HAVE_THEM) - of_parts}
    sums = {
        line: [c for c, text in listing.records[line].items() if text and c not in kept] for line in parents.values()
    }
    yield from (Edit(line, dict.fromkeys(columns, "")) for line, columns in sums.items())
    if cleared := [line for line, columns in sums.items() if columns]:
        yield note("The figures of a group follow from its parts, so its own are left out", rows=cleared)


def parents_by_key(listing: Listing) -> Iterator[Change]:
    """A group may be called NA, which is otherwise an empty cell, or go by its number or tag."""
    if not listing.mapping.has("part_of"):
        return
    (column,) = listing.mapping.columns_of("part_of")
    names = {name: name for line, name in listing.names.items() if listing.records[line].get("needs")}
    if listing.mapping.has_listed_groups and not listing.parents & set(listing.names.values()):
        lines = lines_by_key(listing, listing.parents)
        names |= {key: listing.names[line] for key, line in lines.items() if not has_figures(listing.records[line])}
    yield from (Edit(line, {"part_of": names[cell]}) for line, cell in listing.texts(column).items() if names.get(cell))


def lines_by_key(listing: Listing, keys: set[str]) -> dict[str, int]:
    """By the column of distinct numbers or tags that holds most of these."""
    best: dict[str, int] = {}
    for column in (*listing.mapping.free, *listing.mapping.columns_of("subsystem")):
        cells = listing.texts(column)
        found = {cell: line for line, cell in cells.items() if cell in keys}
        if len(set(cells.values())) == len(cells) and len(found) > len(best):
            best = found
    return best


def needs_of_groups(listing: Listing) -> Iterator[Change]:
    source = listing.mapping.first("needs")
    is_fault_tree = bool(source and source.unit and source.unit.label == "fault tree")
    sizes = Counter(listing.cells("part_of").values())
    unsaid = []
    for line, record in listing.records.items():
        if listing.names[line] not in listing.parents:
            continue
        if text := record.get("needs"):
            in_fault_tree = _from_fault_tree(text, sizes[listing.names[line]]) if is_fault_tree else ""
            yield Edit(line, {"needs": in_fault_tree or _from_words(text)})
        elif listing.mapping.has_listed_groups and not has_figures(record):
            unsaid.append(line)
            yield Edit(line, {"needs": "all"})
    if unsaid:
        yield note("Groups that do not say what they need take all their members", rows=unsaid)


def _from_words(text: str) -> str:
    if is_gate(text):
        return "all" if text.lower().startswith("and") else "any"
    return "all" if is_a("series", text) else "any" if is_a("parallel", text) else text


def _from_fault_tree(text: str, members: int) -> str:
    """A gate says how many members must fail. Empty for what is no gate."""
    if is_gate(text):
        return "any" if text.lower().startswith("and") else "all"
    failing = re.match("[0-9]{1,3}", text)
    return str(members - int(failing[0]) + 1) if failing and (text.isdecimal() or is_vote(text)) else ""


def units_in_parallel(listing: Listing) -> Iterator[Change]:
    """Where the word stands in the units' own rows, neighbours that say parallel become a group that needs any."""
    source = listing.mapping.first("needs")
    if source is None or source.column.header == "needs":
        return
    units = {line: text for line, text in listing.cells("needs").items() if has_figures(listing.records[line])}
    words = [line for line, text in units.items() if re.fullmatch(r"[^\W\d][\w ]*", text)]
    yield from (Edit(line, {"needs": ""}) for line in words)

    def place(line: int) -> tuple[bool, str]:
        return is_a("parallel", units.get(line, "")), listing.parent(line)

    for (is_parallel, parent), run in groupby(listing.records, place):
        lines = list(run)
        names = list(dict.fromkeys(listing.names[line] for line in lines))
        if is_parallel and len(names) > 1:
            group = free_name(listing, f"{names[0]} or {names[1]}" if len(names) == 2 else f"{names[0]} or others")
            yield NewGroup({"subsystem": group, "part_of": parent, "needs": "any"})
            yield from (Edit(line, {"part_of": group}) for line in lines)
            yield note(f"{quoted_list(names)} are in parallel, in a new group that needs any one of them")
        elif is_parallel:
            yield note("Parallel with no neighbour that says so too is taken to speak of a row's own units", rows=lines)


def free_name(listing: Listing, wanted: str) -> str:
    while wanted in listing.names.values() or wanted in listing.parents:
        wanted += "'"
    return wanted
