"""A row's distributions, and the helper that makes one from plain answers."""

from contextlib import suppress

import streamlit as st

from umrap_app.presentation.figures.beliefs import distribution_figure
from umrap_app.presentation.labels import COLUMN_LABELS, row_names
from umrap_app.ui.shared import session, widgets
from umrap_app.ui.system.columns import columns_shown
from umrap_core.errors import InputError
from umrap_core.model.distributions import Choose, Uncertain, inverse, median
from umrap_core.model.system import UNCERTAIN_COLUMNS
from umrap_core.model.table import Table
from umrap_core.tables.cells.notation import CellReader
from umrap_core.tables.cells.numerals import number_text
from umrap_core.tables.cells.values import number_of, parse_uncertain
from umrap_core.words import numbers

_THREE, _RANGE, _SHARE = "Lowest, middle, highest", "Lowest and highest", "A figure, give or take"


def _row_picker(key: str) -> int | None:
    names = row_names(session.study().table)
    return st.selectbox(
        "Row", range(len(names)), format_func=lambda row: f"{row + 1}. {names[row]}", key=key, width=380
    )


def row_distributions() -> None:
    if (row := _row_picker("plotted_row")) is None:
        return
    figures = {}
    for column, text in session.study().table.records()[row].items():
        with suppress(InputError):  # the editor reports bad cells
            if column in UNCERTAIN_COLUMNS and text:
                if isinstance(cell := parse_uncertain(text, column), Choose):
                    span = f"{numbers.amount(cell.low)} to {numbers.amount(cell.high)}"
                    widgets.write(f"{COLUMN_LABELS[column]}: the search picks a value from {span}.")
                else:
                    figures[f"Distribution of {column}"] = distribution_figure(cell, COLUMN_LABELS[column])
    widgets.charts(figures, places=3)


@st.dialog("Describe an uncertain value", width="medium")
def describe_dialog() -> None:
    left, right = st.columns(2)
    with left:
        row = _row_picker("described_row")
    if row is None:
        widgets.say("note", "Add a row to the table first.")
        return
    records = session.study().table.records()
    columns = [column for column in columns_shown(session.study().table) if column in UNCERTAIN_COLUMNS]
    column = right.selectbox("Value", columns, format_func=COLUMN_LABELS.__getitem__)
    known = ["", "", ""]
    with suppress(InputError):
        if isinstance(now := parse_uncertain(records[row].get(column, ""), column), Uncertain):
            known = [f"{value:.6g}" for value in (inverse(now, 1e-9)[0], median(now), inverse(now, 1 - 1e-9)[0])]
    way = st.segmented_control("What can you say of it?", (_THREE, _RANGE, _SHARE), default=_THREE, required=True)
    questions = {
        _THREE: {"Lowest": known[0], "Middle (as likely above as below)": known[1], "Highest": known[2]},
        _RANGE: {"Lowest": known[0], "Highest": known[2]},
        _SHARE: {"About": known[1], "Give or take (%)": "20"},
    }[way]
    places = st.columns(len(questions))
    answers = [
        place.text_input(q, a, key=f"answer_{row}_{column}_{q}")
        for place, (q, a) in zip(places, questions.items(), strict=True)
    ]
    if not all(answer.strip() for answer in answers):
        widgets.write("Fill in each box to see the distribution.", "faint")
        return
    try:
        text = _cell_from(way, answers, column)
        variable = parse_uncertain(text, column)
    except InputError as error:
        widgets.refuse(error)
        return
    assert isinstance(variable, Uncertain)
    widgets.chart(distribution_figure(variable, COLUMN_LABELS[column]), "The distribution described")
    widgets.write(f"In the table: {text}")
    if st.button("Put it in the table", type="primary"):
        records[row][column] = text
        session.replace_table(Table.from_records(records))
        st.rerun()


def _cell_from(way: str, answers: list[str], column: str) -> str:
    """Each answer is read on its own, so that it may have a unit or a decimal comma."""
    if way == _SHARE:
        return f"{_figure(answers[0], column)} ± {_figure(answers[1].strip().removesuffix('%'), '')}%"
    return f"{'Z' if way == _THREE else 'L'}({', '.join(_figure(answer, column) for answer in answers)})"


def _figure(answer: str, column: str) -> str:
    return number_text(number_of(CellReader(column).read(answer), answer))
