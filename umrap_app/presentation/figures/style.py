"""What all figures share. The colours follow Okabe and Ito's set, and each comes with a shape or a dash of its own."""

import math
from collections.abc import Sequence
from html import escape
from typing import Any

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from umrap_core.model.system import System
from umrap_core.numerics.arrays import Floats
from umrap_core.words import numbers

BLUE = "#2B85C2"
ORANGE = "#E69F00"
GREEN = "#009E73"
PURPLE = "#C65B9B"
RED = "#D55E00"
SKY = "#56B4E9"
GREY = "#8C919B"
SERIES = (
    (BLUE, "solid", "circle"),
    (ORANGE, "dash", "triangle-up"),
    (GREEN, "dot", "diamond"),
    (PURPLE, "dashdot", "square"),
    (RED, "longdash", "cross"),
    (SKY, "longdashdot", "x"),
)
REQUIREMENT_LINE = {"color": GREY, "dash": "dash", "width": 1}
_SMALLEST, _NEXT_TO_NOTHING = 1e-300, 1e-20
_LABEL_LENGTH = 40
_NINES_SPELLED = 7


def figure(height: int, xaxis: dict[str, Any], yaxis: dict[str, Any] | None = None, **layout: Any) -> go.Figure:
    """Its margins grow to hold the labels of its axes."""
    legend = {"orientation": "h", "yanchor": "bottom", "y": 1.01, "x": 0}
    margin = {"l": 10, "r": 15, "t": 30, "b": 10}
    usual = {"margin": margin, "legend": legend, "showlegend": True, "hoverlabel_align": "left"}
    axes = {"xaxis": xaxis | {"automargin": True}, "yaxis": (yaxis or {}) | {"automargin": True}}
    return go.Figure(layout={"height": height} | usual | axes | layout)


def add_line(
    to: go.Figure, x: ArrayLike, y: ArrayLike, hover: list[str], color: str, dash: str = "solid", **more: Any
) -> go.Figure:
    """With a text for each point."""
    line = {"color": color, "dash": dash}
    return to.add_scatter(x=x, y=y, hovertext=hover, hoverinfo="text", line=line, **{"mode": "lines"} | more)


def text(words: str) -> str:
    """The user's words, which Plotly would otherwise read as tags."""
    return escape(words, quote=False)


def label(words: str) -> str:
    return text(words if len(words) <= _LABEL_LENGTH else f"{words[: _LABEL_LENGTH - 1]}…")


def drawable(values: Floats, among: Floats | None = None) -> Floats:
    """A log axis has no place for 0, so that goes a decade below the least value above it."""
    among = values if among is None else among
    visible = among[among > _SMALLEST]
    return np.where(values > 0, np.maximum(values, _SMALLEST), visible.min() / 10 if len(visible) else _NEXT_TO_NOTHING)


def _ticks(values: Floats, most: int) -> list[float]:
    """Round values for a log axis: the finest set of which no more than `most` fall in range."""
    low, high = float(values.min()), float(values.max())
    if high < 3 * low:
        return sorted({float(f"{value:.{2 if high > 1.2 * low else 3}g}") for value in np.geomspace(low, high, 5)})
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    for digits in ((1, 2, 3, 5), (1, 2, 5), (1, 3), (1,)):
        ticks = [
            t for t in (float(f"{d}e{decade}") for decade in decades for d in digits) if low / 1.2 <= t <= high * 1.2
        ]
        if len(ticks) <= most:
            break
    return ticks[:: -math.ceil(len(ticks) / most)]


def availability_axis(values: Floats, most: int = 9) -> dict[str, Any]:
    """Unavailability on a log scale, turned round so that better is up or right, and labelled in plain terms."""
    ticks = [tick for tick in _ticks(values, most) if tick <= 1]
    names = [
        f"{numbers.required_availability(tick)} · {numbers.downtime(tick)}"
        if tick >= 10.0**-_NINES_SPELLED
        else f"{-math.log10(tick):.3g} nines"
        for tick in ticks
    ]
    return _log_axis("Availability · downtime a year", ticks, names) | {"autorange": "reversed"}


def downtime_axis(values: Floats, title: str) -> dict[str, Any]:
    ticks = _ticks(values, 8)
    names = [numbers.downtime(tick) if tick > 1e-12 else f"{tick * numbers.HOURS_PER_YEAR:.1e} h" for tick in ticks]
    return _log_axis(title, ticks, names)


def _log_axis(title: str, ticks: list[float], names: list[str]) -> dict[str, Any]:
    return {"type": "log", "tickvals": ticks, "ticktext": names, "title": title}


def named_places(names: Sequence[str]) -> dict[str, Any]:
    return {"tickvals": list(range(len(names))), "ticktext": names, "zeroline": False}


def plain_axis(title: str) -> dict[str, Any]:
    return {"title": title, "separatethousands": True, "exponentformat": "power", "minexponent": 7}


def money_axis(title: str, system: System) -> dict[str, Any]:
    return plain_axis(f"{title} ({text(system.currency)})" if system.currency else title)
