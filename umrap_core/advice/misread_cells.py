"""Cells that do not do in a design what their author is likely to have meant, and the way to say that."""

from collections.abc import Iterator
from dataclasses import replace

from umrap_core.analysis.importance import single_points_of_failure
from umrap_core.model.choices import option_of
from umrap_core.model.designs import Designs
from umrap_core.words import numbers
from umrap_core.words.lists import listed

_NAMED = 3
_LARGE_PART = 1 / 3
_IDLE_CELLS = {
    "common_cause": "Common cause has no effect on {}: it joins only the units of one row. Make like units one row, "
    "or put it on the row of a group with copies.",
    "crews": "Crews has no effect on {}: a crew is shared only by the units of one row. Make like units one row.",
    "dormancy": "Cold or warm standby has no effect on {}: it spares only a row's own spare units. For a backup that "
    "stands idle until it is called on, give start_failure.",
}


def idle_cells(design: Designs) -> Iterator[str]:
    """Those that need a second unit in their row, where it can have none, or where its backup is another row.

    A row that merely has no spare in this design is left alone: its cells say what a spare would be like.
    """
    system, choices = design.system, design.design(0)
    names: dict[str, list[str]] = {cell: [] for cell in _IDLE_CELLS}
    alone = single_points_of_failure(system, choices)
    for column, (subsystem, choice) in enumerate(zip(system.subsystems, choices, strict=True)):
        row = option_of(subsystem, choice)
        is_backed_up = not subsystem.is_group and column not in alone
        if choice.units == row.required and (row.max <= row.required or is_backed_up):
            is_single = choice.units == 1
            cells = {"common_cause": is_single and row.common_cause, "crews": is_single and row.crews}
            for cell, is_idle in (cells | {"dormancy": row.dormancy < 1}).items():
                names[cell] += [subsystem.name] if is_idle else []
    return (_IDLE_CELLS[cell].format(listed(rows, _NAMED)) for cell, rows in names.items() if rows)


def planned_work_that_adds_up(design: Designs) -> Iterator[str]:
    """Planned work on the members of a group that has a spare copy or a backup, where it makes much downtime."""
    system, choices = design.system, design.design(0)
    rows = [option_of(subsystem, choice) for subsystem, choice in zip(system.subsystems, choices, strict=True)]
    spares = [choice.units - row.required for row, choice in zip(rows, choices, strict=True)]
    alone = single_points_of_failure(system, choices)
    has_a_backup = [spares[column] > 0 or column in system.dispensable for column in range(len(rows))]
    stopping = {
        column: group
        for column, row in enumerate(rows)
        if row.planned_downtime and not spares[column] and not (system.subsystems[column].is_group or column in alone)
        if (group := next((above for above in system.groups_above(column) if has_a_backup[above]), None)) is not None
    }
    if not stopping:
        return
    unplanned = tuple(
        subsystem.with_every_option(planned_downtime=0.0) if column in stopping else subsystem
        for column, subsystem in enumerate(system.subsystems)
    )
    left = Designs.of(replace(system, subsystems=unplanned), [choices]).unavailability[0]
    if (share := 1 - left / design.unavailability[0]) > _LARGE_PART:
        groups = listed([system.names[group] for group in dict.fromkeys(stopping.values())], _NAMED)
        yield (
            f"Planned work on the members of {groups} makes {numbers.chance(share)} of the downtime, as their hours "
            "add up and the backup can be out at the same time. If a whole copy is taken out at a time, put its hours "
            "on the group's own row."
        )
