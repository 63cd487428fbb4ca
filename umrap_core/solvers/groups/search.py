"""The stages of the methods on a tree itself. There are no additive seeds here, so the colony does the finding."""

import numpy as np

from umrap_core.model.problem import PlantProblem
from umrap_core.model.scoring import EXPECTED
from umrap_core.model.settings import Settings
from umrap_core.numerics.arrays import Ints, Picks
from umrap_core.solvers.archive import Source
from umrap_core.solvers.groups.budgets import Budgets
from umrap_core.solvers.groups.network_proof import NetworkProver
from umrap_core.solvers.methods import Report, Search, Searcher, cannot_finish

_DESIGNS_AT_ONCE = 20_000
_NEAR = 6
"""How many places up or down a column's list of choices a neighbour may lie."""


class TreeSearcher(Searcher[PlantProblem]):
    def __init__(
        self, problem: PlantProblem, settings: Settings, start: Picks, report: Report, budgets: Budgets
    ) -> None:
        super().__init__(problem, settings, start, report)
        self._budgets = budgets

    def run(self) -> Search:
        """A few designs are sooner listed than searched."""
        may_list = self._settings.method == "exact" or (self._settings.method == "moabc" and self._settings.verify)
        if may_list and self.list_within(self._budgets.quick_listing, self._problem.steps_per_design):
            self._record("proof")
            return self.outcome(0.0)
        return super().run()

    def seed(self) -> None:
        self.archive.offer(self._start, Source.SEEDS)
        self._record("seeds")

    def search_locally(self) -> None:
        """Visit each member once, newcomers too: every change of one column, and as many of two as are affordable."""
        archive, problem = self.archive, self._problem
        sizes = np.diff(problem.starts)
        columns = np.repeat(np.arange(len(sizes)), np.minimum(sizes - 1, _NEAR) * 2)
        shifts = np.concatenate([np.delete(np.arange(-far, far + 1), far) for far in np.minimum(sizes - 1, _NEAR)])
        designs_left, visited_below = self._budgets.local_search / problem.steps_per_design, 0
        while len(columns) and visited_below < archive.arrivals and designs_left > 0:
            members = self._rng.permutation(np.flatnonzero(archive.serials >= visited_below))
            visited_below = archive.arrivals
            pairs = int(np.clip(designs_left / 3 / len(members) - len(columns), 0, len(columns) ** 2 / 2))
            batches = min(len(members), len(members) * (len(columns) + pairs) // _DESIGNS_AT_ONCE + 1)
            for designs in np.array_split(archive.picks(members), batches):
                self._report(0.5, "local search")
                neighbours = self._neighbours(designs, columns, shifts, pairs)
                archive.offer(neighbours, Source.LOCAL_SEARCH)
                designs_left -= len(neighbours) + 1
                if designs_left <= 0:
                    break
        self._record("local search")

    def _neighbours(self, designs: Picks, columns: Ints, shifts: Ints, pairs: int) -> Picks:
        """A move is a column and a shift. Each design takes every move alone, and so many random pairs of them."""
        each = len(columns) + pairs
        moved = np.repeat(designs, each, axis=0).astype(np.int32)
        rows = np.arange(len(moved))
        is_pair = rows % each >= len(columns)
        first = np.where(is_pair, self._rng.integers(len(columns), size=len(rows)), rows % each)
        second = self._rng.integers(len(columns), size=int(is_pair.sum()))
        moved[rows, columns[first]] += shifts[first]
        moved[is_pair, columns[second]] += shifts[second]
        exists = ((moved >= 0) & (moved < np.diff(self._problem.starts))).all(axis=1)
        return moved[exists].astype(np.uint16)

    def prove_what_the_budget_allows(self) -> float | None:
        prover = self._prover(self._budgets.complete + len(self._budgets.gaps) * self._budgets.gap)
        gap: float | None = None
        if (prover and prover.prove(0, self._budgets.complete)) or self.list_all_if_affordable():
            gap = 0.0
        elif prover:
            gap = next((gap for gap in self._budgets.gaps if prover.prove(gap, self._budgets.gap)), None)
        self._record("proof")
        return gap

    def prove_or_refuse(self) -> float:
        prover = self._prover(self._budgets.exact)
        if not ((prover and prover.prove(0, self._budgets.exact)) or self.list_all_if_affordable()):
            raise cannot_finish(self._problem)
        self._record("proof")
        return 0.0

    def list_all_if_affordable(self) -> bool:
        budget = self._budgets.exact if self._settings.method == "exact" else self._budgets.listing
        return self.list_within(budget, self._problem.steps_per_design)

    def _prover(self, budget: float) -> NetworkProver | None:
        if self._problem.measure != EXPECTED:
            return None
        return NetworkProver.of(
            self.archive,
            self._budgets.network_table,
            lambda spent: self._report(0.6 + 0.3 * min(spent / budget, 1), "proof"),
        )
