"""The prices that make a Lagrangian bound tightest."""

import math

import numpy as np

from umrap_core.numerics.arrays import Floats, Ints
from umrap_core.numerics.compiled import kernel


@kernel
def best_prices(values: Floats, starts: Ints, corners: Floats, room: Floats) -> Floats:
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
