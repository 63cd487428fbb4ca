"""The menu of examples."""

import streamlit as st

from umrap_app.services.workspace import example_study
from umrap_app.ui.shared import session
from umrap_core.examples import EXAMPLES
from umrap_core.study.document import Study
from umrap_core.tables.write import template


def example_menu() -> None:
    titles = {example.title: name for name, example in EXAMPLES.items()}
    blank = "A new table, from the template"
    if picked := st.menu_button("Examples", [*titles, blank], icon=":material/science:"):
        session.start_study(Study("New study", template()) if picked == blank else example_study(titles[picked]))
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
