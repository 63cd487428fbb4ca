"""A few clearly different designs out of hundreds."""

import numpy as np

from umrap_core.numerics.arrays import Floats, Ints

SIZE = 12
_LEAST_STEP = 1.05  # each design has at most 1/1.05 of the downtime of the one before


def shortlist(unavailability: Floats, cost: Floats) -> Ints:
    """Positions in a front (cheapest first): its cheapest design, then steps that cut downtime by like factors.

    Steps land where possible on the front's convex hull, whose designs are the best value at some price of downtime.
    """
    if not len(cost):
        return np.empty(0, dtype=np.int64)
    logs = np.log(np.maximum(unavailability, 1e-300))
    hull = lower_hull(cost.tolist(), unavailability.tolist())
    steps = hull[_even_steps(logs[hull])]
    return steps if 2 * len(steps) > SIZE else _even_steps(logs)


def bend(unavailability: Floats, cost: Floats) -> int:
    """The position in a front past which downtime is dearer to cut than it is on average from end to end."""
    downtime, spending = (values / (np.ptp(values) or 1.0) for values in (unavailability, cost))
    return int((downtime + spending).argmin())


def _even_steps(logs: Floats) -> Ints:
    """The smallest step, of those tried, that gets down the front in at most SIZE designs."""
    rising, step = -logs, np.log(_LEAST_STEP)
    while True:
        chosen = [0]
        while len(chosen) <= SIZE:
            following = int(np.searchsorted(rising, rising[chosen[-1]] + step))
            if following == len(logs):
                break
            chosen.append(following)
        if len(chosen) <= SIZE:
            return np.array(chosen, dtype=np.int64)
        step *= 1.03


def lower_hull(x: list[float], y: list[float]) -> Ints:
    hull: list[int] = []
    for new in range(len(x)):
        while len(hull) > 1:
            first, last = hull[-2:]
            if (y[first] - y[last]) * (x[new] - x[last]) > (y[last] - y[new]) * (x[last] - x[first]):
                break
            hull.pop()
        hull.append(new)
    return np.array(hull, dtype=np.int64)
