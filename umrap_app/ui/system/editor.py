"""The table editor."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import pandas as pd
import streamlit as st

from umrap_app.presentation.labels import COLUMN_LABELS
from umrap_app.services.table_edits import Record, with_names_followed, with_pastes_spread, without_blank_rows
from umrap_app.ui.shared import scripts, session, widgets
from umrap_app.ui.shared.internals import SELECTORS
from umrap_app.ui.shared.state import study_state, tab_state
from umrap_app.ui.system.columns import HELP, columns_shown
from umrap_core.errors import InputError
from umrap_core.model.table import Table
from umrap_core.tables.columns.headers import header_score
from umrap_core.words.text import tidy

_MOST_ROWS_SHOWN, _HEIGHT = 11, 418  # on a laptop, a message under the table is then in view
_ROW_HEIGHT = 33  # which the header has too
_MOST_ROWS_MARKED = 200
_SCORE_OF_A_HEADER = 6
_ROWS_OF_A_NEW_TABLE = 5


def table_editor() -> Table:
    """Store each edit in the study. Returns the table with the row numbers that the editor shows."""
    state = study_state()
    # The editor holds its edits against the frame it began with, which must therefore stay as it was. Each new
    # frame gets a new key, or the browser could lay the edits of an earlier visit over it.
    if _key() not in st.session_state or state.editor_base is None:
        if state.editor_base is not None:
            session.renew_widgets()
        state.editor_base = _frame_of(session.study().table)
    base, key = state.editor_base, _key()
    config = {c: st.column_config.TextColumn(COLUMN_LABELS[c], help=HELP[c]) for c in base.columns}
    st.data_editor(
        base,
        key=key,
        on_change=_store_edits,
        args=(key, base),  # a callback also runs where the click that came with the edit leads to another page
        num_rows="dynamic",
        hide_index=False,
        column_config={"_index": st.column_config.NumberColumn("Row", disabled=True, width=45), **config},
        height="content" if len(base) <= _MOST_ROWS_SHOWN else _HEIGHT,
        row_height=_ROW_HEIGHT,
        placeholder="",
    )
    stored = f"{key} {hash(repr(st.session_state[key]))}"
    scripts.mount("editor_keys", key="unseen_editor_keys", data={"stored": stored, "selectors": SELECTORS})
    return replace(session.study().table, lines=_row_numbers())


def _key() -> str:
    return f"editor_{tab_state().generation}"


def _frame_of(table: Table) -> pd.DataFrame:
    columns = columns_shown(table)
    records = table.records() or [{}] * _ROWS_OF_A_NEW_TABLE
    cells = [[row.get(column, "") for column in columns] for row in records]
    return pd.DataFrame(cells, pd.RangeIndex(1, len(cells) + 1), columns, dtype="string")


def _store_edits(key: str, base: pd.DataFrame) -> None:
    if key != _key():
        return
    edits, columns = st.session_state[key], list(base.columns)
    rows = [
        dict(zip(columns, cells, strict=True)) | edits["edited_rows"].get(row, {})
        for row, cells in enumerate(base.to_numpy().tolist())
        if row not in edits["deleted_rows"]
    ]
    typed = [{column: row.get(column) or "" for column in columns} for row in (*rows, *edits["added_rows"])]
    table = _table_of(with_pastes_spread(typed, columns))
    if _filled(table.records()) != _filled(typed):
        table = without_blank_rows(table)
        session.renew_widgets()  # so that the editor shows what is stored
    if _filled(table.records()) != _filled(session.study().table.records()):
        session.update(table=table)


def _table_of(records: list[Record]) -> Table:
    """Without the columns that are empty."""
    filled = {column for row in records for column, cell in row.items() if cell} | {"subsystem"}
    return Table.from_records({column: row.get(column, "") for column in filled} for row in records)


def _filled(records: Iterable[Record]) -> list[Record]:
    return [{column: cell for column, cell in row.items() if cell} for row in records]


def _numbered_rows() -> int:
    base = study_state().editor_base
    return 0 if base is None else len(base)


def _row_numbers() -> tuple[int, ...]:
    """Those that are left of the rows that it began with, and then the rows added, which it shows without one."""
    edits, numbered = st.session_state[_key()], _numbered_rows()
    kept = [row + 1 for row in range(numbered) if row not in edits["deleted_rows"]]
    return (*kept, *range(numbered + 1, numbered + 1 + len(edits["added_rows"])))


def offer_to_follow_names() -> None:
    """It is not done unasked: the editor would have to start anew, under the hands of someone who is typing."""
    base, table = study_state().editor_base, session.study().table
    if base is None or not table.filled_columns() & {"part_of", "needs"}:
        return
    edits = st.session_state[_key()]["edited_rows"]
    renames = {
        tidy(base["subsystem"].iloc[row]): tidy(cells["subsystem"] or "")
        for row, cells in edits.items()
        if "subsystem" in cells
    }
    followed = with_names_followed(table, renames)
    if followed != table:
        st.button(
            "Use the new name under Part of and Needs too",
            on_click=session.replace_table,
            args=(followed,),
            type="primary",
        )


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


def set_cell(row: int, column: str, text: str) -> None:
    records = session.study().table.records()
    records[row][column] = text
    session.replace_table(Table.from_records(records))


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
