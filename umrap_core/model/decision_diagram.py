"""A gate factored, one member at a time, into cases that exclude each other: an ordered binary decision diagram."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from umrap_core.caps import MAX_DIAGRAM_NODES
from umrap_core.model.gates import Gate, Part

DOWN, UP = 0, 1
"""The two ends. The cases are numbered from 2."""

_ROUNDS = ((25_000, 3), (50_000, 1), (7 * MAX_DIAGRAM_NODES, 0))
"""The steps that each order is given, and how many orders then go on."""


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
    for steps, going_on in _ROUNDS:
        if finished := [diagram for trial in trials if (diagram := trial.within(steps))]:
            return min(finished, key=lambda diagram: len(diagram.cases))
        trials = sorted(trials, key=lambda trial: -trial.progress)[:going_on]
    return None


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
        self._steps_left = 0

    @property
    def progress(self) -> int:
        return len(self._done)

    def within(self, steps: int) -> Diagram | None:
        """With so many more steps. It goes on from where it last ran out of them."""
        self._steps_left += steps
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
        results: list[int] = []
        # Pairs to join. One with a place has had its two branches joined, and those are the last results.
        waiting = [(one, other, -1)]
        while waiting:
            low, high, place = waiting.pop()
            if place >= 0:
                if_down = results.pop()
                results[-1] = known[low, high] = self._case(place, results[-1], if_down)
                self._steps_left -= 1
                if self._steps_left < 0:
                    raise TooIntricate
                continue
            if high < low:
                low, high = high, low
            if low <= UP or low == high:
                results.append(decisive if low == decisive else high)
            elif (result := known.get((low, high))) is not None:
                results.append(result)
            else:
                (place, up, down), (other_place, other_up, other_down) = cases[low], cases[high]
                if place < other_place:
                    other_up = other_down = high
                elif other_place < place:
                    place, up, down = other_place, low, low
                waiting += ((low, high, place), (down, other_down, -1), (up, other_up, -1))
        return results[0]

    def _case(self, place: int, if_up: int, if_down: int) -> int:
        if if_up == if_down:
            return if_up
        case = place, if_up, if_down
        if case not in self._numbers:
            self._numbers[case] = len(self._cases)
            self._cases.append(case)
        return self._numbers[case]
