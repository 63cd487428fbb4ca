"""Designs, and the steps between them, in words."""

from umrap_core.analysis.purchases import Change, Item, units_in_all
from umrap_core.model.choices import Choice, Design
from umrap_core.model.design_text import options_in_words
from umrap_core.model.system import Subsystem, System
from umrap_core.words import numbers
from umrap_core.words.lists import listed

_RATE_NAMES = {
    "mtbf": "MTBF {} h",
    "mttr": "MTTR {} h",
    "failure_rate": "Failure rate {} /h",
    "repair_rate": "Repair rate {} /h",
}
_CHANGES_NAMED = 8


def choice_details(subsystem: Subsystem, choice: Choice) -> str:
    """The options and the chosen rates, or ''."""
    rates = [_RATE_NAMES[column].format(numbers.amount(value)) for column, value in choice.rates]
    return ", ".join(filter(None, [options_in_words(subsystem, choice), *rates]))


def choice_in_words(subsystem: Subsystem, choice: Choice) -> str:
    details = choice_details(subsystem, choice)
    return f"{choice.units} ({details})" if details else str(choice.units)


def is_a_heading(subsystem: Subsystem) -> bool:
    """Whether it is a group of which there is always just one."""
    return subsystem.is_group and subsystem.options[0].min == subsystem.options[0].max == 1


def counts_in_words(system: System, design: Design) -> list[str]:
    """For each row, its units and, where its group has several copies, how many that makes."""
    words = list(map(choice_in_words, system.subsystems, design))
    for column, total in enumerate(units_in_all(system, design)):
        if total > design[column].units:
            words[column] += f" each, {total} in all"
    return words


def design_in_words(system: System, design: Design, most: int | None = None) -> list[str]:
    """A phrase for each row that says something: not for a mere heading, nor for a member of what is left out."""
    phrases = []
    for column, (subsystem, count) in enumerate(zip(system.subsystems, counts_in_words(system, design), strict=True)):
        above, units = system.holders[column], design[column].units
        if (above is None or design[above].units) and not (is_a_heading(subsystem) and units == 1):
            phrases.append(f"{subsystem.name}: {count if units else 'none'}")
    if most is not None and len(phrases) > most:
        return [*phrases[:most], f"and {len(phrases) - most} more"]
    return phrases


def item_name(system: System, item: Item) -> str:
    subsystem = system.subsystems[item.column]
    details = choice_details(subsystem, item.choice)
    return f"{subsystem.name} ({details})" if details else subsystem.name


def units_changed(system: System, change: Change) -> str:
    """Such as "add 1 × Pump and 2 × Fan, and remove 1 × Valve"."""
    clauses = []
    for verb, sign in (("add", 1), ("remove", -1)):
        items = [item for item in change.items if sign * item.units > 0]
        if len(items) > _CHANGES_NAMED:
            clauses.append(f"{verb} {sum(abs(item.units) for item in items):,} units of {len(items)} kinds")
        elif items:
            clauses.append(f"{verb} {listed([f'{abs(item.units)} × {item_name(system, item)}' for item in items])}")
    return ", and ".join(clauses) or "rearrange the same units"


def effect(system: System, change: Change) -> str:
    """Such as "21,600 more, and 25 h less downtime a year"."""
    cost = f"{numbers.money(abs(change.cost), system.currency, 3)} {'less' if change.cost < 0 else 'more'}"
    if system.annuity:
        cost += " over its life"
    downtime = f"{numbers.downtime(abs(change.unavailability))} {'more' if change.unavailability > 0 else 'less'}"
    return f"{cost}, and {downtime} downtime a year"
