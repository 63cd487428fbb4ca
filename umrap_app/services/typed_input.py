"""Requirements as they are typed, on the command line and in the dashboard."""

import re
from decimal import Context, Decimal

from umrap_core.errors import InputError
from umrap_core.tables.cells.values import parse_number
from umrap_core.words.text import quoted

_MOST_NINES = 30


def from_nines(nines: float) -> float:
    """To two digits, so that 3.5 nines reads as 99.968%."""
    return float(f"{10**-nines:.2g}")


def parse_availability(text: str, *, lenient: bool = False) -> float:
    """The unavailability that 0.9999, 99.99% or "4 nines" allows, worked out in decimals so that no nine is lost.

    A box that shows how it read its text can be `lenient`: there a bare 4 is nines, and a bare 99.99 is per cent.
    """
    exact = Context(prec=400)
    figure, unit = re.fullmatch(r"(.*?)(%|nines?|)", text.strip().lower(), re.DOTALL).groups()  # type: ignore[union-attr]
    try:
        value = exact.create_decimal(figure.strip().replace(",", "."))
        if lenient and not unit and value > 1:
            unit = "nines" if value <= _MOST_NINES else "%"
        if unit.startswith("nine") and 0 <= value <= _MOST_NINES:
            return from_nines(float(value))
        value = exact.divide(value, 100) if unit == "%" else value
        if 0 <= value <= 1:
            return float(exact.subtract(Decimal(1), value))
    except ArithmeticError:
        pass
    raise InputError(f"{quoted(text)} is not an availability. Write it like 0.9999 or 99.99%.")


def parse_amount(text: str) -> float:
    """A budget, a limit or a share."""
    if re.fullmatch(
        r"[^0-9]{0,4}[1-9][0-9]{0,2},[0-9]{3}(?: [A-Za-z.]{2,3})?", text.strip()
    ):  # as our own pages write thousands
        text = text.replace(",", "")
    if (value := parse_number(text)) < 0:
        raise InputError(f"{quoted(text)} is below 0. Give a number, 0 or more.")
    return value
