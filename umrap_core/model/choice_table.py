"""Every choice of every subsystem as arrays over the belief levels: all that a solver sees of a system."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from umrap_core.caps import MAX_TABLE_VALUES
from umrap_core.errors import InputError
from umrap_core.model.amounts import Amounts
from umrap_core.model.belief_levels import hazard_rule
from umrap_core.model.choices import Choice, Design, kind_of_unit, summed_terms
from umrap_core.model.cost import Term, cost_rule, term_moments
from umrap_core.model.outputs import Outputs, outputs_of
from umrap_core.model.plan import Plan, plan_of
from umrap_core.model.quadrature import CERTAIN, FEWEST_NODES, Rule
from umrap_core.model.redundancy import states_of
from umrap_core.model.row_states import hazards, hazards_and_paces
from umrap_core.model.system import OUTAGES, RESOURCES, RUNNING_COSTS, SUMMED, Subsystem, System
from umrap_core.numerics.arrays import Bools, Floats, Ints, Picks


@dataclass(frozen=True, eq=False)
class ChoiceTable:
    """The arrays have a row a choice, subsystem after subsystem, each subsystem's cheapest choice first."""

    system: System
    choices: tuple[tuple[Choice, ...], ...]
    starts: Ints
    """The first row of each subsystem, and then the number of rows."""
    levels: Floats
    weights: Floats
    """The belief levels of `hazard`, as logits, and their weights, which sum to 1."""
    outputs: Outputs
    hazard: Floats
    """-log(availability) at each level of output and, within those, at each belief level. It rises with both."""
    expected_cost: Floats
    cost_deviation: Floats
    """Summed over a design, its length is the standard deviation of the cost. It has belief levels of its own."""
    resources: Floats
    """A column for each of SUMMED."""
    owned: Floats
    """The expected price of the units that are owned, and then its deviations, which only a new copy of their group
    pays. It has no columns where there can be no such copy."""

    @cached_property
    def counts(self) -> Ints:
        """Of units, or of a group's copies."""
        return np.array([choice.units for choices in self.choices for choice in choices], dtype=np.int64)

    @cached_property
    def plan(self) -> Plan:
        return plan_of(self.system.tree, self.outputs)

    @cached_property
    def states(self) -> Floats:
        return states_of(self.hazard)

    @cached_property
    def flowing_states(self) -> Floats:
        """With the flows that outages are counted by."""
        return self.states_at(self.levels)

    @cached_property
    def planned_states(self) -> Floats:
        """If nothing ever failed."""
        return self.states_at(None)

    @cached_property
    def has_firm_rates(self) -> Bools:
        by_output = self.hazard.reshape(len(self.hazard), -1, len(self.levels))
        return np.asarray((by_output[..., -1] == by_output[..., 0]).all(axis=1))

    @property
    def uncertain_rates(self) -> bool:
        return not self.has_firm_rates.all()

    @cached_property
    def uncertain_costs(self) -> bool:
        return bool(self.cost_deviation.any())

    def design(self, picks: Picks) -> Design:
        return tuple(choices[pick] for choices, pick in zip(self.choices, picks.tolist(), strict=True))

    def cost(self, *, spread: bool = False) -> Amounts:
        """The expected cost as one column or, for its `spread`, its deviations."""
        if spread:
            return Amounts(self.cost_deviation, self.owned[:, 1:].copy())
        return Amounts(self.expected_cost[:, None].copy(), self.owned[:, :1].copy())

    def use(self, names: Sequence[str]) -> Amounts:
        """Of some of LIMITED. Outages are no sum over units, and get a column of zeros."""
        each = np.zeros((len(self.resources), len(names)))
        for place, name in enumerate(names):
            each[:, place] = 0.0 if name == OUTAGES else self.resources[:, SUMMED.index(name)]
        owned = self.owned[:, :1] * [name == "purchase" for name in names] if self.owned.size else self.owned
        return Amounts(np.ascontiguousarray(each), np.ascontiguousarray(owned))

    def priced_by(self, name: str) -> "ChoiceTable":
        """With the use of one of SUMMED in the place of the expected cost, for the search of the least of it."""
        each, owned = self.use([name])
        prices = np.hstack([owned, self.owned[:, 1:]])
        return replace(self, expected_cost=each[:, 0].copy(), owned=prices)

    def hazard_at(self, levels: Floats) -> Floats:
        """Like `hazard`, at other belief levels (logits)."""
        pairs = zip(self.system.subsystems, self.choices, strict=True)
        return np.concatenate([hazards(*pair, levels, self.outputs.levels) for pair in pairs])

    def states_at(self, levels: Floats | None) -> Floats:
        """Like `flowing_states`, at other belief levels."""
        pairs = zip(self.system.subsystems, self.choices, strict=True)
        return np.concatenate([states_of(*hazards_and_paces(*pair, levels, self.outputs.levels)) for pair in pairs])


def compile_choices(
    system: System, choices: Sequence[Sequence[Choice]], check: Callable[[], None] = lambda: None
) -> ChoiceTable:
    """`check` is called often, and may raise to stop the work."""
    pairs = list(zip(system.subsystems, choices, strict=True))
    kinds = [
        kind_of_unit(subsystem, option, rates)
        for subsystem, listed in pairs
        for option, rates in {option: choice.rates for choice in listed for option, _ in choice.used}.items()
    ]
    sizes = [len(listed) for listed in choices]
    outputs = outputs_of(system, choices)
    uncertain = [variable for kind in kinds for variable in kind.risk_inputs() if not variable.is_plain]
    bends = {round(bend, 14) for variable in uncertain for bend in variable.bends}
    values = sum(sizes) * len(outputs.levels)
    _check_size(values * max(FEWEST_NODES * len(bends), 1))  # before the rules, which take long to fit in such a case
    beliefs = hazard_rule(system, choices, outputs, bends, check) if uncertain else CERTAIN
    costing = cost_rule(kinds)
    _check_size(max(values * len(beliefs.levels), sum(sizes) * len(costing.levels)))
    ordered, hazard, cost, owned = [], [], [], []
    is_owning = any(option.owned for option in system.components) and any(each.is_group for each in system.subsystems)
    for subsystem, listed in pairs:
        check()
        amounts, prices = _cost_and_resources(subsystem, listed, costing)
        order = np.argsort(amounts[:, 0], kind="stable")
        ordered.append(tuple(listed[row] for row in order))
        cost.append(amounts[order])
        owned.append(prices[order] if is_owning else np.empty((len(listed), 0)))
        hazard.append(hazards(subsystem, ordered[-1], beliefs.levels, outputs.levels))
    expected, resources, deviation = np.split(np.concatenate(cost), [1, 1 + len(SUMMED)], axis=1)
    weights = np.exp(beliefs.log_weights)
    return ChoiceTable(
        system=system,
        choices=tuple(ordered),
        starts=np.cumsum([0, *sizes], dtype=np.int64),
        levels=beliefs.levels,
        weights=weights / weights.sum(),
        outputs=outputs,
        hazard=rising(np.concatenate(hazard), len(weights)),
        expected_cost=expected[:, 0].copy(),
        cost_deviation=deviation.copy(),
        resources=resources.copy(),
        owned=np.concatenate(owned),
    )


def compile_designs(system: System, designs: Sequence[Design]) -> tuple[ChoiceTable, Picks]:
    """A table of just the choices that these designs use, whatever the bounds, and the designs as picks in it."""
    table = compile_choices(system, [list(dict.fromkeys(column)) for column in zip(*designs, strict=True)])
    indices = [{choice: pick for pick, choice in enumerate(choices)} for choices in table.choices]
    picks = [[index[choice] for index, choice in zip(indices, design, strict=True)] for design in designs]
    return table, np.array(picks, dtype=np.uint16)


def rising(hazard: Floats, beliefs: int) -> Floats:
    """Hazards that rise with belief and with output to the last digit, as the bounds rely on."""
    by_output = np.maximum.accumulate(hazard.reshape(len(hazard), -1, beliefs), axis=2)
    return np.maximum.accumulate(by_output, axis=1, out=by_output).reshape(hazard.shape)


def _check_size(values: int) -> None:
    if values > MAX_TABLE_VALUES:
        raise InputError(
            "This system has too many choices for so many bends and tails in its distributions. Narrow min and max, "
            "use fewer options, round capacities, or give the experts' points at the same few beliefs."
        )


def _cost_and_resources(subsystem: Subsystem, choices: Sequence[Choice], rule: Rule) -> tuple[Floats, Floats]:
    """For each choice: the expected cost, the resources, and then the deviations of the cost. And `owned`."""

    def moments(name: str, term: Term) -> Floats:
        expected, deviation = term_moments(term, rule)
        return np.concatenate([[expected, 0.0 if name in RUNNING_COSTS else expected], deviation])

    cost, owned = summed_terms(subsystem, choices, moments, 2 + len(rule.levels))
    counts = np.array([choice.counts for choice in choices], dtype=np.float64)
    per_unit = np.array([[getattr(option, resource) for resource in RESOURCES] for option in subsystem.options])
    return np.hstack([cost[:, :1], (counts[:, :, None] * per_unit).sum(axis=1), cost[:, 1:]]), owned[:, 1:]
