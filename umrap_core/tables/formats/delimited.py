"""Text as a grid: CSV with any delimiter, Markdown, or columns lined up with spaces."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from umrap_core.caps import MAX_SOURCE_COLUMNS
from umrap_core.errors import InputError
from umrap_core.tables.columns.headers import header_score
from umrap_core.tables.formats.grid import HEADER_SEARCH_ROWS, Grid, Row, check_size, indent_of

_DELIMITERS = ("\t", ";", ",", "|")
_MOST_LINES = 1_100_000  # a spreadsheet may save all of its empty rows
_SAMPLE_WIDTH = 20_000
_RULE = re.compile(r"[-=+|: \t\u2500-\u257f]+")
_PIPES = re.compile(r"(?<!\\)[|│┃]")
_EMPHASIS = re.compile(r"(\*\*|__|\*|`)(.+)\1")
_OPEN_CALL = re.compile(r"(?:L|Z|LOGN|EMP|CHOOSE|LINEAR|ZIGZAG|EMPIRICAL) ?\([^()]*", re.IGNORECASE)
_ALIGNED_CELL = re.compile(r"\S+(?:\s\S+)*")
_STARTS_WITH_NAME = re.compile(r'"(?:[^"]|""){1,400}+" ?[&|]')
_SPACED_CELL = re.compile(r'"[^"]*"|(?:\([^()]*\)|\S)+')


def read_text(text: str) -> Grid:
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if text.count("\n") > _MOST_LINES:
        check_size(text.count("\n"), 0)
    lines = re.sub(r"(?m)^```\w*$", "", text).split("\n")
    if declared := re.fullmatch(r'"?sep=(.)"?[,;\s]*', lines[0], re.IGNORECASE):
        lines[0] = ""
    sample = [line[:_SAMPLE_WIDTH] for line in islice(filter(str.strip, lines), HEADER_SEARCH_ROWS)]
    if declared and declared[1] in _DELIMITERS:
        delimiter = declared[1]
    else:
        delimiter = max((*_DELIMITERS, "  ", " "), key=lambda candidate: _fit(sample, candidate))
    rows = []
    for row in _rows(lines, delimiter):
        rows.append(row)
        check_size(len(rows), len(row.cells))
    return Grid(tuple(rows), delimiter[0])


def split_single_column(rows: Sequence[Row]) -> Grid | None:
    """A spreadsheet that expects another delimiter puts each line in one cell. This splits them again."""
    if not rows or any(any(row.cells[1:]) for row in rows):
        return None
    lines = [""] * rows[-1].line
    for row in rows:
        lines[row.line - 1] = row.cells[0].replace("\n", " ")
    grid = read_text("\n".join(lines))
    return grid if any(row.cells[1:] and header_score(row.cells) for row in grid.rows[:HEADER_SEARCH_ROWS]) else None


def _fit(sample: list[str], delimiter: str) -> tuple[int, bool, int, int]:
    """How well a delimiter splits the text: first by the headers that it finds, then by rows of equal width."""
    rows = [row for row in _rows(sample, delimiter, check_quotes=False) if len(row.cells) > 1]
    width, count = max(Counter(len(row.cells) for row in rows).items(), key=lambda item: item[::-1], default=(0, 0))
    if delimiter.startswith(" "):  # spaces split any text, so they count only under a header of the rows' width
        rows = [row for row in rows if len(row.cells) == width and count > 1 and not re.search("[,;|] ", row.text[:30])]
        return max((header_score(row.cells) for row in rows), default=0) - 1, False, 0, 0
    return max((header_score(row.cells) for row in rows), default=0), True, count, count and width > 1


def _rows(lines: list[str], delimiter: str, *, check_quotes: bool = True) -> Iterator[Row]:
    if delimiter == "|" and any(map(_is_markdown, lines[:200])):
        rows = (Row(n, _markdown(line), heads_table=_heads_table(lines, n)) for n, line in _unruled(lines))
    else:
        rows = (
            Row(n, tuple(map(str.strip, cells)), indent=indent_of(lines[n - 1].removeprefix('"')))
            for n, cells in _split(lines, delimiter, check_quotes)
            if any(cells)
        )
    return (row for row in rows if any(row.cells))


def _split(lines: list[str], delimiter: str, check_quotes: bool) -> Iterator[tuple[int, list[str]]]:
    """The cells of each row, with the number of its first line."""
    if delimiter == " ":
        return ((number, list(map(_unquoted, _SPACED_CELL.findall(line)))) for number, line in _unruled(lines))
    if delimiter == "  ":
        return _aligned(_unruled(lines))
    return _separated(lines, delimiter, check_quotes)


def _unruled(lines: list[str]) -> Iterator[tuple[int, str]]:
    return ((number, line) for number, line in enumerate(lines, start=1) if line and not _is_rule(line))


def _is_markdown(line: str) -> bool:
    return bool(line.strip()) and (_is_rule(line) or line.lstrip()[0] in "|│┃")


def _heads_table(lines: list[str], number: int) -> bool:
    """Whether a line has a rule under it, and no row or rule above it."""
    above, below = lines[number - 2] if number > 1 else "", "".join(lines[number : number + 1])
    return "--" in below and _is_rule(below) and not (_PIPES.search(above) or (above.strip() and _is_rule(above)))


def _is_rule(line: str) -> bool:
    return _RULE.fullmatch(line) is not None


def _markdown(line: str) -> tuple[str, ...]:
    cells = _PIPES.split(line.strip())
    cells = cells if cells[0] else cells[1:]
    cells = cells if cells and cells[-1] else cells[:-1]
    return tuple(_without_markup(cell.strip()).strip() for cell in cells)


def _without_markup(cell: str) -> str:
    if emphasis := _EMPHASIS.fullmatch(cell):
        cell = emphasis[2]
    return re.sub(r"\\([|_*$#])", r"\1", re.sub(r"<br ?/?>", " ", cell)) if "\\" in cell or "<" in cell else cell


def _aligned(lines: Iterable[tuple[int, str]]) -> Iterator[tuple[int, list[str]]]:
    """Cells two or more spaces apart. A row with gaps is placed by the header, if each cell lies under one of them."""
    header: list[re.Match[str]] = []
    for number, line in lines:
        found = list(_ALIGNED_CELL.finditer(line))
        cells = [_unquoted(cell[0]) for cell in found]
        if not header and number <= 4 * HEADER_SEARCH_ROWS and header_score(cells) > 3:
            header = found
        elif 1 < len(found) < len(header) <= MAX_SOURCE_COLUMNS:
            places = [[i for i, h in enumerate(header) if h.start() < c.end() and c.start() < h.end()] for c in found]
            placed = {place[0]: cell for place, cell in zip(places, cells, strict=True) if len(place) == 1}
            if len(placed) == len(cells):
                cells = [placed.get(index, "") for index in range(len(header))]
        yield number, cells


def _unquoted(cell: str) -> str:
    return cell if _STARTS_WITH_NAME.match(cell) or re.search('[&|(] ?"', cell) else cell.strip('"')


def _with_names_kept(line: str, delimiter: str) -> str:
    """A spreadsheet copies `"A & B" | C` as it is, where a CSV reader would drop the quotes of its first name."""
    if delimiter == "|" or len(line) > _SAMPLE_WIDTH or not re.search('" ?[&|]', line):
        return line
    cell = re.compile(
        rf'"(?:[^"]|"")*"(?= *(?:{delimiter}|$))|({_STARTS_WITH_NAME.pattern}[^{delimiter}]*)|[^{delimiter}]+'
    )
    return cell.sub(lambda match: '"{}"'.format(match[1].replace('"', '""')) if match[1] else match[0], line)


def _separated(lines: list[str], delimiter: str, check_quotes: bool) -> Iterator[tuple[int, list[str]]]:
    texts = (f"{_with_names_kept(line, delimiter)}\n" for line in lines)
    reader = csv.reader(texts, delimiter=delimiter, skipinitialspace=True)
    end = 0
    try:
        for cells in reader:
            start, end = end, reader.line_num
            if check_quotes and end > start + 1:  # a stray quote would swallow the rows after it
                spanned = (f"{line}\n" for line in lines[start:end])
                next(csv.reader(spanned, delimiter=delimiter, skipinitialspace=True, strict=True))
                end = reader.line_num
            yield start + 1, _rejoined(cells, delimiter) if "(" in lines[start] else cells
    except csv.Error:
        if check_quotes:
            line = end + 1 if end < reader.line_num else start + 1
            raise InputError(
                f"Line {line} has a quotation mark that is never closed, or a cell that is far too long. Mend it."
            ) from None


def _rejoined(cells: list[str], delimiter: str) -> list[str]:
    """Puts L(1, 2) together again where it was typed without quotes."""
    joined: list[str] = []
    start = None
    for cell in cells:
        if _OPEN_CALL.fullmatch(cell):
            start = len(joined)
        joined.append(cell)
        if start is not None and start < len(joined) - 1 and "(" in cell:
            start = None
        if start is not None and ")" in cell:
            joined[start:] = [("; " if delimiter == ";" else ", ").join(joined[start:])]
            start = None
    return joined
