"""How firmly a design meets a requirement, and the cheapest design that meets one firmly enough."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from umrap_core.model.choice_table import ChoiceTable
from umrap_core.model.choices import Choice, costs, hazards
from umrap_core.model.designs import Designs
from umrap_core.model.distributions import log_belief, logit
from umrap_core.model.system import Subsystem
from umrap_core.numerics.arrays import Floats, Ints
from umrap_core.numerics.compiled import kernel
from umrap_core.numerics.ties import TIE
from umrap_core.solvers.archive import Archive, Source
from umrap_core.solvers.feasibility import feasible_design
from umrap_core.solvers.problem import Limits, additive_problem
from umrap_core.solvers.proof.prover import Prover
from umrap_core.solvers.search.seeds import seeds

_ATTEMPTS = 7
_FIRST_BUDGET = 3e7  # steps of about a nanosecond, doubled at each attempt
_SEED_EFFORT = 0.05
_TAIL = np.arange(7.0, 36.0, 0.5)
_GRID = np.concatenate([-_TAIL, logit(np.arange(1, 1000) / 1000), _TAIL])


@dataclass(frozen=True)
class Confident:
    design: Designs
    """The cheapest that reaches the target with the belief or, if none does, the one that comes nearest."""
    proved: bool


def cheapest_with_belief(table: ChoiceTable, limits: Limits, max_unavailability: float, belief: float) -> Confident:
    """Over all designs, by expected cost. At one belief level hazards add, so branch and bound has exact bounds."""
    problem = additive_problem(table, limits, table.hazard_at(_level(belief)))
    allowed = _hazard_of(max_unavailability)
    archive = Archive(problem)
    for picks in (feasible_design(problem, limits), *seeds(problem, lambda: None, _SEED_EFFORT)):
        archive.offer(picks, Source.SEEDS)

    def best() -> int:
        return min(int((archive.risk > allowed).sum()), len(archive) - 1)

    prover = Prover(archive, lambda spent: None)
    for attempt in range(_ATTEMPTS):
        risk, cost = archive.risk[best()], archive.cost[best()]
        # Anything that qualifies and is no dearer; or, while nothing qualifies, anything safer.
        cost, risk = (cost * (1 + TIE), allowed * (1 + TIE)) if risk <= allowed else (np.inf, risk)
        if proved := prover.prove(0, _FIRST_BUDGET * 2**attempt, cost=cost, risk=risk):
            break
    return Confident(Designs.scored(table, archive.picks(np.array([best()]))), proved)


def _level(belief: Floats | float) -> Floats:
    """A hair below the belief: where a distribution jumps just there, the lower value already has that belief."""
    return logit(belief * (1 - 1e-14))


def _hazard_of(unavailability: float) -> float:
    """The most hazard that passes a filter on unavailability."""
    with np.errstate(divide="ignore"):
        return float(-np.log1p(-min(unavailability * (1 + TIE), 1.0)))


def unavailability_at(designs: Designs, beliefs: Floats | float) -> Floats:
    """What each design (rows) stays below with each belief (columns)."""
    return -np.expm1(-_sums(*_used_choices(designs, hazards, _level(beliefs))))


def cost_at(designs: Designs, beliefs: Floats | float) -> Floats:
    return _sums(*_used_choices(designs, costs, _level(beliefs)))


def beliefs(designs: Designs, max_unavailability: float | None, max_cost: float | None) -> dict[str, Floats]:
    """For each design, the belief that it meets each requirement that is set, by the name of its output column.

    The inverse distributions are tabled at every 0.001 of belief, at each bend and along the tails, and interpolated.
    """
    if max_unavailability is None and max_cost is None:
        return {}
    inputs = [variable for option in designs.system.components for variable in option.uncertain_inputs.values()]
    bends = logit(np.array(list({bend for variable in inputs for bend in variable.bends})))
    levels = np.unique(np.concatenate([_GRID, *(side * bends + shift for side in (1, -1) for shift in (1e-9, -1e-9))]))
    found = {}
    for name, outcome, limit in (
        ("belief_availability", hazards, None if max_unavailability is None else _hazard_of(max_unavailability)),
        ("belief_budget", costs, None if max_cost is None else max_cost * (1 + TIE)),
    ):
        if limit is not None:
            values, rows = _used_choices(designs, outcome, levels)
            found[name] = np.empty(len(designs))
            _crossings(np.ascontiguousarray(values.T), rows, np.exp(log_belief(levels)), limit, found[name])
            found[name] = found[name].round(9)  # so that a jump at 0.9 gives 0.9
    return found


def _used_choices(
    designs: Designs, outcome: Callable[[Subsystem, list[Choice], Floats], Floats], levels: Floats
) -> tuple[Floats, Ints]:
    """The hazard or the cost at these levels of each choice that is used, and the designs as rows of that table."""
    blocks, start = [], 0
    rows = np.empty(designs.picks.shape[::-1], dtype=np.int32)
    for index, (subsystem, listed) in enumerate(
        zip(designs.system.subsystems, designs.choice_table.choices, strict=True)
    ):
        picks = designs.picks[:, index]
        used = np.bincount(picks, minlength=len(listed)) > 0
        rows[index] = (start + np.cumsum(used) - 1)[picks]
        blocks.append(outcome(subsystem, [listed[pick] for pick in np.flatnonzero(used)], levels))
        start += len(blocks[-1])
    return np.concatenate(blocks), np.ascontiguousarray(rows.T)


def _sums(values: Floats, rows: Ints) -> Floats:
    return sum((values[column] for column in rows.T), np.zeros((len(rows), values.shape[1])))


@kernel
def _crossings(values: Floats, rows: Ints, beliefs: Floats, limit: float, out: Floats) -> None:
    """The belief at which each design's sum passes the limit, by bisection. `values` has a row a belief."""
    for design in range(len(rows)):
        low, high, below, above = -1, len(beliefs), 0.0, np.inf
        while high - low > 1:
            middle, total = (low + high) // 2, 0.0
            for i in range(rows.shape[1]):
                total += values[middle, rows[design, i]]
            if total <= limit:
                low, below = middle, total
            else:
                high, above = middle, total
        if low < 0 or high == len(beliefs):
            out[design] = 0.0 if low < 0 else 1.0
        else:
            out[design] = beliefs[low] + (beliefs[high] - beliefs[low]) * (limit - below) / (above - below)
