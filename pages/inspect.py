import streamlit as st

from umrap_app.ui import inspect
from umrap_app.ui.shared import results, shell

shell.guard()
selection, kept = results.require_selection(results.require_result())

design = inspect.design_picker(selection, kept)
inspect.overview(design, selection)

shown = inspect.tabs_for(design.system)
tabs = st.tabs(list(shown), key="inspect_tab", on_change="rerun")
for tab, show in zip(tabs, shown.values(), strict=True):
    if tab.open:
        with tab:
            show(design, selection, kept)
