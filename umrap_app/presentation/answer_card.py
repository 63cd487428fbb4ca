"""The answer as the Explore page shows it."""

from umrap_app.presentation import html_parts
from umrap_core.advice.answers import designs_named, details, headline
from umrap_core.advice.cautions import cautions
from umrap_core.advice.designs import design_in_words
from umrap_core.analysis.selection import Selection
from umrap_core.model.designs import Designs
from umrap_core.words.lists import counted

_SUBSYSTEMS_NAMED = 16


def answer_html(selection: Selection, reference: tuple[str, Designs] | None) -> str:
    designs = selection.result.designs
    parts = [html_parts.paragraph(headline(selection), "lead")]
    for title, row in designs_named(selection):
        parts.append(html_parts.chips(design_in_words(designs.system, designs.design(row), _SUBSYSTEMS_NAMED), title))
    parts += map(html_parts.paragraph, details(selection, reference))
    warnings = cautions(selection.design, selection.filters)
    if len(warnings) > 1:
        parts.append(html_parts.folded(f"⚠ {counted(len(warnings), 'caution')} about this answer", warnings))
    elif warnings:
        parts.append(html_parts.paragraph(f"⚠ {warnings[0]}", "faint"))
    return f'<div class="umrap-answer">{"".join(parts)}</div>'
