"""One HTML file that opens offline: the recommendation on its first page, and the solver's words in an appendix."""

from datetime import date
from pathlib import Path

import jinja2
import plotly.graph_objects as go
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from umrap_app.presentation import html_parts
from umrap_app.presentation.answer_card import architectures_html, opening_html
from umrap_app.presentation.comparison import comparison
from umrap_app.presentation.design_tables import bill_columns, outcome_columns
from umrap_app.presentation.diagram.blocks import block_diagram
from umrap_app.presentation.figures.designs import belief_figures, shares_figure, shares_note
from umrap_app.presentation.figures.fronts import FRONTS, View, front_figure, members, total_cost_figure
from umrap_app.presentation.labels import ASSUMPTIONS, BELIEF_NOTE, COLUMN_LABELS, demand_note, with_labels
from umrap_app.presentation.output_table import output_table
from umrap_app.presentation.run_facts import gap_among_qualifying, run_facts, settings_in_words
from umrap_app.services.kept_designs import KeptDesigns, beside_reference, reference_of
from umrap_core.advice.advise import Advice
from umrap_core.advice.service import quiet_year
from umrap_core.advice.steps import change_in_brief
from umrap_core.analysis.delivery import delivery
from umrap_core.analysis.selection import Selection
from umrap_core.model.today import today_notices, todays_design

_CHART_WIDTH = 680  # what an A4 or a Letter page holds, since a chart is not drawn again for printing
_LONG_BILL = 22
_MOST_BLOCKS_DRAWN = 150


def report_html(
    name: str, selection: Selection, kept: KeptDesigns | None, advice: Advice, *, stale: bool = False
) -> str:
    result, filters, design = selection.result, selection.filters, selection.design
    system, table, reference = result.system, result.system.table, reference_of(kept)
    pair, labels = beside_reference(design, reference)
    bill = bill_columns(design, reference)
    pieces = {
        "style": html_parts.STYLE,
        "plotly": get_plotlyjs(),
        "opening": opening_html(advice),
        "architectures": architectures_html(advice),
        "outcome": comparison(pair, labels, len(labels) - 1, filters, brief=True),
        "bill": html_parts.table_of_columns(bill),
        "diagram": block_diagram(system, design.design(0), width=800, unfolded=True)
        if len(system.names) <= _MOST_BLOCKS_DRAWN
        else "",
        "front": _chart(front_figure(selection, "expected", kept, plain=True)),
        "total_cost": _chart(total_cost_figure(selection, kept)) if filters.downtime_cost is not None else "",
        "shares": _chart(shares_figure(system, design.design(0))),
        "output": output_table(system, delivery(design)) if system.demand else "",
        "beliefs": "".join(map(_chart, belief_figures(pair, labels, filters).values())),
        "chosen": _chosen(selection, kept),
        "shortlist": _shortlist(selection),
        "inputs": html_parts.table([COLUMN_LABELS[column] for column in table.columns], table.rows),
    }
    views: list[View] = [] if result.why_no_variance_chart else ["variance", "intersection"]
    template = jinja2.Template((Path(__file__).parent / "report.html").read_text(encoding="utf-8"), autoescape=True)
    return template.render(
        {key: Markup(piece) for key, piece in pieces.items()},
        name=name,
        today=f"{date.today().day} {date.today():%B %Y}",
        stale=stale,
        is_recommendation=advice.is_recommendation,
        details=map(with_labels, [*advice.details, *advice.notes]),
        demand=demand_note(system),
        cautions=map(with_labels, [*advice.cautions, *today_notices(system)]),
        is_long_bill=len(bill["Item"]) > _LONG_BILL,
        shares_note=f"{quiet_year(design)} {shares_note(system)}",
        belief_note=BELIEF_NOTE,
        fronts=[
            (*FRONTS[view], _chart(front_figure(selection, view, kept)) if members(selection, view).any() else None)
            for view in views
        ],
        facts=run_facts(result, filters, settings_in_words(result.settings)),
        assumptions=ASSUMPTIONS,
        notices=map(with_labels, [*result.notices, gap_among_qualifying(selection)]),
    )


def _chosen(selection: Selection, kept: KeptDesigns | None) -> str:
    if not (kept and kept.has_own):
        return ""
    is_long = len(kept.designs.system.names) > _LONG_BILL
    return comparison(kept.designs, kept.labels, kept.reference_row or 0, selection.filters, differences_only=is_long)


def _shortlist(selection: Selection) -> str:
    shortlist = selection.result.designs.take(selection.shortlist)
    if len(shortlist) < 2:
        return ""
    columns = outcome_columns(shortlist, selection.filters)
    system, answer = shortlist.system, selection.design.design(0)
    today = todays_design(system) if system.is_upgrade else None
    changes = []
    for design in map(shortlist.design, range(len(shortlist))):
        change = change_in_brief(system, today or answer, design) or "nothing"
        changes.append("this design" if design == answer else change)
    columns["What to do" if today else "Against this design"] = changes
    return html_parts.table_of_columns(columns)


def _chart(figure: go.Figure) -> Markup:
    figure.update_layout(template="plotly_white", width=_CHART_WIDTH)
    return Markup(figure.to_html(full_html=False, include_plotlyjs=False, config={"displayModeBar": False}))
