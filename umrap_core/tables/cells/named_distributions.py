"""A named distribution, such as Z(1, 2, 4), split into its kind and its arguments."""

import re

from umrap_core.caps import MAX_EXPERT_POINTS
from umrap_core.errors import InputError
from umrap_core.words.text import quoted

_FORMS = {
    "L": "L(lowest, highest)",
    "Z": "Z(lowest, middle, highest)",
    "LOGN": "LOGN(e, s)",
    "EMP": "EMP(value:belief, value:belief, ...)",
    "CHOOSE": "CHOOSE(lowest, highest)",
}
_LONG_NAMES = {"LINEAR": "L", "ZIGZAG": "Z", "EMPIRICAL": "EMP"}
CALL = re.compile(r"([A-Za-z]+) ?\(([^()]*)\)(.{0,120})")


def parts_of(call: re.Match[str]) -> tuple[str, list[str]]:
    """The kind and the arguments of a match of CALL."""
    name, inside = call[1].upper(), call[2]
    kind = _LONG_NAMES.get(name, name)
    if kind not in _FORMS:
        raise InputError(f"There is no distribution {quoted(call[1])}. Use one of: {'; '.join(_FORMS.values())}.")
    arguments = _split_arguments(kind, inside)
    if arguments is None:
        raise InputError(
            f"{quoted(call[0])} does not have the form {_FORMS[kind]}. "
            "With decimal commas, put semicolons between the numbers."
        )
    if len(arguments) > MAX_EXPERT_POINTS:
        raise InputError(f"EMP takes at most {MAX_EXPERT_POINTS} points. Leave some out.")
    return kind, arguments


def arguments_of(text: str) -> list[str]:
    """The parts of any cell, so that a comma between two numbers is not taken for a decimal one."""
    call = CALL.fullmatch(text)
    try:
        return parts_of(call)[1] if call else [text]
    except InputError:
        return []


def _split_arguments(kind: str, inside: str) -> list[str] | None:
    """The arguments of a distribution, by the first separator that gives the right number of them."""
    for separator in (";",) if ";" in inside else (", ", ","):
        parts = [part.strip() for part in inside.split(separator)]
        if separator == "," and any(re.match("0[0-9]", part) for part in parts):
            break  # the tail of 0,002 or of 40,000
        if kind == "EMP":
            if len(parts) > 1 and all(part.count(":") == 1 for part in parts):
                return parts
        elif len(parts) == (3 if kind == "Z" else 2):
            return parts
    return None
