"""Figures of one design, or of a few."""

import textwrap
from collections.abc import Callable, Sequence
from functools import partial
from itertools import cycle

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from umrap_app.presentation.design_tables import Figures
from umrap_app.presentation.figures import style
from umrap_app.presentation.labels import short_label
from umrap_app.services.kept_designs import KeptDesigns
from umrap_core.advice.designs import cost_name
from umrap_core.advice.service import counts_lost_output
from umrap_core.analysis.importance import outage_shares, parts_add_up, shares
from umrap_core.analysis.tornado import Swing, Tornado
from umrap_core.model.choices import Design
from umrap_core.model.designs import Designs
from umrap_core.model.system import System
from umrap_core.numerics.arrays import Floats
from umrap_core.words import numbers

MOST_BARS = 15
MOST_UNIT_AXES = 8
_NARROWEST_SWING = 0.005  # of the widest: a bar of less could not be seen
_BAR_LOOKS = {"Outages": (style.GREEN, "."), "Cost": (style.BLUE, "/")}


def _bar_figure(labels: Sequence[str], xaxis: dict[str, object], **layout: object) -> go.Figure:
    """Bars stand at numbered places, so that labels which are cut short, or look like numbers, stay apart."""
    yaxis = style.named_places(labels) | {"autorange": "reversed", "showgrid": False}
    return style.figure(110 + 32 * len(labels), xaxis, yaxis, **layout)


def _add_bars(figure: go.Figure, name: str, lengths: ArrayLike, hover: list[str], **look: object) -> None:
    figure.add_bar(x=lengths, orientation="h", name=name, hovertext=hover, hoverinfo="text", **look)


def shares_note(system: System) -> str:
    loss = _loss_name(system).lower()
    if parts_add_up(system):
        return "Each subsystem's share of the expected downtime, of the outages and of the expected cost."
    return (
        f"Each row's share of the cost, of the outages that failures start, and of the {loss} that would go if it "
        "were never down (its Fussell-Vesely importance). Rows that back each other up share the same hours, so those "
        "overlap."
    )


def _loss_name(system: System) -> str:
    return "Lost output" if counts_lost_output(system) else "Downtime"


def shares_figure(system: System, design: Design) -> go.Figure:
    (downtime, cost), whole = shares(system, design), Designs.of(system, [design])
    money = partial(numbers.money, currency=system.currency)
    bars = {_loss_name(system): (Figures(downtime, numbers.downtime), whole.unavailability[0])}
    if (per_year := whole.outages.per_year[0]) > 0:
        bars["Outages"] = Figures(outage_shares(system, design), numbers.how_often), per_year
    bars["Cost"] = Figures(cost, money), whole.cost[0]
    percents = {name: 100 * parts.values / (total or 1.0) for name, (parts, total) in bars.items()}
    by_share = np.max(list(percents.values()), axis=0)
    present = np.flatnonzero(by_share > 0) if by_share.any() else np.arange(len(cost))
    largest = present[np.argsort(-by_share[present], kind="stable")[:MOST_BARS]]
    rows = largest[np.argsort(-downtime[largest], kind="stable")]
    labels = [style.label(system.names[row]) for row in rows]
    title = "Share of the whole"
    if len(rows) < len(present):
        title += f" (the {len(rows)} largest of {len(present)} rows)"
    figure = _bar_figure(labels, style.plain_axis(title) | {"ticksuffix": "%"})
    for name, ((parts, say), _) in bars.items():
        hover = [f"{label}: {say(part)}" for label, part in zip(labels, parts[rows].tolist(), strict=True)]
        color, pattern = _BAR_LOOKS.get(name, (style.ORANGE, ""))
        marker = {"color": color, "pattern": {"shape": pattern, "fillmode": "overlay"}}
        _add_bars(figure, name, percents[name][rows], hover, marker=marker)
    return figure


def input_name(swing: Swing) -> str:
    column = f"cost coefficient {swing.column}" if swing.column in ("a", "b") else short_label(swing.column)
    return f"{' · '.join(filter(None, (swing.subsystem, swing.option)))}: {column}"


def widest_swings(tornado: Tornado, outcome: str) -> list[Swing]:
    """Those that move the outcome, "unavailability" or "cost", the widest first."""
    widths = [(float(np.ptp(getattr(swing, outcome))), swing) for swing in tornado.swings]
    widths.sort(key=lambda pair: -pair[0])
    return [swing for width, swing in widths[:MOST_BARS] if width > _NARROWEST_SWING * widths[0][0]]


def tornado_figure(tornado: Tornado, outcome: str) -> go.Figure:
    swings, middle = widest_swings(tornado, outcome), getattr(tornado, outcome)
    say: Callable[[float], str]
    scale, title, say = 1.0, "Cost", numbers.amount
    if outcome == "unavailability":
        unit, hours = numbers.time_unit(max(max(swing.unavailability) for swing in swings))
        scale, title, say = numbers.HOURS_PER_YEAR / hours, f"Downtime a year ({unit})", numbers.downtime
    figure = _bar_figure([style.label(input_name(s)) for s in swings], style.plain_axis(title), barmode="overlay")
    for end, name, marker in (
        (0, "Input low", {"color": style.BLUE, "pattern_shape": "/"}),
        (1, "Input high", {"color": style.ORANGE}),
    ):
        ends = [getattr(swing, outcome)[end] for swing in swings]
        hover = [
            f"{style.text(input_name(s))} = {numbers.amount(s.inputs[end])} gives {say(e)}"
            for s, e in zip(swings, ends, strict=True)
        ]
        _add_bars(figure, name, [(value - middle) * scale for value in ends], hover, base=middle * scale, marker=marker)
    return figure.add_vline(middle * scale, line={"color": style.GREY, "width": 1})


def parallel_figure(kept: KeptDesigns, others: Designs) -> go.Figure:
    """Parallel coordinates, drawn as lines with points so that a click can choose or drop a design by its text."""
    both = (others, kept.designs)

    def joined(name: str) -> np.ndarray:
        return np.concatenate([getattr(designs, name) for designs in both])

    cost, down, spread = joined("cost"), joined("unavailability"), joined("unavailability_spread")
    axes = [  # name, heights, and the words for each value
        (cost_name(others.system), cost, [numbers.money(value, others.system.currency) for value in cost]),
        ("Downtime a year", np.log(style.drawable(down)), [numbers.downtime(value) for value in down]),
        ("Spread of cost", joined("cost_spread"), [numbers.amount(value, 3) for value in joined("cost_spread")]),
        ("Spread of downtime", np.log(style.drawable(spread)), [numbers.downtime(value) for value in spread]),
    ]
    units = np.array(
        [[choice.units for choice in designs.design(row)] for designs in both for row in range(len(designs))]
    )
    variety = np.ptp(units[len(others) :], axis=0) + np.ptp(units, axis=0) / 1000
    for column in sorted(np.argsort(-variety, kind="stable")[:MOST_UNIT_AXES]):
        axes.append((others.system.names[column], units[:, column], [str(count) for count in units[:, column]]))
    axes = axes[:2] + [axis for axis in axes[2:] if np.ptp(axis[1])]
    heights = np.array([_from_0_to_1(values) for _, values, _ in axes])
    names = ["<br>".join(map(style.text, textwrap.wrap(name, 12, max_lines=3, placeholder="…"))) for name, _, _ in axes]
    xaxis = style.named_places(names) | {"tickangle": 0, "showgrid": True}
    figure = style.figure(400, xaxis, {"visible": False, "range": [-0.12, 1.12]})
    lines = [("Shortlist", others.text(row), (style.GREY, "solid", "circle")) for row in range(len(others))]
    lines += zip(map(style.label, kept.labels), kept.chosen_texts, cycle(style.SERIES), strict=False)
    for row, (name, identity, (color, dash, symbol)) in enumerate(lines):
        faint = row < len(others)
        figure.add_scatter(
            y=heights[:, row],
            customdata=[[identity]] * len(axes),
            hovertext=[f"{name} · {style.text(axis)}: {words[row]}" for axis, _, words in axes],
            hoverinfo="text",
            name=name,
            legendgroup=name,
            showlegend=not faint or row == 0,
            mode="lines+markers",
            opacity=0.35 if faint else 1,
            line={"color": color, "dash": dash, "width": 1 if faint else 2.5},
            marker={"symbol": symbol, "size": 5 if faint else 9},
        )
    for place, (_, values, words) in enumerate(axes):
        for end, height in ((values.argmin(), -0.07), (values.argmax(), 1.07)):
            figure.add_annotation(x=place, y=height, text=words[end], showarrow=False, font_size=12)
    return figure


def _from_0_to_1(values: np.ndarray) -> Floats:
    return (values - values.min()) / np.ptp(values) if np.ptp(values) else np.full(len(values), 0.5)
