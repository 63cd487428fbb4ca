"""The plant that `part_of`, `needs` and `fed_by` describe, or all that is wrong with it."""

import difflib
from collections import defaultdict
from collections.abc import Collection, Container, Iterator, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import product

from umrap_core.caps import MAX_DEPTH, MAX_MEMBERS, MAX_NAME_LENGTH
from umrap_core.errors import InputError, Problem
from umrap_core.model.gates import Gate
from umrap_core.model.wiring import TOP, Section, Wiring, ends_of, reached, unfed
from umrap_core.tables.cells.name_lists import group_names, groups_in, names_in
from umrap_core.tables.cells.needs import is_formula, parse_needs
from umrap_core.words.lists import listed, quoted_list, rows_text
from umrap_core.words.text import quoted

Rows = Mapping[int, Mapping[str, str]]
"""The filled cells of each row, by its number."""

_MOST_LOOPS_NAMED = 20


class Grouping:
    def __init__(self, rows: Rows, rows_by_name: Mapping[str, Sequence[int]]) -> None:
        self.problems: list[Problem] = []
        self._rows, self._rows_by_name = rows, rows_by_name
        self._groups = group_names(rows.values())
        self._known = {*rows_by_name, *self._groups}
        self._parents = {name: self._parents_of(name) for name in rows_by_name}
        self._members: dict[str, list[str]] = defaultdict(list)
        for name, parents in self._parents.items():
            for parent in parents:
                if parent != TOP and parent not in rows_by_name and parent not in self._members:
                    self._members[TOP].append(parent)
                self._members[parent].append(name)
        self._check_ancestry()
        self._feeders = {name: self._feeders_of(name) for name in rows_by_name}
        names = dict.fromkeys([TOP, *rows_by_name, *self._members[TOP]])
        self._sections = {name: section for name in names if (section := self._section_of(name))}

    @property
    def holding(self) -> set[str]:
        """The names that other rows are part of."""
        return {name for name, members in self._members.items() if set(members) - {name}}

    @property
    def notices(self) -> list[str]:
        rowless = [name for name in self._members[TOP] if name not in self._rows_by_name]
        rows = rows_text(row for row, cells in self._rows.items() if cells.get("part_of") in rowless)
        notice = (
            f"No row is named {quoted_list(rowless)}, under part_of in {rows}. Such a name is "
            "taken as one group that needs all its members. Add a row for it to change that, or mend a slip of typing."
        )
        return [notice] if rowless else []

    @property
    def wiring(self) -> Wiring:
        """There must be no problems."""
        return Wiring(tuple(self._sections.values()))

    def missing_members(self, optional: Container[int]) -> Iterator[Problem]:
        """For the rows whose min is 0: each group that cannot work without one."""
        for name, rows in self._rows_by_name.items():
            sections = [self._sections[parent] for parent in self._parents[name] if parent in self._sections]
            for row, section in product(filter(optional.__contains__, rows), sections):
                if name not in section.dispensable:
                    yield Problem(self._why_needed(section.name), row, "min")

    def _why_needed(self, parent: str) -> str:
        if parent == TOP:
            cure = "Give 1 or more, or make it part of a group that can work without it."
        elif parent in self._rows_by_name:
            cure = "Give 1 or more, or change what the group needs."
        else:
            cure = "No row has that name, so it is taken to need all. Mend the name, or add the group's row."
        whole = "The plant" if parent == TOP else quoted(parent)
        return f"{whole} cannot work without this row, so min cannot be 0. {cure}"

    def _fault(self, name: str, column: str, message: str) -> None:
        """In the first row of that name that has such a cell, or else in the first."""
        rows = self._rows_by_name[name]
        self.problems.append(Problem(message, next((r for r in rows if column in self._rows[r]), rows[0]), column))

    def _cell(self, name: str, column: str, agreement: str) -> str:
        """Of a subsystem's options, one may fill it for all."""
        given = {row: cell for row in self._rows_by_name[name] if (cell := self._rows[row].get(column))}
        first = next(iter(given.values()), "")
        for row, cell in given.items():
            if "option" in self._rows[row] and {*names_in(cell, self._known)} != {*names_in(first, self._known)}:
                message = f"Options of one subsystem {agreement}. Write {quoted(first)}, or rename this row."
                self.problems.append(Problem(message, row, column))
        return first

    def _parents_of(self, name: str) -> list[str]:
        parents = groups_in(self._cell(name, "part_of", "belong to one group"), self._groups)
        for parent in parents:
            if len(parent) > MAX_NAME_LENGTH:
                self._fault(name, "part_of", f"The name is too long. Keep it to {MAX_NAME_LENGTH} characters.")
            elif len(parents) > 1 and parent not in self._known:
                cure = _likely_meant(parent, self._known) or "Add a row for it, or take it out of this cell."
                self._fault(name, "part_of", f"No group is named {quoted(parent)}. {cure}")
        return parents or [TOP]

    def _check_ancestry(self) -> None:
        parents = dict(self._parents)
        for _ in range(_MOST_LOOPS_NAMED):
            try:
                self._check_depths(parents, list(TopologicalSorter(parents).static_order()))
                return
            except CycleError as error:
                loop = error.args[1][:0:-1]
                first = loop.index(min(loop, key=lambda name: self._rows_by_name[name][0]))
                circle = " is part of ".join(map(quoted, [*loop[first:], *loop[: first + 1]]))
                self._fault(
                    loop[first], "part_of", f"A group cannot hold itself: {circle}. Clear or change one of these."
                )
                parents[loop[first]] = [TOP]

    def _check_depths(self, parents: Mapping[str, list[str]], from_the_top: list[str]) -> None:
        depths = {TOP: -1}
        for name in filter(None, from_the_top):
            depths[name] = 1 + max(depths.get(parent, -1) for parent in parents.get(name, [TOP]))
            if depths[name] == MAX_DEPTH + 1:
                self._fault(name, "part_of", f"This row lies more than {MAX_DEPTH} groups deep. Merge some of them.")

    def _feeders_of(self, name: str) -> list[str] | None:
        """None if the cell is faulty."""
        feeders = names_in(self._cell(name, "fed_by", "are fed alike"), self._known)
        faults = [fault for feeder in feeders[:MAX_MEMBERS] if (fault := self._feeder_fault(name, feeder))]
        if len(feeders) > MAX_MEMBERS:
            faults = [f"It names more than {MAX_MEMBERS} rows. Make a group of some of them."]
        for fault in faults[:3]:
            self._fault(name, "fed_by", fault)
        return None if faults else feeders

    def _feeder_fault(self, name: str, feeder: str) -> str:
        if feeder == name:
            return "A row cannot feed itself. Take its name out of this cell."
        if feeder not in self._known:
            others = [member for member in self._members[self._parents[name][0]] if member != name]
            cure = _likely_meant(feeder, others) or "Add a row for it, or take it out of this cell."
            return f"No row is named {quoted(feeder)}. {cure}"
        for parent in self._parents[name]:
            if parent not in self._parents.get(feeder, [TOP]):
                place = "at the top" if parent == TOP else f"in {quoted(parent)}"
                return (
                    f"This row is {place}, and {quoted(feeder)} is not. A row is fed by others of its own group. "
                    "Give them the same part_of, or let one group feed the other."
                )
        return ""

    def _section_of(self, name: str) -> Section | None:
        members = self._members.get(name, [])
        needs = self._needs_of(name, members)
        feeders = [self._feeders.get(member, []) for member in members]
        if not needs or None in feeders:
            return None
        places = {member: place for place, member in enumerate(members)}
        links = tuple(tuple(places[feeder] for feeder in own or ()) for own in feeders)
        if not self._is_all_fed(members, links):
            return None
        try:
            gate = _gate_of(needs, members, links)
        except InputError as error:
            self._rule_fault(name, members, str(error))
            return None
        used = reached(list(gate.mentions()), dict(enumerate(links)))
        if unused := [member for place, member in enumerate(members) if place not in used]:
            self._unused_fault(name, unused, is_named=is_formula(needs))
            return None
        return Section(name, tuple(members), gate, links if any(links) else ())

    def _needs_of(self, name: str, members: list[str]) -> str:
        """Empty for a row that is no group, or a faulty one."""
        if name != TOP and len(members) > MAX_MEMBERS:
            message = f"{quoted(name)} has more than {MAX_MEMBERS} members. Make inner groups of some of them."
            self._fault(members[MAX_MEMBERS], "part_of", message)
            return ""
        if name not in self._rows_by_name:
            return "all" if members else ""
        needs = self._rows[self._rows_by_name[name][0]].get("needs", "")
        if needs and not members:
            self._fault(name, "needs", "The group has no members. Put its name under their part_of, or clear needs.")
        elif members and not needs and name not in members:
            cure = "Say how many of its members it needs: all, any or a number."
            self._fault(name, "needs", f"{quoted(members[0])} is part of this row, so it is a group. {cure}")
        return needs if members else ""

    def _is_all_fed(self, members: list[str], feeders: Sequence[Sequence[int]]) -> bool:
        if cut_off := [members[place] for place in unfed(feeders)]:
            message = (
                f"No source reaches {quoted_list(cut_off)}: they are fed only by each other. "
                "Name a row that brings the supply in, or clear fed_by for one of them to make it a source."
            )
            self._fault(cut_off[0], "fed_by", message)
        return not cut_off

    def _rule_fault(self, name: str, members: list[str], message: str) -> None:
        if name in self._rows_by_name:
            self._fault(name, "needs", message)
        else:
            self._unused_fault(name, members, is_named=False)

    def _unused_fault(self, name: str, unused: list[str], *, is_named: bool) -> None:
        names = quoted_list(unused)
        if is_named:
            self._fault(name, "needs", f"It never uses {names}. Add each here, or take it out of the group.")
        else:
            cure = "Add a row that one of them feeds, or name those that must work under their group's needs."
            fed = next(member for member in unused if self._feeders.get(member))
            self._fault(
                fed, "fed_by", f"{names} feed only each other, so nothing that is needed depends on them. {cure}"
            )


def _gate_of(needs: str, members: list[str], feeders: Sequence[Sequence[int]]) -> Gate:
    """All, any and a number count the members that feed nothing."""
    if is_formula(needs) or not any(feeders):
        return parse_needs(needs, members)
    ends = ends_of(feeders)
    if not ends:
        raise InputError(
            f"{quoted(needs)} counts the members that feed nothing, and here each feeds another. "
            "Name those that must work, joined by & and |."
        )
    try:
        return parse_needs(needs, [members[end] for end in ends]).filled(ends.__getitem__)
    except InputError:
        names = listed([quoted(members[end]) for end in ends])
        raise InputError(
            f"It counts only the members that feed nothing: {names}. Give a number from 1 to {len(ends)}."
        ) from None


def _likely_meant(name: str, others: Collection[str]) -> str:
    close = difflib.get_close_matches(name[:MAX_NAME_LENGTH], sorted(others), 1)
    return f"Write {quoted(close[0])} if that is meant." if close else ""
