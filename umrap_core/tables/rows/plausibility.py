"""Warnings for values that can be used but are probably a slip, most often of a unit."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from umrap_core.model.distributions import Choose, Uncertain
from umrap_core.model.system import Component
from umrap_core.model.table import TEXT_COLUMNS
from umrap_core.tables.cells.decimal_mark import marks_in, points_in_doubt
from umrap_core.tables.cells.numerals import Mark
from umrap_core.tables.rows.components import PAIRS, RowReading
from umrap_core.words.lists import rows_text

_SHORTEST_MTBF, _LONGEST_MTBF = 100.0, 1e10
_SHORTEST_MTTR, _LONGEST_MTTR = 1 / 60, 8760.0
_MOST_DOWN = 0.1
_AGREEMENT = 1.1  # wide enough for figures rounded to two digits


def doubts(readings: Mapping[int, RowReading]) -> list[str]:
    """One notice for each kind of doubt, naming its rows."""
    rows = defaultdict(list)
    for row, reading in readings.items():
        if reading.component and not reading.is_group:
            for doubt in _doubts_of(reading.component, reading.values):
                rows[doubt].append(row)
    return [f"In {rows_text(numbers)}, {doubt}" for doubt, numbers in rows.items()]


def doubtful_thousands(rows: Mapping[int, Mapping[str, str]], currency: str) -> list[str]:
    """Those who write euros or decimal commas mean thousands by 3.500, which is read as 3.5."""
    cells = [(row, c, text) for row, record in rows.items() for c, text in record.items() if c not in TEXT_COLUMNS]
    if currency != "€" and not any("," in text and Mark.COMMA in marks_in(text, c) for _, c, text in cells):
        return []
    return [notice for row, column, text in cells if (notice := points_in_doubt(text, column, row))]


def _doubts_of(component: Component, values: Mapping[str, Any]) -> Iterator[str]:
    if component.availability is not None:
        yield from _of_availability(values)
        return
    failure, repair = (time if getattr(component, time) is not None else rate for time, rate in PAIRS)
    for (time, rate), used in zip(PAIRS, (failure, repair), strict=True):
        if time in values and rate in values and not _agree(_hours(values, time), _hours(values, rate)):
            yield f"{time} and {rate} disagree, and {used} is used. Check their units, or clear one."
    yield from _of_times(values, failure, repair)


def _of_availability(values: Mapping[str, Any]) -> Iterator[str]:
    if unused := [column for pair in PAIRS for column in pair if column in values]:
        yield f"availability is used, and {unused[0]} is not, for want of both a failure and a repair figure."
    if _middle(values["availability"]) < 0.5:
        yield "a unit is down more than half of the time. Is that its unavailability?"


def _of_times(values: Mapping[str, Any], failure: str, repair: str) -> Iterator[str]:
    """`failure` and `repair` are the columns that are used."""
    mtbf, mttr = _hours(values, failure), _hours(values, repair)
    down = mttr / (mtbf + mttr)
    if mtbf < _SHORTEST_MTBF * 0.999:
        yield f"a unit fails more often than every {_SHORTEST_MTBF:g} hours. {_hint(failure)}"
    elif mtbf > _LONGEST_MTBF:
        yield f"a unit fails less than once in a million years. Check the unit of {failure}."
    elif mttr > mtbf:
        yield f"a repair takes longer than the time between failures. Are {failure} and {repair} swapped?"
    elif failure == "failure_rate" and down > _MOST_DOWN:
        yield f"a unit is down more than a tenth of the time. {_hint(failure)}"
    if not _SHORTEST_MTTR <= mttr <= _LONGEST_MTTR:
        yield f"a repair takes {'over a year' if mttr > 1 else 'under a minute'}. {_hint(repair)}"
    # Availabilities are printed to few digits, so only a gross difference counts.
    if "availability" in values and abs(1 - _middle(values["availability"]) - down) > max(down / 2, 1e-4):
        yield f"availability disagrees with {failure} and {repair}, which are used. Check their units."


def _hint(column: str) -> str:
    if column.endswith("rate"):
        return "Rates are per hour unless a unit is stated. Are they per year, per million hours or FIT?"
    return "Times are hours unless a unit is stated. Check the unit."


def _middle(cell: Uncertain | Choose) -> float:
    if isinstance(cell, Choose):
        return math.sqrt(cell.low * cell.high)
    return math.exp(cell.log_inverse(np.zeros(1))[0])


def _hours(values: Mapping[str, Any], column: str) -> float:
    middle = _middle(values[column])
    return 1 / middle if column.endswith("rate") else middle


def _agree(one: float, other: float) -> bool:
    return max(one, other) <= _AGREEMENT * min(one, other)
