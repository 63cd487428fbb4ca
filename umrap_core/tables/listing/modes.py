"""Failure modes as an FMEA lists them: with a row for all modes together, or like units that fail in one way."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from umrap_core.tables.listing.listing import Change, Drop, Edit, Listing, ModeOf, has_figures
from umrap_core.tables.notices import Cure, Notice, note, warning
from umrap_core.tables.rows.failure_modes import OWN_COLUMNS
from umrap_core.tables.vocabulary import is_a
from umrap_core.words.text import plain_symbols


def modes_of_items(listing: Listing) -> Iterator[Change]:
    if not listing.mapping.has("failure_mode"):
        return
    yield from _spelt_two_ways(listing)
    modes = listing.cells("failure_mode")
    combined, superseded = [], []
    for lines in _items(listing):
        first = listing.records[lines[0]]
        totals = [line for line in lines if is_a("all_modes", modes[line])]
        if len(lines) == 1 and has_figures(first):
            continue
        if all(listing.records[line] == first for line in lines):  # like units, or a group's row
            yield from (Edit(line, {"failure_mode": ""}) for line in lines)
        elif len(totals) == 1:
            yield _with_cells_of_item(listing, totals[0], lines)
            superseded += sorted({*lines} - {*totals})
        else:
            yield from _as_one_unit(listing, lines)
            combined += lines
    yield from map(Drop, superseded)
    one_mode = (listing.mapping.columns_of("failure_mode")[0].key, "MODE")
    if combined:
        what = "The failure modes of each item are combined into one unit, whose rates add"
        yield note(what, Cure("You can keep only those that stop it", "where", one_mode), rows=combined)
    if superseded:
        what = "Left out, since another row gives all failure modes of the item together"
        yield note(what, Cure("To use one mode in its place, keep only that", "where", one_mode), rows=superseded)


def _items(listing: Listing) -> Iterable[list[int]]:
    """The lines of each. A row with no name is an item of its own."""
    items = defaultdict(list)
    for line, record in listing.records.items():
        items[record.get("subsystem") or line, record.get("option"), record.get("part_of")].append(line)
    return items.values()


def _as_one_unit(listing: Listing, lines: list[int]) -> Iterator[Change]:
    yield _with_cells_of_item(listing, lines[0], lines)
    yield from (Edit(line, {"failure_mode": "unnamed"}) for line in lines if not listing.records[line]["failure_mode"])
    yield from (ModeOf(line, lines[0]) for line in lines[1:])


def _spelt_two_ways(listing: Listing) -> Iterator[Notice]:
    spellings: dict[str, dict[str, int]] = defaultdict(dict)
    for line, name in listing.names.items():
        spellings[plain_symbols(name).casefold().rstrip(".")].setdefault(name, line)
    if lines := [line for names in spellings.values() if len(names) > 1 for line in names.values()]:
        what = "Names that differ only in capitals or a full stop are taken as separate items"
        yield warning(what, Cure("If they are failure modes of one, spell them alike"), rows=lines)


def _with_cells_of_item(listing: Listing, kept: int, lines: list[int]) -> Edit:
    """Those that only another of its rows gives."""
    records = (listing.records[line] for line in reversed([kept, *lines]))
    return Edit(kept, {c: text for record in records for c, text in record.items() if text and c not in OWN_COLUMNS})
