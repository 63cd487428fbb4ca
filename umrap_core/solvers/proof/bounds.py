"""Lower bounds on both objectives that add over the subsystems, and what they rule out.

The question is always whether some design lies below one of a few *corners*, points (cost, risk) between neighbours
on the known front. Such designs are the *targets*. A box holds every target, and bounds need hold for targets only.
"""

import math
from dataclasses import dataclass

import numpy as np

from umrap_core.model.scoring import EXPECTED, HAZARD
from umrap_core.numerics.arrays import Bools, Floats, Ints, Picks
from umrap_core.numerics.compiled import kernel
from umrap_core.solvers.problem import SeriesProblem

_ROUNDING = 1e-14
_RANGE_PRICES = (2.0, 0.5, 0.12, 0.03)


@dataclass(frozen=True)
class Box:
    rows: Ints
    """The choices still open, rising."""
    starts: Ints
    """Where each subsystem begins in `rows`, and then their number."""
    low: Floats
    high: Floats
    """The least and most hazard that a target can have at each belief level."""

    @classmethod
    def whole(cls, problem: SeriesProblem) -> "Box":
        levels = len(problem.weights)
        return cls(np.arange(len(problem.hazard)), problem.starts, np.zeros(levels), np.full(levels, np.inf))

    def only(self, keep: Bools) -> "Box":
        return Box(self.rows[keep], np.append(0, np.cumsum(keep))[self.starts], self.low, self.high)


@dataclass(frozen=True)
class Reference:
    """A design near the corners, at which the bounds are to be tight."""

    hazard: Floats
    risk_direction: Floats
    """a, such that risk >= a . U for every design."""
    cost_direction: Floats


def reference(problem: SeriesProblem, design: Picks) -> Reference:
    """A length is at least its projection on any unit vector (Cauchy-Schwarz), and equals that on its own direction."""
    rows = problem.starts[:-1] + design
    hazard, cost = problem.hazard[rows].sum(axis=0), problem.cost[rows].sum(axis=0)
    if problem.measure in (EXPECTED, HAZARD):
        return Reference(hazard, problem.weights, np.ones(1))
    rise = -np.expm1(hazard[0] - hazard)
    roots = np.sqrt(problem.weights)
    return Reference(hazard, roots * _unit(roots * (rise - (rise * problem.weights).sum())), _unit(cost))


def _unit(vector: Floats) -> Floats:
    scaled = vector / (np.abs(vector).max() or 1.0)
    return scaled / (math.sqrt((scaled**2).sum()) or 1.0)


@dataclass(frozen=True)
class Relaxation:
    """A target's sums of `cost` and `risk`, a value for each row of the box, lie below one of `corners`."""

    box: Box
    cost: Floats
    risk: Floats
    corners: Floats
    slope: float
    """Risk per unit of cost, at which risk + slope * cost separates best."""
    slack: float
    """How far that sum can be above its least."""


def relax(problem: SeriesProblem, box: Box, corners: Floats, near: Reference) -> Relaxation | None:
    """Bound the objectives on a box, and shrink it by what the bounds show. None if it holds no target."""
    low, high = box.low.copy(), box.high.copy()
    if not _clip_range(problem.hazard, box.rows, box.starts, low, high):
        return None
    # Columns: the bound on risk, the bound on cost, and each resource. All are counted from each subsystem's least.
    values = np.empty((len(box.rows), 2 + len(problem.limits)))
    offset = _bound_risk(problem, box.rows, low, high, near, values)
    _project(problem.cost, box.rows, near.cost_direction, values, 1)
    values[:, 2:] = problem.use[box.rows]
    least = _subtract_least(values, box.starts)
    corners = corners - (least[1], least[0] + offset)
    corners = corners[(corners > 0).all(axis=1)]
    spare = problem.limits - least[2:]
    if not len(corners) or (spare < 0).any():
        return None
    room = np.concatenate([[corners[0, 1], corners[-1, 0]], spare])
    prices = _best_prices(values, box.starts, corners, room)
    reduced = (values * prices).sum(axis=1, keepdims=True)
    allowance = (prices[2:] * spare).sum()
    ceiling = (corners[:, 1] + prices[1] * corners[:, 0]).max() + allowance
    slack = ceiling * (1 + _ROUNDING) - _subtract_least(reduced, box.starts)[0]
    keep = (reduced[:, 0] < slack) & (values <= room).all(axis=1)
    box = Box(box.rows, box.starts, low, high).only(keep)
    if not np.diff(box.starts).all():
        return None
    values = values[keep]
    if problem.measure != HAZARD:
        _narrow_range(problem.hazard, box.rows, box.starts, reduced[keep, 0] / slack, near.hazard, low, high)
    # A feasible design uses at most the spare resources, so charging for use and refunding the spare keeps a bound.
    risk = values[:, 0] + (values[:, 2:] * prices[2:]).sum(axis=1)
    corners[:, 1] += allowance * (1 + _ROUNDING)
    return Relaxation(box, values[:, 1].copy(), risk, corners, prices[1], slack)


def _bound_risk(
    problem: SeriesProblem, rows: Ints, low: Floats, high: Floats, near: Reference, values: Floats
) -> float:
    """Write each choice's share of a bound on risk into column 0, and return the bound's constant."""
    direction = near.risk_direction
    if problem.measure == HAZARD:
        _project(problem.hazard, rows, direction, values, 0)
        return 0.0
    # U = 1 - exp(-H) is concave in the hazard H: above its chord over [low, high], and below each tangent.
    at = np.clip(near.hazard, low, high)
    width = np.maximum(high - low, 1e-300)
    anchor = np.where(direction >= 0, low, at)
    slope = np.exp(-anchor) * np.where(direction >= 0, -np.expm1(-width) / width, 1.0)
    coefficients = direction * slope
    constant = -(direction * np.expm1(-anchor) + coefficients * anchor).sum()
    if problem.measure != EXPECTED:
        constant -= _ROUNDING * (np.abs(direction) * -np.expm1(-high) + np.abs(coefficients) * high).sum()
        # The direction rises and sums to 0, so a . U is a sum of U's steps from level to level, each weighted by the
        # direction's tail sum, which is not negative. A step of U is at least exp(-high) times the step of H.
        step_weights = np.maximum(np.cumsum(direction[:0:-1])[::-1], 0.0) * np.exp(-high[1:])
        if (step_weights * np.diff(at)).sum() >= (coefficients * at).sum() + constant:
            _project_steps(problem.hazard, rows, step_weights, values)
            return 0.0
    _project(problem.hazard, rows, coefficients, values, 0)
    return float(constant)


@kernel
def _project(table: Floats, rows: Ints, direction: Floats, values: Floats, column: int) -> None:
    for i in range(len(rows)):
        total = 0.0
        for level in range(len(direction)):
            total += table[rows[i], level] * direction[level]
        values[i, column] = total


@kernel
def _project_steps(table: Floats, rows: Ints, step_weights: Floats, values: Floats) -> None:
    for i in range(len(rows)):
        total = 0.0
        for level in range(len(step_weights)):
            total += (table[rows[i], level + 1] - table[rows[i], level]) * step_weights[level]
        values[i, 0] = total


@kernel
def _subtract_least(values: Floats, starts: Ints) -> Floats:
    totals = np.zeros(values.shape[1])
    for subsystem in range(len(starts) - 1):
        for column in range(values.shape[1]):
            least = np.inf
            for i in range(starts[subsystem], starts[subsystem + 1]):
                least = min(least, values[i, column])
            for i in range(starts[subsystem], starts[subsystem + 1]):
                values[i, column] -= least
            totals[column] += least
    return totals


@kernel
def _clip_range(hazard: Floats, rows: Ints, starts: Ints, low: Floats, high: Floats) -> bool:
    """Clip the range to what the open choices can add up to. False if nothing is left of it."""
    nothing = np.zeros(len(rows))
    zero = np.zeros(len(low))
    _priced_range(hazard, rows, starts, nothing, zero, low, high)
    for level in range(len(low)):  # noqa: SIM110 (numba has no generator expressions)
        if low[level] > high[level]:
            return False
    return True


@kernel
def _narrow_range(
    hazard: Floats, rows: Ints, starts: Ints, shares: Floats, scale: Floats, low: Floats, high: Floats
) -> None:
    prices = np.empty(len(scale))
    for factor in _RANGE_PRICES:
        for level in range(len(scale)):
            prices[level] = factor * scale[level]
        _priced_range(hazard, rows, starts, shares, prices, low, high)


@kernel
def _priced_range(
    hazard: Floats, rows: Ints, starts: Ints, shares: Floats, prices: Floats, low: Floats, high: Floats
) -> None:
    """A target's shares of the slack sum to at most 1, so its H is at most price + the sum over the subsystems of
    max(h - price * share), for any price that is not negative. Likewise from below."""
    levels = len(low)
    least, most = np.empty(levels), np.empty(levels)
    floor, ceiling = np.zeros(levels), np.zeros(levels)
    for subsystem in range(len(starts) - 1):
        for level in range(levels):
            least[level], most[level] = np.inf, -np.inf
        for i in range(starts[subsystem], starts[subsystem + 1]):
            row, share = rows[i], shares[i]
            for level in range(levels):
                below, above = hazard[row, level] + prices[level] * share, hazard[row, level] - prices[level] * share
                least[level] = below if below < least[level] else least[level]
                most[level] = above if above > most[level] else most[level]
        for level in range(levels):
            floor[level] += least[level]
            ceiling[level] += most[level]
    for level in range(levels):
        low[level] = max(low[level], floor[level] * (1 - 1e-12) - prices[level])
        high[level] = min(high[level], (ceiling[level] + prices[level]) * (1 + 1e-12) + 1e-12 * prices[level])


@kernel
def _best_prices(values: Floats, starts: Ints, corners: Floats, room: Floats) -> Floats:
    """Prices in risk for cost and each resource that leave the least slack, by the ellipsoid method.

    Any prices that are not negative give a valid bound, so nothing rests on how well this converges.
    """
    size = len(room) - 1
    unit, point, gradient, step = np.empty(size), np.zeros(size), np.empty(size), np.empty(size)
    shape = np.zeros((size, size))
    prices, best, least_slack = np.zeros(size + 1), np.zeros(size + 1), np.inf
    prices[0] = best[0] = 1.0
    for j in range(size):
        unit[j] = room[0] / room[j + 1] if room[j + 1] > 1e-100 else 0.0
        shape[j, j] = 1e8
    for _ in range(40 * size * size):
        negative = -1
        for j in range(size):
            prices[j + 1], gradient[j] = point[j] * unit[j], 0.0
            if point[j] < 0:
                negative = j
        slack = np.inf
        if negative >= 0:
            gradient[negative] = -1.0
        else:
            slack = _slack(values, starts, corners, room, prices, gradient)
            for j in range(size):
                gradient[j] *= unit[j] / room[0]
            if slack < least_slack:
                least_slack = slack
                for j in range(size):
                    best[j + 1] = prices[j + 1]
        reach = _reach(shape, gradient, step)
        if slack < 0 or not reach > 0 or (negative < 0 and math.sqrt(reach) * room[0] < 0.03 * slack):
            break
        _cut_ellipsoid(point, shape, step, reach)
    return best


@kernel
def _reach(shape: Floats, gradient: Floats, step: Floats) -> float:
    """The square of how much lower the slack can be within the ellipsoid. `step` gets the way to its far side."""
    reach = 0.0
    for j in range(len(step)):
        step[j] = 0.0
        for k in range(len(step)):
            step[j] += shape[j, k] * gradient[k]
        reach += gradient[j] * step[j]
    return reach


@kernel
def _cut_ellipsoid(centre: Floats, shape: Floats, step: Floats, reach: float) -> None:
    """Shrink it to the smallest one round the half that lies downhill. In one dimension that is bisection."""
    size = len(centre)
    for j in range(size):
        centre[j] -= step[j] / math.sqrt(reach) / (size + 1)
        for k in range(size):
            cut = shape[j, k] - 2 / (size + 1) * step[j] * step[k] / reach
            shape[j, k] = shape[j, k] / 4 if size == 1 else cut * size * size / (size * size - 1)


@kernel
def _slack(values: Floats, starts: Ints, corners: Floats, room: Floats, prices: Floats, gradient: Floats) -> float:
    """The highest priced corner less the lowest priced design, and its gradient in the prices."""
    slack = -np.inf
    for corner in range(len(corners)):
        if corners[corner, 1] + prices[1] * corners[corner, 0] > slack:
            slack, gradient[0] = corners[corner, 1] + prices[1] * corners[corner, 0], corners[corner, 0]
    for column in range(2, len(room)):
        slack += prices[column] * room[column]
        gradient[column - 1] = room[column]
    for subsystem in range(len(starts) - 1):
        least, taken = np.inf, starts[subsystem]
        for i in range(starts[subsystem], starts[subsystem + 1]):
            priced = values[i, 0]
            for column in range(1, len(room)):
                priced += prices[column] * values[i, column]
            if priced < least:
                least, taken = priced, i
        slack -= least
        for column in range(1, len(room)):
            gradient[column - 1] -= values[taken, column]
    return slack
