"""Listing designs: all of them, or those that a relaxation cannot rule out."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from umrap_core.numerics.arrays import Floats, Ints, Picks
from umrap_core.numerics.compiled import kernel
from umrap_core.solvers.archive import Archive, Source
from umrap_core.solvers.problem import SeriesProblem, count_designs
from umrap_core.solvers.proof.bounds import Relaxation
from umrap_core.solvers.proof.twins import AFTER, BEFORE, RANK
from umrap_core.solvers.room import reserved
from umrap_core.solvers.staircase import count_below, merge_shifted

_BLOCK = 2**15
_SLOPES = np.array([1, 0.8, 1.25, 0.55, 1.8, 0.25, 4])
"""As multiples of the relaxation's own."""


def list_all(archive: Archive, report: Callable[[float], None]) -> None:
    sizes = np.diff(archive.problem.starts)
    total = count_designs(archive.problem.starts)
    counter = np.zeros(len(sizes), dtype=np.uint16)
    for done in range(0, total, _BLOCK):
        report(done / total)
        block = np.empty((min(_BLOCK, total - done), len(sizes)), dtype=np.uint16)
        _count_up(sizes, counter, block)
        archive.offer(block, Source.PROOF)


@kernel
def _count_up(sizes: Ints, counter: Picks, out: Picks) -> None:
    for design in range(len(out)):
        for i in range(len(sizes)):
            out[design, i] = counter[i]
        for i in range(len(sizes) - 1, -1, -1):
            counter[i] = counter[i] + 1 if counter[i] + 1 < sizes[i] else 0
            if counter[i]:
                break


@dataclass(frozen=True)
class Listed:
    designs: int
    """How many were scored."""
    complete: bool
    steps: int


class Lister:
    """It offers an archive what it finds, and keeps its buffers from one listing to the next."""

    def __init__(self, archive: Archive[SeriesProblem], most_designs: int, most_points: int) -> None:
        self._archive, self._problem = archive, archive.problem
        self._designs = reserved((most_designs, archive.problem.subsystems), np.uint16)
        self._points, self._buffers = reserved((2, most_points)), reserved((3, most_points, 3))

    def candidates(self, relaxation: Relaxation, most_points: int) -> Listed:
        """Try the feasible designs whose bounds lie below a corner, unless that takes too many designs or points.

        Going backwards through the subsystems gives, for each, the staircase of sums so far from which a corner can
        still be reached. A walk forwards then never enters a branch without a candidate, limits and twins aside.
        """
        problem, box, designs = self._problem, relaxation.box, self._designs
        cost, risk, firsts = relaxation.cost, relaxation.risk, box.starts[:-1]
        order = self._order(relaxation)
        slopes = relaxation.slope * _SLOPES
        before = np.zeros((len(order) + 1, len(slopes)))
        np.cumsum(np.minimum.reduceat(risk[:, None] + cost[:, None] * slopes, firsts)[order], axis=0, out=before[1:])
        before *= 1 - 1e-13
        spans = np.empty((len(order) + 1, 2), dtype=np.int64)
        room = min(most_points + len(relaxation.corners), self._points.shape[1])
        steps = _staircases(
            order, box.starts, cost, risk, relaxation.corners, slopes, before, room, self._buffers, self._points, spans
        )
        if steps < 0 or spans[0, 1] < 0:
            return Listed(0, steps > 0, abs(steps))
        use = problem.use[box.rows]
        least = np.minimum.reduceat(use, firsts)[order]
        ceilings = problem.limits * (1 + 1e-13) - (least.sum(axis=0) - np.cumsum(least, axis=0))
        picks = box.rows - np.repeat(problem.starts[:-1], box.sizes)
        most_steps = 200 * len(designs)
        found, walked = _walk(
            order, box.starts, picks, problem.twins, cost, risk, use, ceilings, self._points, spans, most_steps, designs
        )
        self._offer(designs[:found], order)
        return Listed(found, found < len(designs) and walked < most_steps, steps + 4 * walked)

    def _offer(self, designs: Picks, order: Ints) -> None:
        """Their columns are in the order of the walk. Scored that way, each starts like the one before it."""
        problem = self._problem
        scores = problem._replace(starts=problem.starts[order], by_changes=False).score(designs)
        fresh = designs[~self._archive.covers(scores.risk, scores.cost)]
        self._archive.evaluations += len(designs) - len(fresh)
        if len(fresh):
            self._archive.offer(fresh[:, order.argsort()], Source.PROOF)

    def _order(self, relaxation: Relaxation) -> Ints:
        """Of the walk: subsystems with one choice left, then those whose best choice leads by most.

        Twins follow their rule. Designs then share most of their way, and part only near its end.
        """
        firsts = relaxation.box.starts[:-1]
        priced = relaxation.risk + relaxation.slope * relaxation.cost
        behind = priced - np.minimum.reduceat(priced, firsts).repeat(relaxation.box.sizes)
        lead = np.minimum.reduceat(np.where(behind > 0, behind, relaxation.slack), firsts)
        key = -(lead / relaxation.slack).astype(np.float32)  # without the rounding in which twins differ
        return np.lexsort((self._problem.twins[:, RANK], key, relaxation.box.sizes > 1))


@kernel
def _staircases(
    order: Ints,
    starts: Ints,
    cost: Floats,
    risk: Floats,
    corners: Floats,
    slopes: Floats,
    before: Floats,
    room: int,
    buffers: Floats,
    points: Floats,
    spans: Ints,
) -> int:
    """Store, for each place i in the order, the efficient values of (sums from i on) - corner.

    Returns the steps taken, negated if room ran out. `before[i]` is the least that the subsystems before place i add
    to risk + slope * cost, for each of the slopes.
    """
    base, size, filled, steps = buffers[2], 0, 0, 1
    side, count = 0, len(corners)
    if count > room:
        return -steps
    for j in range(count):
        buffers[0, j, 0], buffers[0, j, 1] = -corners[count - 1 - j, 0], -corners[count - 1 - j, 1]
    for i in range(len(order), -1, -1):
        if i < len(order):
            count = 0
            for row in range(starts[order[i]], starts[order[i] + 1]):
                steps += count + size
                if filled + count + size > room or steps > 40 * room:
                    return -steps
                count = merge_shifted(buffers[side, :count], base[:size], cost[row], risk[row], 0, buffers[1 - side])
                side = 1 - side
        size = 0
        for j in range(count):
            x, y = buffers[side, j, 0], buffers[side, j, 1]
            is_open = (x < 0) & (y < 0)
            for k in range(len(_SLOPES)):
                is_open &= y + slopes[k] * x + before[i, k] < 0
            base[size, 0], base[size, 1] = x, y
            size += is_open
        spans[i, 0] = filled
        if size == 0:
            spans[0, 1] = -1
            break
        if i == 0 or starts[order[i - 1] + 1] - starts[order[i - 1]] == 1:
            spans[i, 1] = spans[0, 1] = filled
            break  # the walk looks only after a real choice, and none comes before this
        for j in range(size):
            points[0, filled + j], points[1, filled + j] = base[j, 0], base[j, 1]
        filled += size
        spans[i, 1] = filled
    return steps


@kernel
def _walk(
    order: Ints,
    starts: Ints,
    picks: Ints,
    twins: Ints,
    cost: Floats,
    risk: Floats,
    use: Floats,
    ceilings: Floats,
    points: Floats,
    spans: Ints,
    most_steps: int,
    out: Picks,
) -> tuple[int, int]:
    """Depth first, into `out`, whose columns follow the order. Returns the numbers of designs and of steps."""
    subsystems = len(order)
    rows, places = np.empty(subsystems, dtype=np.int64), np.empty(subsystems, dtype=np.int64)
    design = np.empty(subsystems, dtype=np.uint16)
    for i in range(subsystems):
        places[order[i]] = i
    sums = np.zeros((subsystems + 1, 2 + use.shape[1]))  # cost, risk and resources before each place
    i, found, steps = 0, 0, 0
    rows[0] = starts[order[0]] - 1  # the row being tried at each place
    while i >= 0 and found < len(out) and steps < most_steps:
        rows[i] += 1
        row, subsystem = rows[i], order[i]
        above, below = twins[subsystem, BEFORE], twins[subsystem, AFTER]
        if row == starts[subsystem + 1] or (above >= 0 and places[above] < i and picks[row] > design[places[above]]):
            i -= 1
            continue
        steps += 1
        if below >= 0 and places[below] < i and picks[row] < design[places[below]]:
            continue
        sums[i + 1, 0], sums[i + 1, 1] = sums[i, 0] + cost[row], sums[i, 1] + risk[row]
        within_limits = True
        for resource in range(use.shape[1]):
            sums[i + 1, 2 + resource] = sums[i, 2 + resource] + use[row, resource]
            within_limits = within_limits and sums[i + 1, 2 + resource] <= ceilings[i, resource]
        if not within_limits:
            continue
        is_real_choice = starts[subsystem + 1] - starts[subsystem] > 1
        first, end = spans[i + 1, 0], spans[i + 1, 1]
        if is_real_choice and not _reaches_corner(points, first, end, sums[i + 1, 0], sums[i + 1, 1]):
            continue
        design[i] = picks[row]
        if i + 1 < subsystems:
            i += 1
            rows[i] = starts[order[i]] - 1
        else:
            for k in range(subsystems):
                out[found, k] = design[k]
            found += 1
    return found, steps


@kernel
def _reaches_corner(points: Floats, first: int, end: int, cost: float, risk: float) -> bool:
    """Whether some point of the staircase from `first` to `end` completes these sums to below a corner."""
    affordable = count_below(points[0, first:end], -cost)
    return affordable > 0 and points[1, first + affordable - 1] + risk <= 0
