"""A first design within the limits, or the reason why there is none."""

from itertools import pairwise

import numpy as np

from umrap_core.errors import InputError
from umrap_core.numerics.arrays import Floats, Picks
from umrap_core.solvers.problem import Limits, SeriesProblem

_NODE_LIMIT = 20_000


def feasible_design(problem: SeriesProblem, limits: Limits) -> Picks:
    """One design, as an array of one row."""
    design = _lightest(problem, (problem.use / np.maximum(problem.limits, 1e-100)).sum(axis=1))
    if problem.score(design).feasible[0]:
        return design
    cures = []
    for resource, (name, value) in enumerate(limits):
        lightest = _least_within_others(problem, resource) if len(limits) > 1 else design
        if lightest is not None:
            if problem.score(lightest).feasible[0]:
                return lightest
            need = problem.use[problem.starts[:-1] + lightest[0], resource].sum()
            cures.append(f"The limit on {name} is {value:.12g}, and the least that would do is {need:.12g}.")
    if len(cures) > 1:
        cures.append("Raise any one of these.")
    if cures:
        raise InputError(" ".join(["No design fits the limits.", *cures]))
    least = np.minimum.reduceat(problem.use, problem.starts[:-1]).sum(axis=0)
    floors = ", ".join(f"{name} {need:.12g}" for (name, _), need in zip(limits, least, strict=True))
    raise InputError(
        f"No design was found that fits, and raising one limit will not do. The least of each is: {floors}."
    )


def _lightest(problem: SeriesProblem, burden: Floats) -> Picks:
    return np.array([[burden[low:high].argmin() for low, high in pairwise(problem.starts)]], dtype=np.uint16)


def _least_within_others(problem: SeriesProblem, resource: int) -> Picks | None:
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
