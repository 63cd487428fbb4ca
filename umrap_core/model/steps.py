"""The steps by which one value goes up the structure: the shares of time down and up, at each belief level.

Both are carried, each as a sum of products, so neither is ever taken from 1. A step reads some *slots* and fills its
own. Slots DOWN and UP hold those two states, step i fills slot i + 2, and the last slot is for scribbling.
"""

import numpy as np

from umrap_core.model.decision_diagram import DOWN, UP
from umrap_core.numerics.arrays import Floats, Ints
from umrap_core.numerics.compiled import kernel

UNITS, CASE, COPIES = range(3)
"""The kinds of step. A row of steps holds the kind, and then the numbers that its function takes."""


@kernel
def empty_slots(steps: int, sides: int, levels: int) -> Floats:
    slots = np.zeros((steps + 3, sides, levels))
    for level in range(levels):
        slots[DOWN, DOWN, level] = slots[UP, UP, level] = 1.0
    return slots


@kernel
def follow(steps: Ints, states: Floats, counts: Ints, rows: Ints, slots: Floats) -> None:
    """For one design, given as a row of `states` and `counts` for each column."""
    for step in range(len(steps)):
        kind, first, second, third, slot = steps[step, 0], steps[step, 1], steps[step, 2], steps[step, 3], step + 2
        if kind == UNITS:
            _units(slots, states, rows[first], slot)
        elif kind == CASE:
            _case(slots, first, second, third, slot)
        else:
            _copies(slots, counts[rows[first]], second, third, slot)


@kernel
def _units(slots: Floats, states: Floats, row: int, slot: int) -> None:
    for side in range(slots.shape[1]):
        for level in range(slots.shape[2]):
            slots[slot, side, level] = states[row, side, level]


@kernel
def _case(slots: Floats, member: int, if_up: int, if_down: int, slot: int) -> None:
    """One case of a decision diagram. `all`, `any`, votes and networks are made of these."""
    for side in range(slots.shape[1]):
        for level in range(slots.shape[2]):
            while_up = slots[member, UP, level] * slots[if_up, side, level]
            slots[slot, side, level] = while_up + slots[member, DOWN, level] * slots[if_down, side, level]


@kernel
def _copies(slots: Floats, copies: int, one: int, required: int, slot: int) -> None:
    """The binomial terms of so many independent copies, summed to either side of `required` by Horner's rule."""
    levels, powers, ways = slots.shape[2], len(slots) - 1, 1.0
    for level in range(levels):
        slots[slot, DOWN, level], slots[slot, UP, level], slots[powers, UP, level] = 0.0, 0.0, 1.0
    for working in range(copies + 1):
        side = UP if working >= required else DOWN
        for level in range(levels):
            slots[slot, DOWN, level] *= slots[one, DOWN, level]
            slots[slot, UP, level] *= slots[one, DOWN, level]
            slots[slot, side, level] += ways * slots[powers, UP, level]
            slots[powers, UP, level] *= slots[one, UP, level]
        ways = ways * (copies - working) / (working + 1)
