"""One front of a tree: as a series or a network if nothing is lost on the way there, and else by its floors."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from umrap_core.errors import InputError
from umrap_core.model.problem import PlantProblem
from umrap_core.model.scoring import EXPECTED
from umrap_core.model.settings import Settings
from umrap_core.numerics.arrays import Picks, in_pieces
from umrap_core.solvers.archive import Archive, Source
from umrap_core.solvers.feasibility import feasible_design
from umrap_core.solvers.groups.budgets import USUAL, Budgets
from umrap_core.solvers.groups.feasibility import feasible_tree_design
from umrap_core.solvers.groups.reduction import Reduced, in_series, reduced
from umrap_core.solvers.groups.search import FloorSearcher, NetworkSearcher
from umrap_core.solvers.methods import Report, Search, cannot_finish
from umrap_core.solvers.series import search_series

_PICKS_AT_ONCE = 2_000_000


def search_tree(
    problem: PlantProblem, settings: Settings, start: Picks, report: Report, budgets: Budgets = USUAL
) -> Search:
    whole = FloorSearcher(problem, settings, start, report, budgets)
    if settings.method == "paper":
        return whole.run()
    try:
        reduction, found = _search_reduced(problem, settings, report, budgets)
    except InputError:  # the exact method gave up, and would name the size of the reduced problem
        raise cannot_finish(problem) from None
    if found is None:
        if problem.measure != EXPECTED and settings.method != "exact":
            _seed_by_pruning(whole.archive, settings, report, budgets)
        return whole.run()
    _hand_over(found, reduction, whole.archive, lambda: report(0.95 if reduction.is_series else 0.0, "proof"))
    whole.archive.offer(start, Source.SEEDS)
    if found.gap != 0 and not reduction.is_series:
        whole.known_gap = found.gap
        return whole.run()
    gap = 0.0 if found.gap != 0 and settings.verify and whole.list_all_if_affordable() else found.gap
    return Search(whole.archive, gap, found.history, found.partial_gaps)


def _search_reduced(
    problem: PlantProblem, settings: Settings, report: Report, budgets: Budgets
) -> tuple[Reduced, Search | None]:
    """None where no proof of completeness can come of it. Pruning is valid for expected values alone."""
    may_prune = problem.measure == EXPECTED and not problem.counts_outages
    pruning = budgets.exact_pruning if settings.method == "exact" else budgets.pruning
    reduction = reduced(problem, pruning if may_prune else budgets.listed_groups, lambda: report(0.02, "model"))
    rest = reduction.assembly.problem
    if reduction.is_series:
        series = in_series(rest)
        return reduction, search_series(series, settings, feasible_design(series, settings.limits), report)
    if not may_prune or not (settings.verify or settings.method == "exact"):
        return reduction, None
    budgets = budgets._replace(local_search=min(budgets.local_search, budgets.search_before_proof))
    searcher = NetworkSearcher(rest, settings, feasible_tree_design(rest, settings.limits), report, budgets)
    return reduction, searcher.run() if searcher.may_complete(by_bounds=not reduction.gave_up) else None


def _seed_by_pruning(archive: Archive[PlantProblem], settings: Settings, report: Report, budgets: Budgets) -> None:
    """Pruning proves nothing of variances, but most of their front is made of the ways that it keeps."""
    check = partial(report, 0.02, "seeds")
    if (reduction := reduced(archive.problem, budgets.rough_pruning, check)).is_series:
        series = in_series(reduction.assembly.problem)
        start = feasible_design(series, settings.limits)
        found = search_series(series, replace(settings, verify=False), start, lambda share, stage: check())
        _hand_over(found, reduction, archive, check)


def _hand_over(found: Search, reduction: Reduced, whole: Archive, check: Callable[[], None]) -> None:
    for members in in_pieces(np.arange(len(found.archive)), len(reduction.whole.lowest), _PICKS_AT_ONCE):
        check()
        whole.offer(reduction.spelled_out(found.archive.picks(members)), found.archive.sources[members])
