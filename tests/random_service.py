"""Small random plants as they run: with units on call, crews, common cause, planned work on groups, and sizes."""

import math

import numpy as np

from tests.random_trees import random_tree
from tests.support import random_rows, system_of
from umrap_core.model.choices import list_choices

DEMANDS = (((120.0, 1.0),), ((120.0, 0.4), (95.0, 0.35), (60.0, 0.25)), ((120.0, 0.5), (50.0, 0.3), (0.0, 0.2)))
_SIZES = (30, 40, 45, "50%", 60, 70, 120, 150)


def serviced_tree(seed, *, sized=False, most=2_500):
    rng = np.random.default_rng([seed, sized, 19])
    rows = random_tree(seed, most=most).table.records()
    names = [row["subsystem"] for row in rows]
    for row in rows:
        row.pop("repair_cost", None)
        if row["needs"]:
            row |= {"planned_downtime": rng.choice([0, 60, 300]), "common_cause": rng.choice([0, 0, 0.1])}
        elif rng.random() < 0.2:
            row |= {"start_failure": rng.choice(["0.02", "Z(0.01, 0.02, 0.06)"]), "run_time": rng.choice(["", "2-9"])}
        elif names.count(row["subsystem"]) == 1:
            row |= {
                "dormancy": rng.choice([0, 0.3, 1]),
                "crews": rng.integers(1, 4),
                "common_cause": rng.choice([0, 0.05]),
            }
        if sized and not _is_in_a_formula(row, rows) and rng.random() < (0.3 if row["needs"] else 0.7):
            row["capacity"] = rng.choice(_SIZES)
    return system_of(*rows)


def _is_in_a_formula(row, rows):
    parent = next((other for other in rows if other["subsystem"] == row["part_of"]), None)
    return parent is not None and ("&" in parent["needs"] or _is_in_a_formula(parent, rows))


def sized_series(seed, most=4_000):
    """With options of several sizes, and bounds that allow too few of them."""
    rng = np.random.default_rng([seed, 20])
    while True:
        rows = random_rows(rng.choice(["options", "options", "standby", "plain"]), int(rng.integers(10_000)), 4)
        for row in rows:
            row |= {"capacity": rng.choice([*_SIZES, ""]), "planned_downtime": rng.choice([0, 50])}
        system = system_of(*rows)
        if 20 < math.prod(map(len, list_choices(system, mix=True))) <= most:
            return system
