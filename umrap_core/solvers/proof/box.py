"""The choices that a proof has not ruled out yet, and values of them that add over the subsystems."""

import math
from dataclasses import dataclass

import numpy as np

from umrap_core.model.scoring import EXPECTED, HAZARD
from umrap_core.numerics.arrays import Bools, Floats, Ints, Picks
from umrap_core.numerics.compiled import kernel
from umrap_core.solvers.bottlenecks import of_one_bottleneck
from umrap_core.solvers.problem import SeriesProblem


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
    def covering(cls, problem: SeriesProblem) -> list["Box"]:
        """Between them they hold every design. There is just one unless some choices are undersized."""
        levels = problem.hazard.shape[1]
        whole = cls(np.arange(len(problem.hazard)), problem.starts, np.zeros(levels), np.full(levels, np.inf))
        return [whole.only(keep) for keep in of_one_bottleneck(problem)]

    @property
    def sizes(self) -> Ints:
        return self.starts[1:] - self.starts[:-1]

    def only(self, keep: Bools) -> "Box":
        kept = keep.nonzero()[0]
        return Box(self.rows[kept], kept.searchsorted(self.starts), self.low, self.high)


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
        return Reference(hazard, problem.level_weights, np.ones(1))
    rise = -np.expm1(hazard[0] - hazard)
    roots = np.sqrt(problem.weights)
    direction = roots * _unit(roots * problem.deviations(rise))
    return Reference(hazard, np.outer(problem.shares, direction).ravel(), _unit(cost))


def _unit(vector: Floats) -> Floats:
    scaled = vector / (np.abs(vector).max() or 1.0)
    return scaled / (math.sqrt((scaled**2).sum()) or 1.0)


def weights_of_steps(direction: Floats, high: Floats) -> Floats:
    """Weights on the hazard's steps from level to level, whose sum is at most a target's spread.

    At each level of output the direction rises and sums to 0, so a . U is a sum of U's steps, each weighted by the
    direction's tail sum, which is not negative. A step of U is at least exp(-high) times the step of H.
    """
    return np.maximum(direction[:0:-1].cumsum()[::-1], 0.0) * np.exp(-high[1:])


@kernel
def project(table: Floats, rows: Ints, direction: Floats, values: Floats, column: int) -> None:
    for i in range(len(rows)):
        total = 0.0
        for level in range(len(direction)):
            total += table[rows[i], level] * direction[level]
        values[i, column] = total


@kernel
def project_steps(table: Floats, rows: Ints, step_weights: Floats, values: Floats) -> None:
    for i in range(len(rows)):
        total = 0.0
        for level in range(len(step_weights)):
            total += (table[rows[i], level + 1] - table[rows[i], level]) * step_weights[level]
        values[i, 0] = total


@kernel
def subtract_least(values: Floats, starts: Ints) -> Floats:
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
