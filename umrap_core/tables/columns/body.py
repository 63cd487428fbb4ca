"""What lies under a header: rows of data, remarks, and other tables."""

import re
from collections.abc import Collection, Mapping, Sequence

from umrap_core.tables.columns import vocabulary
from umrap_core.tables.columns.headers import ESSENTIAL_COLUMNS, header_score, meaning_of
from umrap_core.tables.formats.escaping import unescape
from umrap_core.tables.formats.grid import Row

_VALUE = re.compile(r"['\s]*(?:[A-Za-z]{1,9} ?\()?[-+$€£¥~≈ ]{0,3}[.,]?[0-9]")
_TOTAL = re.compile(rf"(?:{vocabulary.TOTALS})\s?(?:\([^()]*\))?:?", re.IGNORECASE)
_COMMENT = re.compile(r"#(?![0-9]|N/A|REF|DIV|VALUE|NAME)|//")
_NOTE = re.compile(
    r"[*†(\[]|(?:notes?|sources?|data|comments?|generated|exported|printed|prepared|page|end of|copyright|©)\b|.*:",
    re.IGNORECASE,
)
_MOST_ROWS_SEARCHED = 10_000


def is_value(cell: str) -> bool:
    return _VALUE.match(cell) is not None


def looks_like_remark(name: str) -> bool:
    """Whether a row would be skipped for starting with this name, unless an apostrophe comes first."""
    is_total = _TOTAL.fullmatch(name) or re.search(vocabulary.PERHAPS_TOTALS, name, re.IGNORECASE)
    return bool(is_total or _COMMENT.match(name) or name.lower().startswith("sep="))


def group_lines(rows: Sequence[Row], headers: Sequence[str], named: Mapping[str, str]) -> set[int]:
    """The rows of groups, which need hold no number."""
    targets = [named.get(h.casefold()) or named.get(f"#{i + 1}") or h for i, h in enumerate(headers)]
    if "part_of" not in targets:
        return set()
    place = targets.index("part_of")
    rows = [row for row in rows if not _COMMENT.match(row.cells[0]) and row.cell(place) != headers[place]]
    parents = {unescape(row.cell(place)) for row in rows} - {""}
    return {
        row.line
        for row in rows
        if any(unescape(cell) in parents for index, cell in enumerate(row.cells) if index != place)
        or ("needs" in targets and row.cell(targets.index("needs")).lower() in ("all", "any"))
    }


def split_tables(
    rows: Sequence[Row], headers: Sequence[str], repeats: Collection[str], groups: Collection[int]
) -> tuple[list[Row], tuple[tuple[Row, ...], ...], list[Row], int | None]:
    """The first table's rows, the other tables, the text between these, and the line of a header that is in doubt."""
    own: list[Row] = []
    others: list[list[Row]] = []
    notes: list[Row] = []
    in_doubt, current = None, own
    for index, row in enumerate(rows):
        if row.text.casefold() in repeats:
            current = own
        elif index and row.line not in groups and (row.heads_table or not _has_data(row)):
            verdict = _starts_table(rows, index, headers)
            if verdict == "surely":
                others.append(current := [])
            elif verdict == "perhaps" and current is own:
                in_doubt = in_doubt or row.line
        (notes if current is not own and _is_lone(row) else current).append(row)
    return own, tuple(map(tuple, others)), notes, in_doubt


def _starts_table(rows: Sequence[Row], index: int, headers: Sequence[str]) -> str:
    """'surely', 'perhaps' or '', for a row of words."""
    row, above = rows[index], rows[index - 1]
    if _is_lone(row) or _COMMENT.match(row.cells[0]) or index == len(rows) - 1 or index > _MOST_ROWS_SEARCHED:
        return ""
    if row.heads_table:
        return "surely"
    has_title = _is_lone(above) and index > 1 and above.line > rows[index - 2].line + 1
    is_set_apart = has_title or row.line - above.line > rows[index + 1].line - row.line
    score = header_score(row.cells)
    if not is_set_apart or any(cell.lower() in vocabulary.PLACEHOLDERS | vocabulary.UNKNOWNS for cell in row.cells):
        return "perhaps" if score >= 4 and any(map(_has_data, rows[index:])) else ""
    first = meaning_of(next(filter(None, row.cells)))
    if score > 1 or (first and first.column == "subsystem" and row.cell(1)):
        return "surely"
    meanings = (meaning_of(header) for header, cell in zip(headers, row.cells, strict=False) if cell)
    if any(meaning and meaning.column in ESSENTIAL_COLUMNS for meaning in meanings) and _has_data(rows[index + 1]):
        return "surely" if has_title else "perhaps"
    return ""


def sorted_rows(
    rows: Sequence[Row], repeats: Collection[str], groups: Collection[int], *, has_short_lines: bool
) -> tuple[tuple[Row, ...], list[Row]]:
    """The data, and the remarks."""
    last = next((i for i in reversed(range(len(rows))) if _has_data(rows[i]) or rows[i].line in groups), -1)
    body, remarks = [], []
    for index, row in enumerate(rows):
        first = next(filter(None, row.cells))
        if row.line in groups:
            body.append(row)
        elif _COMMENT.match(row.cells[0]) or _TOTAL.fullmatch(first):
            remarks.append(row)
        elif _has_data(row):
            body.append(row)
        elif row.text.casefold() in repeats or not row.text.strip("-=_ "):
            remarks.append(row)
        elif _is_lone(row) and not first.startswith("'"):
            # One cell alone is either a heading or a subsystem whose figures are missing. In doubt it is the latter.
            is_set_apart = index > last >= 0 and row.line > rows[last].line + index - last
            is_remark = is_set_apart or _NOTE.match(first) or (has_short_lines and len(row.cells) == 1 and " " in first)
            (remarks if is_remark else body).append(row)
        else:
            (remarks if index > last >= 0 and _NOTE.match(first) else body).append(row)
    return tuple(body), remarks


def _is_lone(row: Row) -> bool:
    return sum(map(bool, row.cells)) == 1


def _has_data(row: Row) -> bool:
    """A number in the first cell alone may be a year or a footnote."""
    return any(map(_VALUE.match, row.cells[1:]))
