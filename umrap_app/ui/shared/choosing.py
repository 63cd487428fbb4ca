"""Choosing designs on charts and in tables. All views read and write the study, so they agree."""

from collections.abc import Collection, Iterable
from typing import Literal

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from umrap_app.presentation import design_tables
from umrap_app.services.kept_designs import fitted_text, saved
from umrap_app.ui.shared import scripts, session, widgets
from umrap_core.analysis.selection import Selection
from umrap_core.analysis.shortlist import SIZE
from umrap_core.model.system import System
from umrap_core.numerics.arrays import Ints

MOST_CHOSEN = 100
_ROWS_A_PAGE, _CELLS_A_PAGE = 100, 5_000

Kind = Literal["chosen", "typed"]


def held(system: System, kind: Kind = "chosen") -> list[str | None]:
    """The texts of the study's designs, with None for those that no longer fit."""
    return [fitted_text(system, design) for design in getattr(session.study(), kind)]


def choose(system: System, add: Iterable[str] = (), drop: Collection[str] = (), kind: Kind = "chosen") -> None:
    texts = held(system, kind)
    designs = [design for design, text in zip(getattr(session.study(), kind), texts, strict=True) if text not in drop]
    designs += [saved(system, text) for text in dict.fromkeys(add) if text not in texts]
    if len(designs) > MOST_CHOSEN:
        st.toast(f"At most {MOST_CHOSEN} designs can be kept. To export more, download all that qualify.")
    session.update(**{kind: tuple(designs[:MOST_CHOSEN])})


def choosing_chart(figure: go.Figure, selection: Selection, name: str) -> None:
    """A click chooses or drops a design, and a box chooses all in it. Points carry a row of the result, or a text."""
    key, designs = f"chart_{name}", selection.result.designs

    def store() -> None:
        data = [point["customdata"][0] for point in st.session_state[key].selection.points if "customdata" in point]
        texts = {d if isinstance(d, str) else designs.text(d): None for d in data[: 2 * MOST_CHOSEN] if d != ""}
        if len(texts) == 1 and next(iter(texts)) in held(designs.system):
            choose(designs.system, drop=texts)
        else:
            choose(designs.system, add=texts)

    figure.update_traces(unselected_marker_opacity=1, selector=lambda trace: trace.marker.opacity is None)
    figure.update_layout(dragmode="zoom")
    st.plotly_chart(
        figure,
        key=key,
        on_select=store,
        selection_mode=("points", "box"),
        config=widgets.CHART_CONFIG,
        alt=f"Chart of designs: {name}",
    )
    view = f"{id(designs.choice_table)} {selection.filters} {figure.layout.xaxis.range}"
    scripts.mount("keep_zoom", key=f"unseen_zoom_{name}", data={"key": key, "view": view})


def choosing_table(selection: Selection, rows: Ints, name: str, *, steps: bool = False) -> None:
    """These rows of the result, a page at a time, each with a tick box."""
    system = selection.result.system
    size = max(SIZE + 1, min(_ROWS_A_PAGE, _CELLS_A_PAGE // len(system.subsystems)))
    table = st.container()
    if len(rows) > size:
        page = st.pagination(-(-len(rows) // size), key=f"page_{name}_{len(rows)}")
        rows = rows[(page - 1) * size :][:size]
    designs = selection.result.designs.take(rows)
    texts = [designs.text(row) for row in range(len(designs))]
    outcomes = design_tables.outcome_values(designs, selection.filters, steps=steps, spreads=not steps)
    fronts = design_tables.front_names(selection, rows)
    columns = [(title, each.cells, np.nan_to_num(each.values).tolist()) for title, each in outcomes.items()]
    columns.append(("Front", fronts, fronts))
    for title, cells in design_tables.unit_columns(designs).items():
        columns.append((title, cells, [int(cell.split()[0]) for cell in cells]))
    key = f"table_{name}"

    def store() -> None:
        ticked = [text for text in st.session_state[key].ticked or () if text in texts]
        choose(system, add=ticked, drop=set(texts) - set(ticked))

    with table:
        data = {"ids": texts, "ticked": held(system), "columns": columns}
        scripts.mount("tick_table", key=key, data=data, on_ticked_change=store)


def clear_button() -> None:
    if session.study().chosen:
        st.button("Clear the chosen", on_click=session.update, kwargs={"chosen": ()}, icon=":material/deselect:")
