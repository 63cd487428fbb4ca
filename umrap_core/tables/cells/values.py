"""One cell's text as a value of the model. Files and the editor both come through here."""

from itertools import pairwise

from umrap_core.caps import MAX_LOGNORMAL_SPREAD
from umrap_core.errors import InputError
from umrap_core.model.distributions import Choose, Lognormal, Uncertain, empirical, linear, plain, zigzag
from umrap_core.model.system import RATE_COLUMNS
from umrap_core.tables.cells.notation import CellReader, Notation
from umrap_core.words.text import quoted


def parse_number(text: str) -> float:
    """One number, which may be a percentage or carry a currency. Raises InputError with the cure."""
    return number_of(CellReader("").read(text), text)


def parse_uncertain(text: str, column: str) -> Uncertain | Choose:
    """A cell of the named column, in hours or per hour. Raises InputError with the cure."""
    return variable_of(CellReader(column).read(text), text, column)


def number_of(notation: Notation, text: str) -> float:
    if notation.kind:
        raise InputError(f"{quoted(text)} is not a single number. Write one number.")
    return notation.values[0]


def variable_of(notation: Notation, text: str, column: str) -> Uncertain | Choose:
    kind, values = notation.kind, notation.values
    if kind == "LOGN":
        if not 0 <= values[1] <= MAX_LOGNORMAL_SPREAD:
            raise InputError(f"In {quoted(text)}, s must be from 0 to {MAX_LOGNORMAL_SPREAD}. Most are below 0.5.")
        return Lognormal(*values)
    if min(values) < 0:
        raise InputError(f"{quoted(text)} goes below 0. Use values of 0 or more.")
    if any(later < earlier for earlier, later in pairwise(values)):
        raise InputError(f"The values of {quoted(text)} are out of order. Write them from lowest to highest.")
    if kind == "CHOOSE":
        return _decision(values, column)
    if kind == "EMP":
        beliefs = notation.beliefs
        if any(later < earlier for earlier, later in pairwise((0, *beliefs, 1))):
            raise InputError(
                f"The beliefs of {quoted(text)} must lie from 0 to 1 and never fall. "
                "Each is the belief that the value is at most this much."
            )
        return empirical(values, beliefs)
    return {"": plain, "L": linear, "Z": zigzag}[kind](*values)  # type: ignore[operator]


def _decision(values: tuple[float, ...], column: str) -> Uncertain | Choose:
    if column not in RATE_COLUMNS:
        raise InputError(f"CHOOSE works only under {', '.join(RATE_COLUMNS)}. For an uncertain value, use L(a, b).")
    low, high = values
    if low == 0:
        raise InputError("CHOOSE cannot start at 0. Give the lowest value that can be had.")
    return Choose(low, high) if low < high else plain(low)
