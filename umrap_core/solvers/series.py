"""The stages of the methods for subsystems in series."""

from typing import NamedTuple

from umrap_core.model.settings import Settings
from umrap_core.numerics.arrays import Picks
from umrap_core.solvers.archive import Source
from umrap_core.solvers.methods import THIN_ABOVE, PartialGap, Report, Search, Searcher, cannot_finish
from umrap_core.solvers.problem import SeriesProblem, by_hazard, hazards_add, in_own_terms
from umrap_core.solvers.proof.prover import MOST_LISTED, Prover
from umrap_core.solvers.search.local_search import local_search
from umrap_core.solvers.search.seeds import seeds

_PATIENCE_WITHOUT_LIMITS = 3  # the seeds then leave the colony next to nothing to find

_LEAST_HEADWAY = 0.05
_FINER_GAP, _WIDER_GAPS = 0.001, (0.05, 0.15, 0.25)


class Budgets(NamedTuple):
    """Of the stages, in steps of about a nanosecond."""

    local_search: float = 4e8
    quick: float = 2.5e8
    first_gap: float = 8e8
    gap: float = 3e8
    complete: float = 6e8
    exact: float = 5e9
    """The exact method gives up once so many steps have proved less than the share _LEAST_HEADWAY more of the front."""
    most_picks: int = 200_000_000
    """In one front, at two bytes each."""
    most_listed: int = MOST_LISTED
    coarse_gap: float = 0.005
    """The first that is tried for."""


_USUAL = Budgets()


def search_series(
    problem: SeriesProblem, settings: Settings, start: Picks, report: Report, budgets: Budgets = _USUAL
) -> Search:
    if hazards_add(problem):
        problem = by_hazard(problem)
    if settings.method == "paper":  # rounding settles its ties, so a seed's result rests on the order of the sums
        problem = problem._replace(by_changes=False)
    return SeriesSearcher(problem, settings, start, report, budgets).run()


class SeriesSearcher(Searcher[SeriesProblem]):
    def __init__(
        self, problem: SeriesProblem, settings: Settings, start: Picks, report: Report, budgets: Budgets = _USUAL
    ) -> None:
        super().__init__(problem, settings, start, report)
        self._budgets = budgets
        self._fine = Prover(self.archive, lambda spent: report(0.4, "proof"), budgets.most_listed)
        """For completeness, or the finest gap. It keeps its place while other stages run."""

    @property
    def patience(self) -> int:
        return super().patience if len(self._problem.limits) else _PATIENCE_WITHOUT_LIMITS

    def seed(self) -> None:
        for designs in seeds(self._problem, lambda: self._report(0.05, "seeds")):
            self.archive.offer(designs, Source.SEEDS)
        self.archive.offer(self._start, Source.SEEDS)
        self._record("seeds")

    def prove_at_once(self) -> float | None:
        if len(self._problem.limits):  # the seeds are then far from the front
            return None
        gap = _FINER_GAP if self._will_be_thinned() else 0.0
        if not self._proves(self._fine, gap, self._budgets.quick):
            return None
        self._record("proof")
        return gap

    def search_locally(self) -> None:
        budget = self._budgets.local_search
        local_search(self.archive, budget, lambda share: self._report(0.4 + 0.2 * share, "local search"))
        self._record("local search")

    def prove_what_the_budget_allows(self) -> float | None:
        budgets = self._budgets
        # A front with a gap is a far better start for the rest.
        coarse = self._coarse_prover(budgets.first_gap + budgets.complete, 0.3)
        gap = budgets.coarse_gap if self._proves(coarse, budgets.coarse_gap, budgets.first_gap) else None
        is_complete = gap and not self._will_be_thinned() and self._proves(self._fine, 0, budgets.complete)
        if is_complete or self._list_within(2 * budgets.complete):
            gap = 0.0
        elif gap is None:
            gap = next((wide for wide in _WIDER_GAPS if self._proves(coarse, wide, budgets.gap)), None)
        elif self._proves(self._fine, _FINER_GAP, budgets.gap):
            gap = _FINER_GAP
        self._record("proof")
        return gap

    def prove_or_refuse(self) -> float:
        budget = self._budgets.exact
        # Failing even at a gap ends the attempt early.
        has_gap = self._proves(self._coarse_prover(budget / 3, 0.1), self._budgets.coarse_gap, budget / 3)
        if not ((has_gap and self._completes()) or self._list_within(2 * budget)):
            raise cannot_finish(self._problem)
        self._record("proof")
        return 0.0

    def _completes(self) -> bool:
        prover, budget = self._fine, self._budgets.exact
        share, spent = 0.0, prover.spent
        while not self._proves(prover, 0, budget / 20):
            self._report(0.7 + 0.25 * prover.share_proved, "proof")
            if len(self.archive) * self._problem.subsystems > self._budgets.most_picks:
                return False
            if prover.share_proved >= share + _LEAST_HEADWAY:
                share, spent = prover.share_proved, prover.spent
            elif prover.spent > spent + budget:
                return False
        return True

    def _will_be_thinned(self) -> bool:
        """So that a gap finer than the resolution would not show. The exact method proves all even so."""
        return len(self.archive) > THIN_ABOVE and self._settings.resolution > 0 and self._settings.method != "exact"

    def _proves(self, prover: Prover, gap: float, budget: float) -> bool:
        if not (is_proved := prover.resume(in_own_terms(self._problem, gap), budget)):
            self._partial_gaps.append(PartialGap(prover.proved_below, gap))
        return is_proved

    def _list_within(self, budget: float) -> bool:
        return self.list_within(budget, self._problem.hazard.shape[1] + self._problem.cost.shape[1] + 50)

    def _coarse_prover(self, budget: float, span: float) -> Prover:
        """Spending the budget moves the progress on by `span`."""
        return Prover(
            self.archive,
            lambda spent: self._report(0.6 + span * min(spent / budget, 1), "proof"),
            self._budgets.most_listed,
        )
