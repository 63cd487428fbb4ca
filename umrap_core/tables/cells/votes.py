"""Counts of units as engineers write them: 2oo3, 2 of 3, 3 x 50%, 2+1 and N+1."""

import math
import re
from dataclasses import dataclass

from umrap_core.errors import InputError
from umrap_core.words.text import plain_symbols, quoted

_COUNT = "([0-9]{1,3})"
_K_OF_N = re.compile(rf"{_COUNT}[- ]?(?:oo|o\.o\.|of|out[- ]of|von|aus|de|sur|/)[- ]?{_COUNT}(?:d|:g)?")
_CAPACITY = re.compile(rf"{_COUNT} ?[x*] ?([0-9]{{1,3}}(?:[.,][0-9]{{1,4}})?) ?%")
_WITH_SPARES = re.compile(rf"{_COUNT} ?(?:duty|working|running|[dw])? ?\+ ?{_COUNT} ?(?:stand-?by|spares?|s)?")
_IN_TERMS_OF_N = re.compile(rf"([1-9])?n(?: ?\+ ?{_COUNT})?(?:[ ,;(]+(?:with |where )?n ?= ?{_COUNT}\)?)?")
_SINGLE = ("single", "simplex")


@dataclass(frozen=True)
class Vote:
    required: int
    total: int

    def count_for(self, column: str) -> int:
        return self.required if column == "required" else self.total


@dataclass(frozen=True)
class Redundancy:
    """N+1, 2N or 2N+1, where another cell must tell N."""

    times: int
    spares: int

    def total(self, required: int) -> int:
        return self.times * required + self.spares

    def required(self, total: int) -> int | None:
        """None if no N gives this total."""
        count, rest = divmod(total - self.spares, self.times)
        return count if count > 0 and not rest else None


def read_vote(cell: str) -> Vote | Redundancy | None:
    """None if the cell is in none of these forms."""
    text = _without_remark(cell)
    if text in _SINGLE:
        vote = Vote(1, 1)
    elif match := _K_OF_N.fullmatch(text):
        vote = Vote(int(match[1]), int(match[2]))
    elif match := _CAPACITY.fullmatch(text):
        vote = Vote(_units_for_full_load(float(match[2].replace(",", "."))), int(match[1]))
    elif match := _WITH_SPARES.fullmatch(text):
        vote = Vote(int(match[1]), int(match[1]) + int(match[2]))
    elif match := _IN_TERMS_OF_N.fullmatch(text):
        redundancy = Redundancy(int(match[1] or 1), int(match[2] or 0))
        if not match[3]:
            return redundancy
        vote = Vote(int(match[3]), redundancy.total(int(match[3])))
    else:
        return None
    if not 1 <= vote.required <= vote.total:
        raise InputError(f"{quoted(cell)} needs more units than it has, or none. Write it like 2oo3 or 3 x 50%.")
    return vote


def share_of_peak(cell: str) -> str:
    """50% for 3 x 50%, and 33.3333333333334% for 33%, of which three are enough. Empty for any other form."""
    match = _CAPACITY.fullmatch(_without_remark(cell))
    percent = float(match[2].replace(",", ".")) if match else 0
    enough = math.ceil(1e15 / _units_for_full_load(percent)) / 1e13 if percent else 0
    return f"{max(percent, enough):.15g}%" if percent else ""


def _without_remark(cell: str) -> str:
    """Such as (duty/standby)."""
    return re.sub(r" ?\([a-z /+-]+\)$", "", plain_symbols(cell[:100]).lower())


def _units_for_full_load(percent: float) -> int:
    """33% and 33.3% are a third that was cut short, so three such units are enough."""
    if percent == 0:
        return 0
    fewer = math.floor(100 / percent)
    last_digit = 1 if percent.is_integer() else 0.1
    return fewer if fewer and 100 / fewer - percent < last_digit else math.ceil(100 / percent)


def is_vote(cell: str) -> bool:
    """Whether it is in one of these forms, be it right or wrong."""
    try:
        return read_vote(cell) is not None
    except InputError:
        return True
