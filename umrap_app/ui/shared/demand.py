"""The demand: typed, or uploaded as a series. It appears once the table has a capacity."""

import streamlit as st

from umrap_app.presentation.figures.output import duration_figure
from umrap_app.presentation.labels import COUNT_NAMES, demand_in_words
from umrap_app.ui.shared import results, session, widgets
from umrap_app.ui.shared.state import study_state
from umrap_core.caps import MAX_FILE_BYTES
from umrap_core.errors import InputError
from umrap_core.study.inputs import demand_of

_FIELD_WIDTH = 300


def is_asked_for() -> bool:
    study = session.study()
    return "capacity" in study.table.filled_columns() or study.settings.demand is not None


def demand_field() -> None:
    demand, measure = session.study().settings.demand, _measure()
    example = f"such as 120{f' {measure}' * bool(measure)}, or 120:40%, 95:60%"
    note = "One figure, or levels with their shares of the time. For a file, see the System page's Demand tab."
    shown = demand_in_words(demand) if demand else ""
    widgets.typed_field("Demand", "demand", shown, _store, _FIELD_WIDTH, placeholder=example, help=note)
    widgets.say("note", *study_state().demand_notices)


def demand_tab() -> None:
    settings, (controls, curve) = session.study().settings, st.columns([2, 3], gap="large")
    with controls:
        st.file_uploader(
            "A series, such as a year of hourly load, or levels with their durations",
            key="demand_file",
            on_change=_take_file,
            max_upload_size=MAX_FILE_BYTES // 2**20,
        )
        if refusal := study_state().demand_refusal:
            widgets.refuse(refusal)
        count = widgets.bound("count", settings.count, lambda count: session.update_settings(count=count))
        st.radio("Judge a design by", COUNT_NAMES, format_func=COUNT_NAMES.__getitem__, **count)
    with curve:
        if settings.demand:
            widgets.chart(duration_figure(settings.demand, _measure()), "Duration curve of the demand")
        else:
            widgets.write("Type a demand above, or upload one, to see its duration curve.", "faint")


def _store(given: str | bytes) -> None:
    """What was typed, or a file. The box then shows the demand as it was read."""
    notices: list[str] = []
    session.update_settings(demand=None if given == "" else demand_of(given, _measure(), notices.append))
    study_state().demand_notices = notices


def _take_file() -> None:
    study_state().demand_refusal = None
    try:
        if file := st.session_state["demand_file"]:
            _store(file.getvalue())
    except InputError as error:
        study_state().demand_refusal = error


def _measure() -> str:
    system = results.own_system()
    return system.measure if system else ""
