"""How a plant hangs together: a tree of groups, each with a rule for when it works."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass


@dataclass(frozen=True)
class Gate:
    """It works while `needed` of its parts do. A number is a member of the group, by its place."""

    needed: int
    parts: tuple["Gate | int", ...]

    @classmethod
    def of(cls, needed: int, members: int) -> "Gate":
        return cls(needed, tuple(range(members)))

    @property
    def needs_all(self) -> bool:
        return self.needed == len(self.parts)

    def mentions(self) -> Iterator[int]:
        """The members in the order written, each as often as it stands."""
        for part in self.parts:
            yield from part.mentions() if isinstance(part, Gate) else (part,)

    @property
    def is_network(self) -> bool:
        """Whether a member stands more than once, so that the parts are not independent."""
        mentions = list(self.mentions())
        return len(set(mentions)) < len(mentions)

    def works(self, is_up: Callable[[int], bool]) -> bool:
        return sum(part.works(is_up) if isinstance(part, Gate) else is_up(part) for part in self.parts) >= self.needed


@dataclass(frozen=True)
class Group:
    needs: Gate
    """When one copy works."""
    members: tuple["Node", ...]
    column: int | None = None
    """The entry of a design that counts its copies. Without one there is a single copy."""
    required: int = 1
    """How many copies must work."""
    name: str = ""
    owned: int = 0
    """How many copies stand today, in an upgrade."""

    @classmethod
    def needing(cls, needed: int, *members: "Node") -> "Group":
        return cls(Gate.of(needed, len(members)), members)


Node = Group | int
"""A number is a subsystem of units, by its entry in a design."""


def column_of(node: Node) -> int | None:
    return node.column if isinstance(node, Group) else node


def walk(node: Node) -> Iterator[Node]:
    """The node and all below it, each group before its members."""
    yield node
    if isinstance(node, Group):
        for member in node.members:
            yield from walk(member)


def columns_in(node: Node) -> list[int]:
    return [column for part in walk(node) if (column := column_of(part)) is not None]


def holders(node: Node, above: int | None = None) -> dict[int, int | None]:
    """For each column, that of the nearest group whose copies hold it. Groups come before their members."""
    column = column_of(node)
    found = {} if column is None else {column: above}
    if isinstance(node, Group):
        for member in node.members:
            found |= holders(member, above if column is None else column)
    return found


def dispensable(root: Group) -> set[int]:
    """The columns of the members that their group can work without."""
    groups = (node for member in root.members for node in walk(member) if isinstance(node, Group))
    return {
        column
        for group in groups
        for place, member in enumerate(group.members)
        if (column := column_of(member)) is not None and _works_without(group.needs, place)
    }


def _works_without(gate: Gate, member: int) -> bool:
    return gate.works(lambda other: other != member)
