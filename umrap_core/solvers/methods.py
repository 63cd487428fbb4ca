"""The three methods, each finding one front of one problem."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

import moocore
import numpy as np

from umrap_core.errors import InputError
from umrap_core.model.settings import Settings
from umrap_core.numerics.arrays import Floats, Picks
from umrap_core.solvers.archive import Archive, Source
from umrap_core.solvers.problem import Objectives, count_designs, log_risk
from umrap_core.solvers.proof.listing import list_all
from umrap_core.solvers.search.colony import Colony
from umrap_core.solvers.search.whole_numbers import WholeNumberColony, nectar_of, rounded

THIN_ABOVE = 20_000
"""Only fronts of more designs than this are thinned."""

_PATIENCE = 10
"""The default colony stops when this many cycles have added less than the share _LEAST_GAIN to the archive."""
_LEAST_GAIN = 0.002

Report = Callable[[float, str], None]
"""Told the share done and the stage. It may raise to stop the search."""


_Problem = TypeVar("_Problem", bound=Objectives)


class Milestone(NamedTuple):
    stage: str
    evaluations: int
    designs: int
    hypervolume: float
    """Of the front so far, in log risk and cost."""


class PartialGap(NamedTuple):
    """What a proof showed before its budget ran out."""

    below: float
    """It holds for the designs of less risk than this."""
    gap: float


@dataclass(frozen=True)
class Search:
    archive: Archive
    gap: float | None
    """0 if proved complete, None if nothing was proved."""
    history: tuple[Milestone, ...]
    partial_gaps: tuple[PartialGap, ...] = ()


class Searcher(ABC, Generic[_Problem]):
    """One run for one front."""

    def __init__(self, problem: _Problem, settings: Settings, start: Picks, report: Report) -> None:
        """`start` holds a feasible design."""
        self.archive = Archive(problem)
        self._problem, self._settings, self._start, self._report = problem, settings, start, report
        self._rng = np.random.default_rng([settings.seed, problem.measure])
        self._history: list[Milestone] = []
        self._recorded_arrivals = -1
        self._partial_gaps: list[PartialGap] = []
        ends = problem.score(
            np.array([np.zeros(len(problem.starts) - 1), np.diff(problem.starts) - 1], dtype=np.uint16)
        )
        self._nadir = [log_risk(ends.risk).max() + 1, ends.cost.max() * 1.1 or 1.0]

    def run(self) -> Search:
        if self._settings.method == "paper":
            self.published_colony()
            return self.outcome(None)
        self.seed()
        if self._settings.method == "moabc":
            self.colony_with_archive()
        is_exact = self._settings.method == "exact"
        if (is_exact or self._settings.verify) and (gap := self.prove_at_once()) is not None:
            return self.outcome(gap)
        self.search_locally()
        if is_exact:
            return self.outcome(self.prove_or_refuse())
        return self.outcome(self.prove_what_the_budget_allows() if self._settings.verify else None)

    @property
    def patience(self) -> int:
        """Of the colony, in cycles."""
        return _PATIENCE

    def outcome(self, gap: float | None) -> Search:
        self._report(1.0, "done")
        return Search(self.archive, gap, tuple(self._history), tuple(self._partial_gaps))

    @abstractmethod
    def seed(self) -> None: ...

    def prove_at_once(self) -> float | None:
        """The gap, if a short proof shows all that a long one would be asked to. Local search is then needless."""
        return None

    @abstractmethod
    def search_locally(self) -> None: ...

    @abstractmethod
    def prove_what_the_budget_allows(self) -> float | None:
        """The gap that was proved, if any."""

    @abstractmethod
    def prove_or_refuse(self) -> float: ...

    def list_within(self, budget: float, steps_per_design: int) -> bool:
        """List every design, if that is affordable: the way out where the bounds are weak."""
        if count_designs(self._problem.starts) * steps_per_design > budget:
            return False
        list_all(self.archive, lambda share: self._report(0.9 + 0.1 * share, "proof"))
        return True

    def published_colony(self) -> None:
        """No seeds and no archive: the front is what the food sources hold after the last cycle."""

        def evaluate(positions: Floats) -> Floats:
            self.archive.evaluations += len(positions)
            return nectar_of(self._problem.score(rounded(positions)))

        settings, high = self._settings, np.diff(self._problem.starts) - 1.0
        colony = Colony(
            evaluate,
            np.zeros_like(high),
            high,
            colony_size=settings.colony_size,
            trial_limit=settings.trial_limit,
            rng=self._rng,
        )
        for cycle in range(self._settings.cycles):
            self._report(cycle / self._settings.cycles, "colony")
            colony.cycle()
            self._record("colony", colony.nectar[colony.front(), :2])
        self.archive.offer(rounded(colony.food_sources), Source.COLONY)
        if not len(self.archive):  # the limits are so tight that no bee came within them
            self.archive.offer(self._start, Source.SEEDS)

    def colony_with_archive(self) -> None:
        archive, patience = self.archive, self.patience
        settings = self._settings
        colony = WholeNumberColony(
            archive, colony_size=settings.colony_size, trial_limit=settings.trial_limit, rng=self._rng
        )
        arrivals = [archive.arrivals]
        for cycle in range(self._settings.cycles):
            self._report(0.25 + 0.15 * cycle / self._settings.cycles, "colony")
            colony.cycle()
            self._record("colony")
            arrivals.append(archive.arrivals)
            if len(arrivals) > patience and arrivals[-1] - arrivals[-1 - patience] <= _LEAST_GAIN * len(archive):
                break

    def _record(self, stage: str, points: Floats | None = None) -> None:
        if points is None:
            if self._recorded_arrivals == self.archive.arrivals:
                self._history.append(self._history[-1]._replace(stage=stage, evaluations=self.archive.evaluations))
                return
            self._recorded_arrivals = self.archive.arrivals
            points = np.column_stack([log_risk(self.archive.risk[::-1]), self.archive.cost[::-1]])
        volume = float(moocore.hypervolume(points, ref=self._nadir)) if len(points) else 0.0
        self._history.append(Milestone(stage, self.archive.evaluations, len(points), volume))


def cannot_finish(problem: Objectives) -> InputError:
    digits = int(np.log10(np.diff(problem.starts)).sum())
    return InputError(
        f"The exact method cannot finish this system of about 1e{digits} designs. Use the default method, "
        "moabc, which returns the best fronts that it finds and says how much of that is proved."
    )
