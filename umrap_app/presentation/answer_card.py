"""The answer as the Explore page and the report show it."""

from collections.abc import Iterable

from umrap_app.presentation import html_parts
from umrap_core.advice.advise import Advice
from umrap_core.advice.steps import Step
from umrap_core.words.lists import counted


def answer_html(advice: Advice) -> str:
    """What few will need is folded away."""
    folds = []
    if advice.overview:
        folds.append(html_parts.folded("Row by row", _steps(advice.steps)))
    if advice.architectures:
        folds.append(html_parts.folded("The best of each architecture", architectures_html(advice)))
    if advice.notes:
        folds.append(html_parts.folded("More about it", "".join(map(html_parts.paragraph, advice.notes))))
    if len(advice.cautions) > 1:
        title = f"⚠ {counted(len(advice.cautions), 'caution')}"
        folds.append(html_parts.folded(title, html_parts.callout("warning", advice.cautions)))
    caution = html_parts.paragraph(f"⚠ {advice.cautions[0]}", "faint") if len(advice.cautions) == 1 else ""
    details = "".join(map(html_parts.paragraph, advice.details))
    more = f'<div class="umrap-folds">{"".join(folds)}</div>' if folds else ""
    return f'<div class="umrap-answer">{opening_html(advice)}{details}{caution}{more}</div>'


def opening_html(advice: Advice) -> str:
    """What to do and the headline, with the one that matters most in the lead."""
    steps = [advice.overview] if advice.overview else advice.steps
    if advice.is_recommendation:
        return _steps(steps, "lead") + html_parts.paragraph(advice.headline)
    return html_parts.paragraph(advice.headline, "lead") + _steps(steps)


def architectures_html(advice: Advice) -> str:
    return html_parts.table(advice.architectures[0], advice.architectures[1:]) if advice.architectures else ""


def _steps(steps: Iterable[Step], style: str = "") -> str:
    return "".join(html_parts.chips(*step, style) for step in steps)
