"""Times in more than one part: 1:30, 2d 4h, 1h30 and 1 1/2 days."""

import re
from fractions import Fraction

from umrap_core.tables.cells.units import find_unit

_CLOCK = re.compile(r"([0-9]{1,6}):([0-5][0-9])(?::([0-5][0-9]))?(?: ?(?:h|hrs?|hours))?")
# Only the fractions of everyday speech: 8/24 h is more likely two estimates.
_FRACTION = re.compile(r"(?:([0-9]{1,4}) )?(1/[234]|2/3|3/4) ?([^\W\d]+)\.?")
_PART = r"([0-9]{1,6}(?:\.[0-9]{1,2})?) ?([^\W\d]+)\.?(?:,? and |,? )?"


def hours_of(text: str) -> Fraction | None:
    """None if the text is in none of these forms."""
    if clock := _CLOCK.fullmatch(text):
        return int(clock[1]) + Fraction(int(clock[2]), 60) + Fraction(int(clock[3] or 0), 3600)
    if fraction := _FRACTION.fullmatch(text):
        size = _hours_in(fraction[3])
        return size and size * (int(fraction[1] or 0) + Fraction(fraction[2]))
    text = re.sub(r"(?<=h) ?([0-5]?[0-9]) ?m$|(?<=h)([0-5][0-9])$", r"\1\2min", text)  # after hours, these are minutes
    if not re.fullmatch(rf"(?:{_PART}){{2,4}}", text):
        return None
    total, larger = Fraction(0), None
    for count, name in re.findall(_PART, text):
        size = _hours_in(name)
        if size is None or (larger and size >= larger):  # 4h 8h is no sum
            return None
        total, larger = total + Fraction(count) * size, size
    return total


def _hours_in(name: str) -> Fraction | None:
    unit = find_unit(name, "mttr")
    return None if unit is None or unit.is_multiple else unit.factor
