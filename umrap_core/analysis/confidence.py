"""How firmly a design meets a requirement."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from umrap_core.model.amounts import plant_cost
from umrap_core.model.choices import Choice, costs
from umrap_core.model.designs import Designs
from umrap_core.model.distributions import level_below, log_belief, logit
from umrap_core.model.filters import Filters, at_most
from umrap_core.model.plan import plant_hazard
from umrap_core.model.row_states import hazards
from umrap_core.model.system import Subsystem
from umrap_core.numerics.arrays import Bools, Floats, Ints, in_pieces
from umrap_core.numerics.ties import TIE
from umrap_core.solvers.queries import hazard_allowed

_TAIL = np.arange(7.0, 36.0, 0.5)
_GRID = np.concatenate([-_TAIL, logit(np.arange(1, 1000) / 1000), _TAIL])
_CELLS_AT_ONCE = 200_000
_MOST_CURVES = 20_000

_Outcome = Callable[[Subsystem, Sequence[Choice], Floats], Floats]
"""`hazards` or `costs`."""


def unavailability_at(designs: Designs, beliefs: Floats | float) -> Floats:
    """What each design (rows) stays below with each belief (columns)."""
    return -np.expm1(-_Tabled(designs, hazards, level_below(beliefs)).at_every_level())


def judged_unavailability(designs: Designs, belief: float | None) -> Floats:
    """What a target is held against: the unavailability at this belief, or else the expected one."""
    return designs.unavailability if belief is None else unavailability_at(designs, belief)[:, 0]


def reaches_target(designs: Designs, filters: Filters) -> Bools:
    return at_most(judged_unavailability(designs, filters.belief), filters.max_unavailability)


def cost_at(designs: Designs, beliefs: Floats | float) -> Floats:
    return _Tabled(designs, costs, level_below(beliefs)).at_every_level()


def beliefs(designs: Designs, max_unavailability: float | None, max_cost: float | None) -> dict[str, Floats]:
    """For each design, the belief that it meets each requirement that is set, by the name of its output column.

    The inverse distributions are tabled at every 0.001 of belief, at each bend and along the tails, and interpolated.
    """
    if max_unavailability is None and max_cost is None:
        return {}
    inputs = [variable for option in designs.system.components for variable in option.uncertain_inputs.values()]
    bends = logit(np.array(list({bend for variable in inputs for bend in variable.bends})))
    grid = _grid_for(designs) if inputs else _GRID[:2]
    levels = np.unique(np.concatenate([grid, *(side * bends + shift for side in (1, -1) for shift in (1e-9, -1e-9))]))
    degrees, found = np.exp(log_belief(levels)), {}
    if max_unavailability is not None:
        found["belief_availability"] = _Tabled(designs, hazards, levels).crossings(
            degrees, hazard_allowed(max_unavailability)
        )
    if max_cost is not None:
        found["belief_budget"] = _Tabled(designs, costs, levels).crossings(degrees, max_cost * (1 + TIE))
    return {name: belief.round(9) for name, belief in found.items()}  # so that a jump at 0.9 gives 0.9


def _grid_for(designs: Designs) -> Floats:
    """Coarser where there are so many levels of output that the table would not fit into memory."""
    table = designs.choice_table
    curves = min(len(table.hazard), designs.picks.size) * (len(table.outputs.levels) - 1)
    return np.sort(_GRID)[:: curves // _MOST_CURVES + 1]


class _Tabled:
    """The hazard or the cost, at some belief levels, of each choice that the designs use."""

    def __init__(self, designs: Designs, outcome: _Outcome, levels: Floats) -> None:
        table = designs.choice_table
        self._of_plant = partial(plant_cost if outcome is costs else plant_hazard, table.plan)
        outcome = outcome if outcome is costs else partial(hazards, outputs=table.outputs.levels)
        values, counts = [], list[int]()
        self._rows: Ints = np.empty(designs.picks.shape, dtype=np.int64)
        for column, (subsystem, listed) in enumerate(zip(designs.system.subsystems, table.choices, strict=True)):
            picks = designs.picks[:, column]
            is_used = np.bincount(picks if len(picks) else [0], minlength=len(listed)) > 0  # a table has some row
            used = [listed[pick] for pick in np.flatnonzero(is_used)]
            self._rows[:, column] = (len(counts) + np.cumsum(is_used) - 1)[picks]
            values.append(outcome(subsystem, used, levels))
            counts += [choice.units for choice in used]
        self._values, self._counts = np.concatenate(values), np.array(counts, dtype=np.int64)
        self._levels = len(levels)

    def at_every_level(self) -> Floats:
        return self._of_plant(self._values, self._counts, self._rows)

    def crossings(self, degrees: Floats, limit: float) -> Floats:
        """The belief at which each design passes the limit. `degrees` are the beliefs of the levels."""
        cells_each = self._rows.shape[1] * self._values.shape[1] // self._levels
        pieces = in_pieces(self._rows, cells_each, _CELLS_AT_ONCE)
        return np.concatenate([self._bisected(rows, degrees, limit) for rows in pieces])

    def _bisected(self, rows: Ints, degrees: Floats, limit: float) -> Floats:
        low, high = np.zeros(len(rows), dtype=np.int64), np.full(len(rows), len(degrees) - 1)
        below, above = self._at(rows, low), self._at(rows, high)
        never, always = below > limit, above <= limit
        while (high - low > 1).any():
            middle = (low + high) // 2
            value = self._at(rows, middle)
            passes = value <= limit
            low, below = np.where(passes, middle, low), np.where(passes, value, below)
            high, above = np.where(passes, high, middle), np.where(passes, above, value)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            between = degrees[low] + (degrees[high] - degrees[low]) * (limit - below) / (above - below)
        return np.select([never, always], [0.0, 1.0], between)

    def _at(self, rows: Ints, levels: Ints) -> Floats:
        """Each design at a level of its own."""
        layers = self._values.reshape(len(self._values), self._values.shape[1] // self._levels, self._levels)
        values = layers[rows.ravel(), :, np.repeat(levels, rows.shape[1])]
        return self._of_plant(values, self._counts[rows].ravel(), np.arange(rows.size).reshape(rows.shape))[:, 0]
