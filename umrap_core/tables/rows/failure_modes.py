"""Several rows that are the failure modes of one unit, as one row."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from umrap_core.errors import InputError, Problem
from umrap_core.model.distributions import Choose, Piecewise, Power, Sum, Uncertain, WeightedMean, median, plain
from umrap_core.model.system import RATE_COLUMNS
from umrap_core.model.table import TEXT_COLUMNS
from umrap_core.tables.cells.notation import CellReader
from umrap_core.tables.cells.values import variable_of
from umrap_core.tables.rows.components import RowReading, read_cell
from umrap_core.words.text import quoted

OWN_COLUMNS = ("failure_mode", *RATE_COLUMNS, "availability", "repair_cost")
"""Each mode has its own. The other cells are the unit's."""
_BELIEFS = np.linspace(0, 1, 11)
_Rows = Mapping[int, Mapping[str, str]]


@dataclass
class MergedRows:
    rows: dict[int, Mapping[str, str]]
    """A unit with several modes keeps only its first row, with the cells that are the unit's."""
    figures: dict[int, RowReading] = field(default_factory=dict)
    """What the modes of each such unit come to."""
    problems: list[Problem] = field(default_factory=list)


def merge_failure_modes(rows: _Rows) -> MergedRows:
    units: dict[tuple[str, str], dict[int, Mapping[str, str]]] = defaultdict(dict)
    for row, cells in rows.items():
        if "failure_mode" in cells and "subsystem" in cells:
            units[cells["subsystem"], cells.get("option", "")][row] = cells
    merged = MergedRows(dict(rows))
    for modes in units.values():
        first, *others = modes
        if not others:
            continue
        merged.rows[first], problems = _cells_of_unit(modes)
        try:
            merged.figures[first] = _figures(modes)
        except InputError as error:
            problems += error.problems
            merged.figures[first] = RowReading(values={"mtbf": plain(1.0), "mttr": plain(1.0)})
        merged.problems += problems
        for row in others:
            del merged.rows[row]
    return merged


def _cells_of_unit(modes: _Rows) -> tuple[dict[str, str], list[Problem]]:
    unit: dict[str, str] = {}
    problems = []
    for row, cells in modes.items():
        for column, text in cells.items():
            if column not in OWN_COLUMNS and _value(unit.setdefault(column, text), column) != _value(text, column):
                fault = f"The failure modes of this unit differ in {column}: {quoted(unit[column])} and {quoted(text)}."
                problems.append(Problem(f"{fault} Give the unit's once, or the same in each row.", row, column))
    return unit, problems


def _value(text: str, column: str) -> Any:
    try:
        return text if column in TEXT_COLUMNS else read_cell(text, column)[0]
    except InputError:
        return text


def _figures(modes: _Rows) -> RowReading:
    """The rates add. The repair time and the repair cost are means, weighted by the rates at the same belief."""
    given = {column for cells in modes.values() for column in cells}
    if given.isdisjoint(RATE_COLUMNS):
        return RowReading(values={"availability": _all_up([_figure(modes, row, "availability") for row in modes])})
    first, rates = next(iter(modes)), _rates(modes)
    weights = tuple(rates.values())
    times = tuple(_figure(modes, row, "mttr", "repair_rate") for row in rates)
    if Sum(times).lower_tail == np.inf:
        raise InputError(Problem("The repair times of this unit can all be 0. Start one above 0.", first, "mttr"))
    if "q" in given and not Sum(weights).is_plain:
        cure = "Give the price under unit_cost, or plain failure rates."
        raise InputError(Problem(f"b and q cannot price the repair of uncertain failure modes. {cure}", first, "b"))
    unit = RowReading(values={"mttr": _plain_if_so(WeightedMean(times, weights))})
    if all("mtbf" in cells for cells in modes.values()):
        unit.values["mtbf"] = _plain_if_so(Power(Sum(weights), -1.0))
    else:
        unit.values["failure_rate"] = _plain_if_so(Sum(weights))
    if "repair_cost" in given:
        costs = {row: {"repair_cost": "0", **modes[row]} for row in rates}
        mean = WeightedMean(tuple(_figure(costs, row, "repair_cost") for row in costs), weights)
        unit.values["repair_cost"], unit.labels["repair_cost"] = _plain_if_so(mean), _currency(costs)
    return unit


def _rates(modes: _Rows) -> dict[int, Uncertain]:
    """Of the modes that can happen, by row."""
    given = {row: _figure(modes, row, "failure_rate", "mtbf") for row in modes}
    rates = {row: rate for row, rate in given.items() if rate != plain(0.0)}
    if not rates or Sum(tuple(rates.values())).lower_tail == np.inf:
        message = "The rates of this unit's failure modes can all be 0. Start one above 0."
        raise InputError(Problem(message, next(iter(modes))))
    return rates


def _figure(modes: _Rows, row: int, column: str, reciprocal: str = "") -> Uncertain:
    """One mode's, from the column itself or from its reciprocal. Unlike a whole unit's, it may be 0."""
    given = column if column in modes[row] else reciprocal
    if given not in modes[row]:
        wanted = " or ".join(filter(None, (column, reciprocal)))
        raise InputError(Problem(f"This failure mode has no {wanted}. Give it.", row, column))
    text = modes[row][given]
    try:
        if given in (reciprocal, "availability"):
            variable = read_cell(text, given)[0]
        else:
            variable = variable_of(CellReader(given).read(text), text, given)
    except InputError as error:
        raise InputError(Problem(str(error), row, given)) from None
    if isinstance(variable, Choose):
        raise InputError(Problem("CHOOSE cannot be added to other failure modes. Give a value or a range.", row, given))
    return variable if given == column else Power(variable, -1.0)


def _currency(modes: _Rows) -> str:
    named = {row: read_cell(cells["repair_cost"], "repair_cost")[1] for row, cells in modes.items()}
    currency = next(filter(None, named.values()), "")
    for row, other in named.items():
        if other not in ("", currency):
            fault = f"This is in {other}, and another failure mode's is in {currency}."
            raise InputError(Problem(f"{fault} Convert it to {currency}.", row, "repair_cost"))
    return currency


def _all_up(availabilities: list[Any]) -> Piecewise:
    """Their product at every tenth of belief and every bend. Between those it is all but straight."""
    beliefs = np.union1d(_BELIEFS.round(1), [bend for each in availabilities for bend in each.bends])
    values = np.prod([np.interp(beliefs, each.beliefs, each.values) for each in availabilities], axis=0)
    if values[0] == values[-1]:
        return plain(float(f"{values[0]:.12g}"))
    return Piecewise(tuple(values.tolist()), tuple(beliefs.tolist()))


def _plain_if_so(figure: Uncertain) -> Uncertain:
    return plain(float(f"{median(figure):.12g}")) if figure.is_plain else figure
