"""Finding a file's decimal mark from its numbers."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice

from umrap_core.caps import MAX_CELL_LENGTH
from umrap_core.errors import InputError
from umrap_core.tables.cells.named_distributions import arguments_of
from umrap_core.tables.cells.notation import CellReader, Notation
from umrap_core.tables.cells.numerals import NUMBER, Mark, mark_shown, reads_either_way, value_of
from umrap_core.tables.cells.units import SMALL_COLUMNS
from umrap_core.words.lists import listed
from umrap_core.words.text import plain_symbols, quoted


def find_mark(cells: Iterable[tuple[str, str]], *, points_expected: bool) -> tuple[Mark, list[str]]:
    """The mark, and what to tell if it makes thousands of a number such as 1,234.

    Each cell comes with its column. `points_expected` is for files whose writers use a decimal point as a rule,
    such as those split by commas.
    """
    shown: set[Mark] = set()
    doubtful: list[str] = []
    has_long_numbers = False
    for cell, column in cells:
        numbers = list(_numbers(cell))
        shown |= _marks_of(numbers, cell, column)
        for number in numbers:
            digits = number["digits"] or ""
            if reads_either_way(digits) and not number["exponent"] and column not in SMALL_COLUMNS:
                doubtful.append(digits)
            has_long_numbers |= digits.isdigit() and len(digits) > 4
    separators = {digits[-4] for digits in doubtful}
    undecided = Mark.TYPED if points_expected else Mark.UNKNOWN
    # With no decimals anywhere else, 25,000 is not 25 written to three places, unless 25000 is written too.
    looks_grouped = (
        not shown and len(separators) == 1 and not has_long_numbers and any(d.endswith("00") for d in doubtful)
    )
    if len(shown) == 1:
        mark = next(iter(shown))
        if mark is Mark.COMMA and points_expected and "." in separators:
            mark = Mark.UNKNOWN
    elif looks_grouped and separators == {","}:
        mark = Mark.POINT
    elif looks_grouped and points_expected:
        example = next(digits for digits in doubtful if digits.endswith("00"))
        return undecided, [f"{quoted(example)} was read as {float(example):g}, not as thousands"]
    else:
        mark = Mark.COMMA if looks_grouped else undecided
    grouped = [digits for digits in doubtful if mark in (Mark.POINT, Mark.COMMA) and mark.value not in digits]
    if not grouped:
        return mark, []
    whole = re.sub("[.,]", "", grouped[0])
    return mark, [f"Numbers such as {quoted(grouped[0])} were read as thousands: {whole}"]


def read_somehow(cell: str, column: str) -> Notation | None:
    """With either decimal mark, for a look at a column before the mark is known. None if neither will do."""
    return CellReader(column, Mark.POINT).read_or_none(cell) or CellReader(column, Mark.COMMA).read_or_none(cell)


def points_in_doubt(cell: str, column: str, row: int) -> str:
    """A warning if the cell holds a number such as 3.500, whose point was taken as a decimal one."""
    if column in SMALL_COLUMNS or not re.search(r"\.[0-9]{3}", cell) or cell.upper().startswith("LOGN"):
        return ""
    numbers = [number["digits"] or "" for number in _numbers(cell) if not number["exponent"]]
    doubtful = [digits for digits in numbers if "." in digits and reads_either_way(digits)]
    if not doubtful:
        return ""
    small = listed([f"{float(digits):g}" for digits in doubtful])
    large = listed([digits.replace(".", "") for digits in doubtful])
    return f"In row {row}, {column} {quoted(cell)} is read as {small}. If thousands are meant, write {large}."


def marks_in(cell: str, column: str) -> set[Mark]:
    """The decimal marks that the numbers of a cell show."""
    return _marks_of(_numbers(cell), cell, column)


def _marks_of(numbers: Iterable[re.Match[str]], cell: str, column: str) -> set[Mark]:
    marks: set[Mark] = set()
    for number in numbers:
        digits = number["digits"] or ""
        if mark := mark_shown(digits):
            if mark not in marks:
                with suppress(InputError):  # a date, or a slip, shows nothing
                    value_of(number, mark)
                    marks.add(mark)
        elif reads_either_way(digits) and (column in SMALL_COLUMNS or number["exponent"]):
            marks.add(Mark(digits[-4]))
        elif "." in digits and re.search(r"[0-9], ?[0-9]", cell) and "(" in cell and ";" not in cell:
            marks.add(Mark.POINT)  # L(1.125, 2.375): commas are busy between the numbers
    return marks


def _numbers(cell: str) -> Iterator[re.Match[str]]:
    if len(cell) <= MAX_CELL_LENGTH:
        for part in arguments_of(plain_symbols(cell)):
            # What follows "per" is a unit, and so is what follows a single slash. Two points make a range.
            figures = re.split(r"\bper\b" if part.count("/") == 2 else r"\bper\b|(?<!\+)/", part[:250])[0]
            figures = re.sub(r"\.{2,}|\b[Pp][0-9]{1,2}\b", " to ", figures)
            yield from islice(NUMBER.finditer(figures), 3)
