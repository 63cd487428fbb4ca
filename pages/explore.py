import streamlit as st

from umrap_app.presentation.answer_card import answer_html
from umrap_app.ui.explore import fronts, requirements
from umrap_app.ui.shared import results, shell, widgets

shell.guard()
selection, kept = results.require_selection()

requirements.requirement_controls(selection.result)
with st.container(border=True):
    st.html(answer_html(selection, most_subsystems=16))
    if selection.filters.max_unavailability is None and selection.filters.max_cost is None:
        widgets.write(
            "Above, set the availability that you need, or your budget, to get the best design for it.", "faint"
        )
widgets.say("warning", *(n for n in selection.result.notices if n != selection.result.why_no_variance_chart))

fronts.front_charts(selection, kept)
fronts.design_tables(selection)

fronts.downloads(selection, kept)
with st.container(horizontal=True):
    st.page_link("pages/inspect.py", label="Inspect a design, or type in today's plant", icon=":material/search:")
    st.page_link("pages/compare.py", label="Compare the chosen designs", icon=":material/compare_arrows:")
