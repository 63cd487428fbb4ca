"""Rows that cannot be trusted as a whole: their cells have slipped, they hold nothing, or they are another table's."""

import re
from collections.abc import Iterator

from umrap_core.errors import Problem
from umrap_core.model.table import TEXT_COLUMNS
from umrap_core.tables.listing.listing import Change, Drop, Edit, Listing
from umrap_core.tables.notices import note
from umrap_core.tables.vocabulary import mention

_BARE_NUMBER = re.compile(r"[$£€]?[0-9.]+")
_SPLIT_NUMBER = re.compile(r"(?<![0-9.])[0-9]{1,3},[0-9]{3}(?![0-9])")
_CURES = {
    ",": "Put quotes round a cell that holds a comma, such as 1,5 or 50,000.",
    " ": "Separate the columns by tabs or commas.",
}


def empty_rows(listing: Listing) -> Iterator[Change]:
    """A row that is empty in every column that is read would vanish. It is a fault, unless it is plainly no unit."""
    mapping = listing.mapping
    telling = [column for column in mapping.columns if column.header and not mention("remark_header", column.header)]
    skipped = []
    for line in listing.records:
        if listing.filled(line) <= {"part_of"}:
            if not mapping.has("subsystem") and any(column.text(listing.rows[line]) for column in telling):
                yield Problem("The row has no figures. Give its mtbf and mttr, or its availability.", line)
            else:
                skipped.append(line)
    if skipped:
        yield from map(Drop, skipped)
        yield note("Skipped for want of both a name and figures", rows=skipped)


def slipped_rows(listing: Listing) -> Iterator[Change]:
    """Their figures are marked, so that they do not pass for good in the editor."""
    layout = listing.mapping.layout
    faults = dict(_split_under_notes(listing)) | dict(_too_wide(listing)) if not layout.transposed else {}
    if (second := layout.second_table) is not None:
        message = f"Another table, with other headers, seems to start at row {second}. Put it in a file of its own."
        faults |= {line: message for line in listing.records if line >= second}
    for line in sorted(faults.keys() & listing.records.keys()):
        yield Problem(faults[line], line)
        figures = listing.filled(line).difference(TEXT_COLUMNS)
        yield Edit(line, {column: f"? {listing.records[line][column]}" for column in figures})
    short = [line for line, row in listing.rows.items() if len(row.cells) < _width_read(listing)]
    if short and layout.delimiter in (",", ";", "|"):
        yield note("Cells that are missing at the end of a row count as empty", rows=short)


def _width_read(listing: Listing) -> int:
    return max((column.index for column in listing.mapping.used), default=0) + 1


def _too_wide(listing: Listing) -> Iterator[tuple[int, str]]:
    width, delimiter = listing.mapping.layout.header_width, listing.mapping.layout.delimiter
    rows = listing.rows.values() if delimiter else ()
    # A split cell pushes the rest to the right, which an empty last column would hide.
    may_hide = any(not row.cell(width - 1) for row in rows) and any(len(row.cells) <= width for row in rows)
    cure = _CURES.get(delimiter, "Look for a separator too many, or give the last column a header.")
    for row in rows:
        count = len(row.cells)
        may_be_pushed = may_hide and count > width and row.cell(width - 1)
        if any(row.cells[width:]) or may_be_pushed or (delimiter == " " and count != width):
            yield row.line, f"The row has {count} cells under {width} headers. {cure}"


def _split_under_notes(listing: Listing) -> Iterator[tuple[int, str]]:
    """The last part of a split number may land under a column of notes, which short rows leave out."""
    layout, after = listing.mapping.layout, _width_read(listing)
    if layout.delimiter == "," and after < layout.header_width and mention("free_text_header", layout.headers[after]):
        for row in listing.rows.values():
            if _BARE_NUMBER.fullmatch(row.cell(after)) and _SPLIT_NUMBER.search(",".join(row.cells[: after + 1])):
                yield row.line, f"A number stands under {listing.mapping.columns[after]}. {_CURES[',']}"
