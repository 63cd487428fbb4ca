"""The rival: pymoo's NSGA-II, with 100 individuals and 500 generations, on a vectorised NumPy model."""

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM
from pymoo.operators.repair.rounding import RoundingRepair
from pymoo.operators.sampling.rnd import IntegerRandomSampling
from pymoo.optimize import minimize
from pymoo.problems import get_problem

from benchmarks.common import GENERATIONS, POPULATION
from umrap_core.model.choice_table import ChoiceTable
from umrap_core.model.problem import PlantProblem
from umrap_core.numerics.arrays import Floats, Ints, Picks
from umrap_core.solvers.problem import log_risk


class _Allocation(Problem):
    """It is given the same precomputed choices as our solvers, and works out only the front's own objectives."""

    def __init__(self, table: ChoiceTable, variance: bool) -> None:
        super().__init__(n_var=len(table.choices), n_obj=2, xl=0, xu=np.diff(table.starts) - 1, vtype=int)
        self._table, self._variance = table, variance
        self.tried: list[Picks] = []

    def _evaluate(self, x: Floats, out: dict, *args: object, **kwargs: object) -> None:
        table = self._table
        self.tried.append(x.astype(np.uint16))
        rows = table.starts[:-1] + x.astype(int)
        down = -np.expm1(-table.outputs.averaged(table.hazard[rows].sum(axis=1)))
        risk = down @ table.weights
        if self._variance:
            risk = (down - risk[:, None]) ** 2 @ table.weights
            cost = (table.cost_deviation[rows].sum(axis=1) ** 2).sum(axis=1)
        else:
            cost = table.expected_cost[rows].sum(axis=1)
        out["F"] = np.column_stack([np.log10(risk), cost])


class _Tree(Problem):
    """With groups it is given our own compiled model."""

    def __init__(self, problem: PlantProblem) -> None:
        most, limited = np.diff(problem.starts) - 1, min(len(problem.limits), 1)
        super().__init__(n_var=len(most), n_obj=2, n_ieq_constr=limited, xl=0, xu=most, vtype=int)
        self._problem = problem

    def _evaluate(self, x: Floats, out: dict, *args: object, **kwargs: object) -> None:
        scores = self._problem.score(x.astype(np.uint16))
        out["F"] = np.column_stack([log_risk(scores.risk), scores.cost])
        if self.n_ieq_constr:
            out["G"] = scores.excess


def tree_front(problem: PlantProblem, seed: int) -> Picks:
    return _last_front(_Tree(problem), IntegerRandomSampling(), seed)


def allocation_front(table: ChoiceTable, seed: int, *, variance: bool) -> Picks:
    return _last_front(_Allocation(table, variance), IntegerRandomSampling(), seed)


def all_tried(table: ChoiceTable, seed: int, start: Ints, *, variance: bool) -> Picks:
    """Every design that a run from this first population evaluates: all that an archive would be offered."""
    problem = _Allocation(table, variance)
    _last_front(problem, start, seed)
    return np.concatenate(problem.tried)


def _last_front(problem: Problem, sampling: object, seed: int) -> Picks:
    algorithm = NSGA2(
        pop_size=POPULATION,
        sampling=sampling,
        crossover=SBX(prob=1.0, eta=3.0, vtype=float, repair=RoundingRepair()),
        mutation=PM(prob=1.0, eta=3.0, vtype=float, repair=RoundingRepair()),
        eliminate_duplicates=True,
    )
    return minimize(problem, algorithm, ("n_gen", GENERATIONS), seed=seed).X.astype(np.uint16)


def zdt_front(problem: str, seed: int) -> Floats:
    """With pymoo's defaults for real variables."""
    return minimize(get_problem(problem.lower()), NSGA2(pop_size=POPULATION), ("n_gen", GENERATIONS), seed=seed).F
