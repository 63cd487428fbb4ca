"""Each part of the solver beside NSGA-II: time, memory, and how much of the fronts it finds."""

import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from statistics import median

import moocore
import numpy as np

from benchmarks.common import CASES, in_own_process, peak_megabytes, print_table
from umrap_core import Result, System, load, solve
from umrap_core.model.choice_table import ChoiceTable, compile_choices
from umrap_core.model.choices import list_choices
from umrap_core.numerics.arrays import Floats, Picks
from umrap_core.settings import Settings
from umrap_core.solvers.archive import Archive, Source
from umrap_core.solvers.problem import SeriesProblem, expected_problem, log_risk, variance_problem
from umrap_core.solvers.series import SeriesSearcher

SEEDS = (0, 1, 2)
SOLVERS = ("NSGA-II", "paper", "colony, no seeds", "seeds alone", "seeds, colony", "no proof", "default")


@dataclass(frozen=True)
class Measured:
    seconds: float
    megabytes: float
    fronts: list[tuple[Picks, Picks]]
    """For each seed."""
    verdict: str


def _compiled(system: System) -> ChoiceTable:
    return compile_choices(system, list_choices(system, mix=False))


def _problems(table: ChoiceTable) -> tuple[SeriesProblem, SeriesProblem]:
    return expected_problem(table), variance_problem(table)


def _stages(problem: SeriesProblem, solver: str, seed: int) -> Picks:
    searcher = SeriesSearcher(
        problem, Settings(seed=seed), np.zeros((1, problem.subsystems), np.uint16), lambda *_: None
    )
    if solver == "colony, no seeds":
        searcher.colony_with_archive(patience=Settings.cycles)
    else:
        searcher.seed()
    if solver == "seeds, colony":
        searcher.colony_with_archive()
    return searcher.archive.picks()


def _fronts_of(result: Result) -> tuple[Picks, Picks]:
    return result.designs.picks[result.on_expected_front], result.designs.picks[result.on_variance_front]


def _solve(system: System, solver: str, seed: int) -> tuple[tuple[Picks, Picks], str]:
    if solver in ("paper", "no proof", "default"):
        result = solve(system, method="paper" if solver == "paper" else "moabc", verify=solver == "default", seed=seed)
        assert result.variance_front
        return _fronts_of(result), f"{result.expected_front.verdict}; {result.variance_front.verdict}"
    table = _compiled(system)
    if solver == "NSGA-II":
        from benchmarks.nsga2 import allocation_front

        return (allocation_front(table, seed, variance=False), allocation_front(table, seed, variance=True)), ""
    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(lambda problem: _stages(problem, solver, seed), _problems(table))
    return (first, second), ""


def _measure(case: str, solver: str) -> Measured:
    _solve(load(CASES["plant_8"]), solver, 0)  # warm
    system, times, fronts = load(CASES[case]), [], []
    for seed in SEEDS:
        began = time.perf_counter()
        found, verdict = _solve(system, solver, seed)
        times.append(time.perf_counter() - began)
        fronts.append(found)
    return Measured(median(times), peak_megabytes(), fronts, verdict)


def _archive(problem: SeriesProblem, fronts: list[Picks]) -> Archive:
    archive = Archive(problem)
    for picks in fronts:
        archive.offer(picks, Source.SEEDS)
    return archive


def _share(found: Archive, of: Archive, within: float = 0.0) -> float:
    return float(found.covers(of.risk * (1 + within), of.cost * (1 + within)).mean())


def _hypervolume(found: Archive, best: Archive) -> float:
    """In log risk and cost, with the best known front scaled to the unit square and the reference at 1.1."""

    def points(archive: Archive) -> Floats:
        return np.column_stack([log_risk(archive.risk), archive.cost])

    low, span = points(best).min(axis=0), np.ptp(points(best), axis=0)
    volumes = [moocore.hypervolume((points(archive) - low) / span, ref=[1.1, 1.1]) for archive in (found, best)]
    return float(volumes[0] / volumes[1])


def _rows(case: str, summary: list[list[str]]) -> Iterator[list[str]]:
    system = load(CASES[case])
    problems = _problems(_compiled(system))
    measured = {solver: in_own_process(_measure, case, solver) for solver in SOLVERS}
    every = [_fronts_of(solve(system, resolution=0)), *(pair for one in measured.values() for pair in one.fronts)]
    best = [_archive(problem, [pair[side] for pair in every]) for side, problem in enumerate(problems)]
    for solver, one in measured.items():
        cells = [solver, f"{one.seconds:.3g}", f"{one.megabytes:.0f}"]
        found = [[_archive(problem, [pair[side]]) for pair in one.fronts] for side, problem in enumerate(problems)]
        for quality, digits in ((_share, 1), (_hypervolume, 3)):
            cells += [
                f"{median(quality(archive, best[side]) for archive in found[side]):.{digits}%}" for side in (0, 1)
            ]
        shared = median(len({*map(bytes, first)} & {*map(bytes, second)}) for first, second in one.fronts)
        yield [*cells, f"{shared:,}"]
    ours, rival = measured["default"], measured["NSGA-II"]
    additive, default = (_archive(problems[0], [m.fronts[0][0]]) for m in (measured["seeds alone"], ours))
    summary.append([
        case, f"{ours.seconds:.3g}", f"{rival.seconds:.3g}", f"{rival.seconds / ours.seconds:.3g}", ours.verdict,
        f"{_share(default, additive):.1%}", f"{_share(default, additive, 0.001):.1%}",
    ])  # fmt: skip


def main() -> None:
    summary: list[list[str]] = []
    header = ["solver", "s", "MB", "share E", "share V", "hypervolume E", "hypervolume V", "on both"]
    for case in CASES:
        print_table(case, header, _rows(case, summary))
    header = [
        "case",
        "default, s",
        "NSGA-II, s",
        "times faster",
        "status E; V",
        "additive front matched",
        "within 0.1%",
    ]
    print_table("The default method against NSGA-II", header, summary)
