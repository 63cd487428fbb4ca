"""Sharing a budget among the members of a rule, by branch and bound.

A box gives each member a range of rows in its floor. Nothing in it costs less than its low corner, nor is safer than
its high corner. So any boxes that cover all rows make a floor. Those that promise most are halved until time is up.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from umrap_core.model.decision_diagram import DOWN
from umrap_core.model.plan import part_states
from umrap_core.model.problem import PlantProblem
from umrap_core.numerics.arrays import Floats, Picks
from umrap_core.solvers.archive import efficient
from umrap_core.solvers.groups.bound import gaps_to

Window = tuple[float, float]
"""The costs between which a floor has to be tight."""

_VALUES_AT_ONCE = 100_000
_SHARE_HALVED = 0.35
_ENOUGH = 0.5
"""Of the width of a cell: a box that promises no more than this is left whole."""


class Boxes(NamedTuple):
    cost: Floats
    score: Floats
    high: Picks
    best: Picks
    """For each box, the cheapest corner of any box that has as good a score."""


def states_in_pieces(rule: PlantProblem, picks: Picks) -> Iterator[tuple[int, Floats]]:
    """Each with the place of its first design."""
    step = _VALUES_AT_ONCE // rule.states.shape[2] + 1
    for first in range(0, len(picks), step):
        rows = rule.starts[:-1] + picks[first : first + step]
        yield first, part_states(rule.plan, rule.states, rule.counts, rows)[:, 0]


def refined(
    rule: PlantProblem,
    weights: Floats,
    corners: tuple[Picks, Picks],
    most: int,
    cells: int,
    window: Window,
    check: Callable[[], None],
) -> Boxes:
    """Up to `most`, cheapest first, from boxes with these low and high corners. `weights` make a score of states."""

    def score_of(picks: Picks) -> Floats:
        return np.concatenate([states[:, DOWN] @ weights for _, states in states_in_pieces(rule, picks)])

    def cost_of(picks: Picks) -> Floats:
        return rule.totals(rule.amounts[0], picks)[:, 0]

    count = len(corners[0])
    low, high = np.empty((2, max(most, count), corners[0].shape[1]), dtype=np.uint16)
    cost, score = np.empty((2, len(low)))
    low[:count], high[:count] = corners
    cost[:count], score[:count] = cost_of(low[:count]), score_of(high[:count])
    best = _Reached(high[:0], score[:0], cost[:0]).including(high[:count], score[:count], cost_of(high[:count]))
    still_open = np.arange(count)
    while count < most:
        check()
        promise = gaps_to(best.score, best.cost, score[still_open], cost[still_open])
        is_open = (promise > _ENOUGH / cells) & (cost[still_open] <= window[1])
        still_open, promise = still_open[is_open], promise[is_open]
        if not len(still_open):
            break
        wanted = min(int(_SHARE_HALVED * len(still_open)) + 8, len(still_open), most - count)
        halved, new = still_open[np.argpartition(-promise, wanted - 1)[:wanted]], np.arange(count, count + wanted)
        low[new], high[new], low[halved] = low[halved], *_halves(rule, low[halved], high[halved])
        cost[new], score[new], cost[halved] = cost[halved], score_of(high[new]), cost_of(low[halved])
        dearest = cost_of(high[new])
        best = best.including(high[new], score[new], dearest)
        still_open, count = np.append(still_open, new[dearest >= window[0]]), count + wanted
    order = np.argsort(cost[:count])
    as_good = np.minimum(np.searchsorted(-best.score, -score[order]), len(best.score) - 1)
    return Boxes(cost[order], score[order], high[order], best.picks[as_good])


class _Reached(NamedTuple):
    """The efficient ones among the high corners."""

    picks: Picks
    score: Floats
    cost: Floats

    def including(self, picks: Picks, score: Floats, cost: Floats) -> "_Reached":
        cheaper = np.append(np.inf, self.score)[np.searchsorted(self.cost, cost, side="right")]
        fresh = score < cheaper
        score, cost = np.append(self.score, score[fresh]), np.append(self.cost, cost[fresh])
        kept = efficient(score, cost)
        return _Reached(np.vstack([self.picks, picks[fresh]])[kept], score[kept], cost[kept])


def _halves(rule: PlantProblem, low: Picks, high: Picks) -> tuple[Picks, Picks]:
    """The high corners of the lower halves and the low ones of the upper, across the widest range of costs."""
    firsts, boxes = rule.starts[:-1], np.arange(len(low))
    widest = (rule.cost[firsts + high, 0] - rule.cost[firsts + low, 0]).argmax(axis=1)
    start, end = low[boxes, widest], high[boxes, widest]
    middle = start + (end - start) // 2
    high[boxes, widest], low[boxes, widest] = middle, np.minimum(middle + 1, end)
    return high, low
