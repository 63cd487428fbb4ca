"""A plant's structure as a list of steps, and what comes of following it. A series is the shortest such list.

Here a design is a row of the arrays for each column: `rows` holds one design after another.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from umrap_core.model.decision_diagram import DOWN, UP, factored
from umrap_core.model.gates import Gate
from umrap_core.model.outputs import Outputs
from umrap_core.model.redundancy import hazard_of, states_of
from umrap_core.model.steps import CAP, CASE, COPIES, PLANNED, SUM, UNITS, Adds, follow, work_of
from umrap_core.model.structure import Group, Node, holders, walk
from umrap_core.numerics.arrays import Floats, Ints, in_pieces


class Plan(NamedTuple):
    steps: Ints
    figures: Floats
    """One for each step."""
    outputs: Outputs
    adds: Adds
    parts: Ints
    """The slots that are wanted. As a plant, they are in series."""
    holdings: Ints
    """Rows of a column and that of the group whose copies hold it, or -1, and how many of those copies are owned.
    Groups come before their members."""

    @property
    def is_series(self) -> bool:
        """Whether the rows' hazards simply add. A row that makes no difference has a step too, but is no part."""
        return len(self.parts) == len(self.holdings) and bool((self.steps[:, 0] == UNITS).all())

    def work(self, most_copies: Ints, most_masses: Ints) -> int:
        """Of following it once, in cases of a diagram. The arguments have a number for each column: see `work_of`."""
        outputs, total, masses = len(self.outputs.levels), 0, [0, 1]
        for step in self.steps.tolist():
            kind, first = step[:2]
            copies = int(most_copies[first]) if kind == COPIES else 0
            work, own = (1, int(most_masses[first])) if kind == UNITS else work_of(step, outputs, masses, copies)
            total += work
            masses.append(min(own, outputs))
        return total


def plan_of(root: Group, outputs: Outputs, parts: Sequence[Node] | None = None) -> Plan:
    """By default the parts are the root's members. The root's own rule is worked out only if it is a part."""
    adds: Adds = len(outputs.levels) > 1 or None
    planner = _Planner(adds)
    wanted = [planner.slot_of(node) for node in (root.members if parts is None else parts)]
    owned = {node.column: node.owned for node in walk(root) if isinstance(node, Group)}
    holdings = [(c, -1, 0) if above is None else (c, above, owned[above]) for c, above in holders(root).items()]
    steps, figures = zip(*planner.slots, strict=True)
    return Plan(np.array(steps), np.array(figures), outputs, adds, np.array(wanted), np.array(holdings))


class _Planner:
    """Its methods add the steps that a part needs, and return the slot that then holds it."""

    def __init__(self, adds: Adds) -> None:
        """Unless there are levels of output to add, every rule is a decision diagram."""
        self.slots: dict[tuple[tuple[int, ...], float], int] = {}
        """By step and figure, so that no step is taken twice."""
        self._adds = adds
        self._one_copy_of: dict[int, int] = {}

    def slot_of(self, node: Node) -> int:
        if not isinstance(node, Group):
            return self._step(UNITS, node)
        whole = self._copies(node)
        if node.column is None or not node.planned:
            return whole
        return self._planned(node, whole, whole, self._copies(node, out=1))

    def _step(self, *numbers: int, figure: float = 0.0) -> int:
        step = (*numbers, 0, 0, 0)[:5]
        return self.slots.setdefault((step, figure), len(self.slots) + 2)

    def _planned(self, group: Group, so_far: int, whole: int, one_out: int) -> int:
        assert group.column is not None
        return self._step(PLANNED, group.column, so_far, whole, one_out, figure=group.planned)

    def _copies(self, group: Group, out: int = 0) -> int:
        """With so many of them `out` for planned work."""
        if id(group) not in self._one_copy_of:
            self._one_copy_of[id(group)] = self._one_copy(group)
        one = self._one_copy_of[id(group)]
        if group.column is None:
            return one
        if group.size < 1:
            one = self._step(CAP, one, figure=group.size)
        return self._step(COPIES, group.column, one, group.required, out, figure=group.common_cause)

    def _one_copy(self, group: Group) -> int:
        turns = dict(zip(group.turns, group.taking_turns, strict=True))
        members = [self._copies(turns[i]) if i in turns else self.slot_of(m) for i, m in enumerate(group.members)]
        mix = none_out = self._rule(group.needs, members)
        for place, member in turns.items():
            with_one_out = [*members[:place], self._copies(member, out=1), *members[place + 1 :]]
            mix = self._planned(member, mix, none_out, self._rule(group.needs, with_one_out))
        return mix

    def _rule(self, gate: Gate, members: list[int]) -> int:
        if self._adds and gate.adds:
            return self._summed(gate.needed, members)
        cases = [DOWN, UP]
        for member, if_up, if_down in factored(gate).cases:
            is_bare = (if_up, if_down) == (UP, DOWN)
            cases.append(
                members[member] if is_bare else self._step(CASE, members[member], cases[if_up], cases[if_down])
            )
        return cases[-1]

    def _summed(self, needed: int, members: list[int]) -> int:
        at_least = dict.fromkeys(range(1, needed + 1), DOWN)  # the sum so far, if so many must deliver
        for taken, member in enumerate(members, start=1):
            to_come = len(members) - taken
            for count in range(min(needed, taken), max(needed - to_come, 1) - 1, -1):
                rest = at_least[max(count - 1, 1)]
                at_least[count] = self._step(SUM, member, rest, at_least[count], count > 1)
        return at_least[needed]


def plant_hazard(plan: Plan, hazard: Floats, counts: Ints, rows: Ints) -> Floats:
    """Of each design at each belief level, over all levels of output. `hazard` and `counts` have a row a choice."""
    pieces = in_pieces(rows, len(plan.parts) * hazard.shape[1])
    if plan.is_series:
        return np.concatenate([plan.outputs.averaged(hazard[piece].sum(axis=1)) for piece in pieces])
    states = states_of(hazard)
    parts = (part_states(plan, states, counts, piece) for piece in pieces)
    return np.concatenate([plan.outputs.averaged(hazard_of(each).sum(axis=1)) for each in parts])


def part_states(plan: Plan, states: Floats, counts: Ints, rows: Ints) -> Floats:
    """For each design, the states of the plan's parts. A series takes no step, and so need not compile any."""
    if plan.is_series:
        return states.take(rows[:, plan.steps[plan.parts - 2, 1]], axis=0)
    rows = np.ascontiguousarray(rows, dtype=np.int64)
    return follow(plan.steps, plan.figures, plan.outputs.levels, plan.adds, plan.parts, states, counts, rows)
