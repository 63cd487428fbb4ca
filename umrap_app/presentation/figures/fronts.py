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
_MARKERS: dict[str, dict[str, Any]] = {
    "Expected-value front": {"color": style.BLUE, "size": 7},
    "Variance front": {"color": style.ORANGE, "symbol": "triangle-up", "size": 9},
    "Intersected": {"color": style.GREEN, "symbol": "diamond", "size": 9},
    "Within the requirements": {"color": style.BLUE, "size": 7},
    "Outside the requirements": {"color": style.GREY, "symbol": "x-thin-open", "size": 6, "line_width": 1.2},
    "Rest of the expected-value front": {"color": style.GREY, "size": 4, "opacity": 0.4},
    "Cheaper and more available": {"color": style.ORANGE, "symbol": "hexagon-open", "size": 13, "line_width": 1.5},
    "Total": {"color": style.BLUE, "size": 7},
    "Baseline": {"color": style.GREY, "symbol": "square-open", "size": 7},
    "Chosen": {"color": style.PURPLE, "symbol": "circle-open", "size": 15, "line_width": 2.5},
    "Typed in": {"color": style.PURPLE, "symbol": "star-diamond", "size": 15},
    "Today": {"color": style.PURPLE, "symbol": "star", "size": 15},
    **dict.fromkeys(ANSWER_NAMES.values(), _ANSWER_MARKER),
}
"""By their names in the legend."""
_KEPT_NAMES = {"chosen": "Chosen", "typed": "Typed in", "today": "Today"}


def members(selection: Selection, view: View) -> Bools:
    result = selection.result
    return {"expected": result.on_expected_front, "variance": result.on_variance_front}.get(view, selection.intersected)


def front_figure(
    selection: Selection, view: View, kept: KeptDesigns, beating: Bools | None = None, *, plain: bool = False
) -> go.Figure:
    """A `plain` one does not tell the intersected designs apart."""
    result, filters = selection.result, selection.filters
    designs, (x, y) = result.designs, _coordinates(result.designs, view)
    shown, both = members(selection, view), selection.intersected & (not plain)
    passed, rest = shown & selection.passed, result.on_expected_front & ~shown & (view == "intersection")
    own_name = "Within the requirements" if plain else FRONTS["variance" if view == "variance" else "expected"][0]
    layers = {
        "Rest of the expected-value front": rest,
        "Outside the requirements": shown & ~passed,
        own_name: passed & ~both,
        "Intersected": passed & both,
        "Cheaper and more available": shown & (False if beating is None else beating),
    }
    figure = style.figure(_HEIGHT, _cost_axis(view, result.system))
    for name, mask in layers.items():
        _add_rows(figure, name, designs, x, y, _sample(designs, mask, selection.shortlist))
    _add_rows(figure, ANSWER_NAMES[selection.outcome], designs, x, y, np.array([selection.answer]))
    kept_x, kept_y = _coordinates(kept.designs, view, designs)
    _add_kept(figure, kept, kept_x, kept_y, _away_from_the_front(result.system))

    drawn = shown | rest
    useful = drawn & _is_useful(selection)
    useful[selection.answer] = True
    figure.update_yaxes(_risk_axis(view, np.concatenate([y[drawn | useful], kept_y])))
    if (drawn & ~useful).any():
        _open_on(figure, view, np.append(x[useful], kept_x), np.append(y[useful], kept_y))
    if view != "variance":
        if filters.max_unavailability and y.min() / 100 < filters.max_unavailability:
            figure.add_hline(filters.max_unavailability, line=style.REQUIREMENT_LINE)
        if filters.max_cost is not None and filters.max_cost < 2 * x.max():
            figure.add_vline(filters.max_cost, line=style.REQUIREMENT_LINE)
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
    tall = 0.08 * (np.ptp(np.log10(y)) or 1.0)
    low, high = np.log10(y.min()) - tall, np.log10(y.max()) + 2 * tall  # with room for a label below
    near, whole = _risk_axis(view, y), figure.layout.yaxis
    ticks = {at: name for at, name in zip(whole.tickvals, whole.ticktext, strict=True) if not low < np.log10(at) < high}
    ticks |= dict(zip(near["tickvals"], near["ticktext"], strict=True))
    figure.update_xaxes(range=_range_around(x))
    figure.update_yaxes(tickvals=list(ticks), ticktext=list(ticks.values()), autorange=False, range=[high, low])


def _away_from_the_front(system: System) -> str:
    """An upgrade's front rises from today's plant. Any other passes above it and to its left."""
    return "bottom center" if system.is_upgrade else "middle right"


def _add_rows(figure: go.Figure, name: str, designs: Designs, x: Floats, y: Floats, rows: Ints, **more: Any) -> None:
    """Unless `more` says otherwise, each point carries its row as custom data."""
    if len(rows):
        usual = {"mode": "markers", "marker": _MARKERS.get(name), "customdata": rows[:, None].tolist()}
        hover = _hover(designs.take(rows))
        figure.add_scatter(x=x[rows], y=y[rows], name=name, hovertext=hover, hoverinfo="text", **usual | more)


def _add_kept(figure: go.Figure, kept: KeptDesigns, x: Floats, y: Floats, away: str) -> None:
    """A chosen one carries its text. Today's label goes on the side `away`, where it stands by no other marker."""
    texts = kept.chosen_texts
    for kind, name in _KEPT_NAMES.items():
        rows = np.flatnonzero([own == kind for own in kept.kinds])
        sides = [("top left", "bottom right")[place % 2] for place in range(len(rows))]
        labels = {
            "mode": "markers+text" if len(rows) <= _LABELS_SHOWN else "markers",
            "text": [style.label(kept.labels[row]) for row in rows],
            "textposition": away if kind == "today" else sides,
            "textfont_color": style.PURPLE,
        }
        _add_rows(figure, name, kept.designs, x, y, rows, customdata=[[texts[row]] for row in rows], **labels)


def total_cost_figure(selection: Selection, kept: KeptDesigns) -> go.Figure:
    """Along the expected-value front: what is spent, what downtime costs, and their sum."""
    designs, price, answer = selection.result.designs, selection.filters.downtime_cost or 0.0, selection.answer
    total, rows = designs.total_cost(price), _sample(designs, selection.result.on_expected_front, [answer])
    yaxis = style.money_axis("Total cost", designs.system) | {"rangemode": "tozero"}
    figure = style.figure(_HEIGHT, _cost_axis("expected", designs.system), yaxis)
    for name, part, color, dash in (
        ("Buying and running", designs.cost, style.GREY, "dot"),
        ("Downtime", total - designs.cost, style.ORANGE, "dash"),
    ):
        line = {"color": color, "dash": dash}
        figure.add_scatter(x=designs.cost[rows], y=part[rows], name=name, mode="lines", line=line, hoverinfo="skip")
    _add_rows(figure, "Outside the requirements", designs, designs.cost, total, rows[~selection.passed[rows]])
    _add_rows(figure, "Total", designs, designs.cost, total, rows[selection.passed[rows]])
    _add_rows(figure, ANSWER_NAMES[selection.outcome], designs, designs.cost, total, np.array([answer]))
    # The cheapest designs can be so often down that the trough would be a flat line beside them.
    kept_totals = kept.designs.total_cost(price)
    near = max(_TOTAL_SHOWN * total[answer], total[selection.highlights].max())
    top = 1.1 * min(np.append(total[rows], kept_totals).max(), near) or 1.0
    _add_kept_totals(figure, kept, kept_totals, top)
    costs = np.append(designs.cost[np.append(rows[total[rows] <= top], answer)], kept.designs.cost)
    return figure.update_xaxes(range=_range_around(costs)).update_yaxes(range=[0, top])


def _add_kept_totals(figure: go.Figure, kept: KeptDesigns, totals: Floats, top: float) -> None:
    """One that lies above the chart is named at its upper edge."""
    _add_kept(figure, kept, kept.designs.cost, totals, "top center")
    for row in np.flatnonzero(totals > top)[:_LABELS_SHOWN]:
        total = style.text(numbers.money(totals[row], kept.designs.system.currency))
        label = {"text": f"↑ {style.label(kept.labels[row])}: {total}", "font_color": "white", "bgcolor": style.PURPLE}
        figure.add_annotation(x=kept.designs.cost[row], y=top, xanchor="left", yanchor="top", showarrow=False, **label)


def overlay_figure(baseline: Result, current: Result, view: View, kept: KeptDesigns) -> go.Figure:
    figure = style.figure(_HEIGHT, _cost_axis(view, current.system))
    for name, result, like in (("Baseline", baseline, "Baseline"), ("Now", current, FRONTS[view][0])):
        rows = _sample(result.designs, result.on_expected_front if view == "expected" else result.on_variance_front)
        _add_rows(figure, name, result.designs, *_coordinates(result.designs, view), rows, marker=_MARKERS[like])
    _add_kept(figure, kept, *_coordinates(kept.designs, view, current.designs), _away_from_the_front(current.system))
    return figure.update_yaxes(_risk_axis(view, np.concatenate([trace.y for trace in figure.data])))


def convergence_figure(result: Result) -> go.Figure:
    """How much of its final hypervolume each front had, by the number of designs evaluated."""
    yaxis = style.plain_axis("Share of the final hypervolume") | {"ticksuffix": "%"}
    figure = style.figure(320, style.plain_axis("Designs evaluated"), yaxis)
    fronts = {"Expected-value front": result.expected_front, "Variance front": result.variance_front}
    for (name, front), (color, dash, symbol) in zip(fronts.items(), style.SERIES, strict=False):
        if front:
            history = front.history[:: -(len(front.history) // MOST_POINTS + 1)][::-1]
            evaluations = [step.evaluations for step in history]
            shares = [100 * step.hypervolume / (history[-1].hypervolume or 1.0) for step in history]
            hover = [f"After {step.stage}: {counted(step.designs, 'design')}" for step in history]
            mode = "lines+markers" if len(history) < 60 else "lines"
            style.add_line(figure, evaluations, shares, hover, color, dash, name=name, mode=mode, marker_symbol=symbol)
    if all(min(trace.y) > 99.9 for trace in figure.data):
        figure.update_yaxes(range=[99.9, 100.01])
    return figure


def _range_around(costs: Floats) -> list[float]:
    margin = 0.04 * (np.ptp(costs) or costs[0] or 1.0)
    return [costs.min() - margin, costs.max() + margin]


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


def _hover(designs: Designs) -> list[str]:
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
    return texts
