"""The parts of the Explore page: the charts and the tables."""

from collections.abc import Callable
from functools import partial

import numpy as np
import streamlit as st

from umrap_app.presentation.figures.fronts import (
    FRONTS,
    MOST_POINTS,
    View,
    front_figure,
    members,
    total_cost_figure,
    zoom_to_qualifying,
)
from umrap_app.presentation.run_facts import gap_among_qualifying
from umrap_app.services.kept_designs import KeptDesigns
from umrap_app.ui.explore.requirements import tolerance_control
from umrap_app.ui.shared import session, widgets
from umrap_app.ui.shared.choosing import choosing_chart, choosing_table, clear_button
from umrap_core.advice.cautions import nines_caution
from umrap_core.advice.intersection import firm_cell_note, intersection_note
from umrap_core.analysis.selection import STEADY_WITHIN, Selection
from umrap_core.words.lists import counted

_HOW_TO_USE = "Click a design to choose it. Drag to zoom, and double-click to zoom out."


def front_charts(selection: Selection, kept: KeptDesigns) -> None:
    charts: dict[str, Callable[..., None]] = {FRONTS[view][0]: partial(_front_chart, view=view) for view in FRONTS}
    key = "front_tab"
    if selection.filters.downtime_cost is not None:
        charts, key = {"Total cost": _total_cost_chart} | charts, "priced_front_tab"
    with st.container(key=f"around_{key}"):  # or the browser would stay on the other set's tab, which is left empty
        widgets.tabs(key, charts, selection, kept)


def _total_cost_chart(selection: Selection, kept: KeptDesigns) -> None:
    widgets.write(f"Spending more cuts the cost of downtime, until it no longer pays. {_HOW_TO_USE}", "faint")
    choosing_chart(total_cost_figure(selection, kept), selection, "total")


def _front_chart(selection: Selection, kept: KeptDesigns, view: View) -> None:
    result = selection.result
    if view != "expected" and (reason := result.why_no_variance_chart):
        steadiest = np.flatnonzero(result.on_variance_front)
        widgets.say("note", reason)
        if len(steadiest):
            choosing_table(selection, steadiest, "steadiest")
        return
    figure = front_figure(selection, view, kept)
    with st.container(horizontal=True, vertical_alignment="center"):
        if view == "intersection":
            tolerance_control()
            widgets.write(f"{FRONTS[view][1]} {intersection_note(selection)}")
        else:
            widgets.write(f"{_status(selection, view)} {FRONTS[view][1]} {_HOW_TO_USE}", "faint")
        if not selection.passed.all() and st.toggle(
            "Zoom to those that qualify", key="zoomed", persist_state="session"
        ):
            zoom_to_qualifying(figure, selection, view)
    if view == "intersection" and not selection.filters.tolerance and (note := firm_cell_note(result)):
        with st.container(horizontal=True, vertical_alignment="center"):
            widgets.say("note", note)
            st.button(
                f"Allow {STEADY_WITHIN:.0%}", on_click=session.update_filters, kwargs={"tolerance": STEADY_WITHIN}
            )
    choosing_chart(figure, selection, view)


def _status(selection: Selection, view: View) -> str:
    result = selection.result
    front = result.expected_front if view == "expected" else result.variance_front
    is_sampled = int(members(selection, view).sum()) > MOST_POINTS
    status = f"{front}; the chart shows a sample." if is_sampled else f"{front}."
    return f"{status} {gap_among_qualifying(selection)}" if view == "variance" else status


def design_tables(selection: Selection) -> None:
    lists = {
        "Shortlist": selection.shortlist,
        "All that qualify": np.flatnonzero(selection.passed),
        "Intersected": np.flatnonzero(selection.passed & selection.intersected),
    }
    if selection.result.why_no_variance_chart:
        del lists["Intersected"]
    if not selection.passed.any():
        lists = {"Nearest designs": selection.highlights}
    with st.container(horizontal=True, vertical_alignment="center"):
        shown = st.segmented_control(
            "Designs", lists, default=next(iter(lists)), required=True, label_visibility="collapsed"
        )
        rows = lists[shown]
        kind = (
            f"clearly different, out of the {selection.passed.sum():,} that qualify on either front"
            if shown == "Shortlist"
            else "cheapest first"
        )
        widgets.write(
            f"{counted(len(rows), 'design')}, {kind}. Tick rows to choose them. Unit counts are on the right.", "faint"
        )
        clear_button()
    if not len(rows):
        widgets.say("note", intersection_note(selection))
        return
    choosing_table(selection, rows, "designs", steps=shown == "Shortlist")
    if warning := nines_caution(selection.result.system, selection.result.designs.unavailability[rows].min()):
        widgets.write(warning, "faint")
