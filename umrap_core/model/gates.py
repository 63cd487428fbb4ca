"""Rules of the form "so many of these must work", and equal rules that are simpler."""

from collections import Counter
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from hashlib import blake2b
from typing import TypeVar

T = TypeVar("T")


@dataclass(frozen=True)
class Gate:
    """It works while `needed` of its parts do. A number is a member of the group, by its place.

    In a network one gate may be part of many, and then the paths down from the top are too many to follow. So go
    through a network with `fold`, which visits each gate once, and never by recursion.
    """

    needed: int
    parts: tuple["Gate | int", ...] = field(compare=False, repr=False)
    digest: bytes = field(init=False)
    """Stands for the parts when gates are compared, for the same reason."""

    def __post_init__(self) -> None:
        parts = [(part.needed, part.digest) if isinstance(part, Gate) else int(part) for part in self.parts]
        object.__setattr__(self, "digest", blake2b(repr(parts).encode(), digest_size=16).digest())

    @classmethod
    def of(cls, needed: int, members: int) -> "Gate":
        return cls(needed, tuple(range(members)))

    @property
    def needs_all(self) -> bool:
        return self.needed == len(self.parts)

    @property
    def is_vote(self) -> bool:
        return 1 < self.needed < len(self.parts)

    @property
    def is_flat(self) -> bool:
        """Whether it is just all, any or a vote of its members."""
        return not (self.is_network or any(isinstance(part, Gate) for part in self.parts))

    @property
    def adds(self) -> bool:
        """Whether its members' outputs add up."""
        return self.is_flat and not self.needs_all

    def walk(self, rank: Callable[["Part"], int] | None = None) -> Iterator["Part"]:
        """Depth first, each member and gate once, and a gate after its parts. Those go as written, or by `rank`."""

        def order(gate: Gate) -> Iterator[Part]:
            return iter(sorted(gate.parts, key=rank) if rank else gate.parts)

        seen: set[Part] = set()
        path = [(self, order(self))]
        while path:
            part = next((part for part in path[-1][1] if part not in seen), None)
            if part is None:
                yield path.pop()[0]
                continue
            seen.add(part)
            if isinstance(part, Gate):
                path.append((part, order(part)))
            else:
                yield part

    def mentions(self, rank: Callable[["Part"], int] | None = None) -> Iterator[int]:
        """The members, as `walk` meets them."""
        return (part for part in self.walk(rank) if not isinstance(part, Gate))

    def uses(self) -> Counter["Part"]:
        """In how many places each member and inner gate stands."""
        return Counter(part for gate in self.walk() if isinstance(gate, Gate) for part in gate.parts)

    @cached_property
    def is_network(self) -> bool:
        """Whether anything stands more than once, so that the parts are not independent."""
        return max(self.uses().values(), default=0) > 1

    def fold(self, of_member: Callable[[int], T], of_gate: Callable[["Gate", list[T]], T]) -> T:
        """Work a value up from the members. `of_gate` is given a gate and the values of its parts."""
        values: dict[Part, T] = {}
        for part in self.walk():
            values[part] = of_gate(part, [values[p] for p in part.parts]) if isinstance(part, Gate) else of_member(part)
        return values[self]

    def works(self, is_up: Callable[[int], bool]) -> bool:
        return self.fold(is_up, lambda gate, parts: sum(parts) >= gate.needed)

    def filled(self, member: Callable[[int], "Part"]) -> "Gate":
        """With something else in the place of each member."""
        return as_gate(self.fold(member, lambda gate, parts: Gate(gate.needed, tuple(parts))))


Part = Gate | int


def as_gate(part: Part) -> Gate:
    return part if isinstance(part, Gate) else Gate(1, (part,))


def joined(parts: Iterable[Part], *, needs_all: bool) -> Part:
    """All of them, or any."""
    distinct = tuple(dict.fromkeys(parts))
    return distinct[0] if len(distinct) == 1 else Gate(len(distinct) if needs_all else 1, distinct)


def all_of(*parts: Part) -> Part:
    return joined(parts, needs_all=True)


def any_of(*parts: Part) -> Part:
    return joined(parts, needs_all=False)


def simplified(gate: Gate) -> Gate:
    """An equal rule on the same members, with fewer repeats: `A & T | B & T` becomes `(A | B) & T`.

    A gate that stands in several places is never opened up, so the rule cannot grow.
    """
    while (simpler := _simplified_once(gate)) != gate:
        gate = simpler
    return gate


def _simplified_once(whole: Gate) -> Gate:
    uses, repeated = whole.uses(), set[Part]()

    def simpler(gate: Gate, parts: list[Part]) -> Part:
        if gate.is_vote:
            result = _vote_factored(gate.needed, parts, repeated)
        else:
            flat = [inner for part in parts for inner in _opened(part, gate.needs_all, repeated) or (part,)]
            result = _factored(list(dict.fromkeys(flat)), gate.needs_all, repeated)
        if uses[gate] > 1:
            repeated.add(result)
        return result

    return as_gate(whole.fold(lambda member: member, simpler))


def _opened(part: Part, needs_all: bool, repeated: Container[Part]) -> tuple[Part, ...]:
    """Its parts, if it is a gate of that kind and stands only here."""
    is_such = isinstance(part, Gate) and not part.is_vote and part.needs_all == needs_all and part not in repeated
    return part.parts if isinstance(part, Gate) and is_such else ()


def _factored(parts: list[Part], needs_all: bool, repeated: Container[Part]) -> Part:
    """All or any of the parts, with what most of them have in common taken out of those."""
    insides = {part: _opened(part, not needs_all, repeated) for part in parts}
    for commonest, count in Counter(inner for inside in insides.values() for inner in inside).most_common(1):
        if count > 1:
            alike = [part for part in parts if commonest in insides[part]]
            common, rests = _split([insides[part] for part in alike], not needs_all)
            merged = joined([joined(rests, needs_all=needs_all), *common], needs_all=not needs_all)
            parts = [merged if part in alike else part for part in parts]
    return joined(parts, needs_all=needs_all)


def _vote_factored(needed: int, parts: list[Part], repeated: Container[Part]) -> Part:
    for needs_all in (True, False):
        insides = [_opened(part, needs_all, repeated) for part in parts]
        if all(insides):
            common, rests = _split(insides, needs_all)
            return joined([Gate(needed, tuple(rests)), *common], needs_all=needs_all)
    return Gate(needed, tuple(parts))


def _split(insides: Sequence[tuple[Part, ...]], needs_all: bool) -> tuple[list[Part], list[Part]]:
    """What all these gates hold, and the rest of each. Each is left something."""
    common = [part for part in insides[0] if all(part in inside for inside in insides)]
    common = common[: min(map(len, insides)) - 1]
    return common, [joined((part for part in inside if part not in common), needs_all=needs_all) for inside in insides]
