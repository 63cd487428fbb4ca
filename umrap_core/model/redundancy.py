"""How often a group of repairable units is down, as a hazard: -log(availability), which adds down a series.

Each function takes rho, the failure rate over the repair rate, at several belief levels, and rises with it.
"""

import math

import numpy as np

from umrap_core.model.system import Component
from umrap_core.numerics.arrays import Floats, Ints
from umrap_core.numerics.compiled import kernel

MAX_HAZARD = 700.0
"""An availability of 1e-304 stands in for none at all, which keeps every sum finite."""
_MAX_LOG_LOAD = 230.0
_LEAST_WEIGHT = 1e-300  # arithmetic on the subnormal numbers below it is very slow


def states_of(hazard: Floats) -> Floats:
    """Rows of hazards as the shares of time down and up, which take a new middle axis."""
    up = np.where(hazard < MAX_HAZARD, np.exp(-hazard), 0.0)
    return np.stack([-np.expm1(-hazard), up], axis=-2)


def hazard_of(states: Floats) -> Floats:
    with np.errstate(divide="ignore", over="ignore"):
        return np.minimum(np.log1p(states[..., 0, :] / states[..., 1, :]), MAX_HAZARD)


def load_ratio(component: Component, levels: Floats) -> Floats:
    first, second = component.load_factors()
    return np.exp(np.minimum(first.log_inverse(levels) + second.log_inverse(levels), _MAX_LOG_LOAD))


def hazard_of_like_units(component: Component, units: Ints, levels: Floats) -> Floats:
    """One row for each number of units, none of them below `component.required`."""
    rho = load_ratio(component, levels)
    out = np.empty((len(units), len(levels)))
    crews = component.crews or int(units.max())
    _birth_and_death(
        rho, units, component.required, float(component.dormancy), crews, float(component.common_cause), out
    )
    return out


def hazard_of_mixed_units(options: tuple[Component, ...], counts: Ints, levels: Floats) -> Floats:
    """One row for each row of counts. The units are active, independent, and agree on `required`."""
    out = np.empty((len(counts), len(levels)))
    _independent_units(np.array([load_ratio(option, levels) for option in options]), counts, options[0].required, out)
    return out


@kernel
def _birth_and_death(
    rho: Floats, units: Ints, required: int, dormancy: float, crews: int, common_cause: float, out: Floats
) -> None:
    # For each level: the weight of j units down, and the weights so far of the states that are up and down.
    state, up, down = np.empty(len(rho)), np.empty(len(rho)), np.empty(len(rho))
    for row in range(len(units)):
        n = units[row]
        for level in range(len(rho)):
            state[level], up[level], down[level] = 1.0, 1.0, 0.0
        for j in range(n):
            running, repairs = min(required, n - j), min(j + 1, crews)
            alone = (running + dormancy * (n - j - running)) * (1 - common_cause) / repairs
            together = common_cause / repairs
            counted_in = down if j + 1 > n - required else up
            for level in range(len(rho)):
                weight = rho[level] * (state[level] * alone + together * (up[level] + down[level]))
                state[level] = weight if weight > _LEAST_WEIGHT else 0.0
                counted_in[level] += state[level]
            for level in range(len(rho)):
                if state[level] > 1e100:
                    up[level], down[level], state[level] = up[level] / state[level], down[level] / state[level], 1.0
        for level in range(len(rho)):
            out[row, level] = min(math.log1p(down[level] / up[level]), MAX_HAZARD)


@kernel
def _independent_units(rho: Floats, counts: Ints, required: int, out: Floats) -> None:
    working = np.empty(required + 1)  # the share of time with 0, 1, ... and at last `required` or more units up
    for row in range(len(counts)):
        for level in range(rho.shape[1]):
            for j in range(required + 1):
                working[j] = 1.0 if j == 0 else 0.0
            for option in range(len(rho)):
                up = 1 / (1 + rho[option, level])
                down = rho[option, level] * up
                for _ in range(counts[row, option]):
                    working[required] += working[required - 1] * up
                    for j in range(required - 1, 0, -1):
                        working[j] = working[j] * down + working[j - 1] * up
                    working[0] *= down
            short = 0.0
            for j in range(required):
                short += working[j]
            out[row, level] = min(math.log1p(short / working[required]), MAX_HAZARD)
