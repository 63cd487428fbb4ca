"""The answer as the Explore page and the report state it."""

from umrap_app import markup
from umrap_app.views import design_in_words
from umrap_core import wording
from umrap_core.analysis.confidence import beliefs
from umrap_core.analysis.filters import Filters
from umrap_core.analysis.inspection import caution
from umrap_core.analysis.selection import Selection, steadiness
from umrap_core.designs import Designs
from umrap_core.files.text import listed

_CHANGES_NAMED = 4


def beliefs_in_words(design: Designs, filters: Filters) -> str:
    """Of one design. Empty without requirements."""
    degrees = beliefs(design, filters.max_unavailability, filters.max_cost)
    claims = {
        "belief_availability": f"reaches {wording.required_availability(filters.max_unavailability or 0.0)}",
        "belief_budget": "stays in budget",
    }
    parts = [f"that it {claims[name]} is {wording.belief(degree[0])}" for name, degree in degrees.items()]
    return f"The belief {', and '.join(parts)}." if parts else ""


def answer_html(selection: Selection, most_subsystems: int | None = None) -> str:
    designs, row, steady = selection.result.designs, selection.cheapest, selection.cheapest_intersected
    system = designs.system
    parts = [markup.paragraph(selection.headline, "lead")]
    for shown in selection.nearest[:1] if row is None else [row]:
        parts.append(markup.chips(design_in_words(system, designs.design(shown), most_subsystems)))
    if row is not None:
        sentences = [beliefs_in_words(designs.take([row]), selection.filters), steadiness(selection)]
        if steady not in (None, row):
            own, other = (design_in_words(system, designs.design(r)) for r in (row, steady))
            changed = [phrase for phrase, before in zip(other, own, strict=True) if phrase != before]
            sentences.append(
                f"That one has {listed(changed)}."
                if len(changed) <= _CHANGES_NAMED
                else f"That one differs in {len(changed)} subsystems."
            )
        parts.append(markup.paragraph(" ".join(filter(None, sentences))))
        if warning := caution(system, designs.unavailability[row]):
            parts.append(markup.callout("warning", [warning]))
    return f'<div class="umrap-answer">{"".join(parts)}</div>'
