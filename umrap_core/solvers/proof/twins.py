"""The tie rule for subsystems that a front cannot tell apart.

Designs that only swap the choices of such twins tie, so one order of them is searched: the dearer choice goes to the
twin that is better on the other front, and failing that to the earlier one. A design that can be on both fronts is then
the one kept on each.
"""

from collections import defaultdict
from itertools import pairwise

import numpy as np

from umrap_core.numerics.arrays import Floats, Ints, Picks

BEFORE, AFTER, RANK = range(3)
"""The columns of a twin table, which has a row a subsystem: the twin just before it in the order of the rule, whose
pick is at least its own, and the one just after it, or -1 for none; and a number that rises in that order."""

_ROUNDING = 1e-13


def twin_table(starts: Ints, exact: Floats, cost: Floats, other_cost: Floats) -> Ints:
    """Twins have equal rows of `exact`, and of `cost` up to rounding. `other_cost` has a value a choice."""
    spans = [slice(low, high) for low, high in pairwise(starts.tolist())]
    alike: dict[bytes, list[list[int]]] = defaultdict(list)
    order = np.argsort(np.add.reduceat(other_cost, starts[:-1]), kind="stable")
    for index in order.tolist():
        own, groups = cost[spans[index]], alike[exact[spans[index]].tobytes()]
        noise = _ROUNDING * np.abs(own).max(axis=1, keepdims=True)  # each choice's own: others may be far dearer
        group = next((group for group in groups if (np.abs(cost[spans[group[0]]] - own) <= noise).all()), None)
        if group is None:
            groups.append([index])
        else:
            group.append(index)
    table = np.full((len(spans), 3), -1, dtype=np.int64)
    table[:, RANK] = np.argsort(order)
    for group in (group for groups in alike.values() for group in groups if len(group) > 1):
        table[group[1:], BEFORE], table[group[:-1], AFTER] = group[:-1], group[1:]
    return table


def canonical(twins: Ints, picks: Picks) -> Picks:
    """The same designs, with the twins' choices in the order of the rule."""
    if twins[:, BEFORE].max() < 0:
        return picks
    before = {index: twin for index, twin in enumerate(twins[:, BEFORE].tolist()) if twin >= 0}
    picks = picks.copy()
    for last in before.keys() - before.values():
        group = [last]
        while group[-1] in before:
            group.append(before[group[-1]])
        picks[:, group] = np.sort(picks[:, group], axis=1)
    return picks
