"""A first design within the limits, or the reason why there is none."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from umrap_core.errors import InputError
from umrap_core.model.outages import ALWAYS_SHORT
from umrap_core.model.problem import Limits
from umrap_core.model.system import OUTAGES
from umrap_core.numerics.arrays import Floats, Picks
from umrap_core.solvers.problem import Objectives, SeriesProblem
from umrap_core.words.numbers import amount, at_least, rounded_down

_NODE_LIMIT = 20_000


def feasible_design(problem: SeriesProblem, limits: Limits) -> Picks:
    """One design, as an array of one row."""
    design = _lightest(problem, burden_of(problem.use, problem.limits))
    if problem.score(design).feasible[0]:
        return design

    def least_within_others(resource: int) -> tuple[Picks, float] | None:
        lightest = _least_within_others(problem, resource) if len(limits) > 1 else design
        return None if lightest is None else (lightest, problem.use[problem.starts[:-1] + lightest[0], resource].sum())

    least = np.minimum.reduceat(problem.use, problem.starts[:-1]).sum(axis=0)
    return within_limits(problem, limits, least_within_others, lambda resource: least[resource])


def burden_of(use: Floats, limits: Floats) -> Floats:
    return (use / np.maximum(limits, 1e-100)).sum(axis=1)


def within_limits(
    problem: Objectives,
    limits: Limits,
    least_within_others: Callable[[int], tuple[Picks, float] | None],
    least_alone: Callable[[int], float],
) -> Picks:
    """Try the design that uses least of each resource in turn. If none fits, say which limit to raise, and how far."""
    cures = []
    for resource, (name, value) in enumerate(limits):
        if (lightest := least_within_others(resource)) is not None:
            design, need = lightest
            if problem.score(design).feasible[0]:
                return design
            if name == OUTAGES and need >= ALWAYS_SHORT:
                continue  # within the other limits, no design meets the peak
            cures.append(f"The limit on {name} is {value:.12g}, and the least that would do is {at_least(need)}.")
            if name == OUTAGES and need > 0:
                cures[-1] += f" That is one outage in {amount(rounded_down(1 / need))} years."
    if len(cures) > 1:
        cures.append("Raise any one of these.")
    if cures:
        raise InputError(" ".join(["No design fits the limits.", *cures]))
    if any(name == OUTAGES and least_alone(place) >= ALWAYS_SHORT for place, (name, _) in enumerate(limits)):
        raise InputError(
            "No design meets the peak demand, so none has a count of outages. Raise a max or a capacity, "
            "or take the limit on outages away."
        )
    floors = ", ".join(f"{name} {at_least(least_alone(resource))}" for resource, (name, _) in enumerate(limits))
    raise InputError(
        f"No design was found that fits, and raising one limit will not do. The least of each is: {floors}."
    )


def _lightest(problem: SeriesProblem, burden: Floats) -> Picks:
    return np.array([[burden[low:high].argmin() for low, high in pairwise(problem.starts)]], dtype=np.uint16)


def _least_within_others(problem: SeriesProblem, resource: int) -> Picks | None:
    """The design that uses least of one resource and keeps the other limits: an integer program."""
    from scipy.optimize import LinearConstraint  # slow to import, and seldom needed
    from scipy.sparse import csr_array

    rows = len(problem.use)
    one_each = LinearConstraint(csr_array((np.ones(rows), np.arange(rows), problem.starts)), 1, 1)
    taken = least_of_one(problem.use, problem.limits, resource, one_each)
    return None if taken is None else _lightest(problem, -taken)


def least_of_one(use: Floats, limits: Floats, resource: int, rules: object) -> Floats | None:
    """Which rows of `use` to take, each 0 or 1 times, under scipy's linear `rules` and the other limits."""
    from scipy.optimize import Bounds, LinearConstraint, milp

    others = np.arange(len(limits)) != resource
    shares = use / np.where(limits > 0, limits, 1.0)
    # What passes a limit on its own is ruled out here: a limit of 0 has no scale, and a huge share would set it.
    fits = (use[:, others] <= limits[others]).all(axis=1)
    shares[~fits] = 0
    # The solver's tolerances are absolute, so the limits are scaled up until those are negligible.
    within = LinearConstraint(1e5 * shares[:, others].T, ub=1e5 * (limits[others] > 0))
    return milp(
        1e5 * shares[:, resource],
        constraints=[rules, within],
        integrality=np.ones(len(use)),
        bounds=Bounds(0, fits.astype(np.float64)),
        options={"mip_rel_gap": 0, "node_limit": _NODE_LIMIT},
    ).x
