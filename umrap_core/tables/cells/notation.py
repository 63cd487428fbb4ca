"""The grammar of a cell: a number, a range or a named distribution, with units."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import combinations, islice
from statistics import median

from umrap_core.caps import MAX_CELL_LENGTH, MAX_EXPERT_POINTS, MAX_MAGNITUDE
from umrap_core.errors import InputError
from umrap_core.model.distributions import unavailability_of
from umrap_core.tables.cells.named_distributions import CALL, parts_of
from umrap_core.tables.cells.numerals import NUMBER, check_magnitude, number_text, reads_either_way
from umrap_core.tables.cells.quantities import LONGEST_QUANTITY, SOME_UNITS, Quantity, QuantityReader, sharing_units
from umrap_core.tables.cells.units import COUNT_COLUMNS, DURATION_COLUMNS, MONEY_COLUMNS, PERCENT, Unit, unit_choices
from umrap_core.tables.cells.votes import Vote, read_vote, share_of_peak
from umrap_core.words.text import plain_symbols, quoted

_GIVE_OR_TAKE = re.compile(r"±|\+ ?/? ?-")
_RANGE = re.compile(r"\.{2,3}|[-–—~]|\bto\b", re.IGNORECASE)
_BETWEEN_THREE = re.compile(rf"/|{_RANGE.pattern}", re.IGNORECASE)
_PLUS = re.compile(r"(?<![0-9. ][eE])(?<=[\w) ])\+(?! ?[-/])")
_PERCENTILE = re.compile(r"[,;/]? ?\bP([0-9]{1,2})\b ?[=:]? ?", re.IGNORECASE)
_LABELLED_THREE = re.compile(r"P([0-9]{1,2}) ?/ ?P([0-9]{1,2}) ?/ ?P([0-9]{1,2}) ?[=: ] ?(.+)", re.IGNORECASE)
_DOWN = r"(?:unavailability|unavailable|unavail\.?|forced outage rate|E?FORd?|U)"
_UNAVAILABILITY = re.compile(rf"{_DOWN} ?[=: ] ?(.+)|(.+) {_DOWN}", re.IGNORECASE)
_ROUGHLY = re.compile(
    r"^(?:[~≈∼]|(?:about|around|roughly|approx|approximately|ca|circa|est)\b\.?) ?"
    r"|(?<=[\w%)€$£]) ?(?:[*†‡]{1,3}|\[[0-9]{1,2}\]"
    r"| \(?(?:est|estimated?|approx|typ|typical|avg|assumed|guess|vendor)\.?\)?)$",
    re.IGNORECASE,
)
_VULGAR_FRACTION = re.compile("(?=[¼½¾⅓⅔])")
_MONTH = "(?:jan|feb|mar|mär|apr|may|mai|jun|jul|aug|sep|oct|okt|nov|dec|dez)[a-z]*"
_DATE = re.compile(
    rf"[0-9]{{1,4}}([-/.])[0-9]{{1,2}}\1(?:[0-9]{{1,2}}|(?:19|20)[0-9]{{2}})(?:[ T][0-9:]+)?"
    rf"|[0-9]{{1,2}}\.?[- ]{_MONTH}(?:[- ][0-9]+)?|{_MONTH}[- ][0-9]+",
    re.IGNORECASE,
)
_SURELY_DATE = re.compile(r"\.|(?<![0-9])0[0-9]|[0-9]{4}|:")
_MOST_DASHES = 4  # signs and exponents may come before the one between the ends


@dataclass(frozen=True)
class Notation:
    """What a cell says, in hours or per hour. Whether that makes a usable variable is not yet checked."""

    kind: str
    """'' for a number, else L, Z, LOGN, EMP or CHOOSE."""
    values: tuple[float, ...]
    beliefs: tuple[float, ...] = ()
    label: str = ""
    """The currency, or a unit that is not converted, such as kg."""
    units: tuple[Unit, ...] = field(default=(), compare=False)
    """Those that the cell itself states."""

    def __str__(self) -> str:
        parts = [number_text(value) for value in self.values]
        if self.label == "€":  # 1.125 € could be read in two ways
            parts = [f"{part}0" if reads_either_way(part) else part for part in parts]
        if self.beliefs:
            parts = [f"{value}:{number_text(belief)}" for value, belief in zip(parts, self.beliefs, strict=True)]
        text = f"{self.kind}({', '.join(parts)})" if self.kind else parts[0]
        return f"{text} {self.label}".strip()

    def complement(self) -> "Notation":
        """The availability that goes with this unavailability."""
        if self.kind in ("LOGN", "CHOOSE") or not all(0 <= value < 1 for value in self.values):
            raise InputError("An unavailability lies from 0 to below 1. Write it like 0.004 or 0.4%, or as a range.")
        values, beliefs = (tuple(map(unavailability_of, reversed(each))) for each in (self.values, self.beliefs))
        return Notation(self.kind, values, beliefs, units=self.units)


def percentiles(values: Sequence[float], beliefs: Sequence[float], label: str = "") -> Notation:
    """In some trades P90 is the value that is exceeded with 90%, so the values show which way they are meant."""
    points = sorted(zip(beliefs, values, strict=True))
    if points[0][1] > points[-1][1]:
        points = [(unavailability_of(belief), value) for belief, value in reversed(points)]
    return Notation("EMP", tuple(value for _, value in points), tuple(belief for belief, _ in points), label)


def added(times: Sequence[Notation]) -> Notation:
    """Lowest, middle and highest values each add up."""
    kinds = {time.kind for time in times}
    if not kinds <= {"", "L", "Z"} or any(list(time.values) != sorted(map(abs, time.values)) for time in times):
        raise InputError("Only times, and ranges from low to high, can be added. Write the sum as one value.")
    low, middle, high = (math.fsum(pick(time.values) for time in times) for pick in (min, median, max))
    check_magnitude(high or 1, " + ".join(map(str, times)))
    kind = max(kinds)
    return Notation(kind, {"": (low,), "L": (low, high), "Z": (low, middle, high)}[kind])


class CellReader(QuantityReader):
    """Reads the cells of one column."""

    def read(self, cell: str) -> Notation:
        if len(cell) > MAX_CELL_LENGTH:
            raise InputError(f"The cell is too long. Keep it to {MAX_CELL_LENGTH:,} characters.")
        if number := self.simple(cell):
            return Notation("", (self.converted(number, cell),))
        text = _ROUGHLY.sub("", plain_symbols(_VULGAR_FRACTION.sub(" ", cell)).replace("⁄", "/"))
        if self.column == "capacity":
            text = share_of_peak(text) or text
        if notation := self._form_of_column(text):
            return notation
        _refuse_date(text)
        kind, parts, beliefs = self._parts(text)
        units = tuple(part.unit for part in parts if part.unit)
        values, label = self._values(kind, parts, text), self._label(units, text)
        if kind == "P":
            return replace(percentiles(values, beliefs, label), units=units)
        return Notation(kind, values, beliefs, label, units)

    def read_or_none(self, cell: str) -> Notation | None:
        try:
            return self.read(cell)
        except InputError:
            return None

    def _form_of_column(self, text: str) -> Notation | None:
        """A vote, an unavailability or a sum, each only where it belongs."""
        if self.column in COUNT_COLUMNS and self.column != "crews" and isinstance(vote := read_vote(text), Vote):
            return Notation("", (float(vote.count_for(self.column)),))
        if self.column == "availability" and (down := _UNAVAILABILITY.fullmatch(text)):
            return replace(self, column="unavailability").read(down[1] or down[2]).complement()
        if self.column in DURATION_COLUMNS and len(terms := _PLUS.split(text)) > 1 and all(map(str.strip, terms)):
            return self._sum(terms)
        return None

    def _parts(self, text: str) -> tuple[str, list[Quantity], tuple[float, ...]]:
        """The kind, its numbers, and their beliefs. Kind P stands for percentiles."""
        if call := CALL.fullmatch(text):
            return self._call(call)
        if (whole := self.quantity(text)) is not None:
            return "", [whole], ()
        if labelled := _LABELLED_THREE.fullmatch(text):
            three = self._three_points(labelled[4])
            if three is None:
                raise self.unreadable(text)
            return "P", three, tuple(int(percent) / 100 for percent in labelled.groups()[:3])
        before, *points = _PERCENTILE.split(text)
        if not before and 4 <= len(points) <= 2 * MAX_EXPERT_POINTS:
            parts = sharing_units([self.required(value) for value in points[1::2]])
            return "P", parts, tuple(int(percent) / 100 for percent in points[::2])
        parts = self._give_or_take(text) or self._three_points(text) or self._range(text)
        return "L" if len(parts) == 2 else "Z", parts, ()

    def _sum(self, terms: Sequence[str]) -> Notation:
        """Times that follow each other, such as 4-8 h + 6 weeks."""
        times = [self.read(term) for term in terms]
        units = [time.units for time in times]
        if any(units) and not all(units):
            raise InputError(SOME_UNITS)
        return replace(added(times), units=sum(units, ()))

    def _values(self, kind: str, parts: Sequence[Quantity], text: str) -> tuple[float, ...]:
        if kind == "LOGN":
            e = parts[0].value + math.log(self.factor(parts[0].unit))
            if abs(e) > math.log(MAX_MAGNITUDE):
                raise InputError(
                    f"In {quoted(text)}, e is the logarithm of the middle value, which would be out of range. "
                    "For a middle value of 50000, e is ln(50000) = 10.82."
                )
            return e, parts[1].value
        return tuple(self.converted(part, text) for part in parts)

    def _label(self, units: Sequence[Unit], text: str) -> str:
        if self.column in MONEY_COLUMNS:
            labels = {unit.currency for unit in units} - {""}
        else:
            labels = set() if unit_choices(self.column) or not self.column else {unit.label for unit in units}
        if len(labels) > 1:
            raise InputError(f"{quoted(text)} mixes {' and '.join(sorted(labels))}. Convert it to one of them.")
        return "".join(labels)

    def _call(self, call: re.Match[str]) -> tuple[str, list[Quantity], tuple[float, ...]]:
        kind, arguments = parts_of(call)
        after = call[3].strip()
        unit = self.unit_of(after) if after else None
        if after and (unit is None or re.match(r"[0-9](?! ?/)", after)):
            raise self.unknown_unit(after)
        bare = QuantityReader("", self.mark)
        if kind == "LOGN":
            e, s = (bare.required(argument) for argument in arguments)
            if e.unit or s.unit:
                raise InputError("The e and s of LOGN(e, s) are plain numbers. Put a unit after the bracket.")
            return kind, [replace(e, unit=unit), s], ()
        beliefs: tuple[float, ...] = ()
        if kind == "EMP":
            beliefs = tuple(bare.converted(bare.required(point.split(":")[1]), call[0]) for point in arguments)
            arguments = [point.split(":")[0] for point in arguments]
        return kind, sharing_units([self.required(argument) for argument in arguments], unit), beliefs

    def _give_or_take(self, text: str) -> list[Quantity] | None:
        sides = _GIVE_OR_TAKE.split(text)
        if len(sides) != 2:
            return None
        centre = self.required(sides[0])
        share, percent, after = sides[1].partition("%")
        if percent and (centre.unit or self.unit) != PERCENT:
            if after.strip():
                centre = self.required(f"{sides[0]} {after}")
            margin = Fraction(repr(centre.value)) * Fraction(repr(self.required(share).value)) / 100
        else:
            centre, spread = sharing_units([centre, self.required(sides[1])])
            margin = Fraction(repr(spread.value)) * self.factor(spread.unit) / self.factor(centre.unit)
        return [Quantity(float(Fraction(repr(centre.value)) + side * margin), centre.unit) for side in (-1, 1)]

    def _three_points(self, text: str) -> list[Quantity] | None:
        """Lowest, middle and highest, as 8/24/72 or 8-24-72."""
        marks = islice(_BETWEEN_THREE.finditer(text, 1, LONGEST_QUANTITY), 2 * _MOST_DASHES)
        for first, second in combinations(marks, 2):
            pieces = text[: first.start()], text[first.end() : second.start()], text[second.end() :]
            if first[0] == second[0] and all(NUMBER.search(piece) for piece in pieces):
                parts = [part for piece in pieces if (part := self.quantity(piece))]
                if len(parts) == 3:
                    return sharing_units(_with_own_exponents(parts, text))
        return None

    def _range(self, text: str) -> list[Quantity]:
        for dash in islice(_RANGE.finditer(text, 1, LONGEST_QUANTITY), _MOST_DASHES):
            low = self.quantity(text[: dash.start()])
            high = self.quantity(text[dash.end() :]) if low else None
            if low and high:
                return sharing_units(_with_own_exponents([low, high], text))
        raise self.unreadable(text)


def _refuse_date(text: str) -> None:
    """4/8/24 is three estimates. A date has a full year, a leading 0, points, a month's name, or falling numbers."""
    if _DATE.fullmatch(text):
        numbers = [int(digits) for digits in re.findall("[0-9]+", text)]
        if len(numbers) != 3 or numbers != sorted(numbers) or _SURELY_DATE.search(text):
            raise InputError(
                f"{quoted(text)} is a date, which is what a spreadsheet makes of 4-8 or 4/8/24. "
                "Type it again as L(4, 8) or Z(4, 8, 24), from lowest to highest, or as the number that was meant."
            )


def _with_own_exponents(parts: list[Quantity], text: str) -> list[Quantity]:
    low, high = parts[0], parts[-1]
    if low.mantissa is None and high.mantissa is not None and 1 <= low.value <= high.mantissa:
        raise InputError(f"In {quoted(text)}, the power of ten may apply to both ends. Give each its own.")
    return parts
