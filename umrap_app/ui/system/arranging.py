"""The dialog that groups rows, ties and shares them, takes groups apart, and moves rows."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from umrap_app.presentation.diagram.blocks import block_diagram
from umrap_app.presentation.labels import COLUMN_LABELS, row_names
from umrap_app.services.group_edits import cross_tied, free_name, grouped, shared, ungrouped
from umrap_app.services.regrouping import Record, Regrouping
from umrap_app.services.table_edits import in_tree_order, moved
from umrap_app.ui.shared import results, session, widgets
from umrap_core.caps import MAX_NAME_LENGTH, MAX_UNITS
from umrap_core.errors import InputError, Problem
from umrap_core.model.table import Table
from umrap_core.tables.rows.components import PRICE_COLUMNS
from umrap_core.words.lists import listed

Action = Callable[[Table, Regrouping, list[str]], Table | str]
"""It asks what it needs to know, and gives the changed table, or what is still missing."""


@st.dialog("Group rows", width="large")
def group_dialog() -> None:
    table = in_tree_order(session.study().table)
    plant = Regrouping(table.records())
    left, right = st.columns([2, 3], gap="medium")
    with left:
        rows = st.multiselect(
            "Which rows?", plant.names, key="group_members", placeholder="Pick rows, or whole groups", select_all=False
        )
        how = st.radio("What about them?", list(_ACTIONS), key="group_kind")
        meaning, button, action = _ACTIONS[how]
        st.caption(meaning)
        try:
            changed = action(table, plant, rows) if rows else "Pick the rows first."
        except InputError as error:
            changed = ""
            with right:
                widgets.say("error", *map(_without_row_number, error.problems))
    with right:
        if isinstance(changed, str):
            widgets.write(changed, "faint")
            _preview(table)
            return
        _preview(changed)
        _say_what_else_changes(plant, Regrouping(changed.records()))
    if left.button(button, type="primary"):
        session.replace_table(changed)
        st.rerun()


def _without_row_number(problem: Problem) -> str:
    """The number would be that in a table which the user never sees."""
    return str(replace(problem, row=None, column=COLUMN_LABELS.get(problem.column or "")))


def _preview(table: Table) -> None:
    if isinstance(system := results.checked(table), InputError):
        widgets.write("The diagram shows here once the table has no problems.", "faint")
    else:
        st.html(f'<div style="--most: 32rem">{block_diagram(system, width=720)}</div>')


def _say_what_else_changes(before: Regrouping, after: Regrouping) -> None:
    kept = [name for name in before.names if name in after.rows]
    if needed := [name for name in kept if before.cell(name, "min") == "0" != after.cell(name, "min")]:
        widgets.say("note", f"No longer optional on their own: {listed(needed)}.")
    if single := [
        name for name in kept if before.cell(name, "max") not in ("", "1") and after.cell(name, "max") == "1"
    ]:
        widgets.say("note", f"A group that shares a row has one copy, so Max becomes 1 for {listed(single)}.")


def _name(stem: str, plant: Regrouping, label: str = "Name of the group") -> Record:
    free = free_name(stem, [*plant.names, *plant.groups])
    return {"subsystem": st.text_input(label, free, MAX_NAME_LENGTH, key=f"group_name_{stem}")}


def _train(table: Table, plant: Regrouping, rows: list[str]) -> Table:
    copies = st.number_input("Try up to how many such trains?", 1, MAX_UNITS, 2, key="group_copies")
    return grouped(table, rows, _name("Train", plant) | {"needs": "all", "min": "1", "max": str(copies)})


def _backup(table: Table, plant: Regrouping, rows: list[str]) -> Table | str:
    if len(rows) < 2:
        return "Pick the main row first, and then its backups."
    changes: dict[str, Record] = {}
    if st.checkbox("Let the search decide whether the backups are worth buying", True):
        changes = {name: {"min": "0"} for name in rows[1:]}
    if st.checkbox("The backup stands idle until it is needed", key="group_idle"):
        starting, cells = _on_call(plant, rows[1:])
        changes |= {name: changes.get(name, {}) | cells for name in starting}
    return grouped(table, rows, _name("Supply", plant) | {"needs": "any"}, changes)


def _on_call(plant: Regrouping, backups: list[str]) -> tuple[list[str], Record]:
    """The rows that have to start, and their cells."""
    starting = [name for backup in backups for name in plant.units_within(backup)[:1]]
    if starting != backups:
        inside = list(dict.fromkeys(name for backup in backups for name in plant.units_within(backup)))
        starting = st.multiselect("Which rows have to start?", inside, list(dict.fromkeys(starting)), select_all=False)
    left, right = st.columns(2)
    starts = left.number_input("It starts in (% of calls)", 1.0, 100.0, 99.0, 0.5, "%g", key="group_starts")
    hours = right.text_input("And must run for (h)", placeholder="if you know", key="group_run_time")
    return starting, {"start_failure": f"{100 - starts:.10g}%"} | ({"run_time": hours} if hours.strip() else {})


def _vote(table: Table, plant: Regrouping, rows: list[str]) -> Table | str:
    if len(rows) < 2:
        return "Pick two rows or more."
    needed = st.number_input("How many of them must work?", 1, len(rows), 2, key="group_needed")
    return grouped(table, rows, _name("Set", plant) | {"needs": str(needed)})


def _tie(table: Table, plant: Regrouping, rows: list[str]) -> Table | str:
    if len(rows) != 2:
        return "Pick two rows, one in each train. The tie comes after them."
    others = [name for name in plant.names if name not in rows and name not in plant.groups]
    if existing := st.selectbox("The tie is", others, None, placeholder="a new row", key="tie_row"):
        return cross_tied(table, rows, existing)
    tie = _name("Cross-tie", plant, "Its name")
    is_priced = any(record.get(column) for record in plant.records for column in PRICE_COLUMNS)
    columns = ["mtbf", "mttr", *["unit_cost"] * is_priced]
    for place, column in zip(st.columns(len(columns)), columns, strict=True):
        tie[column] = place.text_input(COLUMN_LABELS[column], key=f"tie_{column}")
    if not all(tie[column].strip() for column in columns):
        return "Give the tie's figures, as you would in the table."
    return cross_tied(table, rows, tie | {"min": "0", "max": "1"})


def _share(table: Table, plant: Regrouping, rows: list[str]) -> Table | str:
    others = [group for group in plant.groups if not all(group in (row, *plant.parents[row]) for row in rows)]
    groups = st.multiselect("Which groups use them?", others, key="group_users", select_all=False)
    return shared(table, rows, groups) if groups else "Pick the groups. Make them first if there are none."


def _ungroup(table: Table, plant: Regrouping, rows: list[str]) -> Table | str:
    if len(rows) > 1 or rows[0] not in plant.groups:
        return "Pick one group."
    return ungrouped(table, rows[0])


def _move(table: Table, plant: Regrouping, rows: list[str]) -> Table:
    targets = [*(f"above {number}. {name}" for number, name in enumerate(row_names(table), start=1)), "to the end"]
    before = st.selectbox("Where?", range(len(targets)), format_func=targets.__getitem__, key="moved_to")
    return moved(table, rows, before)


_ACTIONS: dict[str, tuple[str, str, Action]] = {
    "They form a train": ("All are needed. You can buy several such trains.", "Make the group", _train),
    "They back each other up": ("Any one will do. The first that you pick is the main one.", "Make the group", _backup),
    "Some of them are enough": ("Such as any two of these.", "Make the group", _vote),
    "A cross-tie joins their outlets": ("Each of the two can then feed what the other does.", "Add the tie", _tie),
    "Several groups share them": ("Each is one piece of equipment, bought once.", "Share them", _share),
    "Take this group apart": ("Its members take its place.", "Ungroup", _ungroup),
    "Move them in the table": ("They stay in their group. The order changes no result.", "Move them", _move),
}
