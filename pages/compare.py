import streamlit as st

from umrap_app.ui import compare
from umrap_app.ui.shared import results, shell

shell.guard()
selection, kept = results.require_selection(results.require_result())

designs, baseline = st.tabs(["Chosen designs", "Against a baseline"], key="compare_tab", on_change="rerun")
if designs.open:
    with designs:
        compare.chosen_designs(selection, kept)
if baseline.open:
    with baseline:
        compare.against_baseline(selection, kept)
