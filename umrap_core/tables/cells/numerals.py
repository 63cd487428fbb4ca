"""One number, in any of the ways that people write it."""

import re
from enum import Enum

from umrap_core.caps import MAX_MAGNITUDE
from umrap_core.errors import InputError
from umrap_core.words.text import quoted


class Mark(Enum):
    """What is known of the decimal mark. It decides 1,234 and 1.234; other numbers show their own."""

    POINT = "."
    COMMA = ","
    TYPED = "typed"
    """The editor's rule: 1.234 has a decimal point, and 1,234 is refused."""
    UNKNOWN = "unknown"
    """Both are refused."""


DIGITS = r"(?:[0-9]+(?:[.,][0-9]+|[' ][0-9]{3}(?![0-9]))*(?:\.(?!\.))?|[.,][0-9]+)"
NUMBER = re.compile(
    rf"(?P<sign>[-+]?) ?(?:10 ?(?:\^|\*\*) ?\(?(?P<power>[-+–]?[0-9]{{1,4}})\)?|(?P<digits>{DIGITS})"
    r"(?:(?: ?e| ?[x*] ?10 ?(?:\^|\*\*|(?=[-–])) ?)(?P<exponent>[-+–]?[0-9]{1,4}))?)(?![0-9])",
    re.IGNORECASE,
)
SIMPLE = re.compile(r"[0-9]{1,15}(?:\.(?![0-9]{3}$)[0-9]{1,20})?")
"""Most cells: a number that is in no doubt, and readable by float()."""
_EITHER_WAY = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
# Groups of three, or India's lakhs and crores.
_GROUPED = re.compile(r"[1-9][0-9]{0,2}(?:_[0-9]{3})+|[1-9][0-9]?(?:_[0-9]{2})+_[0-9]{3}")


def reads_either_way(digits: str) -> bool:
    return _EITHER_WAY.fullmatch(digits) is not None


def mark_shown(digits: str) -> Mark | None:
    """The decimal mark that these digits must have been written with, if they tell."""
    marks = [character for character in digits if character in ".,"]
    if not marks or reads_either_way(digits):
        return None
    if marks.count(marks[-1]) > 1:  # a decimal mark comes once
        return Mark.COMMA if marks[-1] == "." else Mark.POINT
    return Mark(marks[-1])


def value_of(number: re.Match[str], mark: Mark) -> float:
    """The value of a match of NUMBER."""
    digits = number["digits"] or "1"
    exponent = (number["power"] or number["exponent"] or "0").replace("–", "-")
    if number["exponent"] and reads_either_way(digits):  # nobody groups the thousands of a mantissa
        digits, mark = digits.replace(",", "."), Mark.POINT
    digits = _with_decimal_point(digits, mark)
    value = float(f"{number['sign']}{digits}e{exponent}")
    if digits.strip("0."):
        check_magnitude(value, number[0])
    return value + 0.0  # no -0.0


def check_magnitude(value: float, text: str) -> None:
    """For a value that is not meant to be 0."""
    if not 1 / MAX_MAGNITUDE <= abs(value) <= MAX_MAGNITUDE:
        raise InputError(
            f"{quoted(text)} is too {'large' if abs(value) > 1 else 'small'}. "
            f"Use a size from {1 / MAX_MAGNITUDE:g} to {MAX_MAGNITUDE:g}."
        )


def number_text(value: float) -> str:
    """The shortest text that reads back as this value."""
    return repr(value).removesuffix(".0")


def _with_decimal_point(digits: str, mark: Mark) -> str:
    if digits.isdigit():
        return digits
    if reads_either_way(digits) and (mark is Mark.UNKNOWN or (mark is Mark.TYPED and "," in digits)):
        whole, fraction = re.split("[.,]", digits)
        decimal = f"{whole}.{fraction}0" if fraction.strip("0") else whole
        raise InputError(
            f"{quoted(digits)} can be read in two ways. Write {whole}{fraction} or {decimal}, "
            "or, for a file, state its decimal mark."
        )
    if mark not in (Mark.POINT, Mark.COMMA):
        mark = mark_shown(digits) or Mark.POINT
    whole, _, fraction = digits.partition(mark.value)
    separators = set(re.findall("[^0-9]", whole))
    grouped_well = not separators or (len(separators) == 1 and _GROUPED.fullmatch(re.sub("[^0-9]", "_", whole)))
    fraction = fraction.replace(" ", "")
    if not grouped_well or (fraction and not fraction.isdigit()):
        raise InputError(
            f"{quoted(digits)} is not a number with a decimal {mark.name.lower()}. "
            f"Write it like 1234{mark.value}5, with no thousands separator."
        )
    return f"{re.sub('[^0-9]', '', whole)}.{fraction}"
