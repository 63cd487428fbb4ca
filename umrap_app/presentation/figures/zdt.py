"""Figures of a run on a ZDT test problem."""

import plotly.graph_objects as go

from umrap_app.presentation.figures import style
from umrap_core.paper.zdt import Experiment, true_front


def zdt_figures(problem: str, experiment: Experiment) -> tuple[go.Figure, go.Figure]:
    """The front found beside the true one, and Eq. 29's error by cycle."""
    front = style.figure(340, style.plain_axis("First objective"), style.plain_axis("Second objective"))
    for name, points, marker in (
        ("True front", true_front(problem), {"color": style.GREY, "size": 2}),
        ("Found by the colony", experiment.front, {"color": style.BLUE, "size": 7, "symbol": "circle-open"}),
    ):
        front.add_scatter(x=points[:, 0], y=points[:, 1], name=name, mode="markers", marker=marker)
    error_axis = {"title": "Mean squared error", "type": "log", "exponentformat": "power"}
    errors = style.figure(340, style.plain_axis("Cycle"), error_axis, showlegend=False)
    return front, errors.add_scatter(x0=1, y=style.drawable(experiment.errors), line_color=style.BLUE)
