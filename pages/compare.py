import streamlit as st

from umrap_app.ui import comparer, runs, shell

shell.guard()
selection, marked = runs.require_selection()

designs, baseline = st.tabs(["Chosen designs", "Against a baseline"], key="compare_tab", on_change="rerun")
if designs.open:
    with designs:
        comparer.chosen_designs(selection, marked)
if baseline.open:
    with baseline:
        comparer.against_baseline(selection)
