"""The answer as the Explore page and the report show it."""

from umrap_app import markup
from umrap_app.views import design_in_words
from umrap_core import wording
from umrap_core.analysis import statements
from umrap_core.analysis.inspection import caution
from umrap_core.analysis.selection import Selection
from umrap_core.files.text import listed

_CHANGES_NAMED = 4


def answer_html(selection: Selection, most_subsystems: int | None = None) -> str:
    designs, row = selection.result.designs, selection.answer
    system = designs.system
    parts = [markup.paragraph(statements.headline(selection), "lead")]
    if selection.passed.any():
        parts.append(markup.chips(design_in_words(system, designs.design(row), most_subsystems)))
        sure = statements.beliefs_in_words(designs.take([row]), selection.filters)
        if details := " ".join(filter(None, [sure, statements.steadiness(selection), _difference(selection)])):
            parts.append(markup.paragraph(details))
    else:
        for near in selection.highlights[::-1].tolist():
            units = design_in_words(system, designs.design(near), most_subsystems)
            parts.append(markup.chips(units, f"For {wording.amount(designs.cost[near])}:"))
    if warning := caution(system, designs.unavailability[row]):
        parts.append(markup.callout("warning", [warning]))
    return f'<div class="umrap-answer">{"".join(parts)}</div>'


def _difference(selection: Selection) -> str:
    if (steady := statements.steadier_alternative(selection)) is None:
        return ""
    designs = selection.result.designs
    own, other = (design_in_words(designs.system, designs.design(row)) for row in (selection.answer, steady))
    changed = [phrase for phrase, before in zip(other, own, strict=True) if phrase != before]
    return f"That one has {listed(changed)}." if len(changed) <= _CHANGES_NAMED else ""
