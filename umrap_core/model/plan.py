"""A plant's structure as a list of steps, and what comes of following it. A series is the shortest such list.

Here a design is a row of the arrays for each column: `rows` holds one design after another.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from umrap_core.model.decision_diagram import DOWN, UP, factored
from umrap_core.model.redundancy import hazard_of, states_of
from umrap_core.model.steps import CASE, COPIES, UNITS, empty_slots, follow
from umrap_core.model.structure import Group, Node, holders, walk
from umrap_core.numerics.arrays import Floats, Ints, Picks
from umrap_core.numerics.compiled import kernel

_VALUES_AT_ONCE = 2_000_000


class Amounts(NamedTuple):
    """Of money or resources, with a row a choice."""

    each: Floats
    """What it takes in each copy of its group."""
    owned: Floats
    """What it takes besides in a new copy: the price of the units that today's copies have. No columns if nothing."""


class Plan(NamedTuple):
    steps: Ints
    parts: Ints
    """The slots that are wanted. As a plant, they are in series."""
    holdings: Ints
    """Rows of a column and that of the group whose copies hold it, or -1, and how many of those copies are owned.
    Groups come before their members."""

    @property
    def is_series(self) -> bool:
        """Whether the rows' hazards simply add."""
        return bool((self.steps[:, 0] == UNITS).all())


def plan_of(root: Group, parts: Sequence[Node] | None = None) -> Plan:
    """By default the parts are the root's members. The root's own rule is worked out only if it is a part."""
    steps: list[tuple[int, ...]] = []
    slots: dict[int, int] = {}

    def add(*step: int) -> int:
        steps.append(step)
        return len(steps) + 1

    def slot_of(node: Node) -> int:
        if not isinstance(node, Group):
            return add(UNITS, node, 0, 0)
        if id(node) not in slots:
            members, cases = [slot_of(member) for member in node.members], [DOWN, UP]
            for member, if_up, if_down in factored(node.needs).cases:
                is_bare = (if_up, if_down) == (UP, DOWN)
                cases.append(members[member] if is_bare else add(CASE, members[member], cases[if_up], cases[if_down]))
            slots[id(node)] = cases[-1] if node.column is None else add(COPIES, node.column, cases[-1], node.required)
        return slots[id(node)]

    wanted = [slot_of(node) for node in (root.members if parts is None else parts)]
    owned = {node.column: node.owned for node in walk(root) if isinstance(node, Group)}
    holdings = [(c, -1, 0) if above is None else (c, above, owned[above]) for c, above in holders(root).items()]
    return Plan(*(np.array(values, dtype=np.int64) for values in (steps, wanted, holdings)))


def plant_hazard(plan: Plan, hazard: Floats, counts: Ints, rows: Ints) -> Floats:
    """Of each design at each level. `hazard` and `counts` have a row a choice."""
    pieces = np.array_split(rows, rows.size * hazard.shape[1] // _VALUES_AT_ONCE + 1)
    if plan.is_series:
        return np.concatenate([hazard[piece].sum(axis=1) for piece in pieces])
    states = states_of(hazard)
    parts = (part_states(plan, states, counts, np.ascontiguousarray(piece, dtype=np.int64)) for piece in pieces)
    return np.concatenate([hazard_of(each).sum(axis=1) for each in parts])


@kernel
def part_states(plan: Plan, states: Floats, counts: Ints, rows: Ints) -> Floats:
    """For each design, the states of the plan's parts."""
    _, sides, levels = states.shape
    slots = empty_slots(len(plan.steps), sides, levels)
    out = np.empty((len(rows), len(plan.parts), sides, levels))
    for design in range(len(rows)):
        follow(plan.steps, states, counts, rows[design], slots)
        for part in range(len(plan.parts)):
            for side in range(sides):
                for level in range(levels):
                    out[design, part, side, level] = slots[plan.parts[part], side, level]
    return out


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
    for piece in np.array_split(np.arange(len(rows)), rows.size * cost.shape[1] // _VALUES_AT_ONCE + 1):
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
