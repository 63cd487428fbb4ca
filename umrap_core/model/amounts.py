"""Money and resources, summed over all the copies that a design holds of each row."""

from typing import NamedTuple

import numpy as np

from umrap_core.model.plan import VALUES_AT_ONCE, Plan
from umrap_core.numerics.arrays import Floats, Ints, Picks
from umrap_core.numerics.compiled import kernel


class Amounts(NamedTuple):
    """Of money or resources, with a row a choice."""

    each: Floats
    """What it takes in each copy of its group."""
    owned: Floats
    """What it takes besides in a new copy: the price of the units that today's copies have. No columns if nothing."""


def copies_of(plan: Plan, counts: Ints, rows: Ints, *, owned: bool = False) -> Floats:
    """How many times each design holds each column: the product of the copies above it, or of the `owned` ones."""
    copies = np.ones(rows.shape)
    for column, above, standing in plan.holdings[plan.holdings[:, 1] >= 0].tolist():
        held = counts[rows[:, above]]
        copies[:, column] = copies[:, above] * (np.minimum(held, standing) if owned else held)
    return copies


def plant_cost(plan: Plan, cost: Floats, counts: Ints, rows: Ints) -> Floats:
    """Like `plant_hazard`, for the rows that `costs` gives."""
    to_pay, owned = np.hsplit(cost, 2)
    copies = copies_of(plan, counts, rows)
    new_copies = copies - copies_of(plan, counts, rows, owned=True)
    total = np.zeros((len(rows), to_pay.shape[1]))
    for piece in np.array_split(np.arange(len(rows)), rows.size * cost.shape[1] // VALUES_AT_ONCE + 1):
        total[piece] = np.einsum("ij,ijk->ik", copies[piece], to_pay[rows[piece]])
        if new_copies.any():
            total[piece] += np.einsum("ij,ijk->ik", new_copies[piece], owned[rows[piece]])
    return total


@kernel
def totals(plan: Plan, starts: Ints, counts: Ints, amounts: Amounts, picks: Picks) -> Floats:
    """For each design, the sum of its choices' amounts, over all copies."""
    each, owned = amounts
    out = np.empty((len(picks), each.shape[1]))
    rows, copies = np.empty(picks.shape[1], dtype=np.int64), np.empty((2, picks.shape[1]))
    for design in range(len(picks)):
        spell_out(plan.holdings, starts, counts, picks, design, rows, copies)
        for i in range(each.shape[1]):
            out[design, i] = total(each, owned, i, rows, copies)
    return out


@kernel
def spell_out(
    holdings: Ints, starts: Ints, counts: Ints, picks: Picks, design: int, rows: Ints, copies: Floats
) -> None:
    """Fill in, for each column of one design: its row, how many times it is held, and how many of those are owned."""
    for i in range(len(holdings)):
        column, above = holdings[i, 0], holdings[i, 1]
        rows[column] = starts[column] + picks[design, column]
        if above < 0:
            copies[0, column] = copies[1, column] = 1.0
        else:
            copies[0, column] = copies[0, above] * counts[rows[above]]
            copies[1, column] = copies[1, above] * min(counts[rows[above]], holdings[i, 2])


@kernel
def total(each: Floats, owned: Floats, i: int, rows: Ints, copies: Floats) -> float:
    """Of one column of `Amounts`."""
    amount = 0.0
    for column in range(len(rows)):
        amount += copies[0, column] * each[rows[column], i]
    if owned.shape[1]:
        for column in range(len(rows)):
            amount += (copies[0, column] - copies[1, column]) * owned[rows[column], i]
    return amount
