"""The tree that `part_of` and `needs` describe, or all that is wrong with it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from umrap_core.caps import MAX_DEPTH, MAX_MEMBERS, MAX_NAME_LENGTH
from umrap_core.errors import InputError, Problem
from umrap_core.model.decision_diagram import TooIntricate, factored
from umrap_core.model.structure import Gate, Group, Node
from umrap_core.tables.cells.needs import parse_needs
from umrap_core.words.lists import listed, rows_text
from umrap_core.words.text import quoted

Rows = Mapping[int, Mapping[str, str]]
"""The filled cells of each row, by its number."""


class Grouping:
    def __init__(self, rows: Rows, rows_by_name: Mapping[str, Sequence[int]]) -> None:
        self.problems: list[Problem] = []
        self._rows, self._rows_by_name = rows, rows_by_name
        self._parents = {name: self._parent_of(name) for name in rows_by_name}
        self._members: dict[str, list[str]] = defaultdict(list)
        """By group. '' is the top."""
        for name, parent in self._parents.items():
            if parent and parent not in rows_by_name and parent not in self._members:
                self._members[""].append(parent)
            self._members[parent].append(name)
        self._check_ancestry()
        self._gates = {
            name: gate for name in dict.fromkeys([*rows_by_name, *self._members[""]]) if (gate := self._gate_of(name))
        }

    @property
    def notices(self) -> list[str]:
        rowless = [name for name in self._members[""] if name not in self._rows_by_name]
        rows = rows_text(row for row, cells in self._rows.items() if cells.get("part_of") in rowless)
        notice = (
            f"No row is named {listed([quoted(name) for name in rowless])}, under part_of in {rows}. Such a name is "
            "taken as one group that needs all its members. Add a row for it to change that, or mend a slip of typing."
        )
        return [notice] if rowless else []

    def structure(self, required: Mapping[str, int]) -> Group:
        """There must be no problems. `required` gives each group's."""
        columns = {name: column for column, name in enumerate(self._rows_by_name)}

        def node(name: str) -> Node:
            if name not in self._gates:
                return columns[name]
            members = tuple(map(node, self._members[name]))
            return Group(self._gates[name], members, columns.get(name), required.get(name, 1), name)

        top = self._members[""]
        return Group.needing(len(top), *map(node, top))

    def check_optional(self, name: str, row: int) -> None:
        """For a row whose min is 0."""
        parent = self._parents[name]
        if not parent:
            cure = "Give 1 or more, or make it part of a group that can work without it."
            self.problems.append(
                Problem(f"The plant cannot work without this row, so min cannot be 0. {cure}", row, "min")
            )
        elif gate := self._gates.get(parent):
            place = self._members[parent].index(name)
            if not gate.works(lambda member: member != place):
                cure = "Give 1 or more, or change what the group needs."
                message = f"{quoted(parent)} cannot work without this row, so min cannot be 0. {cure}"
                self.problems.append(Problem(message, row, "min"))

    def _fault(self, name: str, column: str, message: str) -> None:
        self.problems.append(Problem(message, self._rows_by_name[name][0], column))

    def _parent_of(self, name: str) -> str:
        """Of a subsystem's options, one may name the group for all."""
        given = {row: parent for row in self._rows_by_name[name] if (parent := self._rows[row].get("part_of"))}
        first = next(iter(given.values()), "")
        for row, parent in given.items():
            if len(parent) > MAX_NAME_LENGTH:
                message = f"The name is too long. Keep it to {MAX_NAME_LENGTH} characters."
                self.problems.append(Problem(message, row, "part_of"))
            elif parent != first and "option" in self._rows[row]:
                message = f"Options of one subsystem belong to one group. Write {quoted(first)}, or rename this row."
                self.problems.append(Problem(message, row, "part_of"))
        return first

    def _check_ancestry(self) -> None:
        for name in self._parents:
            chain = [name]
            while (parent := self._parents.get(chain[-1])) and parent != name and len(chain) <= MAX_DEPTH + 1:
                chain.append(parent)
            if parent == name:
                circle = " is part of ".join(map(quoted, [*chain, name]))
                self._fault(name, "part_of", f"A group cannot hold itself: {circle}. Clear or change one of these.")
            elif len(chain) > MAX_DEPTH + 1 and len(set(chain)) == len(chain):
                self._fault(name, "part_of", f"This row lies more than {MAX_DEPTH} groups deep. Merge some of them.")

    def _gate_of(self, name: str) -> Gate | None:
        members = self._members.get(name, [])
        if len(members) > MAX_MEMBERS:
            message = f"{quoted(name)} has more than {MAX_MEMBERS} members. Make inner groups of some of them."
            self._fault(members[MAX_MEMBERS], "part_of", message)
            return None
        if name not in self._rows_by_name:
            return Gate.of(len(members), len(members))
        needs = self._rows[self._rows_by_name[name][0]].get("needs")
        if needs and members:
            return self._parsed(name, needs, members)
        if needs:
            self._fault(name, "needs", "The group has no members. Put its name under their part_of, or clear needs.")
        elif members and name not in members:
            cure = "Say how many of its members it needs: all, any or a number."
            self._fault(name, "needs", f"{quoted(members[0])} is part of this row, so it is a group. {cure}")
        return None

    def _parsed(self, name: str, needs: str, members: list[str]) -> Gate | None:
        try:
            gate = parse_needs(needs, members)
            factored(gate)
        except InputError as error:
            self._fault(name, "needs", str(error))
            return None
        except TooIntricate:
            self._fault(name, "needs", "This network is too intricate to work out. Make inner groups of its parts.")
            return None
        if unused := sorted(set(range(len(members))) - set(gate.mentions())):
            names = listed([quoted(members[place]) for place in unused])
            self._fault(name, "needs", f"It never uses {names}. Add each here, or take it out of the group.")
            return None
        return gate
