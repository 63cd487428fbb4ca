"""One front of a tree of groups, as a problem over arrays of choices."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from umrap_core.model.choice_table import ChoiceTable
from umrap_core.model.choices import is_optional
from umrap_core.model.plan import Plan, copies_of, plan_of, score_tree
from umrap_core.model.redundancy import states_of
from umrap_core.model.scoring import SPREAD, Scores
from umrap_core.model.structure import Group
from umrap_core.numerics.arrays import Bools, Floats, Ints, Picks
from umrap_core.solvers.problem import Limits, limited_use


@dataclass(frozen=True, eq=False)
class PlantProblem:
    """Rows are choices, column after column, as in SeriesProblem. Costs and use are for one copy of the group above."""

    measure: int
    root: Group
    starts: Ints
    weights: Floats
    states: Floats
    counts: Ints
    cost: Floats
    use: Floats
    limits: Floats
    lowest: Ints
    """For each column, its first pick: 1 where pick 0 only stands for being in a group that is left out."""

    @cached_property
    def plan(self) -> Plan:
        return plan_of(self.root)

    @property
    def steps_per_design(self) -> int:
        """About a nanosecond each."""
        return (len(self.plan.steps) + 4) * (len(self.weights) + 12) + len(self.lowest) * 2 * self.cost.shape[1]

    def score(self, picks: Picks) -> Scores:
        arrays = self.starts, self.weights, self.states, self.counts, self.cost, self.use, self.limits
        return Scores(*score_tree(self.measure, self.plan, *arrays, np.ascontiguousarray(self.canonical(picks))))

    def canonical(self, picks: Picks) -> Picks:
        """The members of a group that is left out take pick 0, so that is one design and not many."""
        if not self._in_optional_groups:
            return picks
        picks = np.maximum(picks, self.lowest.astype(np.uint16))
        is_held: dict[int, Bools] = {}
        for column, above in self._in_optional_groups:
            is_held[column] = is_held.get(above, True) & (self.counts[self.starts[above] + picks[:, above]] > 0)
            picks[:, column] *= is_held[column]
        return picks

    def totals(self, values: Floats, picks: Picks) -> Floats:
        """For each design, the sum of its choices' rows of `values`, over all copies."""
        rows = self.starts[:-1] + picks
        copies = copies_of(self.plan, self.counts, rows)
        total = np.zeros((len(picks), values.shape[1]))
        for column in range(rows.shape[1]):
            total += copies[:, column, None] * values[rows[:, column]]
        return total

    def choices_of(self, column: int) -> slice:
        """The rows that it can take where its group is bought."""
        return slice(self.starts[column] + self.lowest[column], self.starts[column + 1])

    @cached_property
    def _in_optional_groups(self) -> list[tuple[int, int]]:
        holdings = self.plan.holdings.tolist()
        may_be_absent: set[int] = set()
        for column, above in holdings:
            if above in may_be_absent or (above >= 0 and self.counts[self.starts[above]] == 0):
                may_be_absent.add(column)
        return [(column, above) for column, above in holdings if column in may_be_absent]


def plant_problem(table: ChoiceTable, measure: int, limits: Limits, level: Floats | None = None) -> PlantProblem:
    """With a `level` (one logit), the unavailability at that belief stands in for the expected one."""
    is_placeholder = [
        not (choices[0].units or is_optional(subsystem))
        for subsystem, choices in zip(table.system.subsystems, table.choices, strict=True)
    ]
    use, most = limited_use(table, limits)
    return PlantProblem(
        measure=measure,
        root=table.system.structure,
        starts=table.starts,
        weights=table.weights if level is None else np.ones(1),
        states=states_of(table.hazard if level is None else table.hazard_at(level)),
        counts=table.counts,
        cost=np.ascontiguousarray(table.cost_deviation if measure == SPREAD else table.expected_cost[:, None]),
        use=use,
        limits=most,
        lowest=np.array(is_placeholder, dtype=np.int64),
    )
