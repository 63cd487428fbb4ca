"""Undersized choices in a series. A design's *bottleneck* is the highest level of output that all its rows reach.

Above it the design is always short, and a hazard that may be small or endless spoils every additive score and bound.
Among designs of one bottleneck, those levels are simply lost, and the rest is a series like any other.
"""

from collections.abc import Iterator

import numpy as np

from umrap_core.model.redundancy import MAX_HAZARD
from umrap_core.numerics.arrays import Bools, Ints
from umrap_core.solvers.problem import SeriesProblem


def _reach(problem: SeriesProblem) -> tuple[Ints, list[int]]:
    """How many levels each choice reaches, and the bottlenecks that designs can have, the lowest first."""
    if len(problem.shares) == 1:
        return np.ones(len(problem.hazard), dtype=np.int64), [1]
    reach = (problem.hazard[:, :: len(problem.weights)] < MAX_HAZARD).sum(axis=1)
    highest = np.maximum.reduceat(reach, problem.starts[:-1]).min()
    return reach, np.unique(reach[reach <= highest]).tolist()


def by_bottleneck(problem: SeriesProblem) -> list[tuple[SeriesProblem, Ints]]:
    """For each bottleneck, the choices that reach it at the levels up to it, and their rows in the whole problem."""
    reach, bottlenecks = _reach(problem)
    if bottlenecks == [len(problem.shares)]:
        return [(problem, np.arange(len(reach)))]
    parts = []
    for bottleneck in (level for level in bottlenecks if level):
        rows, levels = np.flatnonzero(reach >= bottleneck), bottleneck * len(problem.weights)
        part = problem._replace(
            starts=rows.searchsorted(problem.starts),
            shares=problem.shares[:bottleneck].copy(),
            hazard=problem.hazard[rows, :levels],
            rise=problem.rise[rows, :levels],
            cost=problem.cost[rows],
            use=problem.use[rows],
        )
        parts.append((part, rows))
    return parts


def of_one_bottleneck(problem: SeriesProblem) -> Iterator[Bools]:
    """Sets of choices that hold every design once between them, each of one bottleneck. The highest comes first.

    A design belongs to the set of the first subsystem that reaches no higher than its bottleneck.
    """
    reach, bottlenecks = _reach(problem)
    subsystem_of = np.repeat(np.arange(problem.subsystems), np.diff(problem.starts))
    for bottleneck in reversed(bottlenecks):
        for first in np.unique(subsystem_of[reach == bottleneck]).tolist():
            keep = np.where(subsystem_of < first, reach > bottleneck, reach >= bottleneck)
            keep &= (subsystem_of != first) | (reach == bottleneck)
            if not np.logical_or.reduceat(keep, problem.starts[:-1]).all():
                break
            yield keep
