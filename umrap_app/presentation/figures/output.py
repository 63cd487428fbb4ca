"""Figures of a demand, and of a design's output against it."""

import numpy as np
import plotly.graph_objects as go

from umrap_app.presentation.figures import style
from umrap_core.analysis.delivery import Delivery
from umrap_core.model.system import Demand
from umrap_core.numerics.arrays import Floats
from umrap_core.words import numbers

_MOST_POINTS = 600
_LEAST_SHARE_DRAWN = 1e-7


def duration_figure(demand: Demand, measure: str) -> go.Figure:
    levels, above = _duration_curve(demand)
    xaxis = style.plain_axis("Share of the time with at least this demand") | {"ticksuffix": "%", "range": [0, 100]}
    figure = style.figure(260, xaxis, _output_axis("Demand", measure), showlegend=False)
    x, y = 100 * np.append(0, above), np.append(levels[0], levels)
    return style.add_line(figure, x, y, list(map(numbers.amount, y)), style.BLUE, line_shape="vh", fill="tozeroy")


def output_figure(delivered: Delivery, demand: Demand, measure: str) -> go.Figure:
    """For each output: how long the plant can give no more, and how long at least so much is asked for."""
    levels, above = _duration_curve(demand)
    at_most = np.cumsum(delivered.time)
    shown = _thinned(np.flatnonzero(at_most >= _LEAST_SHARE_DRAWN))
    xaxis = style.downtime_axis(np.append(at_most[shown], [above[0], 1.0]), "Time a year")
    figure = style.figure(320, xaxis, _output_axis("Output", measure))
    start = min(at_most[shown][0], above[0])  # so that a steady demand is a line, and not one point at the far end
    for name, x, y, color, dash in (
        ("The plant can give at most", at_most[shown], delivered.output[shown], style.ORANGE, "solid"),
        ("The demand is at least", np.append(start, above), np.append(levels[0], levels), style.BLUE, "dash"),
    ):
        hover = [
            f"{name} {numbers.amount(level)} for {numbers.downtime(time)} a year"
            for time, level in zip(x, y, strict=True)
        ]
        mode = "lines+markers" if len(x) < 30 else "lines"
        style.add_line(figure, x, y, hover, color, dash, name=name, mode=mode, line_shape="vh")
    return figure


def _duration_curve(demand: Demand) -> tuple[Floats, Floats]:
    levels, shares = np.array(demand).T
    shown = _thinned(np.arange(len(levels)))
    return levels[shown], np.cumsum(shares)[shown]


def _thinned(places: np.ndarray) -> np.ndarray:
    return places[np.unique(np.linspace(0, len(places) - 1, _MOST_POINTS).round().astype(int))]


def _output_axis(name: str, measure: str) -> dict[str, object]:
    return style.plain_axis(f"{name} ({style.text(measure)})" if measure else name) | {"rangemode": "tozero"}
