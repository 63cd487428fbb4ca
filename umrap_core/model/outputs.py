"""The levels of output that a plant can be at, as shares of the peak demand, and what each weighs in its loss."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from umrap_core.caps import MAX_OUTPUT_LEVELS
from umrap_core.errors import InputError
from umrap_core.model.choices import Choice
from umrap_core.model.structure import Group, Node
from umrap_core.model.system import SAME_OUTPUT, Subsystem, System
from umrap_core.numerics.arrays import Floats, Ints


class Outputs(NamedTuple):
    levels: Floats
    """Rising, above 0, and ending with 1."""
    shares: Floats
    """The unavailability is the sum, over the levels, of each one's share times the share of time below it."""

    @property
    def is_up_or_down(self) -> bool:
        return len(self.levels) == 1 and self.shares[0] == 1

    @property
    def first_counted(self) -> int:
        """A design that never reaches this level is always down."""
        return int(np.flatnonzero(self.shares)[0])

    def averaged(self, hazard: Floats) -> Floats:
        """Hazards at each level of output and of belief, as that of the unavailability at each belief level."""
        if self.is_up_or_down:
            return hazard
        hazard = hazard.reshape(*hazard.shape[:-1], len(self.levels), hazard.shape[-1] // len(self.levels))
        down, up = self.shares @ -np.expm1(-hazard), self.shares @ np.exp(-hazard) + max(1 - self.shares.sum(), 0)
        return np.log1p(down / np.maximum(up, 1e-300))


UP_OR_DOWN = Outputs(np.ones(1), np.ones(1))


def places_of(outputs: Floats, among: Floats) -> Ints:
    """For each output, the lowest of the levels that is as high."""
    return np.searchsorted(among, outputs - SAME_OUTPUT)


def outputs_of(system: System, choices: Sequence[Sequence[Choice]]) -> Outputs:
    """Every level that any part can be at, with these choices for each row."""
    if system.demand is None:
        return UP_OR_DOWN
    found = [np.ones(1)]

    def of_node(node: Node) -> Floats:
        if isinstance(node, Group):
            found.append(_of_group(node, [of_node(member) for member in node.members], choices, found))
        else:
            found.append(outputs_of_row(system.subsystems[node], choices[node]))
        return found[-1]

    of_node(system.tree)
    levels = _distinct(np.concatenate(found))
    demand, time = np.array(system.demand[::-1]).T
    shares = _time_short if system.count == "time-short" else _lost_output
    return Outputs(levels, shares(levels, demand / demand[-1], time))


def outputs_of_row(subsystem: Subsystem, choices: Sequence[Choice]) -> Floats:
    most = np.max([choice.counts for choice in choices], axis=0)
    each = [option.size * np.arange(1, count + 1) for option, count in zip(subsystem.options, most, strict=True)]
    is_mixed = any(len(choice.used) > 1 for choice in choices)
    return _sums(each) if is_mixed else _distinct(np.concatenate(each))


def _of_group(group: Group, members: list[Floats], choices: Sequence[Sequence[Choice]], found: list[Floats]) -> Floats:
    """It adds to `found` the levels of one copy before its cap."""
    found.append(_sums(members) if group.needs.adds else _distinct(np.concatenate(members)))
    if group.column is None:
        return found[-1]
    one_copy = _distinct(np.minimum(found[-1], group.size))
    return _sums([one_copy] * max(choice.units for choice in choices[group.column]))


def _sums(parts: Sequence[Floats]) -> Floats:
    """Of some of the parts, each at any of its levels."""
    sums = np.empty(0)
    for levels in parts:
        sums = _distinct(np.add.outer(np.append(sums, 0), np.append(_distinct(levels), 0)).ravel())
    return sums


def _distinct(outputs: Floats) -> Floats:
    """Those above 0, in order. Any that reach the peak count as the peak."""
    levels = np.unique(np.where(outputs < 1 - SAME_OUTPUT, outputs, 1.0))
    levels = levels[np.diff(levels, prepend=0) > SAME_OUTPUT]
    if len(levels) > MAX_OUTPUT_LEVELS:
        raise InputError(
            f"These capacities add up to more than {MAX_OUTPUT_LEVELS:,} different outputs below the peak, which is "
            "the most that is taken. Round them to a common step, such as a thousandth of the peak."
        )
    return levels


def _lost_output(levels: Floats, demand: Floats, time: Floats) -> Floats:
    """The share of all demand that lies between each level and the one below. The demand rises."""
    time_above = np.cumsum(time[::-1])[::-1]
    served = np.interp(levels, [0, *demand], [0, *np.cumsum(np.diff(demand, prepend=0) * time_above)])
    return np.diff(served, prepend=0) / served[-1]


def _time_short(levels: Floats, demand: Floats, time: Floats) -> Floats:
    """The share of the time in which each level is the lowest that meets the demand."""
    shares = np.bincount(places_of(demand, levels), time * (demand > 0), len(levels))
    return shares / np.sum([shares.sum(), *time[demand == 0]])
