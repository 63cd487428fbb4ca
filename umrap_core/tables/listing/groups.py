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
_SUMS_IF_PARTS_HAVE_THEM = {"unit_cost", "yearly_cost", *RESOURCES}


def levels(listing: Listing) -> Iterator[Change]:
    """Each row is part of the nearest one above it at a higher level. What that says of its parts is left out."""
    if not listing.mapping.has("level"):
        return
    column, outline = outline_of(listing.mapping)
    if not outline:
        yield refusal(f"{column} gives no levels", Cure("Number every row like 1, 1.1, 1.2, 2, or like 1, 2, 2, 1"))
    parents = {line: parent for line, parent in outline.items() if {line, parent} <= listing.records.keys()}
    for line in listing.records:
        yield Edit(line, {"part_of": listing.names[parents[line]] if line in parents else ""})
    yield from _without_sums(listing, parents)


def _without_sums(listing: Listing, parents: dict[int, int]) -> Iterator[Change]:
    of_parts = {column for line in parents for column in listing.filled(line)}
    own = {*_NEVER_SUMS, *_SUMS_IF_PARTS_HAVE_THEM - of_parts}
    cleared = []
    for line in set(parents.values()):
        if sums := listing.filled(line) - own:
            cleared.append(line)
            yield Edit(line, dict.fromkeys(sums, ""))
    if cleared:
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

    for (is_parallel, _), run in groupby(listing.records, place):
        if is_parallel:
            yield from _in_parallel(listing, list(run))


def _in_parallel(listing: Listing, lines: list[int]) -> Iterator[Change]:
    names = list(dict.fromkeys(listing.names[line] for line in lines))
    if len(names) == 1:
        yield note("Parallel with no neighbour that says so too is taken to speak of a row's own units", rows=lines)
    else:
        yield from new_group(listing, f"{names[0]} or {names[1] if len(names) == 2 else 'others'}", "any", lines)
        yield note(f"{quoted_list(names)} are in parallel, in a new group that needs any one of them")


def new_group(listing: Listing, name: str, needs: str, members: list[int]) -> Iterator[Change]:
    """It stands where its first member stood, under a name that is free."""
    while name in listing.names.values() or name in listing.parents:
        name += "'"
    yield NewGroup({"subsystem": name, "part_of": listing.parent(members[0]), "needs": needs})
    yield from (Edit(line, {"part_of": name}) for line in members)
