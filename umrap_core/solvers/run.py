"""One run: from a system and settings to a result, the two fronts on two threads."""

import math
import time
from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from functools import partial
from threading import Event

import numpy as np

from umrap_core.errors import Cancelled
from umrap_core.model.choice_table import ChoiceTable, compile_choices
from umrap_core.model.choices import list_choices
from umrap_core.model.designs import Designs
from umrap_core.model.posing import posed, posing_notices
from umrap_core.model.scoring import EXPECTED, HAZARD, SPREAD
from umrap_core.model.settings import Settings
from umrap_core.model.system import RESOURCES, System
from umrap_core.numerics.arrays import Bools, Picks
from umrap_core.solvers.archive import Source
from umrap_core.solvers.methods import THIN_ABOVE, PartialGap, Report, Search
from umrap_core.solvers.paths import Problem, first_design, problem_of, search
from umrap_core.solvers.problem import (
    in_own_terms,
)
from umrap_core.solvers.result import Front, Result, variance_notice
from umrap_core.solvers.room import reserved
from umrap_core.solvers.two_fronts import places_in, reconcile, shortfall, thinned

Progress = Callable[[float, str], None]
"""Told the share done and the stage, on the caller's thread."""

_PROGRESS_SECONDS = 0.1


def run(system: System, settings: Settings, progress: Progress | None = None, cancel: Event | None = None) -> Result:
    began = time.perf_counter()
    progress, cancel = progress or (lambda share, stage: None), cancel or Event()

    def check() -> None:
        if cancel.is_set():
            raise Cancelled

    progress(0.0, "model")
    system = posed(system, settings)
    table = compile_choices(system, list_choices(system, mix=settings.mix), check)
    measures = [EXPECTED, SPREAD] if table.uncertain_rates or table.uncertain_costs else [EXPECTED]
    problems = [problem_of(table, measure, settings.limits) for measure in measures]
    start = first_design(problems[0], settings.limits)
    searches = _side_by_side([partial(search, problem, settings, start) for problem in problems], progress, check)
    if len(searches) > 1:
        reconcile(searches[0].archive, searches[1].archive, share_finds=settings.method != "paper")
    result = _gather(table, problems, settings, searches, began)
    progress(1.0, "done")
    return result


def _side_by_side(
    searches: list[Callable[[Report], Search]], progress: Progress, check: Callable[[], None]
) -> list[Search]:
    states = [(0.0, "seeds")] * len(searches)
    abandoned = Event()

    def one_front(index: int) -> Search:
        def report(share: float, stage: str) -> None:
            check()
            if abandoned.is_set():
                raise Cancelled
            states[index] = (max(share, states[index][0]), stage)

        return searches[index](report)

    with ThreadPoolExecutor(len(searches), thread_name_prefix="umrap-front") as pool:
        futures = [pool.submit(one_front, index) for index in range(len(searches))]
        try:
            while True:
                done, pending = wait(futures, _PROGRESS_SECONDS, FIRST_EXCEPTION)
                for future in done:
                    future.result()
                if not pending:
                    return [future.result() for future in futures]
                progress(0.95 * sum(share for share, _ in states) / len(states), min(states)[1])
        finally:
            abandoned.set()  # an error on one front, or Ctrl-C, stops the other too


def _gather(
    table: ChoiceTable, problems: list[Problem], settings: Settings, searches: list[Search], began: float
) -> Result:
    # Rows: the expected-value front in its order, then what only the variance front has.
    first, last = searches[0].archive, searches[-1].archive
    members, only_last = [np.arange(len(first))], np.arange(0)
    if len(searches) > 1:
        places = places_in(last, first)
        only_last = np.flatnonzero(places < 0)
        places[only_last] = len(first) + np.arange(len(only_last))
        members.append(places)
    on_front = np.zeros((2, len(first) + len(only_last)), dtype=np.bool_)
    for front, rows in enumerate(members):
        on_front[front, rows] = True
    kept = on_front[0] & on_front[1]  # thinning never touches the intersection
    for found, rows in zip(searches, members, strict=True):
        kept[rows[_worth_keeping(found, settings)]] = True
    kept_first, kept_last = np.flatnonzero(kept[: len(first)]), only_last[kept[len(first) :]]
    picks = reserved((int(kept.sum()), len(table.choices)), np.uint16)
    first.copy_picks(kept_first, picks[: len(kept_first)])
    last.copy_picks(kept_last, picks[len(kept_first) :])
    designs = _scored(table, problems, picks)
    order = np.lexsort((designs.unavailability, designs.cost))
    designs = designs.take(order)
    on_expected, on_variance = on_front[:, kept][:, order]
    fronts = [_front(table, settings, found, kept[rows]) for found, rows in zip(searches, members, strict=True)]
    behind = np.zeros(len(designs))
    if len(searches) > 1:
        whole = searches[1].archive
        behind = shortfall(designs.unavailability_spread, designs.cost_spread, whole.risk, whole.cost)
    return Result(
        settings=settings,
        designs=designs,
        on_expected_front=on_expected,
        on_variance_front=on_variance,
        shortfall=behind,
        expected_front=fronts[0],
        variance_front=fronts[1] if len(fronts) > 1 else None,
        notices=(*table.system.notices, *_notices(table, settings)),
        seconds=time.perf_counter() - began,
    )


def _scored(table: ChoiceTable, problems: list[Problem], picks: Picks) -> Designs:
    """As `Designs.scored`, but on the fast path where there is one."""
    expected, *spread = (problem.score(picks)[:2] for problem in problems)
    return Designs(table, picks, *expected, *(spread[0] if spread else np.zeros((2, len(picks)))))


def _worth_keeping(search: Search, settings: Settings) -> Bools:
    archive = search.archive
    if len(archive) <= THIN_ABOVE or not settings.resolution:
        return np.ones(len(archive), dtype=np.bool_)
    return thinned(archive.risk, in_own_terms(archive.problem, settings.resolution))


def _front(table: ChoiceTable, settings: Settings, search: Search, kept: Bools) -> Front:
    resolution = 0.0 if kept.all() else settings.resolution

    def with_thinning(gap: float) -> float:
        return gap + resolution + gap * resolution

    def as_risk(value: float) -> float:
        return -math.expm1(-value) if search.archive.problem.measure == HAZARD else value

    counts = np.bincount(search.archive.sources[kept], minlength=len(Source))
    return Front(
        size=int(kept.sum()),
        gap=None if search.gap is None else with_thinning(search.gap),
        sources={source.name.lower().replace("_", " "): int(counts[source]) for source in Source},
        resolution=resolution,
        size_unthinned=len(kept),
        on_grid=any(option.decisions for option in table.system.components),
        history=search.history,
        partial_gaps=tuple(PartialGap(as_risk(below), with_thinning(gap)) for below, gap in search.partial_gaps),
    )


def _notices(table: ChoiceTable, settings: Settings) -> list[str]:
    notices = [
        f"The limit on {resource} has no effect, since no row gives a {resource}."
        for resource, _ in settings.limits
        if resource in RESOURCES and not any(getattr(option, resource) for option in table.system.components)
    ]
    return [*notices, *posing_notices(table.system), *filter(None, [variance_notice(table)])]
