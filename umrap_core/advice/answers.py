"""The answer in words."""

import math

import numpy as np

from umrap_core.advice.designs import effect, units_changed
from umrap_core.analysis.bottleneck import LimitInTheWay, RowInTheWay, bottleneck
from umrap_core.analysis.confidence import beliefs
from umrap_core.analysis.purchases import change
from umrap_core.analysis.selection import Outcome, Selection
from umrap_core.analysis.total_cost import price_range, split
from umrap_core.model.designs import Designs
from umrap_core.model.filters import Filters
from umrap_core.model.system import System
from umrap_core.solvers.methods import Report
from umrap_core.solvers.queries import quiet
from umrap_core.words import numbers
from umrap_core.words.lists import listed

TODAY = "Today"
ANSWER_NAMES: dict[Outcome, str] = {
    "cheapest": "Cheapest that qualifies",
    "best in budget": "Best within the budget",
    "least total": "Least total cost",
    "nothing asked": "Where the front bends",
    "over budget": "Nearest",
    "out of reach": "Nearest",
}


def headline(selection: Selection) -> str:
    if selection.outcome == "nothing asked":
        return f"What availability do you need, or what can you spend? {_bend(selection)}"
    if not selection.passed.any():
        return _nothing_qualifies(selection)
    design, target, budget = _subject(selection), _target(selection.filters), _budget(selection)
    cost = _cost(selection, selection.answer)
    if selection.outcome == "least total":
        wishes = listed([wish for wish in (target, budget and f"fits {budget}") if wish])
        statement = _least_total(selection, f"{design} that {wishes}" if wishes else design)
    elif selection.outcome == "best in budget":
        statement = f"Within {budget}, the most available {design} costs {cost}."
    else:
        statement = f"The cheapest {design} that {target} costs {cost}."
    down = selection.result.designs.unavailability[selection.answer]
    outcome = f"{numbers.availability(down)}, which is {numbers.downtime(down)} of downtime a year"
    return f"{statement} Its expected availability is {outcome}."


def designs_named(selection: Selection) -> list[tuple[str, int]]:
    """The rows whose units stand under the headline, each with a title where there are several."""
    designs = selection.result.designs
    rows = [selection.answer] if selection.passed.any() else selection.highlights[::-1].tolist()
    if len(rows) == 1:
        return [("", rows[0])]
    return [(f"For {numbers.money(designs.cost[row], designs.system.currency)}:", row) for row in rows]


def details(selection: Selection, reference: tuple[str, Designs] | None, report: Report = quiet) -> list[str]:
    """The sentences under the headline. `reference` is a design to compare with, and its name."""
    if selection.outcome == "nothing asked":
        return []
    if selection.outcome == "out of reach":
        return [what_holds_it_back(selection, report)]
    sentences = [_total_cost_details(selection)] if selection.outcome == "least total" else []
    if reference:
        sentences.append(against(*reference, selection.design, selection.filters))
    if selection.passed.any():
        sentences.append(f"{beliefs_in_words(selection.design, selection.filters)} {steadiness(selection)}".strip())
    return list(filter(None, sentences))


def _subject(selection: Selection) -> str:
    design = "design" if selection.proved else "design found"
    limits = [f"{name} limit of {numbers.amount(most, 6)}" for name, most in selection.result.settings.limits]
    return f"{design} under the {listed(limits)}" if limits else design


def _how(filters: Filters) -> str:
    return f"with belief {filters.belief:.12g}" if filters.belief else "on average"


def _target(filters: Filters) -> str:
    required = filters.max_unavailability
    return "" if required is None else f"reaches {numbers.required_availability(required)} {_how(filters)}"


def _budget(selection: Selection) -> str:
    budget = selection.filters.max_cost
    kind = "budget" if selection.result.settings.years is None else "budget to buy and run"
    return "" if budget is None else f"a {kind} of {numbers.money(budget, selection.result.system.currency, 6)}"


def _cost(selection: Selection, row: int) -> str:
    result = selection.result
    cost = numbers.money(result.designs.cost[row], result.system.currency)
    return cost if result.settings.years is None else f"{cost} over {_life(selection)}"


def _life(selection: Selection) -> str:
    years = selection.result.settings.years
    return "1 year" if years == 1 else f"{years:g} years"


def _bend(selection: Selection) -> str:
    down = selection.result.designs.unavailability[selection.answer]
    point = f"{numbers.availability(down)}, or {numbers.downtime(down)} of downtime a year"
    if selection.result.on_expected_front.sum() == 1:
        return f"One design is the best for any wish: {point}, for {_cost(selection, selection.answer)}."
    return f"Gains come cheaply up to {point}, for {_cost(selection, selection.answer)}."


def _nothing_qualifies(selection: Selection) -> str:
    design, target = _subject(selection), _target(selection.filters)

    def reaches(row: int) -> str:
        reached = numbers.availability(selection.judged[row])
        return f"reaches {reached} {_how(selection.filters)} and costs {_cost(selection, row)}"

    if selection.outcome == "out of reach":
        return f"No {design} {target}. The nearest {reaches(selection.answer)}."
    wish, best = f"{target} within" if target else "fits", selection.best_affordable
    instead = "" if best is None else f" Within the budget, the best on the fronts {reaches(best)}."
    needed = numbers.budget(selection.result.designs.cost[selection.answer], selection.result.system.currency)
    return f"No {design} {wish} {_budget(selection)}. The nearest needs {needed}.{instead}"


def _least_total(selection: Selection, design: str) -> str:
    currency, price = selection.result.system.currency, selection.filters.downtime_cost or 0.0
    total = numbers.money(selection.design.total_cost(price)[0], currency)
    hour = numbers.money(price, currency, 6)
    return f"At {hour} an hour down, the best {design} costs {total} over {_life(selection)}, downtime included."


def _total_cost_details(selection: Selection) -> str:
    currency = selection.result.system.currency
    parts = split(selection.design, selection.filters.downtime_cost or 0.0)
    named = zip(parts, ("to buy", "to run", "in downtime"), strict=True)
    shown = listed([f"{numbers.money(part, currency)} {name}" for part, name in named if part]) or "nothing"
    low, high = price_range(selection)
    lowest, highest = (numbers.money(price, currency, 3) if math.isfinite(price) else "" for price in (low, high))
    if math.isinf(high):
        span = f"from {lowest} an hour upwards" if low else "at any price"
    else:
        span = f"from {lowest} to {highest} an hour" if low else f"up to {highest} an hour"
    among = "" if selection.result.expected_front.status == "complete" else " on the front"
    return f"That is {shown}. It stays the best{among} {span}."


def against(name: str, reference: Designs, design: Designs, filters: Filters) -> str:
    """What it takes to get from the reference to the design, and what that brings."""
    system, is_today = design.system, name == TODAY
    if design.design(0) == reference.design(0):
        return "That is the plant as it is today." if is_today else ""
    step = change(reference, design, is_bought=is_today)
    sentence = f"Against {'today' if is_today else name}, {units_changed(system, step)}: {effect(system, step)}."
    if filters.downtime_cost is None:
        return sentence
    total = step.cost + system.lifetime_hours * filters.downtime_cost * step.unavailability
    worth = numbers.money(abs(total), system.currency, 3)
    balance = f"With downtime at its price, that {'loses' if total > 0 else 'saves'} {worth}"
    if step.outlay <= 0:
        return f"{sentence} {balance}."
    payback = step.payback(filters.downtime_cost)
    pays = f"pays back in {numbers.years(payback)}" if math.isfinite(payback) else "never pays back"
    return f"{sentence} {balance}, and the outlay of {numbers.money(step.outlay, system.currency, 3)} {pays}."


def what_holds_it_back(selection: Selection, report: Report) -> str:
    if selection.filters.max_unavailability == 0:
        return "Nothing that can fail reaches 100%. Ask for a figure such as 99.99%."
    found = bottleneck(selection, report)
    if isinstance(found, LimitInTheWay):
        needs = [f"{numbers.budget(need)} on {name}" for name, need in found.needs]
        limits = listed(needs) if found.together else ", or of ".join(needs)
        return f"The limits hold it back. It would take a limit of {limits}."
    return _row_in_the_way(selection.result.system, found)


def _row_in_the_way(system: System, row: RowInTheWay) -> str:
    name = system.names[row.column]
    if row.common_cause:
        cause = f"Common cause in {name} ({numbers.share(row.common_cause)}) holds it back most."
    elif row.maxima and row.column not in dict(row.maxima):
        cause = "A max holds it back."
    else:
        cause = f"{name}, at {row.count}, holds it back most."
    cures = []
    if row.maxima:
        cures.append(f"a max of {listed([f'{count} for {system.names[column]}' for column, count in row.maxima])}")
    if row.common_cause_needed:
        cures.append(f"a common cause share of {numbers.share(row.common_cause_needed)}")
    if not cures:
        return f"{cause} A dozen more units would not reach the target: it needs better units, or quicker repairs."
    return f"{cause} It would take {', or '.join(cures)}{', and no limits' if row.ignoring_limits else ''}."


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
    """Whether the answer, which must qualify, is about as predictable as a design can be."""
    result, other = selection.result, selection.steadier
    if result.variance_front is None or result.why_no_variance_chart:
        return ""
    if selection.is_steady:
        rival = "design" if result.variance_front.status == "complete" else "design found"
        return f"It is steady: no {rival} is noticeably more predictable."
    if other is None:
        return ""
    step = change(selection.design, result.designs.take(np.array([other])))
    gain = numbers.share(selection.gain_in_steadiness[other])
    units, outcome = units_changed(result.system, step), effect(result.system, step)
    return f"For {gain} less spread in both cost and downtime, {units}: {outcome}."
