"""From a plant as it is wired to the tree that is scored and solved, in which each row stands once.

The groups that share a row are dissolved into one rule, that of the nearest group that holds them all. That rule, and
one that comes from `fed_by`, is then split into parts that have nothing in common, so that no more of the plant is a
network than has to be.
"""

from collections.abc import Callable, Collection, Mapping
from functools import reduce
from operator import or_

from umrap_core.model.gates import Gate, Part, all_of, as_gate, joined, simplified
from umrap_core.model.structure import Group, Node, columns_in
from umrap_core.model.wiring import TOP, Section, Wiring

Named = Callable[[str, Group], Group]
"""Gives a group of that name its column, and all else that its own row says."""


def tree_of(wiring: Wiring, columns: Mapping[str, int], optional: Collection[str], named: Named) -> Group:
    """`optional` names the rows that may be left out."""
    nodes: dict[str, Node] = dict(columns)
    for name, section in wiring.by_name.items():
        if name in wiring.sharing:
            continue
        if section.feeders or any(member in wiring.sharing for member in section.members):
            group = _Tangle(wiring, nodes, optional, named).as_group(section)
        else:
            group = Group(section.needs, tuple(nodes[member] for member in section.members))
        nodes[name] = group if name == TOP else named(name, group)
    root = nodes[TOP]
    assert isinstance(root, Group)
    return root if root.needs == Gate.of(len(root.members), len(root.members)) else Group.needing(1, root)


class _Tangle:
    """A section with the groups in it that share. In its gates, a number is a place in `_members`.

    The own row of a dissolved group is a member that is never down. If the group may be missing, that row is its
    *switch*: the group works only with it, and the group's members are bought only with it or with another's.
    """

    def __init__(self, wiring: Wiring, nodes: Mapping[str, Node], optional: Collection[str], named: Named) -> None:
        self._wiring, self._nodes, self._optional, self._named = wiring, nodes, optional, named
        self._members: list[Node] = []
        self._parts: dict[str, Part] = {}
        self._always_there: set[str] = set()
        self._frames: list[int] = []
        """The own rows of the dissolved groups that are always there."""
        self._switches: dict[str, int] = {}
        self._held: dict[int, str] = {}
        """The members that may be missing with their groups, and the name of a row in each."""

    def as_group(self, section: Section) -> Group:
        inside = self._wiring.contents[section.name]
        dissolved = [name for name in self._wiring.from_the_top if name in inside and name in self._wiring.sharing]
        self._always_there = {section.name}
        for name in dissolved:
            if name not in self._optional and self._is_always_held(name):
                self._always_there.add(name)
        rule = self._rule_of(section)
        bought_with = {
            member: tuple(self._switches[parent] for parent in self._wiring.parents[name])
            for member, name in self._held.items()
        }
        switches = [self._switches[name] for name in dissolved if name in self._switches]
        return _in_modules(simplified(as_gate(all_of(rule, *self._frames))), self._members, bought_with, switches)

    def _rule_of(self, section: Section) -> Gate:
        parts = [self._part(member) for member in section.members]
        return section.rule.filled(parts.__getitem__)

    def _part(self, name: str) -> Part:
        if name not in self._parts:
            is_dissolved = name in self._wiring.sharing
            self._parts[name] = self._dissolved(name) if is_dissolved else self._added(self._nodes[name], name)
        return self._parts[name]

    def _dissolved(self, name: str) -> Part:
        """What a group of all or any has to itself stays together, if it can under the group's name and count."""
        section, is_there = self._wiring.by_name[name], name in self._always_there
        needs = section.needs
        own = [member for member in section.members if self._is_private(member)]
        if not own or section.feeders or needs.is_vote or not needs.is_flat:
            rule: Part = self._rule_of(section)
        else:
            rest = Group.needing(len(own) if needs.needs_all else 1, *(self._nodes[member] for member in own))
            shared = [member for member in section.members if member not in own]
            stays_a_group = is_there or (needs.needs_all and all(map(self._is_always_held, shared)))
            first = self._added(self._named(name, rest), name) if stays_a_group else self._added(rest, own[0])
            rule = joined([first, *map(self._part, shared)], needs_all=needs.needs_all)
            if stays_a_group:
                return rule
        if not is_there:
            self._switches[name] = self._added(self._nodes[name], name)
            return all_of(self._switches[name], rule)
        if name in self._nodes:
            self._frames.append(self._added(self._nodes[name], name))
        return rule

    def _is_private(self, name: str) -> bool:
        return len(self._wiring.parents[name]) == 1 and name not in self._wiring.sharing

    def _is_always_held(self, name: str) -> bool:
        """Also where each of its groups is optional, but no design can work with none of them."""
        parents = self._wiring.parents[name]
        return not self._always_there.isdisjoint(parents) or (
            len(parents) > 1 and not self._wiring.works_without(parents)
        )

    def _added(self, node: Node, name: str) -> int:
        self._members.append(node)
        if not self._is_always_held(name):
            self._held[len(self._members) - 1] = name
        return len(self._members) - 1


def _in_modules(
    whole: Gate, members: list[Node], bought_with: Mapping[int, tuple[int, ...]], switches: list[int]
) -> Group:
    """The same rule as groups within groups. A gate becomes a group if nothing below it stands anywhere else.

    A member stays in one group with the switches that it is bought with. Those are given from the top down.
    """
    nodes = list(members)
    first_rows = [min(columns_in(node)) for node in nodes]
    uses, below, modules = whole.uses(), *_modules_of(whole, [(held, *own) for held, own in bought_with.items()])

    def added(gate: Gate) -> int:
        """As a group of the nodes that it mentions, in the order of the table."""
        places = sorted(gate.mentions(), key=first_rows.__getitem__)
        first_rows.append(first_rows[places[0]])
        if held := [place for place in places if place in bought_with]:
            places = list(dict.fromkeys([*(switch for switch in switches if switch in places), *places]))
            ties = tuple((places.index(place), tuple(map(places.index, bought_with[place]))) for place in held)
            # Its members depend on each other, as in a network. The rule stands twice, so that it is taken for one.
            needs = Gate(2, (gate.filled(places.index),) * 2)
            nodes.append(Group.needing(1, Group(needs, tuple(nodes[place] for place in places), bought_with=ties)))
        else:
            needs = Gate.of(gate.needed, len(places)) if gate.is_flat else gate.filled(places.index)
            nodes.append(Group(needs, tuple(nodes[place] for place in places)))
        return len(nodes) - 1

    def as_member(parts: list[Part], like: Gate) -> Part:
        part = joined(parts, needs_all=like.needs_all)
        return added(part) if isinstance(part, Gate) else part

    def regrouped(gate: Gate, parts: list[Part]) -> Part:
        new = dict(zip(gate.parts, parts, strict=True))
        if gate.is_vote:
            rule = Gate(gate.needed, tuple(parts))
            return added(rule) if gate in modules else rule
        private = [part for part in gate.parts if uses[part] == 1 and part in modules]
        others = [part for part in gate.parts if part not in private]
        if gate in modules:
            tangles = [as_member([new[part] for part in some], gate) for some in _overlapping(others, below)]
            return as_member([*(new[part] for part in private), *tangles], gate)
        bundle = [as_member([new[part] for part in private], gate)] if private else []
        return joined([*bundle, *(new[part] for part in others)], needs_all=gate.needs_all)

    top = whole.fold(lambda member: member, regrouped)
    assert isinstance(top, int)
    node = nodes[top]
    return node if isinstance(node, Group) and top >= len(members) else Group.needing(1, node)


def _modules_of(whole: Gate, ties: list[tuple[int, ...]]) -> tuple[dict[Part, int], set[Part]]:
    """Each part with all that is below it, as a set of bits; and the parts that are the only way to those.

    The members of each tie count as having something below them in common.
    """
    bits = {part: 1 << place for place, part in enumerate(whole.walk())}
    users = dict.fromkeys(bits, 0)
    for gate in bits:
        for part in gate.parts if isinstance(gate, Gate) else ():
            users[part] |= bits[gate]
    below = dict(bits)
    users_below = dict.fromkeys(bits, 0)
    for place, tie in enumerate(ties, start=len(bits)):
        for member in tie:
            below[member] |= 1 << place
            users_below[member] |= sum(bits[each] for each in tie)
    for gate in bits:
        for part in gate.parts if isinstance(gate, Gate) else ():
            below[gate] |= below[part]
            users_below[gate] |= users[part] | users_below[part]
    return below, {part for part in bits if not users_below[part] & ~below[part]}


def _overlapping(parts: list[Part], below: Mapping[Part, int]) -> list[list[Part]]:
    """Sorted into sets that have nothing in common with each other."""
    sets: dict[int, list[Part]] = {}
    for part in parts:
        touched = [bits for bits in sets if bits & below[part]]
        merged = [other for bits in touched for other in sets.pop(bits)]
        sets[reduce(or_, touched, below[part])] = [*merged, part]
    return list(sets.values())
