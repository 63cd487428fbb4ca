"""Designs, and the steps between them, in words."""

import math

from umrap_core.analysis.bounds import is_a_heading
from umrap_core.analysis.purchases import Change, Item, units_in_all
from umrap_core.model.choices import Choice, Design, is_held
from umrap_core.model.design_text import options_in_words
from umrap_core.model.system import RUNNING_COSTS, Component, Subsystem, System
from umrap_core.words import numbers

_RATE_NAMES = {
    "mtbf": "MTBF {} h",
    "mttr": "MTTR {} h",
    "failure_rate": "Failure rate {} /h",
    "repair_rate": "Repair rate {} /h",
}


def counts_running_costs(system: System) -> bool:
    return bool(system.annuity) and any(getattr(row, cost) for row in system.components for cost in RUNNING_COSTS)


def cost_name(system: System) -> str:
    if system.is_upgrade:
        return "Outlay and running cost" if counts_running_costs(system) else "Outlay"
    return "Lifetime cost" if system.annuity else "Cost"


def choice_details(subsystem: Subsystem, choice: Choice) -> str:
    """The options and the chosen rates, or ''."""
    rates = [_RATE_NAMES[column].format(numbers.amount(value)) for column, value in choice.rates]
    return ", ".join(filter(None, [options_in_words(subsystem, choice), *rates]))


def size_in_words(option: Component) -> str:
    """One unit's share of the peak, or '' if it has no size."""
    return f"{numbers.amount(100 * option.size, 2)}%" if math.isfinite(option.size) else ""


def sizes_in_words(subsystem: Subsystem, choice: Choice) -> str:
    """Such as "3 × 50%", or '' if some unit has no size."""
    sizes = [(count, size_in_words(subsystem.options[option])) for option, count in choice.used]
    return " + ".join(f"{count} × {size}" for count, size in sizes) if all(size for _, size in sizes) else ""


def choice_in_words(subsystem: Subsystem, choice: Choice) -> str:
    details, sizes = choice_details(subsystem, choice), sizes_in_words(subsystem, choice)
    count = sizes if sizes and len(choice.used) == 1 else str(choice.units)
    return f"{count} ({details})" if details else count


def counts_in_words(system: System, design: Design) -> list[str]:
    """For each row, its units and, where its group has several copies, how many that makes."""
    words = list(map(choice_in_words, system.subsystems, design))
    for column, total in enumerate(units_in_all(system, design)):
        if total > design[column].units:
            words[column] += f" each, {total} in all"
    return words


def design_in_words(system: System, design: Design) -> list[str]:
    """A phrase for each row that says something: not for a mere heading, nor for a member of what is left out."""
    phrases = []
    for column, (subsystem, count) in enumerate(zip(system.subsystems, counts_in_words(system, design), strict=True)):
        units = design[column].units
        if is_held(system, design, column) and not (is_a_heading(subsystem) and units == 1):
            phrases.append(f"{subsystem.name}: {count if units else 'none'}")
    return phrases


def item_name(system: System, item: Item) -> str:
    subsystem = system.subsystems[item.column]
    details = choice_details(subsystem, item.choice)
    return f"{subsystem.name} ({details})" if details else subsystem.name


def effect(system: System, change: Change) -> str:
    """Such as "21,600 more, and 25 h less downtime a year"."""
    cost = f"{numbers.money(abs(change.cost), system.currency, 3)} {'less' if change.cost < 0 else 'more'}"
    if counts_running_costs(system):
        cost += " over its life"
    downtime = f"{numbers.downtime(abs(change.unavailability))} {'more' if change.unavailability > 0 else 'less'}"
    return f"{cost}, and {downtime} downtime a year"
