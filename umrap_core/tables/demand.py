"""What a plant must deliver: typed as levels with their shares, or in a file as a series or a duration table.

A file holds as many rows as any other, and the solvers have their own limit on levels.
"""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Sequence

from umrap_core.errors import InputError
from umrap_core.model.system import Demand
from umrap_core.tables.cells.decimal_mark import read_somehow
from umrap_core.tables.cells.numerals import Mark
from umrap_core.tables.demand_columns import DemandColumn, is_whole, levels_and_durations
from umrap_core.tables.formats.files import read_grid
from umrap_core.words.text import quoted

_FORMS = "Write one figure, such as 120, or levels with their shares of the time, such as 120:40%,95:35%,60:25%."
_ROUNDING = 0.011

Tell = Callable[[str], None]
"""Takes a notice."""


def parse_demand(text: str, measure: str = "", tell: Tell = lambda notice: None) -> Demand:
    """From `120` or `120:40%,95:35%,60:25%`. A level may name its measure, which must then be `measure`, if any."""
    parts = [part.strip() for part in re.split("[;\n]" if re.search("[;\n]", text) else ",", text) if part.strip()]
    if len(parts) == 1 and ":" not in text:
        parts = [f"{parts[0]}:1"]
    if not parts or any(part.count(":") != 1 for part in parts):
        raise InputError(f"{quoted(text)} is no demand. {_FORMS}")
    places = [f"In the demand {quoted(part.removesuffix(':1'))}" for part in parts]
    sides = zip(*(part.split(":") for part in parts), strict=True)
    levels, durations = (DemandColumn("", cells, places, [Mark.TYPED] * len(parts)) for cells in sides)
    return _demand(_levels(levels, measure, tell), _durations(durations))


def read_demand(data: bytes, measure: str = "", tell: Tell = lambda notice: None) -> Demand:
    """From a series of equal steps, with or without their times, or from levels with their durations.

    If the file names a measure, it must be `measure`, where that is given.
    """
    levels, durations = levels_and_durations(read_grid(data))
    return _demand(_levels(levels, measure, tell), _durations(durations) if durations else [1.0] * len(levels.cells))


def _levels(column: DemandColumn, of_capacities: str, tell: Tell) -> list[float]:
    numbers, measure = column.numbers(), of_capacities
    in_header = re.search(r"[(\[](?:in )?([^()\[\]]+)[)\]]$|[ _]([kMG]W)$", column.header)
    headed = read_somehow(f"1 {in_header[1] or in_header[2]}", "capacity") if in_header else None
    for place, (_, label) in zip(column.places, numbers, strict=True):
        named = label or (headed.label if headed else "")
        measure = measure or named
        if named and named.casefold() != measure.casefold():
            raise InputError(f"{place}: this is in {named}, and other figures are in {measure}. Convert it to that.")
    if measure != of_capacities:
        tell(f"The demand's unit, {quoted(measure)}, is left out, as no capacity names one. The figures stand.")
    return [value for value, _ in numbers]


def _durations(column: DemandColumn) -> list[float]:
    """In any one measure of time. Shares must make up the whole."""
    numbers = column.numbers()
    values, labels = [value for value, _ in numbers], {label for _, label in numbers}
    if len(labels) > 1:
        raise InputError("The demand's durations are in several units. Give all as percentages, or all in hours.")
    is_percent = labels == {"%"} or "%" in column.header
    total = sum(values) / (100 if labels == {"%"} or (is_percent and max(values) > 1) else 1)
    if (is_percent or (labels == {""} and 0 < min(values) < 1 and max(values) <= 1)) and abs(total - 1) > _ROUNDING:
        raise InputError(f"The demand's shares add up to {100 * total:.4g}%. Give each level's own, to make 100%.")
    if len(values) > 2 and values == sorted(values) and values[-1] in (100, 8760) and not is_whole(values):
        raise InputError("The demand's durations seem to be running totals. Give the time at each level alone.")
    return values


def _demand(levels: Sequence[float], durations: Sequence[float]) -> Demand:
    times: dict[float, float] = defaultdict(float)
    for level, duration in zip(levels, durations, strict=True):
        if duration:
            times[level] += duration
    if not any(times):
        raise InputError("The demand is never above 0. Give a level above 0, for some of the time.")
    total = math.fsum(times.values())
    return tuple((level, times[level] / total) for level in sorted(times, reverse=True))
