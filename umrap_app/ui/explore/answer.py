"""The answer, and what can be done about it in one click."""

import streamlit as st

from umrap_app.presentation.answer_card import answer_html
from umrap_app.services.table_edits import with_minimum
from umrap_app.ui.shared import results, session, widgets
from umrap_core.advice.advise import Advice
from umrap_core.analysis.selection import Selection
from umrap_core.model.choices import Design
from umrap_core.model.today import today_notices, todays_design
from umrap_core.solvers.result import Result


def answer_card(selection: Selection, advice: Advice) -> None:
    result = selection.result
    with st.container(border=True, gap="xsmall"):
        st.html(answer_html(advice))
        today = todays_design(result.system)
        if today and _gives_up_units(selection, today) and not results.is_stale(result):
            st.button(
                "Keep what is installed",
                on_click=_keep_installed,
                args=(result, today),
                help="Raises each Min in the table to what is installed, and solves again.",
            )
    notices = [notice for notice in result.notices if notice != result.why_no_variance_chart]
    widgets.say("warning", *notices, *today_notices(result.system))


def _gives_up_units(selection: Selection, today: Design) -> bool:
    return any(now.units < before.units for now, before in zip(selection.design.design(0), today, strict=True))


def _keep_installed(result: Result, today: Design) -> None:
    session.replace_table(with_minimum(result.system.table, result.system, today))
    results.start()
