"""How sure one can be of a design, in words."""

from umrap_core.advice.designs import effect
from umrap_core.advice.steps import change_in_brief
from umrap_core.analysis.confidence import beliefs
from umrap_core.analysis.purchases import change
from umrap_core.analysis.selection import Selection
from umrap_core.model.designs import Designs
from umrap_core.model.filters import Filters
from umrap_core.words import numbers


def beliefs_in_words(design: Designs, filters: Filters) -> str:
    """Of one design. Empty without requirements."""
    degrees = beliefs(design, filters.max_unavailability, filters.max_cost)
    claims = {
        "belief_availability": f"reaches {numbers.required_availability(filters.max_unavailability or 0.0)}",
        "belief_budget": "stays in budget",
    }
    parts = [f"that it {claims[name]} is {numbers.belief(degree[0])}" for name, degree in degrees.items()]
    if len(parts) > 1:
        return f"The belief {parts[0]}, and {parts[1]}: each alone, not both at once."
    return f"The belief {parts[0]}." if parts else ""


def steadiness(selection: Selection) -> str:
    """How the spreads of the answer, which must qualify, compare with those of other designs."""
    result, design = selection.result, selection.design
    if result.variance_front is None or result.why_no_variance_chart:
        return ""
    if selection.is_steady:
        downtime = numbers.downtime(design.unavailability_spread[0])
        cost = numbers.money(design.cost_spread[0], result.system.currency, 3)
        rival = "design" if result.variance_front.status == "complete" else "design found"
        return f"Its spread is ± {downtime} a year and ± {cost} in cost. No {rival} has noticeably less of both."
    if selection.steadier is None:
        return ""
    other = result.designs.take([selection.steadier])
    gain = numbers.share(selection.gain_in_steadiness[selection.steadier])
    units = change_in_brief(result.system, design.design(0), other.design(0))
    return f"For {gain} less spread in both cost and downtime, {units}: {effect(result.system, change(design, other))}."
