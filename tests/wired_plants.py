"""Small random plants with shared rows and `fed_by`, and a plain model that works from their cells alone."""

import itertools
import math
from functools import cache

import numpy as np

from tests.support import system_of
from umrap_core import InputError

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)  # exact for the polynomials that linear variables give
BELIEFS, WEIGHTS = (_NODES + 1) / 2, _WEIGHTS / 2


@cache
def wired_plant(seed, most=300):
    """Rows are drawn until the reader takes them. Every third plant has optional groups that need switches."""
    rng = np.random.default_rng(seed)
    while True:
        rows = _random_rows(rng, shares=seed % 3 != 0, feeds=seed % 3 != 1)
        try:
            plant = Plant(rows)
        except InputError:
            continue
        if seed % 3 and seed % 2 and not plant.system.switches:
            continue
        is_wired = any(";" in row["part_of"] for row in rows) if seed % 3 else any(row["fed_by"] for row in rows)
        if is_wired and most / 10 < math.prod(row["max"] - row["min"] + 1 for row in rows) <= most:
            return plant


def _random_rows(rng, shares, feeds):
    groups = [f"N{i}" for i in range(rng.integers(2 if shares else 0, 5))]
    rows = []
    for place, name in enumerate([*groups, *(f"S{i}" for i in range(rng.integers(4, 8)))]):
        above = groups[:place]
        count = min(len(above), rng.choice([0, 1, 2, 3], p=[0.1, 0.6, 0.25, 0.05] if shares else [0.2, 0.8, 0, 0]))
        low, price = rng.uniform(0.6, 0.9), rng.integers(5, 60)
        row = {"subsystem": name, "part_of": "; ".join(sorted(rng.permutation(above)[:count])), "fed_by": ""}
        row |= {
            "min": 1,
            "max": 1 + int(rng.random() < (0.15 if name in groups else 0.5)),
            "weight": rng.integers(1, 9),
        }
        row["unit_cost"] = f"L({price}, {price + rng.integers(1, 30)})"
        rows.append(
            row | ({} if name in groups else {"availability": f"L({low:.3f}, {rng.uniform(low + 0.01, 0.99):.3f})"})
        )
    for row in rows:
        beside = [other["subsystem"] for other in rows if other is not row and other["part_of"] == row["part_of"]]
        if feeds and rng.random() < 0.6:
            row["fed_by"] = "; ".join(rng.permutation(beside)[: rng.integers(1, 4)])
    for row in rows[: len(groups)]:
        members = [other["subsystem"] for other in rows if row["subsystem"] in other["part_of"].split("; ")]
        formula = "".join(f"{name} {rng.choice(['&', '|'])} " for name in rng.permutation([*members, *members[:1]]))[
            :-3
        ]
        row["needs"] = rng.choice(["all", "any", "any", "2", formula])
    for row in rows:
        row["min"] = 0 if rng.random() < 0.4 else 1
    try:
        system_of(*rows)
    except InputError as error:
        for problem in error.problems:
            if problem.column == "min":
                rows[problem.row - 1]["min"] = 1
    return [rows[place] for place in rng.permutation(len(rows))]


def _ends(cell):
    return [float(end) for end in cell[2:-1].split(",")]


class Plant:
    """A design is a dict of counts by name. An item is a row of units in one copy of each group above it."""

    def __init__(self, rows):
        self.system = system_of(*rows)
        self.rows = {row["subsystem"]: row for row in rows}
        self.parents = {name: row["part_of"].split("; ") for name, row in self.rows.items()}
        self.members = {
            group: [name for name in self.rows if group in self.parents[name]]
            for group in ("", *(name for name, row in self.rows.items() if "needs" in row))
        }

    def designs(self):
        """Each row is within its bounds if one of its groups is bought, and is 0 otherwise."""
        designs = [{}]
        for name in sorted(self.rows):  # each group before its members
            counts = range(self.rows[name]["min"], self.rows[name]["max"] + 1)
            designs = [
                design | {name: count}
                for design in designs
                for count in (counts if any(design.get(parent, 1) for parent in self.parents[name]) else [0])
            ]
        return [{name: design[name] for name in self.rows} for design in designs]

    def instances(self, design, group="", copies=()):
        found = set()
        for name in self.members[group]:
            found |= {(name, copies)} if design[name] else set()
            for inner in self._copies(design, name, copies) if name in self.members else ():
                found |= self.instances(design, name, inner)
        return found

    def _copies(self, design, group, copies):
        return [copies] if design[group] == 1 else [(*copies, (group, i)) for i in range(design[group])]

    def within(self, name):
        return {name}.union(*map(self.within, self.members.get(name, ())))

    def bought(self, design):
        totals = dict.fromkeys(self.rows, 0)
        for name, _ in self.instances(design):
            totals[name] += design[name]
        return totals

    def states(self, design):
        """The items, which of them are up in each state, and whether the plant then works."""
        items = sorted(item for item in self.instances(design) if item[0] not in self.members)
        up = np.array(list(itertools.product((False, True), repeat=len(items))), dtype=bool)
        never = np.zeros(len(up), dtype=bool)

        def is_up(name, copies):
            if name not in self.members:
                return up[:, items.index((name, copies))] if design[name] else never
            return sum((works(name, inner) for inner in self._copies(design, name, copies)), never)

        def works(group, copies):
            feeders = {name: list(filter(None, self.rows[name]["fed_by"].split("; "))) for name in self.members[group]}
            own, live = {name: is_up(name, copies) for name in feeders}, dict.fromkeys(feeders, never)
            for _ in feeders:
                live = {n: own[n] & (sum((live[f] for f in feeders[n]), never) if feeders[n] else True) for n in live}
            ends = [live[name].astype(int) for name in live if not any(name in some for some in feeders.values())]
            needs = self.rows[group]["needs"] if group else "all"
            needed = {"all": len(ends), "any": 1, "2": 2}.get(needs)
            return eval(needs, {}, live) if needed is None else sum(ends) >= needed

        return items, up, works("", ())

    def down(self, design, name):
        low, high = _ends(self.rows[name]["availability"])
        return (1 - high + (high - low) * BELIEFS) ** design[name]

    def unavailability(self, design, never_down=()):
        """At each of BELIEFS."""
        items, up, works = self.states(design)
        chances = np.ones(((~works).sum(), len(BELIEFS)))
        for place, (name, _) in enumerate(items):
            down = self.down(design, name) * (name not in never_down)
            chances *= np.where(up[~works, place, None], 1 - down, down)
        return chances.sum(axis=0)

    def objectives(self, design):
        """E[U], E[C], V[U], V[C] and the weight."""
        down, bought = self.unavailability(design), self.bought(design)
        low, high = sum(np.array(_ends(row["unit_cost"])) * bought[name] for name, row in self.rows.items())
        weight = sum(row["weight"] * bought[name] for name, row in self.rows.items())
        mean = down @ WEIGHTS
        return mean, (low + high) / 2, (down - mean) ** 2 @ WEIGHTS, (high - low) ** 2 / 12, weight

    def cut_sets(self, design):
        """The minimal ones, as lists of items."""
        items, up, works = self.states(design)
        failing = {frozenset(np.flatnonzero(~state)) for state in up[~works]}
        return [[items[i] for i in sorted(cut)] for cut in failing if not any(cut - {i} in failing for i in cut)]
