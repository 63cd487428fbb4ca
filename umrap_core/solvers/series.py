"""The stages of the methods for subsystems in series."""

from umrap_core.numerics.arrays import Picks
from umrap_core.settings import Settings
from umrap_core.solvers.archive import Source
from umrap_core.solvers.methods import THIN_ABOVE, Report, Search, Searcher, cannot_finish
from umrap_core.solvers.problem import SeriesProblem, in_own_terms
from umrap_core.solvers.proof.prover import Prover
from umrap_core.solvers.search.local_search import local_search
from umrap_core.solvers.search.seeds import seeds

# Budgets are in steps of about a nanosecond.
_LOCAL_SEARCH_BUDGET = 4e8
_FIRST_GAP_BUDGET = 8e8
_GAP_BUDGET = 3e8
_COMPLETE_BUDGET = 6e8
_EXACT_BUDGET = 5e9
_FIRST_GAP, _FINER_GAP, _WIDER_GAPS = 0.005, 0.001, (0.05, 0.25)


def search_series(problem: SeriesProblem, settings: Settings, start: Picks, report: Report) -> Search:
    if settings.method == "paper":  # rounding settles its ties, so a seed's result rests on the order of the sums
        problem = problem._replace(by_changes=False)
    return SeriesSearcher(problem, settings, start, report).run()


class SeriesSearcher(Searcher[SeriesProblem]):
    def seed(self) -> None:
        for designs in seeds(self._problem, lambda: self._report(0.05, "seeds")):
            self.archive.offer(designs, Source.SEEDS)
        self.archive.offer(self._start, Source.SEEDS)
        self._record("seeds")

    def search_locally(self) -> None:
        local_search(self.archive, _LOCAL_SEARCH_BUDGET, lambda share: self._report(0.4 + 0.2 * share, "local search"))
        self._record("local search")

    def prove_what_the_budget_allows(self) -> float | None:
        prover = self._prover(_FIRST_GAP_BUDGET + _COMPLETE_BUDGET)

        def proves(gap: float, budget: float) -> bool:
            return prover.prove(in_own_terms(self._problem, gap), budget)

        gap: float | None = _FIRST_GAP if proves(_FIRST_GAP, _FIRST_GAP_BUDGET) else None
        to_be_thinned = len(self.archive) > THIN_ABOVE and self._settings.resolution > 0
        if (gap and not to_be_thinned and proves(0, _COMPLETE_BUDGET)) or self._list_within(2 * _COMPLETE_BUDGET):
            gap = 0.0
        elif gap is None:
            gap = next((wide for wide in _WIDER_GAPS if proves(wide, _GAP_BUDGET)), None)
        elif proves(_FINER_GAP, _GAP_BUDGET):
            gap = _FINER_GAP
        self._record("proof")
        return gap

    def prove_or_refuse(self) -> float:
        prover = self._prover(_EXACT_BUDGET)
        # A front with a gap is a far better start for the rest, and failing even at that ends the attempt early.
        proved = prover.prove(_FIRST_GAP, _EXACT_BUDGET / 3) and prover.prove(0, _EXACT_BUDGET - prover.spent)
        if not (proved or self._list_within(2 * _EXACT_BUDGET)):
            raise cannot_finish(self._problem)
        self._record("proof")
        return 0.0

    def _list_within(self, budget: float) -> bool:
        return self.list_within(budget, len(self._problem.weights) + self._problem.cost.shape[1] + 50)

    def _prover(self, budget: float) -> Prover:
        return Prover(self.archive, lambda spent: self._report(0.6 + 0.3 * min(spent / budget, 1), "proof"))
