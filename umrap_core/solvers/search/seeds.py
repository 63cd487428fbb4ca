"""Good first designs, from a problem in which risk and cost simply add over the subsystems."""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np

from umrap_core.numerics.arrays import Floats, Ints, Picks
from umrap_core.numerics.compiled import kernel
from umrap_core.solvers.archive import efficient
from umrap_core.solvers.problem import SeriesProblem, single_scores
from umrap_core.solvers.staircase import TAG_STRIDE, merge_shifted

_MERGE_STEPS = 120_000_000
_STORED_POINTS = 25_000_000
_PRICES = (0.03, 0.1, 0.2, 0.35, 0.6, 1.0, 1.7, 3.0, 6.0, 20.0, 1000.0)


def seeds(problem: SeriesProblem, check: Callable[[], None], effort: float = 1.0) -> Iterator[Picks]:
    """The additive front. Under limits, also those that result when the resources are given a price."""
    risk, cost = single_scores(problem)
    yield additive_front(problem.starts, risk, cost, check, effort)
    if not len(problem.limits):
        return
    shares = problem.use / np.maximum(problem.use.mean(axis=0), 1e-300)
    baskets = [*shares.T, shares.mean(axis=1)] if len(problem.limits) > 1 else [shares[:, 0]]
    for basket in baskets:
        for price in _PRICES:
            priced = cost + price * (cost.mean() or 1.0) * basket
            yield additive_front(problem.starts, risk, priced, check, effort / (len(_PRICES) * len(baskets)))


def additive_front(starts: Ints, risk: Floats, cost: Floats, check: Callable[[], None], effort: float) -> Picks:
    """The designs with efficient sums, by merging one subsystem at a time.

    Exact unless a staircase outgrows the room that time and memory allow; it is then thinned.
    """
    useful = [efficient(risk[low:high], cost[low:high]) for low, high in pairwise(starts)]
    room = max(64, int(effort * min(_MERGE_STEPS / sum(map(len, useful)), _STORED_POINTS / len(useful), 200_000)))
    buffers = np.empty((2, 2 * room, 3))
    staircase = np.zeros((1, 3))
    parents, choices = [], []
    for start, picks in zip(starts, useful, strict=False):
        check()
        staircase = _extend(staircase, cost[start + picks], risk[start + picks], picks, buffers).copy()
        parent, choice = np.divmod(staircase[:, 2].astype(np.int64), TAG_STRIDE)
        parents.append(parent.astype(np.int32))
        choices.append(choice.astype(np.uint16))
    designs = np.empty((len(useful), len(staircase)), dtype=np.uint16)
    points = np.arange(len(staircase), dtype=np.int32)
    for subsystem in reversed(range(len(useful))):
        designs[subsystem], points = choices.pop()[points], parents.pop()[points]
    return np.ascontiguousarray(designs.T)


@kernel
def _extend(base: Floats, cost: Floats, risk: Floats, picks: Ints, buffers: Floats) -> Floats:
    count, side = 0, 0
    for i in range(len(picks)):
        count = merge_shifted(buffers[side, :count], base, cost[i], risk[i], picks[i], buffers[1 - side])
        side = 1 - side
        while 2 * count > buffers.shape[1]:
            count = _thin(buffers[side], count)
    return buffers[side, :count]


@kernel
def _thin(points: Floats, count: int) -> int:
    """Drop about a third of the points: those whose loss leaves the smallest holes, and never two neighbours."""
    holes = np.empty(count)
    mean = 0.0
    for i in range(1, count - 1):
        depth = (points[i - 1, 1] - points[i, 1]) / points[i - 1, 1]
        holes[i] = math.log(depth * (points[i + 1, 0] - points[i, 0]) / points[i + 1, 0] + 1e-300)
        mean += holes[i] / (count - 2)
    kept, dropped_last = 1, False
    for i in range(1, count):
        dropped_last = i < count - 1 and not dropped_last and holes[i] <= mean + 1e-6
        if not dropped_last:
            for column in range(3):
                points[kept, column] = points[i, column]
            kept += 1
    return kept
