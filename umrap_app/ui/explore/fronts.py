"""The parts of the Explore page: the charts, the tables and the downloads."""

from collections.abc import Callable
from typing import Any

import numpy as np
import streamlit as st

from umrap_app.presentation import exports
from umrap_app.presentation.figures.fronts import FRONTS, MOST_POINTS, View, front_figure, members, zoom_to_qualifying
from umrap_app.presentation.report import report_html
from umrap_app.services.kept_designs import KeptDesigns
from umrap_app.ui.explore.requirements import tolerance_control
from umrap_app.ui.shared import results, session, widgets
from umrap_app.ui.shared.choosing import choosing_chart, choosing_table
from umrap_core.analysis.inspection import caution
from umrap_core.analysis.selection import Selection
from umrap_core.tables.write import frame_csv
from umrap_core.words.answers import intersection_note
from umrap_core.words.lists import counted


def front_charts(selection: Selection, kept: KeptDesigns | None) -> None:
    tabs = st.tabs([title for title, _ in FRONTS.values()], key="front_tab", on_change="rerun")
    for tab, view in zip(tabs, FRONTS, strict=True):
        if tab.open:
            with tab:
                _front_chart(selection, kept, view)


def _front_chart(selection: Selection, kept: KeptDesigns | None, view: View) -> None:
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
            front = result.expected_front if view == "expected" else result.variance_front
            sampled = int(members(selection, view).sum()) > MOST_POINTS
            sample = " The chart shows a sample; filters and exports use them all." if sampled else ""
            widgets.write(f"{front}. {FRONTS[view][1]} Click a design to choose it.{sample}", "faint")
        # Choosing a design redraws the chart, which would undo a zoom made with the mouse.
        if not selection.passed.all() and st.toggle(
            "Zoom to those that qualify", key="zoomed", persist_state="session"
        ):
            zoom_to_qualifying(figure, selection, view)
    choosing_chart(figure, selection, view)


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
            f"clearly different, out of {selection.passed.sum():,} that qualify"
            if shown == "Shortlist"
            else "cheapest first"
        )
        widgets.write(
            f"{counted(len(rows), 'design')}, {kind}. Tick rows to choose them. Unit counts are on the right.", "faint"
        )
    if not len(rows):
        widgets.say("note", intersection_note(selection))
        return
    choosing_table(selection, rows, "designs", steps=shown == "Shortlist")
    if warning := caution(selection.result.system, selection.result.designs.unavailability[rows].min()):
        widgets.write(warning, "faint")


def downloads(selection: Selection, kept: KeptDesigns | None) -> None:
    """Each file is made only when it is asked for."""
    name, chosen, passed = session.study().name, len(kept.designs) if kept else 0, int(selection.passed.sum())

    stale = results.is_stale(selection.result)

    def button(label: str, make: Callable[[], bytes], file: str, mime: str, **options: Any) -> None:
        st.download_button(label, make, file, mime, on_click="ignore", icon=":material/download:", **options)

    with st.container(horizontal=True):
        if kept:
            button(
                f"Chosen ({chosen}) as CSV",
                lambda: frame_csv(exports.kept_frame(selection, kept)),
                "chosen.csv",
                "text/csv",
            )
        button(
            f"All that qualify ({passed:,}) as CSV",
            lambda: frame_csv(exports.filtered_frame(selection)),
            "designs.csv",
            "text/csv",
            disabled=not passed,
        )
        button(
            "Workbook",
            lambda: exports.study_workbook(selection, kept),
            "designs.xlsx",
            widgets.XLSX,
            help="The designs, the inputs and the settings. For a very large front, CSV is much quicker.",
        )
        button(
            "Report",
            lambda: report_html(name, selection, kept, stale=stale).encode(),
            "report.html",
            "text/html",
            help="One HTML file that opens offline.",
        )
