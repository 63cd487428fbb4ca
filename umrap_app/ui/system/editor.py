"""The table editor."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from umrap_app.presentation.labels import COLUMN_LABELS
from umrap_app.services.regrouping import Record
from umrap_app.services.table_edits import edited, in_tree_order, with_pastes_spread, without_blank_rows
from umrap_app.ui.shared import scripts, session, widgets
from umrap_app.ui.shared.internals import SELECTORS
from umrap_app.ui.shared.state import study_state, tab_state
from umrap_app.ui.system.columns import HELP
from umrap_app.ui.system.sheet import ROWS_OF_A_NEW_TABLE, Sheet
from umrap_core.errors import InputError
from umrap_core.model.table import Table
from umrap_core.tables.columns.headers import header_score

_MOST_ROWS_SHOWN, _HEIGHT = 11, 418  # on a laptop, a message under the table is then in view
_ROW_HEIGHT = 33  # which the header has too
_MOST_ROWS_MARKED = 200
_SCORE_OF_A_HEADER = 6
_PLACE_KEY = "unseen_editor_place"


def table_editor() -> Table:
    """Store each edit in the study. Returns the table with the row numbers that the editor shows."""
    state = study_state()
    # The editor holds its edits against the table it began with, which must therefore stay as it was. Each new
    # table gets a new key, or the browser could lay the edits of an earlier visit over it.
    if _key() not in st.session_state or state.editor_base is None:
        if state.editor_base is not None:
            session.renew_widgets()
        state.editor_base = session.study().table
    sheet, key = Sheet(state.editor_base), _key()
    st.data_editor(
        sheet.frame(),
        key=key,
        on_change=_store_edits,
        args=(key, sheet),  # a callback also runs where the click that came with the edit leads to another page
        num_rows="dynamic",
        hide_index=False,
        column_config={"_index": st.column_config.NumberColumn("Row", disabled=True, width=45), **_config_of(sheet)},
        height="content" if len(sheet.records) <= _MOST_ROWS_SHOWN else _HEIGHT,
        row_height=_ROW_HEIGHT,
        placeholder="",
    )
    edits = st.session_state[key]
    stored = f"{key} {hash(repr(edits))}"
    scripts.mount("editor_keys", key="unseen_editor_keys", data={"stored": stored, "selectors": SELECTORS})
    place = {"key": key, "takes_pastes": bool(sheet.choices), "selectors": SELECTORS}
    scripts.mount("editor_place", key=_PLACE_KEY, data=place, on_pasted_change=partial(_store_paste, key, sheet))
    table = session.study().table
    return replace(table if any(edits.values()) else in_tree_order(table), lines=_row_numbers())


def _key() -> str:
    return f"editor_{tab_state().generation}"


def _config_of(sheet: Sheet) -> dict[str, Any]:
    kinds = {
        column: partial(st.column_config.MultiselectColumn, options=names) for column, names in sheet.choices.items()
    }
    return {c: kinds.get(c, st.column_config.TextColumn)(COLUMN_LABELS[c], help=HELP[c]) for c in sheet.columns}


def _store_edits(key: str, sheet: Sheet) -> None:
    if key == _key():
        edits = st.session_state[key]
        _store(sheet, sheet.with_edits(edits), edits["deleted_rows"])
        changed = Sheet(session.study().table)
        is_indented_anew = any(
            "subsystem" in cells and sheet.depths[row] for row, cells in edits["edited_rows"].items()
        )
        # While a name is cleared the editor must go on, as only it still knows the name that the next one replaces.
        is_renaming = any(not cells.get("subsystem", True) for cells in edits["edited_rows"].values())
        if not sheet.offers_all_of(changed) or (is_indented_anew and not is_renaming):
            session.renew_widgets()


def _store_paste(key: str, sheet: Sheet) -> None:
    if key == _key() and (pasted := st.session_state[_PLACE_KEY].get("pasted")):
        edits = st.session_state[key]
        typed = [*sheet.with_edits(edits), {}]
        shown = [place for place in range(len(typed)) if place not in edits["deleted_rows"]]
        column = next((c for c in sheet.columns if COLUMN_LABELS[c] == pasted["title"]), "subsystem")
        typed[shown[min(pasted["row"], len(shown) - 1)]][column] = pasted["text"].rstrip("\r\n")
        _store(sheet, typed if typed[-1] else typed[:-1], edits["deleted_rows"])
        session.renew_widgets()


def _store(sheet: Sheet, typed: list[Record], deleted: list[int]) -> None:
    """Where more changes than was typed, the editor starts anew, to show it."""
    followed = _filled(edited(sheet.records, with_pastes_spread(typed, sheet.columns, deleted), deleted).records())
    table = Table.from_records({"subsystem": ""} | row for row in followed)  # without the columns that are empty
    is_regrouped = _groups_named(sheet.records) != _groups_named(typed)
    if is_regrouped or followed != _filled(row for i, row in enumerate(typed) if i not in deleted):
        table = without_blank_rows(table)
        session.renew_widgets()
    if _filled(table.records()) != _filled(session.study().table.records()):
        session.update(table=table)


def _groups_named(records: list[Record]) -> dict[int, str]:
    return {row: cell for row, record in enumerate(records) if (cell := record.get("part_of"))}


def _filled(records: Iterable[Record]) -> list[Record]:
    return [{column: cell for column, cell in row.items() if cell} for row in records]


def _numbered_rows() -> int:
    base = study_state().editor_base
    return 0 if base is None else len(base.rows) or ROWS_OF_A_NEW_TABLE


def _row_numbers() -> tuple[int, ...]:
    """Those that are left of the rows that it began with, and then the rows added, which it shows without one."""
    edits, numbered = st.session_state[_key()], _numbered_rows()
    kept = [row + 1 for row in range(numbered) if row not in edits["deleted_rows"]]
    return (*kept, *range(numbered + 1, numbered + 1 + len(edits["added_rows"])))


def show_problems(error: InputError) -> None:
    """Mark their rows in the editor, and name them under it in its own terms."""
    numbered, lines = _numbered_rows(), []
    for problem in error.problems:
        line = str(replace(problem, column=COLUMN_LABELS.get(problem.column or "")))
        if problem.row and problem.row > numbered:
            line = line.replace(f"Row {problem.row}", f"Added row {problem.row - numbered}", 1)
        lines.append(line)
    if any(header_score(row) >= _SCORE_OF_A_HEADER for row in session.study().table.rows[:_MOST_ROWS_MARKED]):
        lines.insert(
            0, "One row looks like a header. Undo, and paste under Import, which reads headers and their units."
        )
    widgets.say("error", *lines)
    faulty = {problem.row for problem in error.problems}
    _mark_rows([place for place, number in enumerate(_row_numbers()) if number in faulty][:_MOST_ROWS_MARKED])


def _mark_rows(places: list[int]) -> None:
    """The grid styles no cell that can be edited, so stripes are laid over it, on the pane that scrolls with it."""
    stripe = "linear-gradient(90deg, #E0403A 4px, #E0403A2e 4px) 0 {}px / 100% {}px no-repeat local"
    if stripes := [stripe.format((place + 1) * _ROW_HEIGHT, _ROW_HEIGHT) for place in places]:
        st.html(f"<style>.st-key-{_key()} {SELECTORS['grid_scroller']} {{ background: {', '.join(stripes)}; }}</style>")


def undo_buttons() -> None:
    workspace = session.workspace()
    for name, step, tables, keys in (
        ("Undo", workspace.undo, workspace.undo_tables, "Ctrl+Z"),
        ("Redo", workspace.redo, workspace.redo_tables, "Ctrl+Y"),
    ):
        key = name.lower()
        st.button(name, key, keys, _take_step, (step,), type="tertiary", icon=f":material/{key}:", disabled=not tables)


def _take_step(step: Callable[[], None]) -> None:
    step()
    session.renew_widgets()
