"""Plants with groups, beside NSGA-II on the same tables."""

import time
from statistics import median

from benchmarks.common import ROOT, in_own_process, peak_megabytes, print_table, warm_up
from umrap_core import load, solve
from umrap_core.model.problem import plant_problem
from umrap_core.model.scoring import EXPECTED, SPREAD

CASES = ("trains", "two_trains_30", "site_92")


def _row(case: str) -> list[str]:
    warm_up()
    solve(load(ROOT / "tests/data/trains.csv"))
    system, times = load(ROOT / f"tests/data/{case}.csv"), []
    for seed in range(3):
        began = time.perf_counter()
        result = solve(system, seed=seed)
        times.append(time.perf_counter() - began)
    megabytes = peak_megabytes()
    from benchmarks.nsga2 import tree_front  # its memory must not count as ours

    began = time.perf_counter()
    for measure in (EXPECTED, SPREAD):
        tree_front(plant_problem(result.designs.choice_table, measure, ()), seed=0)
    ours, theirs = median(times), time.perf_counter() - began
    assert result.variance_front
    status = f"{result.expected_front.verdict}; {result.variance_front.verdict}"
    return [case, f"{ours:.3g}", f"{megabytes:.0f}", f"{theirs:.3g}", f"{theirs / ours:.3g}", status]


def main() -> None:
    header = ["case", "s", "MB", "NSGA-II, s", "times faster", "status E; V"]
    print_table("Groups", header, (in_own_process(_row, case) for case in CASES))
