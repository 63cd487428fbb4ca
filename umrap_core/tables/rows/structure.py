"""The tree of a plant whose rows are each in order, or why they cannot be combined so."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from umrap_core.caps import MAX_NESTING
from umrap_core.errors import InputError, Problem
from umrap_core.model.decision_diagram import TooIntricate, factored
from umrap_core.model.structure import Group, Node, columns_in, walk
from umrap_core.model.system import Subsystem
from umrap_core.model.untangling import tree_of
from umrap_core.model.wiring import Wiring
from umrap_core.words.text import quoted


def checked_structure(wiring: Wiring, subsystems: Sequence[Subsystem]) -> Group:
    rows = {subsystem.name: subsystem.options[0] for subsystem in subsystems}
    columns = {name: column for column, name in enumerate(rows)}

    def named(name: str, group: Group) -> Group:
        required = rows[name].required if name in rows else 1
        return replace(group, column=columns.get(name), required=required, name=name)

    if problems := list(_sharing_problems(wiring, subsystems)):
        raise InputError(*problems)
    root = tree_of(wiring, columns, {name for name, row in rows.items() if row.may_be_missing}, named)
    if problems := list(_planned_work_problems(wiring, root, subsystems)):
        raise InputError(*problems)
    _check_size(root, subsystems)
    return root


def _sharing_problems(wiring: Wiring, subsystems: Sequence[Subsystem]) -> Iterator[Problem]:
    for subsystem in subsystems:
        if shared := wiring.sharing.get(subsystem.name):
            own = subsystem.options[0]
            reason = f"This group shares {quoted(shared)} with another, so"
            if own.max > 1:
                cure = f"Set max to 1. For copies that all use one {quoted(shared)}, put them in an inner group."
                yield Problem(f"{reason} it has at most one copy. {cure}", own.row, "max", subsystem.name)


def _planned_work_problems(wiring: Wiring, root: Group, subsystems: Sequence[Subsystem]) -> Iterator[Problem]:
    """A group that shares can be taken out as a whole only if it is a train that has stayed a group of the tree."""
    whole = {node.name for node in walk(root) if isinstance(node, Group)}
    for subsystem in (each for each in subsystems if each.shares and each.options[0].planned_downtime):
        if not (subsystem.name in whole and wiring.by_name[subsystem.name].needs.needs_all):
            shared, cure = quoted(wiring.sharing[subsystem.name]), "Give the hours to one of its members."
            message = f"Planned work on this group can't be combined with its sharing {shared}. {cure}"
            yield Problem(message, subsystem.options[0].row, "planned_downtime", subsystem.name)


def _check_size(root: Group, subsystems: Sequence[Subsystem]) -> None:
    waiting: list[tuple[Node, int | None, int]] = [(root, None, 0)]
    while waiting:
        group, column, depth = waiting.pop()
        if not isinstance(group, Group):
            continue
        column = column if group.column is None else group.column
        depth += 1 if group.needs.is_network else group.needs.fold(lambda _: 0, lambda _, parts: 1 + max(parts))
        try:
            if depth > MAX_NESTING:
                raise TooIntricate
            factored(group.needs)
        except TooIntricate:
            raise InputError(_too_intricate(group, column, subsystems)) from None
        waiting += [(member, column, depth) for member in group.members]


def _too_intricate(group: Group, column: int | None, subsystems: Sequence[Subsystem]) -> Problem:
    """Under the row of the nearest group that has one, or else under a row within it."""
    inside: Node = group
    while column is None and isinstance(inside, Group):
        inside = min(inside.members, key=lambda member: isinstance(member, Group))
    subsystem = subsystems[columns_in(inside)[0] if column is None else column]
    message = (
        "This network is too intricate to work out. Make inner groups of parts that share nothing with the rest, "
        "or leave out links that matter little."
    )
    return Problem(message, subsystem.options[0].row, "fed_by" if column is None else "needs", subsystem.name)
