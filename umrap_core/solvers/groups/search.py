"""The stages of the methods on a tree that is no series."""

import math
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from umrap_core.model.problem import PlantProblem
from umrap_core.model.scoring import SPREAD
from umrap_core.model.settings import Settings
from umrap_core.numerics.arrays import Picks
from umrap_core.solvers.archive import Source
from umrap_core.solvers.groups.bound import Bound, rounded_up
from umrap_core.solvers.groups.budgets import Budgets
from umrap_core.solvers.groups.local_search import local_search
from umrap_core.solvers.groups.network_proof import NetworkProver
from umrap_core.solvers.groups.survey import Survey
from umrap_core.solvers.methods import PartialGap, Report, Search, Searcher, cannot_finish
from umrap_core.solvers.problem import count_designs

_STEPS_PER_CYCLE = 2e6
"""Of the colony, besides the scoring."""
_FEW_MEMBERS = 6
"""Of a network. With no more, floors prove a narrower gap than branch and bound does."""
_PARTIAL_GAPS = 30
_SLOW_DESIGN, _MOST_STRETCH = 25_000, 8
"""Where a design takes more steps, local search gets longer in proportion, up to so many times."""


class TreeSearcher(Searcher[PlantProblem]):
    def __init__(
        self, problem: PlantProblem, settings: Settings, start: Picks, report: Report, budgets: Budgets
    ) -> None:
        super().__init__(problem, settings, start, report)
        self._budgets = budgets
        self._bound: Bound | None = None
        self._listing = budgets.exact if settings.method == "exact" else budgets.listing

    def seed(self) -> None:
        self.archive.offer(self._start, Source.SEEDS)
        self._record("seeds")

    def colony_with_archive(self) -> None:
        settings = self._settings
        cycles = int(self._budgets.colony / (settings.colony_size * self._problem.steps_per_design + _STEPS_PER_CYCLE))
        if cycles:
            self._settings = replace(settings, cycles=min(cycles, settings.cycles))
            super().colony_with_archive()

    def search_locally(self) -> None:
        stretch = np.clip(self._problem.steps_per_design / _SLOW_DESIGN, 1, _MOST_STRETCH)
        check = partial(self._report, 0.5, "local search")
        local_search(self.archive, stretch * self._budgets.local_search, self._rng, check, self._bound)
        self._record("local search")

    def list_all_if_affordable(self) -> bool:
        return self.list_within(self._listing, self._problem.steps_per_design)

    def _listed_or_searched(self, listing: float) -> Search:
        settings = self._settings
        may_list = settings.method == "exact" or (settings.method == "moabc" and settings.verify)
        if may_list and self.list_within(listing, self._problem.steps_per_design):
            self._record("proof")
            return self.outcome(0.0)
        if settings.method == "exact" and not self._can_complete():
            raise cannot_finish(self._problem)
        return super().run()

    def _can_complete(self) -> bool:
        """Otherwise than by listing."""
        return False

    def prove_or_refuse(self) -> float:
        raise cannot_finish(self._problem)


class FloorSearcher(TreeSearcher):
    """For any tree. Its floors give both the seeds and the gap."""

    known_gap: float | None = None
    """That was proved of its archive by other means."""

    def run(self) -> Search:
        return self._listed_or_searched(self._listing)

    def seed(self) -> None:
        self.archive.offer(self._start, Source.SEEDS)
        survey = Survey(self.archive, self._budgets.small_groups, lambda share: self._report(0.25 * share, "seeds"))
        survey.run(self._budgets.floors)
        self._bound = survey.bound
        self._record("seeds")

    def prove_what_the_budget_allows(self) -> float | None:
        self._record("proof")
        if self._bound is None:
            return self.known_gap
        gaps = self._bound.gaps(self.archive)
        if self._problem.measure == SPREAD:
            gaps = (1 + np.minimum(gaps, 1e9)) ** 2 - 1
        from_here_on = np.maximum.accumulate(gaps[::-1])[::-1]
        for corner in np.unique(np.linspace(0, len(gaps) - 1, _PARTIAL_GAPS).astype(int)).tolist():
            if (gap := rounded_up(from_here_on[corner])) is not None:
                self._partial_gaps.append(PartialGap(self._bound.risk[corner - 1] if corner else math.inf, gap))
        return min(filter(None, [rounded_up(gaps.max()), self.known_gap]), default=None)


class NetworkSearcher(TreeSearcher):
    """For the expected-value front of a tree that was pruned. A few designs are sooner listed than searched."""

    def may_complete(self, *, by_bounds: bool) -> bool:
        can_list = count_designs(self._problem.starts) * self._problem.steps_per_design <= self._listing
        return can_list or (by_bounds and self._can_complete())

    def run(self) -> Search:
        return self._listed_or_searched(self._budgets.quick_listing if self._can_complete() else self._listing)

    def prove_what_the_budget_allows(self) -> float | None:
        assert self._prover
        budgets, gap = self._budgets, None
        if self._prover.prove(0, budgets.complete) or self.list_all_if_affordable():
            gap = 0.0
        elif len(self._problem.lowest) > _FEW_MEMBERS:
            gap = next((gap for gap in budgets.gaps if self._prover.prove(gap, budgets.gap)), None)
        self._record("proof")
        return gap

    def prove_or_refuse(self) -> float:
        assert self._prover
        if not (self._prover.prove(0, self._budgets.exact) or self.list_all_if_affordable()):
            raise cannot_finish(self._problem)
        self._record("proof")
        return 0.0

    def _can_complete(self) -> bool:
        return self._prover is not None

    @cached_property
    def _prover(self) -> NetworkProver | None:
        budgets = self._budgets
        most = budgets.exact if self._settings.method == "exact" else budgets.complete + len(budgets.gaps) * budgets.gap

        def report(spent: float) -> None:
            self._report(0.6 + 0.3 * min(spent / max(most, 1), 1), "proof")

        return NetworkProver.of(self.archive, budgets.network_table, report)
