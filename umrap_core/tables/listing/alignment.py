"""Rows whose cells have slipped from under their headers."""

import re
from collections.abc import Mapping, Sequence

from umrap_core.tables.columns.column_map import ColumnMap
from umrap_core.tables.formats.grid import Row

_NOTES = re.compile("note|comment|remark|description", re.IGNORECASE)
_BARE_NUMBER = re.compile(r"[$£€]?[0-9.]+")
_SPLIT_NUMBER = re.compile(r"(?<![0-9.])[0-9]{1,3},[0-9]{3}(?![0-9])")


def misaligned(rows: Sequence[Row], columns: ColumnMap, delimiter: str) -> Mapping[int, str]:
    """The rows of a text file whose cells cannot be trusted to lie under their headers, with the reason."""
    width = columns.layout.header_width
    if not delimiter or columns.layout.transposed:
        return {}
    has_gaps_at_end = any(not row.cell(width - 1) for row in rows)
    has_exact_rows = any(len(row.cells) <= width for row in rows)
    cure = {
        ",": "Put quotes round a cell that holds a comma, such as 1,5 or 50,000.",
        " ": "Separate the columns by tabs or commas.",
    }.get(delimiter, "Look for a separator too many, or give the last column a header.")
    faults = {}
    for row in rows:
        count = len(row.cells)
        # A split cell pushes the rest to the right, which an empty last column would hide.
        may_be_pushed = count > width and has_gaps_at_end and has_exact_rows and bool(row.cell(width - 1))
        if any(row.cells[width:]) or may_be_pushed or (delimiter == " " and count != width):
            faults[row.line] = f"The row has {count} cells under {width} headers. {cure}"
    # Or the last part of a split number lands under a column of notes, which short rows leave out.
    after = max(columns.used, default=0) + 1
    if delimiter == "," and after < width and _NOTES.search(columns.layout.headers[after]):
        for row in rows:
            if _BARE_NUMBER.fullmatch(row.cell(after).strip()) and _SPLIT_NUMBER.search(
                ",".join(row.cells[: after + 1])
            ):
                faults.setdefault(row.line, f"A number stands under {columns.shown(after)}. {cure}")
    return faults
