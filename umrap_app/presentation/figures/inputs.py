"""Figures of what goes in."""

import numpy as np
import plotly.graph_objects as go

from umrap_app.presentation.figures import style
from umrap_core.model.distributions import Uncertain, inverse
from umrap_core.words import numbers

_BELIEFS = np.linspace(0.002, 0.998, 250)


def distribution_figure(variable: Uncertain, title: str) -> go.Figure:
    beliefs = np.union1d(_BELIEFS, variable.bends)
    values = inverse(variable, beliefs)
    yaxis = {"title": "Belief that it is at most this", "range": [0, 1.02], "automargin": True}
    figure = style.figure(250, xaxis=style.plain_axis(title), yaxis=yaxis, margin={"l": 10, "r": 15, "t": 10, "b": 10})
    hover = [
        f"At most {numbers.amount(value)}, with belief {belief:.3g}"
        for value, belief in zip(values, beliefs, strict=True)
    ]
    return figure.add_scatter(
        x=values, y=beliefs, mode="lines", line_color=style.BLUE, hovertext=hover, hoverinfo="text"
    )
