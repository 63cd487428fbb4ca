"""How often failures stop a plant, and for how long. With a demand, a stop is a fall below the peak."""

from typing import NamedTuple

import numpy as np

from umrap_core.model.choice_table import ChoiceTable
from umrap_core.model.decision_diagram import UP
from umrap_core.model.plan import Plan, part_states
from umrap_core.model.redundancy import hazard_of, pace_of
from umrap_core.model.system import System
from umrap_core.numerics.arrays import Floats, Ints, Picks, in_pieces
from umrap_core.words.lists import listed
from umrap_core.words.numbers import HOURS_PER_YEAR

ALWAYS_SHORT = 1e9
"""Under a limit, a design that never meets the peak counts as having so many outages a year."""

_HEAVIEST_TAIL = 0.9  # of a failure rate. At 1 it has no expected value
_VALUES_IN_CACHE = 50_000


class Outages(NamedTuple):
    """A value for each design. It is NaN where outages can't be counted, or the design never meets the peak."""

    per_year: Floats
    """Of running."""
    mean_hours: Floats
    """NaN also where there are none."""
    quiet_year: Floats
    """The chance of a year without one."""


def why_uncounted(system: System) -> str | None:
    """The rows that keep outages from being counted, and the cure."""
    rateless, endless = [], []
    for subsystem in system.subsystems:
        for option in subsystem.options:
            if option.start_failure is not None:
                continue
            if option.availability is not None:
                rateless += [subsystem.name] if option.availability.values[0] < 1 else []
            elif option.pinned(dict.fromkeys(option.decisions, 1.0)).load_factors()[0].upper_tail > _HEAVIEST_TAIL:
                endless.append(subsystem.name)
    if rateless:
        return (
            f"Outages are not counted, since an availability alone does not say how often a unit fails: "
            f"{listed(list(dict.fromkeys(rateless)))}. Give mtbf and mttr or, for a backup on call, start_failure."
        )
    if endless:
        return (
            f"Outages are not counted, since the failure rate of {listed(list(dict.fromkeys(endless)))} is too wide "
            "to have a mean. Start the MTBF above 0, or lower the s of a LOGN."
        )
    return None


def outages_of(table: ChoiceTable, picks: Picks) -> Outages:
    if why_uncounted(table.system):
        return Outages(*np.full((3, len(picks)), np.nan))
    return Outages(
        *np.hstack([_outages(table, some) for some in in_pieces(picks, len(table.weights), _VALUES_IN_CACHE)])
    )


def outages_of_parts(states: Floats, weights: Floats) -> Floats:
    """Expected, in a year of running. They add down a series."""
    at_peak = states[..., -len(weights) :]
    return np.where(at_peak[..., UP, 0] > 0, HOURS_PER_YEAR * pace_of(at_peak) @ weights, ALWAYS_SHORT)


def _outages(table: ChoiceTable, picks: Picks) -> Floats:
    hazard, pace = at_the_peak(table.plan, table.starts, table.flowing_states, table.counts, picks)
    planned_hazard, _ = at_the_peak(table.plan, table.starts, table.planned_states, table.counts, picks)
    down, down_as_planned = -np.expm1(-hazard), -np.expm1(-planned_hazard)
    yearly, flow = HOURS_PER_YEAR * pace, (pace * np.exp(-hazard)) @ table.weights
    mean_hours = np.maximum(down - down_as_planned, 0) @ table.weights / np.where(flow > 0, flow, np.nan)
    figures = np.array([yearly @ table.weights, mean_hours, np.exp(-yearly) @ table.weights])
    return np.where(down_as_planned[:, 0] < 1 - 1e-12, figures, np.nan)


def at_the_peak(plan: Plan, starts: Ints, states: Floats, counts: Ints, picks: Picks) -> Floats:
    """The plant's hazard and its pace there, each by design and belief level. Both add over the plan's parts."""
    beliefs = states.shape[2] // len(plan.outputs.levels)

    def of_each(parts: Floats) -> Floats:
        return np.array([hazard_of(parts[..., -beliefs:]), pace_of(parts[..., -beliefs:])])

    if plan.is_series:
        of_choices, whole = of_each(states), np.zeros((2, len(picks), beliefs))
        for start, column in zip(starts, picks.T, strict=False):
            whole += of_choices.take(start + column, axis=1)
        return whole
    pieces = in_pieces(starts[:-1] + picks, len(plan.parts) * states[0].size)
    return np.hstack([of_each(part_states(plan, states, counts, rows)).sum(axis=2) for rows in pieces])
