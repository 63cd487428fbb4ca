"""The front of a problem in which risk and cost simply add over the subsystems."""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np

from umrap_core.numerics.arrays import Floats, Ints, Picks
from umrap_core.numerics.compiled import kernel
from umrap_core.solvers.archive import efficient
from umrap_core.solvers.room import reserved
from umrap_core.solvers.staircase import merge_shifted

_MERGE_STEPS = 120_000_000
_STORED_POINTS = 20_000_000
_PICKS_AT_ONCE = 1_000_000
_STRIDE = 16
"""A sketch of a staircase holds one point in so many."""


def useful_rows(starts: Ints, risk: Floats, cost: Floats) -> list[Ints]:
    """For each subsystem, its efficient choices, cheapest first."""
    return [low + efficient(risk[low:high], cost[low:high]) for low, high in pairwise(starts)]


def additive_front(
    starts: Ints, risk: Floats, cost: Floats, check: Callable[[], None], effort: float, *, in_order: bool = True
) -> Iterator[Picks]:
    """The designs with efficient sums, cheapest first and a block at a time, by merging one subsystem after another.

    Exact unless a staircase outgrows the room that time and memory allow; it is then thinned. Of designs that
    tie, merging `in_order` keeps the one that spends on the earlier subsystem. Otherwise it is faster.
    """
    useful = useful_rows(starts, risk, cost)
    room = max(64, int(effort * min(_MERGE_STEPS / sum(map(len, useful)), _STORED_POINTS / len(useful), 200_000)))
    order = np.arange(len(useful))
    if not in_order:  # dear subsystems stretch a staircase most, so it stays short for longest if they come last
        order = np.argsort([cost[rows[-1]] - cost[rows[0]] for rows in useful], kind="stable")
    # A tag holds the place of a choice among the useful ones and, in its lowest bits, the point that this extended.
    bits = room.bit_length()
    tags, firsts = reserved((room * len(useful),), np.uint32), np.zeros(len(useful) + 1, dtype=np.int64)
    buffers, sketches = reserved((2, 3, 2 * room, 3))
    size = 1
    buffers[0, 0] = 0.0
    for stage, subsystem in enumerate(order):
        check()
        rows = useful[subsystem]
        base, out, spare = buffers[stage % 2, :size], buffers[1 - stage % 2], buffers[2]
        windows = np.zeros((len(rows), 2), dtype=np.int64)
        windows[:, 1] = size
        if size > 16 * _STRIDE:
            few = base[::_STRIDE].copy()
            count = _extend(few, cost[rows], risk[rows], windows // _STRIDE, bits, sketches[0], spare)
            _narrow_windows(base, cost[rows], risk[rows], sketches[0, :count], windows)
        size = _extend(base, cost[rows], risk[rows], windows, bits, out, spare)
        firsts[stage + 1] = firsts[stage] + size
        tags[firsts[stage] : firsts[stage + 1]] = out[:size, 2]
    del buffers, sketches, base, out, spare  # before the archive grows
    picks = np.concatenate([rows - start for rows, start in zip(useful, starts, strict=False)])
    offsets = np.cumsum([0, *map(len, useful)])
    block = max(_PICKS_AT_ONCE // len(useful), 4096)
    for first in range(0, size, block):
        check()
        points = np.arange(first, min(first + block, size))
        designs = np.empty((len(points), len(useful)), dtype=np.uint16)
        _trace_back(tags, firsts, bits, order, picks, offsets, points, designs)
        yield designs


@kernel
def _narrow_windows(base: Floats, cost: Floats, risk: Floats, sketch: Floats, windows: Ints) -> None:
    """For each choice, leave out the stretches at both ends of `base` whose sums with it the sketch beats."""
    for choice in range(len(cost)):
        first, end, rival = len(base), 0, 0
        for low in range(0, len(base), _STRIDE):
            high = min(low + _STRIDE, len(base))
            least_cost, least_risk = base[low, 0] + cost[choice], base[high - 1, 1] + risk[choice]
            while rival < len(sketch) and sketch[rival, 0] < least_cost:
                rival += 1
            if rival == 0 or sketch[rival - 1, 1] > least_risk:
                first, end = min(first, low), high
        windows[choice, 0], windows[choice, 1] = first, end


@kernel
def _extend(base: Floats, cost: Floats, risk: Floats, windows: Ints, bits: int, out: Floats, spare: Floats) -> int:
    """Write the efficient sums of each choice with its window of `base`, at most half of what `out` holds."""
    count = 0
    for choice in range(len(cost)):
        first, end = windows[choice, 0], windows[choice, 1]
        if first >= end:
            continue
        settled = count
        while settled > 0 and out[settled - 1, 0] >= base[first, 0] + cost[choice]:
            settled -= 1
        settled = max(settled - 1, 0)  # the last cheaper point may beat some of the new ones
        for i in range(count - settled):
            for column in range(3):
                spare[i, column] = out[settled + i, column]
        tag = (choice << bits) + first
        count = settled + merge_shifted(
            spare[: count - settled], base[first:end], cost[choice], risk[choice], tag, out[settled:]
        )
        while 2 * count > len(out):
            count = _thin(out, count)
    return count


@kernel
def _thin(points: Floats, count: int) -> int:
    """Drop about a third of the points: those whose loss leaves the smallest holes, and never two neighbours."""
    logs, samples = 0.0, 0
    for i in range(1, count - 1, 1 + count // 500):
        logs += math.log(_hole(points[i - 1, 1], points[i, 1], points[i, 0], points[i + 1, 0]) + 1e-300)
        samples += 1
    typical = math.exp(logs / samples) * (1 + 1e-6)
    kept, dropped_last = 1, False
    for i in range(1, count):
        may_go = i < count - 1 and not dropped_last
        dropped_last = may_go and _hole(points[i - 1, 1], points[i, 1], points[i, 0], points[i + 1, 0]) <= typical
        for column in range(3):
            points[kept, column] = points[i, column]
        kept += not dropped_last
    return kept


@kernel
def _hole(risk_before: float, risk: float, cost: float, cost_after: float) -> float:
    return (risk_before - risk) / risk_before * ((cost_after - cost) / cost_after)


@kernel
def _trace_back(
    tags: np.ndarray, firsts: Ints, bits: int, order: Ints, picks: Ints, offsets: Ints, points: Ints, out: Picks
) -> None:
    for low in range(0, len(points), 64):  # so few designs stay in the cache
        for stage in range(len(order) - 1, -1, -1):
            subsystem, first = order[stage], firsts[stage]
            offset = offsets[subsystem]
            for design in range(low, min(low + 64, len(points))):
                tag = tags[first + points[design]]
                out[design, subsystem], points[design] = picks[offset + (tag >> bits)], tag & ((1 << bits) - 1)
