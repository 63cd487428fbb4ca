"""One HTML file that tells the whole study, and opens offline."""

from pathlib import Path

import jinja2
import plotly.graph_objects as go
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from umrap_app import markup, views
from umrap_app.answer import answer_html
from umrap_app.figures.designs import belief_figures, shares_figure
from umrap_app.figures.fronts import FRONTS, front_figure, members
from umrap_app.marked import Marked
from umrap_core.analysis.inspection import caution
from umrap_core.analysis.selection import Selection


def report_html(name: str, selection: Selection, marked: Marked | None, *, stale: bool = False) -> str:
    result, filters = selection.result, selection.filters
    system, table = result.system, result.system.table
    shortlist = result.designs.take(selection.shortlist)
    outcomes = views.outcome_columns(shortlist, filters, steps=True)
    outcomes["Units"] = [shortlist.text(row).replace(",", ", ") for row in range(len(shortlist))]
    design = result.designs.take([selection.answer])
    fronts = [
        (*words, _chart(front_figure(selection, view, marked)) if members(selection, view).any() else None)
        for view, words in FRONTS.items()
        if view == "expected" or not result.why_no_variance_chart
    ]
    listed = [shortlist, marked.designs] if marked else [shortlist]
    warning = caution(system, min(designs.unavailability.min(initial=1) for designs in listed))
    pieces = {
        "style": markup.STYLE,
        "plotly": get_plotlyjs(),
        "answer": answer_html(selection),
        "diagram": markup.block_diagram(system, design.design(0)),
        "shares": _chart(shares_figure(system, design.design(0))),
        "beliefs": "".join(map(_chart, belief_figures(design, ["This design"], filters))),
        "chosen": markup.comparison(marked, filters) if marked else "",
        "shortlist": markup.table(list(outcomes), zip(*outcomes.values(), strict=True)) if len(shortlist) else "",
        "inputs": markup.table([views.COLUMN_LABELS[column] for column in table.columns], table.rows),
    }
    template = jinja2.Template((Path(__file__).parent / "report.html").read_text(encoding="utf-8"), autoescape=True)
    return template.render(
        {key: Markup(piece) for key, piece in pieces.items()},
        name=name,
        stale=stale,
        fronts=fronts,
        warning=warning,
        facts=views.run_facts(result, filters),
        assumptions=(*views.ASSUMPTIONS, views.BELIEF_NOTE),
        notices=result.notices,
    )


def _chart(figure: go.Figure) -> Markup:
    figure.update_layout(template="plotly_white")
    return Markup(figure.to_html(full_html=False, include_plotlyjs=False, config={"displayModeBar": False}))
