"""The answer to the question that was asked, in a sentence or two."""

import math

from umrap_core.advice.designs import counts_running_costs
from umrap_core.advice.service import outage_limit_in_words, outages_in_words, what_it_gives
from umrap_core.analysis.selection import Outcome, Selection
from umrap_core.analysis.total_cost import price_range, split
from umrap_core.model.filters import Filters
from umrap_core.model.system import OUTAGES
from umrap_core.solvers.methods import Report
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
    wishes = listed([wish for wish in (target, budget and f"fits {budget}") if wish])
    if selection.keeps_today:
        statement = _no_upgrade(selection, f"{design} that {wishes}" if wishes else design)
    elif selection.outcome == "least total":
        statement = _least_total(selection, f"{design} that {wishes}" if wishes else design)
    elif selection.outcome == "best in budget":
        statement = f"Within {budget}, the most available {design} costs {cost}."
    else:
        statement = f"The cheapest {design} that {target} costs {cost}."
    subject = "Today's plant" if selection.keeps_today and selection.outcome != "cheapest" else "It"
    outages = outages_in_words(selection.design)
    gives = f"{_availability(selection)}{outages and f', with {outages}'}"
    return f"{statement} {subject} gives {gives}.{_room_left(selection)}"


def how_judged(filters: Filters) -> str:
    return f"with belief {filters.belief:.12g}" if filters.belief else "on average"


def design_word(selection: Selection) -> str:
    return "upgrade" if selection.result.system.is_upgrade else "design"


def cost_in_parts(selection: Selection) -> str:
    currency = selection.result.system.currency
    parts = split(selection.design, selection.filters.downtime_cost or 0.0)
    named = zip(parts, ("to buy", "to run", "in downtime"), strict=True)
    shown = [f"{numbers.money(part, currency)} {name}" for part, name in named if part]
    return f"The total is {listed(shown)}." if len(shown) > 1 else ""


def prices_that_it_holds_for(selection: Selection, report: Report) -> str:
    """The ends are rounded inwards, so that the answer holds at the figures shown."""
    low, high, proved = price_range(selection, report)
    price, currency = selection.filters.downtime_cost or 0.0, selection.result.system.currency
    lowest = numbers.money(min(numbers.rounded_up(low), price), currency, 12)
    highest = numbers.money(max(numbers.rounded_down(high), price), currency, 12) if math.isfinite(high) else ""
    if highest:
        span = f"from {lowest} to {highest} an hour" if low else f"up to {highest} an hour"
    else:
        span = f"from {lowest} an hour upwards" if low else "at any price"
    return f"It stays the best{'' if proved else ' of those found'} {span}."


def _room_left(selection: Selection) -> str:
    if not selection.gap or selection.result.expected_front.on_grid:
        return ""
    aim = {"cheapest": "cost", "least total": "total cost", "best in budget": "downtime"}[selection.outcome]
    return f" Its {aim} is proved within {numbers.share(selection.gap)} of the least possible."


def _subject(selection: Selection) -> str:
    design = f"{design_word(selection)}{'' if selection.proved else ' found'}"
    limits = [_limit(name, most) for name, most in selection.result.settings.limits]
    return f"{design} under the {listed(limits)}" if limits else design


def _limit(name: str, most: float) -> str:
    return (
        f"limit of {outage_limit_in_words(most)}" if name == OUTAGES else f"{name} limit of {numbers.amount(most, 6)}"
    )


def _target(filters: Filters) -> str:
    required = filters.max_unavailability
    return "" if required is None else f"reaches {numbers.required_availability(required)} {how_judged(filters)}"


def _budget(selection: Selection) -> str:
    budget = selection.filters.max_cost
    kind = "budget to buy and run" if counts_running_costs(selection.result.system) else "budget"
    return "" if budget is None else f"a {kind} of {numbers.money(budget, selection.result.system.currency, 6)}"


def _cost(selection: Selection, row: int) -> str:
    result = selection.result
    cost = numbers.money(result.designs.cost[row], result.system.currency)
    if counts_running_costs(result.system):
        plant = ", with the whole plant's running costs" if result.system.is_upgrade else ""
        return f"{cost} over {_life(selection)}{plant}"
    return cost


def _life(selection: Selection) -> str:
    years = selection.result.settings.years
    return "1 year" if years == 1 else f"{years:g} years"


def _availability(selection: Selection) -> str:
    down = selection.design.unavailability[0]
    shown, required = numbers.availability(down), selection.filters.max_unavailability
    if required is not None and down <= required < numbers.unavailability_shown(down):  # cut off, it would seem to miss
        shown = numbers.required_availability(required)
    return what_it_gives(selection.design, f"{shown}{' on average' if selection.filters.belief else ''}")


def _bend(selection: Selection) -> str:
    design, cost, gives = design_word(selection), _cost(selection, selection.answer), _availability(selection)
    if selection.result.on_expected_front.sum() == 1:
        return f"One {design} is the best for any wish. It costs {cost}, and gives {gives}."
    return f"Gains come cheaply up to {cost}. That {design} gives {gives}."


def _nothing_qualifies(selection: Selection) -> str:
    design, target = _subject(selection), _target(selection.filters)

    def reaches(row: int) -> str:
        reached = numbers.availability(selection.judged[row])
        return f"reaches {reached} {how_judged(selection.filters)} and costs {_cost(selection, row)}"

    if selection.outcome == "out of reach":
        return f"No {design} {target}. The nearest {reaches(selection.answer)}."
    wish, best = f"{target} within" if target else "fits", selection.best_affordable
    instead = "" if best is None else f" Within the budget, the best on the fronts {reaches(best)}."
    needed = numbers.budget(selection.result.designs.cost[selection.answer], selection.result.system.currency)
    return f"No {design} {wish} {_budget(selection)}. The nearest needs {needed}.{instead}"


def _no_upgrade(selection: Selection, upgrade: str) -> str:
    """Where today's plant is the answer."""
    if selection.outcome == "cheapest":
        return f"It already {_target(selection.filters)}."
    if selection.outcome == "best in budget":
        return f"No {upgrade} cuts its downtime."
    hour = numbers.money(selection.filters.downtime_cost or 0.0, selection.result.system.currency, 6)
    return f"At {hour} an hour down, no {upgrade} pays for itself in {_life(selection)}."


def _least_total(selection: Selection, design: str) -> str:
    currency, price = selection.result.system.currency, selection.filters.downtime_cost or 0.0
    total = numbers.money(selection.design.total_cost(price)[0], currency)
    hour = numbers.money(price, currency, 6)
    if selection.result.system.is_upgrade:
        return f"At {hour} an hour down, this is the best {design}, with a total of {total} over {_life(selection)}."
    return f"At {hour} an hour down, the best {design} costs {total} over {_life(selection)}, downtime included."
