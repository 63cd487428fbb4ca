"""The ways to build one subsystem, and the unavailability and cost of each."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from umrap_core.caps import MAX_CHOICES, MAX_CHOICES_PER_SUBSYSTEM
from umrap_core.errors import InputError, Problem
from umrap_core.model.cost import unit_cost_at
from umrap_core.model.rate_grid import Rates, rate_grid
from umrap_core.model.redundancy import hazard_of_like_units, hazard_of_mixed_units
from umrap_core.model.system import Component, Subsystem, System
from umrap_core.numerics.arrays import Floats


class Choice(NamedTuple):
    counts: tuple[int, ...]
    """Units of each of the subsystem's options."""
    rates: Rates = ()
    """The values picked for CHOOSE cells."""

    @property
    def units(self) -> int:
        return sum(self.counts)

    @property
    def used(self) -> list[tuple[int, int]]:
        """(option, units) for each option that has any."""
        return [(option, count) for option, count in enumerate(self.counts) if count]


Design = tuple[Choice, ...]


def units_of(subsystem: Subsystem, option: int, count: int, rates: Rates = ()) -> Choice:
    return Choice(tuple(count if i == option else 0 for i in range(len(subsystem.options))), rates)


def kind_of_unit(subsystem: Subsystem, option: int, rates: Rates) -> Component:
    return subsystem.options[option].pinned(dict(rates))


def list_choices(system: System, *, mix: bool) -> list[list[Choice]]:
    """Every subsystem's choices within its bounds."""
    if mix and (problems := obstacles_to_mixing(system)):
        raise InputError(*problems)
    listed = []
    total = 0
    for subsystem in system.subsystems:
        choices = _mixed(subsystem) if mix and len(subsystem.options) > 1 else _unmixed(subsystem)
        total += len(choices)
        if total > MAX_CHOICES:
            raise InputError(
                f"The subsystems can be built in more than {MAX_CHOICES:,} ways between them, which is the most "
                "that is taken. Narrow min and max, or use fewer options or CHOOSE cells."
            )
        listed.append(choices)
    return listed


def obstacles_to_mixing(system: System) -> list[Problem]:
    return [problem for each in system.subsystems if len(each.options) > 1 for problem in mixing_problems(each)]


def mixing_problems(subsystem: Subsystem, units: int = 0) -> Iterator[Problem]:
    """Why this subsystem's options cannot stand side by side, if they cannot: up to `max` of them, or `units`."""
    first = subsystem.options[0]
    for option in subsystem.options:
        faults = dict.fromkeys(option.decisions, "need fixed rates. Replace CHOOSE")
        if option.dormancy != 1:
            faults["dormancy"] = "must be active units. Empty this cell"
        if option.crews is not None and option.crews < (units or option.max):
            faults["crews"] = "must be repaired independently. Empty this cell"
        if option.common_cause:
            faults["common_cause"] = "must fail independently. Empty this cell"
        for column in ("required", "min", "max"):
            if getattr(option, column) != getattr(first, column):
                faults[column] = f"share one {column}. Set it to {getattr(first, column)}, as for the first option"
        for column, fault in faults.items():
            yield Problem(f"Mixed options {fault}, or turn mixing off.", option.row, column, subsystem.name)


def _unmixed(subsystem: Subsystem) -> list[Choice]:
    grids = [rate_grid(option) for option in subsystem.options]
    _check_count(subsystem, sum(len(g) * (o.max - o.min + 1) for g, o in zip(grids, subsystem.options, strict=True)))
    return [
        units_of(subsystem, index, count, rates)
        for index, option in enumerate(subsystem.options)
        for rates in grids[index]
        for count in range(option.min, option.max + 1)
    ]


def _mixed(subsystem: Subsystem) -> list[Choice]:
    kinds = len(subsystem.options)
    totals = range(subsystem.options[0].min, subsystem.options[0].max + 1)
    _check_count(subsystem, sum(math.comb(total + kinds - 1, total) for total in totals))
    return [
        Choice(tuple(map(units.count, range(kinds))))
        for total in totals
        for units in combinations_with_replacement(range(kinds), total)
    ]


def _check_count(subsystem: Subsystem, count: int) -> None:
    if count > MAX_CHOICES_PER_SUBSYSTEM:
        message = (
            f"This subsystem can be built in more than {MAX_CHOICES_PER_SUBSYSTEM:,} ways, which is the most that "
            "is taken. Lower max, remove options, or turn mixing off."
        )
        raise InputError(Problem(message, subsystem.options[0].row, "max", subsystem.name))


def hazards(subsystem: Subsystem, choices: Sequence[Choice], levels: Floats) -> Floats:
    """-log(availability) of each choice (rows) at each belief level (columns, given as logits)."""
    like: dict[tuple[int, Rates], list[int]] = defaultdict(list)
    mixed = []
    for row, choice in enumerate(choices):
        if choice.units in choice.counts:
            like[choice.counts.index(choice.units), choice.rates].append(row)
        else:
            mixed.append(row)
    out = np.empty((len(choices), len(levels)))
    for (option, rates), rows in like.items():
        units = np.array([choices[row].units for row in rows], dtype=np.int64)
        out[rows] = hazard_of_like_units(kind_of_unit(subsystem, option, rates), units, levels)
    if mixed:
        counts = np.array([choices[row].counts for row in mixed], dtype=np.int64)
        out[mixed] = hazard_of_mixed_units(subsystem.options, counts, levels)
    return out


def costs(subsystem: Subsystem, choices: Sequence[Choice], levels: Floats) -> Floats:
    """Like `hazards`, for the cost."""
    kinds = {(option, choice.rates) for choice in choices for option, _ in choice.used}
    unit = {kind: unit_cost_at(kind_of_unit(subsystem, *kind), levels) for kind in kinds}
    out = np.zeros((len(choices), len(levels)))
    for row, choice in enumerate(choices):
        for option, count in choice.used:
            out[row] += count * unit[option, choice.rates]
    return out
