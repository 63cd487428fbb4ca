"""One question about plant_200, put to UMRAP and to HiGHS."""

import time
from collections.abc import Callable, Iterator
from statistics import median

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array

from benchmarks.common import CASES, print_table
from umrap_core import Result, load, solve
from umrap_core.analysis.selection import select
from umrap_core.model.designs import Designs
from umrap_core.model.filters import Filters

QUESTIONS = 15
_SCALE = 1e6  # HiGHS's tolerances are absolute, and would swallow a limit on hazard


def _highs(result: Result, filters: Filters, usual_hazard: float) -> Designs:
    """On the additive form: the summed expected hazard stands for the unavailability, and is never below it."""
    table = result.designs.choice_table
    hazard, cost, rows = table.hazard @ table.weights, table.expected_cost, len(table.hazard)
    rules = [LinearConstraint(csr_array((np.ones(rows), np.arange(rows), table.starts)), 1, 1)]
    if filters.max_unavailability is not None:
        aim = cost
        rules.append(LinearConstraint(_SCALE * hazard / filters.max_unavailability, ub=_SCALE))
    elif filters.max_cost is not None:
        aim = _SCALE * hazard / usual_hazard
        rules.append(LinearConstraint(cost, ub=filters.max_cost))
    else:
        aim = cost + (filters.downtime_cost or 0) * result.system.lifetime_hours * hazard
    taken = milp(
        aim,
        constraints=rules,
        integrality=np.ones(rows),
        bounds=Bounds(0, 1),
        options={"mip_rel_gap": 0, "time_limit": 5},
    ).x
    picks = np.flatnonzero(taken > 0.5) - table.starts[:-1]
    return Designs.scored(table, picks[None].astype(np.uint16))


def _rows(result: Result) -> Iterator[list[str]]:
    costs = np.quantile(result.designs.cost, np.linspace(0.2, 0.9, QUESTIONS))
    kinds: dict[str, tuple[list[Filters], Callable[[Designs, Filters], float]]] = {
        "a target": ([Filters(u) for u in np.geomspace(1e-2, 1e-7, QUESTIONS)], lambda d, f: d.cost[0]),
        "a budget": ([Filters(max_cost=cost) for cost in costs], lambda d, f: d.unavailability[0]),
        "a price": (
            [Filters(downtime_cost=price) for price in np.geomspace(10, 1e6, QUESTIONS)],
            lambda d, f: d.total_cost(f.downtime_cost or 0)[0],
        ),
    }
    for name, (questions, aim) in kinds.items():
        ours, theirs, proved, better, worse = [], [], 0, 0, 0
        for filters in questions:
            selection = select(result, filters)
            began = time.perf_counter()
            result.with_best(filters)
            middle = time.perf_counter()
            rival = _highs(result, filters, selection.design.unavailability[0])
            ours.append(middle - began)
            theirs.append(time.perf_counter() - middle)
            ratio = aim(selection.design, filters) / aim(rival, filters)
            proved, better, worse = proved + selection.proved, better + (ratio < 1 - 1e-9), worse + (ratio > 1 + 1e-9)
        times = (f"{seconds:.3f}" for seconds in (median(ours), max(ours), median(theirs), max(theirs)))
        yield [name, *times, *(f"{count} of {QUESTIONS}" for count in (proved, better, worse))]
        if name == "a target":
            sweep = median(theirs) * result.expected_front.size
    print(f"\nA sweep of the {result.expected_front.size:,} designs shown would take HiGHS about {sweep:,.0f} s.")


def main() -> None:
    result = solve(load(CASES["plant_200"]), years=20)
    select(result, Filters(1e-3))  # warm
    header = ["question", "median, s", "longest, s", "HiGHS median, s", "HiGHS longest, s", "proved", "better", "worse"]
    print_table("One question about plant_200", header, _rows(result))
