"""One row of a table as a Component, or all that is wrong with it."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any

import numpy as np

from umrap_core.caps import MAX_EXPONENT, MAX_MAGNITUDE, MAX_UNITS
from umrap_core.errors import InputError
from umrap_core.model.cost import HEAVIEST_TAIL
from umrap_core.model.distributions import Choose, Piecewise, Uncertain, plain
from umrap_core.model.system import DEFAULT_SPARES, RATE_COLUMNS, RESOURCES, UNCERTAIN_COLUMNS, Component
from umrap_core.model.table import TEXT_COLUMNS
from umrap_core.tables.cells.notation import CellReader, Notation
from umrap_core.tables.cells.units import COUNT_COLUMNS, MONEY_COLUMNS
from umrap_core.tables.cells.values import number_of, variable_of
from umrap_core.tables.cells.votes import Redundancy, read_vote
from umrap_core.words.numbers import HOURS_PER_YEAR
from umrap_core.words.text import quoted

NAME_COLUMNS = ("subsystem", "option")
PAIRS = (("mtbf", "failure_rate"), ("mttr", "repair_rate"))
DORMANCY_WORDS = {"active": 1.0, "hot": 1.0, "hot standby": 1.0, "cold": 0.0, "cold standby": 0.0}
_COST_TERMS = (("a", "p", PAIRS[0]), ("b", "q", PAIRS[1]))
_VOTE_COLUMNS = ("required", "min", "max", "installed")
PRICE_COLUMNS = ("unit_cost", "a", "b")
_GROUP_TEXTS = ("subsystem", "part_of", "needs", "fed_by")
_GROUP_FIGURES = ("capacity", "unit_cost", "yearly_cost", "planned_downtime", "common_cause", *RESOURCES)
_GROUP_COLUMNS = (*_GROUP_TEXTS, *_VOTE_COLUMNS, *_GROUP_FIGURES)
_NOT_FOR_GROUPS = {
    "option": "A group has no options. Make each alternative an optional member of a group that needs any.",
    "dormancy": "Copies of a group are always active. Clear this cell.",
    "crews": "Each member has its own crews. Clear this cell, and fill it in for the members.",
}


@dataclass
class RowReading:
    component: Component | None = None
    """None if there are faults."""
    is_group: bool = False
    values: dict[str, Any] = field(default_factory=dict)
    """Every cell that could be read, also one that the component has no use for."""
    labels: dict[str, str] = field(default_factory=dict)
    """The currency or measure that a cell names."""
    faults: list[tuple[str, str]] = field(default_factory=list)
    """Pairs of a column and a message."""


def read_row(
    cells: Mapping[str, str], row: int, *, priced: bool, is_group: bool = False, modes: RowReading | None = None
) -> RowReading:
    """The cells are tidy, and none is empty. `priced` says whether any row of the table has a cost.

    `modes` holds the figures of a unit that has several failure modes.
    """
    reading = replace(modes or RowReading(), is_group=is_group)
    for column, text in cells.items():
        if is_group and column not in _GROUP_COLUMNS:
            general = f"A group takes no {column}: its members have their own. Clear this cell, or move it to a member."
            reading.faults.append((column, _NOT_FOR_GROUPS.get(column, general)))
            continue
        if column in TEXT_COLUMNS:
            continue
        try:
            reading.values[column], reading.labels[column] = read_cell(text, column)
        except InputError as error:
            reading.faults.append((column, str(error)))
    reading.faults += _work_out_n(reading.values, cells)
    if not is_group:
        reading.faults += _missing_cells({*cells, *reading.values}, priced)
    if reading.faults:
        return reading
    fields = _with_bounds(_without_doubles(reading.values), is_group=is_group)
    if reading.labels.get("capacity") == "%":
        del reading.labels["capacity"]
        fields |= {"capacity": fields["capacity"] / 100, "capacity_is_share": True}
    if is_group:
        fields["availability"] = plain(1.0)
    elif not priced:
        fields["unit_cost"] = plain(1.0)
    component = Component(option=cells.get("option", ""), row=row, **fields)
    reading.faults = _bound_faults(component) + _on_call_faults(component)
    reading.faults += _pricing_faults(component) or _cost_faults(component)
    return reading if reading.faults else replace(reading, component=component)


def _with_bounds(fields: dict[str, Any], *, is_group: bool) -> dict[str, Any]:
    """An empty min is what is required. An empty max allows spare units, but no spare copies of a group."""
    required = fields.get("required", 1)
    least = fields.get("min", required)
    most = min(max(least + (0 if is_group else DEFAULT_SPARES), required), MAX_UNITS)
    flags = {"min_is_default": "min" not in fields, "max_is_default": "max" not in fields and not is_group}
    return {"min": least, "max": most, **flags, **fields}


def is_usable(text: str, column: str) -> bool:
    try:
        read_cell(text, column)
    except InputError:
        return False
    return True


def read_cell(text: str, column: str) -> tuple[Any, str]:
    """The value of a cell that is not empty, and the currency or measure that it names."""
    if column in _VOTE_COLUMNS and isinstance(redundancy := read_vote(text), Redundancy):
        return redundancy, ""
    if column == "dormancy" and text[0].isalpha():
        if text.lower() not in DORMANCY_WORDS:
            raise InputError(f"{quoted(text)} gives no share. Write active, cold, or for a warm spare, say, 0.3.")
        return DORMANCY_WORDS[text.lower()], ""
    notation = CellReader(column).read(text)
    return (_variable if column in UNCERTAIN_COLUMNS else _number)(notation, text, column), notation.label


def _variable(notation: Notation, text: str, column: str) -> Uncertain | Choose:
    variable = variable_of(notation, text, column)
    if isinstance(variable, Choose) or column in MONEY_COLUMNS:
        return variable
    if column == "availability":
        if not isinstance(variable, Piecewise):
            raise InputError("LOGN has no upper end, so it cannot be an availability. Use L, Z or EMP.")
        if variable.values[0] == 0 or variable.values[-1] > 1:
            raise InputError(f"{quoted(text)} is no availability. Keep it above 0 and at most 1, such as 0.99 or 99%.")
    elif column == "start_failure":
        if not isinstance(variable, Piecewise):
            raise InputError("LOGN has no upper end, so it cannot be a chance. Use L, Z or EMP.")
        if variable.values[-1] >= 1:
            raise InputError(f"{quoted(text)} is no chance of failing to start. Keep it below 1, such as 0.01 or 1%.")
    elif math.isinf(variable.lower_tail):
        if variable.is_plain:
            raise InputError("0 cannot be used. Give a value above 0.")
        raise InputError(f"{quoted(text)} puts some belief on exactly 0. Start it above 0.")
    return variable


def _number(notation: Notation, text: str, column: str) -> float:
    value = number_of(notation, text)
    if column in COUNT_COLUMNS:
        least = 0 if column in ("min", "max", "installed") else 1
        if not (value.is_integer() and least <= value <= MAX_UNITS):
            raise InputError(f"{quoted(text)} cannot be used. Give a whole number from {least} to {MAX_UNITS}.")
        return int(value)
    if column in ("p", "q"):
        if abs(value) > MAX_EXPONENT:
            raise InputError(f"{quoted(text)} is too steep. Give an exponent from -{MAX_EXPONENT} to {MAX_EXPONENT}.")
    elif column in ("dormancy", "common_cause"):
        if not 0 <= value <= 1:
            raise InputError(f"{quoted(text)} is no share. Give a number from 0 to 1, such as 0.05 or 5%.")
    elif column == "capacity":
        if value <= 0:
            raise InputError(f"{quoted(text)} is no capacity. Give a number above 0, or clear the cell.")
    elif value < 0:
        raise InputError(f"{quoted(text)} is below 0. Give 0 or more.")
    return value


def _work_out_n(values: dict[str, Any], cells: Mapping[str, str]) -> list[tuple[str, str]]:
    """Turns N+1 and its like into counts. N is what is required, which the installed count can tell."""
    required, installed = values.get("required"), values.get("installed")
    if isinstance(required, Redundancy):
        required = values["required"] = required.required(installed) if isinstance(installed, int) else None
        if required is None:
            cure = "Write N itself, or a form such as 3+1, or give a count that fits it under installed."
            return [("required", f"{quoted(cells['required'])} does not say what N is. {cure}")]
    faults = []
    for column, value in values.items():
        if isinstance(value, Redundancy):
            if required is None:
                faults.append((column, f"{quoted(cells[column])} does not say what N is. Give N under required."))
            elif value.total(required) > MAX_UNITS:
                faults.append((column, f"{quoted(cells[column])} makes more than {MAX_UNITS} units. Give fewer."))
            else:
                values[column] = value.total(required)
    return faults


def _missing_cells(cells: Collection[str], priced: bool) -> list[tuple[str, str]]:
    faults = []
    if "availability" not in cells:
        for time, rate in PAIRS:
            if time not in cells and rate not in cells:
                faults.append((time, f"A value is missing. Give {time} or {rate}, or else the unit's availability."))
    for coefficient, exponent, _ in _COST_TERMS:
        if coefficient in cells and exponent not in cells:
            faults.append((exponent, f"{coefficient} needs its exponent. Give {exponent}, or clear {coefficient}."))
        if exponent in cells and coefficient not in cells:
            faults.append((coefficient, f"{exponent} needs its coefficient. Give {coefficient}, or clear {exponent}."))
    if priced and not any(column in cells for column in (*PRICE_COLUMNS, "p", "q")):
        faults.append(("unit_cost", "The cost is missing, though other rows have one. Give it, or 0 if it is free."))
    return faults


def _without_doubles(values: Mapping[str, Any]) -> dict[str, Any]:
    """Of two cells that say the same thing, the one that says more stays. Times win a tie, being rounded less."""
    fields = dict(values)
    for time, rate in PAIRS:
        if time in fields and rate in fields:
            del fields[time if _detail(fields[rate]) > _detail(fields[time]) else rate]
    if "availability" in fields:
        has_rates = all(time in fields or rate in fields for time, rate in PAIRS)
        for column in ("availability",) if has_rates else RATE_COLUMNS:
            fields.pop(column, None)
    return fields


def _detail(cell: Uncertain | Choose) -> int:
    return 2 if isinstance(cell, Choose) else int(not cell.is_plain)


def _bound_faults(component: Component) -> list[tuple[str, str]]:
    least = component.min or component.required
    if least < component.required:
        return [("min", f"min is below the {component.required} units required. Raise min, or lower required.")]
    if component.max < least and (component.min or component.max):
        return [("max", f"max is below the {least} units needed at least. Raise max, or lower min or required.")]
    if component.max * component.planned_downtime > HOURS_PER_YEAR:
        fault = f"Planned work on {component.max} units, one at a time, would take over a year."
        return [("planned_downtime", f"{fault} Give the hours a year for one unit, or lower max.")]
    return []


def _on_call_faults(component: Component) -> list[tuple[str, str]]:
    if component.start_failure is None:
        return []
    reasons = {
        "dormancy": component.dormancy != 1 and "counts its idle faults in start_failure",
        "crews": component.crews is not None and "is taken to have a crew of its own",
        "common_cause": component.common_cause and "is taken to fail on its own",
        "repair_cost": component.repair_cost and "runs for an unknown time, so put its repairs under yearly_cost",
        "run_time": component.run_time and component.availability and "needs mtbf and mttr for a run_time",
    }
    cure = "Clear this cell, or start_failure."
    return [(column, f"A unit on call {reason}. {cure}") for column, reason in reasons.items() if reason]


def _pricing_faults(component: Component) -> list[tuple[str, str]]:
    faults = []
    for coefficient, exponent, pair in _COST_TERMS:
        has_power = bool(getattr(component, exponent))
        if has_power and component.availability is not None:
            cure = f"Give {pair[0]} or {pair[1]} and its partner in place of availability, or use unit_cost."
            faults.append((coefficient, f"{coefficient} and {exponent} price a rate, and this row has none. {cure}"))
        for column in pair:
            if column in component.decisions and not has_power:
                cure = f"Give {coefficient}, and {exponent} other than 0, or write a value in place of CHOOSE."
                faults.append((column, f"Nothing prices this choice, so the best value would be free. {cure}"))
    return faults


def _cost_faults(component: Component) -> list[tuple[str, str]]:
    decisions = component.decisions
    faults = {}
    for ends in product(*((choice.low, choice.high) for choice in decisions.values())):
        for column, factors in component.pinned(dict(zip(decisions, ends, strict=True))).cost_terms().items():
            if sum(factor.upper_tail for factor in factors) >= HEAVIEST_TAIL:
                culprit, message = _heavy_tail(component, column, factors)
                faults[culprit] = message
            elif len(factors) > 1 and sum(f.log_inverse(np.zeros(1))[0] for f in factors) > math.log(MAX_MAGNITUDE):
                faults[column] = f"This cost term passes {MAX_MAGNITUDE:g}. Check {column} and its exponent."
    return list(faults.items())


def _heavy_tail(component: Component, column: str, factors: tuple[Uncertain, ...]) -> tuple[str, str]:
    if len(factors) == 1 or factors[1].upper_tail == 0:
        return column, "This LOGN is so wide that the cost has no variance. Keep s at 0.9 or less, or use L or Z."
    _, exponent, pair = next(term for term in _COST_TERMS if term[0] == column)
    rate = next(name for name in pair if getattr(component, name) is not None)
    cells = f"{column} and {rate}" if factors[0].upper_tail else rate
    return rate, (
        f"With this {exponent}, the tail of {cells} leaves the cost with no variance. "
        f"Lower the s of a LOGN, start a range above 0, or bring {exponent} nearer to 0."
    )
