import streamlit as st

from umrap_app.ui import inspector, runs, shell

shell.guard()
selection, marked = runs.require_selection()

design = inspector.design_picker(selection, marked)
inspector.overview(design, selection)

tabs = st.tabs(list(inspector.TABS), key="inspect_tab", on_change="rerun")
for tab, show in zip(tabs, inspector.TABS.values(), strict=True):
    if tab.open:
        with tab:
            show(design, selection, marked)
