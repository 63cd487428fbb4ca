"""A table whose rows are being regrouped. Each step may break what depended on a row, and `table` mends all that."""

import contextlib
from collections.abc import Iterable, Sequence
from itertools import pairwise

from umrap_core.errors import InputError
from umrap_core.model.gates import Gate, Part, all_of, as_gate, joined
from umrap_core.model.table import Table
from umrap_core.model.wiring import TOP, Wiring, ends_of, reached, unfed
from umrap_core.tables.cells.name_lists import cell_of, group_names, groups_in, names_in
from umrap_core.tables.cells.needs import (
    count_in_needs,
    formula_of,
    is_formula,
    name_in_needs,
    parse_needs,
    replaced_in_needs,
)
from umrap_core.tables.rows.groups import Grouping
from umrap_core.words.text import tidy

Record = dict[str, str]


def name_of(record: Record) -> str:
    return tidy(record.get("subsystem", ""))


class Regrouping:
    """The table need not be right. All rows of one name are one thing here, and so is each row without a name."""

    def __init__(self, records: Iterable[Record]) -> None:
        self.records = [dict(record) for record in records]
        self.rows: dict[str, list[Record]] = {}
        for number, record in enumerate(self.records):
            self.rows.setdefault(name_of(record) or f"\0{number}", []).append(record)
        self._groups = group_names(self.records)
        self._known = {*self.rows, *self._groups}
        self.parents = {name: groups_in(self.cell(name, "part_of"), self._groups) or [TOP] for name in self.rows}
        self.feeders = {name: names_in(self.cell(name, "fed_by"), self._known) for name in self.rows}
        self._to_mend: set[str] = set()

    def cell(self, name: str, column: str) -> str:
        return next(filter(None, (tidy(record.get(column, "")) for record in self.rows.get(name, ()))), "")

    def listed(self, record: Record, column: str) -> list[str]:
        """The names in its `part_of` or `fed_by`."""
        cell = tidy(record.get(column, ""))
        return groups_in(cell, self._groups) if column == "part_of" else names_in(cell, self._known)

    def write(self, name: str, **cells: str) -> None:
        for record in self.rows.get(name, ()):
            record.update(cells)

    def members(self, group: str) -> list[str]:
        return [name for name, parents in self.parents.items() if group in parents]

    def units_within(self, name: str) -> list[str]:
        """The rows that are no groups, at any depth. For such a row, itself."""
        found = [name]
        for each in found:
            found += [member for member in self.members(each) if member not in found]
        return [each for each in found if each not in self.groups]

    def fed_by(self, feeder: str) -> list[str]:
        return [name for name, feeders in self.feeders.items() if feeder in feeders]

    @property
    def names(self) -> list[str]:
        return [name for name, records in self.rows.items() if name_of(records[0])]

    @property
    def groups(self) -> list[str]:
        """Also those that have no row, or no member yet."""
        named = (parent for parents in self.parents.values() for parent in parents if parent != TOP)
        return list(dict.fromkeys([*(name for name in self.names if self.cell(name, "needs")), *named]))

    def tree(self) -> list[tuple[Record, int]]:
        """Each row with its depth, and each group before its members. A shared row is under its first group."""
        names = {id(record): name for name, records in self.rows.items() for record in records}
        under: dict[str, list[tuple[Record, int]]] = {}
        for record in self.records:
            parent = self.parents[names[id(record)]][0]
            has_row = parent == TOP or parent in self.rows
            under.setdefault(parent if has_row else TOP, []).append((record, 0 if has_row else 1))
        ordered, waiting = [], under.pop(TOP, [])[::-1]
        while waiting or under:  # what is left lies in a loop
            if not waiting:
                waiting = under.pop(next(iter(under)))[::-1]
            record, depth = waiting.pop()
            ordered.append((record, depth))
            waiting += [(member, depth + 1) for member, _ in reversed(under.pop(names[id(record)], []))]
        return ordered

    # Steps

    def add(self, record: Record, parents: Sequence[str], before: str | None = None) -> None:
        name = name_of(record)
        places = (place for place, other in enumerate(self.records) if name_of(other) == before)
        self.records.insert(next(places, len(self.records)), record)
        self.rows[name], self.parents[name], self.feeders[name] = [record], [], []
        self.move(name, parents)

    def feed(self, name: str, feeders: Iterable[str]) -> None:
        self.feeders[name] = [feeder for feeder in dict.fromkeys(feeders) if feeder != name]
        self.write(name, fed_by=cell_of(self.feeders[name]))
        self._to_mend.update(self.parents[name])

    def move(self, name: str, parents: Sequence[str]) -> None:
        """A row that it alone fed where it was is now fed by what fed it."""
        parents = list(dict.fromkeys(filter(None, parents))) or [TOP]
        for other in self.fed_by(name):
            if set(self.parents[other]) & set(self.parents[name]) - set(parents):
                self._bypass(name, other)
        self._to_mend.update(set(self.parents[name]) ^ set(parents))
        self.parents[name] = parents
        self.write(name, part_of=cell_of(parents))

    def substitute(self, old: str, ends: Sequence[str], formula: str, within: Iterable[str]) -> None:
        """In these groups, what `old` fed is now fed by `ends`, and a formula has `formula` in its place."""
        for group in within:
            if is_formula(needs := self.cell(group, "needs")):
                self.write(group, needs=replaced_in_needs(needs, old, formula))
            for name in set(self.members(group)) & set(self.fed_by(old)):
                self.feed(name, (new for feeder in self.feeders[name] for new in (ends if feeder == old else [feeder])))

    def delete(self, name: str) -> None:
        """A group's members take its place."""
        parents, members = self.parents.get(name, [TOP]), self.members(name)
        if members:
            self._hand_down(name, members, parents)
        for other in self.fed_by(name):
            self._bypass(name, other)
        gone = {id(record) for record in self.rows.pop(name, ())}
        self.records = [record for record in self.records if id(record) not in gone]
        self._to_mend.update(self.parents.pop(name, ()))
        self.feeders.pop(name, None)

    def delete_row(self, record: Record) -> None:
        """If it is one of several options, the others keep the place and the feed that it may have named for all."""
        name = next(name for name, records in self.rows.items() if any(row is record for row in records))
        if len(self.rows[name]) == 1:
            self.delete(name)
            return
        self.write(name, **{column: cell for column in ("part_of", "fed_by") if (cell := self.cell(name, column))})
        self.rows[name] = [row for row in self.rows[name] if row is not record]
        self.records = [row for row in self.records if row is not record]

    def _hand_down(self, group: str, members: list[str], parents: list[str]) -> None:
        needs = self.cell(group, "needs").lower()
        is_wired = bool(self.feeders.get(group) or self.fed_by(group))
        if is_wired and needs == "all" and not any(self.feeders[member] for member in members):
            for feeder, member in pairwise(members):
                self.feed(member, [feeder])
        ends = [member for member in members if not self.fed_by(member)] or members[-1:]
        for member in members:
            self.feed(member, self.feeders[member] or self.feeders.get(group, []))
            others = [parent for parent in self.parents[member] if parent != group]
            self.parents[member] = list(dict.fromkeys(filter(None, [*parents, *others]))) or [TOP]
            self.write(member, part_of=cell_of(self.parents[member]))
            self._to_mend.update(self.parents[member])
        formula = self.cell(group, "needs") if is_formula(needs) else ""
        formula = formula or (" | " if needs == "any" else " & ").join(map(name_in_needs, ends))
        self.substitute(group, ends, f"({formula})", parents)

    def _bypass(self, feeder: str, name: str) -> None:
        self.feed(name, [other for other in self.feeders[name] if other != feeder] or self.feeders.get(feeder, []))

    # Mending

    def table(self) -> Table:
        """If anything was regrouped, each group's members then follow it."""
        if not self._to_mend:
            return Table.from_records(self.records)
        while self._to_mend:
            self._mend(group := min(self._to_mend))
            self._to_mend.discard(group)
        with contextlib.suppress(InputError):
            self._mend_counts(self._wiring())
        return Table.from_records(record for record, _ in self.tree())

    def _mend(self, group: str) -> None:
        members, needs = self.members(group), self.cell(group, "needs")
        if not members:
            if needs:
                self.delete(group)
            return
        for name in members:
            beside = [feeder for feeder in self.feeders[name] if self._can_feed(feeder, name)]
            if beside != self.feeders[name]:
                self.feed(name, beside)
        if is_formula(needs):
            self._mend_sources(members)
            with contextlib.suppress(InputError):  # the user is told of a formula that was wrong already
                self._mend_formula(group, members)
            return
        self._mend_ends(members)
        if needed := count_in_needs(needs):
            self.write(group, needs=str(min(needed, len(ends_of(self._links(members))))))

    def _can_feed(self, feeder: str, name: str) -> bool:
        """A name that never was a row's stays, for the user to mend."""
        is_known = feeder in self._known or feeder in self.rows
        return not is_known or set(self.parents[name]) <= set(self.parents.get(feeder, [TOP]))

    def _links(self, members: list[str]) -> list[list[int]]:
        places = {name: place for place, name in enumerate(members)}
        return [[places[feeder] for feeder in self.feeders[name] if feeder in places] for name in members]

    def _unused(self, members: list[str], needed: Sequence[int]) -> list[int]:
        used = reached(needed, dict(enumerate(self._links(members))))
        return [place for place in range(len(members)) if place not in used]

    def _mend_sources(self, members: list[str]) -> None:
        """Of a loop that has lost its source, the first row becomes one."""
        while cut_off := unfed(self._links(members)):
            self.feed(members[cut_off[0]], [])

    def _mend_ends(self, members: list[str]) -> None:
        """Of a loop that no longer feeds anything, the last row becomes its end."""
        self._mend_sources(members)
        while unused := self._unused(members, ends_of(self._links(members))):
            end = members[unused[-1]]
            for name in set(self.fed_by(end)) & set(members):
                self.feed(name, (feeder for feeder in self.feeders[name] if feeder != end))
            self._mend_sources(members)

    def _mend_formula(self, group: str, members: list[str]) -> None:
        """Without those that have left. One that has come is needed besides."""
        written = parse_needs(self.cell(group, "needs"), [*members, *sorted(self._known - set(members))])
        staying = {place for place in written.mentions() if place < len(members)}
        rule = _without_others(written, staying, as_failed=True)
        if rule is None or set(as_gate(rule).mentions()) != staying:
            rule = _without_others(written, staying, as_failed=False)
        parts = [] if rule is None else [rule]
        while unused := self._unused(members, [place for part in parts for place in as_gate(part).mentions()]):
            parts.append(next((end for end in ends_of(self._links(members)) if end in unused), unused[-1]))
        if (gate := as_gate(all_of(*parts))) != written:
            self.write(group, needs=formula_of(gate, members))

    def _wiring(self) -> Wiring:
        numbers = {id(record): number for number, record in enumerate(self.records)}
        rows = {numbers[id(row)]: {c: text for c, cell in row.items() if (text := tidy(cell))} for row in self.records}
        by_name = {name: [numbers[id(record)] for record in records] for name, records in self.rows.items()}
        grouping = Grouping(rows, by_name)
        if grouping.problems:
            raise InputError(*grouping.problems)
        return grouping.wiring

    def _mend_counts(self, wiring: Wiring) -> None:
        """What has become indispensable is no longer optional, and a group that shares has one copy."""
        for name, records in self.rows.items():
            for record in records:
                if tidy(record.get("min", "")) == "0" and not wiring.is_dispensable(name):
                    record |= {column: "" for column in ("min", "max") if tidy(record.get(column, "")) == "0"}
                if name in wiring.sharing:
                    counts = {
                        column: tidy(record.get(column, "")) for column in ("min", "max", "required", "installed")
                    }
                    record |= {column: "1" for column, count in counts.items() if count not in ("", "0")}


def _without_others(gate: Gate, staying: set[int], *, as_failed: bool) -> Part | None:
    """Each other member takes along all that needs it, or else is just struck out."""

    def rest(inner: Gate, parts: list[Part | None]) -> Part | None:
        left = [part for part in parts if part is not None]
        is_lost = not left or (as_failed and inner.needs_all and len(left) < len(parts))
        return None if is_lost else joined(left, needs_all=inner.needs_all)

    return gate.fold(lambda member: member if member in staying else None, rest)
