"""Today's plant as the start of every design: what is installed is paid for, and stays."""

from dataclasses import replace

from umrap_core.errors import InputError
from umrap_core.model.choices import Choice, is_held, option_of
from umrap_core.model.system import Component, Subsystem, System
from umrap_core.model.today import installed_design
from umrap_core.words.lists import listed


def as_upgrade(system: System) -> System:
    """The system with its installed units owned, and no bound below today's count."""
    if system.is_upgrade:
        return system
    today = installed_design(system)
    if today is None:
        raise InputError("An upgrade starts from today's plant. Give its counts in the column installed.")
    return replace(system, subsystems=tuple(map(_starting_from, system.subsystems, today)), is_upgrade=True)


def _starting_from(subsystem: Subsystem, today: Choice) -> Subsystem:
    if not today.units:
        return subsystem
    todays_max = option_of(subsystem, today).max

    def bounded(option: Component, owned: int) -> Component:
        least = today.units if option.min_is_default else max(option.min, today.units)
        # An option whose max is lower still can't take the place of today's units.
        most = max(option.max, today.units) if owned or option.max >= todays_max else option.max
        return replace(option, owned=owned, min=least, max=most)

    return replace(subsystem, options=tuple(map(bounded, subsystem.options, today.counts)))


def upgrade_notices(system: System) -> list[str]:
    """Where today's plant is not among the designs."""
    today = installed_design(system) if system.is_upgrade else None
    short = [
        f"{subsystem.name} to {least}"
        for column, (subsystem, choice) in enumerate(zip(system.subsystems, today or (), strict=False))
        if today and is_held(system, today, column)
        if choice.units < (least := min(option.min for option in subsystem.options))
    ]
    return [f"Today's plant is below a min, so every upgrade raises {listed(short)}."] if short else []
