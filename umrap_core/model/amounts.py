"""Money and resources, summed over all the copies that a design holds of each row."""

from typing import NamedTuple

import numpy as np

from umrap_core.model.plan import Plan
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
    to_pay, owned = (half.copy() for half in np.hsplit(cost, 2))
    return totals(plan.holdings, np.zeros(rows.shape[1], dtype=np.int64), counts, to_pay, owned, rows)


@kernel
def totals(holdings: Ints, starts: Ints, counts: Ints, each: Floats, owned: Floats, picks: Picks | Ints) -> Floats:
    """For each design, the sum of its choices' `Amounts`, over all copies. `holdings` are those of a plan."""
    columns = picks.shape[1]
    out = np.empty((len(picks), each.shape[1]))
    rows, copies, owned_copies = np.empty(columns, dtype=np.int64), np.empty(columns), np.empty(columns)
    for design in range(len(picks) if each.shape[1] else 0):
        for i in range(len(holdings)):
            column, above = holdings[i, 0], holdings[i, 1]
            rows[column] = starts[column] + picks[design, column]
            if above < 0:
                copies[column] = owned_copies[column] = 1.0
            else:
                copies[column] = copies[above] * counts[rows[above]]
                owned_copies[column] = owned_copies[above] * min(counts[rows[above]], holdings[i, 2])
        for i in range(each.shape[1]):
            amount = 0.0
            for column in range(columns):
                amount += copies[column] * each[rows[column], i]
            for column in range(columns if owned.shape[1] else 0):
                amount += (copies[column] - owned_copies[column]) * owned[rows[column], i]
            out[design, i] = amount
    return out
