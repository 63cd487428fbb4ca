"""A gate factored, one member at a time, into cases that exclude each other: an ordered binary decision diagram."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from umrap_core.caps import MAX_DIAGRAM_NODES
from umrap_core.model.gates import Gate, Part

DOWN, UP = 0, 1
"""The two ends. The cases are numbered from 2."""

_TRIAL_STEPS = (20_000, 60_000, 150_000)
_MOST_STEPS = 10 * MAX_DIAGRAM_NODES


class TooIntricate(Exception):
    """The gate does not factor into a diagram of the size that is allowed."""


class Case(NamedTuple):
    member: int
    if_up: int
    if_down: int


class Diagram(NamedTuple):
    order: tuple[int, ...]
    """The members, in the order in which they are asked about."""
    cases: tuple[Case, ...]
    """Each leads only to earlier ones, and the last is where to start."""


def factored(gate: Gate) -> Diagram:
    if (diagram := _smallest(gate)) is None:
        raise TooIntricate
    return diagram


@lru_cache(maxsize=256)
def _smallest(gate: Gate) -> Diagram | None:
    """The size depends on the order of the members. A few orders race, and in the end only the leader goes on."""
    trials = [_Factoring(gate, order) for order in dict.fromkeys(_orders(gate))]
    for steps in _TRIAL_STEPS:
        if finished := [diagram for trial in trials if (diagram := trial.within(steps))]:
            return min(finished, key=lambda diagram: len(diagram.cases))
    return max(trials, key=lambda trial: trial.progress).within(_MOST_STEPS)


def _orders(gate: Gate) -> Iterator[tuple[int, ...]]:
    """As written. For a network also as in the table, and by the depth of its parts, which sweeps across a mesh."""
    yield tuple(gate.mentions())
    if not gate.is_network:
        return
    yield tuple(sorted(gate.mentions()))
    depths: dict[Part, int] = {}
    for part in gate.walk():
        depths[part] = 1 + max(depths[inner] for inner in part.parts) if isinstance(part, Gate) else 0
    deepest_first = tuple(gate.mentions(lambda part: -depths[part]))
    yield from (deepest_first[::-1], deepest_first, tuple(gate.mentions(depths.__getitem__)))


class _Factoring:
    """Here a case names its member by its place in the order, and the two ends come after all members."""

    def __init__(self, gate: Gate, order: tuple[int, ...]) -> None:
        self._gate, self._order = gate, order
        self._cases = [(len(order), end, end) for end in (DOWN, UP)]
        self._numbers: dict[tuple[int, int, int], int] = {}
        self._known: tuple[dict[tuple[int, int], int], ...] = {}, {}
        self._done: dict[Part, int] = {member: self._case(place, UP, DOWN) for place, member in enumerate(order)}
        self._steps = self._most_steps = 0

    @property
    def progress(self) -> int:
        return len(self._done)

    def within(self, steps: int) -> Diagram | None:
        """It goes on from where it last ran out of steps."""
        self._most_steps = steps
        try:
            for part in self._gate.walk():
                if isinstance(part, Gate) and part not in self._done:
                    self._done[part] = self._of(part)
        except TooIntricate:
            return None
        cases = self._cases_from(self._done[self._gate])
        return Diagram(self._order, cases) if len(cases) <= MAX_DIAGRAM_NODES else None

    def _cases_from(self, start: int) -> tuple[Case, ...]:
        reached = {start}
        for number in range(start, UP, -1):
            if number in reached:
                reached.update(self._cases[number][1:])
        kept = sorted(reached | {DOWN, UP})
        new = {old: number for number, old in enumerate(kept)}
        cases = (self._cases[old] for old in kept[2:])
        return tuple(Case(self._order[place], new[if_up], new[if_down]) for place, if_up, if_down in cases)

    def _of(self, gate: Gate) -> int:
        parts = sorted((self._done[part] for part in gate.parts), key=lambda number: self._cases[number][0])
        at_least = [UP] + [DOWN] * gate.needed  # so many of the parts from here on work
        for before in reversed(range(len(parts))):
            for count in range(gate.needed, max(0, gate.needed - before - 1), -1):
                with_this = self._joined(DOWN, parts[before], at_least[count - 1])
                at_least[count] = self._joined(UP, with_this, at_least[count])
        return at_least[gate.needed]

    def _joined(self, decisive: int, one: int, other: int) -> int:
        """Both, where one DOWN is decisive, or either, where one UP is. A diagram can be too deep for recursion."""
        cases, known = self._cases, self._known[decisive]

        def result(one: int, other: int) -> int | None:
            low, high = (one, other) if one < other else (other, one)
            if low <= UP or low == high:
                return decisive if decisive in (low, high) else high
            return known.get((low, high))

        waiting = [] if result(one, other) is not None else [(one, other)]
        while waiting:
            first, second = waiting[-1]
            (place, up, down), (other_place, other_up, other_down) = cases[first], cases[second]
            if place < other_place:
                other_up = other_down = second
            elif other_place < place:
                place, up, down = other_place, first, first
            if (if_up := result(up, other_up)) is None:
                waiting.append((up, other_up))
            elif (if_down := result(down, other_down)) is None:
                waiting.append((down, other_down))
            else:
                known[(first, second) if first < second else (second, first)] = self._case(place, if_up, if_down)
                waiting.pop()
                self._steps += 1
                if self._steps > self._most_steps:
                    raise TooIntricate
        whole = result(one, other)
        assert whole is not None
        return whole

    def _case(self, place: int, if_up: int, if_down: int) -> int:
        if if_up == if_down:
            return if_up
        case = place, if_up, if_down
        if case not in self._numbers:
            self._numbers[case] = len(self._cases)
            self._cases.append(case)
        return self._numbers[case]
