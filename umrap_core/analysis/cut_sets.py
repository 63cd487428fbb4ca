"""Minimal cut sets: the sets of failures that stop the plant, and that would not with any one of them mended."""

import heapq
import math
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import chain, combinations_with_replacement, count
from typing import NamedTuple

import numpy as np

from umrap_core.model.choice_table import compile_designs
from umrap_core.model.choices import Design, option_of
from umrap_core.model.decision_diagram import DOWN, UP, Case, factored
from umrap_core.model.outputs import UP_OR_DOWN
from umrap_core.model.plan import plan_of, plant_hazard
from umrap_core.model.structure import Group, Node
from umrap_core.model.system import System
from umrap_core.numerics.arrays import Floats

_KEPT_FOR_EACH_ASKED = 3
_MOST_COPIES_TOLD_APART = 3
_MOST_STEPS = 50_000


class Failure(NamedTuple):
    """A row is down, as so many of its units are. For a group they are whole copies."""

    column: int
    units: int
    copies: tuple[tuple[int, int], ...] = ()
    """For each group of several copies above it, the outermost first: its column, and which copy, from 1.
    Copy 0 is all of them, by their common cause."""
    is_planned: bool = False
    """Whether it is no failure, but planned work on a copy of a group."""


class CutSet(NamedTuple):
    failures: tuple[Failure, ...]
    ways: int
    """How many sets it stands for, which differ only in which copies are struck."""
    share: float
    """The expected time for which its failures last, in all those ways, over the expected downtime. Shares overlap."""


class _Cut(NamedTuple):
    failures: tuple[Failure, ...]
    ways: int
    chance: Floats
    """At each belief level, of all its ways together."""

    def joined(self, other: "_Cut") -> "_Cut":
        return _Cut(self.failures + other.failures, self.ways * other.ways, self.chance * other.chance)

    def in_copy(self, column: int, copy: int) -> "_Cut":
        failures = tuple(each._replace(copies=((column, copy), *each.copies)) for each in self.failures)
        return self._replace(failures=failures)


def cut_sets(system: System, design: Design, most: int = 8) -> list[CutSet]:
    """Those of the largest share, the largest first. None for a design that can never work.

    They are built from the 3 * `most` likeliest of each group.
    Under a demand, the plant stops when it delivers nothing.
    """
    finder = _Finder(system, design, _KEPT_FOR_EACH_ASKED * most)
    downtime = max(finder.mean(finder.down(system.tree)), 1e-300)
    cuts = [cut for cut in finder.cuts_of(system.tree) if cut.failures][:most]
    return [CutSet(cut.failures, cut.ways, finder.mean(cut.chance) / downtime) for cut in cuts]


class _Finder:
    def __init__(self, system: System, design: Design, kept: int) -> None:
        self._system, self._design, self._kept = system, design, kept
        self._table, _ = compile_designs(system, [design])
        self._hazard = self._table.hazard[:, : len(self._table.weights)]  # of delivering nothing at all
        self._no_failure = _Cut((), 1, np.ones(len(self._table.weights)))

    def mean(self, chance: Floats) -> float:
        return float(chance @ self._table.weights)

    def down(self, node: Node) -> Floats:
        table = self._table
        if not isinstance(node, Group):
            return -np.expm1(-self._hazard[node])
        plan = plan_of(self._system.tree, UP_OR_DOWN, [node])
        return -np.expm1(-plant_hazard(plan, self._hazard, table.counts, np.arange(len(table.counts))[None])[0])

    def cuts_of(self, node: Node) -> list[_Cut]:
        """The likeliest first. What is never down has none, and what never works has the empty one."""
        column = node.column if isinstance(node, Group) else node
        if isinstance(node, Group) and column is None:
            return self._of_one_copy(node)
        assert column is not None
        subsystem, choice = self._system.subsystems[column], self._design[column]
        to_fail = choice.units - option_of(subsystem, choice).required + 1
        if to_fail < 1:
            return [self._no_failure]
        if isinstance(node, Group):
            cuts = self._of_one_copy(node)
            if cuts and not cuts[0].failures:
                return cuts
            if to_fail <= _MOST_COPIES_TOLD_APART:
                return self._likeliest(self._of_copies(node, column, to_fail, cuts))
        chance = self.down(node)
        return [_Cut((Failure(column, to_fail),), 1, chance)] if chance.any() else []

    def _likeliest(self, cuts: Iterator[_Cut]) -> list[_Cut]:
        return heapq.nlargest(self._kept, cuts, key=lambda cut: self.mean(cut.chance))

    def _of_copies(self, group: Group, column: int, to_fail: int, cuts: list[_Cut]) -> Iterator[_Cut]:
        """A copy's cut in all by a common cause, cuts in enough copies, or in one fewer during planned work."""
        copies, certain = self._design[column].units, self._no_failure.chance
        common = group.common_cause if copies > 1 else 0.0
        if common:
            yield from (cut.in_copy(column, 0)._replace(chance=common * cut.chance) for cut in cuts)
        for out in (0, 1) if group.planned else (0,):
            start = self._no_failure
            if out:
                start = _Cut((Failure(column, 1, is_planned=True),), 1, copies * group.planned * certain)
            for picked in combinations_with_replacement(range(len(cuts)), to_fail - out):
                ways = math.perm(copies - out, len(picked)) // math.prod(map(math.factorial, Counter(picked).values()))
                whole = start.joined(_Cut((), ways, ways * (1 - common if picked else 1) * certain))
                for copy, place in enumerate(picked, start=1 + out):
                    whole = whole.joined(cuts[place].in_copy(column, copy) if copies > 1 else cuts[place])
                yield whole

    def _of_one_copy(self, group: Group) -> list[_Cut]:
        members = [self.cuts_of(member) for member in group.members]
        never_work = {place for place, cuts in enumerate(members) if cuts and not cuts[0].failures}
        cases = [Case(-1, DOWN, DOWN), Case(-1, UP, UP), *factored(group.needs).cases]
        if _ends_down(cases, never_work):
            return [self._no_failure]
        # A member that stops the group alone is in no other minimal cut.
        alone = [place for place in range(len(members)) if _ends_down(cases, never_work | {place})]
        others = [[] if place in alone else cuts for place, cuts in enumerate(members)]
        return self._likeliest(
            chain(*(members[place] for place in alone), self._on_paths(group, cases, others, never_work))
        )

    def _on_paths(
        self, group: Group, cases: Sequence[Case], members: list[list[_Cut]], never_work: set[int]
    ) -> list[_Cut]:
        """Best first along the paths of the decision diagram that end in DOWN. Each minimal cut is one of those."""
        ceilings = self._ceilings(cases, members, never_work)
        taking_turns = {member.column for member in group.taking_turns}
        waiting: list[tuple[float, int, int, frozenset[int], _Cut]] = []
        found, serials = list[_Cut](), count()

        def queue(case: int, down: frozenset[int], cut: _Cut) -> None:
            out_in_turn = sum(each.is_planned and each.column in taking_turns for each in cut.failures)
            if out_in_turn < 2 and (ceiling := self.mean(cut.chance * ceilings[case])) > 0:
                # Of equal chances the one nearest its end goes first, or all the ties would be opened.
                heapq.heappush(waiting, (round(-math.log(ceiling), 9), case, next(serials), down, cut))

        queue(len(cases) - 1, frozenset(), self._no_failure)
        for _ in range(_MOST_STEPS):
            if not waiting or len(found) == self._kept:
                break
            _, case, _, down, cut = heapq.heappop(waiting)
            if case == DOWN:
                if not any(_ends_down(cases, down - {one} | never_work) for one in down - never_work):
                    found.append(cut)
                continue
            member, if_up, if_down = cases[case]
            if member not in never_work:
                queue(if_up, down, cut)
            for own in members[member]:
                queue(if_down, down | {member}, cut.joined(own))
        return found

    def _ceilings(self, cases: Sequence[Case], members: list[list[_Cut]], never_work: set[int]) -> list[Floats]:
        """From each case on, no path to DOWN has failures of a greater chance."""
        certain = self._no_failure.chance
        likeliest = [np.max([0 * certain, *(cut.chance for cut in cuts)], axis=0) for cuts in members]
        ceilings = [certain, 0 * certain]
        for member, if_up, if_down in cases[2:]:
            while_down = likeliest[member] * ceilings[if_down]
            ceilings.append(while_down if member in never_work else np.maximum(while_down, ceilings[if_up]))
        return ceilings


def _ends_down(cases: Sequence[Case], down: Collection[int]) -> bool:
    case = len(cases) - 1
    while case > UP:
        member, if_up, if_down = cases[case]
        case = if_down if member in down else if_up
    return case == DOWN
