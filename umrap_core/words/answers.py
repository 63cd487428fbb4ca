"""The answer in words."""

import numpy as np

from umrap_core.analysis.confidence import beliefs
from umrap_core.analysis.selection import Outcome, Selection
from umrap_core.filters import Filters
from umrap_core.model.designs import Designs
from umrap_core.words import numbers
from umrap_core.words.lists import counted, listed

ANSWER_NAMES: dict[Outcome, str] = {
    "cheapest": "Cheapest that qualifies",
    "best in budget": "Best within the budget",
    "over budget": "Nearest",
    "out of reach": "Nearest",
}


def headline(selection: Selection) -> str:
    filters, designs, row = selection.filters, selection.result.designs, selection.answer
    limits = [f"{name} limit of {numbers.amount(most, 6)}" for name, most in selection.result.settings.limits]
    design = "design" if selection.proved else "design found"
    if limits:
        design += f" under the {listed(limits)}"
    how = f"with belief {filters.belief:.12g}" if filters.belief else "on average"
    required = filters.max_unavailability
    target = "" if required is None else f"reaches {numbers.required_availability(required)} {how}"
    budget = f"a budget of {numbers.amount(filters.max_cost or 0.0, 6)}"

    def reaches(row: int) -> str:
        reached = numbers.availability(selection.judged[row])
        return f"reaches {reached} {how} and costs {numbers.amount(designs.cost[row])}"

    if selection.outcome == "out of reach":
        cure = "ease the limits" if limits else "allow more units"
        return f"No {design} {target}. The nearest {reaches(row)}. Ask for less, {cure}, or use better units."
    if selection.outcome == "over budget":
        wish = f"{target} within" if target else "fits"
        best = selection.best_affordable
        instead = "" if best is None else f" Within the budget, the best on the fronts {reaches(best)}."
        return f"No {design} {wish} {budget}. The nearest needs {numbers.budget(designs.cost[row])}.{instead}"
    if selection.outcome == "best in budget":
        subject = f"Within {budget}, the most available {design}"
    else:
        subject = f"The cheapest {design}{f' that {target}' if target else ''}"
    down = designs.unavailability[row]
    return (
        f"{subject} costs {numbers.amount(designs.cost[row])}. Its expected availability is "
        f"{numbers.availability(down)}, which is {numbers.downtime(down)} of downtime a year."
    )


def beliefs_in_words(design: Designs, filters: Filters) -> str:
    """Of one design. Empty without requirements."""
    degrees = beliefs(design, filters.max_unavailability, filters.max_cost)
    claims = {
        "belief_availability": f"reaches {numbers.required_availability(filters.max_unavailability or 0.0)}",
        "belief_budget": "stays in budget",
    }
    parts = [f"that it {claims[name]} is {numbers.belief(degree[0])}" for name, degree in degrees.items()]
    return f"The belief {', and '.join(parts)}." if parts else ""


def steadier_alternative(selection: Selection) -> int | None:
    """The row of the intersected design that `steadiness` sets beside the answer, if it does."""
    apart = selection.steady != selection.answer and not selection.result.why_no_variance_chart
    return selection.steady if apart else None


def steadiness(selection: Selection) -> str:
    """What it takes to have an intersected design in place of the answer, which must qualify."""
    result, answer, steady = selection.result, selection.answer, selection.steady
    if result.variance_front is None or result.why_no_variance_chart:
        return ""
    if steady is None:
        return intersection_note(selection)
    rival = "design" if result.variance_front.status == "complete" else "design found"
    if steady == answer:
        within = f" by more than {numbers.share(selection.filters.tolerance)}" if selection.filters.tolerance else ""
        return f"It is steady too (intersected): no {rival} beats it{within} on the spread of both cost and downtime."
    lead, cost = result.shortfall[answer], result.designs.cost
    near = f"No {rival} is over {_tolerance_for(lead)} steadier in both cost and downtime. " if lead < 1 else ""
    if selection.outcome == "best in budget":
        down = numbers.downtime(result.designs.unavailability[steady])
        return f"{near}The best intersected design costs {numbers.amount(cost[steady])}, and is down {down} a year."
    extra = cost[steady] - cost[answer]
    share = f" ({numbers.share(extra / cost[answer])})" if cost[answer] else ""
    price = f"{numbers.amount(extra, 3)}{share} more, at {numbers.amount(cost[steady])}"
    if extra > lead * cost[answer] and not selection.filters.tolerance:
        price += ", unless you give the intersection a tolerance"
    return f"{near}The cheapest steady (intersected) design costs {price}."


def intersection_note(selection: Selection) -> str:
    """How many intersected designs qualify or, if none does, why not and what would help."""
    result = selection.result
    total, passed = int(selection.intersected.sum()), int((selection.intersected & selection.passed).sum())
    if passed:
        return f"Of {counted(total, 'intersected design')}, {passed:,} {'qualifies' if passed == 1 else 'qualify'}."
    if not selection.passed.any():
        return "No design meets the requirements, so no intersected design does."
    note = "No design that qualifies is on both fronts: each is beaten on spread by some other design."
    nearest = result.shortfall[selection.passed & result.on_expected_front].min(initial=np.inf)
    if nearest < 1:
        note += f" A tolerance of {_tolerance_for(nearest)} lets the nearest one in."
    return result.why_no_variance_chart or note


def _tolerance_for(shortfall: float) -> str:
    return f"{max(np.ceil(shortfall * 1000), 1) / 10:g}%"
