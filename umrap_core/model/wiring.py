"""A plant as its table gives it: groups, which may share members, and what feeds what in each."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from graphlib import TopologicalSorter

from umrap_core.model.gates import Gate, Part, all_of, any_of

TOP = ""
"""The name of the section that is the whole plant."""

Feeders = Sequence[Sequence[int]]
"""For each member of a section, the places of those that feed it."""

_SOURCE = -1


@dataclass(frozen=True)
class Section:
    """A group, or the top."""

    name: str
    members: tuple[str, ...]
    needs: Gate
    """Over the places of the members. A member counts only while it is fed."""
    feeders: tuple[tuple[int, ...], ...] = ()
    """Empty if nothing here is fed."""

    @cached_property
    def rule(self) -> Gate:
        """When it works, by which members are up. Every member stands in it."""
        if not self.feeders:
            return self.needs
        rule = self.needs.filled(_working(self.feeders).__getitem__)
        # A dead end of a two-way network makes no difference. It is still a member, and is paid for.
        used = set(rule.mentions())
        if dead_ends := [place for place in range(len(self.members)) if place not in used]:
            anchor = min(used & self.linked)
            with_dead_ends = any_of(anchor, all_of(anchor, *dead_ends))
            return rule.filled(lambda place: with_dead_ends if place == anchor else place)
        return rule

    @property
    def linked(self) -> set[int]:
        """The places of the members that feed or are fed."""
        return {end for place, feeders in enumerate(self.feeders) for feeder in feeders for end in (feeder, place)}

    @cached_property
    def dispensable(self) -> set[str]:
        """The members that it can work without."""
        everyone = (1 << len(self.members)) - 1

        def works_without(gate: Gate, parts: list[int]) -> int:
            """Bit i of a value says whether the part works while member i alone is down."""
            at_most_down = [everyone] * (len(parts) - gate.needed + 1)
            for part in parts:
                one_fewer = [0, *at_most_down]
                at_most_down = [same & part | fewer for same, fewer in zip(at_most_down, one_fewer, strict=False)]
            return at_most_down[-1]

        works = self.rule.fold(lambda place: everyone ^ 1 << place, works_without)
        return {name for place, name in enumerate(self.members) if works >> place & 1}


@dataclass(frozen=True)
class Wiring:
    """No group holds itself."""

    sections: tuple[Section, ...]

    @cached_property
    def by_name(self) -> dict[str, Section]:
        """Each group comes after its members, so the top is last."""
        sections = {section.name: section for section in self.sections}
        order = TopologicalSorter({name: section.members for name, section in sections.items()}).static_order()
        return {name: sections[name] for name in order if name in sections}

    @cached_property
    def parents(self) -> dict[str, list[str]]:
        parents = defaultdict(list)
        for section in self.sections:
            for member in section.members:
                parents[member].append(section.name)
        return dict(parents)

    @cached_property
    def contents(self) -> dict[str, set[str]]:
        """Of each section, at any depth."""
        contents: dict[str, set[str]] = {}
        for name, section in self.by_name.items():
            contents[name] = set(section.members).union(*(contents.get(member, ()) for member in section.members))
        return contents

    @cached_property
    def sharing(self) -> dict[str, str]:
        """The groups that share something with the outside, and for each one such row."""
        shared = [name for name, parents in self.parents.items() if len(parents) > 1]
        return {
            group: row
            for group, inside in self.contents.items()
            for row in reversed(shared)
            if row in inside and any(parent != group and parent not in inside for parent in self.parents[row])
        }

    @cached_property
    def from_the_top(self) -> list[str]:
        """Every name, and each after all its groups."""
        return list(filter(None, TopologicalSorter(self.parents).static_order()))

    def works_without(self, names: Iterable[str]) -> bool:
        down = set(names)
        for name, section in self.by_name.items():
            if not section.rule.works([member not in down for member in section.members].__getitem__):
                down.add(name)
        return TOP not in down

    def is_dispensable(self, name: str) -> bool:
        """Whether each of its groups can work without it."""
        return all(name in self.by_name[parent].dispensable for parent in self.parents[name])


def ends_of(feeders: Feeders) -> list[int]:
    """The places of the members that feed nothing."""
    feeding = {feeder for own in feeders for feeder in own}
    return [place for place in range(len(feeders)) if place not in feeding]


def unfed(feeders: Feeders) -> list[int]:
    """The places of the members that no source reaches."""
    onward = defaultdict(list)
    for place, own in enumerate(feeders):
        for feeder in own:
            onward[feeder].append(place)
    fed = reached([place for place, own in enumerate(feeders) if not own], onward)
    return [place for place in range(len(feeders)) if place not in fed]


def reached(starts: Sequence[int], links: Mapping[int, Sequence[int]]) -> set[int]:
    found, waiting = set(starts), list(starts)
    while waiting:
        new = set(links.get(waiting.pop(), ())) - found
        found |= new
        waiting += new
    return found


def _working(feeders: Feeders) -> dict[int, Part]:
    """For each member, when it works: it is up, and so is a path to it from a source. Every member must have one.

    Listing the paths would take too long in a mesh. So members are taken out one by one, as unknowns are in Gaussian
    elimination: each of the member's feeders gets a link to each that it feeds, which holds while the member is up.
    A link from a member to itself is dropped, and that is why a loop never feeds itself.
    """
    # Into each member that is left: from where, and what must all be up for that link to hold.
    links = {place: dict.fromkeys(own or [_SOURCE], tuple[Part, ...]()) for place, own in enumerate(feeders)}
    fed = [place for place, own in enumerate(feeders) if not own]
    taken = []
    while fed:
        member = next((place for place in fed if len(links[place]) == 1), fed[0])
        fed.remove(member)
        inward = links.pop(member)
        taken.append((member, inward))
        for target, others in links.items():
            if member not in others:
                continue
            if _SOURCE not in others:
                fed.append(target)
            onward = others.pop(member)
            for origin in (origin for origin in inward if origin != target):
                through = all_of(*inward[origin], member, *onward)
                if origin not in others:
                    others[origin] = (through,)
                elif others[origin]:
                    others[origin] = (any_of(*others[origin], through),)
    working: dict[int, Part] = {}
    for member, inward in reversed(taken):
        ways = [
            conditions if origin == _SOURCE else (working[origin], *conditions) for origin, conditions in inward.items()
        ]
        working[member] = all_of(any_of(*(all_of(*way) for way in ways)), member) if all(ways) else member
    return working
