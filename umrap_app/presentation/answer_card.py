"""The answer as the Explore page and the report show it."""

from umrap_app.presentation import html_parts
from umrap_app.presentation.design_tables import design_in_words
from umrap_core.analysis.inspection import caution
from umrap_core.analysis.selection import Selection
from umrap_core.words import answers, numbers
from umrap_core.words.lists import listed

_CHANGES_NAMED = 4


def answer_html(selection: Selection, most_subsystems: int | None = None) -> str:
    designs, row = selection.result.designs, selection.answer
    system = designs.system
    parts = [html_parts.paragraph(answers.headline(selection), "lead")]
    if selection.passed.any():
        parts.append(html_parts.chips(design_in_words(system, designs.design(row), most_subsystems)))
        sure = answers.beliefs_in_words(designs.take([row]), selection.filters)
        if details := " ".join(filter(None, [sure, answers.steadiness(selection), _difference(selection)])):
            parts.append(html_parts.paragraph(details))
    else:
        for near in selection.highlights[::-1].tolist():
            units = design_in_words(system, designs.design(near), most_subsystems)
            parts.append(html_parts.chips(units, f"For {numbers.amount(designs.cost[near])}:"))
    if warning := caution(system, designs.unavailability[row]):
        parts.append(html_parts.callout("warning", [warning]))
    return f'<div class="umrap-answer">{"".join(parts)}</div>'


def _difference(selection: Selection) -> str:
    if (steady := answers.steadier_alternative(selection)) is None:
        return ""
    designs = selection.result.designs
    own, other = (design_in_words(designs.system, designs.design(row)) for row in (selection.answer, steady))
    changed = [phrase for phrase, before in zip(other, own, strict=True) if phrase != before]
    return f"That one has {listed(changed)}." if len(changed) <= _CHANGES_NAMED else ""
