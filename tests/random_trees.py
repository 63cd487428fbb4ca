"""Small random plants with groups, and every design of one."""

import itertools
import math
from functools import cache

import numpy as np

from tests import reference
from tests.support import system_of
from umrap_core.model.choices import is_held, list_choices
from umrap_core.model.designs import Designs


def random_tree(seed, *, most=2_500, plain=False, copies=True):
    """Nested groups of every kind, with copies, optional members, options and planned work, in shuffled rows."""
    rng = np.random.default_rng([seed, plain])
    while True:
        rows = []
        for _ in range(rng.integers(1, 3)):
            _add_node(rng, rows, "", depth=0, optional=False, plain=plain)
        if not copies:
            rows = [row | {"required": 1, "min": 1, "max": 1} if "needs" in row else row for row in rows]
        system = system_of(*(rows[i] for i in rng.permutation(len(rows))))
        if system.has_groups and most / 20 < math.prod(map(len, list_choices(system, mix=True))) <= most:
            return system


def _add_node(rng, rows, parent, depth, optional, plain):
    def cell(middle):
        low, high = middle / rng.uniform(1.05, 2), middle * rng.uniform(1.05, 2)
        return rng.choice(
            [f"{middle:.3g}", f"L({low:.4g}, {high:.4g})", f"Z({low:.4g}, {middle:.4g}, {high:.4g})"][
                : 1 if plain else 3
            ]
        )

    name = f"N{len(rows)}"
    required = int(rng.choice([1, 1, 1, 2]))
    least = 0 if optional and rng.random() < 0.4 else required
    row = {"subsystem": name, "part_of": parent, "required": required, "min": least, "weight": rng.integers(1, 9)}
    if rng.random() > (0.85, 0.3, 0.1, 0)[depth]:
        row["max"] = required + rng.integers(0, 3)
        for option in ("a", "b") if rng.random() < 0.15 else ("",):
            rates = {"mtbf": cell(10 ** rng.uniform(1.5, 3.5)), "mttr": cell(10 ** rng.uniform(0, 1.5))}
            costs = {"unit_cost": cell(10 ** rng.uniform(1, 2.5)), "yearly_cost": cell(5), "repair_cost": cell(2)}
            work = {"planned_downtime": rng.choice([0, 0, 40]), "volume": rng.integers(1, 9)}
            rows.append(row | rates | costs | work | {"option": option})
        return name
    rows.append(row | {"max": required + rng.choice([0, 0, 1]), "unit_cost": cell(10)})
    own = rows[-1]
    count, needs, indispensable = [
        (2, "all", "01"),
        (3, "any", ""),
        (2, "any", ""),
        (3, "2", ""),
        (3, "{0} & ({1} | {2})", "0"),
        (4, "{0} & {1} | {2} & {3} | {0} & {3}", ""),
        (5, "{0} & {1} | {2} & {3} | {4} & ({0} & {3} | {2} & {1})", ""),
    ][rng.integers(7)]
    members = [_add_node(rng, rows, name, depth + 1, str(i) not in indispensable, plain) for i in range(count)]
    own["needs"] = needs.format(*members)
    return name


@cache
def every_design(system, mix=True):
    """Those that can work, each once, scored without any solver. The scores have a test of their own."""
    choices = list_choices(system, mix=mix)
    designs = []
    for design in itertools.product(*choices):
        held = [is_held(system, design, c) for c in range(len(design))]
        triples = zip(system.subsystems, design, held, strict=True)
        if all((choice.units or not s.options[0].min) if h else not choice.units for s, choice, h in triples):
            designs.append(design)
    scored = Designs.of(system, designs)
    return scored.take(scored.unavailability < 1 - 1e-13)


def total_of(designs, resource):
    def of_units(row, count):
        return getattr(row, resource) * count

    return np.array([reference.summed(designs.system, designs.design(row), of_units) for row in range(len(designs))])


def with_installed(system, today):
    counts = {
        (subsystem.name, option.option): count
        for subsystem, choice in zip(system.subsystems, today, strict=True)
        for option, count in zip(subsystem.options, choice.counts, strict=True)
    }
    return system_of(*(row | {"installed": counts[row["subsystem"], row["option"]]} for row in records_of(system)))


def records_of(system):
    return [{"option": ""} | row for row in system.table.records()]
