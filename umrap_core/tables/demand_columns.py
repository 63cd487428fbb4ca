"""Which column of a file holds the levels of demand, and which their durations."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import pairwise
from statistics import median

from umrap_core.errors import InputError
from umrap_core.tables.cells.decimal_mark import find_mark, read_somehow
from umrap_core.tables.cells.notation import CellReader
from umrap_core.tables.cells.numerals import Mark
from umrap_core.tables.cells.values import number_of
from umrap_core.tables.formats.grid import Grid, Row
from umrap_core.tables.vocabulary import is_a, mention
from umrap_core.words.text import quoted

_HEADER_CURE = "Put a header above them: load for a series, hour,load for a numbered one, or load,hours for durations."
_STEPS_CURE = "Give equal steps, or each level with its duration."
_FAILED_SUM = re.compile(r"#[A-Z/0]+[!?]?|-?inf")
_WORD = re.compile(r"[^\W\d]{4}")
_WHOLES = (1, 24, 52, 100, 168, 365, 366, 8736, 8760, 8784)
"""What the durations of a whole day, week or year add up to."""
_ROWS_SAMPLED = 200
_NO_HEADER = Row(0, ())


@dataclass(frozen=True)
class DemandColumn:
    header: str
    cells: Sequence[str]
    places: Sequence[str]
    """Where each cell is, for messages."""
    marks: Sequence[Mark]

    @property
    def holds_numbers(self) -> bool:
        sample = self.cells[:_ROWS_SAMPLED]
        return 2 * sum(map(_is_number, sample)) >= len(sample)

    def numbers(self) -> list[tuple[float, str]]:
        """Each with the measure or the % that follows it."""
        found = []
        for cell, place, mark in zip(self.cells, self.places, self.marks, strict=True):
            try:
                notation = CellReader("capacity", mark).read(cell.strip())
                found.append((number_of(notation, cell), notation.label))
            except InputError as error:
                raise InputError(f"{place}: {error}") from None
            if found[-1][0] < 0:
                raise InputError(f"{place}: {quoted(cell)} is below 0. Give 0 or more.")
        return found

    def values(self) -> list[float]:
        return [value for value, _ in self.numbers()]


def levels_and_durations(grid: Grid) -> tuple[DemandColumn, DemandColumn | None]:
    """A series of equal steps has no durations."""
    columns = _columns(grid)
    figures = [column for column in columns if column.holds_numbers]
    stamps = [column for column in columns if not column.holds_numbers]
    loads = [column for column in figures if not _speaks_of_time(column.header)]
    is_pair = len(figures) == 2 and not (stamps and len(loads) == 2)
    levels, durations = _two_columns(*figures) if is_pair else (_only_load(figures, loads), None)
    if durations is None:
        for column in stamps:
            _check_equal_steps(column)
    return levels, durations


def _only_load(figures: Sequence[DemandColumn], loads: Sequence[DemandColumn]) -> DemandColumn:
    """Beside it, there may only be such columns as the month, the day and the hour."""
    if not figures:
        raise InputError("No column of the file holds the demand. Give one number a line.")
    levels, *rivals = loads or figures
    if rivals:
        raise InputError(f"The file has {len(rivals) + 1} columns that could be the demand. Keep only one.")
    if not all(is_a("calendar_header", column.header) for column in figures if column is not levels):
        raise InputError("The file has too many columns of numbers. Keep the demand, and at most its durations.")
    return levels


def _speaks_of_time(header: str) -> bool:
    words = header.lower().replace("_", " ")
    return bool(mention("time_header", words)) and not mention("load_header", words)


def _is_number(cell: str) -> bool:
    reading = read_somehow(cell, "capacity")
    return reading is not None and not reading.kind


def _columns(grid: Grid) -> list[DemandColumn]:
    header, body = _header_and_body(grid)
    mark = _decimal_mark(body, grid.delimiter)
    places = [f"Line {row.line} of the demand" for row in body]
    columns = []
    for index in range(max(len(row.cells) for row in body)):
        if any(cells := [row.cell(index) for row in body]):
            marks = [Mark.POINT if index in row.numeric else mark for row in body]
            columns.append(DemandColumn(header.cell(index), cells, places, marks))
    return columns


def _header_and_body(grid: Grid) -> tuple[Row, list[Row]]:
    """Without the titles above the figures and the notes below them."""
    rows = _with_cells_mended([row for row in grid.rows if not row.cell(0).startswith("# ")], grid.delimiter)
    start = _first_figures(rows)
    above, body = rows[start - 1] if start else _NO_HEADER, rows[start:]
    while len(body) > 1 and mention("demand_footnote", body[-1].text) and not _is_named_level(body):
        body.pop()
    if any(row.cells[1:] for row in body):
        return above if above.cells[1:] else _NO_HEADER, body
    _check_no_gaps([row.line for row in grid.rows if body[0].line <= row.line <= body[-1].line])
    return above, body


def _decimal_mark(body: Sequence[Row], delimiter: str) -> Mark:
    typed = {cell for row in body for index, cell in enumerate(row.cells) if index not in row.numeric}
    mark, _ = find_mark(((cell, "capacity") for cell in typed if ":" not in cell), points_expected=delimiter == ",")
    return Mark.TYPED if mark is Mark.UNKNOWN and not any("," in cell for cell in typed) else mark


def _check_no_gaps(lines: Sequence[int]) -> None:
    """In a single column, a blank line is an empty cell, unless one follows every line."""
    steps = [later - earlier for earlier, later in pairwise(lines)]
    usual = 2 if len(steps) > 1 and min(steps) == 2 else 1
    for line, step in zip(lines, steps, strict=False):
        if step > usual:
            raise InputError(f"Line {line + usual} of the demand is blank. Give its figure, or delete the line.")


def _is_named_level(body: Sequence[Row]) -> bool:
    """Whether the last row is like "Peak, 120, 900" under "Base, 60, 7860", and so no footnote."""
    is_total = mention("demand_total", body[-1].text)
    return not is_total and body[0].cell(0)[:1].isalpha() and len(body[-1].cells) == len(body[0].cells)


def _first_figures(rows: Sequence[Row]) -> int:
    """Rows just above them that only lack their figure count too, so that they are refused and not taken for titles."""
    pairs = enumerate(zip(rows, [*rows[1:], *rows[-1:]], strict=True))
    start = next((index for index, (row, following) in pairs if _holds_figures(row, following)), None)
    if start is None:
        raise InputError("The demand file has no figures. Give one number a line, or a level and its duration.")
    while start and _lacks_its_figure(rows[start - 1]):
        start -= 1
    return start


def _holds_figures(row: Row, following: Row) -> bool:
    first, *others = filter(None, row.cells)
    if (reading := read_somehow(first, "capacity")) and not reading.kind:
        return not _WORD.search(reading.label)  # "2031 forecast" is a title
    return bool(others) and any(
        _is_number(a) and _is_number(b) for a, b in zip(row.cells, following.cells, strict=False)
    )


def _lacks_its_figure(row: Row) -> bool:
    is_stamped = row.text[0].isdigit() and not _WORD.search(row.cell(0))
    last = row.text.split()[-1]
    return is_stamped or is_a("empty_cell", last) or is_a("unknown_cell", last) or bool(_FAILED_SUM.fullmatch(last))


def _with_cells_mended(rows: list[Row], delimiter: str) -> list[Row]:
    """A system's headers show its separator. Here a comma may be a decimal mark, and spaces may part the columns."""
    if delimiter and _are_parted_by_spaces(rows):
        return [replace(row, cells=tuple(re.split(r"\s+(?![(\[])", row.text))) for row in rows]
    if delimiter == "," and _commas_are_decimal(rows):
        return [replace(row, cells=(",".join(row.cells),)) for row in rows]
    return rows


def _are_parted_by_spaces(rows: Sequence[Row]) -> bool:
    figures = [row.text for row in rows if row.text[:1].isdigit()]
    if any(row.cells[1:] for row in rows) or not all(" " in text for text in figures):
        return False
    return not all(map(_is_number, figures[:_ROWS_SAMPLED]))


def _commas_are_decimal(rows: Sequence[Row]) -> bool:
    start = _first_figures(rows)
    header = rows[start - 1].cells if start else ()
    body = [row.cells for row in rows[start:] if row.text[0].isdigit()]
    if not body or not all(re.fullmatch("[0-9]+(?:,[0-9]+)?", ",".join(cells)) for cells in body):
        return False
    if any(len(cells) == 1 for cells in body):  # a whole number, unless the header shows that a cell is missing
        return len(header) != 2 or _speaks_of_time(header[0]) == _speaks_of_time(header[1])
    return _pairs_are_decimals(header, body)


def _pairs_are_decimals(header: Sequence[str], pairs: Sequence[Sequence[str]]) -> bool:
    """Not if they look like levels with their durations, or like the numbered steps of a series."""
    firsts, seconds = ([float(pair[index]) for pair in pairs] for index in (0, 1))
    if len(header) == 2 or is_whole(seconds) or _counts_steps(firsts) or (not header and _is_sorted(firsts)):
        return False
    if not header:
        raise InputError(f"The demand's commas may be decimal marks, or may part two columns. {_HEADER_CURE}")
    return True


def _two_columns(first: DemandColumn, second: DemandColumn) -> tuple[DemandColumn, DemandColumn | None]:
    """The levels, and their durations, unless the other column only numbers the steps of a series."""
    if _speaks_of_time(first.header):
        return second, first if _holds_durations(first) else None
    if _speaks_of_time(second.header):
        is_numbered = is_a("calendar_header", second.header) and _counts_steps(second.values())
        return first, None if is_numbered else second
    values = first.values()
    has_durations = is_whole(second.values()) or any(cell.endswith("%") for cell in second.cells)
    if _counts_steps(values) and not has_durations:
        return second, None
    is_in_doubt = _counts_steps(values) or (_rises_evenly(values) and not has_durations)
    if is_in_doubt or mention("load_header", second.header):
        raise InputError(f"It is not clear what the demand's two columns are. {_HEADER_CURE}")
    return first, second


def _holds_durations(times: DemandColumn) -> bool:
    """Or else the times of equal steps."""
    values = times.values()
    if _counts_steps(values) or (_rises_evenly(values) and not is_whole(values)):
        return False
    if _is_sorted(values) and not is_whole(values):
        raise InputError(f"The steps under {quoted(times.header)} are not equal. {_STEPS_CURE}")
    return True


def _counts_steps(values: Sequence[float]) -> bool:
    """1, 2, 3 and so on, which may start again, as the hours of each day do."""
    return len(values) > 1 and values[0] <= 1 and all(b == a + 1 or b == values[0] < a for a, b in pairwise(values))


def _rises_evenly(values: Sequence[float]) -> bool:
    steps = [later - earlier for earlier, later in pairwise(values)]
    return len(steps) > 1 and steps[0] > 0 and all(math.isclose(step, steps[0], rel_tol=0.05) for step in steps)


def _is_sorted(values: Sequence[float]) -> bool:
    return list(values) in (sorted(set(values)), sorted(set(values), reverse=True))


def is_whole(durations: Iterable[float]) -> bool:
    total = sum(durations)
    return any(math.isclose(total, whole, rel_tol=1e-3) for whole in _WHOLES)


def _check_equal_steps(column: DemandColumn) -> None:
    """Months, a change of the clock and a few gaps pass."""
    try:
        steps = [(b - a).total_seconds() for a, b in pairwise(map(datetime.fromisoformat, column.cells))]
    except (ValueError, TypeError):
        return
    usual = median(steps) if steps else 0
    odd = [place for place, step in zip(column.places[1:], steps, strict=True) if abs(step - usual) > abs(usual) / 7]
    if usual and len(odd) > len(steps) / 20:
        raise InputError(f"{odd[0]}: the steps are not equal. {_STEPS_CURE}")
