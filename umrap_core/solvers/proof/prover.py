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
from umrap_core.solvers.archive import Archive
from umrap_core.solvers.proof.bounds import Relaxation, relax
from umrap_core.solvers.proof.box import Box, reference
from umrap_core.solvers.proof.hazard_range import SMALL_HAZARD
from umrap_core.solvers.proof.listing import Listed, Lister

_MOST_ROUNDS = 12
_WIDEST_BAND = 2.0  # as a ratio of risks
_WIDEST_SPARSE_BAND, _SPARSE_MEMBERS = 50.0, 128
_DIVES = (0.01, 0.03, 0.1, 0.3)  # shares of the slack
MOST_LISTED = 20_000
"""Designs in one listing. A box of a quarter as many is always listed."""
_STAIRCASE_POINTS = 400_000
_POINTS_BEFORE_SPLITTING = 150_000
_FEW_MEMBERS = 8
_HEAVY_LISTING, _LIGHT_LISTING = 200_000, 80_000  # in steps
_STEPS_PER_CALL = 100_000  # what a round or a listing costs outside its kernels


class Band(NamedTuple):
    cost: float
    risk: float
    box: Box
    floor: float
    """Below this risk, other bands hold all that this one does."""


class Prover:
    """Budgets count steps of about a nanosecond, never time, so that a result does not depend on the machine's load."""

    def __init__(self, archive: Archive, report: Callable[[float], None], most_listed: int = MOST_LISTED) -> None:
        """`report` is told the steps spent so far, and may raise to stop the proof."""
        self._archive, self._problem, self._report = archive, archive.problem, report
        self.spent = 0.0
        self._gap = math.inf
        self._open: list[Band] = []
        """The safest band is last, and is taken first."""
        self._most_members = math.inf
        """Of a band that is worth listing, going by how the last listings went."""
        self._lists_are_light = not len(self._problem.limits)
        self._lister = Lister(archive, most_listed, _STAIRCASE_POINTS)
        self._few_designs = most_listed // 4
        # Above any design's objectives: a length is at most the sum of its parts' lengths, and a risk at most 1
        # or, where it is the hazard, the sum of the hazards.
        firsts = self._problem.starts[:-1]
        self._top_cost = 2 * np.maximum.reduceat(np.sqrt((self._problem.cost**2).sum(axis=1)), firsts).sum() or 1.0
        self._top_risk = 2 * np.maximum.reduceat(self._problem.hazard[:, -1], firsts).sum() or 1.0

    def prove(self, gap: float, budget: float, *, cost: float = math.inf, risk: float = math.inf) -> bool:
        """Whether, within `budget` more steps, every design below (cost, risk) was shown to have a member that is at
        most the share `gap` (below 1) worse on both objectives. The archive must not be empty."""
        # Corners are lowered by the gap, so the limits are first raised by it.
        cost, risk = min(cost * (1 + gap), self._top_cost), min(risk * (1 + gap), self._top_risk)
        self._open = [Band(cost, risk, box, 0.0) for box in Box.covering(self._problem)]
        self._gap, self._most_members = gap, math.inf
        return self.resume(gap, budget)

    def resume(self, gap: float, budget: float) -> bool:
        """Like `prove` for all designs, but what the last proof showed for this gap or a finer one is not shown again.

        That proof must have been for all designs too.
        """
        if gap < self._gap:
            return self.prove(gap, budget)
        self._gap, end = gap, self.spent + budget
        while self._open and self.spent < end:
            self._report(self.spent)
            self._open += self._work_on(self._open.pop(), gap)
        return not self._open

    @property
    def proved_below(self) -> float:
        """The last proof holds for the designs of less risk than this, even if it is unfinished."""
        return float(min((band.floor for band in self._open), default=math.inf)) / (1 + max(self._gap, TIE))

    @property
    def share_proved(self) -> float:
        """Of the archive's members, by the last proof."""
        return float(self._archive.risk[::-1].searchsorted(self.proved_below)) / len(self._archive)

    def _work_on(self, band: Band, gap: float) -> list[Band]:
        archive = self._archive
        first = len(archive) - int(archive.risk[::-1].searchsorted(band.risk))
        end = max(first, int(archive.cost.searchsorted(band.cost)))
        members, middle = end - first, min((first + end) // 2, len(archive) - 1)
        corners = np.empty((members + 1, 2))
        corners[:-1, 0], corners[-1, 0] = archive.cost[first:end], band.cost
        corners[1:, 1], corners[0, 1] = archive.risk[first:end], band.risk
        split_cost, split_risk = archive.cost[middle], archive.risk[middle]
        narrow = self._is_narrow(corners)
        # Half a tie lower, so that designs which merely tie with a member are no targets, whatever the rounding.
        relaxation = self._tighten(band.box, corners / (1 + max(gap, TIE / 2)), middle, _MOST_ROUNDS if narrow else 1)
        if relaxation is None:
            return []
        box = relaxation.box
        arrivals = archive.arrivals
        if narrow or np.log(box.sizes).sum() <= math.log(self._few_designs):
            listed = self._list(relaxation, _POINTS_BEFORE_SPLITTING if members > _FEW_MEMBERS else _STAIRCASE_POINTS)
            self._learn_from(listed, corners)
            if listed.complete:
                return []
        if narrow and len(self._problem.limits):
            self._dive(relaxation)
        if members:
            return [Band(split_cost, band.risk, box, split_risk), Band(band.cost, split_risk, box, band.floor)]
        if archive.arrivals > arrivals:
            return [band._replace(box=box)]
        return [band._replace(box=half) for half in _halves(relaxation)]

    def _is_narrow(self, corners: Floats) -> bool:
        """Whether a band is worth listing as it is."""
        members = len(corners) - 1
        widest = _WIDEST_SPARSE_BAND if self._lists_are_light and members <= _SPARSE_MEMBERS else _WIDEST_BAND
        return members <= self._most_members and corners[0, 1] <= widest * corners[-1, 1]

    def _learn_from(self, listed: Listed, corners: Floats) -> None:
        """A listing that overflows is thrown away, and neighbouring bands are alike: split those before trying."""
        members = len(corners) - 1
        if listed.steps > _HEAVY_LISTING or not listed.complete:
            if corners[0, 1] <= _WIDEST_BAND * corners[-1, 1]:
                self._most_members = max(0.7 * members, _FEW_MEMBERS)
            self._lists_are_light = False
        elif listed.steps < _LIGHT_LISTING:
            self._most_members = max(self._most_members, min(1.5 * self._most_members, 4 * members))

    def _tighten(self, box: Box, corners: Floats, member: int, rounds: int) -> Relaxation | None:
        """A smaller box gives tighter bounds, and those a smaller box: repeat while that pays."""
        problem = self._problem
        near = reference(problem, self._archive.picks(slice(member, member + 1))[0])
        steps_per_row = 3 * problem.hazard.shape[1] + problem.cost.shape[1] + 60 * (1 + len(problem.limits)) ** 2
        if near.hazard[-1] > SMALL_HAZARD:
            steps_per_row += 4 * problem.hazard.shape[1]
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
            if not self._list(replace(relaxation, corners=corners), _STAIRCASE_POINTS).complete:
                break

    def _list(self, relaxation: Relaxation, most_points: int) -> Listed:
        problem = self._problem
        listed = self._lister.candidates(relaxation, most_points)
        steps_per_design = problem.hazard.shape[1] + problem.cost.shape[1] + 2 * problem.subsystems + 40
        self.spent += _STEPS_PER_CALL + 4 * listed.steps + listed.designs * steps_per_design
        return listed


def _halves(relaxation: Relaxation) -> list[Box]:
    """Split the choices of the subsystem whose choice matters most. There must be one with two or more."""
    box = relaxation.box
    firsts = box.starts[:-1]
    stake = sum(
        np.maximum.reduceat(values, firsts) - np.minimum.reduceat(values, firsts)
        for values in (relaxation.risk, relaxation.slope * relaxation.cost)
    )
    subsystem = np.where(box.sizes > 1, stake, -1.0).argmax()
    low, high = box.starts[subsystem], box.starts[subsystem + 1]
    halves = []
    for dropped in np.array_split(low + np.argsort(relaxation.risk[low:high], kind="stable"), 2):
        keep = np.ones(len(box.rows), dtype=np.bool_)
        keep[dropped] = False
        halves.append(box.only(keep))
    return halves
