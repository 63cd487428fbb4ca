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


def find_mark(cells: Iterable[tuple[str, str]], *, points_expected: bool) -> tuple[Mark, str]:
    """The mark, and what to tell if it settles a number such as 1,234.

    Each cell comes with its column. `points_expected` is for files whose writers use a decimal point as a rule,
    such as those split by commas.
    """
    shown, doubtful, has_long_numbers = _evidence(cells)
    undecided = Mark.TYPED if points_expected else Mark.UNKNOWN
    separators = {digits[-4] for digits in doubtful}
    if shown == {Mark.COMMA} and points_expected and "." in separators:
        return Mark.UNKNOWN, ""
    if len(shown) == 1:
        return _with_thousands_told(shown.pop(), doubtful)
    # With no decimals anywhere else, 25,000 is not 25 written to three places, unless 25000 is written too.
    round_number = next((digits for digits in doubtful if digits.endswith("00")), "")
    if shown or len(separators) != 1 or has_long_numbers or not round_number:
        return undecided, ""
    if separators == {"."} and points_expected:
        return undecided, f"{quoted(round_number)} was read as {float(round_number):g}, not as thousands"
    return _with_thousands_told(Mark.POINT if separators == {","} else Mark.COMMA, doubtful)


def _evidence(cells: Iterable[tuple[str, str]]) -> tuple[set[Mark], list[str], bool]:
    """The marks that are shown, the numbers that read either way, and whether any long number is not grouped."""
    shown: set[Mark] = set()
    doubtful: list[str] = []
    has_long_numbers = False
    for cell, column in cells:
        numbers = list(_numbers(cell))
        shown |= _marks_of(numbers, cell, column)
        doubtful += _either_way(numbers, column)
        has_long_numbers |= any(re.fullmatch("[0-9]{5,}", number["digits"] or "") for number in numbers)
    return shown, doubtful, has_long_numbers


def _either_way(numbers: Iterable[re.Match[str]], column: str) -> list[str]:
    """Neither a share nor a mantissa runs to thousands."""
    plain = (number["digits"] or "" for number in numbers if not number["exponent"])
    return [] if column in SMALL_COLUMNS else list(filter(reads_either_way, plain))


def _with_thousands_told(mark: Mark, doubtful: list[str]) -> tuple[Mark, str]:
    grouped = next((digits for digits in doubtful if mark.value not in digits), "")
    return mark, grouped and f"Numbers such as {quoted(grouped)} were read as thousands: {re.sub('[.,]', '', grouped)}"


def read_somehow(cell: str, column: str) -> Notation | None:
    """With either decimal mark, for a look at a column before the mark is known. None if neither will do."""
    return CellReader(column, Mark.POINT).read_or_none(cell) or CellReader(column, Mark.COMMA).read_or_none(cell)


def points_in_doubt(cell: str, column: str, row: int) -> str:
    """A warning if the cell holds a number such as 3.500, whose point was taken as a decimal one."""
    if not re.search(r"\.[0-9]{3}", cell) or cell.upper().startswith("LOGN"):
        return ""
    doubtful = [digits for digits in _either_way(_numbers(cell), column) if "." in digits]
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
