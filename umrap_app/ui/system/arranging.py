"""Dialogs that group rows, and that move them."""

import streamlit as st

from umrap_app.presentation.diagram.blocks import block_diagram
from umrap_app.presentation.labels import row_names
from umrap_app.services.table_edits import Record, grouped, moved, name_of, parent_of, ungrouped
from umrap_app.ui.shared import results, session, widgets
from umrap_core.caps import MAX_NAME_LENGTH, MAX_UNITS
from umrap_core.errors import InputError
from umrap_core.model.table import Table

_TRAIN, _BACKUP, _VOTE = "They form a train", "They back each other up", "Some of them are enough"
_MEANINGS = ("All are needed. You can buy several such trains.", "Any one will do.", "Such as any two of these.")
_NAMES = {_TRAIN: "Train", _BACKUP: "Supply", _VOTE: "Set"}


@st.dialog("Group rows", width="large")
def group_dialog() -> None:
    table = session.study().table
    names = list(dict.fromkeys(filter(None, map(name_of, table.records()))))
    left, right = st.columns([2, 3], gap="medium")
    with left:
        members = st.multiselect(
            "Which rows?", names, key="group_members", placeholder="Pick rows, or whole groups", select_all=False
        )
        how = st.radio("How do they work together?", list(_NAMES), captions=_MEANINGS, key="group_kind")
        group, optional = _rule(how, members)
        name = st.text_input(
            "Name of the group", _free_name(_NAMES[how], names), MAX_NAME_LENGTH, key=f"group_name_{_NAMES[how]}"
        )
    with right:
        if len(members) < (1 if how == _TRAIN else 2):
            _preview(table)
            _ungrouping(table)
            return
        try:
            changed = grouped(table, members, group | {"subsystem": name}, optional)
        except InputError as error:
            widgets.refuse(error)
            return
        _preview(changed)
    if left.button("Make the group", type="primary"):
        session.replace_table(changed)
        st.rerun()


def _rule(how: str, members: list[str]) -> tuple[Record, list[str]]:
    """The cells of the group's own row, and the members that may be left out."""
    if how == _TRAIN:
        copies = st.number_input("Try up to how many such trains?", 1, MAX_UNITS, 2, key="group_copies")
        return {"needs": "all", "min": "1", "max": str(copies)}, []
    if how == _VOTE:
        most = max(len(members), 2)
        return {"needs": str(st.number_input("How many of them must work?", 1, most, 2, key="group_needed"))}, []
    is_open = st.checkbox(
        "Let the search decide whether the backups are worth buying",
        True,
        help="The first row that you picked is always bought.",
    )
    return {"needs": "any"}, members[1:] if is_open else []


def _free_name(stem: str, taken: list[str]) -> str:
    return next(name for name in (stem, *(f"{stem} {n}" for n in range(2, len(taken) + 3))) if name not in taken)


def _preview(table: Table) -> None:
    if isinstance(system := results.checked(table), InputError):
        widgets.write("The diagram shows here once the table has no problems.", "faint")
    else:
        st.html(f'<div style="--most: 26rem">{block_diagram(system, width=700)}</div>')


def _ungrouping(table: Table) -> None:
    if groups := list(dict.fromkeys(filter(None, map(parent_of, table.records())))):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            name = st.selectbox("Or take a group apart", groups, width=260)
            if st.button("Ungroup"):
                session.replace_table(ungrouped(table, name))
                st.rerun()


@st.dialog("Move rows")
def move_dialog() -> None:
    table = session.study().table
    places = [f"{number}. {name}" for number, name in enumerate(row_names(table), start=1)]
    rows = st.multiselect(
        "Move", range(len(places)), format_func=places.__getitem__, key="moved_rows", select_all=False
    )
    targets = [*(f"above {place}" for place in places), "the end"]
    before = st.selectbox("to", range(len(targets)), format_func=targets.__getitem__, key="moved_to")
    st.caption("A group takes its members along. The order changes no result.")
    if st.button("Move them", type="primary", disabled=not rows):
        session.replace_table(moved(table, rows, before))
        st.rerun()
