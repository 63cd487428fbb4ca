"""One number with its unit, as a cell or a part of one holds it."""

import re
from dataclasses import dataclass, replace
from fractions import Fraction

from umrap_core.errors import InputError
from umrap_core.tables.cells.durations import hours_of
from umrap_core.tables.cells.numerals import NUMBER, SIMPLE, Mark, check_magnitude, reads_either_way, value_of
from umrap_core.tables.cells.units import (
    CURRENCY,
    DURATION_COLUMNS,
    MONEY_COLUMNS,
    PER_TIME_COLUMNS,
    PERCENT,
    SMALL_COLUMNS,
    Unit,
    find_unit,
    unit_choices,
)
from umrap_core.words.text import quoted

LONGEST_QUANTITY = 120
SOME_UNITS = "Only some of the numbers have a unit. Give each its unit, or put one after a bracket: L(2, 4) days."
_NO_UNIT = Unit("")
_MILLION_HOURS = Unit("million hours", Fraction(10**6), is_multiple=True)
_SECOND_NUMBER = re.compile(r"[_']?[0-9](?! ?/|0 ?[-^]|e-)")  # "2 5 h" is a slip, but 1/h and 10^6 h are units
_EUROS_AS_WE_PRINT = re.compile("€[1-9][0-9]{0,2},[0-9]{3}")


@dataclass(frozen=True)
class Quantity:
    value: float
    unit: Unit | None = None
    mantissa: float | None = None
    """Only where a power of ten was written."""


@dataclass(frozen=True)
class QuantityReader:
    """For one column. A cell's own unit goes before the column's."""

    column: str
    mark: Mark = Mark.TYPED
    unit: Unit = _NO_UNIT

    def simple(self, text: str) -> Quantity | None:
        """The short way, for most numbers."""
        return Quantity(float(text)) if self.mark is not Mark.COMMA and SIMPLE.fullmatch(text) else None

    def quantity(self, text: str) -> Quantity | None:
        """The whole text as one number with its unit, if that is what it is."""
        text = text.strip()
        if len(text) > LONGEST_QUANTITY:
            return None
        return self.simple(text) or self._duration(text) or self._number_with_unit(text)

    def required(self, text: str) -> Quantity:
        quantity = self.quantity(text)
        if quantity is None:
            raise self.unreadable(text)
        return quantity

    def converted(self, part: Quantity, text: str) -> float:
        factor = self.factor(part.unit)
        # In fractions, so that 99.9% is the float nearest to 0.999.
        value = part.value if factor == 1 else float(Fraction(repr(part.value)) * factor)
        if value:
            check_magnitude(value, text)
        return value

    def factor(self, unit: Unit | None) -> Fraction:
        if unit is None:
            return self.unit.factor
        return unit.factor * self.unit.factor if unit.is_multiple else unit.factor

    def unit_of(self, text: str) -> Unit | None:
        if text == "%" and self.unit.label.endswith("per year"):  # an annual failure rate
            text = "% per year"
        if text == "M" and self.column == "mtbf" and self.unit.factor == 1:  # elsewhere it may be months or minutes
            return _MILLION_HOURS
        return find_unit(text, self.column) or (None if self.column else find_unit(text, "unit_cost"))

    def _duration(self, text: str) -> Quantity | None:
        if self.column not in DURATION_COLUMNS or (hours := hours_of(text)) is None:
            return None
        if self.unit.factor < 1 and re.fullmatch("[0-9]+:[0-9]+", text):
            raise InputError(f"In a column of {self.unit.label}, {quoted(text)} is in doubt. Write it like 1h 30min.")
        return Quantity(float(hours), Unit("hours"))

    def _number_with_unit(self, text: str) -> Quantity | None:
        currency = CURRENCY.match(text) if self.column in (*MONEY_COLUMNS, "") else None
        before = currency[0] if currency else ""
        number = NUMBER.match(text.removeprefix(before).lstrip())
        if number is None:
            return None
        unit_text = f"{before} {number.string[number.end() :]}".strip()
        unit = self.unit_of(unit_text) if unit_text else None
        if unit_text and (unit is None or _SECOND_NUMBER.match(unit_text)):
            return None
        value = value_of(number, self._mark_for(number["digits"] or "", unit, text))
        return Quantity(value, unit, value / 10.0 ** _exponent(number) if number["exponent"] and value else None)

    def _mark_for(self, digits: str, unit: Unit | None, text: str) -> Mark:
        """A share never runs to thousands. Dollars have a decimal point, so $1,200 is in no doubt, but 1.200 € is."""
        if not reads_either_way(digits):
            return self.mark
        if self.mark is Mark.TYPED and _EUROS_AS_WE_PRINT.fullmatch(text):
            return Mark.POINT
        if self.column in SMALL_COLUMNS or unit == PERCENT:
            return Mark(digits[-4])
        if self.mark in (Mark.TYPED, Mark.UNKNOWN) and unit and unit.factor == 1:
            if unit.currency in ("$", "£", "¥", "₹") and "," in digits:
                return Mark.POINT
            if unit.currency == "€":
                return Mark.UNKNOWN
        return self.mark

    def unreadable(self, text: str) -> InputError:
        text = text.strip()
        if text.startswith("="):
            return InputError(
                f"{quoted(text)} is a formula with no saved value. Type the value, or save the file from a spreadsheet."
            )
        number = NUMBER.match(text)
        if number and unit_choices(self.column) and re.fullmatch(r"[^0-9]+", rest := text[number.end() :]):
            return self.unknown_unit(rest)
        if self.column in (*DURATION_COLUMNS, *PER_TIME_COLUMNS, *MONEY_COLUMNS):
            cure = "Write a number, a range such as 40-60 or 50 ± 20%, or L(a, b), Z(a, b, c), LOGN(e, s) or EMP(...)."
        elif self.column == "required":
            cure = "Write a number, or a form such as 2oo3, 3 x 50% or 2+1."
        else:
            cure = "Write a number."
        return InputError(f"{quoted(text)} cannot be read. {cure}" if text else f"A value is missing. {cure}")

    def unknown_unit(self, text: str) -> InputError:
        if self.column in PER_TIME_COLUMNS and find_unit(text, "mtbf"):
            cure = "A time belongs under mtbf or mttr, and a rate is written like 0.2 per year."
        elif self.column in DURATION_COLUMNS and find_unit(text, "failure_rate"):
            cure = "A rate belongs under failure_rate or repair_rate."
        elif self.column in MONEY_COLUMNS:
            cure = "A cost takes only a currency, and k or M."
        else:
            cure = f"Use one of: {', '.join(unit_choices(self.column))}."
        return InputError(f"{quoted(text)} is not a unit for {self.column or 'this number'}. {cure}")


def _exponent(number: re.Match[str]) -> int:
    return max(-300, min(300, int(number["exponent"].replace("–", "-"))))


def sharing_units(parts: list[Quantity], after: Unit | None = None) -> list[Quantity]:
    """A unit written once, at the end, holds for all: 2-4 days, $40-60k."""
    shared = after or parts[-1].unit
    if shared is None:
        if len({part.unit.factor if part.unit else 1 for part in parts}) > 1:
            raise InputError(SOME_UNITS)
        return parts
    return [_with_unit(part, shared) for part in parts]


def _with_unit(part: Quantity, shared: Unit) -> Quantity:
    if part.unit is None:
        return replace(part, unit=shared)
    if not part.unit.is_multiple or shared.is_multiple:
        return part
    if part.unit.factor != 1:  # 40k-60k days
        raise InputError(SOME_UNITS)
    return replace(part, unit=replace(shared, currency=part.unit.currency or shared.currency))
