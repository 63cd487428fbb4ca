"""What Group rows can do. Each returns a new table, which is right if the old one was, or raises InputError."""

from collections.abc import Collection, Mapping, Sequence

from umrap_app.services.regrouping import Record, Regrouping, name_of
from umrap_app.services.table_edits import without_blank_rows
from umrap_core.errors import InputError
from umrap_core.model.table import Table
from umrap_core.model.wiring import TOP
from umrap_core.tables.cells.needs import name_in_needs
from umrap_core.tables.rows.system import build_system
from umrap_core.words.text import quoted

_COUNTS = ("min", "max", "required")
_PLAIN_GROUP = {"subsystem", "part_of", "needs", "fed_by", *_COUNTS}


def grouped(table: Table, members: Sequence[str], group: Record, changes: Mapping[str, Record] | None = None) -> Table:
    """With a new row for the group, which takes its members' place. `changes` are further cells, by name."""
    plant, name = _opened(table, group), name_of(group)
    parents = plant.parents[members[0]]
    if any(set(plant.parents[member]) != set(parents) for member in members):
        raise InputError("These rows are in different groups. Pick rows that stand side by side, or their groups.")
    was_optional = all(plant.cell(member, "min") == "0" for member in members)
    first = min(members, key=plant.names.index)
    plant.add(group | ({"min": "0"} if was_optional else {}), parents, before=first)
    plant.feed(name, (feeder for member in members for feeder in plant.feeders[member] if feeder not in members))
    inside = {member: [feeder for feeder in plant.feeders[member] if feeder in members] for member in members}
    for member in members:
        plant.substitute(member, [name], name_in_needs(name), parents)
    for member in members:
        plant.move(member, [name])
    for member, feeders in inside.items():
        plant.feed(member, feeders)
    for row, cells in (changes or {}).items():
        plant.write(row, **cells)
    return _checked(table, plant)


def ungrouped(table: Table, name: str) -> Table:
    plant = _opened(table)
    plant.delete(name)
    return _checked(table, plant)


def shared(table: Table, rows: Sequence[str], groups: Sequence[str]) -> Table:
    """With the rows in these groups too, each as one piece of equipment."""
    plant = _opened(table)
    for name in rows:
        plant.move(name, [*plant.parents[name], *groups])
    return _checked(table, plant)


def cross_tied(table: Table, after: Sequence[str], tie: Record | str) -> Table:
    """With a tie between two rows' outlets, so that each can feed what the other does. It is a new row, or a name."""
    plant = _opened(table, None if isinstance(tie, str) else tie)
    if plant.parents[after[0]] != plant.parents[after[1]]:
        trains = [plant.parents[name][0] for name in after]
        if any(train == TOP or len(plant.parents[name]) > 1 for train, name in zip(trains, after, strict=True)) or (
            plant.parents.get(trains[0]) != plant.parents.get(trains[1])
        ):
            raise InputError("Pick a row in each of two trains that stand side by side.")
        after = [_split_after(plant, name) for name in after]
    for name in after:
        if not plant.fed_by(name):
            raise InputError(
                f"Nothing comes after {quoted(name)} for a tie to feed. Pick an earlier row in each of two trains."
            )
    parents, name = plant.parents[after[0]], tie if isinstance(tie, str) else name_of(tie)
    if isinstance(tie, str):
        if tie not in plant.rows or tie in after or plant.fed_by(tie):
            raise InputError(f"{quoted(tie)} has a place in these lines already. Pick another row as the tie.")
        plant.move(tie, parents)
    else:
        plant.add(dict(tie), parents)
    for fed in {fed for feeder in after for fed in plant.fed_by(feeder)}:
        plant.feed(fed, [*plant.feeders[fed], name])
    plant.feed(name, after)
    return _checked(table, plant)


def _split_after(plant: Regrouping, last: str) -> str:
    """Cut its train in two, of which the first feeds the second. Returns the name of the first."""
    [train] = plant.parents[last]
    members = plant.members(train)
    if plant.cell(train, "needs").lower() != "all" or any(plant.feeders[member] for member in members):
        raise InputError(f"{quoted(train)} is no plain train. Wire the tie by hand, under Fed by.")
    if last == members[-1]:
        raise InputError(f"Nothing comes after {quoted(last)} in its train for a tie to feed. Pick an earlier row.")
    parents, rest = plant.parents[train], free_name(f"{train} after the tie", plant.names)
    counts = {column: plant.cell(train, column) for column in _COUNTS}
    later = members[members.index(last) + 1 :]
    plant.add({"subsystem": rest, "needs": "all"} | counts, parents, before=later[0])
    for member in later:
        plant.move(member, [rest if parent == train else parent for parent in plant.parents[member]])
    plant.substitute(train, [rest], name_in_needs(rest), parents)
    plant.feed(rest, [train])
    _unwrapped(plant, rest)
    return _unwrapped(plant, train)


def _unwrapped(plant: Regrouping, group: str) -> str:
    """A group that says no more than its one member does gives way to it."""
    members = plant.members(group)
    is_plain = {column for column, cell in plant.rows[group][0].items() if cell} <= _PLAIN_GROUP
    if (
        len(members) > 1
        or not is_plain
        or len(plant.parents[members[0]]) > 1
        or plant.cell(group, "required") not in ("", "1")
    ):
        return group
    if plant.cell(group, "min") == "0":
        plant.write(members[0], min="0")
    plant.delete(group)
    return members[0]


def free_name(stem: str, taken: Collection[str]) -> str:
    return next(name for name in (stem, *(f"{stem} {n}" for n in range(2, len(taken) + 3))) if name not in taken)


def _opened(table: Table, new_row: Record | None = None) -> Regrouping:
    plant = Regrouping(without_blank_rows(table).records())
    if new_row is not None and name_of(new_row) in ("", *plant.names, *plant.groups):
        raise InputError("Give it a name that no other row has.")
    return plant


def _checked(before: Table, plant: Regrouping) -> Table:
    """What mending cannot put right is refused, such as a group that would hold itself."""
    after = plant.table()
    try:
        build_system(before)
    except InputError:
        return after
    build_system(after)
    return after
