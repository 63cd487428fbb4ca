"""The answer, and the switch between an upgrade and a new plant."""

import streamlit as st

from umrap_app.presentation.answer_card import answer_html
from umrap_app.ui.shared import results, widgets
from umrap_app.ui.shared.settings import new_plant_switch
from umrap_core.advice.advise import Advice
from umrap_core.analysis.selection import Selection
from umrap_core.model.today import today_notices, todays_design

_SWITCH_WIDTH = 135


def answer_card(selection: Selection, advice: Advice) -> None:
    result = selection.result
    with st.container(border=True, horizontal=True):
        st.container().html(answer_html(advice))
        if todays_design(result.system):
            with st.container(width=_SWITCH_WIDTH):
                new_plant_switch(results.start_with)
    notices = [notice for notice in result.notices if notice != result.why_no_variance_chart]
    widgets.say("warning", *notices, *today_notices(result.system))
