"""The steps by which one value goes up the structure.

For each level of output and each belief level, the value is the share of time below that output (DOWN) and at or above
it (UP). Up and down is the case of one level. Both sides are carried, each as a sum of products, so neither is ever
taken from 1. A third side, FLOW, may go along: how often an hour failures take the part from UP to DOWN. It is the
derivative of DOWN, so each step carries it by the product rule.

A step reads some *slots* and fills its own. Slots DOWN and UP hold a part that never and always works, step i fills
slot i + 2, and the last slot is for scribbling. Along a slot's last axis, belief levels run within levels of output.
"""

import math
from typing import Literal

import numpy as np

from umrap_core.model.decision_diagram import DOWN, UP
from umrap_core.model.system import SAME_OUTPUT
from umrap_core.numerics.arrays import Floats, Ints
from umrap_core.numerics.compiled import kernel

FLOW = 2
UNITS, CASE, SUM, COPIES, PLANNED, CAP = range(6)
"""The kinds of step. A row of steps holds the kind, and then the numbers that its function takes."""

Adds = Literal[True] | None
"""Whether there are levels of output to add. For None, unlike False, numba leaves out the branches that add them,
which take longest to compile."""


def work_of(step: list[int], outputs: int, masses: list[int], copies: int) -> tuple[int, int]:
    """The work of a step other than UNITS, in cases of a diagram, and its slot's *masses*, or more.

    Those are the levels of output at which a part can be found. `copies` is the most that the step's group can have.
    """
    kind, first, second, third, fourth = step
    if kind == COPIES:
        work = 1 + copies if 1 in (outputs, copies) else 2 + copies * third * (2 + masses[second])
        return work, math.comb(masses[second] + copies, copies)
    if kind == SUM:
        return 2 + masses[first], (1 + masses[first]) * (1 + masses[second])
    if kind == PLANNED:
        return 1, masses[second] + masses[fourth]
    return 1, masses[first] + (masses[second] + masses[third] if kind == CASE else 0)


@kernel
def _empty_slots(steps: int, sides: int, levels: int) -> Floats:
    slots = np.zeros((steps + 3, sides, levels))
    for level in range(levels):
        slots[DOWN, DOWN, level] = slots[UP, UP, level] = 1.0
    return slots


@kernel
def follow(
    steps: Ints, figures: Floats, outputs: Floats, adds: Adds, wanted: Ints, states: Floats, counts: Ints, designs: Ints
) -> Floats:
    """The `wanted` slots of each design, which is a row of `states` and `counts` for each column."""
    _, sides, levels = states.shape
    slots, out = _empty_slots(len(steps), sides, levels), np.empty((len(designs), len(wanted), sides, levels))
    for design, rows in enumerate(designs):
        for step in range(len(steps)):
            kind, first, second, third = steps[step, 0], steps[step, 1], steps[step, 2], steps[step, 3]
            fourth, figure, slot = steps[step, 4], figures[step], step + 2
            if kind == UNITS:
                _copy(states, rows[first], slots, slot)
            elif kind == CASE:
                _case(slots, first, second, third, slot)
            elif adds is not None and kind == SUM:
                _sum(slots, outputs, first, second, third, fourth == 1, slot)
            elif kind == COPIES:
                _copies(slots, outputs, adds, counts[rows[first]] - fourth, second, third, figure, slot)
            elif kind == PLANNED:
                _planned(slots, counts[rows[first]] * figure, second, third, fourth, slot)
            else:
                _cap(slots, outputs, first, figure, slot)
        for place in range(len(wanted)):
            _copy(slots, wanted[place], out[design], place)
    return out


@kernel
def _copy(source: Floats, row: int, slots: Floats, slot: int) -> None:
    for side in range(slots.shape[1]):
        for level in range(slots.shape[2]):
            slots[slot, side, level] = source[row, side, level]


@kernel
def _case(slots: Floats, member: int, if_up: int, if_down: int, slot: int) -> None:
    """One case of a decision diagram. `all` and networks are made of these and, with one level, `any` and votes."""
    for side in range(slots.shape[1]):
        for level in range(slots.shape[2]):
            while_up = slots[member, UP, level] * slots[if_up, side, level]
            slots[slot, side, level] = while_up + slots[member, DOWN, level] * slots[if_down, side, level]
    for level in range(slots.shape[2] if slots.shape[1] > FLOW else 0):
        slots[slot, FLOW, level] += slots[member, FLOW, level] * _worsening(slots, if_up, level, if_down, level)


@kernel
def _worsening(slots: Floats, better: int, at: int, worse: int, worse_at: int) -> float:
    """By how much one share of time down exceeds another, from the side that keeps its digits."""
    if slots[better, DOWN, at] < slots[better, UP, at]:
        return slots[worse, DOWN, worse_at] - slots[better, DOWN, at]
    return slots[better, UP, at] - slots[worse, UP, worse_at]


@kernel
def _sum(slots: Floats, outputs: Floats, member: int, rest: int, if_down: int, is_vote: bool, slot: int) -> None:
    """The member's output added to that of the `rest`, or `if_down` while it delivers nothing.

    In a vote, the rest delivers nothing where too few of it do, and the member's output is then lost too.
    """
    sides, beliefs = slots.shape[1], slots.shape[2] // len(outputs)
    grid, mass = slots.reshape(len(slots), sides, len(outputs), beliefs), np.zeros((2, beliefs))
    grid[slot] = 0.0
    for delivered in range(-1, len(outputs)):
        if not _mass_at(slots, member, delivered, mass):
            continue
        enough = 0  # the least level that the rest must reach
        for output in range(len(outputs)):
            missing = outputs[output] - (outputs[delivered] if delivered >= 0 else 0.0)
            while outputs[enough] < missing - SAME_OUTPUT:
                enough += 1
            source = if_down if delivered < 0 else rest if is_vote or missing > SAME_OUTPUT else UP
            for side in range(sides):
                for belief in range(beliefs):
                    grid[slot, side, output, belief] += mass[0, belief] * grid[source, side, enough, belief]
            for belief in range(beliefs if sides > FLOW else 0):
                grid[slot, FLOW, output, belief] += mass[1, belief] * grid[source, DOWN, enough, belief]


@kernel
def _mass_at(slots: Floats, member: int, output: int, mass: Floats) -> bool:
    """Fill in the share of time at exactly this level (-1 for no output), and its derivative. False if both are 0."""
    beliefs, is_any = mass.shape[1], False
    for belief in range(beliefs):
        # Below the lowest level lies a part that always works, and above the highest one that never does.
        lower, at = (member, output * beliefs + belief) if output >= 0 else (UP, 0)
        above = (output + 1) * beliefs + belief
        upper, above = (member, above) if above < slots.shape[2] else (DOWN, 0)
        mass[0, belief] = max(_worsening(slots, lower, at, upper, above), 0.0)
        if slots.shape[1] > FLOW:
            mass[1, belief] = slots[upper, FLOW, above] - slots[lower, FLOW, at]
        is_any = is_any or mass[0, belief] != 0 or mass[1, belief] != 0
    return is_any


@kernel
def summed_units(kinds: Floats, counts: Ints, required: int, outputs: Floats) -> Floats:
    """For each row of counts, the output of so many independent units of each kind, of which `required` must work."""
    slots = _empty_slots(required + 1, kinds.shape[1], kinds.shape[2])
    out, unit = np.empty((len(counts), kinds.shape[1], kinds.shape[2])), len(slots) - 1
    at_least = np.arange(2, required + 3)  # the slot for each number of units that must work. That for 0 is spare
    for row in range(len(counts)):
        for needed in range(1, required + 1):
            _copy(slots, DOWN, slots, at_least[needed])
        for kind in range(len(kinds)):
            _copy(kinds, kind, slots, unit)
            for _ in range(counts[row, kind]):
                for needed in range(required, 0, -1):
                    fewer, same = at_least[max(needed - 1, 1)], at_least[needed]
                    if len(outputs) == 1:
                        _case(slots, unit, fewer if needed > 1 else UP, same, at_least[0])
                    else:
                        _sum(slots, outputs, unit, fewer, same, needed > 1, at_least[0])
                    at_least[0], at_least[needed] = same, at_least[0]
        _copy(slots, at_least[required], out, row)
    return out


@kernel
def _copies(
    slots: Floats, outputs: Floats, adds: Adds, copies: int, one: int, required: int, common_cause: float, slot: int
) -> None:
    """So many copies of a group. For the share `common_cause` they are all in one state, and else independent."""
    if copies < required:
        _copy(slots, DOWN, slots, slot)
        return
    if adds is None:
        _binomial(slots, copies, one, required, slot)
    elif copies == 1:
        _copy(slots, one, slots, slot)
    else:
        _copy(summed_units(slots[one : one + 1], np.full((1, 1), copies), required, outputs), 0, slots, slot)
    beliefs, each = slots.shape[2] // len(outputs), 0
    for output in range(len(outputs) if common_cause else 0):
        while outputs[each] * copies < outputs[output] - SAME_OUTPUT:
            each += 1
        for side in range(slots.shape[1]):
            for belief in range(beliefs):
                slots[slot, side, output * beliefs + belief] *= 1 - common_cause
                slots[slot, side, output * beliefs + belief] += common_cause * slots[one, side, each * beliefs + belief]


@kernel
def _binomial(slots: Floats, copies: int, one: int, required: int, slot: int) -> None:
    """The terms for 0, 1, ... copies up, summed to either side of `required` by Horner's rule."""
    sides, levels, powers, ways = slots.shape[1], slots.shape[2], len(slots) - 1, 1.0
    for level in range(levels):
        slots[powers, UP, level] = 1.0
        for side in range(sides):
            slots[slot, side, level] = 0.0
    for working in range(copies + 1):
        for side in range(sides):
            for level in range(levels):
                slots[slot, side, level] *= slots[one, DOWN, level] if side != FLOW or working > required else 1.0
        counted_in = UP if working >= required else DOWN
        for level in range(levels):
            slots[slot, counted_in, level] += ways * slots[powers, UP, level]
        if sides > FLOW and working == required - 1:  # one of the others is the last that is needed, and fails
            for level in range(levels):
                slots[slot, FLOW, level] = (
                    ways * (copies - working) * slots[powers, UP, level] * slots[one, FLOW, level]
                )
        for level in range(levels):
            slots[powers, UP, level] *= slots[one, UP, level]
        ways = ways * (copies - working) / (working + 1)


@kernel
def _planned(slots: Floats, share: float, so_far: int, whole: int, one_out: int, slot: int) -> None:
    """For this share of the year, in which the mix `so_far` has nothing out, one copy is out for planned work."""
    for side in range(slots.shape[1]):
        for level in range(slots.shape[2]):
            change = share * (slots[one_out, side, level] - slots[whole, side, level])
            slots[slot, side, level] = max(slots[so_far, side, level] + change, 0.0)


@kernel
def _cap(slots: Floats, outputs: Floats, one: int, size: float, slot: int) -> None:
    """A copy that delivers at most `size`."""
    beliefs = slots.shape[2] // len(outputs)
    for side in range(slots.shape[1]):
        for level in range(slots.shape[2]):
            is_within = outputs[level // beliefs] <= size + SAME_OUTPUT
            slots[slot, side, level] = slots[one if is_within else DOWN, side, level]
