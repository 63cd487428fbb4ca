"""The belief levels at which a plant's unavailability is worked out: a rule fitted to a sample of its choices."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from umrap_core.model.choices import Choice
from umrap_core.model.outputs import Outputs
from umrap_core.model.plan import part_states, plan_of
from umrap_core.model.quadrature import Rule, Samples, fit_rule
from umrap_core.model.redundancy import hazard_of, states_of
from umrap_core.model.row_states import hazards
from umrap_core.model.structure import Group, Node, columns_in, walk
from umrap_core.model.system import System
from umrap_core.numerics.arrays import Floats

_REACH = 690.0  # unavailability is at most 1, so its tail ends where the weights underflow
_CHOICES_SAMPLED = 6
_SUBSYSTEMS_SAMPLED_AT_ONCE = 8
_LEVELS_AT_ONCE = 20_000
_OUTPUTS_SAMPLED = 400


def hazard_rule(
    system: System, choices: Sequence[Sequence[Choice]], outputs: Outputs, bends: set[float], check: Callable[[], None]
) -> Rule:
    """For a system that has uncertain rates. `check` is called often, and may raise to stop the work."""
    samples, outputs = list(map(_sample, choices)), _coarser(outputs)

    def each_alone(columns: range, levels: Floats) -> Floats:
        check()
        ends = np.unique(outputs.levels[[0, -1]])
        hazard = np.concatenate([hazards(system.subsystems[c], samples[c], levels, ends) for c in columns])
        return _log_shares(hazard.reshape(-1, len(levels)), levels)

    def of_part(part: Node, levels: Floats) -> Floats:
        """For a few designs, the hazards of a part of the plant and then of each group within it."""
        check()
        spaced = {column: samples[column][:_CHOICES_SAMPLED] for column in columns_in(part)}
        hazard = np.concatenate([hazards(system.subsystems[c], spaced[c], levels, outputs.levels) for c in spaced])
        if not isinstance(part, Group):
            return hazard[:, None]
        counts = np.array([choice.units for some in spaced.values() for choice in some], dtype=np.int64)
        rows = np.zeros((_CHOICES_SAMPLED, len(samples)), dtype=np.int64)
        rows[:, list(spaced)] = np.arange(len(counts)).reshape(-1, _CHOICES_SAMPLED).T
        plan = plan_of(part, outputs, [node for node in walk(part) if isinstance(node, Group)])
        return hazard_of(part_states(plan, states_of(hazard), counts, rows))

    def of_plant(levels: Floats) -> Floats:
        """Each group, and the whole, since redundancy above redundancy raises the powers to be integrated."""
        whole, groups = np.zeros((_CHOICES_SAMPLED, len(outputs.levels) * len(levels))), []
        for part in system.tree.members:
            hazard = of_part(part, levels)
            whole += hazard[:, 0]
            groups += list(hazard) if isinstance(part, Group) else []
        return outputs.averaged(np.concatenate([*groups, whole]))

    def together(levels: Floats) -> Floats:
        pieces = np.array_split(levels, len(levels) * len(outputs.levels) // _LEVELS_AT_ONCE + 1)
        return _log_shares(np.hstack([of_plant(piece) for piece in pieces]), levels)

    columns, step = range(len(samples)), _SUBSYSTEMS_SAMPLED_AT_ONCE
    groups: list[Samples] = [partial(each_alone, columns[at : at + step]) for at in columns[::step]]
    return fit_rule(bends, _REACH, [*groups, together])


def _coarser(outputs: Outputs) -> Outputs:
    """With thousands of levels of output, the rule is fitted to a like plant whose outputs are rounded down."""
    if len(outputs.levels) <= _OUTPUTS_SAMPLED:
        return outputs
    kept = np.linspace(0, len(outputs.levels) - 1, _OUTPUTS_SAMPLED).round().astype(int)
    return Outputs(outputs.levels[kept], np.add.reduceat(outputs.shares, np.append(0, kept[:-1] + 1)))


def _sample(choices: Sequence[Choice]) -> list[Choice]:
    """Evenly spaced choices, and the smallest and largest of each option on its own."""
    choices = [choice for choice in choices if choice.units] or choices
    spaced = np.linspace(0, len(choices) - 1, _CHOICES_SAMPLED).round().astype(int)
    alone = [(choice.counts.index(choice.units), choice) for choice in choices if choice.units in choice.counts]
    ends = dict.fromkeys([*dict(alone).values(), *dict(reversed(alone)).values()])
    sample = [choices[row] for row in spaced]
    return sample + [choice for choice in ends if choice not in sample]


def _log_shares(hazard: Floats, levels: Floats) -> Floats:
    """log(unavailability), or log(availability) for rows that are mostly down: the smaller one shows the spread."""
    mostly_down = hazard[:, np.abs(levels).argmin(), None] > 1
    with np.errstate(divide="ignore"):
        return np.where(mostly_down, -hazard, np.log(-np.expm1(-hazard)))
