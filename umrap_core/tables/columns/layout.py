"""Where the table lies in a grid: its header, its rows of data, and the text around them."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, zip_longest
from statistics import multimode

from umrap_core.caps import MAX_ROWS
from umrap_core.tables.cells.units import find_unit
from umrap_core.tables.columns.body import Body, group_lines, is_value
from umrap_core.tables.columns.headers import RANGE_COLUMNS, end_alone, header_score, meaning_of
from umrap_core.tables.formats.escaping import unescape
from umrap_core.tables.formats.grid import HEADER_SEARCH_ROWS, Grid, Row
from umrap_core.tables.options import ImportOptions, target_named
from umrap_core.tables.vocabulary import is_a
from umrap_core.words.text import tidy

_FULL_HEADER = 6  # the score of a failure and a repair column


@dataclass(frozen=True)
class Layout:
    headers: tuple[str, ...]
    header_line: int | None
    body: tuple[Row, ...]
    remarks: tuple[Row, ...]
    """Titles, comments, notes and totals."""
    header_width: int
    delimiter: str = ""
    hides_formats: bool = False
    last_line: int = 0
    second_table: int | None = None
    """The line of what may be another table's header, among the rows of `body`."""
    transposed: bool = False
    other_tables: tuple[tuple[Row, ...], ...] = ()
    """Those that surely are other tables, each from its header on."""

    @property
    def sample(self) -> tuple[Row, ...]:
        """The rows by which a column is judged: as many as a table can keep."""
        return self.body[:MAX_ROWS]


def find_layout(grid: Grid, options: ImportOptions) -> Layout:
    """Of the first table, unless the rows to keep all lie in a later one."""
    named = {tidy(header).casefold(): "" for header, _ in options.where}
    named |= {tidy(header).casefold(): target_named(target) for header, target in options.columns}
    named.pop("", None)
    layout = _layout(grid, grid.rows, named)
    if options.rows is not None and not any(row.line in options.rows for row in layout.body):
        for table in layout.other_tables:
            if any(row.line in options.rows for row in table):
                later = _layout(grid, table, named)
                return replace(later, remarks=(*layout.remarks, *later.remarks))
    return layout


def _layout(grid: Grid, rows: Sequence[Row], named: Mapping[str, str]) -> Layout:
    """`named` holds the headers that the user spoke of, case-folded, with the column that each is mapped to, if any."""
    if not rows:
        return Layout((), None, (), (), 0)
    top = rows[:HEADER_SEARCH_ROWS]
    scores = [_score(row.cells, named) for row in top]
    transposed = max(scores) < _FULL_HEADER <= header_score([row.cell(0) for row in top]) and len(rows) == len(top)
    if transposed:
        rows, scores = _transposed(rows), [1]
    start = _header_index(rows, scores)
    headers, first, stop = ([], 0, 0) if start is None else _headers(rows, start)
    width = len(headers) or max(len(row.cells) for row in rows)
    below = rows[stop:]
    under = Body(below, headers, {row.text.casefold() for row in rows[first:stop]}, group_lines(below, headers, named))
    own, other_tables, notes, second_table = under.tables()
    remarks = under.remarks_among(own, has_short_lines=bool(grid.delimiter) and width > 1)
    body = tuple(row for row in own if row.line not in remarks)
    return Layout(
        headers=(*headers, *[""] * (max((len(row.cells) for row in body), default=0) - len(headers))),
        header_line=None if start is None else rows[start].line,
        body=body,
        remarks=tuple(sorted((*rows[:first], *notes, *(r for r in own if r.line in remarks)), key=lambda r: r.line)),
        header_width=width,
        delimiter=grid.delimiter,
        hides_formats=grid.hides_formats,
        last_line=rows[-1].line,
        second_table=second_table,
        transposed=transposed,
        other_tables=tuple(map(tuple, other_tables)),
    )


def _headers(rows: Sequence[Row], start: int) -> tuple[list[str], int, int]:
    """With the rows of units above and below them, and where all these start and stop."""
    headers = [tidy(unescape(cell)) for cell in rows[start].cells]
    headers[0] = _uncommented(headers[0]) or headers[0]
    first, stop = start, start + 1
    if start and _is_upper_header(rows[start - 1], headers):
        first -= 1
        headers = _stacked([tidy(cell) for cell in rows[first].cells], headers)
    while stop < len(rows) and rows[stop].line <= rows[start].line + 3 and _is_lower_header(rows[stop], headers):
        headers = _stacked(headers, [tidy(cell) for cell in rows[stop].cells])
        stop += 1
    return headers, first, stop


def _uncommented(cell: str) -> str:
    """The first header of a line such as "# Format: Name,MTBF,MTTR"."""
    return re.sub(r"^#+ ?(?:[\w ]{1,20}: (?=\S))?", "", cell).lstrip("# ")


def _score(cells: Sequence[str], named: Collection[str]) -> int:
    extra = 3 * sum(tidy(cell).casefold() in named for cell in cells) if named else 0
    numbers = sum(bool(re.fullmatch(r"[-+.,0-9eE]+", cell)) for cell in cells)
    cells = [_uncommented(cells[0]), *cells[1:]]
    return 0 if 2 * numbers >= sum(map(bool, cells)) else header_score(cells) + extra


def _transposed(rows: Sequence[Row]) -> list[Row]:
    columns = enumerate(zip_longest(*(row.cells for row in rows), fillvalue=""))
    return [
        Row(index + 1, cells, frozenset(place for place, row in enumerate(rows) if index in row.numeric))
        for index, cells in columns
        if any(cells)
    ]


def _header_index(rows: Sequence[Row], scores: Sequence[int]) -> int | None:
    """The first full header, or else the likeliest row, or else the first of the usual width unless it is data."""
    filled = [sum(map(bool, row.cells)) for row in rows[: len(scores)]]
    if (full := _first_full_header(rows, scores, filled)) is not None:
        return full
    best = max(range(len(scores)), key=lambda index: (scores[index] if filled[index] > 1 else 0, -index))
    if scores[best] > 1 and filled[best] > 1:
        return best
    usual = max(multimode(filled))
    first = next(index for index, count in enumerate(filled) if count >= usual - 1 and count >= min(usual, 2))
    return None if 2 * sum(map(is_value, rows[first].cells)) >= filled[first] else first


def _first_full_header(rows: Sequence[Row], scores: Sequence[int], filled: Sequence[int]) -> int | None:
    # A comment may list the columns, and a later table may have more of them than the first.
    full = [i for i, score in enumerate(scores) if score >= _FULL_HEADER and not rows[i].cell(0).startswith("#")]
    for index, later in pairwise(full):
        # So may a title, as in "MTBF in days, MTTR in hours". A wider header then follows before any figure.
        has_figures = any(is_value(cell) for row in rows[index + 1 : later] for cell in row.cells[1:])
        if has_figures or filled[later] <= filled[index]:
            return index
    return full[-1] if full else None


def _qualifies(cell: str, header: str) -> bool:
    """Whether a cell is a unit for a header's column, or the end of its range."""
    meaning = meaning_of(header)
    if not cell or meaning is None or meaning.column not in RANGE_COLUMNS:
        return False
    if is_value(cell) and not re.match(r"1 ?/ ?[a-z]|(?:10 ?[-^⁻⁰¹²³⁶⁹]|1e|1000 ).*[a-z]$", cell, re.IGNORECASE):
        return False
    return end_alone(cell) is not None or find_unit(cell, meaning.column) is not None


def _is_lower_header(row: Row, headers: Sequence[str]) -> bool:
    """A row of units, or of words such as lower, mean and upper."""
    pairs = [(cell, header) for cell, header in zip(row.cells, headers, strict=False) if cell and cell != header]
    if any(is_value(cell) and not _qualifies(cell, header) for cell, header in pairs):
        return False
    if units := [cell for cell, header in pairs if _qualifies(cell, header)]:
        # "1000 h" and "1/yr" are figures too, in a row that has nothing but such cells.
        return not all(map(is_value, units))
    # Units that are not known must reach the headers too, to be refused there.
    measured = [cell for cell, header in pairs if (m := meaning_of(header)) and m.column in RANGE_COLUMNS]
    is_unnamed = row.cell(0).lower() in ("", "-", "unit", "units", headers[0].lower())
    return bool(measured) and is_unnamed and not any(is_a("empty_cell", cell) for cell in measured)


def _is_upper_header(row: Row, headers: Sequence[str]) -> bool:
    """A row of units above the names, or of names above words such as min and max."""
    pairs = list(zip(row.cells, headers, strict=False))[1:]
    is_setting = bool(row.cell(0)) and sum(map(bool, row.cells)) == 2  # "Unit,days" speaks of more than one column
    has_units = any(_qualifies(cell, header) for cell, header in pairs) and not is_setting
    names = (meaning_of(cell) for cell, header in pairs if _qualifies(header, cell))
    return has_units or any(name and (name.is_clear or name.obstacle) for name in names)  # "MTTR figures" is a title


def _apart(above: str, below: str, *, is_first: bool) -> tuple[str, str]:
    """A column's name, and what the other row adds to it."""
    if _qualifies(above, below):
        above, below = below, above
    meaning = meaning_of(above)
    says_little = is_a("empty_cell", below) or below == above or (is_first and meaning is not None)
    repeats_unit = meaning and meaning.unit and meaning.unit == find_unit(below, meaning.column)
    return above, "" if repeats_unit or (says_little and not _qualifies(below, above)) else below


def _stacked(upper: Sequence[str], lower: Sequence[str]) -> list[str]:
    """Two rows of headers as one. An upper header spans the empty cells to its right."""
    headers: list[str] = []
    spanning = ""
    for cells in zip_longest(upper, lower, fillvalue=""):
        above, below = _apart(*cells, is_first=not headers)
        own = meaning_of(below)
        stands_alone = own is not None and own.is_clear and end_alone(below) is None
        if above or stands_alone:
            spanning = above
        headers.append(f"{spanning} ({below.strip('()[]')})" if spanning and below else above or below)
    return headers
