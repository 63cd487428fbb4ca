"""Every choice of every subsystem as arrays over the belief levels: all that a solver sees of a system."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from umrap_core.caps import MAX_TABLE_VALUES
from umrap_core.errors import InputError
from umrap_core.model.choices import Choice, Design, hazards, kind_of_unit, summed_terms
from umrap_core.model.cost import Term, cost_rule, term_moments
from umrap_core.model.plan import Amounts, Plan, copies_of, part_states, plan_of, totals
from umrap_core.model.quadrature import FEWEST_NODES, Rule, Samples, fit_rule
from umrap_core.model.redundancy import hazard_of, states_of
from umrap_core.model.structure import Group, Node, columns_in, walk
from umrap_core.model.system import LIMITED, RESOURCES, RUNNING_COSTS, Component, Subsystem, System
from umrap_core.numerics.arrays import Floats, Ints, Picks

_REACH = 690.0  # unavailability is at most 1, so its tail ends where the weights underflow
_CHOICES_SAMPLED = 6
_SUBSYSTEMS_SAMPLED_AT_ONCE = 8


@dataclass(frozen=True, eq=False)
class ChoiceTable:
    """The arrays have a row a choice, subsystem after subsystem, each subsystem's cheapest choice first."""

    system: System
    choices: tuple[tuple[Choice, ...], ...]
    starts: Ints
    """The first row of each subsystem, and then the number of rows."""
    weights: Floats
    """Of the belief levels of `hazard`. They sum to 1."""
    hazard: Floats
    """-log(availability), rising along each row."""
    expected_cost: Floats
    cost_deviation: Floats
    """Summed over a design, its length is the standard deviation of the cost. It has belief levels of its own."""
    resources: Floats
    """A column for each of LIMITED."""
    owned: Floats
    """The expected price of the units that are owned, and then its deviations, which only a new copy of their group
    pays. It has no columns where there can be no such copy."""

    @cached_property
    def counts(self) -> Ints:
        """Of units, or of a group's copies."""
        return np.array([choice.units for choices in self.choices for choice in choices], dtype=np.int64)

    @cached_property
    def plan(self) -> Plan:
        return plan_of(self.system.tree)

    @cached_property
    def states(self) -> Floats:
        return states_of(self.hazard)

    @cached_property
    def uncertain_rates(self) -> bool:
        return bool((self.hazard[:, -1] > self.hazard[:, 0]).any())

    @cached_property
    def uncertain_costs(self) -> bool:
        return bool(self.cost_deviation.any())

    def design(self, picks: Picks) -> Design:
        return tuple(choices[pick] for choices, pick in zip(self.choices, picks.tolist(), strict=True))

    def copies(self, picks: Picks) -> Floats:
        """How many times each design holds each subsystem."""
        return copies_of(self.plan, self.counts, self.starts[:-1] + picks)

    def cost(self, *, spread: bool = False) -> Amounts:
        """The expected cost as one column or, for its `spread`, its deviations."""
        if spread:
            return Amounts(self.cost_deviation, self.owned[:, 1:].copy())
        return Amounts(self.expected_cost[:, None].copy(), self.owned[:, :1].copy())

    def use(self, names: Sequence[str]) -> Amounts:
        """Of some of LIMITED."""
        each = self.resources[:, [LIMITED.index(name) for name in names]]
        owned = self.owned[:, :1] * [name == "purchase" for name in names] if self.owned.size else self.owned
        return Amounts(np.ascontiguousarray(each), np.ascontiguousarray(owned))

    def totals(self, amounts: Amounts, picks: Picks) -> Floats:
        return totals(self.plan, self.starts, self.counts, amounts, np.ascontiguousarray(picks))

    def priced_by(self, name: str) -> "ChoiceTable":
        """With the use of one of LIMITED in the place of the expected cost, for the search of the least of it."""
        each, owned = self.use([name])
        prices = np.hstack([owned, self.owned[:, 1:]])
        return replace(self, expected_cost=each[:, 0].copy(), owned=prices)

    def hazard_at(self, levels: Floats) -> Floats:
        """Like `hazard`, at other belief levels (logits)."""
        pairs = zip(self.system.subsystems, self.choices, strict=True)
        return np.concatenate([hazards(subsystem, choices, levels) for subsystem, choices in pairs])


def compile_choices(
    system: System, choices: Sequence[Sequence[Choice]], check: Callable[[], None] = lambda: None
) -> ChoiceTable:
    """`check` is called often, and may raise to stop the work."""
    pairs = list(zip(system.subsystems, choices, strict=True))
    samples = [(subsystem, _sample(listed)) for subsystem, listed in pairs]
    kinds = [
        kind_of_unit(subsystem, option, rates)
        for subsystem, listed in pairs
        for option, rates in {option: choice.rates for choice in listed for option, _ in choice.used}.items()
    ]
    sizes = [len(listed) for listed in choices]
    bends = {round(bend, 14) for kind in kinds for factor in kind.load_factors() for bend in factor.bends}
    _check_size(sum(sizes) * FEWEST_NODES * len(bends))  # before the rules, which take long to fit in such a case
    hazard_rule, costing = _hazard_rule(system, kinds, samples, check), cost_rule(kinds)
    _check_size(sum(sizes) * max(len(hazard_rule.levels), len(costing.levels)))
    ordered, hazard, cost, owned = [], [], [], []
    is_owning = any(option.owned for option in system.components) and any(each.is_group for each in system.subsystems)
    for subsystem, listed in pairs:
        check()
        amounts, prices = _cost_and_resources(subsystem, listed, costing)
        order = np.argsort(amounts[:, 0], kind="stable")
        ordered.append(tuple(listed[row] for row in order))
        cost.append(amounts[order])
        owned.append(prices[order] if is_owning else np.empty((len(listed), 0)))
        hazard.append(hazards(subsystem, ordered[-1], hazard_rule.levels))
    expected, resources, deviation = np.split(np.concatenate(cost), [1, 1 + len(LIMITED)], axis=1)
    weights = np.exp(hazard_rule.log_weights)
    return ChoiceTable(
        system=system,
        choices=tuple(ordered),
        starts=np.cumsum([0, *sizes], dtype=np.int64),
        weights=weights / weights.sum(),
        hazard=np.maximum.accumulate(np.concatenate(hazard), axis=1),  # the bounds rely on it, to the last digit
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


def _check_size(values: int) -> None:
    if values > MAX_TABLE_VALUES:
        raise InputError(
            "This system has too many choices for so many bends and tails in its distributions. Narrow min and max, "
            "use fewer options, or give the experts' points at the same few beliefs."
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


def _sample(choices: Sequence[Choice]) -> list[Choice]:
    """Evenly spaced choices, and the smallest and largest of each option on its own."""
    choices = [choice for choice in choices if choice.units] or choices
    spaced = np.linspace(0, len(choices) - 1, _CHOICES_SAMPLED).round().astype(int)
    alone = [(choice.counts.index(choice.units), choice) for choice in choices if choice.units in choice.counts]
    ends = dict.fromkeys([*dict(alone).values(), *dict(reversed(alone)).values()])
    sample = [choices[row] for row in spaced]
    return sample + [choice for choice in ends if choice not in sample]


def _hazard_rule(
    system: System, kinds: list[Component], samples: list[tuple[Subsystem, list[Choice]]], check: Callable[[], None]
) -> Rule:
    def each_alone(some: list[tuple[Subsystem, list[Choice]]], levels: Floats) -> Floats:
        check()
        return _log_shares(np.concatenate([hazards(subsystem, choices, levels) for subsystem, choices in some]), levels)

    def of_part(part: Node, levels: Floats) -> Floats:
        """For a few designs, the hazards of a part of the plant and then of each group within it."""
        check()
        spaced = {column: samples[column][1][:_CHOICES_SAMPLED] for column in columns_in(part)}
        hazard = np.concatenate([hazards(system.subsystems[column], some, levels) for column, some in spaced.items()])
        if not isinstance(part, Group):
            return hazard[:, None]
        counts = np.array([choice.units for some in spaced.values() for choice in some], dtype=np.int64)
        rows = np.zeros((_CHOICES_SAMPLED, len(samples)), dtype=np.int64)
        rows[:, list(spaced)] = np.arange(len(counts)).reshape(-1, _CHOICES_SAMPLED).T
        plan = plan_of(part, [node for node in walk(part) if isinstance(node, Group)])
        return hazard_of(part_states(plan, states_of(hazard), counts, rows))

    def together(levels: Floats) -> Floats:
        """Each group, and the whole, since redundancy above redundancy raises the powers to be integrated."""
        whole, groups = np.zeros((_CHOICES_SAMPLED, len(levels))), []
        for part in system.tree.members:
            hazard = of_part(part, levels)
            whole += hazard[:, 0]
            groups += list(hazard) if isinstance(part, Group) else []
        return _log_shares(np.concatenate([*groups, whole]), levels)

    factors = [factor for kind in kinds for factor in kind.load_factors() if not factor.is_plain]
    step = _SUBSYSTEMS_SAMPLED_AT_ONCE
    groups: list[Samples] = [partial(each_alone, samples[at : at + step]) for at in range(0, len(samples), step)]
    return fit_rule((b for factor in factors for b in factor.bends), _REACH, [*groups, together] if factors else [])


def _log_shares(hazard: Floats, levels: Floats) -> Floats:
    """log(unavailability), or log(availability) for rows that are mostly down: the smaller one shows the spread."""
    mostly_down = hazard[:, np.abs(levels).argmin(), None] > 1
    with np.errstate(divide="ignore"):
        return np.where(mostly_down, -hazard, np.log(-np.expm1(-hazard)))
