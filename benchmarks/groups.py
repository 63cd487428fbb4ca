"""Plants with groups, beside NSGA-II on the same tables. And the corners of the limits, beside plant_1000."""

import time
from pathlib import Path

from benchmarks.common import ROOT, in_own_process, peak_megabytes, print_table, warm_up
from umrap_core import Result, System, load, solve
from umrap_core.model.problem import plant_problem
from umrap_core.model.scoring import EXPECTED, SPREAD
from umrap_core.model.table import Table
from umrap_core.tables.rows.system import build_system

CASES = (
    ("trains", None),
    ("two_trains_30", None),
    ("site_92", None),
    ("doubled_40", None),
    ("doubled_40", 116_909),
    ("two_trains_25", None),
    ("two_trains_25", 63_472),
    ("vote_25", None),
    ("vote_35", 146_310),
    ("tie_20", None),
    ("tie_10", 53_267),
)
"""Each with its limit on weight."""
CORNERS = ("plant_1000", "depth2_copies100", "net24", "vote100of200", "200 trains")


def _path(case: str) -> Path:
    return ROOT / f"tests/data/{case}.csv"


def _many_trains() -> System:
    """As many rows as are taken, in groups that are each listed."""
    rows = []
    for train in range(200):
        rows.append({"subsystem": f"T{train}", "needs": "all", "max": "3"})
        for member in range(4 * train, 4 * train + 4):
            mtbf, cost = 3000 + member * 7919 % 5000, 100 + member * 613 % 900
            figures = {
                "mtbf": f"{mtbf}-{2 * mtbf}",
                "mttr": f"5-{20 + member % 37}",
                "unit_cost": f"{cost}-{cost + 200}",
            }
            rows.append({"subsystem": f"M{member}", "part_of": f"T{train}", "max": "3"} | figures)
    return build_system(Table.from_records(rows))


def _solved(system: System, limits: dict[str, float]) -> tuple[Result, list[str]]:
    """And its seconds, megabytes and status."""
    warm_up()
    solve(load(_path("two_trains_30")))
    result = solve(system, limits=limits)
    assert result.variance_front
    status = f"{result.expected_front.verdict}; {result.variance_front.verdict}"
    return result, [f"{result.seconds:.3g}", f"{peak_megabytes():.0f}", status]


def _row(case: str, weight: float | None) -> list[str]:
    limits = {"weight": weight} if weight else {}
    result, cells = _solved(load(_path(case)), limits)
    from benchmarks.nsga2 import tree_front  # its memory must not count as ours

    began = time.perf_counter()
    for measure in (EXPECTED, SPREAD):
        tree_front(plant_problem(result.designs.choice_table, measure, list(limits.items())), seed=0)
    return [case, f"{weight:,}" if weight else "", f"{time.perf_counter() - began:.3g}", *cells]


def _corner(case: str) -> list[str]:
    return [case, *_solved(load(_path(case)) if _path(case).exists() else _many_trains(), {})[1]]


def main() -> None:
    ours = ["s", "MB", "status E; V"]
    print_table(
        "Groups", ["case", "weight limit", "NSGA-II, s", *ours], (in_own_process(_row, *case) for case in CASES)
    )
    print_table("Corners of the limits", ["case", *ours], (in_own_process(_corner, case) for case in CORNERS))
