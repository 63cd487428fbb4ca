"""The fronts as scatterplots."""

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
import plotly.graph_objects as go

from umrap_app.presentation.figures import style
from umrap_app.services.kept_designs import KeptDesigns
from umrap_core.advice.answers import ANSWER_NAMES
from umrap_core.advice.designs import cost_name, design_in_words
from umrap_core.analysis.selection import Selection
from umrap_core.model.designs import Designs
from umrap_core.model.system import System
from umrap_core.numerics.arrays import Bools, Floats, Ints
from umrap_core.solvers.result import Result
from umrap_core.words import numbers
from umrap_core.words.lists import counted

View = Literal["expected", "variance", "intersection"]

FRONTS: dict[View, tuple[str, str]] = {
    "expected": ("Expected-value front", "The best trade-offs between cost and availability, on average."),
    "variance": ("Variance front", "The designs whose cost and downtime are most predictable."),
    "intersection": ("Intersection", "The designs on both fronts: good value, and steady too."),
}
MOST_POINTS = 700
"""Of one kind in one chart: about one for each pixel along a front."""
_SUBSYSTEMS_NAMED = 12
_LABELS_SHOWN = 8
_SAFER_SHOWN, _WORSE_SHOWN, _TOTAL_SHOWN = 100, 1000, 3
"""The factors of downtime, and of total cost, from the answer's to the edges of a chart as it opens."""
_HEIGHT = 370
_ANSWER_MARKER = {"color": style.RED, "symbol": "square-open", "size": 16, "line_width": 2}
_KEPT_MARKERS = {"chosen": ("Chosen", "circle-open"), "typed": ("Typed in", "star-diamond"), "today": ("Today", "star")}


def members(selection: Selection, view: View) -> Bools:
    result = selection.result
    return {"expected": result.on_expected_front, "variance": result.on_variance_front}.get(view, selection.intersected)


def front_figure(
    selection: Selection,
    view: View,
    kept: KeptDesigns | None = None,
    beating: Bools | None = None,
    *,
    plain: bool = False,
) -> go.Figure:
    """Each point of a front carries its row of the result as custom data, and each chosen design its text.

    A `plain` one does not tell the intersected designs apart.
    """
    result, filters = selection.result, selection.filters
    designs = result.designs
    x, y = _coordinates(designs, view)
    shown = members(selection, view)
    figure = style.figure(_HEIGHT, xaxis=_cost_axis(view, result.system), showlegend=True, hovermode="closest")

    def add(name: str, rows: Ints, **marker: object) -> None:
        if len(rows):
            points = {"x": x[rows], "y": y[rows], "customdata": rows[:, None].tolist()}
            figure.add_scatter(**points, **_hover(designs.take(rows)), name=name, mode="markers", marker=marker)

    passed, both = shown & selection.passed, selection.intersected
    if plain:
        both = np.zeros_like(both)
    if view == "intersection":
        add(
            "Rest of the expected-value front",
            _sample(designs, result.on_expected_front & ~shown),
            color=style.GREY,
            size=4,
            opacity=0.4,
        )
    add(
        "Outside the requirements",
        _sample(designs, shown & ~passed),
        color=style.GREY,
        symbol="x-thin",
        size=6,
        line={"width": 1.2, "color": style.GREY},
    )
    if view == "variance":
        add("Variance front", _sample(designs, passed & ~both), color=style.ORANGE, symbol="triangle-up", size=9)
    else:
        add(
            "Within the requirements" if plain else "Expected-value front",
            _sample(designs, passed & ~both, selection.shortlist),
            color=style.BLUE,
            size=7,
        )
    add(
        "Intersected", _sample(designs, passed & both, selection.shortlist), color=style.GREEN, symbol="diamond", size=9
    )
    if beating is not None:
        add(
            "Cheaper and more available",
            _sample(designs, beating & shown),
            color=style.ORANGE,
            symbol="hexagon-open",
            size=13,
            line_width=1.5,
        )
    answer = np.array([selection.answer])
    add(ANSWER_NAMES[selection.outcome], answer, **_ANSWER_MARKER)
    drawn = shown | (result.on_expected_front & (view == "intersection"))
    useful = drawn & _is_useful(selection)
    useful[answer] = True
    kept_x, kept_y = _coordinates(kept.designs, view, designs) if kept else (x[:0], y[:0])
    if kept:
        _add_kept(figure, kept, kept_x, kept_y, _away_from_the_front(result.system))
    figure.update_yaxes(_risk_axis(view, np.concatenate([y[drawn | useful], kept_y])))
    if (drawn & ~useful).any():
        _open_on(figure, view, np.append(x[useful], kept_x), np.append(y[useful], kept_y))
    if view != "variance":
        line = {"color": style.GREY, "dash": "dash", "width": 1}
        if filters.max_unavailability and y.min() / 100 < filters.max_unavailability:
            figure.add_hline(filters.max_unavailability, line=line)
        if filters.max_cost is not None and filters.max_cost < 2 * x.max():
            figure.add_vline(filters.max_cost, line=line)
    return figure


def zoom_to_qualifying(figure: go.Figure, selection: Selection, view: View) -> None:
    x, y = _coordinates(selection.result.designs, view)
    rows = members(selection, view) & selection.passed
    if rows.any():
        _open_on(figure, view, x[rows], y[rows])


def _is_useful(selection: Selection) -> Bools:
    """The designs on which a chart opens: the shortlist, and those whose downtime is not far from the answer's."""
    down = selection.result.designs.unavailability
    is_useful = (down >= down[selection.answer] / _SAFER_SHOWN) & (down <= down[selection.answer] * _WORSE_SHOWN)
    is_useful[selection.highlights] = True
    return is_useful


def _open_on(figure: go.Figure, view: View, x: Floats, y: Floats) -> None:
    """The ticks beyond these points stay, for those who zoom out."""
    wide, tall = 0.04 * (np.ptp(x) or x[0] or 1.0), 0.08 * (np.ptp(np.log10(y)) or 1.0)
    low, high = np.log10(y.min()) - tall, np.log10(y.max()) + 2 * tall  # with room for a label below
    near, whole = _risk_axis(view, y), figure.layout.yaxis
    ticks = {at: name for at, name in zip(whole.tickvals, whole.ticktext, strict=True) if not low < np.log10(at) < high}
    ticks |= dict(zip(near["tickvals"], near["ticktext"], strict=True))
    figure.update_xaxes(range=[x.min() - wide, x.max() + wide])
    figure.update_yaxes(tickvals=list(ticks), ticktext=list(ticks.values()), autorange=False, range=[high, low])


def _away_from_the_front(system: System) -> str:
    """An upgrade's front rises from today's plant. Any other passes above it and to its left."""
    return "bottom center" if system.is_upgrade else "middle right"


def _add_kept(figure: go.Figure, kept: KeptDesigns, x: Floats, y: Floats, away: str) -> None:
    """Today's label goes on the side `away`, where it stands by no other marker."""
    texts = kept.chosen_texts
    for kind, (name, symbol) in _KEPT_MARKERS.items():
        if rows := [row for row, own in enumerate(kept.kinds) if own == kind]:
            figure.add_scatter(
                x=x[rows],
                y=y[rows],
                customdata=[[texts[row]] for row in rows],
                text=[style.label(kept.labels[row]) for row in rows],
                **_hover(kept.designs.take(rows)),
                name=name,
                mode="markers+text" if len(rows) <= _LABELS_SHOWN else "markers",
                textposition=away
                if kind == "today"
                else [("top left", "bottom right")[place % 2] for place in range(len(rows))],
                textfont_color=style.PURPLE,
                marker={
                    "color": style.PURPLE,
                    "symbol": symbol,
                    "size": 15,
                    "line_width": 2.5 if kind == "chosen" else 0,
                },
            )


def total_cost_figure(selection: Selection, kept: KeptDesigns | None) -> go.Figure:
    """Along the expected-value front: what is spent, what downtime costs, and their sum."""
    designs, price, answer = selection.result.designs, selection.filters.downtime_cost or 0.0, selection.answer
    total, rows = designs.total_cost(price), _sample(designs, selection.result.on_expected_front, [answer])
    yaxis = style.money_axis("Total cost", designs.system) | {"rangemode": "tozero"}
    figure = style.figure(_HEIGHT, xaxis=_cost_axis("expected", designs.system), yaxis=yaxis, showlegend=True)
    for name, part, color, dash in (
        ("Buying and running", designs.cost, style.GREY, "dot"),
        ("Downtime", total - designs.cost, style.ORANGE, "dash"),
    ):
        line = {"color": color, "dash": dash}
        figure.add_scatter(x=designs.cost[rows], y=part[rows], name=name, mode="lines", line=line, hoverinfo="skip")
    for name, shown, marker in (
        ("Outside the requirements", rows[~selection.passed[rows]], {"color": style.GREY, "size": 5}),
        ("Total", rows[selection.passed[rows]], {"color": style.BLUE, "size": 7}),
        (ANSWER_NAMES[selection.outcome], np.array([answer]), _ANSWER_MARKER),
    ):
        if len(shown):
            points = {"x": designs.cost[shown], "y": total[shown], "customdata": shown[:, None].tolist()}
            figure.add_scatter(**points, **_hover(designs.take(shown)), name=name, mode="markers", marker=marker)
    # The cheapest designs can be so often down that the trough would be a flat line beside them.
    kept_totals = kept.designs.total_cost(price) if kept else total[:0]
    near = max(_TOTAL_SHOWN * total[answer], total[selection.highlights].max())
    top = 1.1 * min(np.append(total[rows], kept_totals).max(), near) or 1.0
    costs = designs.cost[np.append(rows[total[rows] <= top], answer)]
    if kept:
        _add_kept_totals(figure, kept, kept_totals, top)
        costs = np.append(costs, kept.designs.cost)
    wide = 0.04 * (np.ptp(costs) or costs[0] or 1.0)
    return figure.update_xaxes(range=[costs.min() - wide, costs.max() + wide]).update_yaxes(range=[0, top])


def _add_kept_totals(figure: go.Figure, kept: KeptDesigns, totals: Floats, top: float) -> None:
    """One that lies above the chart is named at its upper edge."""
    _add_kept(figure, kept, kept.designs.cost, totals, "top center")
    for row in np.flatnonzero(totals > top)[:_LABELS_SHOWN]:
        total = style.text(numbers.money(totals[row], kept.designs.system.currency))
        label = {"text": f"↑ {style.label(kept.labels[row])}: {total}", "font_color": "white", "bgcolor": style.PURPLE}
        figure.add_annotation(x=kept.designs.cost[row], y=top, xanchor="left", yanchor="top", showarrow=False, **label)


def overlay_figure(baseline: Result, current: Result, view: View, kept: KeptDesigns | None) -> go.Figure:
    figure = style.figure(_HEIGHT, xaxis=_cost_axis(view, current.system), showlegend=True)
    now = (style.BLUE, "circle") if view == "expected" else (style.ORANGE, "triangle-up")
    heights = []
    for name, result, (color, symbol) in (("Baseline", baseline, (style.GREY, "square-open")), ("Now", current, now)):
        designs = result.designs.take(
            _sample(result.designs, result.on_expected_front if view == "expected" else result.on_variance_front)
        )
        x, y = _coordinates(designs, view)
        figure.add_scatter(
            x=x, y=y, **_hover(designs), name=name, mode="markers", marker={"color": color, "symbol": symbol, "size": 7}
        )
        heights.append(y)
    if kept:
        x, y = _coordinates(kept.designs, view, current.designs)
        _add_kept(figure, kept, x, y, _away_from_the_front(current.system))
        heights.append(y)
    return figure.update_yaxes(_risk_axis(view, np.concatenate(heights)))


def convergence_figure(result: Result) -> go.Figure:
    """How much of its final hypervolume each front had, by the number of designs evaluated."""
    figure = style.figure(
        320,
        xaxis=style.plain_axis("Designs evaluated"),
        yaxis=style.plain_axis("Share of the final hypervolume") | {"ticksuffix": "%"},
        showlegend=True,
    )
    fronts = {"Expected-value front": result.expected_front, "Variance front": result.variance_front}
    for (name, front), (color, dash, symbol) in zip(fronts.items(), style.SERIES, strict=False):
        if front:
            history = front.history[:: -(len(front.history) // MOST_POINTS + 1)][::-1]
            final = history[-1].hypervolume or 1.0
            figure.add_scatter(
                x=[step.evaluations for step in history],
                y=[100 * step.hypervolume / final for step in history],
                hovertext=[f"After {step.stage}: {counted(step.designs, 'design')}" for step in history],
                hoverinfo="text",
                name=name,
                mode="lines+markers" if len(history) < 60 else "lines",
                line={"color": color, "dash": dash},
                marker_symbol=symbol,
            )
    if all(min(trace.y) > 99.9 for trace in figure.data):
        figure.update_yaxes(range=[99.9, 100.01])
    return figure


def _coordinates(designs: Designs, view: View, among: Designs | None = None) -> tuple[Floats, Floats]:
    among = among or designs
    if view == "variance":
        return designs.cost_spread, style.drawable(designs.unavailability_spread, among.unavailability_spread)
    return designs.cost, style.drawable(designs.unavailability, among.unavailability)


def _cost_axis(view: View, system: System) -> dict[str, object]:
    name = cost_name(system).lower()
    return style.money_axis(
        f"Spread of {name} (standard deviation)" if view == "variance" else f"Expected {name}", system
    )


def _risk_axis(view: View, heights: Floats) -> dict[str, Any]:
    if view == "variance":
        return style.downtime_axis(heights, "Spread of downtime a year") | {"autorange": "reversed"}
    return style.availability_axis(heights)


def _sample(designs: Designs, mask: Bools, always: Sequence[int] | Ints = ()) -> Ints:
    """Rows spaced evenly along the front as it is drawn, so that its sparse stretches lose nothing."""
    rows = np.flatnonzero(mask)
    if len(rows) <= MOST_POINTS:
        return rows
    coordinates = designs.cost[rows], np.log(style.drawable(designs.unavailability[rows]))
    along = sum(np.abs(values - values[0]) / (np.ptp(values) or 1.0) for values in coordinates)
    firsts = np.unique(np.floor(along * MOST_POINTS / 2), return_index=True)[1]
    kept = np.array(always, dtype=np.int64)
    return np.union1d(rows[np.append(firsts, -1)], kept[mask[kept]])


def _hover(designs: Designs) -> dict[str, object]:
    system, texts = designs.system, []
    named = len(system.subsystems) <= _SUBSYSTEMS_NAMED
    for row, (down, cost) in enumerate(zip(designs.unavailability.tolist(), designs.cost.tolist(), strict=True)):
        if named:
            units = "<br>".join(map(style.text, design_in_words(system, designs.design(row))))
        else:
            first = zip(
                designs.choice_table.choices, designs.picks[row, : 2 * _SUBSYSTEMS_NAMED].tolist(), strict=False
            )
            more = ",…" if len(system.subsystems) > 2 * _SUBSYSTEMS_NAMED else ""
            units = f"Units: {','.join(str(choices[pick].units) for choices, pick in first)}{more}"
        outcome = f"{numbers.availability(down)} · {numbers.downtime(down)} down a year"
        texts.append(f"<b>{cost_name(system)} {numbers.money(cost, system.currency)}</b><br>{outcome}<br>{units}")
    return {"hovertext": texts, "hoverinfo": "text"}
