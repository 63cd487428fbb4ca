"""A first design of a tree that can work and is within the limits, or the reason why there is none."""

from dataclasses import replace

import numpy as np

from umrap_core.errors import InputError
from umrap_core.model.decision_diagram import DOWN, UP
from umrap_core.model.problem import Limits, PlantProblem
from umrap_core.model.structure import Gate, Group, Node, walk
from umrap_core.numerics.arrays import Floats, Picks
from umrap_core.solvers.feasibility import burden_of, feasible_design, least_of_one, within_limits
from umrap_core.solvers.groups.reduction import LISTING, in_series, reduced

_NEVER_WORKS = "No design of this plant can ever work. Raise a max or a capacity, or lower the planned downtime."
_DESCENT_BUDGET = 1e9  # steps of about a nanosecond


def feasible_tree_design(problem: PlantProblem, limits: Limits) -> Picks:
    """One design, as an array of one row."""
    burden = burden_of(problem.use, problem.limits)
    # Leaving nothing out is sure to work, if anything does.
    design = _least(problem, np.where(problem.states[:, UP, 0] > 0, burden, np.inf))
    if problem.score(design).feasible[0]:
        return design
    if problem.counts_outages or problem.outputs.first_counted or problem.switches:  # unknown to the integer program
        return _from_lists_or_descent(problem, limits, design)
    program = _Program(problem)
    if not limits or program.least(0, alone=True) is None:
        raise InputError(_NEVER_WORKS)

    def least_alone(resource: int) -> float:
        lightest = program.least(resource, alone=True)
        return lightest[1] if lightest else np.inf

    return within_limits(problem, limits, program.least, least_alone)


def _from_lists_or_descent(problem: PlantProblem, limits: Limits, lightest: Picks) -> Picks:
    """Groups that can be listed leave a series, where it is known what fits. Otherwise it is only searched for."""
    listed = reduced(replace(problem, limits=np.full(len(limits), np.inf)), LISTING, lambda: None)
    if not all(map(len, listed.assembly.parts)):
        raise InputError(_NEVER_WORKS)
    if listed.is_series:
        series = in_series(replace(listed.assembly.problem, limits=problem.limits))
        return listed.spelled_out(feasible_design(series, limits))
    burden = problem.states[:, DOWN].sum(axis=1)
    for group in (node for node in walk(problem.root) if isinstance(node, Group) and node.column is not None):
        rows = slice(*problem.starts[group.column :][:2])
        burden[rows] = -problem.counts[rows]
    safest = _least(problem, burden)
    for start in (safest, lightest):
        if problem.score(design := _descent(problem, start)).feasible[0]:
            return design
    if not limits:
        raise InputError(_NEVER_WORKS)
    raise InputError("No design was found within the limits, though one may exist. Raise a limit, or a max.")


def _descent(problem: PlantProblem, design: Picks) -> Picks:
    """Change one column at a time to the choice that passes the limits least, for as long as that helps."""
    spent, excess, before = 0, problem.score(design).excess[0], np.inf
    while 0 < excess < before and spent < _DESCENT_BUDGET:
        before = excess
        for column, choices in enumerate(np.diff(problem.starts)):
            trials = np.repeat(design, choices, axis=0)
            trials[:, column] = np.arange(choices)
            scores = problem.score(trials)
            if scores.excess.min() < excess:
                design, excess = problem.canonical(trials[[scores.excess.argmin()]]), scores.excess.min()
            spent += choices * problem.steps_per_design
    return design


def _least(problem: PlantProblem, burden: Floats) -> Picks:
    """In each column the choice of least burden, and of those the first."""
    picks = [lowest + burden[problem.choices_of(column)].argmin() for column, lowest in enumerate(problem.lowest)]
    return problem.canonical(np.array([picks], dtype=np.uint16))


class _Program:
    """An integer program with a variable for each choice, and one for each gate that says whether it can work.

    A group that is bought has its fewest copies, which makes its members' use linear.
    """

    def __init__(self, problem: PlantProblem) -> None:
        self._problem = problem
        self._variables = len(problem.counts)
        self._rules: list[tuple[dict[int, float], float, float]] = []
        self._copies = np.ones(len(problem.counts))
        works = self._works(problem.root, bought=None, copies=1.0)
        self._rules.append((dict.fromkeys(works, 1.0), 1, 1))

    def least(self, resource: int, *, alone: bool = False) -> tuple[Picks, float] | None:
        """The design that uses least of a resource, and how much: within the other limits, unless `alone`."""
        from scipy.optimize import LinearConstraint  # slow to import, and seldom needed
        from scipy.sparse import dok_array

        problem = self._problem
        use = np.zeros((self._variables, len(problem.limits)))
        use[: len(problem.use)] = problem.use * self._copies[:, None]
        if alone:
            use[:, np.arange(use.shape[1]) != resource] = 0
        matrix = dok_array((len(self._rules), self._variables))
        for rule, (terms, _, _) in enumerate(self._rules):
            matrix[rule, list(terms)] = list(terms.values())
        _, low, high = zip(*self._rules, strict=True)
        taken = least_of_one(use, problem.limits, resource, LinearConstraint(matrix.tocsr(), low, high))
        if taken is None:
            return None
        design = _least(problem, -taken[: len(problem.use)].round())
        return design, problem.totals(problem.amounts[1], design)[0, resource]

    def _works(self, node: Node, bought: list[int] | None, copies: float) -> list[int]:
        """Variables whose sum is 1 if the node can work. `bought` sums to 1 if its group is bought; None if always."""
        problem = self._problem
        if not isinstance(node, Group):
            return [row for row in self._choose_one(node, bought, copies) if problem.states[row, UP, 0] > 0]
        if node.column is not None:
            rows = self._choose_one(node.column, bought, copies)
            bought = [row for row in rows if problem.counts[row]]
            self._rules.append((dict.fromkeys(bought[1:], 1.0), 0, 0))
            copies *= problem.counts[bought[0]] if bought else 0
        members = [self._works(member, bought, copies) for member in node.members]
        return node.needs.fold(members.__getitem__, self._gate_works)

    def _choose_one(self, column: int, bought: list[int] | None, copies: float) -> list[int]:
        choices = self._problem.choices_of(column)
        self._copies[choices] = copies
        rows = list(range(choices.start, choices.stop))
        total = 1 if bought is None else 0
        self._rules.append((dict.fromkeys(rows, 1.0) | dict.fromkeys(bought or (), -1.0), total, total))
        return rows

    def _gate_works(self, gate: Gate, parts: list[list[int]]) -> list[int]:
        terms: dict[int, float] = {}
        for part in parts:
            for variable in part:
                terms[variable] = terms.get(variable, 0) + 1
        works, self._variables = self._variables, self._variables + 1
        self._rules.append((terms | {works: -gate.needed}, 0, np.inf))
        return [works]
