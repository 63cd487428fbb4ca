"""The menu of examples."""

import streamlit as st

from umrap_app.services.workspace import example_study
from umrap_app.ui.shared import session
from umrap_core.examples import EXAMPLES


def example_menu() -> None:
    titles = {example.title: name for name, example in EXAMPLES.items() if example.is_in_menu}
    if picked := st.menu_button("Examples", list(titles), icon=":material/science:"):
        session.start_study(example_study(titles[picked]))
        st.rerun()


def example_description() -> str:
    """Empty once the table is the user's own."""
    study = session.study()
    matching = (
        e.description
        for name, e in EXAMPLES.items()
        if e.title == study.name and example_study(name).table == study.table
    )
    return next(matching, "")
