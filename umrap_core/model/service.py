"""What a table says of backups on call and of planned work on groups, checked against its structure."""

from collections.abc import Iterator, Sequence

from umrap_core.errors import Problem
from umrap_core.model.structure import Group, Node, walk
from umrap_core.model.system import System
from umrap_core.words.lists import listed
from umrap_core.words.numbers import HOURS_PER_YEAR


def rota_problems(system: System, copies: Sequence[int]) -> Iterator[Problem]:
    """Groups that take turns at planned work need room for it in one year, with so many copies in each column."""
    groups = [node for node in walk(system.tree) if isinstance(node, Group)]
    kept = {member.column for group in groups for member in group.taking_turns}
    for rota in system.rotas:
        rows, names = [system.subsystems[column].options[0] for column in rota], [system.names[c] for c in rota]
        if sum(copies[column] * row.planned_downtime for column, row in zip(rota, rows, strict=True)) > HOURS_PER_YEAR:
            fault = "would take over a year. Give the hours a year for one copy, or allow fewer copies."
        elif not kept.issuperset(rota):
            fault = "can't be combined with fed_by or shared rows among them. Give the hours to one member of each."
        else:
            continue
        message = f"Planned work on {listed(names)}, one copy at a time, {fault}"
        yield Problem(message, rows[-1].row, "planned_downtime", names[-1])


def on_call_notices(system: System) -> Iterator[str]:
    if alone := [system.names[column] for column in _backing_nothing(system, system.structure)]:
        yield (
            f"start_failure marks a backup that stands idle, but there is nothing for {listed(alone)} to back up. "
            "Group it with what it backs up, or clear start_failure."
        )
    untimed = [s.name for s in system.subsystems if any(o.run_time and o.start_failure is None for o in s.options)]
    if untimed:
        yield f"run_time has no effect without start_failure: {listed(untimed)}. Give that, 0 if it always starts."


def _backing_nothing(system: System, node: Node) -> Iterator[int]:
    """The rows on call that lie in no group that can work without any such row."""
    if _works_unaided(system, node):
        return
    if isinstance(node, Group):
        for member in node.members:
            yield from _backing_nothing(system, member)
    else:
        yield node


def _works_unaided(system: System, node: Node) -> bool:
    if not isinstance(node, Group):
        return any(option.start_failure is None for option in system.subsystems[node].options)
    working = [_works_unaided(system, member) for member in node.members]
    return node.needs.works(working.__getitem__)
