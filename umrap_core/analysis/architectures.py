"""The best design of each other architecture: more or fewer copies of a group, or an optional row in or out."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from umrap_core.analysis.bounds import with_options
from umrap_core.analysis.selection import Selection
from umrap_core.errors import InputError
from umrap_core.model.choices import is_held, is_optional, unit_counts
from umrap_core.model.designs import Designs
from umrap_core.model.system import System
from umrap_core.solvers.methods import Report

_MOST, _MOST_OF_A_LARGE_PLANT, _LARGE_PLANT = 6, 2, 30


@dataclass(frozen=True)
class Architecture:
    """One thing is settled otherwise than in the answer, and all else is chosen anew."""

    column: int
    count: int | None
    """Of copies. For a row of units, 0 leaves it out, and None takes any number of them."""
    design: Designs
    """Its best or, if none qualifies, its nearest."""
    proved: bool

    @property
    def is_real(self) -> bool:
        """Whether it can work, and has what it is named for. A shared row goes with the last group that buys it."""
        units = self.design.design(0)[self.column].units
        return bool(self.design.unavailability[0] < 1) and (units > 0) == (self.count != 0)


def other_architectures(selection: Selection, report: Report) -> list[Architecture]:
    """The few that are nearest to the answer's, in the groups with most money at stake first."""
    is_large = len(selection.result.system.subsystems) > _LARGE_PLANT
    others = sorted(_other_counts(selection))[: _MOST_OF_A_LARGE_PLANT if is_large else _MOST]
    found = (_best_with(selection, column, count, report) for *_, column, count in others)
    return [each for each in found if each and each.is_real]


def _other_counts(selection: Selection) -> Iterator[tuple[tuple[int, float, int], int, int | None]]:
    """The order in which to take it, the column, and its other count."""
    system, design = selection.result.system, selection.design.design(0)
    stakes = _stakes(selection.result.designs)
    for column, (subsystem, own) in enumerate(zip(system.subsystems, design, strict=True)):
        if not is_held(system, design, column):
            continue
        if subsystem.is_group:
            for count in {*unit_counts(subsystem.options[0]), *([0] if is_optional(subsystem) else [])} - {own.units}:
                yield (abs(count - own.units), -stakes[column], count), column, count
        elif is_optional(subsystem) and any(map(unit_counts, subsystem.options)):
            yield (1, -stakes[column], 0), column, 0 if own.units else None


def _stakes(designs: Designs) -> list[float]:
    """For each row, what one of it costs: its dearest choice a unit, and for a group all that is in it."""
    table, system = designs.choice_table, designs.system
    prices = table.expected_cost + table.owned[:, :1].sum(axis=1)
    own = np.maximum.reduceat(prices / np.maximum(table.counts, 1), table.starts[:-1]).tolist()
    stakes = list(own)
    for column, cost in enumerate(own):
        for above in system.groups_above(column):
            stakes[above] += cost
    return stakes


def _best_with(selection: Selection, column: int, count: int | None, report: Report) -> Architecture | None:
    """Where a search would take as long as a run, the best that the result has, if any qualifies."""
    try:
        variant = selection.finder.variant(_settled(selection.result.system, column, count))
        if found := variant.find(selection.filters, report):
            proved = found.proved and not selection.result.expected_front.on_grid
            return Architecture(column, count, found.design, proved)
    except InputError:  # none of them can work, or fits the limits
        return None
    designs = selection.result.designs
    table, columns = designs.choice_table, [column, *designs.system.groups_above(column)]
    units, *copies = table.counts[table.starts[columns] + designs.picks[:, columns]].T
    known = designs.take(np.all([selection.passed, units > 0 if count is None else units == count, *copies], axis=0))
    if not len(known):
        return None
    return Architecture(column, count, known.take([int(selection.aim_of(known).argmin())]), proved=False)


def _settled(system: System, column: int, count: int | None) -> System:
    for other in (column, *system.groups_above(column)):
        system = with_options(system, other, lambda option: replace(option, min=max(option.min, 1)))
    return system if count is None else with_options(system, column, partial(replace, min=count, max=count))
