"""Several failure modes of an item as one unit."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from umrap_core.errors import InputError, Problem
from umrap_core.model.distributions import Choose, Lognormal, Piecewise, inverse
from umrap_core.model.system import RATE_COLUMNS
from umrap_core.numerics.arrays import Floats
from umrap_core.tables.cells.notation import CellReader, Notation
from umrap_core.tables.cells.values import parse_uncertain
from umrap_core.tables.columns.column_map import ColumnMap
from umrap_core.tables.columns.vocabulary import ALL_MODES
from umrap_core.tables.questions import flag
from umrap_core.tables.rows.components import PAIRS, Records, read_cell
from umrap_core.words.lists import listed, rows_text
from umrap_core.words.text import quoted

_BELIEFS = np.array([0, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 1])
_MIDDLE = len(_BELIEFS) // 2
_TAIL = 0.001
"""The belief at which a LOGN is cut off."""
_OWN_COLUMNS = (*RATE_COLUMNS, "availability", "repair_cost")
"""Each mode has its own. The other cells are the item's."""
_Modes = Sequence[Mapping[str, str]]


def combine_failure_modes(records: Records, columns: ColumnMap) -> list[Problem]:
    """Each item keeps its first row. One that cannot be combined keeps all, and gets a fault for each."""
    if "failure_mode" not in columns.sources:
        return []
    items, modes = defaultdict(list), {}
    for line, record in records.items():
        modes[line] = record.pop("failure_mode")
        items[record.get("subsystem") or line, record.get("option"), record.get("part_of")].append(line)
    faults, combined, superseded, is_uncertain = [], [], [], False
    for lines in items.values():
        if len({(modes[line], *records[line].values()) for line in lines}) == 1:
            continue  # one row, or several like units that fail in one way
        totals = [line for line in lines if re.fullmatch(ALL_MODES, modes[line], re.IGNORECASE)]
        counted = totals if len(totals) == 1 else lines
        try:
            own = _combined([records[line] for line in counted])
            record = _shared([records[line] for line in lines]) | own
        except InputError as error:
            message = f"The failure modes in {rows_text(lines)} cannot be combined. {error}"
            faults += [Problem(message, line) for line in lines]
            continue
        combined += lines if counted is lines else []
        superseded += [line for line in lines if line not in counted]
        is_uncertain |= counted is lines and any("(" in text for text in own.values())
        records[counted[0]] = record
        for line in set(lines) - {counted[0]}:
            del records[line]
    _tell(columns, combined, superseded, is_uncertain=is_uncertain)
    return faults


def _tell(columns: ColumnMap, combined: list[int], superseded: list[int], *, is_uncertain: bool) -> None:
    where = flag("where", columns.key(columns.indices("failure_mode")[0]), "MODE")
    if combined:
        columns.notices.append(
            f"The failure modes of each item are combined into one unit: {rows_text(combined, len(combined))}. Their "
            f"rates add, and the repair time is weighted by rate. You can keep only those that stop it ({where})."
        )
    if is_uncertain:
        columns.notices.append(
            "Uncertain modes are added at each belief level, so all are good or bad together. "
            "The weights of the repair times are the middle rates."
        )
    if superseded:
        columns.notices.append(
            "Left out, since another row gives all failure modes of the item together: "
            f"{rows_text(superseded, len(superseded))}. To use one mode in its place, keep only that ({where})."
        )


def _shared(modes: _Modes) -> dict[str, str]:
    shared = {}
    for column in {column for mode in modes for column in mode} - set(_OWN_COLUMNS):
        texts = list(dict.fromkeys(mode[column] for mode in modes if mode.get(column)))
        if len(texts) > 1 and (column == "needs" or len({read_cell(text, column)[0] for text in texts}) > 1):
            given = listed([quoted(text) for text in texts], 3)
            raise InputError(f"They differ in {column}: {given}. Give the item's once, or ignore that column.")
        shared[column] = texts[0] if texts else ""
    return shared


def _combined(modes: _Modes) -> dict[str, str]:
    if len(modes) == 1:
        return {column: text for column, text in modes[0].items() if column in _OWN_COLUMNS}
    if not any(mode.get(column) for mode in modes for column in RATE_COLUMNS):
        return {"availability": _text(np.prod([_values(mode, "availability") for mode in modes], axis=0))}
    rates = np.array([_values(mode, *PAIRS[0][::-1]) for mode in modes])
    weights = rates[:, _MIDDLE]
    if not weights.any():
        raise InputError("Their rates are all 0. Give one above 0.")
    striking = [mode for mode, weight in zip(modes, weights, strict=True) if weight]
    total, weights = rates.sum(axis=0), weights[weights > 0]
    cells = {"mttr": _text(np.average([_values(mode, *PAIRS[1]) for mode in striking], axis=0, weights=weights))}
    if all(mode.get("mtbf") for mode in modes):
        cells["mtbf"] = _text(1 / total[::-1])
    else:
        cells["failure_rate"] = _text(total)
    if priced := [mode["repair_cost"] for mode in modes if mode.get("repair_cost")]:
        costs = [_values({"repair_cost": mode.get("repair_cost") or "0"}, "repair_cost") for mode in striking]
        currencies = {CellReader("repair_cost").read(text).label for text in priced} - {""}
        if len(currencies) > 1:
            raise InputError("Their repair costs are in several currencies. Convert them to one.")
        cells["repair_cost"] = _text(np.average(costs, axis=0, weights=weights), "".join(currencies))
    return cells


def _values(mode: Mapping[str, str], column: str, reciprocal: str = "") -> Floats:
    """At each of _BELIEFS, from the column itself or from its reciprocal."""
    given = column if mode.get(column) else reciprocal
    if not mode.get(given):
        raise InputError(f"One has no {' or '.join(filter(None, (column, reciprocal)))}. Give it.")
    text = mode[given]
    variable = parse_uncertain(text, given)
    if isinstance(variable, Choose):
        raise InputError("CHOOSE cannot be added up. Give a value or a range.")
    if isinstance(variable, Lognormal):
        values = inverse(variable, np.clip(_BELIEFS, _TAIL, 1 - _TAIL))
    else:
        assert isinstance(variable, Piecewise)
        values = np.interp(_BELIEFS, variable.beliefs, variable.values)
    if given == column:
        return values
    if not values.all():
        raise InputError(f"{quoted(text)} reaches 0, which {given} cannot. Start it above 0.")
    return 1 / values[::-1]


def _text(values: Floats, currency: str = "") -> str:
    """The shortest form that gives these values."""
    for kind, places in (("", [0]), ("L", [0, -1]), ("Z", [0, _MIDDLE, -1])):
        if np.allclose(np.interp(_BELIEFS, _BELIEFS[places], values[places]), values, rtol=1e-9, atol=0):
            return str(Notation(kind, _rounded(values[places], 12), label=currency))
    return str(Notation("EMP", _rounded(values, 5), tuple(_BELIEFS.tolist()), currency))


def _rounded(values: Floats, digits: int) -> tuple[float, ...]:
    return tuple(float(f"{value:.{digits}g}") for value in values)
