"""Listing designs: all of them, or those that a relaxation cannot rule out."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from umrap_core.numerics.arrays import Floats, Ints, Picks
from umrap_core.numerics.compiled import kernel
from umrap_core.solvers.archive import Archive, Source
from umrap_core.solvers.problem import SeriesProblem, count_designs
from umrap_core.solvers.proof.bounds import Relaxation
from umrap_core.solvers.proof.twins import AT_LEAST, AT_MOST
from umrap_core.solvers.staircase import count_below, merge_shifted

_BLOCK = 2**15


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
    designs: Picks
    complete: bool
    steps: int


def list_candidates(problem: SeriesProblem, relaxation: Relaxation, most_designs: int, most_points: int) -> Listed:
    """The feasible designs whose bounds lie below a corner, unless that takes more designs or points than allowed.

    Going backwards through the subsystems gives, for each, the staircase of sums so far from which a corner can
    still be reached. A walk forwards then never enters a branch without a candidate, limits and twins aside.
    """
    box = relaxation.box
    subsystems = problem.subsystems
    designs = np.empty((most_designs, subsystems), dtype=np.uint16)
    points = np.empty((2, most_points + len(relaxation.corners)))
    spans = np.empty((subsystems + 1, 2), dtype=np.int64)
    priced = np.minimum.reduceat(relaxation.risk + relaxation.slope * relaxation.cost, box.starts[:-1])
    before = np.append(0.0, np.cumsum(priced)) * (1 - 1e-13)
    cost, risk = relaxation.cost, relaxation.risk
    steps = _staircases(box.starts, cost, risk, relaxation.corners, relaxation.slope, before, points, spans)
    if steps < 0:
        return Listed(designs[:0], False, -steps)
    use = problem.use[box.rows]
    least = np.minimum.reduceat(use, box.starts[:-1])
    ceilings = problem.limits * (1 + 1e-13) - (least.sum(axis=0) - np.cumsum(least, axis=0))
    picks = box.rows - np.repeat(problem.starts[:-1], np.diff(box.starts))
    most_steps = 200 * most_designs
    found, walked = _walk(
        box.starts, picks, problem.twins, cost, risk, use, ceilings, points, spans, most_steps, designs
    )
    return Listed(designs[:found], found < most_designs and walked < most_steps, steps + 4 * walked)


@kernel
def _staircases(
    starts: Ints, cost: Floats, risk: Floats, corners: Floats, slope: float, before: Floats, points: Floats, spans: Ints
) -> int:
    """Store, for each subsystem i, the efficient values of (sums from i on) - corner. Returns the steps taken,
    negated if room ran out. `before[i]` is the least that the subsystems before i add to risk + slope * cost."""
    subsystems, room = len(starts) - 1, points.shape[1]
    buffers = np.empty((3, room, 3))
    base, size, filled, steps = buffers[2], 0, 0, 1
    side, count = 0, len(corners)
    for j in range(count):
        buffers[0, j, 0], buffers[0, j, 1] = -corners[count - 1 - j, 0], -corners[count - 1 - j, 1]
    for i in range(subsystems, -1, -1):
        if i < subsystems:
            count = 0
            for row in range(starts[i], starts[i + 1]):
                steps += count + size
                if filled + count + size > room or steps > 40 * room:
                    return -steps
                count = merge_shifted(buffers[side, :count], base[:size], cost[row], risk[row], 0, buffers[1 - side])
                side = 1 - side
        size = 0
        for j in range(count):
            x, y = buffers[side, j, 0], buffers[side, j, 1]
            if x < 0 and y < 0 and y + slope * x + before[i] < 0:
                base[size, 0], base[size, 1] = x, y
                size += 1
        spans[i, 0] = filled
        if i > 0 and starts[i] - starts[i - 1] > 1:  # the walk looks only after a real choice
            for j in range(size):
                points[0, filled + j], points[1, filled + j] = base[j, 0], base[j, 1]
            filled += size
        spans[i, 1] = filled if size else -1
    return steps


@kernel
def _walk(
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
    """Depth first, into `out`. Returns how many designs it found, and in how many steps."""
    subsystems = len(twins)
    rows = np.empty(subsystems, dtype=np.int64)  # the row being tried in each subsystem
    sums = np.zeros((subsystems + 1, 2 + use.shape[1]))  # cost, risk and resources before each subsystem
    has_candidates = spans[0, 1] >= 0
    i, found, steps = 0 if has_candidates else -1, 0, 0
    rows[0] = -1
    while i >= 0 and found < len(out) and steps < most_steps:
        rows[i] += 1
        row = rows[i]
        above, below = twins[i, AT_MOST], twins[i, AT_LEAST]
        is_exhausted = row == starts[i + 1] or (above >= 0 and picks[row] > picks[rows[above]])
        if is_exhausted:
            i -= 1
            continue
        steps += 1
        if below >= 0 and picks[row] < picks[rows[below]]:
            continue
        sums[i + 1, 0], sums[i + 1, 1] = sums[i, 0] + cost[row], sums[i, 1] + risk[row]
        within_limits = True
        for resource in range(use.shape[1]):
            sums[i + 1, 2 + resource] = sums[i, 2 + resource] + use[row, resource]
            within_limits = within_limits and sums[i + 1, 2 + resource] <= ceilings[i, resource]
        if not within_limits:
            continue
        is_real_choice = starts[i + 1] - starts[i] > 1
        first, end = spans[i + 1, 0], spans[i + 1, 1]
        if is_real_choice and not _reaches_corner(points, first, end, sums[i + 1, 0], sums[i + 1, 1]):
            continue
        if i + 1 < subsystems:
            i += 1
            rows[i] = starts[i] - 1
        else:
            for k in range(subsystems):
                out[found, k] = picks[rows[k]]
            found += 1
    return found, steps


@kernel
def _reaches_corner(points: Floats, first: int, end: int, cost: float, risk: float) -> bool:
    """Whether some point of the staircase from `first` to `end` completes these sums to below a corner."""
    affordable = count_below(points[0, first:end], -cost)
    return affordable > 0 and points[1, first + affordable - 1] + risk <= 0
