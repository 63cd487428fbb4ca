"""The paper's experiments on the Method page."""

import streamlit as st

from umrap_app.presentation import html_parts
from umrap_app.presentation.figures.zdt import zdt_figures
from umrap_app.ui.shared import widgets
from umrap_core.model.settings import MAX_SEED, Settings
from umrap_core.paper import zdt
from umrap_core.paper.table5 import table_5

_FRONT_NAMES = {(True, True): "both", (True, False): "expected", (False, True): "variance", (False, False): "neither"}
_WAITING = "Working. The first time on a machine, the solver also takes 10 to 30 seconds to prepare."
_table_5 = st.cache_resource(show_spinner=_WAITING)(table_5)
_experiment = st.cache_resource(max_entries=32, show_spinner=_WAITING)(zdt.experiment)


def table_5_again() -> None:
    header = ["Row", "Design"]
    for name in ("Unavailability", "Cost", "Variance of unavailability", "Variance of cost"):
        header += [f"{name}, printed", "recomputed"]
    rows = []
    for number, row in enumerate(_table_5(), start=1):
        fronts = _FRONT_NAMES[row.on_expected_front, row.on_variance_front]
        figures = [
            f"{value:.{3 if value < 1 else 5}g}"
            for pair in zip(row.printed, row.computed, strict=True)
            for value in pair
        ]
        rows.append([str(number), row.design.replace("-", "‑"), *figures, fronts])
    st.html(html_parts.table([*header, "On the exact fronts"], rows))


def zdt_live() -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        problem = st.segmented_control("Problem", zdt.PROBLEMS, default=zdt.PROBLEMS[0], required=True)
        cycles = st.number_input("Cycles", 10, 2000, Settings.cycles, step=50, width=160)
        seed = st.number_input("Seed", 0, MAX_SEED, width=160)
    experiment = _experiment(problem, seed, cycles)
    widgets.write(
        f"{len(experiment.front)} points, with a mean squared error of {experiment.errors[-1]:.2g}. The true front is "
        f"on average {zdt.igd(problem, experiment.front):.4f} from the nearest of them (IGD)."
    )
    front, errors = zdt_figures(problem, experiment)
    widgets.charts({f"{problem}: front": front, f"{problem}: error by cycle": errors})
