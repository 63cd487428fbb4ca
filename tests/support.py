"""Small systems for tests, fixed and random."""

import os
from pathlib import Path

import numpy as np

from umrap_core.examples import EXAMPLES
from umrap_core.model.table import Table
from umrap_core.tables.rows.system import build_system

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
PAPER = EXAMPLES["paper"].path
KINDS = (
    "usual",
    "poor",
    "wide",
    "heavy",
    "identical",
    "fixed",
    "plain",
    "plain costs",
    "standby",
    "options",
    "points",
    "same rates",
)


def public_case(name):
    """Other people's data, for tests marked `public_data`."""
    return Path(os.environ["UMRAP_PUBLIC_DATA"]) / name


def system_of(*rows):
    return build_system(Table.from_records([{column: str(cell) for column, cell in row.items()} for row in rows]))


def random_rows(kind, seed, subsystems=None):
    rng = np.random.default_rng([KINDS.index(kind), seed])

    def cell(middle, tail=0.3, plain=False):
        if plain or kind == "plain":
            return f"{middle:.3g}"
        low, high = (
            middle / rng.uniform(1.05, 30 if kind == "wide" else 2),
            middle * rng.uniform(1.05, 30 if kind == "wide" else 2),
        )
        if kind == "points":
            first, second = sorted(rng.integers(1, 20, 2) / 20)
            least, most = rng.choice([0, first / 2]), min(second + 0.1, 1)
            return f"EMP({low:.4g}:{least}, {middle:.4g}:{first}, {high:.4g}:{most:.2f})"
        shape = rng.integers(3) if kind != "heavy" else 2
        s = rng.uniform(0.02, 0.85 if kind == "heavy" else tail)
        return (
            f"L({low:.4g}, {high:.4g})",
            f"Z({low:.4g}, {middle:.4g}, {high:.4g})",
            f"LOGN({np.log(middle):.4f}, {s:.3f})",
        )[shape]

    def row(name):
        mttr = 10 ** rng.uniform(0, 1.7)
        cells = {
            "subsystem": name,
            "mtbf": cell(mttr * 10 ** (rng.uniform(-1.5, 1) if kind == "poor" else rng.uniform(1, 3.5))),
            "mttr": cell(mttr),
            "unit_cost": cell(
                float(rng.integers(1, 12)) if kind == "plain" else 10 ** rng.uniform(1, 3), plain=kind == "plain costs"
            ),
            "weight": rng.integers(1, 9),
            "volume": round(rng.uniform(0.5, 4), 2),
            "min": 1,
            "max": rng.integers(2, 6),
        }
        if kind == "fixed" and rng.random() < 0.6:
            cells["min"] = cells["max"]
        if kind == "standby":
            required = rng.integers(1, 4)
            cells |= {"required": required, "min": required, "max": required + rng.integers(1, 4)}
            cells |= {
                "dormancy": rng.choice([0, 0.3, 1]),
                "crews": rng.integers(1, 4),
                "common_cause": rng.choice([0, 0.02]),
            }
        return cells

    count = subsystems or int(rng.integers(1, 7))
    if kind == "identical":
        originals = [row(""), row("")]
        return [originals[rng.integers(2)] | {"subsystem": f"S{i}"} for i in range(count)]
    if kind == "same rates":  # twins on one front alone
        shared, prices = row(""), zip(rng.choice([150, 200], count), rng.choice([20, 30], count), strict=True)
        return [shared | {"subsystem": f"S{i}", "unit_cost": f"L({m - h}, {m + h})"} for i, (m, h) in enumerate(prices)]
    if kind == "options":
        return [
            row(f"S{i}") | {"option": f"o{j}", "max": 3}
            for i in range(min(count, 4))
            for j in range(rng.integers(1, 3))
        ]
    return [row(f"S{i}") for i in range(count)]


def random_system(kind, seed, subsystems=None):
    return system_of(*random_rows(kind, seed, subsystems))


HOSTILE_NAMES = ("=1+1", "<b>x</b>", "![x](y)", "</script><img src=x>")


def hostile_csv():
    rows = (f'"{name}","L(900, 2000)","Z(2, 4, {9 + i})","L({10 + i}, 30)",3' for i, name in enumerate(HOSTILE_NAMES))
    return "\n".join(["subsystem,mtbf,mttr,unit_cost,max", *rows])
