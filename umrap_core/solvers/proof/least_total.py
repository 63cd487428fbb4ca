"""Branch and bound for the least cost + price * risk.

A better design lies below the line of the least total so far. A staircase of corners just above that line covers
it, and the usual bounds then close nearly every choice. Where too many designs are left, the range of cost is halved,
which makes the steps finer.
"""

import math
from collections.abc import Callable

import numpy as np

from umrap_core.numerics.arrays import Floats
from umrap_core.solvers.archive import Archive
from umrap_core.solvers.problem import SeriesProblem
from umrap_core.solvers.proof.bounds import Relaxation, relax
from umrap_core.solvers.proof.box import Box, reference
from umrap_core.solvers.proof.listing import Lister

_CORNERS = 400
_MOST_ROUNDS = 20
_MOST_RANGES = 300
_LISTED_DESIGNS, _STAIRCASE_POINTS = 3_000, 100_000


def prove_least_total(
    archive: Archive[SeriesProblem],
    price: float,
    max_risk: float,
    costs: tuple[float, float],
    least_total: Callable[[], float],
) -> bool:
    """Add to the archive until no design within `max_risk` and that range of cost can have a total below
    `least_total()`, which must follow the archive. False if that takes too long."""
    problem = archive.problem
    lister = Lister(archive, _LISTED_DESIGNS, _STAIRCASE_POINTS)

    def tightened(box: Box, low: float, high: float) -> tuple[Relaxation | None, float, float]:
        relaxation, slack = None, math.inf
        for _ in range(_MOST_ROUNDS):
            total, (least, most) = least_total(), _range_of_cost(problem, box)
            low, high = max(low, least), min(high, most, total)
            if low > high or low >= total:
                return None, low, high
            steps = np.linspace(low, high, _CORNERS + 1)
            corners = _efficient(steps[1:] * (1 + 1e-13) + 1e-300, np.minimum((total - steps[:-1]) / price, max_risk))
            member = min(int(archive.cost.searchsorted((low + high) / 2)), len(archive) - 1)
            relaxation = relax(problem, box, corners, reference(problem, archive.picks(np.array([member]))[0]))
            if relaxation is None or relaxation.slack > 0.8 * slack:
                break
            box, slack = relaxation.box, relaxation.slack
        return relaxation, low, high

    ranges = [(box, *costs) for box in Box.covering(problem)]
    for _ in range(_MOST_RANGES + len(ranges)):
        relaxation, low, high = tightened(*ranges.pop())
        if relaxation is not None:
            listed = lister.candidates(relaxation, _STAIRCASE_POINTS)
            if not listed.complete:
                ranges += [(relaxation.box, low, (low + high) / 2), (relaxation.box, (low + high) / 2, high)]
        if not ranges:
            return True
    return False


def _range_of_cost(problem: SeriesProblem, box: Box) -> tuple[float, float]:
    costs, firsts = problem.cost[box.rows, 0], box.starts[:-1]
    return np.minimum.reduceat(costs, firsts).sum() * (1 - 1e-13), np.maximum.reduceat(costs, firsts).sum() * (
        1 + 1e-13
    )


def _efficient(costs: Floats, risks: Floats) -> Floats:
    """The corners that no other lies above: of those at one risk, the dearest."""
    return np.column_stack([costs, risks])[np.append(risks[1:] < risks[:-1], True)]
