"""Random problems, with every design of each."""

import numpy as np

from tests.reference import all_designs
from tests.support import random_system, system_of
from umrap_core.model.choice_table import compile_choices
from umrap_core.model.choices import list_choices
from umrap_core.solvers.problem import expected_problem, variance_problem

ROUNDING = 1e-9


def table_of(system, mix=False):
    return compile_choices(system, list_choices(system, mix=mix))


def cases(kind, count):
    """Random systems: a third without limits, a third with one, and a third with two, set at some design's totals."""
    for seed in range(count):
        mix = seed % 2 == 0
        table = table_of(random_system(kind, seed), mix=mix)
        rows = table.starts[:-1] + np.random.default_rng(seed).integers(np.diff(table.starts))
        limits = tuple(zip(("weight", "volume")[: seed % 3], table.resources[rows].sum(axis=0).tolist(), strict=False))
        yield table, mix, limits


def both_problems(table, limits):
    picks, risk, cost, risk_spread, cost_spread = all_designs(table, limits)
    yield expected_problem(table, limits), picks, risk, cost
    if len(table.weights) > 1:
        yield variance_problem(table, limits), picks, risk_spread, cost_spread


def lopsided_system(seed):
    """Subsystems that are alike but for a sliver of one option's price, beside an option up to 1e12 times as dear."""
    rng = np.random.default_rng(seed)
    dear, rows = 10.0 ** rng.integers(6, 13), []
    for name in "ABC":
        cheap = 1 + rng.integers(3) * 10.0 ** -rng.integers(3, 8)
        for option, mtbf, price in (("cheap", "L(800, 1200)", cheap), ("dear", "L(1900, 2500)", dear)):
            cost = f"L({price:.12g}, {2 * price:.12g})"
            rows.append({"subsystem": name, "option": option, "mtbf": mtbf, "mttr": 10, "unit_cost": cost, "max": 3})
    return system_of(*rows)
