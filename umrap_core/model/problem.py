"""One front of a plant, as a problem over arrays of choices: the one way in which the model scores designs."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from umrap_core.model.amounts import Amounts, totals
from umrap_core.model.choice_table import ChoiceTable
from umrap_core.model.choices import is_optional
from umrap_core.model.decision_diagram import DOWN, UP
from umrap_core.model.outages import ALWAYS_SHORT, outages_of_parts
from umrap_core.model.outputs import Outputs
from umrap_core.model.plan import Plan, part_states, plan_of
from umrap_core.model.redundancy import states_of
from umrap_core.model.scoring import SPREAD, Scores, score_parts
from umrap_core.model.structure import Group, switches_of
from umrap_core.model.system import OUTAGES
from umrap_core.numerics.arrays import Bools, Floats, Ints, Picks, in_pieces
from umrap_core.numerics.ties import TIE

Limits = Sequence[tuple[str, float]]

_VALUES_IN_CACHE = 1_000_000


class OutageLimit(NamedTuple):
    place: int
    """Among the limits, or -1."""
    weights: Floats
    """Of the belief levels. The limit is on expected outages, even where the risk is that at one belief."""


@dataclass(frozen=True, eq=False)
class PlantProblem:
    """Rows are choices, as in ChoiceTable. Costs and use are for one copy of the group above."""

    measure: int
    root: Group
    starts: Ints
    weights: Floats
    outputs: Outputs
    states: Floats
    counts: Ints
    cost: Floats
    use: Floats
    owned_cost: Floats
    owned_use: Floats
    """See `Amounts`."""
    limits: Floats
    outage_limit: OutageLimit
    lowest: Ints
    """For each column, its first pick: 1 where pick 0 only stands for being in a group that is left out."""
    lowest_if_bought: Ints
    """The same, also for the columns that have `switches`. For those, `lowest` is 0."""

    @cached_property
    def switches(self) -> dict[int, list[int]]:
        return switches_of(self.root)

    @cached_property
    def plan(self) -> Plan:
        return plan_of(self.root, self.outputs)

    @cached_property
    def steps_per_design(self) -> int:
        """About a nanosecond each."""
        down = self.states[:, DOWN, len(self.weights) // 2 :: len(self.weights)]
        masses = 1 + np.count_nonzero(np.diff(down), axis=1)
        work = self.plan.work(*(np.maximum.reduceat(each, self.starts[:-1]) for each in (self.counts, masses)))
        values = self.states[0].size
        slowness = 1 if len(self.plan.steps) * values < _VALUES_IN_CACHE else 3
        return int((work + 4) * (slowness * values / 2 + 12)) + len(self.lowest) * 2 * self.cost.shape[1]

    @property
    def counts_outages(self) -> bool:
        return self.outage_limit.place >= 0

    @property
    def level_weights(self) -> Floats:
        """Of each pair of a level of output and a belief level."""
        return np.outer(self.outputs.shares, self.weights).ravel()

    @cached_property
    def first_counted(self) -> int:
        """The place, among those pairs, of the least output that counts."""
        return self.outputs.first_counted * len(self.weights)

    def can_work(self, states: Floats) -> Bools:
        """Of parts in series: whether each can deliver what counts."""
        return states[..., UP, self.first_counted] > 0

    def score(self, picks: Picks) -> Scores:
        return self.score_as_given(self.canonical(picks))

    def score_as_given(self, picks: Picks) -> Scores:
        """A design that can never deliver what counts is infeasible."""
        values_each = len(self.plan.parts) * self.states[0].size + self.cost.shape[1] + len(self.lowest)
        return Scores(*np.hstack([self._scores(piece) for piece in in_pieces(picks, values_each)]))

    def _scores(self, picks: Picks) -> Floats:
        parts = part_states(self.plan, self.states, self.counts, self.starts[:-1] + picks)
        cost, use = (self.totals(amounts, picks) for amounts in self.amounts)
        if self.counts_outages:
            outages = outages_of_parts(parts, self.outage_limit.weights).sum(axis=1)
            use[:, self.outage_limit.place] = np.minimum(outages, ALWAYS_SHORT)
        scores = score_parts(self.measure, self.weights, self.outputs.shares, parts, cost, use, self.limits)
        scores[2] += ~self.can_work(parts).all(axis=1)
        return scores

    def canonical(self, picks: Picks) -> Picks:
        """The members of a group that is left out take pick 0, so that is one design and not many."""
        if not self._in_optional_groups:
            return picks
        picks = np.maximum(picks, (self.lowest_if_bought if self.switches else self.lowest).astype(np.uint16))
        is_held: dict[int, Bools] = {}
        for column, groups in self._in_optional_groups:
            is_held[column] = np.zeros(len(picks), dtype=np.bool_)
            for above in groups:
                is_held[column] |= is_held.get(above, True) & (self.counts[self.starts[above] + picks[:, above]] > 0)
            picks[:, column] *= is_held[column]
        return picks

    @property
    def amounts(self) -> tuple[Amounts, Amounts]:
        """Of cost, and of the limited resources."""
        return Amounts(self.cost, self.owned_cost), Amounts(self.use, self.owned_use)

    def totals(self, amounts: Amounts, picks: Picks) -> Floats:
        return totals(self.plan.holdings, self.starts, self.counts, *amounts, np.ascontiguousarray(picks))

    def choices_of(self, column: int) -> slice:
        """The rows that it can take where its group is bought."""
        return slice(self.starts[column] + self.lowest[column], self.starts[column + 1])

    @cached_property
    def _in_optional_groups(self) -> list[tuple[int, list[int]]]:
        """Each column that may be missing, and the groups with any of which it is bought."""
        may_be_absent: dict[int, list[int]] = {}
        for column, above in self.plan.holdings[:, :2].tolist():
            is_in_one = above in may_be_absent or (above >= 0 and self.counts[self.starts[above]] == 0)
            if is_in_one or column in self.switches:
                may_be_absent[column] = self.switches.get(column, [above])
        return list(may_be_absent.items())


def plant_problem(table: ChoiceTable, measure: int, limits: Limits = (), level: Floats | None = None) -> PlantProblem:
    """With a `level` (one logit), the unavailability at that belief stands in for the expected one."""
    is_placeholder = [
        not (choices[0].units or is_optional(subsystem))
        for subsystem, choices in zip(table.system.subsystems, table.choices, strict=True)
    ]
    cost, use = table.cost(spread=measure == SPREAD), table.use([name for name, _ in limits])
    states, weights, outage_limit = _at_levels(table, limits, level)
    return PlantProblem(
        measure=measure,
        root=table.system.tree,
        starts=table.starts,
        weights=weights,
        outputs=table.outputs,
        states=states,
        counts=table.counts,
        cost=cost.each,
        use=use.each,
        owned_cost=cost.owned,
        owned_use=use.owned,
        limits=most_allowed(limits),
        outage_limit=outage_limit,
        lowest=np.array([flag and c not in table.system.switches for c, flag in enumerate(is_placeholder)], np.int64),
        lowest_if_bought=np.array(is_placeholder, dtype=np.int64),
    )


def _at_levels(table: ChoiceTable, limits: Limits, level: Floats | None) -> tuple[Floats, Floats, OutageLimit]:
    """The states, and the weights of their belief levels in the risk and in the outages."""
    names = [name for name, _ in limits]
    if OUTAGES not in names:
        no_limit = OutageLimit(-1, np.empty(0))
        if level is None:
            return table.states, table.weights, no_limit
        return states_of(table.hazard_at(level)), np.ones(1), no_limit
    if level is None:
        return table.flowing_states, table.weights, OutageLimit(names.index(OUTAGES), table.weights)
    at = np.searchsorted(table.levels, level)
    alone, others = np.insert(0 * table.weights, at, 1.0), np.insert(table.weights, at, 0.0)
    return table.states_at(np.insert(table.levels, at, level)), alone, OutageLimit(names.index(OUTAGES), others)


def most_allowed(limits: Limits) -> Floats:
    return np.array([value * (1 + TIE) for _, value in limits], dtype=np.float64)
