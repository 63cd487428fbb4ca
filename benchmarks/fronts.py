"""The default method beside NSGA-II, and the colony on its own at equal evaluations."""

import time
from collections.abc import Callable, Iterator
from statistics import median

import moocore
import numpy as np

from benchmarks.common import CASES, EQUAL_CYCLES, POPULATION, in_own_process, peak_megabytes, print_table, warm_up
from umrap_core import System, load, solve
from umrap_core.model.choice_table import ChoiceTable, compile_choices
from umrap_core.model.choices import list_choices
from umrap_core.model.settings import Settings
from umrap_core.numerics.arrays import Floats, Picks
from umrap_core.solvers.archive import Archive, Source
from umrap_core.solvers.problem import SeriesProblem, expected_problem, log_risk, variance_problem
from umrap_core.solvers.search.whole_numbers import WholeNumberColony, from_least_to_most
from umrap_core.solvers.series import search_series

SEEDS = (0, 1, 2)
TIMED = {"paper": SEEDS, "plant_14": SEEDS, "plant_50": SEEDS, "plant_200": SEEDS, "plant_1000": SEEDS[:1]}
COLONY_CASES = ("plant_50", "plant_200")

Fronts = list[Picks]
"""The expected-value front, and the variance front."""


def _compiled(system: System) -> ChoiceTable:
    return compile_choices(system, list_choices(system, mix=False))


def _problems(table: ChoiceTable) -> list[SeriesProblem]:
    return [expected_problem(table), variance_problem(table)]


def _time_default(case: str) -> tuple[float, float, str]:
    """Seconds, megabytes and the status."""
    warm_up()
    system = load(CASES[case])

    def once(seed: int) -> tuple[float, str]:
        began = time.perf_counter()
        result = solve(system, seed=seed)
        assert result.variance_front
        return time.perf_counter() - began, f"{result.expected_front.verdict}; {result.variance_front.verdict}"

    times, verdicts = zip(*map(once, TIMED[case]), strict=True)
    return median(times), peak_megabytes(), verdicts[0]


def _time_nsga2(case: str) -> tuple[float, list[Fronts]]:
    from benchmarks.nsga2 import allocation_front  # its memory must not count as ours

    system, times, fronts = load(CASES[case]), [], []
    _compiled(system)  # warm
    for seed in TIMED[case]:
        began = time.perf_counter()
        table = _compiled(system)
        fronts.append([allocation_front(table, seed, variance=variance) for variance in (False, True)])
        times.append(time.perf_counter() - began)
    return median(times), fronts


def _nsga2_from_the_same_start(table: ChoiceTable, seed: int) -> Fronts:
    from benchmarks.nsga2 import all_tried

    start = from_least_to_most(np.diff(table.starts) - 1, POPULATION, np.random.default_rng(seed))
    return [all_tried(table, seed, start, variance=variance) for variance in (False, True)]


def _published_colony(table: ChoiceTable, seed: int) -> Fronts:
    result = solve(table.system, method="paper", seed=seed, cycles=EQUAL_CYCLES)
    return [result.designs.picks[result.on_expected_front], result.designs.picks[result.on_variance_front]]


def _colony_without_seeds(table: ChoiceTable, seed: int) -> Fronts:
    fronts = []
    for problem in _problems(table):
        archive, rng = Archive(problem), np.random.default_rng(seed)
        colony = WholeNumberColony(archive, colony_size=Settings.colony_size, trial_limit=Settings.trial_limit, rng=rng)
        for _ in range(EQUAL_CYCLES):
            colony.cycle()
        fronts.append(archive.picks())
    return fronts


_UNSEEDED: dict[str, Callable[[ChoiceTable, int], Fronts]] = {
    "NSGA-II, with the colony's start and an archive": _nsga2_from_the_same_start,
    "the colony as published": _published_colony,
    "the default method's colony": _colony_without_seeds,
}


class _BestKnown:
    """The default method's fronts, before thinning."""

    def __init__(self, case: str) -> None:
        self.table = _compiled(load(CASES[case]))
        start = np.zeros((1, len(self.table.choices)), dtype=np.uint16)
        self._fronts = [search_series(p, Settings(), start, lambda *_: None).archive for p in _problems(self.table)]

    def hypervolumes(self, runs: list[Fronts]) -> list[str]:
        """For each front, the median over the runs."""
        each = [list(map(_hypervolume, fronts, self._fronts)) for fronts in runs]
        return [f"{share:.1%}" for share in np.median(each, axis=0)]


def _hypervolume(picks: Picks, best: Archive) -> float:
    """In log risk and cost, with the best known front scaled to the unit square and the reference at 1.1."""

    def points(archive: Archive) -> Floats:
        return np.column_stack([log_risk(archive.risk), archive.cost])

    found = Archive(best.problem)
    found.offer(picks, Source.SEEDS)
    low, span = points(best).min(axis=0), np.ptp(points(best), axis=0)
    volumes = [moocore.hypervolume((points(archive) - low) / span, ref=[1.1, 1.1]) for archive in (found, best)]
    return float(volumes[0] / volumes[1])


def _timed_rows(rival_runs: dict[str, list[Fronts]]) -> Iterator[list[str]]:
    """Fills in NSGA-II's fronts as it goes."""
    for case in TIMED:
        seconds, megabytes, verdict = in_own_process(_time_default, case)
        rival_seconds, rival_runs[case] = in_own_process(_time_nsga2, case)
        figures = [f"{seconds:.3g}", f"{rival_seconds:.3g}", f"{rival_seconds / seconds:.3g}", f"{megabytes:.0f}"]
        yield [case, *figures, verdict]


def _colony_rows(rival_runs: dict[str, list[Fronts]]) -> Iterator[list[str]]:
    for case in COLONY_CASES:
        best = _BestKnown(case)
        yield [case, "NSGA-II", *best.hypervolumes(rival_runs[case])]
        for name, solver in _UNSEEDED.items():
            yield ["", name, *best.hypervolumes([solver(best.table, seed) for seed in SEEDS])]


def main() -> None:
    rival_runs: dict[str, list[Fronts]] = {}
    header = ["case", "default, s", "NSGA-II, s", "times faster", "default, MB", "status E; V"]
    print_table("The default method against NSGA-II", header, _timed_rows(rival_runs))
    header = ["case", "solver", "hypervolume E", "hypervolume V"]
    print_table("Without seeds, at 50,000 evaluations a front", header, _colony_rows(rival_runs))
