"""The first step up the structure: how often each way to build one row is below each level of output.

Results have a row a choice. Along it, belief levels (given as logits) run within levels of output.
"""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from umrap_core.model.choices import Choice, kind_of_unit, output_of, planned_shares, with_more
from umrap_core.model.outputs import UP_OR_DOWN, outputs_of_row, places_of
from umrap_core.model.rate_grid import Rates
from umrap_core.model.redundancy import (
    MAX_HAZARD,
    hazard_of,
    load_ratio,
    of_like_units,
    pace_of,
    repair_rate,
    states_of,
)
from umrap_core.model.steps import summed_units
from umrap_core.model.system import SAME_OUTPUT, Component, Subsystem
from umrap_core.numerics.arrays import Floats

_HazardAndPace = tuple[Floats, Floats]


def hazards(
    subsystem: Subsystem, choices: Sequence[Choice], levels: Floats, outputs: Floats = UP_OR_DOWN.levels
) -> Floats:
    """-log(availability). By default, that of the whole output."""
    return hazards_and_paces(subsystem, choices, levels, outputs)[0]


def hazards_and_paces(
    subsystem: Subsystem, choices: Sequence[Choice], levels: Floats | None, outputs: Floats
) -> _HazardAndPace:
    """Without `levels`, as if nothing ever failed: of planned work alone, at a single belief level.

    Units are taken out one at a time, so the year falls into shares with one unit fewer, and the rest.
    """
    with_all = _unplanned(subsystem, choices, levels, outputs)
    if not any(option.planned_downtime for option in subsystem.options):
        return with_all
    planned = np.array([planned_shares(subsystem, choice) for choice in choices])
    states = np.maximum(1 - planned.sum(axis=1), 0)[:, None, None] * states_of(*with_all)
    for option in range(len(subsystem.options)):
        if rows := np.flatnonzero(planned[:, option]).tolist():
            fewer = _unplanned(subsystem, [with_more(choices[row], option, -1) for row in rows], levels, outputs)
            states[rows] += planned[rows, option, None, None] * states_of(*fewer)
    return hazard_of(states), pace_of(states)


def ideal_hazards(subsystem: Subsystem, choices: Sequence[Choice], outputs: Floats) -> Floats:
    """If every unit were always up."""
    whole = np.array([output_of(subsystem, choice) for choice in choices])
    return np.where(whole[:, None] < outputs - SAME_OUTPUT, MAX_HAZARD, 0.0)


def _unplanned(
    subsystem: Subsystem, choices: Sequence[Choice], levels: Floats | None, outputs: Floats
) -> _HazardAndPace:
    if levels is None:
        return ideal_hazards(subsystem, choices, outputs), np.zeros((len(choices), len(outputs)))
    like: dict[tuple[int, Rates], list[int]] = defaultdict(list)
    mixed = []
    for row, choice in enumerate(choices):
        if choice.units not in choice.counts:
            mixed.append(row)
        elif choice.units:
            like[choice.counts.index(choice.units), choice.rates].append(row)
    shape = len(choices), len(outputs), len(levels)
    hazard, pace = np.full(shape, MAX_HAZARD), np.zeros(shape)
    for (option, rates), rows in like.items():
        kind, units = kind_of_unit(subsystem, option, rates), np.array([choices[row].units for row in rows])
        needed = [kind.units_for(output) for output in outputs.tolist()]
        distinct = list(dict.fromkeys(needed))
        places = np.searchsorted(distinct, needed)
        hazard[rows], pace[rows] = (x[:, places] for x in of_like_units(kind, units, np.array(distinct), levels))
    if mixed:
        hazard[mixed], pace[mixed] = _of_mixed_units(subsystem, [choices[row] for row in mixed], levels, outputs)
    return hazard.reshape(len(choices), -1), pace.reshape(len(choices), -1)


def _of_mixed_units(subsystem: Subsystem, choices: list[Choice], levels: Floats, outputs: Floats) -> _HazardAndPace:
    """They are active and independent, and agree on `required`: a vote among the units."""
    own = np.union1d(outputs_of_row(subsystem, choices), 1.0)
    kinds = np.array([_one_unit(option, levels, own) for option in subsystem.options])
    counts = np.array([choice.counts for choice in choices], dtype=np.int64)
    states = summed_units(kinds, counts, subsystem.options[0].required, own)
    hazard, pace = (of(states).reshape(len(choices), len(own), -1) for of in (hazard_of, pace_of))
    return hazard[:, places_of(outputs, own)], pace[:, places_of(outputs, own)]


def _one_unit(component: Component, levels: Floats, outputs: Floats) -> Floats:
    is_within = outputs[:, None] <= component.size + SAME_OUTPUT
    if component.decisions:  # it can't be mixed, so no mix holds it
        return np.zeros((3, len(outputs) * len(levels)))
    rho = load_ratio(component, levels)
    down, up = rho / (1 + rho), 1 / (1 + rho)
    sides = np.where(is_within, down, 1.0), is_within * up, is_within * down * repair_rate(component, levels)
    return np.array(sides).reshape(3, -1)
