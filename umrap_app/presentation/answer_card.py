"""The answer as the Explore page shows it."""

from umrap_app.presentation import html_parts
from umrap_core.advice.advise import Advice
from umrap_core.words.lists import counted


def answer_html(advice: Advice) -> str:
    parts = [html_parts.paragraph(advice.headline, "lead")]
    parts += (html_parts.chips(phrases[:16], title) for title, phrases in advice.units)
    parts += map(html_parts.paragraph, advice.details)
    warnings = advice.cautions
    if len(warnings) > 1:
        parts.append(html_parts.folded(f"⚠ {counted(len(warnings), 'caution')} about this answer", warnings))
    elif warnings:
        parts.append(html_parts.paragraph(f"⚠ {warnings[0]}", "faint"))
    return f'<div class="umrap-answer">{"".join(parts)}</div>'
