"""A first design within the limits, or the reason why there is none."""

from itertools import pairwise

import numpy as np

from umrap_core.arrays import Floats, Picks
from umrap_core.errors import InputError
from umrap_core.solvers.problem import Limits, Problem, score

_NODE_LIMIT = 20_000


def feasible_design(problem: Problem, limits: Limits) -> Picks:
    """One design, as an array of one row."""
    least = np.minimum.reduceat(problem.use, problem.starts[:-1]).sum(axis=0)
    design = _lightest(problem, (problem.use / np.maximum(problem.limits, 1e-200)).sum(axis=1))
    if score(problem, design).feasible[0]:
        return design
    short = [
        (name, value, need)
        for (name, value), need, room in zip(limits, least, problem.limits, strict=True)
        if need > room
    ]
    if short:
        sentences = [
            f"The limit on {name} is {value:.12g}, and the least that would do is {need:.12g}."
            for name, value, need in short
        ]
        raise InputError("No design fits the limits. " + " ".join(sentences))
    cures = []
    for resource, (name, value) in enumerate(limits):
        lightest = _least_within_others(problem, resource)
        if lightest is not None:
            if score(problem, lightest).feasible[0]:
                return lightest
            need = problem.use[problem.starts[:-1] + lightest[0], resource].sum()
            cures.append(f"{name} from {value:.12g} to {need:.12g}")
    floors = ", ".join(f"{name} {need:.12g}" for (name, _), need in zip(limits, least, strict=True))
    cure = (
        f"Raise {', or '.join(cures)}."
        if cures
        else f"Raise at least two of them. The least of each alone is: {floors}."
    )
    raise InputError(f"Each limit can be met alone, but no design was found that meets them together. {cure}")


def _lightest(problem: Problem, burden: Floats) -> Picks:
    return np.array([[burden[low:high].argmin() for low, high in pairwise(problem.starts)]], dtype=np.uint16)


def _least_within_others(problem: Problem, resource: int) -> Picks | None:
    """The design that uses least of one resource and keeps the other limits: an integer program."""
    from scipy.optimize import Bounds, LinearConstraint, milp  # slow to import, and seldom needed
    from scipy.sparse import csr_array

    rows = len(problem.use)
    others = np.arange(len(problem.limits)) != resource
    shares = problem.use / np.where(problem.limits > 0, problem.limits, 1.0)
    one_each = csr_array((np.ones(rows), np.arange(rows), problem.starts))
    # The solver's tolerances are absolute, so the limits are scaled up until those are negligible.
    within = LinearConstraint(1e5 * shares[:, others].T, ub=1e5 * (problem.limits[others] > 0))
    solution = milp(
        1e5 * shares[:, resource],
        constraints=[LinearConstraint(one_each, 1, 1), within],
        integrality=np.ones(rows),
        bounds=Bounds(0, 1),
        options={"mip_rel_gap": 0, "node_limit": _NODE_LIMIT},
    )
    return None if solution.x is None else _lightest(problem, -solution.x)
