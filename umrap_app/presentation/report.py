"""One HTML file that opens offline: the recommendation on its first page, and the solver's words in an appendix."""

from collections.abc import Iterator
from datetime import date
from html import escape
from itertools import chain
from pathlib import Path

import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from umrap_app.presentation import html_parts
from umrap_app.presentation.answer_card import architectures_html, opening_html
from umrap_app.presentation.comparison import comparison
from umrap_app.presentation.design_tables import bill_columns, outcome_columns
from umrap_app.presentation.diagram.blocks import block_diagram
from umrap_app.presentation.figures.beliefs import belief_figures
from umrap_app.presentation.figures.designs import shares_figure, shares_note
from umrap_app.presentation.figures.fronts import FRONTS, front_figure, members, total_cost_figure
from umrap_app.presentation.labels import ASSUMPTIONS, BELIEF_NOTE, COLUMN_LABELS, demand_note
from umrap_app.presentation.output_table import output_table
from umrap_app.presentation.run_facts import gap_among_qualifying, run_facts, settings_in_words
from umrap_app.services.kept_designs import KeptDesigns
from umrap_core.advice.advise import Advice
from umrap_core.advice.service import quiet_year
from umrap_core.advice.steps import change_in_brief
from umrap_core.analysis.delivery import delivery
from umrap_core.analysis.selection import Selection
from umrap_core.model.today import today_notices, todays_design
from umrap_core.tables.write import Progress

_CHART_WIDTH = 680  # what an A4 or a Letter page holds, since a chart is not drawn again for printing
_LONG_BILL = 22
_MOST_BLOCKS_DRAWN = 150
_MOST_PARTS = 22
_POLICY = "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; img-src data: blob:"
_STALE = "The study has changed since this run. The report is of the inputs and settings in the appendix."
_NO_INTERSECTION = (
    "It is empty: every design that is good value is beaten on spread by some other design. "
    "A tolerance lets the nearest in."
)


def report_html(
    name: str,
    selection: Selection,
    kept: KeptDesigns,
    advice: Advice,
    progress: Progress = lambda share: None,
    *,
    stale: bool = False,
) -> bytes:
    style = html_parts.STYLE + Path(__file__).with_suffix(".css").read_text(encoding="utf-8")
    head = (
        '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        f"<title>{escape(name)}: redundancy study</title><style>{style}</style><script>{get_plotlyjs()}</script>"
    )
    today = date.today()
    body = f"<h1>{escape(name)}</h1>" + _text(f"Redundancy study, {today.day} {today:%B %Y}", style="faint")
    body += html_parts.callout("warning", [_STALE]) if stale else ""
    for done, part in enumerate(chain(_main_parts(selection, kept, advice), _appendix(selection, kept)), start=1):
        progress(min(done / _MOST_PARTS, 1.0))
        body += part
    return f'<!doctype html>\n<html lang="en"><head>{head}</head><body>{body}</body></html>\n'.encode()


def _main_parts(selection: Selection, kept: KeptDesigns, advice: Advice) -> Iterator[str]:
    design, filters, system = selection.design, selection.filters, selection.result.system
    pair, labels = kept.beside_reference(design)
    yield f"<h2>{'Recommendation' if advice.is_recommendation else 'Finding'}</h2>"
    yield f'<div class="umrap-answer">{opening_html(advice)}</div>' + _text(*advice.details, *advice.notes)
    yield comparison(pair, labels, len(labels) - 1, filters, brief=True)
    cautions = [f"⚠ {caution}" for caution in (*advice.cautions, *today_notices(system))]
    yield _text(demand_note(system), *cautions, style="faint")

    bill = bill_columns(design, kept.reference)
    look = "bill long" if len(bill["Item"]) > _LONG_BILL else "bill"
    yield f'<h2>Bill of materials</h2><div class="{look}">{html_parts.table_of_columns(bill)}</div>'
    if len(system.names) <= _MOST_BLOCKS_DRAWN:
        yield _section("How it hangs together", block_diagram(system, design.design(0), width=800, unfolded=True))

    front = _chart(front_figure(selection, "expected", kept, plain=True))
    yield _section("What more or less money would buy", front, "Each point is the most available design at its cost.")
    if filters.downtime_cost is not None:
        yield _section("Total cost, with downtime at its price", _chart(total_cost_figure(selection, kept)), level=3)
    yield _section("The best of each architecture", architectures_html(advice), level=3)
    yield _section("Some alternatives", _shortlist(selection), level=3)
    if kept.has_own:
        is_long = len(system.names) > _LONG_BILL
        chosen = comparison(kept.designs, kept.labels, kept.reference_row or 0, filters, differences_only=is_long)
        yield _section("Chosen designs", chosen, level=3)

    if system.demand:
        yield _section("Its output against the demand", output_table(system, delivery(design)))
    shares = _chart(shares_figure(system, design.design(0)))
    yield _section("Where its downtime and cost come from", shares, f"{quiet_year(design)} {shares_note(system)}")
    yield _section(
        "How sure that is", "".join(map(_chart, belief_figures(pair, labels, filters).values())), BELIEF_NOTE
    )


def _appendix(selection: Selection, kept: KeptDesigns) -> Iterator[str]:
    result, table = selection.result, selection.result.system.table
    facts = run_facts(result, selection.filters, settings_in_words(result.settings))
    yield '<h2 class="new-page">Appendix: assumptions and method</h2>'
    yield f"<ul>{''.join(f'<li>{escape(assumption)}</li>' for assumption in ASSUMPTIONS)}</ul>"
    yield f"<dl>{''.join(f'<dt>{escape(fact)}</dt><dd>{escape(value)}</dd>' for fact, value in facts.items())}</dl>"
    yield _text(
        "Method: Guo, Wang, Zheng and Wang, Chinese Journal of Aeronautics, 2014, doi:10.1016/j.cja.2014.10.014."
    )
    for view, (title, meaning) in FRONTS.items():
        if view != "expected" and not result.why_no_variance_chart:
            has_any = members(selection, view).any()
            chart = _chart(front_figure(selection, view, kept)) if has_any else _text(_NO_INTERSECTION)
            yield _section(title, chart, meaning, level=3)
    inputs = html_parts.table([COLUMN_LABELS[column] for column in table.columns], table.rows)
    yield f'<h2>Appendix: inputs</h2><div class="inputs">{inputs}</div>'
    yield _text(*result.notices, gap_among_qualifying(selection))


def _section(title: str, html: str, lead: str = "", level: int = 2) -> str:
    """It is printed on one page. With nothing to show, it is left out."""
    return html and f"<section><h{level}>{title}</h{level}>{_text(lead)}{html}</section>"


def _text(*paragraphs: str, style: str = "") -> str:
    return "".join(html_parts.paragraph(text, style) for text in paragraphs if text)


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
    return f'<div class="shortlist">{html_parts.table_of_columns(columns)}</div>'


def _chart(figure: go.Figure) -> str:
    figure.update_layout(template="plotly_white", width=_CHART_WIDTH)
    return figure.to_html(full_html=False, include_plotlyjs=False, config={"displayModeBar": False})
