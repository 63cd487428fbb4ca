"""A table's system as the settings pose it."""

from umrap_core.errors import InputError
from umrap_core.model.demand import against_demand, demand_notices
from umrap_core.model.lifetime import over_lifetime, running_cost_notices
from umrap_core.model.outages import why_uncounted
from umrap_core.model.settings import Settings
from umrap_core.model.system import OUTAGES, System
from umrap_core.model.upgrade import as_upgrade, upgrade_notices


def posed(system: System, settings: Settings) -> System:
    """Posing it again with the same settings changes nothing."""
    system = over_lifetime(system, settings.years, settings.discount_rate)
    if settings.demand is not None:
        system = against_demand(system, settings.demand, settings.count)
    if OUTAGES in dict(settings.limits) and (reason := why_uncounted(system)):
        raise InputError(f"There can be no limit on outages. {reason}")
    return as_upgrade(system) if settings.upgrade else system


def posing_notices(system: System) -> list[str]:
    """Of a system that is posed: the cells that have no effect under its settings, and the like."""
    uncounted = filter(None, [why_uncounted(system)])
    return [*running_cost_notices(system), *demand_notices(system), *upgrade_notices(system), *uncounted]
