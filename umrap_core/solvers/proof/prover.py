"""Branch and bound: show that no design beats the archive, and add those that do.

A *band* is all that is cheaper than one cost and safer than one risk, and that no member of the archive covers. A
band is closed when bounds rule it out, or leave few enough designs to list. Otherwise it is split in two at a member,
or, with no member inside, the choices of one subsystem are split.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from umrap_core.numerics.arrays import Floats
from umrap_core.numerics.ties import TIE
from umrap_core.solvers.archive import Archive, Source
from umrap_core.solvers.proof.bounds import Box, Relaxation, reference, relax
from umrap_core.solvers.proof.listing import list_candidates

_MOST_ROUNDS = 12
_WIDEST_BAND = 2.0  # as a ratio of risks
_DIVES = (0.01, 0.03, 0.1, 0.3)  # shares of the slack
_FEW_DESIGNS = 5_000
_LISTED_DESIGNS = 20_000
_STAIRCASE_POINTS = 400_000
_STEPS_PER_CALL = 100_000  # what a round or a listing costs outside its kernels


class Band(NamedTuple):
    cost: float
    risk: float
    box: Box


class Prover:
    """Budgets count steps of about a nanosecond, never time, so that a result does not depend on the machine's load."""

    def __init__(self, archive: Archive, report: Callable[[float], None]) -> None:
        """`report` is told the steps spent so far, and may raise to stop the proof."""
        self._archive, self._problem, self._report = archive, archive.problem, report
        self.spent = 0.0
        # Above any design's objectives: a length is at most the sum of its parts' lengths, and a risk at most 1
        # or, where it is the hazard, the sum of the hazards.
        firsts = self._problem.starts[:-1]
        self._top_cost = 2 * np.maximum.reduceat(np.sqrt((self._problem.cost**2).sum(axis=1)), firsts).sum() or 1.0
        self._top_risk = 2 * np.maximum.reduceat(self._problem.hazard[:, -1], firsts).sum() or 1.0

    def prove(self, gap: float, budget: float, *, cost: float = math.inf, risk: float = math.inf) -> bool:
        """Whether, within `budget` more steps, every design below (cost, risk) was shown to have a member that is at
        most the share `gap` (below 1) worse on both objectives. The archive must not be empty."""
        end = self.spent + budget
        bands = [Band(min(cost, self._top_cost), min(risk, self._top_risk), Box.whole(self._problem))]
        while bands and self.spent < end:
            self._report(self.spent)
            bands += self._work_on(bands.pop(), gap)
        return not bands

    def _work_on(self, band: Band, gap: float) -> list[Band]:
        archive = self._archive
        first = len(archive) - int(np.searchsorted(archive.risk[::-1], band.risk))
        end = max(first, int(np.searchsorted(archive.cost, band.cost)))
        corners = np.empty((end - first + 1, 2))
        corners[:, 0] = np.append(archive.cost[first:end], band.cost)
        corners[:, 1] = np.append(band.risk, archive.risk[first:end])
        middle = min((first + end) // 2, len(archive) - 1)
        split_cost, split_risk = archive.cost[middle], archive.risk[middle]
        narrow = corners[0, 1] <= _WIDEST_BAND * corners[-1, 1]
        # Half a tie lower, so that designs which merely tie with a member are no targets, whatever the rounding.
        relaxation = self._tighten(band.box, corners / (1 + max(gap, TIE / 2)), middle, _MOST_ROUNDS if narrow else 1)
        if relaxation is None:
            return []
        box = relaxation.box
        arrivals = archive.arrivals
        few = np.log(np.diff(box.starts)).sum() <= math.log(_FEW_DESIGNS)
        if (narrow or few) and self._list(relaxation):
            return []
        if narrow and len(self._problem.limits):
            self._dive(relaxation)
        if end > first:
            return [Band(band.cost, split_risk, box), Band(split_cost, band.risk, box)]
        if archive.arrivals > arrivals:
            return [band._replace(box=box)]
        return [band._replace(box=half) for half in _halves(relaxation)]

    def _tighten(self, box: Box, corners: Floats, member: int, rounds: int) -> Relaxation | None:
        """A smaller box gives tighter bounds, and those a smaller box: repeat while that pays."""
        problem = self._problem
        near = reference(problem, self._archive.picks(slice(member, member + 1))[0])
        steps_per_row = 3 * len(problem.weights) + problem.cost.shape[1] + 60 * (1 + len(problem.limits)) ** 2
        slack = math.inf
        for _ in range(rounds):
            self.spent += _STEPS_PER_CALL + len(box.rows) * steps_per_row + 40 * len(corners)
            relaxation = relax(problem, box, corners, near)
            if relaxation is None or relaxation.slack > 0.8 * slack:
                break
            box, slack = relaxation.box, relaxation.slack
        return relaxation

    def _dive(self, relaxation: Relaxation) -> None:
        """List the most promising designs first. Under limits, too many candidates mostly means weak members."""
        for share in _DIVES:
            corners = relaxation.corners - (0, (1 - share) * relaxation.slack)
            if not self._list(replace(relaxation, corners=corners)):
                break

    def _list(self, relaxation: Relaxation) -> bool:
        problem = self._problem
        listed = list_candidates(problem, relaxation, _LISTED_DESIGNS, _STAIRCASE_POINTS)
        self._archive.offer(listed.designs, Source.PROOF)
        steps_per_design = len(problem.weights) + problem.cost.shape[1] + 2 * problem.subsystems + 40
        self.spent += _STEPS_PER_CALL + 4 * listed.steps + len(listed.designs) * steps_per_design
        return listed.complete


def _halves(relaxation: Relaxation) -> list[Box]:
    """Split the choices of the subsystem whose choice matters most. There must be one with two or more."""
    box = relaxation.box
    firsts = box.starts[:-1]
    stake = sum(
        np.maximum.reduceat(values, firsts) - np.minimum.reduceat(values, firsts)
        for values in (relaxation.risk, relaxation.slope * relaxation.cost)
    )
    subsystem = np.where(np.diff(box.starts) > 1, stake, -1.0).argmax()
    low, high = box.starts[subsystem], box.starts[subsystem + 1]
    halves = []
    for dropped in np.array_split(low + np.argsort(relaxation.risk[low:high], kind="stable"), 2):
        keep = np.ones(len(box.rows), dtype=np.bool_)
        keep[dropped] = False
        halves.append(box.only(keep))
    return halves
