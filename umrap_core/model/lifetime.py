"""Cost over the life of a plant."""

import math
from collections.abc import Iterator
from dataclasses import replace

from umrap_core.errors import InputError, Problem
from umrap_core.model.cost import HEAVIEST_TAIL
from umrap_core.model.system import RUNNING_COSTS, Component, System
from umrap_core.words.lists import listed


def annuity(years: float, discount_rate: float) -> float:
    """What 1 a year is worth today."""
    return -math.expm1(-years * math.log1p(discount_rate)) / discount_rate if discount_rate else years


def over_lifetime(system: System, years: float | None, discount_rate: float) -> System:
    """The system with its running costs counted, or without them if `years` is None."""
    factor = 0.0 if years is None else annuity(years, discount_rate)
    if factor == system.annuity:
        return system
    subsystems = tuple(subsystem.with_every_option(annuity=factor) for subsystem in system.subsystems)
    problems = [
        Problem(message, option.row, column, subsystem.name)
        for subsystem in (subsystems if factor else ())
        for option in subsystem.options
        for column, message in _faults(option)
    ]
    if problems:
        raise InputError(*problems)
    return replace(system, subsystems=subsystems)


def running_cost_notices(system: System) -> list[str]:
    given = [column for column in RUNNING_COSTS if any(getattr(option, column) for option in system.components)]
    if system.annuity or not given:
        return []
    verb = "has" if len(given) == 1 else "have"
    return [f"Costs are purchase prices: {listed(given)} {verb} no effect until you give the years of service."]


def _faults(component: Component) -> Iterator[tuple[str, str]]:
    if component.repair_cost is not None:
        if component.availability is not None:
            yield "repair_cost", "Counting repairs needs a failure rate. Give mtbf and mttr, or clear this cell."
            return
        if component.p < 0 and {"mtbf", "failure_rate"} & set(component.uncertain_inputs):
            yield (
                "repair_cost",
                "A higher failure rate would raise the cost of repairs and, under a negative p, lower the price. "
                "Give a plain or CHOOSE rate, put the price under unit_cost, or clear this cell.",
            )
    terms = component.pinned({column: cell.low for column, cell in component.decisions.items()}).cost_terms()
    for column in RUNNING_COSTS:
        if sum(factor.upper_tail for factor in terms.get(column, ())) >= HEAVIEST_TAIL:
            cure = "Lower the s of a LOGN in this cell or in the failure rate, or start the MTBF above 0."
            yield column, f"The tail of this cost is so heavy that it has no variance. {cure}"
