"""The one place that chooses between the way for any plant and the fast path for a series."""

from umrap_core.model.choice_table import ChoiceTable
from umrap_core.model.problem import Limits, PlantProblem, plant_problem
from umrap_core.model.scoring import SPREAD
from umrap_core.model.settings import Settings
from umrap_core.numerics.arrays import Floats, Picks
from umrap_core.solvers.feasibility import feasible_design
from umrap_core.solvers.groups.feasibility import feasible_tree_design
from umrap_core.solvers.groups.fronts import search_tree
from umrap_core.solvers.methods import Report, Search
from umrap_core.solvers.problem import SeriesProblem, expected_problem, variance_problem
from umrap_core.solvers.series import search_series

Problem = SeriesProblem | PlantProblem


def problem_of(table: ChoiceTable, measure: int, limits: Limits = (), level: Floats | None = None) -> Problem:
    """With a `level` (one logit), the unavailability at that belief stands in for the expected one."""
    if table.system.has_groups:
        return plant_problem(table, measure, limits, level)
    return variance_problem(table, limits) if measure == SPREAD else expected_problem(table, limits, level)


def first_design(problem: Problem, limits: Limits) -> Picks:
    """One that is within the limits, as an array of one row. Raises InputError, with the cure, if there is none."""
    if isinstance(problem, SeriesProblem):
        return feasible_design(problem, limits)
    return feasible_tree_design(problem, limits)


def search(problem: Problem, settings: Settings, start: Picks, report: Report) -> Search:
    if isinstance(problem, SeriesProblem):
        return search_series(problem, settings, start, report)
    return search_tree(problem, settings, start, report)
