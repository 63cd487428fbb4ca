"""Wiring as lists give it, turned into fed_by: each row's two ends, what comes before it, or what comes after."""

from collections import defaultdict
from collections.abc import Iterator

from umrap_core.errors import Problem
from umrap_core.tables.cells.needs import name_in_needs
from umrap_core.tables.columns.column_map import Column
from umrap_core.tables.listing.groups import lines_by_key, new_group
from umrap_core.tables.listing.listing import Change, Edit, Listing
from umrap_core.tables.notices import Cure, note, refusal
from umrap_core.tables.vocabulary import is_a
from umrap_core.words.lists import listed, quoted_list
from umrap_core.words.text import quoted


def links(listing: Listing) -> Iterator[Change]:
    starts, ends, feeders = (listing.mapping.columns_of(target) for target in ("from", "to", "fed_by"))
    if (starts and not ends) or (ends and feeders):
        yield refusal(
            "Wiring is read from fed_by, from to, or from both from and to", Cure("Map just one of these", "column")
        )
    elif starts:
        yield from _between_places(listing, starts[0], ends[0])
    elif ends:
        yield from _to_successors(listing, ends[0])
    elif feeders:
        yield from _from_predecessors(listing, feeders[0])


def _between_places(listing: Listing, start: Column, end: Column) -> Iterator[Change]:
    """A row is fed by those that end where it starts. Every place that leads no further must be reached."""
    starts, ends = _cells(listing, start), _cells(listing, end)
    arriving: dict[str, dict[str, None]] = defaultdict(dict)
    for line, place in ends.items():
        arriving[place][listing.names[line]] = None
    yield from (Edit(line, {"fed_by": "; ".join(arriving.get(place, ()))}) for line, place in starts.items())
    cure = f"Give both {start} and {end}, or neither."
    yield from (Problem(f"The row has only one end. {cure}", line) for line in sorted(starts.keys() ^ ends.keys()))
    sources = list(dict.fromkeys(place for place in starts.values() if place not in arriving))
    loads = [place for place in arriving if place not in starts.values()]
    if not (sources and loads):
        what = f"Under {start} and {end}, the links have no {'end' if sources else 'start'}"
        yield refusal(what, Cure("Write each link in the direction of flow, from where the supply starts to the load"))
        return
    yield note(
        f"Each link works one way. The supply starts at {quoted_list(sources)}, and the plant works "
        f"while it reaches {quoted_list(loads)}"
    )
    if any(len(arriving[place]) > 1 for place in loads):  # one way to each is enough, which only a group can say
        ways = [f"({' | '.join(map(name_in_needs, arriving[place]))})" for place in loads]
        yield from new_group(listing, "Network", " & ".join(ways) if len(ways) > 1 else "any", list(ends))


def _to_successors(listing: Listing, column: Column) -> Iterator[Change]:
    feeders: dict[str, list[str]] = defaultdict(list)
    references = _references(listing, column)
    for line, names in references.items():
        for name in names:
            feeders[name].append(listing.names[line])
    yield from (Edit(line, {"fed_by": "; ".join(feeders.get(name, ()))}) for line, name in listing.names.items())
    if outside := [quoted(name) for name in feeders if name not in listing.names.values()]:
        yield note(f"Under {column}, no row is named {listed(outside)}. The plant needs each row that feeds no other")


def _from_predecessors(listing: Listing, column: Column) -> Iterator[Change]:
    known = set(listing.names.values())
    from_outside = []
    for line, names in _references(listing, column).items():
        if column.header != "fed_by" and known.isdisjoint(names):
            from_outside.append(line)
            yield Edit(line, {"fed_by": ""})
        elif known.issuperset(names):
            yield Edit(line, {"fed_by": "; ".join(names)})
    if from_outside:
        yield note(f"Where {column} names no row, the supply is taken never to fail", rows=from_outside)


def _cells(listing: Listing, column: Column) -> dict[int, str]:
    """The filled ones, by line."""
    return {line: cell for line, cell in listing.texts(column).items() if cell and not is_a("empty_cell", cell)}


def _references(listing: Listing, column: Column) -> dict[int, list[str]]:
    """The rows that each cell names, by the names that they now have. A name that no row has stays as it is."""
    known = set(listing.names.values())
    keys = {line: [cell] if cell in known else _split(cell) for line, cell in _cells(listing, column).items()}
    by_key = lines_by_key(listing, {key for each in keys.values() for key in each} - known)

    def name_of(key: str, line: int) -> str:
        in_own_group = f"{key} {listing.parent(line)}"
        return listing.names[by_key[key]] if key in by_key else in_own_group if in_own_group in known else key

    return {line: [key if key in known else name_of(key, line) for key in each] for line, each in keys.items()}


def _split(cell: str) -> list[str]:
    return [name.strip() for name in cell.split(";" if ";" in cell else ",") if name.strip()]
