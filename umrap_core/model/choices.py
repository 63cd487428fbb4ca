"""The ways to build one subsystem, and the cost of each."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from umrap_core.caps import MAX_CHOICES, MAX_CHOICES_PER_SUBSYSTEM
from umrap_core.errors import InputError, Problem
from umrap_core.model.cost import Term, term_at
from umrap_core.model.rate_grid import Rates, rate_grid
from umrap_core.model.system import SAME_OUTPUT, Component, Subsystem, System
from umrap_core.numerics.arrays import Floats
from umrap_core.words.numbers import HOURS_PER_YEAR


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


def left_out(subsystem: Subsystem) -> Choice:
    return Choice((0,) * len(subsystem.options))


def option_of(subsystem: Subsystem, choice: Choice) -> Component:
    """The one that gives a choice its bounds and its `required`, on which mixed options agree."""
    return subsystem.options[choice.used[0][0] if choice.units else 0]


def is_optional(subsystem: Subsystem) -> bool:
    return any(option.min == 0 for option in subsystem.options)


def is_held(system: System, design: Sequence[Choice], column: int) -> bool:
    """Whether a group that it is bought with is there, if it has any."""
    buyers = system.buyers(column)
    return not buyers or any(design[group].units for group in buyers)


def _may_be_missing(system: System) -> set[int]:
    """The columns that are optional, and those all of whose groups may be missing."""
    missing: set[int] = set()
    for column in system.holders:
        buyers = system.buyers(column)
        if is_optional(system.subsystems[column]) or (buyers and missing.issuperset(buyers)):
            missing.add(column)
    return missing


def unit_counts(component: Component) -> range:
    """Those within its bounds with which it can work."""
    return range(max(component.min, component.required), component.max + 1)


def kind_of_unit(subsystem: Subsystem, option: int, rates: Rates) -> Component:
    return subsystem.options[option].pinned(dict(rates))


def list_choices(system: System, *, mix: bool) -> list[list[Choice]]:
    """Every subsystem's choices within its bounds. Where it can be left out, that comes first."""
    if mix and (problems := obstacles_to_mixing(system)):
        raise InputError(*problems)
    listed = []
    total, may_be_missing = 0, _may_be_missing(system)
    for column, subsystem in enumerate(system.subsystems):
        choices = _mixed(subsystem) if mix and len(subsystem.options) > 1 else _unmixed(subsystem)
        choices += _kept_mixes(subsystem) if not mix else []
        if column in may_be_missing:
            choices.insert(0, left_out(subsystem))
        if column in system.structure.members and system.count == "time-short":
            choices = _meeting_some_demand(system, subsystem, choices)
        total += len(choices)
        if total > MAX_CHOICES:
            raise InputError(
                f"The subsystems can be built in more than {MAX_CHOICES:,} ways between them, which is the most "
                "that is taken. Narrow min and max, or use fewer options or CHOOSE cells."
            )
        listed.append(choices)
    return listed


def _meeting_some_demand(system: System, subsystem: Subsystem, choices: list[Choice]) -> list[Choice]:
    """With any other choice for a row in series, the plant would be short all the time."""
    levels = [level for level, _ in system.demand or [(1, 1)] if level]
    if enough := [choice for choice in choices if output_of(subsystem, choice) >= levels[-1] / levels[0] - SAME_OUTPUT]:
        return enough
    message = f"Even at its max, this row is short of the lowest demand, {levels[-1]:.12g}. Raise max or capacity."
    raise InputError(Problem(message, subsystem.options[0].row, "max", subsystem.name))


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
    _check_count(subsystem, sum(len(g) * len(unit_counts(o)) for g, o in zip(grids, subsystem.options, strict=True)))
    return [
        units_of(subsystem, index, count, rates)
        for index, option in enumerate(subsystem.options)
        for rates in grids[index]
        for count in unit_counts(option)
    ]


def _mixed(subsystem: Subsystem) -> list[Choice]:
    kinds = len(subsystem.options)
    totals = unit_counts(subsystem.options[0])
    _check_count(subsystem, sum(math.comb(total + kinds - 1, total) for total in totals))
    return [
        Choice(tuple(map(units.count, range(kinds))))
        for total in totals
        for units in combinations_with_replacement(range(kinds), total)
    ]


def _kept_mixes(subsystem: Subsystem) -> list[Choice]:
    """In an upgrade, options that stand side by side today may stay so, with more of any one of them."""
    today = Choice(tuple(option.owned for option in subsystem.options))
    if len(today.used) < 2:
        return []
    larger = (
        with_more(today, option, units - today.units)
        for option, _ in today.used
        for units in unit_counts(subsystem.options[option])
        if units >= today.units
    )
    return [choice for choice in dict.fromkeys(larger) if can_mix(subsystem, choice)]


def can_mix(subsystem: Subsystem, choice: Choice) -> bool:
    return all(problem.column in ("min", "max") for problem in mixing_problems(subsystem, choice.units))


def _check_count(subsystem: Subsystem, count: int) -> None:
    if count > MAX_CHOICES_PER_SUBSYSTEM:
        message = (
            f"This subsystem can be built in more than {MAX_CHOICES_PER_SUBSYSTEM:,} ways, which is the most that "
            "is taken. Lower max, remove options, or turn mixing off."
        )
        raise InputError(Problem(message, subsystem.options[0].row, "max", subsystem.name))


def output_of(subsystem: Subsystem, choice: Choice) -> float:
    """With all its units up, as a share of the peak. It may pass 1, and is infinite without a size."""
    if choice.units < option_of(subsystem, choice).required:
        return 0.0
    return sum(count * subsystem.options[option].size for option, count in choice.used)


def planned_shares(subsystem: Subsystem, choice: Choice) -> list[float]:
    """For each option, the share of the year in which one of its units is out for planned work."""
    pairs = zip(choice.counts, subsystem.options, strict=True)
    return [count * option.planned_downtime / HOURS_PER_YEAR for count, option in pairs]


def with_more(choice: Choice, option: int, units: int) -> Choice:
    counts = list(choice.counts)
    counts[option] += units
    return choice._replace(counts=tuple(counts))


def costs(subsystem: Subsystem, choices: Sequence[Choice], levels: Floats) -> Floats:
    """For each choice, its cost at each belief level (a logit), and then the price of its owned units."""
    parts = summed_terms(subsystem, choices, lambda name, term: term_at(term, levels), len(levels))
    return np.hstack(parts)


def summed_terms(
    subsystem: Subsystem, choices: Sequence[Choice], value_of: Callable[[str, Term], Floats], width: int
) -> tuple[Floats, Floats]:
    """For each choice, the sum over its units' cost terms of `value_of(name, term)`, which gives `width` numbers.

    The terms that are still to pay come first, and then those of the units that are owned.
    """
    counts = np.array([choice.counts for choice in choices], dtype=np.float64)
    rows_of_kind: dict[tuple[int, Rates], list[int]] = defaultdict(list)
    for row, choice in enumerate(choices):
        for option, _ in choice.used:
            rows_of_kind[option, choice.rates].append(row)
    to_pay, owned = np.zeros((2, len(choices), width))
    for (option, rates), rows in rows_of_kind.items():
        kind, units = kind_of_unit(subsystem, option, rates), counts[rows, option]
        for name, term in kind.cost_terms().items():
            value = value_of(name, term)
            to_pay[rows] += kind.times_paid(name, units)[:, None] * value
            if kind.owned:
                owned[rows] += kind.times_owned(name, units)[:, None] * value
    return to_pay, owned
