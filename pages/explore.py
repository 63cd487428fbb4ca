import streamlit as st

from umrap_app.answer import answer_html
from umrap_app.ui import explorer, requirements, runs, shell, widgets

shell.guard()
selection, marked = runs.require_selection()

requirements.requirement_controls(selection.result)
with st.container(border=True):
    st.html(answer_html(selection, most_subsystems=16))
    if selection.filters.max_unavailability is None:
        widgets.write("Set the availability that you need, above, to get the cheapest design that reaches it.", "faint")

explorer.front_charts(selection, marked)
explorer.design_tables(selection)

explorer.downloads(selection, marked)
with st.container(horizontal=True):
    st.page_link("pages/inspect.py", label="Inspect a design, or type in today's plant", icon=":material/search:")
    st.page_link("pages/compare.py", label="Compare the chosen designs", icon=":material/compare_arrows:")
widgets.say("note", *selection.result.notices)
