"""Choosing designs on charts and in tables. The study holds them by their text, so all views agree."""

from collections.abc import Iterable
from typing import Literal

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from umrap_app import views
from umrap_app.ui import session, widgets
from umrap_core.analysis.selection import Selection
from umrap_core.analysis.shortlist import SIZE
from umrap_core.arrays import Ints

MOST_CHOSEN = 100
_ROWS_A_PAGE = 100


def choose(add: Iterable[str] = (), drop: Iterable[str] = ()) -> None:
    dropped = set(drop)
    chosen = [text for text in dict.fromkeys((*session.study().chosen, *add)) if text not in dropped]
    if len(chosen) > MOST_CHOSEN:
        st.toast(f"At most {MOST_CHOSEN} designs can be chosen. To export more, download all that qualify.")
    session.update(chosen=tuple(chosen[:MOST_CHOSEN]))


def choosing_chart(figure: go.Figure, selection: Selection, name: str) -> None:
    """A click chooses or drops a design, and a box chooses all in it. Points carry a row of the result, or a text."""
    key = f"chart_{name}"

    def store() -> None:
        data = [point["customdata"][0] for point in st.session_state[key].selection.points if "customdata" in point]
        texts = {
            d if isinstance(d, str) else selection.result.designs.text(d): None
            for d in data[: 2 * MOST_CHOSEN]
            if d != ""
        }
        if len(texts) == 1 and next(iter(texts)) in session.study().chosen:
            choose(drop=texts)
        else:
            choose(add=texts)

    figure.update_traces(unselected_marker_opacity=1, selector=lambda trace: trace.marker.opacity is None)
    st.plotly_chart(
        figure,
        key=key,
        on_select=store,
        selection_mode=("points", "box"),
        config=widgets.CHART_CONFIG,
        alt=f"Chart of designs: {name}",
    )


def choosing_table(selection: Selection, rows: Ints, name: str, *, steps: bool = False) -> None:
    """These rows of the result, a page at a time, each with a tick box."""
    pages = -(-len(rows) // _ROWS_A_PAGE)
    table = st.container()
    if pages > 1:
        page = st.pagination(pages, key=f"page_{name}_{len(rows)}")
        rows = rows[(page - 1) * _ROWS_A_PAGE :][:_ROWS_A_PAGE]
    designs = selection.result.designs.take(rows)
    texts = [designs.text(row) for row in range(len(designs))]
    outcomes = views.outcome_columns(designs, selection.filters, steps=steps, spreads=not steps)
    outcomes["Front"] = views.front_names(selection, rows)
    units = views.unit_columns(designs)
    # Numbered columns, because a subsystem may have the name of another column.
    frame = pd.DataFrame({str(i): cells for i, cells in enumerate([*outcomes.values(), *units.values()])})
    config = {
        str(i): st.column_config.TextColumn(label, alignment="right") for i, label in enumerate([*outcomes, *units])
    }
    key = f"table_{name}_{hash(tuple(texts))}"

    def store() -> None:
        ticked = [texts[row] for row in st.session_state[key]["selection"]["rows"]]
        choose(add=ticked, drop=set(texts) - set(ticked))

    st.session_state[key] = {"selection": {"rows": np.flatnonzero(np.isin(texts, session.study().chosen)).tolist()}}
    height: Literal["content"] | int = "content" if len(frame) <= SIZE else widgets.TABLE_HEIGHT
    table.dataframe(
        frame,
        key=key,
        on_select=store,
        selection_mode="multi-row",
        hide_index=True,
        column_config=config,
        height=height,
    )
