"""Thirty subsystems of three sizes each on a load curve, beside NSGA-II on the same table."""

import time
from statistics import median

import numpy as np

from benchmarks.common import in_own_process, peak_megabytes, print_table, system_of, warm_up
from umrap_core import System, solve

DEMAND = "120:40%,95:35%,60:25%"
_SIZES = {"Full": 120, "Half": 60, "Third": 40}


def sized_plant(seed: int, *, undersized: bool, odd: bool = False) -> System:
    """Made up. Prices follow size to the power 0.7. With `odd` sizes, each row's are up to a fifth larger."""
    rng, rows = np.random.default_rng(seed), []
    for subsystem in range(30):
        mtbf, mttr, price = 10 ** rng.uniform([3.6, 0.8, 2.5], [4.8, 1.8, 4])
        margin = rng.uniform(1, 1.2) if odd else 1
        for option, size in _SIZES.items():
            cost, needed = price * (size / 120) ** 0.7 * rng.uniform(0.9, 1.1), 120 // size
            rows.append(
                {
                    "subsystem": f"S{subsystem}",
                    "option": option,
                    "mtbf": f"L({0.7 * mtbf:.0f}, {1.4 * mtbf:.0f})",
                    "mttr": f"Z({0.5 * mttr:.1f}, {mttr:.1f}, {2.5 * mttr:.1f})",
                    "unit_cost": f"L({0.9 * cost:.0f}, {1.2 * cost:.0f})",
                    "capacity": round(size * margin),
                    "min": 1 if undersized else needed,
                    "max": needed + 2,
                }
            )
    return system_of(*rows)


def _row(name: str, undersized: bool, odd: bool) -> list[str]:
    warm_up()
    system, times = sized_plant(0, undersized=undersized, odd=odd), []
    for seed in range(3):
        began = time.perf_counter()
        result = solve(system, demand=DEMAND, seed=seed)
        times.append(time.perf_counter() - began)
    megabytes = peak_megabytes()
    from benchmarks.nsga2 import allocation_front  # its memory must not count as ours

    began = time.perf_counter()
    for variance in (False, True):
        allocation_front(result.designs.choice_table, 0, variance=variance)
    ours, theirs = median(times), time.perf_counter() - began
    assert result.variance_front
    status = f"{result.expected_front.verdict}; {result.variance_front.verdict}"
    return [name, f"{ours:.3g}", f"{megabytes:.0f}", f"{theirs:.3g}", f"{theirs / ours:.3g}", status]


def main() -> None:
    cases = [("every choice meets the peak", False, False), ("undersizing allowed", True, False)]
    cases.append(("the same, with odd sizes", True, True))
    header = ["case", "s", "MB", "NSGA-II, s", "times faster", "status E; V"]
    print_table("Sizes on a load curve", header, (in_own_process(_row, *case) for case in cases))
