import streamlit as st

from umrap_app.ui.explore import answer, downloads, fronts, requirements
from umrap_app.ui.shared import results, shell

shell.guard()
result = results.require_result()
requirements.requirement_controls(result)

selection, kept = results.require_selection(result)
with st.container():
    if advice := results.advice_on(selection, kept):
        answer.answer_card(selection, advice)

fronts.front_charts(selection, kept)
fronts.design_tables(selection)

downloads.downloads(selection, kept, advice)
with st.container(horizontal=True):
    st.page_link("pages/inspect.py", label="Inspect a design, and see what to buy", icon=":material/search:")
    st.page_link("pages/compare.py", label="Compare the chosen designs", icon=":material/compare_arrows:")
