"""What lies under a header: rows of data, remarks, and other tables."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from umrap_core.tables.columns.headers import ESSENTIAL_COLUMNS, header_score, meaning_of
from umrap_core.tables.formats.escaping import unescape
from umrap_core.tables.formats.grid import Row
from umrap_core.tables.vocabulary import is_a, mention, pattern

_VALUE = re.compile(r"['\s]*(?:[A-Za-z]{1,9} ?\()?[-+$€£¥~≈ ]{0,3}[.,]?[0-9]")
_TOTAL = pattern(r"<total_row>\s?(?:\([^()]*\))?:?")
_COMMENT = re.compile(r"#(?![0-9]|N/A|REF|DIV|VALUE|NAME)|//")
_NOTE = pattern("<note_row>")
_MOST_ROWS_SEARCHED = 10_000
_LIKELY_HEADER = 4


def is_value(cell: str) -> bool:
    return _VALUE.match(cell) is not None


def looks_like_remark(name: str) -> bool:
    """Whether a row would be skipped for starting with this name, unless an apostrophe comes first."""
    is_total = _TOTAL.fullmatch(name) or mention("perhaps_total_row", name)
    return bool(is_total or _COMMENT.match(name) or name.lower().startswith("sep="))


def group_lines(rows: Sequence[Row], headers: Sequence[str], named: Mapping[str, str]) -> set[int]:
    """The rows of groups, which need hold no number."""
    targets = _targets(headers, named)
    if "part_of" not in targets:
        return set()
    place = targets.index("part_of")
    rows = [row for row in rows if not _COMMENT.match(row.cells[0]) and row.cell(place) != headers[place]]
    cells = {unescape(row.cell(place)) for row in rows}
    parents = cells.union(name.strip() for cell in cells for name in cell.split(";")) - {""}

    def is_group(row: Row) -> bool:
        says_needs = "needs" in targets and row.cell(targets.index("needs")).lower() in ("all", "any")
        return says_needs or not parents.isdisjoint(map(unescape, row.cells[:place] + row.cells[place + 1 :]))

    return {row.line for row in rows if is_group(row)}


def _targets(headers: Sequence[str], named: Mapping[str, str]) -> list[str]:
    """As far as they can be told before the columns are read: as the user says, or by UMRAP's own names."""
    targets = [named.get(h.casefold()) or named.get(f"#{i + 1}") or h for i, h in enumerate(headers)]
    is_labelled = {"part of", "needs"} <= set(map(str.lower, targets))
    return [target.lower().replace(" ", "_") for target in targets] if is_labelled else targets


@dataclass(frozen=True)
class Body:
    """All the rows under a header."""

    rows: Sequence[Row]
    headers: Sequence[str]
    repeats: Collection[str]
    """The text of the header's own rows, which a long printout has again on each page."""
    groups: Collection[int]

    def tables(self) -> tuple[list[Row], list[list[Row]], list[Row], int | None]:
        """The first table's rows, the other tables, the text between these, and the line of a header in doubt."""
        own: list[Row] = []
        others: list[list[Row]] = []
        notes: list[Row] = []
        in_doubt, current = None, own
        for index, row in enumerate(self.rows):
            if row.text.casefold() in self.repeats:
                current = own
            elif self._could_be_header(index):
                if self._surely_heads_table(index):
                    others.append(current := [])
                elif current is own and self._may_head_table(index):
                    in_doubt = in_doubt or row.line
            (notes if current is not own and _is_lone(row) else current).append(row)
        return own, others, notes, in_doubt

    def _could_be_header(self, index: int) -> bool:
        row = self.rows[index]
        if not 0 < index < min(len(self.rows) - 1, _MOST_ROWS_SEARCHED) or row.line in self.groups:
            return False
        return (row.heads_table or not _has_data(row)) and not (_is_lone(row) or _COMMENT.match(row.cells[0]))

    def _surely_heads_table(self, index: int) -> bool:
        row = self.rows[index]
        if row.heads_table or not self._is_set_apart(index):
            return row.heads_table
        first = meaning_of(next(filter(None, row.cells)))
        starts_with_name = bool(first and first.column == "subsystem" and row.cell(1))
        return (
            header_score(row.cells) > 1 or starts_with_name or (self._has_title(index) and self._heads_figures(index))
        )

    def _may_head_table(self, index: int) -> bool:
        if self._is_set_apart(index):
            return self._heads_figures(index)
        return header_score(self.rows[index].cells) >= _LIKELY_HEADER and any(map(_has_data, self.rows[index:]))

    def _has_title(self, index: int) -> bool:
        return (
            index > 1 and _is_lone(self.rows[index - 1]) and self.rows[index - 1].line > self.rows[index - 2].line + 1
        )

    def _is_set_apart(self, index: int) -> bool:
        """By a title or a gap above it. A row of n/a or TBD is a subsystem wherever it stands."""
        above, row, below = self.rows[index - 1 : index + 2]
        if any(is_a("empty_cell", cell) or is_a("unknown_cell", cell) for cell in row.cells):
            return False
        return self._has_title(index) or row.line - above.line > below.line - row.line

    def _heads_figures(self, index: int) -> bool:
        """Whether it has words where the first table has figures, and numbers follow."""
        filled = (header for header, cell in zip(self.headers, self.rows[index].cells, strict=False) if cell)
        is_over_figure = any(m and m.column in ESSENTIAL_COLUMNS for m in map(meaning_of, filled))
        return is_over_figure and _has_data(self.rows[index + 1])

    def remarks_among(self, rows: Sequence[Row], *, has_short_lines: bool) -> set[int]:
        """The lines of comments, totals, rules and notes."""
        data = [index for index, row in enumerate(rows) if _has_data(row) or row.line in self.groups]

        def is_remark(index: int, row: Row) -> bool:
            first, is_below_data = next(filter(None, row.cells)), bool(data) and index > data[-1]
            if _COMMENT.match(row.cells[0]) or _TOTAL.fullmatch(first):
                return True
            if _has_data(row):
                return False
            if row.text.casefold() in self.repeats or not row.text.strip("-=_ "):
                return True
            if not _is_lone(row) or first.startswith("'"):
                return is_below_data and bool(_NOTE.match(first))
            # One cell alone is either a heading or a subsystem whose figures are missing. In doubt it is the latter.
            follows_gap = is_below_data and row.line > rows[data[-1]].line + index - data[-1]
            return follows_gap or bool(_NOTE.match(first)) or (has_short_lines and len(row.cells) == 1 and " " in first)

        return {row.line for index, row in enumerate(rows) if row.line not in self.groups and is_remark(index, row)}


def _is_lone(row: Row) -> bool:
    return sum(map(bool, row.cells)) == 1


def _has_data(row: Row) -> bool:
    """A number in the first cell alone may be a year or a footnote."""
    return any(map(_VALUE.match, row.cells[1:]))
