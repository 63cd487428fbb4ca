"""A table's system as the settings pose it."""

from umrap_core.model.lifetime import over_lifetime, running_cost_notices
from umrap_core.model.settings import Settings
from umrap_core.model.system import System
from umrap_core.model.upgrade import as_upgrade, upgrade_notices


def posed(system: System, settings: Settings) -> System:
    """Posing it again with the same settings changes nothing."""
    system = over_lifetime(system, settings.years, settings.discount_rate)
    return as_upgrade(system) if settings.upgrade else system


def posing_notices(system: System) -> list[str]:
    """Of a system that is posed: the cells that have no effect under its settings, and the like."""
    return [*running_cost_notices(system), *upgrade_notices(system)]
