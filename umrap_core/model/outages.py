"""How often failures stop a plant, and for how long. With a demand, a stop is a fall below the peak."""

from typing import NamedTuple

import numpy as np

from umrap_core.model.amounts import spell_out
from umrap_core.model.choice_table import ChoiceTable
from umrap_core.model.decision_diagram import DOWN, UP
from umrap_core.model.plan import Plan
from umrap_core.model.redundancy import pace_of
from umrap_core.model.scoring import ALWAYS_SHORT
from umrap_core.model.steps import FLOW, empty_slots, follow
from umrap_core.model.system import System
from umrap_core.numerics.arrays import Floats, Ints, Picks
from umrap_core.numerics.compiled import kernel
from umrap_core.words.lists import listed
from umrap_core.words.numbers import HOURS_PER_YEAR

_HEAVIEST_TAIL = 0.9  # of a failure rate. At 1 it has no expected value
_VALUES_AT_ONCE = 1_000_000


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
    found = np.full((3, len(picks)), np.nan)
    if why_uncounted(table.system) is None:
        step = max(_VALUES_AT_ONCE // len(table.weights), 1)
        for first in range(0, len(picks), step):
            found[:, first : first + step] = _outages(table, np.ascontiguousarray(picks[first : first + step]))
    return Outages(*found)


def outages_of_parts(states: Floats, weights: Floats) -> Floats:
    """Expected, in a year of running. They add down a series."""
    at_peak = states[..., -len(weights) :]
    return np.where(at_peak[:, UP, 0] > 0, HOURS_PER_YEAR * pace_of(at_peak) @ weights, ALWAYS_SHORT)


def _outages(table: ChoiceTable, picks: Picks) -> Floats:
    down, up, pace = at_the_peak(table.plan, table.starts, table.flowing_states, table.counts, picks)
    down_as_planned = at_the_peak(table.plan, table.starts, table.planned_states, table.counts, picks)[DOWN]
    yearly, flow = HOURS_PER_YEAR * pace, (pace * up) @ table.weights
    mean_hours = np.maximum(down - down_as_planned, 0) @ table.weights / np.where(flow > 0, flow, np.nan)
    figures = np.array([yearly @ table.weights, mean_hours, np.exp(-yearly) @ table.weights])
    return np.where(down_as_planned[:, 0] < 1 - 1e-12, figures, np.nan)


@kernel
def at_the_peak(plan: Plan, starts: Ints, states: Floats, counts: Ints, picks: Picks) -> Floats:
    """The plant's shares of time below the peak and at it, and its pace: each by design and belief level."""
    _, sides, levels = states.shape
    beliefs = levels // len(plan.outputs.levels)
    out, slots = np.zeros((3, len(picks), beliefs)), empty_slots(len(plan.steps), sides, levels)
    rows, copies = np.empty(picks.shape[1], dtype=np.int64), np.empty((2, picks.shape[1]))
    peak = slots[:, :, levels - beliefs :]
    out[UP] = 1.0
    for design in range(len(picks)):
        spell_out(plan.holdings, starts, counts, picks, design, rows, copies)
        follow(plan.steps, plan.figures, plan.outputs.levels, states, counts, rows, slots)
        for part in plan.parts:
            for belief in range(beliefs):
                out[DOWN, design, belief] += out[UP, design, belief] * peak[part, DOWN, belief]
                out[UP, design, belief] *= peak[part, UP, belief]
            for belief in range(beliefs if sides > FLOW else 0):
                out[FLOW, design, belief] += max(peak[part, FLOW, belief], 0.0) / max(peak[part, UP, belief], 1e-300)
    return out
