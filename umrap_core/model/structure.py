"""How a plant hangs together: a tree of groups, each with a rule for when it works."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from umrap_core.model.gates import Gate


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
    size: float = math.inf
    """The most that one copy delivers, as a share of the peak."""
    common_cause: float = 0.0
    planned: float = 0.0
    """The share of the year for which each copy is out."""
    turns: tuple[int, ...] = ()
    """The places of the members that are never out for planned work together. They are groups."""
    bought_with: tuple[tuple[int, tuple[int, ...]], ...] = ()
    """The place of a member that is bought just when one of some others is, and their places.

    Those others are *switches*: the own rows of optional groups that share equipment. They come first, and each before
    those that it holds. Such a group is a network, and has no column. To ignore this field is to allow more designs,
    which keeps a bound valid. `PlantProblem.canonical` obeys it.
    """

    @property
    def taking_turns(self) -> list["Group"]:
        return [member for place in self.turns if isinstance(member := self.members[place], Group)]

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


def top_columns(node: Node) -> list[int]:
    """Those that no group's copies within the node hold."""
    if (column := column_of(node)) is not None:
        return [column]
    assert isinstance(node, Group)
    return [column for member in node.members for column in top_columns(member)]


def switches_of(root: Group) -> dict[int, list[int]]:
    """`Group.bought_with` for all groups, in columns."""
    return {
        column: [switch for place in places for switch in top_columns(group.members[place])]
        for group in walk(root)
        if isinstance(group, Group)
        for member, places in group.bought_with
        for column in top_columns(group.members[member])
    }


def holders(node: Node, above: int | None = None) -> dict[int, int | None]:
    """For each column, that of the nearest group whose copies hold it. Groups come before their members."""
    column = column_of(node)
    found = {} if column is None else {column: above}
    if isinstance(node, Group):
        for member in node.members:
            found |= holders(member, above if column is None else column)
    return found
