"""The paper's comparison on the ZDT problems, and the same at equal evaluations."""

from collections.abc import Iterator

import numpy as np

from benchmarks import nsga2
from benchmarks.common import print_table
from umrap_core.paper import zdt
from umrap_core.settings import Settings

SEEDS = range(10)
_SOURCES = Settings.colony_size // 2
EQUAL_CYCLES = (nsga2.POPULATION * nsga2.GENERATIONS - _SOURCES) // (2 * _SOURCES + 1)


def _rows() -> Iterator[list[str]]:
    for problem in zdt.PROBLEMS:
        runs = {"NSGA-II, 500 generations": [nsga2.zdt_front(problem, seed) for seed in SEEDS]}
        for cycles in (Settings.cycles, EQUAL_CYCLES):
            runs[f"colony, {cycles} cycles"] = [zdt.experiment(problem, seed, cycles).front for seed in SEEDS]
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
