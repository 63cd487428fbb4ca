"""CHOOSE cells as a short list of values, so that the solvers see them as choices like any other."""

import math

import numpy as np

from umrap_core.model.cost import cost_rule, log_term
from umrap_core.model.distributions import Choose
from umrap_core.model.system import Component
from umrap_core.numerics.arrays import Floats

Rates = tuple[tuple[str, float], ...]
"""(column, value) for each CHOOSE cell of a row."""

STEP = 0.02
MAX_STEPS = 400
_DIGITS = 4  # what is exported, and so specified to a supplier, is exactly what was evaluated
_SPLITS = 1025
_EFFECT_ON_LOAD = {"failure_rate": 1, "mtbf": -1, "repair_rate": -1, "mttr": 1}


def rate_grid(component: Component) -> list[Rates]:
    """Values from end to end, so close that a step changes a rate by about STEP at most, and its price by half that."""
    decisions = component.decisions
    if not decisions:
        return [()]
    if len(decisions) == 1:
        [cell] = decisions.values()
        logs = [_steps(component, math.log(cell.low), math.log(cell.high))]
    else:
        logs = _cheapest_pairs(component)
    columns = [
        [(column, _rounded(math.exp(log), cell)) for log in values]
        for (column, cell), values in zip(decisions.items(), logs, strict=True)
    ]
    return list(dict.fromkeys(zip(*columns, strict=True)))


def _steps(component: Component, low: float, high: float) -> Floats:
    exponents = (component.p if column in ("failure_rate", "mtbf") else component.q for column in component.decisions)
    step = math.log1p(STEP) / max(1, *(2 * abs(exponent) for exponent in exponents))
    return np.linspace(low, high, min(MAX_STEPS, math.ceil((high - low) / step)) + 1)


def _rounded(value: float, cell: Choose) -> float:
    for end in (cell.low, cell.high):
        if math.isclose(value, end):
            return end
    return min(max(float(f"{value:.{_DIGITS}g}"), cell.low), cell.high)


def _cheapest_pairs(component: Component) -> list[Floats]:
    """Availability depends on the ratio of the two rates alone: for each ratio, the pair of least expected cost."""
    signs = [_EFFECT_ON_LOAD[column] for column in component.decisions]
    # x = log(lambda) and y = -log(mu), so that log(rho) = x + y
    (x_low, x_high), (y_low, y_high) = (
        sorted((sign * math.log(cell.low), sign * math.log(cell.high)))
        for sign, cell in zip(signs, component.decisions.values(), strict=True)
    )
    total = _steps(component, x_low + y_low, x_high + y_high)
    x = np.linspace(np.maximum(x_low, total - y_high), np.minimum(x_high, total - y_low), _SPLITS)
    at_unit_rates = component.pinned(dict.fromkeys(component.decisions, 1.0))
    rule = cost_rule([at_unit_rates])
    price = {name: rule.scaled(log_term(term, rule.levels))[0] for name, term in at_unit_rates.cost_terms().items()}
    cost = price.get("a", 0.0) * np.exp(component.p * x) + price.get("b", 0.0) * np.exp(component.q * (x - total))
    cost += price.get("repair_cost", 0.0) * np.exp(x)
    best = x[cost.argmin(axis=0), np.arange(len(total))]
    return [signs[0] * best, signs[1] * (total - best)]
