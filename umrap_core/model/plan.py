"""Working out a tree of groups at each belief level.

The shares of time up and down are both carried, each as a sum of products, so neither is ever taken from 1.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from umrap_core.model.decision_diagram import DOWN, UP, factored
from umrap_core.model.redundancy import MAX_HAZARD, hazard_of, states_of
from umrap_core.model.scoring import risk_of
from umrap_core.model.structure import Group, Node, holders
from umrap_core.numerics.arrays import Floats, Ints, Picks
from umrap_core.numerics.compiled import kernel

_VALUES_AT_ONCE = 2_000_000
_UNITS, _CASE, _COPIES = range(3)


class Plan(NamedTuple):
    """A tree as steps for a kernel. Slots DOWN and UP hold those two states, and step i fills slot i + 2."""

    steps: Ints
    """The kind of step, then: a column; or a member's slot and those to go on with if it is up and down; or a column,
    the slot of one copy and the number required."""
    outputs: Ints
    """The slots that are wanted."""
    holdings: Ints
    """Rows of a column and that of the group whose copies hold it, or -1. Groups come before their members."""


def plan_of(root: Group, outputs: Sequence[Node] | None = None) -> Plan:
    """By default the outputs are the root's members. The root's own rule is worked out only if it is an output."""
    steps: list[tuple[int, ...]] = []
    slots: dict[int, int] = {}

    def add(*step: int) -> int:
        steps.append(step)
        return len(steps) + 1

    def slot_of(node: Node) -> int:
        if not isinstance(node, Group):
            return add(_UNITS, node, 0, 0)
        if id(node) not in slots:
            members, cases = [slot_of(member) for member in node.members], [DOWN, UP]
            for member, if_up, if_down in factored(node.needs).cases:
                is_bare = (if_up, if_down) == (UP, DOWN)
                cases.append(members[member] if is_bare else add(_CASE, members[member], cases[if_up], cases[if_down]))
            slots[id(node)] = cases[-1] if node.column is None else add(_COPIES, node.column, cases[-1], node.required)
        return slots[id(node)]

    wanted = [slot_of(node) for node in (root.members if outputs is None else outputs)]
    holdings = [(column, -1 if above is None else above) for column, above in holders(root).items()]
    return Plan(*(np.array(values, dtype=np.int64) for values in (steps, wanted, holdings)))


def plant_hazard(plan: Plan, hazard: Floats, counts: Ints, rows: Ints) -> Floats:
    """Of each design at each level, with the plan's outputs in series. `hazard` and `counts` have a row a choice."""
    if (plan.steps[:, 0] == _UNITS).all():
        return sum((hazard[column] for column in rows.T), np.zeros((len(rows), hazard.shape[1])))
    states = states_of(hazard)
    pieces = np.array_split(
        np.ascontiguousarray(rows, dtype=np.int64), rows.size * hazard.shape[1] // _VALUES_AT_ONCE + 1
    )
    return np.concatenate([hazard_of(tree_states(plan, states, counts, piece)).sum(axis=1) for piece in pieces])


def copies_of(plan: Plan, counts: Ints, rows: Ints) -> Floats:
    """How many times each design (rows) holds each column: the product of the copies of the groups above it."""
    copies = np.ones(rows.shape)
    for column, above in plan.holdings.tolist():
        if above >= 0:
            copies[:, column] = copies[:, above] * counts[rows[:, above]]
    return copies


@kernel
def tree_states(plan: Plan, states: Floats, counts: Ints, rows: Ints) -> Floats:
    """For each design, given as a row of `states` and `counts` for each column: the states of the plan's outputs."""
    slots = _empty_slots(plan, states.shape[2])
    out = np.empty((len(rows), len(plan.outputs), 2, states.shape[2]))
    for design in range(len(rows)):
        _follow(plan.steps, states, counts, rows[design], slots)
        for output in range(len(plan.outputs)):
            for side in range(2):
                for level in range(states.shape[2]):
                    out[design, output, side, level] = slots[plan.outputs[output], side, level]
    return out


@kernel
def score_tree(
    measure: int,
    plan: Plan,
    starts: Ints,
    weights: Floats,
    states: Floats,
    counts: Ints,
    choice_cost: Floats,
    choice_use: Floats,
    limits: Floats,
    picks: Picks,
) -> Floats:
    """The rows of `Scores`, with the plan's outputs in series. A design that can never work counts as infeasible."""
    out = np.empty((3, len(picks)))
    slots, rise = _empty_slots(plan, len(weights)), np.empty(len(weights))
    rows, copies = np.empty(picks.shape[1], dtype=np.int64), np.empty(picks.shape[1])
    for design in range(len(picks)):
        for i in range(len(plan.holdings)):
            column, above = plan.holdings[i, 0], plan.holdings[i, 1]
            rows[column] = starts[column] + picks[design, column]
            copies[column] = 1.0 if above < 0 else copies[above] * counts[rows[above]]
        squares, excess = 0.0, 0.0
        for level in range(choice_cost.shape[1]):
            squares += _total(choice_cost, level, rows, copies) ** 2
        for resource in range(len(limits)):
            used = _total(choice_use, resource, rows, copies)
            if used > limits[resource]:
                excess += 1 - limits[resource] / used
        _follow(plan.steps, states, counts, rows, slots)
        floor = _in_series(slots, plan.outputs, rise)
        out[0, design] = risk_of(measure, weights, floor, rise)
        out[1, design] = math.sqrt(squares)
        out[2, design] = excess + 1 if floor == np.inf else excess
    return out


@kernel
def _total(values: Floats, column: int, rows: Ints, copies: Floats) -> float:
    total = 0.0
    for i in range(len(rows)):
        total += copies[i] * values[rows[i], column]
    return total


@kernel
def _in_series(slots: Floats, parts: Ints, rise: Floats) -> float:
    """The hazard at the lowest level, and into `rise` what `rise_of` describes."""
    floor = 0.0
    for level in range(len(rise)):
        rise[level] = 0.0
    for part in parts:
        down, up = slots[part, DOWN, 0], slots[part, UP, 0]
        if up == 0:
            return np.inf
        floor += min(math.log1p(down / up), MAX_HAZARD)
        for level in range(len(rise)):
            lost = slots[part, DOWN, level] - down if down < up else up - slots[part, UP, level]
            rise[level] += lost / up * (1 - rise[level])
    return floor


@kernel
def _empty_slots(plan: Plan, levels: int) -> Floats:
    slots = np.zeros((len(plan.steps) + 2, 2, levels))
    for level in range(levels):
        slots[DOWN, DOWN, level] = slots[UP, UP, level] = 1.0
    return slots


@kernel
def _follow(steps: Ints, states: Floats, counts: Ints, rows: Ints, slots: Floats) -> None:
    levels = slots.shape[2]
    for step in range(len(steps)):
        kind, first, second, third, slot = steps[step, 0], steps[step, 1], steps[step, 2], steps[step, 3], step + 2
        if kind == _UNITS:
            for side in range(2):
                for level in range(levels):
                    slots[slot, side, level] = states[rows[first], side, level]
        elif kind == _CASE:
            for side in range(2):
                for level in range(levels):
                    if_up = slots[first, UP, level] * slots[second, side, level]
                    slots[slot, side, level] = if_up + slots[first, DOWN, level] * slots[third, side, level]
        else:
            _copies(slots, second, counts[rows[first]], third, slot)


@kernel
def _copies(slots: Floats, one: int, copies: int, required: int, slot: int) -> None:
    """The binomial terms of so many independent copies, summed to either side of `required`."""
    for level in range(slots.shape[2]):
        slots[slot, DOWN, level] = slots[slot, UP, level] = 0.0
    ways = 1.0
    for working in range(copies + 1):
        side = UP if working >= required else DOWN
        for level in range(slots.shape[2]):
            term = ways
            for copy in range(copies):
                term *= slots[one, UP if copy < working else DOWN, level]
            slots[slot, side, level] += term
        ways = ways * (copies - working) / (working + 1)
