"""Turning groups into lists of ways, from the leaves up, so that the series solver can take them as subsystems."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from umrap_core.model.choice_table import rising
from umrap_core.model.outages import outages_of_parts
from umrap_core.model.problem import PlantProblem
from umrap_core.model.redundancy import hazard_of
from umrap_core.model.structure import Gate, Group, Node, columns_in, top_columns, walk
from umrap_core.numerics.arrays import Floats, Picks
from umrap_core.solvers.groups.ways import Assembly, Combinations, Ways, ways_of_column
from umrap_core.solvers.problem import SeriesProblem, series_problem

_FEW_OUTPUTS = 4
_STEPS_PER_COMBINATION = 300


@dataclass(frozen=True)
class Effort:
    most_combinations: int
    """That are looked at in one step."""
    most_ways: int | None = None
    """That may be left of them by pruning. With None, all are listed."""
    most_in_a_lone_network: int = 20_000
    steps: float = 8e9
    """In all, of about a nanosecond each."""
    most_values: int = 10_000_000
    """In all the lists that are held at once."""


LISTING = Effort(most_combinations=30_000)


@dataclass(frozen=True, eq=False)
class Reduced:
    whole: PlantProblem
    assembly: Assembly
    gave_up: bool
    """Whether pruning left two lists too long to merge, and stopped there."""

    @property
    def is_series(self) -> bool:
        return not any(isinstance(member, Group) for member in self.assembly.problem.root.members)

    def spelled_out(self, picks: Picks) -> Picks:
        """As designs of the whole."""
        return self.whole.canonical(self.assembly.spelled_out(picks)[:, np.argsort(self.assembly.columns)])


def in_series(problem: PlantProblem) -> SeriesProblem:
    """For a tree with no groups left."""
    hazard, use = rising(hazard_of(problem.states), len(problem.weights)), problem.use.copy()
    if problem.counts_outages:
        use[:, problem.outage_limit.place] = outages_of_parts(problem.states, problem.outage_limit.weights)
    no_ties_to_settle = np.zeros(len(hazard))
    arrays = problem.outputs.shares, hazard, problem.cost, use, problem.limits, no_ties_to_settle
    return series_problem(problem.measure, problem.starts, problem.weights, *arrays)


def reduced(problem: PlantProblem, effort: Effort, check: Callable[[], None]) -> Reduced:
    """A group that has too many combinations stays a group, of members that are reduced as far as they can be.

    Nothing is pruned under a limit on outages: a part that is down more can make the plant stop less often.
    """
    if problem.counts_outages and effort.most_ways:
        effort = LISTING
    outputs = len(problem.outputs.levels)
    if outputs > _FEW_OUTPUTS:  # a combination then takes longer, and a way more room
        most = max(effort.most_combinations * _FEW_OUTPUTS // outputs, 1)
        effort = replace(effort, most_combinations=most, most_ways=effort.most_ways and min(effort.most_ways, most))
    return _Reducer(problem, effort, check).run()


class _Reducer:
    """In the nodes that it returns, a number is a place in `_parts`."""

    def __init__(self, problem: PlantProblem, effort: Effort, check: Callable[[], None]) -> None:
        self._problem, self._effort, self._check = problem, effort, check
        self._parts: list[Ways] = []
        self._steps_left, self._gave_up = effort.steps, False
        self._ways_left = effort.most_values // (problem.states.shape[2] + problem.cost.shape[1])
        self._least_use = _least_use(problem)
        self._open_columns = {c for c, low in enumerate(problem.lowest) if np.diff(problem.starts[c : c + 2]) > low + 1}

    def run(self) -> Reduced:
        top = self._in_series(self._problem.root)
        if self._effort.most_ways and any(isinstance(node, Group) for node in top):
            top = self._merged(top, needs_all=True)
        for node in top:
            if not isinstance(node, Group):
                ways = self._parts[node]
                self._parts[node] = ways.take(self._problem.can_work(ways.states))
        return Reduced(self._problem, self._assembly(Group.needing(len(top), *top)), self._gave_up)

    def _in_series(self, node: Node) -> list[Node]:
        """The node as reduced parts that are all needed. One copy of a group that needs all is just its members."""
        if not isinstance(node, Group):
            return [self._pruned_alone(self._added(ways_of_column(self._problem, node)))]
        if node.column is not None:
            own = self._added(ways_of_column(self._problem, node.column))
            if self._parts[own].counts.tolist() == [1]:
                return [own, *self._in_series(replace(node, column=None))]
            return [self._combined(self._copies(node, own))]
        if node.bought_with:
            return [self._with_switches(node)]
        if node.turns:
            return [self._in_turns(node)]
        node = _unfolded(node)
        if node.needs.needs_all and not node.needs.is_network:
            return [part for member in node.members for part in self._in_series(member)]
        members = [self._as_one(self._in_series(member), needs_all=True) for member in node.members]
        if node.needs.needed == 1 and not node.needs.is_network:
            return [self._as_one(members, needs_all=False)]
        return [self._network(replace(node, members=tuple(members)))]

    def _copies(self, group: Group, own: int) -> Group:
        """The group with one copy reduced. `own` is the list of its numbers of copies."""
        one_copy = self._merged(self._in_series(replace(group, column=None)), needs_all=True)
        return replace(
            group, needs=Gate.of(len(one_copy), len(one_copy)), members=tuple(one_copy), column=own, turns=()
        )

    def _in_turns(self, group: Group) -> Node:
        """Members that take turns at planned work depend on each other, so they become one list all at once."""
        members = list[Node]()
        for place, member in enumerate(group.members):
            if place in group.turns and isinstance(member, Group) and member.column is not None:
                members.append(self._copies(member, self._added(ways_of_column(self._problem, member.column))))
            else:
                members.append(self._as_one(self._in_series(member), needs_all=True))
        group = replace(group, members=tuple(members))
        lists = sum(not isinstance(node, Group) for node in walk(group))
        return self._combined(group) if lists == len(members) else group

    def _with_switches(self, group: Group) -> Node:
        """A switch keeps its counts. What is bought with it is reduced as if it were there, and can then be missing."""
        switches = {place for _, places in group.bought_with for place in places}
        members = [
            self._added(ways_of_column(self._problem, member))
            if place in switches and not isinstance(member, Group)
            else self._as_one(self._in_series(member), needs_all=True)
            for place, member in enumerate(group.members)
        ]
        for part in (part for place, _ in group.bought_with for part in top_columns(members[place])):
            self._parts[part] = self._parts[part].or_left_out()
        return self._combined(replace(group, members=tuple(members)))

    def _as_one(self, nodes: list[Node], *, needs_all: bool) -> Node:
        nodes = self._merged(nodes, needs_all=needs_all)
        return Group.needing(len(nodes) if needs_all else 1, *nodes) if len(nodes) > 1 else nodes[0]

    def _merged(self, nodes: list[Node], *, needs_all: bool) -> list[Node]:
        """Those that are lists, merged pair by pair for as long as that works, and then the rest."""
        lists = [node for node in nodes if not isinstance(node, Group)]
        rest: list[Node] = [node for node in nodes if isinstance(node, Group)]
        while len(lists) > 1:
            lists.sort(key=lambda part: len(self._parts[part]), reverse=True)
            pair = Group.needing(2 if needs_all else 1, lists.pop(), lists.pop())
            merged = self._combined(pair)
            if isinstance(merged, Group):
                self._gave_up = self._effort.most_ways is not None
                return [*lists, *pair.members, *rest]
            lists.append(merged)
        return [*lists, *rest]

    def _network(self, group: Group) -> Node:
        """Where it is all that there is to choose, bounding it beats listing it."""
        assembly = self._assembly(group)
        is_alone = self._open_columns <= set(assembly.columns)
        if self._effort.most_ways and is_alone and assembly.size > self._effort.most_in_a_lone_network:
            return group
        return self._combined(group)

    def _combined(self, group: Group) -> Node:
        """As one list, or as it is if that would be too much."""
        effort, held = self._effort, [len(self._parts[part]) for part in columns_in(group)]
        is_nested = not group.turns and any(isinstance(member, Group) for member in group.members)
        if self._gave_up or is_nested or (size := math.prod(held)) > effort.most_combinations:
            return group
        assembly = self._assembly(Group.needing(1, group))
        steps = size * (assembly.problem.steps_per_design + _STEPS_PER_COMBINATION)
        if steps > self._steps_left or min(size, effort.most_ways or size) > self._ways_left + sum(held):
            return group
        combinations = Combinations(assembly, self._room_for(assembly), self._check)
        self._steps_left -= steps
        ways = combinations.pruned(effort.most_ways, self._steps_left) if effort.most_ways else combinations.all()
        self._steps_left -= combinations.steps
        if ways is None:
            return group
        self._ways_left -= len(ways) - sum(held)
        return self._added(ways)

    def _pruned_alone(self, part: int) -> int:
        size = len(self._parts[part])
        if not self._effort.most_ways or size == 1 or self._gave_up or self._steps_left < 0:
            return part
        assembly = self._assembly(Group.needing(1, part))
        combinations = Combinations(assembly, self._room_for(assembly), self._check)
        ways = combinations.pruned(size, self._steps_left)
        self._steps_left -= combinations.steps
        return part if ways is None else self._added(ways)

    def _room_for(self, assembly: Assembly) -> Floats:
        """The limits, less what all other columns use at the least."""
        others = np.delete(self._least_use, assembly.columns, axis=0).sum(axis=0)
        return self._problem.limits * (1 + 1e-13) - others

    def _assembly(self, root: Group) -> Assembly:
        return Assembly.of(self._problem, root, self._parts)

    def _added(self, ways: Ways) -> int:
        self._parts.append(ways)
        return len(self._parts) - 1


def _unfolded(group: Group) -> Group:
    """`A & B | C` as a group of C and of an inner group, so that all and any can be merged by pairs."""
    if group.needs.is_network:
        return group
    parts = group.needs.parts
    members = [
        _unfolded(Group(part, group.members)) if isinstance(part, Gate) else group.members[part] for part in parts
    ]
    return replace(group, needs=Gate.of(group.needs.needed, len(parts)), members=tuple(members))


def _least_use(problem: PlantProblem) -> Floats:
    """By each column, over its copies, in any design."""
    least = np.zeros((len(problem.lowest), len(problem.limits)))
    copies = {-1: 1.0}
    for column, above, _ in problem.plan.holdings.tolist():
        choices = problem.choices_of(column)
        least[column] = copies[above] * problem.use[choices].min(axis=0)
        copies[column] = copies[above] * problem.counts[choices].min()
    return least
