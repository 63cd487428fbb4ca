"""One front of a tree: reduce it, solve what is left, and say no more of the result than both steps prove."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from umrap_core.errors import InputError
from umrap_core.model.problem import PlantProblem
from umrap_core.model.scoring import EXPECTED
from umrap_core.model.settings import Settings
from umrap_core.model.structure import columns_in
from umrap_core.numerics.arrays import Picks
from umrap_core.solvers.archive import Source
from umrap_core.solvers.feasibility import feasible_design
from umrap_core.solvers.groups.budgets import USUAL, Budgets
from umrap_core.solvers.groups.feasibility import feasible_tree_design
from umrap_core.solvers.groups.reduction import LISTING, Effort, Reduced, in_series, reduced
from umrap_core.solvers.groups.search import TreeSearcher
from umrap_core.solvers.groups.ways import ROUNDING
from umrap_core.solvers.methods import Report, Search, cannot_finish
from umrap_core.solvers.series import search_series

_SLACKS = (0.0005, 0.001, 0.002, 0.004, 0.01, 0.03)
EXACT_PRUNING = Effort(most_combinations=12_000_000, most_ways=30_000, slacks=(ROUNDING,))
ROUGH_PRUNING = Effort(most_combinations=500_000, most_ways=3_000, slacks=(ROUNDING, *_SLACKS[1:]), is_rough=True)
_MOST_LISTED_VALUES = 8_000_000


def search_tree(
    problem: PlantProblem, settings: Settings, start: Picks, report: Report, budgets: Budgets = USUAL
) -> Search:
    whole = TreeSearcher(problem, settings, start, report, budgets)
    if settings.method == "paper":
        return whole.run()
    is_exact = settings.method == "exact"
    reduction, can_prove = _reduction(problem, is_exact, budgets, lambda: report(0.02, "model"))
    if is_exact and not can_prove:
        return whole.run()
    try:
        found = _search_reduced(reduction, settings if can_prove else replace(settings, verify=False), report, budgets)
    except InputError:  # the exact method gave up, and would name the size of the reduced problem
        if not is_exact:  # or pruning has left no design within a limit on outages
            return whole.run()
        raise cannot_finish(problem) from None
    whole.archive.offer(reduction.spelled_out(found.archive.picks()), found.archive.sources)
    whole.archive.offer(start, Source.SEEDS)
    gap = None if found.gap is None else found.gap + reduction.loss + found.gap * reduction.loss
    if gap != 0 and settings.verify and whole.list_all_if_affordable():
        gap = 0.0
    elif reduction.loss or not can_prove:
        whole.search_locally()  # among the designs that were pruned
    # Of the variance front, a proof is only tried where nothing was pruned.
    return Search(whole.archive, gap, found.history, () if problem.measure == EXPECTED else found.partial_gaps)


def _reduction(
    problem: PlantProblem, is_exact: bool, budgets: Budgets, check: Callable[[], None]
) -> tuple[Reduced, bool]:
    """And whether a proof about it says anything of the whole. Pruning is valid for expected values alone.

    Nor is it under a limit on outages: a part that is down more can make the plant stop less often.
    """
    if problem.measure == EXPECTED and not problem.counts_outages:
        return reduced(problem, EXACT_PRUNING if is_exact else budgets.pruning, check), True
    most = _MOST_LISTED_VALUES // (problem.states.shape[2] + problem.cost.shape[1])
    if _listed_size(problem) <= most and (listed := reduced(problem, budgets.listed_groups, check)).is_series:
        return listed, True
    return reduced(problem, ROUGH_PRUNING, check), False


def _listed_size(problem: PlantProblem) -> float:
    """No fewer than the ways that listing would hold at once."""
    sizes = np.diff(problem.starts).astype(np.float64)
    return sum(
        min(sizes[columns_in(member)].prod(), LISTING.most_combinations * len(columns_in(member)))
        for member in problem.root.members
    )


def _search_reduced(reduction: Reduced, settings: Settings, report: Report, budgets: Budgets) -> Search:
    problem = reduction.assembly.problem
    if reduction.is_series:
        series = in_series(problem)
        return search_series(series, settings, feasible_design(series, settings.limits), report)
    return TreeSearcher(problem, settings, feasible_tree_design(problem, settings.limits), report, budgets).run()
