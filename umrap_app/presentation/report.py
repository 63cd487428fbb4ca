"""One HTML file that tells the whole study, and opens offline."""

from pathlib import Path

import jinja2
import plotly.graph_objects as go
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from umrap_app.presentation import design_tables, html_parts
from umrap_app.presentation.answer_card import answer_html
from umrap_app.presentation.comparison import comparison
from umrap_app.presentation.diagram import block_diagram
from umrap_app.presentation.figures.designs import belief_figures, shares_figure
from umrap_app.presentation.figures.fronts import FRONTS, front_figure, members
from umrap_app.presentation.labels import ASSUMPTIONS, BELIEF_NOTE, COLUMN_LABELS
from umrap_app.presentation.run_facts import run_facts
from umrap_app.services.kept_designs import KeptDesigns
from umrap_core.analysis.inspection import caution
from umrap_core.analysis.selection import Selection


def report_html(name: str, selection: Selection, kept: KeptDesigns | None, *, stale: bool = False) -> str:
    result, filters = selection.result, selection.filters
    system, table = result.system, result.system.table
    shortlist = result.designs.take(selection.shortlist)
    outcomes = design_tables.outcome_columns(shortlist, filters, steps=True)
    outcomes["Units"] = [shortlist.text(row).replace(",", ", ") for row in range(len(shortlist))]
    design = result.designs.take([selection.answer])
    fronts = [
        (*words, _chart(front_figure(selection, view, kept)) if members(selection, view).any() else None)
        for view, words in FRONTS.items()
        if view == "expected" or not result.why_no_variance_chart
    ]
    listed = [shortlist, kept.designs] if kept else [shortlist]
    warning = caution(system, min(designs.unavailability.min(initial=1) for designs in listed))
    pieces = {
        "style": html_parts.STYLE,
        "plotly": get_plotlyjs(),
        "answer": answer_html(selection),
        "diagram": block_diagram(system, design.design(0)),
        "shares": _chart(shares_figure(system, design.design(0))),
        "beliefs": "".join(map(_chart, belief_figures(design, ["This design"], filters))),
        "chosen": comparison(kept, filters) if kept else "",
        "shortlist": html_parts.table(list(outcomes), zip(*outcomes.values(), strict=True)) if len(shortlist) else "",
        "inputs": html_parts.table([COLUMN_LABELS[column] for column in table.columns], table.rows),
    }
    template = jinja2.Template((Path(__file__).parent / "report.html").read_text(encoding="utf-8"), autoescape=True)
    return template.render(
        {key: Markup(piece) for key, piece in pieces.items()},
        name=name,
        stale=stale,
        fronts=fronts,
        warning=warning,
        facts=run_facts(result, filters),
        assumptions=(*ASSUMPTIONS, BELIEF_NOTE),
        notices=result.notices,
    )


def _chart(figure: go.Figure) -> Markup:
    figure.update_layout(template="plotly_white")
    return Markup(figure.to_html(full_html=False, include_plotlyjs=False, config={"displayModeBar": False}))
