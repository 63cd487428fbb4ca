"""Lower bounds on both objectives that add over the subsystems, and what they rule out.

The question is always whether some design lies below one of a few *corners*, points (cost, risk) between neighbours
on the known front. Such designs are the *targets*. A box holds every target, and bounds need hold for targets only.
"""

from dataclasses import dataclass

import numpy as np

from umrap_core.model.scoring import EXPECTED, HAZARD
from umrap_core.numerics.arrays import Floats, Ints
from umrap_core.solvers.problem import SeriesProblem
from umrap_core.solvers.proof.box import Box, Reference, project, project_steps, subtract_least, weights_of_steps
from umrap_core.solvers.proof.hazard_range import hazard_range, narrow_range
from umrap_core.solvers.proof.prices import best_prices

_ROUNDING = 1e-14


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
    if (narrowed := hazard_range(problem, box, corners[-1, 0], corners[0, 1], near)) is None:
        return None
    low, high = narrowed
    # Columns: the bound on risk, the bound on cost, and each resource. All are counted from each subsystem's least.
    values = np.empty((len(box.rows), 2 + len(problem.limits)))
    offset = _bound_risk(problem, box.rows, low, high, near, values)
    project(problem.cost, box.rows, near.cost_direction, values, 1)
    values[:, 2:] = problem.use[box.rows]
    least = subtract_least(values, box.starts)
    corners = corners - (least[1], least[0] + offset)
    corners = corners[(corners > 0).all(axis=1)]
    spare = problem.limits - least[2:]
    if not len(corners) or (spare < 0).any():
        return None
    room = np.concatenate([[corners[0, 1], corners[-1, 0]], spare])
    prices = best_prices(values, box.starts, corners, room)
    reduced = (values * prices).sum(axis=1, keepdims=True)
    allowance = (prices[2:] * spare).sum()
    ceiling = (corners[:, 1] + prices[1] * corners[:, 0]).max() + allowance
    slack = ceiling * (1 + _ROUNDING) - subtract_least(reduced, box.starts)[0]
    keep = (reduced[:, 0] < slack) & (values <= room).all(axis=1)
    box = Box(box.rows, box.starts, low, high).only(keep)
    if not box.sizes.all():
        return None
    values = values[keep]
    if problem.measure != HAZARD:
        narrow_range(problem.hazard, box.rows, box.starts, reduced[keep, 0] / slack, near.hazard, low, high)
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
        project(problem.hazard, rows, direction, values, 0)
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
        step_weights = weights_of_steps(direction, high)
        if (step_weights * np.diff(at)).sum() >= (coefficients * at).sum() + constant:
            project_steps(problem.hazard, rows, step_weights, values)
            return 0.0
    project(problem.hazard, rows, coefficients, values, 0)
    return float(constant)
