"""A design against today's plant, or against another reference."""

import math

from umrap_core.advice.answers import TODAY, how_judged
from umrap_core.advice.designs import effect
from umrap_core.advice.steps import change_in_brief, gives_up_anything
from umrap_core.analysis.confidence import reaches_target
from umrap_core.analysis.purchases import Change, change
from umrap_core.model.designs import Designs
from umrap_core.model.filters import Filters
from umrap_core.words import numbers

_UPGRADE_INSTEAD = "Here units move for free and fetch nothing. To keep them where they are, ask for an upgrade."


def against(name: str, reference: Designs, design: Designs, filters: Filters) -> str:
    """What it takes to get from the reference to the design, and what that brings."""
    system, is_today = design.system, name == TODAY
    before, after = reference.design(0), design.design(0)
    if before == after:
        return "That is the plant as it is today." if is_today else ""
    step, units = change(reference, design, is_bought=is_today), change_in_brief(system, before, after)
    if is_today and (reason := why_not_to_change(reference, step, filters)):
        sentences = [f"Do not change today's plant into this: {reason}. The change would be to {units}."]
    else:
        sentences = [f"Against {'today' if is_today else name}, {units}: {effect(system, step)}."]
        sentences += [] if filters.downtime_cost is None else [balance(design, step, filters.downtime_cost)]
    if is_today and not system.is_upgrade and gives_up_anything(before, after):
        sentences.append(_UPGRADE_INSTEAD)
    return " ".join(sentences)


def what_an_upgrade_brings(today: Designs, design: Designs, filters: Filters) -> str:
    """Beside its steps, which say what is done and what that costs."""
    step = change(today, design, is_bought=True)
    more_or_less = "more" if step.unavailability > 0 else "less"
    gain = f"That is {numbers.downtime(abs(step.unavailability))} {more_or_less} downtime a year than today."
    return gain if filters.downtime_cost is None else f"{gain} {balance(design, step, filters.downtime_cost)}"


def why_not_to_change(today: Designs, step: Change, filters: Filters) -> str:
    """Empty unless today's plant meets the target, and is the better of the two by what was asked."""
    if not reaches_target(today, filters)[0]:
        return ""
    if filters.downtime_cost is not None:
        loss = step.total(today.system, filters.downtime_cost)
        return f"that would lose {numbers.money(loss, today.system.currency, 3)}" if loss > 0 else ""
    if filters.max_unavailability is not None:
        reached = f"{numbers.required_availability(filters.max_unavailability)} {how_judged(filters)}"
        return f"it already reaches {reached}" if step.cost >= 0 else ""
    is_worse = filters.max_cost is not None and step.unavailability > 0
    return f"that would add {numbers.downtime(step.unavailability)} of downtime a year" if is_worse else ""


def balance(design: Designs, step: Change, downtime_cost: float) -> str:
    """What a change to the design is worth, with downtime at its price."""
    currency, total = design.system.currency, step.total(design.system, downtime_cost)
    worth = numbers.money(abs(total), currency, 3)
    if total > 0:
        return f"With downtime at its price, that costs {worth} more than it saves."
    payback = step.payback(downtime_cost)
    if step.outlay <= 0 or not math.isfinite(payback):
        return f"In all, that saves {worth}."
    outlay = "the outlay" if design.system.is_upgrade else f"the outlay of {numbers.money(step.outlay, currency, 3)}"
    return f"In all, that saves {worth}, and {outlay} pays back in {numbers.years(payback)}."
