"""How often a group of repairable units is down, as a hazard: -log(availability), which adds down a series.

Each function takes rho, the failure rate over the repair rate, at several belief levels, and rises with it. Beside the
hazard goes the *pace*: the outages in an hour of running, which adds down a series too.
"""

import math

import numpy as np

from umrap_core.model.steps import FLOW
from umrap_core.model.system import Component
from umrap_core.numerics.arrays import Floats, Ints
from umrap_core.numerics.compiled import kernel

MAX_HAZARD = 700.0
"""An availability of 1e-304 stands in for none at all, which keeps every sum finite."""
_MAX_LOG = 230.0
_LEAST_WEIGHT = 1e-300  # arithmetic on the subnormal numbers below it is very slow


def states_of(hazard: Floats, pace: Floats | None = None) -> Floats:
    """Rows of hazards as the shares of time down and up, which take a new middle axis. A pace adds the flow."""
    up = np.where(hazard < MAX_HAZARD, np.exp(-hazard), 0.0)
    return np.stack([-np.expm1(-hazard), up, *([] if pace is None else [pace * up])], axis=-2)


def hazard_of(states: Floats) -> Floats:
    with np.errstate(divide="ignore", over="ignore"):
        return np.minimum(np.log1p(states[..., 0, :] / states[..., 1, :]), MAX_HAZARD)


def pace_of(states: Floats) -> Floats:
    return np.maximum(states[..., FLOW, :], 0) / np.maximum(states[..., 1, :], _LEAST_WEIGHT)


def load_ratio(component: Component, levels: Floats) -> Floats:
    """A unit alone is down for the share rho / (1 + rho)."""
    log_failures, log_repair_time = (factor.log_inverse(levels) for factor in component.load_factors())
    if component.start_failure is None:
        return np.exp(np.minimum(log_failures + log_repair_time, _MAX_LOG))
    if component.run_time is not None:  # the wait ends with the repair, or with the call
        log_repair_time = -np.logaddexp(-log_repair_time, -component.run_time.log_inverse(levels))
    no_start = np.exp(component.start_failure.log_inverse(levels))
    return (no_start + np.exp(np.minimum(log_failures + log_repair_time, _MAX_LOG))) / (1 - no_start)


def repair_rate(component: Component, levels: Floats) -> Floats:
    """In the long run, as many outages start as end. So this is 0 for a unit that is not known to start any."""
    if component.availability is not None or component.start_failure is not None:
        return np.zeros(len(levels))
    return np.exp(np.minimum(-component.load_factors()[1].log_inverse(levels), _MAX_LOG))


def of_like_units(component: Component, units: Ints, needed: Ints, levels: Floats) -> tuple[Floats, Floats]:
    """Hazard and pace, by number of units, by number `needed`, and by level."""
    rho, crews = load_ratio(component, levels), component.crews or int(units.max())
    rules = component.duty, float(component.dormancy), crews, float(component.common_cause)
    hazard, repairs = np.empty((2, len(units), len(needed), len(levels)))
    _birth_and_death(rho, units, needed, *rules, hazard, repairs)
    return hazard, repairs * repair_rate(component, levels)


@kernel
def _birth_and_death(
    rho: Floats,
    units: Ints,
    needed: Ints,
    duty: int,
    dormancy: float,
    crews: int,
    common_cause: float,
    hazard: Floats,
    last_repairs: Floats,
) -> None:
    """`last_repairs` gets the number of repairs under way that would end an outage, over the share of time up."""
    # For each level: the weight of j units down, and the weights so far of the states that are up and down.
    state, up, down = np.empty(len(rho)), np.empty(len(rho)), np.empty(len(rho))
    for row in range(len(units)):
        for need in range(len(needed)):
            n, spares = units[row], units[row] - needed[need]
            for level in range(len(rho)):
                state[level], up[level], down[level] = 1.0, 1.0, 0.0
                last_repairs[row, need, level] = 0.0
            for j in range(n if spares >= 0 else 0):
                running, repairs = min(duty, n - j), min(j + 1, crews)
                alone = (running + dormancy * (n - j - running)) * (1 - common_cause) / repairs
                together = common_cause / repairs
                counted_in = down if j + 1 > spares else up
                for level in range(len(rho)):
                    weight = rho[level] * (state[level] * alone + together * (up[level] + down[level]))
                    state[level] = weight if weight > _LEAST_WEIGHT else 0.0
                    counted_in[level] += state[level]
                for level in range(len(rho) if j == spares else 0):
                    last_repairs[row, need, level] = repairs * state[level] / up[level]
                for level in range(len(rho)):
                    if state[level] > 1e100:
                        up[level], down[level], state[level] = up[level] / state[level], down[level] / state[level], 1.0
            for level in range(len(rho)):
                own = min(math.log1p(down[level] / up[level]), MAX_HAZARD)
                hazard[row, need, level] = own if spares >= 0 else MAX_HAZARD
