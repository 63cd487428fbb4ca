"""Names as equipment lists give them: only where they change, and the same for different things."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace

from umrap_core.errors import Problem
from umrap_core.tables.cells.needs import name_in_needs, renamed_in_needs
from umrap_core.tables.columns.column_map import Column, ColumnMap
from umrap_core.tables.columns.names import AS_ALTERNATIVES
from umrap_core.tables.formats.grid import Row
from umrap_core.tables.listing.listing import Change, Drop, Edit, Listing
from umrap_core.tables.notices import Answer, Cure, note, refusal, warning
from umrap_core.tables.vocabulary import is_a
from umrap_core.words.lists import quoted_list
from umrap_core.words.text import quoted, tidy

_MOST_OFFERED = 5


def with_parents_carried_down(mapping: ColumnMap) -> ColumnMap:
    """If no group is named twice, an empty cell continues the one above."""
    if not (mapping.has("part_of") and mapping.has_listed_groups):
        return mapping
    (column,) = mapping.columns_of("part_of")
    parents = set(column.cells)
    if len(parents) < len(column.cells):
        return mapping

    def continues(above: str, row: Row) -> bool:
        return not is_a("empty_cell", above) and not parents.intersection(row.cells)

    return _carried_down(mapping, column, continues, Cure("For a row that is in no group, write a dash"))


def with_names_carried_down(mapping: ColumnMap) -> ColumnMap:
    """In a name of several columns, a list often gives the first only where it changes."""
    if not mapping.has("subsystem"):
        return mapping
    first, *others = mapping.columns_of("subsystem", "failure_mode")
    later = [column for column in others if column.index > first.index]
    return _carried_down(mapping, first, lambda _, row: any(column.text(row) for column in later))


def _carried_down(mapping: ColumnMap, column: Column, continues: Callable[[str, Row], bool], *cures: Cure) -> ColumnMap:
    rows, above, carried = [], "", []
    for row in mapping.layout.body:
        if above and not row.cell(column.index) and continues(above, row):
            row = row.with_cell(column.index, above)
            carried.append(row.line)
        above = row.cell(column.index)
        rows.append(row)
    if not carried:
        return mapping
    notice = note(f"Empty cells under {column} take the one above", *cures, rows=carried)
    return replace(mapping, layout=replace(mapping.layout, body=tuple(rows))).changed([notice])


def options_named_once(listing: Listing) -> Iterator[Change]:
    """A list of options often names their subsystem only once."""
    name, carried = "", []
    for line, record in listing.records.items():
        if record.get("option") and name and not record.get("subsystem"):
            carried.append(line)
            yield Edit(line, {"subsystem": name})
        else:
            name = record.get("subsystem", "") if record.get("option") else ""
    if carried:
        yield note("Options with no subsystem belong to the one above them", rows=carried)


def groups_of_options(listing: Listing) -> Iterator[Change]:
    """And their group too."""
    name, parent = "", ""
    for line, record in listing.records.items():
        if record.get("option") and record.get("part_of") == "" and listing.names[line] == name:
            yield Edit(line, {"part_of": parent})
        else:
            name, parent = listing.names[line], record.get("part_of", "")


def shared_items(listing: Listing) -> Iterator[Change]:
    """What the user says is one piece of equipment keeps its first row, as a member of every group that lists it."""
    for wanted in listing.mapping.options.shared:
        lines = [line for line, name in listing.names.items() if name.casefold() == tidy(wanted).casefold()]
        parents = dict.fromkeys(listing.parent(line) for line in lines)
        if len(parents) < 2 or "" in parents:
            yield refusal(f"{quoted(wanted)} does not stand in several groups", Cure("Check the name", "shared"))
            continue
        firsts: dict[str, int] = {}
        for line in lines:
            first = firsts.setdefault(listing.records[line].get("option", ""), line)
            if line == first:
                yield Edit(line, {"part_of": "; ".join(parents)})
            elif _own_cells(listing, line) == _own_cells(listing, first):
                yield Drop(line)
            else:
                yield Problem(
                    f"It is to be the same item as row {first}, but has other figures. Make them agree.", line
                )
        yield note(f"{quoted(wanted)} is one item that its groups share, and these rows are combined", rows=lines)


def _own_cells(listing: Listing, line: int) -> tuple[tuple[str, str], ...]:
    return tuple((column, text) for column, text in listing.records[line].items() if column != "part_of")


def names_in_several_groups(listing: Listing) -> Iterator[Change]:
    """Pump in A and Pump in B become Pump A and Pump B. A group that is renamed so keeps the members below it."""
    repeated = _in_several_groups(listing) if listing.mapping.has("part_of", "level") else []
    if not repeated:
        return
    lines = {name: line for line, name in listing.names.items()}
    needs = listing.cells("needs")
    latest: dict[str, str] = {}
    for line, name in listing.names.items():
        parent = latest.get(listing.parent(line), listing.parent(line))
        new = f"{name} {parent}".strip() if name in repeated else name
        yield Edit(line, {"subsystem": new, "part_of": parent})
        if name in repeated:
            latest[name], lines[new] = new, line
            if parent in lines and (text := needs[lines[parent]]):
                is_only_name = text == name_in_needs(name)
                needs[lines[parent]] = name_in_needs(new) if is_only_name else renamed_in_needs(text, name, new)
                yield Edit(lines[parent], {"needs": needs[lines[parent]]})
    yield note(f"Names that stand in several groups have the group's name added: {quoted_list(repeated)}")
    for name in [name for name in repeated if _may_be_one_item(listing, name, repeated)][:_MOST_OFFERED]:
        what = (
            f"{quoted(name)} is taken as a separate item in each of its groups, bought for each and failing on its own"
        )
        yield warning(what, Answer("Read it as one shared item", shared=(name,)))


def _in_several_groups(listing: Listing) -> list[str]:
    """Two groups may have one name too, so a group is known by the nearest row above that has its name."""
    places = defaultdict(set)
    counts = Counter(listing.names.values())
    latest: dict[str, int] = {}
    for line, name in listing.names.items():
        parent = listing.parent(line)
        if name and (not listing.records[line].get("option") or (parent and listing.mapping.has_listed_groups)):
            places[name].add((parent, latest.get(parent) if counts[parent] > 1 else None))
            latest[name] = line
    return [name for name, own in places.items() if len(own) > 1]


def _may_be_one_item(listing: Listing, name: str, repeated: list[str]) -> bool:
    """It has the same figures in each group, and either a tag number or fellow members that are named apart."""
    lines = [line for line, other in listing.names.items() if other == name]
    parents = {listing.parent(line) for line in lines}
    if "" in parents or len(parents) < len(lines) or name in listing.parents:
        return False
    fellows = {other for line, other in listing.names.items() if listing.parent(line) in parents}
    is_alike = len({_own_cells(listing, line) for line in lines}) == 1
    return is_alike and (any(map(str.isdigit, name)) or not fellows <= set(repeated))


def repeated_names(listing: Listing) -> Iterator[Change]:
    with_options = {listing.names[line] for line, option in listing.cells("option").items() if option}
    counts = Counter(listing.names.values())
    numbers = {name: 0 for name, count in counts.items() if name and count > 1 and name not in with_options}
    for line, name in listing.names.items():
        if name in numbers:
            numbers[name] += 1
            while f"{name} ({numbers[name]})" in counts:
                numbers[name] += 1
            yield Edit(line, {"subsystem": f"{name} ({numbers[name]})"})
    if numbers:
        yield note(f"Repeated names are numbered: {quoted_list(numbers)}", AS_ALTERNATIVES)
