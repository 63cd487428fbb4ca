"""Requirements as they are typed, on the command line and in the dashboard."""

from decimal import Context, Decimal, InvalidOperation

from umrap_core.errors import InputError
from umrap_core.files.cells import parse_number
from umrap_core.files.text import quoted


def parse_availability(text: str, *, percent_implied: bool = False) -> float:
    """The unavailability that 0.9999 or 99.99% allows, worked out in decimals so that no nine is lost."""
    exact = Context(prec=400)
    try:
        value = exact.create_decimal(text.strip().removesuffix("%").strip().replace(",", "."))
        if text.strip().endswith("%") or (percent_implied and value > 1):
            value = exact.divide(value, 100)
        if 0 <= value <= 1:
            return float(exact.subtract(Decimal(1), value))
    except (InvalidOperation, ArithmeticError):
        pass
    raise InputError(f"{quoted(text)} is not an availability. Write it like 0.9999 or 99.99%.")


def parse_amount(text: str) -> float:
    """A budget, a limit or a share."""
    if (value := parse_number(text)) < 0:
        raise InputError(f"{quoted(text)} is below 0. Give a number, 0 or more.")
    return value
