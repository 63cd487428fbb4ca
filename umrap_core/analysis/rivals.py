"""How a design that was typed in stands to the limits and to the front."""

from umrap_core.model.designs import Designs
from umrap_core.model.settings import Settings
from umrap_core.numerics.arrays import Bools
from umrap_core.solvers.result import Result

_QUADRATURE_ERROR = 2e-9


def over_limits(designs: Designs, settings: Settings) -> dict[str, Bools]:
    """For each limit, the words for passing it, and which designs do."""
    return {f"over the {name} limit": ~designs.within([(name, most)]) for name, most in settings.limits}


def beating(result: Result, design: Designs) -> Bools:
    """The designs of the expected-value front that are no worse than this one, and better in cost or downtime."""
    # The design has a quadrature of its own, so its twin on the front may differ by that much.
    down, cost = (getattr(result.designs, name) - getattr(design, name)[0] for name in ("unavailability", "cost"))
    down_noise, cost_noise = _QUADRATURE_ERROR * design.unavailability[0], _QUADRATURE_ERROR * design.cost[0]
    no_worse = (down <= down_noise) & (cost <= cost_noise)
    return result.on_expected_front & no_worse & ((down < -down_noise) | (cost < -cost_noise))
