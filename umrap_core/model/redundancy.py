"""How often a group of repairable units is down, as a hazard: -log(availability), which adds down a series.

Each function takes rho, the failure rate over the repair rate, at several belief levels, and rises with it.
"""

import math

import numpy as np

from umrap_core.arrays import Floats, Ints
from umrap_core.compiled import kernel
from umrap_core.model.system import Component

MAX_HAZARD = 700.0
"""An availability of 1e-304 stands in for none at all, which keeps every sum finite."""
_MAX_LOG_LOAD = 230.0


def load(component: Component, levels: Floats) -> Floats:
    first, second = component.load_factors()
    return np.exp(np.minimum(first.log_inverse(levels) + second.log_inverse(levels), _MAX_LOG_LOAD))


def hazard_of_like_units(component: Component, units: Ints, levels: Floats) -> Floats:
    """One row for each number of units, none of them below `component.required`."""
    rho = load(component, levels)
    out = np.empty((len(units), len(levels)))
    crews = component.crews or int(units.max())
    _birth_and_death(
        rho, units, component.required, float(component.dormancy), crews, float(component.common_cause), out
    )
    return out


def hazard_of_mixed_units(options: tuple[Component, ...], counts: Ints, levels: Floats) -> Floats:
    """One row for each row of counts. The units are active, independent, and agree on `required`."""
    out = np.empty((len(counts), len(levels)))
    _independent_units(np.array([load(option, levels) for option in options]), counts, options[0].required, out)
    return out


@kernel
def _birth_and_death(
    rho: Floats, units: Ints, required: int, dormancy: float, crews: int, common_cause: float, out: Floats
) -> None:
    for row in range(len(units)):
        n = units[row]
        for level in range(len(rho)):
            state, up, down = 1.0, 1.0, 0.0  # the weight of j units down, and the weights so far by outcome
            for j in range(n):
                running = min(required, n - j)
                exposed = running + dormancy * (n - j - running)
                flow = state * exposed * (1 - common_cause) + common_cause * (up + down)
                state = rho[level] * flow / min(j + 1, crews)
                if j + 1 > n - required:
                    down += state
                else:
                    up += state
                if state > 1e100:
                    up, down, state = up / state, down / state, 1.0
            out[row, level] = min(math.log1p(down / up), MAX_HAZARD)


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
