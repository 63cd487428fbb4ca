"""Sizes against a demand: what a plant must deliver, and what that makes of its rows' capacities."""

from collections.abc import Iterator
from dataclasses import replace

from umrap_core.errors import InputError, Problem
from umrap_core.model.structure import Group, columns_in, walk
from umrap_core.model.system import DEFAULT_SPARES, SAME_OUTPUT, Component, Demand, Subsystem, System
from umrap_core.model.wiring import TOP
from umrap_core.words.lists import listed
from umrap_core.words.numbers import HOURS_PER_YEAR


def against_demand(system: System, demand: Demand, count: str) -> System:
    """The system with each capacity as a share of the peak."""
    if system.demand is not None:
        return system
    if problems := list(_capacities_in_networks(system)):
        raise InputError(*problems)
    at_the_top = [
        c for c, each in enumerate(system.subsystems) if system.wiring.parents[each.name] == [TOP] and not each.is_group
    ]
    subsystems = [_sized(subsystem, peak=demand[0][0]) for subsystem in system.subsystems]
    for column in at_the_top:
        subsystems[column] = _enough_by_default(subsystems[column])
    return replace(system, subsystems=tuple(subsystems), demand=demand, count=count)


def _sized(subsystem: Subsystem, peak: float) -> Subsystem:
    def sized(option: Component) -> Component:
        if option.capacity is None:
            return option
        return replace(option, size=option.capacity / (1 if option.capacity_is_share else peak))

    return replace(subsystem, options=tuple(map(sized, subsystem.options)))


def _enough_by_default(subsystem: Subsystem) -> Subsystem:
    """An empty min is the number of units that meets the peak, as far as max allows, and an empty max follows it."""
    [option, *others] = subsystem.options
    if others or option.capacity is None or not option.min_is_default:
        return subsystem
    most = min(option.duty + DEFAULT_SPARES, option.most_units) if option.max_is_default else option.max
    return subsystem.with_every_option(min=min(option.duty, most), max=most)


def _capacities_in_networks(system: System) -> Iterator[Problem]:
    message = (
        "This row lies in a formula, is wired with fed_by or is in a group that shares a row, and there a member is "
        "only up or down. Move its capacity to the row of the group around them, or clear it."
    )
    up_or_down = _only_up_or_down(system)
    for subsystem in (each for each in system.subsystems if each.name in up_or_down):
        sized = (option for option in subsystem.options if option.capacity is not None)
        yield from (Problem(message, option.row, "capacity", subsystem.name) for option in sized)


def _only_up_or_down(system: System) -> set[str]:
    wiring = system.wiring
    names = {*wiring.sharing, *(name for name, parents in wiring.parents.items() if len(parents) > 1)}
    for section in wiring.sections:
        is_formula = not section.needs.is_flat or (section.feeders and not section.needs.needs_all)
        names |= set(section.members) if is_formula else {section.members[place] for place in section.linked}
    for group in walk(system.structure):
        if isinstance(group, Group) and not group.needs.is_flat:  # also what sharing has drawn into a network
            names |= {system.names[column] for member in group.members for column in columns_in(member)}
    return names.union(*(wiring.contents.get(name, ()) for name in names))


def yearly_demand(system: System) -> float:
    """In the measure of the capacities, times hours."""
    return HOURS_PER_YEAR * sum(level * share for level, share in system.demand or ())


def demand_notices(system: System) -> list[str]:
    has_sizes = any(option.capacity is not None for option in system.components)
    if system.demand is None:
        return ["Each row is taken as up or down: capacity has no effect until you give a demand."] if has_sizes else []
    if not has_sizes:
        return ["The demand has no effect on what is bought, since no row gives a capacity."]
    covering = [
        subsystem.name
        for subsystem in system.subsystems
        if any(o.size < 1 and o.required * o.size >= 1 - SAME_OUTPUT for o in subsystem.options)
    ]
    notice = (
        f"In {listed(covering)}, required already covers the peak, so partial output counts for nothing. "
        "Clear required, unless fewer units really deliver nothing."
    )
    return [notice] if covering else []
