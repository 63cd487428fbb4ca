"""A gate factored, one member at a time, into cases that exclude each other: an ordered binary decision diagram."""

from functools import lru_cache
from typing import NamedTuple

from umrap_core.caps import MAX_DIAGRAM_NODES
from umrap_core.model.structure import Gate

DOWN, UP = 0, 1
"""The two ends. The cases are numbered from 2."""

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


@lru_cache(maxsize=256)
def factored(gate: Gate) -> Diagram:
    """The size depends on the order of the members: that of `needs` and that of the table are both tried."""
    written = tuple(dict.fromkeys(gate.mentions()))
    diagrams = []
    for order in dict.fromkeys([written, tuple(sorted(written))] if gate.is_network else [written]):
        try:
            diagrams.append(_Factoring(order).diagram_of(gate))
        except TooIntricate:
            continue
    if not diagrams:
        raise TooIntricate
    return min(diagrams, key=lambda diagram: len(diagram.cases))


class _Factoring:
    """Here a case names its member by its place in the order, and the two ends come after all members."""

    def __init__(self, order: tuple[int, ...]) -> None:
        self._order = order
        self._places = {member: place for place, member in enumerate(order)}
        self._cases = [Case(len(order), end, end) for end in (DOWN, UP)]
        self._numbers: dict[Case, int] = {}
        self._known: dict[tuple[int, int, int], int] = {}

    def diagram_of(self, gate: Gate) -> Diagram:
        numbers, cases = {DOWN: DOWN, UP: UP}, list[Case]()

        def keep(number: int) -> int:
            if number not in numbers:
                place, if_up, if_down = self._cases[number]
                cases.append(Case(self._order[place], keep(if_up), keep(if_down)))
                numbers[number] = len(cases) + 1
            return numbers[number]

        keep(self._of(gate))
        if len(cases) > MAX_DIAGRAM_NODES:
            raise TooIntricate
        return Diagram(self._order, tuple(cases))

    def _of(self, part: Gate | int) -> int:
        if not isinstance(part, Gate):
            return self._case(self._places[part], UP, DOWN)
        at_least = [UP] + [DOWN] * part.needed  # so many of the parts from here on work
        for before in reversed(range(len(part.parts))):
            works = self._of(part.parts[before])
            for count in range(part.needed, max(0, part.needed - before - 1), -1):
                at_least[count] = self._if_then_else(works, at_least[count - 1], at_least[count])
        return at_least[part.needed]

    def _if_then_else(self, condition: int, then: int, otherwise: int) -> int:
        if condition == UP or then == otherwise:
            return then
        if condition == DOWN:
            return otherwise
        key = condition, then, otherwise
        if key not in self._known:
            if len(self._known) > _MOST_STEPS:
                raise TooIntricate
            cases = [self._cases[number] for number in key]
            first = min(case.member for case in cases)
            pairs = list(zip(key, cases, strict=True))
            if_up = self._if_then_else(*(case.if_up if case.member == first else own for own, case in pairs))
            if_down = self._if_then_else(*(case.if_down if case.member == first else own for own, case in pairs))
            self._known[key] = self._case(first, if_up, if_down)
        return self._known[key]

    def _case(self, place: int, if_up: int, if_down: int) -> int:
        if if_up == if_down:
            return if_up
        case = Case(place, if_up, if_down)
        if case not in self._numbers:
            self._numbers[case] = len(self._cases)
            self._cases.append(case)
        return self._numbers[case]
