"""Floors, and how they are kept short: ways of like cost are merged into one that is no worse than any of them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from umrap_core.numerics.arrays import Floats, Ints, Picks
from umrap_core.numerics.compiled import kernel
from umrap_core.solvers.groups.traits import ALMOST_ONE, Traits

_LEAST_SCALE = 0.01
"""Cells widen in proportion to their cost and this share of the highest."""


class Floor(NamedTuple):
    """For each way to build a part, it has a row that costs no more and is no higher in any trait.

    Costs rise and traits fall from row to row, except that the first may stand apart.
    """

    cost: Floats
    traits: Floats
    columns: tuple[int, ...]
    picks: Picks
    """For each row, a real way that comes near it."""

    def take(self, rows: Ints | slice) -> "Floor":
        return Floor(self.cost[rows], self.traits[rows], self.columns, self.picks[rows])


class Cells:
    """They gather ways, each the sum of two, by cost. Each keeps the least of everything, and its best pair."""

    def __init__(self, kind: Traits, count: int, cheapest: float, dearest: float) -> None:
        self._kind, offset = kind, _LEAST_SCALE * dearest or 1.0
        self._ends = np.append(np.geomspace(cheapest + offset, dearest + offset, count + 1)[1:-1] - offset, np.inf)
        self._cost, self._score = np.full(count, np.inf), np.full(count, np.inf)
        self._traits, self._pairs = np.empty((count, len(kind.weights))), np.empty((count, 2), dtype=np.int64)

    def add_pairs(self, first: tuple[Floats, Floats], second: tuple[Floats, Floats], numbers: Ints) -> None:
        """Each is costs and traits, cheapest first. The second, which is best the longer, has these numbers."""
        kind, cells = self._kind, (self._ends, self._cost, self._score, self._traits, self._pairs)
        _add_pairs(first[0], first[1], second[0], second[1], numbers, kind.are_hazards, kind.weights, *cells)

    def add(self, cost: Floats, traits: Floats, numbers: Ints) -> None:
        self.add_pairs((np.zeros(1), np.zeros((1, traits.shape[1]))), (cost, traits), numbers)

    def rows(self) -> tuple[Floats, Floats, Ints]:
        """The costs, traits and pairs of a floor. It ends their use."""
        count = _carry_on(self._cost, self._score, self._traits, self._pairs)
        return self._cost[:count], self._traits[:count].copy(), self._pairs[:count]


def thinned(kind: Traits, floor: Floor, count: int) -> Floor:
    """With at most so many rows, besides one that stands apart. It may also be given real ways, in any order."""
    floor = floor.take(np.argsort(floor.cost, kind="stable"))
    is_apart = kind.stand_apart(floor.traits)
    if is_apart.all():
        return floor.take(slice(1))
    usual = floor.take(np.flatnonzero(~is_apart))
    cells = Cells(kind, count, usual.cost[0], usual.cost[-1])
    cells.add(usual.cost, usual.traits, np.arange(len(usual.cost)))
    cost, traits, pairs = cells.rows()
    return _with_apart(
        floor.take(np.flatnonzero(is_apart)), Floor(cost, traits, floor.columns, usual.picks[pairs[:, 1]])
    )


def pooled(kind: Traits, floors: list[Floor], count: int) -> Floor:
    """One floor for the ways of several."""
    cost, traits, columns, picks = zip(*floors, strict=True)
    return thinned(kind, Floor(np.concatenate(cost), np.vstack(traits), columns[0], np.vstack(picks)), count)


def _with_apart(apart: Floor, usual: Floor) -> Floor:
    """The first of those that stand apart, if any do, and then the usual rows."""
    if not len(apart.cost):
        return usual
    cost = np.append(min(apart.cost[0], usual.cost[0]), usual.cost)
    traits, picks = np.vstack([apart.traits[:1], usual.traits]), np.vstack([apart.picks[:1], usual.picks])
    return Floor(cost, traits, usual.columns, picks)


def usual_rows(kind: Traits, floor: Floor) -> slice:
    return slice(int(len(floor.cost) > 1 and kind.stand_apart(floor.traits[:1])[0]), len(floor.cost))


def in_series(kind: Traits, floors: list[Floor], pairs: int, count: int, check: Callable[[], None]) -> Floor:
    """Each merger looks at about so many pairs. Those of widest range come last, so that cells stay narrow longest."""
    merged, *others = sorted(floors, key=lambda floor: floor.cost[-1] - floor.cost[0])
    for floor in others:
        check()
        short, long = _short_enough(kind, merged, floor, pairs)
        merged = _both(kind, short, long, count)
    return merged


def _short_enough(kind: Traits, one: Floor, other: Floor, pairs: int) -> list[Floor]:
    """Both, the shorter first, with cells of like width if they must be thinned."""
    short, long = sorted((one, other), key=lambda floor: len(floor.cost))
    if len(short.cost) * len(long.cost) <= pairs:
        return [short, long]
    ratio = (np.ptp(short.cost) + 1e-300) / (np.ptp(long.cost) + 1e-300)
    count = int(np.clip(np.sqrt(pairs * ratio), 2, pairs / 2))
    short = thinned(kind, short, count) if count < len(short.cost) else short
    count = max(pairs // len(short.cost), 2)
    return [short, thinned(kind, long, count) if count < len(long.cost) else long]


def _both(kind: Traits, one: Floor, other: Floor, count: int) -> Floor:
    first, second = (floor.take(usual_rows(kind, floor)) for floor in (one, other))
    cells = Cells(kind, count, first.cost[0] + second.cost[0], first.cost[-1] + second.cost[-1])
    cells.add_pairs(first[:2], second[:2], np.arange(len(second.cost)))
    cost, traits, pairs = cells.rows()
    picks = np.hstack([first.picks[pairs[:, 0]], second.picks[pairs[:, 1]]])
    both = Floor(cost, traits, one.columns + other.columns, picks)
    if len(first.cost) + len(second.cost) == len(one.cost) + len(other.cost):
        return both
    picks = np.hstack([one.picks[:1], other.picks[:1]])
    return _with_apart(
        Floor(one.cost[:1] + other.cost[:1], one.traits[:1] + other.traits[:1], both.columns, picks), both
    )


@kernel
def _add_pairs(
    first_cost: Floats,
    first_traits: Floats,
    second_cost: Floats,
    second_traits: Floats,
    numbers: Ints,
    are_hazards: bool,
    weights: Floats,
    ends: Floats,
    cost: Floats,
    score: Floats,
    traits: Floats,
    pairs: Ints,
) -> None:
    both = np.empty(len(weights))
    for i in range(len(first_cost)):
        cell = 0
        for j in range(len(second_cost)):
            price, own_score = first_cost[i] + second_cost[j], 0.0
            while price > ends[cell]:
                cell += 1
            if are_hazards:
                for trait in range(len(both)):
                    both[trait] = first_traits[i, trait] + second_traits[j, trait]
            else:
                for trait in range(len(both)):
                    one, other = first_traits[i, trait], second_traits[j, trait]
                    higher = one if one > other else other
                    either = one + other - one * other
                    both[trait] = 1.0 if higher == 1 else (either if either < ALMOST_ONE else ALMOST_ONE)
            if cost[cell] == np.inf:
                for trait in range(len(both)):
                    traits[cell, trait] = np.inf
            for trait in range(len(both)):
                own_score += weights[trait] * both[trait]
                traits[cell, trait] = both[trait] if both[trait] < traits[cell, trait] else traits[cell, trait]
            cost[cell] = min(cost[cell], price)
            if own_score < score[cell]:
                score[cell], pairs[cell, 0], pairs[cell, 1] = own_score, i, numbers[j]


@kernel
def _carry_on(cost: Floats, score: Floats, traits: Floats, pairs: Ints) -> int:
    """Give each cell the least of those before it, and move those that lower anything to the front. How many?"""
    count = 0
    for cell in range(len(cost)):
        if cost[cell] == np.inf:
            continue
        before, lowered = count - 1 if count else cell, 0
        for trait in range(traits.shape[1]):
            lowered += traits[cell, trait] < traits[before, trait]
            traits[count, trait] = min(traits[cell, trait], traits[before, trait])
        if lowered or not count:
            best = cell if score[cell] < score[before] else before
            cost[count], score[count] = cost[cell], score[best]
            pairs[count, 0], pairs[count, 1] = pairs[best, 0], pairs[best, 1]
            count += 1
    return count
