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
    """A section with the groups in it that share. In its gates, a number is a place in `_members`."""

    def __init__(self, wiring: Wiring, nodes: Mapping[str, Node], optional: Collection[str], named: Named) -> None:
        self._wiring, self._nodes, self._optional, self._named = wiring, nodes, optional, named
        self._members: list[Node] = []
        self._parts: dict[str, Part] = {}
        self._frames: list[int] = []
        """The own rows of dissolved groups that are always there. Such a row is never down, and only costs."""

    def as_group(self, section: Section) -> Group:
        rule = self._rule_of(section)
        return _in_modules(simplified(as_gate(all_of(rule, *self._frames))), self._members)

    def _rule_of(self, section: Section) -> Gate:
        parts = [self._part(member) for member in section.members]
        return section.rule.filled(parts.__getitem__)

    def _part(self, name: str) -> Part:
        if name not in self._parts:
            is_dissolved = name in self._wiring.sharing
            self._parts[name] = self._dissolved(name) if is_dissolved else self._added(self._nodes[name])
        return self._parts[name]

    def _dissolved(self, name: str) -> Part:
        """What a group of all or any has to itself stays a group, under its name."""
        section = self._wiring.by_name[name]
        own = [member for member in section.members if self._is_private(member)]
        needs = section.needs
        if own and not section.feeders and not needs.is_vote and needs == Gate.of(needs.needed, len(section.members)):
            rest = Group.needing(len(own) if needs.needs_all else 1, *(self._nodes[member] for member in own))
            shared = [self._part(member) for member in section.members if member not in own]
            return joined([self._added(self._named(name, rest)), *shared], needs_all=needs.needs_all)
        if name in self._nodes:
            self._frames.append(self._added(self._nodes[name]))
        return self._rule_of(section)

    def _is_private(self, name: str) -> bool:
        return len(self._wiring.parents[name]) == 1 and name not in self._wiring.sharing

    def _added(self, node: Node) -> int:
        self._members.append(node)
        return len(self._members) - 1


def _in_modules(whole: Gate, members: list[Node]) -> Group:
    """The same rule as groups within groups. A gate becomes a group if nothing below it stands anywhere else."""
    nodes = list(members)
    first_rows = [min(columns_in(node)) for node in nodes]
    uses, below, modules = whole.uses(), *_modules_of(whole)

    def added(gate: Gate) -> int:
        """As a group of the nodes that it mentions, in the order of the table."""
        places = sorted(gate.mentions(), key=first_rows.__getitem__)
        is_plain = not gate.is_network and all(isinstance(part, int) for part in gate.parts)
        needs = Gate.of(gate.needed, len(places)) if is_plain else gate.filled(places.index)
        nodes.append(Group(needs, tuple(nodes[place] for place in places)))
        first_rows.append(first_rows[places[0]])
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


def _modules_of(whole: Gate) -> tuple[dict[Part, int], set[Part]]:
    """Each part with all that is below it, as a set of bits; and the parts that are the only way to those."""
    bits = {part: 1 << place for place, part in enumerate(whole.walk())}
    users = dict.fromkeys(bits, 0)
    for gate in bits:
        for part in gate.parts if isinstance(gate, Gate) else ():
            users[part] |= bits[gate]
    below: dict[Part, int] = {}
    users_below: dict[Part, int] = {}
    for part, bit in bits.items():
        inner = part.parts if isinstance(part, Gate) else ()
        below[part] = reduce(or_, (below[each] for each in inner), bit)
        users_below[part] = reduce(or_, (users[each] | users_below[each] for each in inner), 0)
    return below, {part for part in bits if not users_below[part] & ~below[part]}


def _overlapping(parts: list[Part], below: Mapping[Part, int]) -> list[list[Part]]:
    """Sorted into sets that have nothing in common with each other."""
    sets: dict[int, list[Part]] = {}
    for part in parts:
        touched = [bits for bits in sets if bits & below[part]]
        merged = [other for bits in touched for other in sets.pop(bits)]
        sets[reduce(or_, touched, below[part])] = [*merged, part]
    return list(sets.values())
