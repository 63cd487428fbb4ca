"""Figures of a run on a ZDT test problem."""

import numpy as np
import plotly.graph_objects as go

from umrap_app.presentation.figures import style
from umrap_core.paper.zdt import Experiment, true_front


def zdt_figures(problem: str, experiment: Experiment) -> tuple[go.Figure, go.Figure]:
    """The front found beside the true one, and Eq. 29's error by cycle."""
    front = style.figure(340, xaxis=style.plain_axis("First objective"), yaxis=style.plain_axis("Second objective"))
    for name, points, marker in (
        ("True front", true_front(problem), {"color": style.GREY, "size": 2}),
        ("Found by the colony", experiment.front, {"color": style.BLUE, "size": 7, "symbol": "circle-open"}),
    ):
        front.add_scatter(x=points[:, 0], y=points[:, 1], name=name, mode="markers", marker=marker)
    errors = style.figure(
        340,
        xaxis=style.plain_axis("Cycle"),
        yaxis={"title": "Mean squared error", "type": "log", "exponentformat": "power"},
    )
    errors.add_scatter(
        x=np.arange(len(experiment.errors)) + 1, y=style.drawable(experiment.errors), line_color=style.BLUE
    )
    return front, errors
