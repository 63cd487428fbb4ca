"""Uncertainty distributions: of an input, and of what designs give."""

from collections.abc import Callable, Iterable, Sequence
from itertools import cycle
from typing import Any

import numpy as np
import plotly.graph_objects as go

from umrap_app.presentation.figures import style
from umrap_core.analysis.confidence import cost_at, unavailability_at
from umrap_core.model.designs import Designs
from umrap_core.model.distributions import Uncertain, inverse
from umrap_core.model.filters import Filters
from umrap_core.numerics.arrays import Floats
from umrap_core.words import numbers

_BELIEFS = np.linspace(0.005, 0.995, 199)
_INPUT_BELIEFS = np.linspace(0.002, 0.998, 250)


def distribution_figure(variable: Uncertain, title: str) -> go.Figure:
    beliefs = np.union1d(_INPUT_BELIEFS, variable.bends)
    figure = _curves(style.plain_axis(title), [title], [inverse(variable, beliefs)], beliefs, _at_most)
    return figure.update_layout(height=250, margin_t=10, yaxis_title="Belief that it is at most this")


def belief_figures(designs: Designs, labels: Sequence[str], filters: Filters) -> dict[str, go.Figure]:
    """Of availability and of cost, where they are uncertain."""
    figures = {}
    if designs.unavailability_spread.any():
        down, required = style.drawable(unavailability_at(designs, _BELIEFS)), filters.max_unavailability
        axis = style.availability_axis(np.append(down, required or down[0, 0]), most=6)
        axis |= {"title": "Availability of at least", "ticktext": [t.replace(" · ", "<br>") for t in axis["ticktext"]]}
        figures["availability"] = _curves(axis, labels, down, _BELIEFS, _at_least, required)
    if designs.cost_spread.any():
        axis = style.money_axis("Cost of at most", designs.system)
        figures["cost"] = _curves(axis, labels, cost_at(designs, _BELIEFS), _BELIEFS, _at_most, filters.max_cost)
    return figures


def _at_most(value: float) -> str:
    return f"at most {numbers.amount(value)}"


def _at_least(unavailability: float) -> str:
    return f"at least {numbers.availability(unavailability)}"


def _curves(
    axis: dict[str, Any],
    labels: Sequence[str],
    curves: Iterable[Floats],
    beliefs: Floats,
    say: Callable[[float], str],
    required: float | None = None,
) -> go.Figure:
    figure = style.figure(320, axis, {"title": "Belief", "range": [0, 1.02]}, showlegend=len(labels) > 1)
    for name, curve, (color, dash, _) in zip(map(style.label, labels), curves, cycle(style.SERIES), strict=False):
        hover = [f"{name}: {say(value)}, with belief {at:.3g}" for value, at in zip(curve, beliefs, strict=True)]
        style.add_line(figure, curve, beliefs, hover, color, dash, name=name)
    return figure.add_vline(required, line=style.REQUIREMENT_LINE) if required else figure
