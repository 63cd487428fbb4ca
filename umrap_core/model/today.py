"""The plant as it stands, from the column `installed`."""

from umrap_core.errors import InputError, Problem
from umrap_core.model.choices import Choice, Design, is_optional, left_out, unit_counts, units_of
from umrap_core.model.design_text import choice_text, parse_design
from umrap_core.model.rate_grid import rate_grid
from umrap_core.model.system import Subsystem, System
from umrap_core.words.lists import listed


def todays_design(system: System) -> Design | None:
    """None if the table has no `installed`, or if `today_notices` gives a reason."""
    try:
        return installed_design(system)
    except InputError:
        return None


def today_notices(system: System) -> list[str]:
    try:
        design = installed_design(system)
    except InputError as error:
        return [f"There is no comparison with today, as installed cannot be used. {error}"]
    if design is None:
        return []
    assumed = [
        f"{subsystem.name} {choice.units}"
        for subsystem, choice in zip(system.subsystems, design, strict=True)
        if choice.units and not (subsystem.is_group or _is_given(subsystem))
    ]
    return (
        [f"Where installed is empty, today's plant is taken to have the fewest: {listed(assumed)}."] if assumed else []
    )


def fewest(subsystem: Subsystem) -> Choice:
    """The least that its bounds allow where its group is bought."""
    if is_optional(subsystem):
        return left_out(subsystem)
    return fewest_that_work(subsystem)


def fewest_that_work(subsystem: Subsystem, option: int = 0) -> Choice:
    component = subsystem.options[option]
    return units_of(subsystem, option, unit_counts(component).start, rate_grid(component)[0])


def _is_given(subsystem: Subsystem) -> bool:
    return any(option.installed is not None for option in subsystem.options)


def installed_design(system: System) -> Design | None:
    """None if the table has no `installed`. Raises InputError if that cannot be used."""
    if not any(map(_is_given, system.subsystems)):
        return None
    choices = [_installed_choice(subsystem) for subsystem in system.subsystems]
    for column, choice in enumerate(choices):  # an optional group left blank is there if a member is
        for above in system.groups_above(column) if choice.units and _is_given(system.subsystems[column]) else ():
            if not _is_given(system.subsystems[above]):
                choices[above] = fewest_that_work(system.subsystems[above])
    design = parse_design(system, list(map(choice_text, system.subsystems, choices)))
    for subsystem, choice in zip(system.subsystems, design, strict=True):
        if choice.rates:
            message = "A CHOOSE cell does not say what is installed. Give today's units an option of their own."
            raise InputError(Problem(message, subsystem=subsystem.name))
    return design


def _installed_choice(subsystem: Subsystem) -> Choice:
    if not _is_given(subsystem):
        return fewest(subsystem)
    choice = Choice(tuple(option.installed or 0 for option in subsystem.options))
    return choice._replace(rates=fewest_that_work(subsystem, choice.used[0][0]).rates) if choice.units else choice
