"""Good first designs, from scores that add over the subsystems and come near the true objectives."""

from collections.abc import Callable, Iterator

import numpy as np

from umrap_core.model.scoring import HAZARD, SPREAD
from umrap_core.numerics.arrays import Floats, Picks
from umrap_core.numerics.ties import TIE
from umrap_core.solvers.bottlenecks import by_bottleneck
from umrap_core.solvers.problem import SeriesProblem, single_scores
from umrap_core.solvers.search.additive import additive_front, useful_rows
from umrap_core.solvers.series_scoring import rise_of

_PRICES = (0.03, 0.1, 0.2, 0.35, 0.6, 1.0, 1.7, 3.0, 6.0, 20.0, 1000.0)
_MANY_SUBSYSTEMS = 40
_MOST_VALUES_TO_FIT = 2_000_000
_MOST_CHOICES_TO_FIT = 20
"""In a subsystem. Longer lists are seldom convex, so the worth of their steps is no guide to their order."""
_MOST_HAZARD = 0.5  # beyond it the spread stops growing with the hazard, and no additive score follows it


def seeds(problem: SeriesProblem, check: Callable[[], None], effort: float = 1.0) -> Iterator[Picks]:
    """Blocks of designs, for each bottleneck that they can have."""
    parts = by_bottleneck(problem)
    for part, rows in parts:
        picks = (rows - np.repeat(problem.starts[:-1], np.diff(part.starts))).astype(np.uint16)
        for designs in _additive_fronts(part, check, effort / len(parts)):
            yield designs if part is problem else picks[part.starts[:-1] + designs]


def _additive_fronts(problem: SeriesProblem, check: Callable[[], None], effort: float) -> Iterator[Picks]:
    """The additive front. Under limits, also those that result when the resources are given a price."""
    risk, cost = single_scores(problem)
    if problem.subsystems >= _MANY_SUBSYSTEMS and not _may_tie(problem):
        yield from additive_front(problem.starts, *fitted_scores(problem, risk, cost), check, effort, in_order=False)
    else:
        yield from additive_front(problem.starts, risk, cost, check, effort)
    if not len(problem.limits):
        return
    shares = problem.use / np.maximum(problem.use.mean(axis=0), 1e-300)
    baskets = [*shares.T, shares.mean(axis=1)] if len(problem.limits) > 1 else [shares[:, 0]]
    for basket in baskets:
        for price in _PRICES:
            priced = cost + price * (cost.mean() or 1.0) * basket
            yield from additive_front(problem.starts, risk, priced, check, effort / (len(_PRICES) * len(baskets)))


def _may_tie(problem: SeriesProblem) -> bool:
    """Whether two choices have one hazard, so that swapping them can give another design with the same objectives."""
    hazards = np.sort((problem.hazard * problem.level_weights).sum(axis=1))
    return bool((hazards[1:] <= hazards[:-1] * (1 + TIE)).any())


def fitted_scores(problem: SeriesProblem, risk: Floats, cost: Floats) -> tuple[Floats, Floats]:
    """Better scores than those of each choice alone: what it adds to the designs that are likely to hold it.

    A *step* leads from one efficient choice of a subsystem to the next. Taking all steps in the order of their
    worth runs along the front, and each is measured by the objectives' gradients at the design that takes it.
    """
    is_too_large = problem.hazard.size + problem.cost.size > _MOST_VALUES_TO_FIT
    if problem.measure == HAZARD or is_too_large or np.diff(problem.starts).max() > _MOST_CHOICES_TO_FIT:
        return risk, cost
    useful = useful_rows(problem.starts, risk, cost)
    cheaper, dearer = np.concatenate([rows[:-1] for rows in useful]), np.concatenate([rows[1:] for rows in useful])
    order = np.argsort((cost[dearer] - cost[cheaper]) / (risk[cheaper] - risk[dearer]), kind="stable")
    cheaper, dearer = cheaper[order], dearer[order]
    saved, paid = problem.hazard[cheaper] - problem.hazard[dearer], problem.cost[dearer] - problem.cost[cheaper]
    hazard = problem.hazard[[rows[-1] for rows in useful]].sum(axis=0) + np.cumsum(saved[::-1], axis=0)[::-1]
    price = problem.cost[[rows[0] for rows in useful]].sum(axis=0) + np.cumsum(paid, axis=0)
    risk_steps, cost_steps = np.zeros((2, len(risk)))
    with np.errstate(all="ignore"):
        risk_steps[cheaper] = (saved * _risk_gradients(problem, hazard - saved / 2)).sum(axis=1)
        cost_steps[dearer] = (paid * price).sum(axis=1) / np.sqrt((price**2).sum(axis=1))
    # A step that seems to save nothing, or to cost nothing, would hide a choice. It keeps its plain scores.
    risk_steps[cheaper] = np.where(risk_steps[cheaper] > 0, risk_steps[cheaper], risk[cheaper] - risk[dearer])
    cost_steps[dearer] = np.where(cost_steps[dearer] > 0, cost_steps[dearer], cost[dearer] - cost[cheaper])
    fitted_risk, fitted_cost = np.full((2, len(risk)), np.inf)
    for rows in useful:
        fitted_risk[rows] = risk[rows[-1]] + np.cumsum(risk_steps[rows[::-1]])[::-1]
        fitted_cost[rows] = cost[rows[0]] + np.cumsum(cost_steps[rows])
    return fitted_risk, fitted_cost


def _risk_gradients(problem: SeriesProblem, hazard: Floats) -> Floats:
    """For each row of hazards, what each level's adds to the risk, on the scale that holds where hazards are small."""
    weights = problem.level_weights
    hazard = hazard / np.maximum((hazard * weights).sum(axis=1, keepdims=True) / _MOST_HAZARD, 1)
    direction = weights
    if problem.measure == SPREAD:
        centred = problem.deviations(rise_of(hazard))
        unit = centred / np.sqrt((centred**2 * problem.weights).sum(axis=1, keepdims=True))
        direction = weights * np.tile(unit, len(problem.shares))
    gradients = direction * np.exp(-hazard)
    return gradients * (direction * hazard).sum(axis=1, keepdims=True) / (gradients * hazard).sum(axis=1, keepdims=True)
