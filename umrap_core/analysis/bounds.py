"""A plant with other bounds, and the rows of which more can be bought."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from umrap_core.model.choices import Choice, can_mix, with_more
from umrap_core.model.distributions import median
from umrap_core.model.system import Component, Subsystem, System
from umrap_core.words.numbers import HOURS_PER_YEAR


class HigherMax(NamedTuple):
    column: int
    option: int | None
    """None for all the row's options, which must share their max where they can be mixed."""
    most: int


def is_free(component: Component) -> bool:
    if component.decisions:
        return False
    return all(term[0].is_plain and median(term[0]) == 0 for term in component.cost_terms().values())


def is_fixed(subsystem: Subsystem) -> bool:
    """Whether its bounds leave nothing to choose."""
    first, *others = subsystem.options
    return first.min == first.max and not (others or first.decisions)


def is_a_heading(subsystem: Subsystem) -> bool:
    """Whether it is a group of which there is always just one."""
    return subsystem.is_group and subsystem.options[0].min == subsystem.options[0].max == 1


def is_for_sale(subsystem: Subsystem, option: int) -> bool:
    """Whether more than its max could be had. What has no price, such as the grid, is taken to be all there is."""
    component = subsystem.options[option]
    if subsystem.shares:
        return False
    return component.max > 0 and not (is_a_heading(subsystem) if subsystem.is_group else is_free(component))


def most_possible(system: System, column: int) -> int:
    """The highest max with which the table would still be taken, even if other rows are raised too."""
    subsystem = system.subsystems[column]
    if subsystem.shares:
        return 1
    most = min(option.most_units for option in subsystem.options)
    for rota in (rota for rota in system.rotas if column in rota):
        rows = [system.subsystems[other].options[0] for other in rota]
        hours_left = HOURS_PER_YEAR - sum(row.max * row.planned_downtime for row in rows)
        most = min(most, subsystem.options[0].max + int(hours_left / sum(row.planned_downtime for row in rows)))
    return most


def options_that_can_grow(subsystem: Subsystem, choice: Choice, *, mix: bool) -> list[int]:
    """Those of the choice. Without mixing, options stand side by side only as they do today, with more of one."""
    used = [option for option, _ in choice.used]
    if not mix and len(used) > 1:
        used = [option for option, count in choice.used if count > subsystem.options[option].owned] or used
    return [option for option in used if len(choice.used) == 1 or can_mix(subsystem, with_more(choice, option, 1))]


def with_options(system: System, column: int, change: Callable[[Component], Component]) -> System:
    """With every option of one row changed."""
    subsystems = list(system.subsystems)
    subsystems[column] = replace(subsystems[column], options=tuple(map(change, subsystems[column].options)))
    return replace(system, subsystems=tuple(subsystems))


def with_maxima(system: System, maxima: list[HigherMax]) -> System:
    options = [list(subsystem.options) for subsystem in system.subsystems]
    for column, option, count in maxima:
        for place in range(len(options[column])) if option is None else [option]:
            options[column][place] = replace(options[column][place], max=count)
    pairs = zip(system.subsystems, options, strict=True)
    return replace(system, subsystems=tuple(replace(subsystem, options=tuple(own)) for subsystem, own in pairs))
