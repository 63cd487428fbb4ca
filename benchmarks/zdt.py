"""The paper's comparison on the ZDT problems, and the same at equal evaluations."""

from collections.abc import Iterator

import numpy as np

from benchmarks import nsga2
from benchmarks.common import EQUAL_CYCLES, print_table
from umrap_core.model.settings import Settings
from umrap_core.paper import zdt
from umrap_core.solvers.search.colony import Colony
from umrap_core.solvers.search.neighbours import NeighbourColony

SEEDS = range(10)
COLONIES = (
    ("as published", Colony, Settings.cycles),
    ("as published", Colony, EQUAL_CYCLES),
    ("of the default method", NeighbourColony, EQUAL_CYCLES),
)


def _rows() -> Iterator[list[str]]:
    for problem in zdt.PROBLEMS:
        runs = {"NSGA-II, 500 generations": [nsga2.zdt_front(problem, seed) for seed in SEEDS]}
        for label, kind, cycles in COLONIES:
            fronts = [zdt.experiment(problem, seed, cycles, kind).front for seed in SEEDS]
            runs[f"colony {label}, {cycles} cycles"] = fronts
        for name, fronts in runs.items():
            errors, igds = ([measure(problem, front) for front in fronts] for measure in (zdt.error, zdt.igd))
            yield [
                problem,
                name,
                f"{np.median(errors):.1e}",
                f"{np.median(igds):.4f}",
                f"{min(igds):.4f} to {max(igds):.4f}",
            ]


def main() -> None:
    print_table("ZDT", ["problem", "solver", "Eq. 29, median", "IGD, median", "IGD, range"], _rows())
