"""One design under the glass: where its downtime and cost come from, and what would change them most."""

from dataclasses import dataclass, replace

import numpy as np

from umrap_core.filters import at_most
from umrap_core.model.choice_table import compile_designs
from umrap_core.model.choices import Choice, Design, costs, hazards
from umrap_core.model.designs import Designs
from umrap_core.model.distributions import inverse
from umrap_core.model.system import Subsystem, System
from umrap_core.numerics.arrays import Bools, Floats
from umrap_core.result import Result
from umrap_core.settings import Settings

SWING_BELIEFS = (0.05, 0.95)
CAUTION_BELOW = 1e-7
_QUADRATURE_ERROR = 2e-9
_MIDDLE = np.zeros(1)


def shares(system: System, design: Design) -> tuple[Floats, Floats]:
    """Each subsystem's part of the expected unavailability, and of the expected cost. They add up to those.

    Time when several subsystems are down together is shared out in proportion to their hazards.
    """
    table, _ = compile_designs(system, [design])
    total = table.hazard.sum(axis=0)
    downtime = table.hazard * table.weights * -np.expm1(-total) / np.maximum(total, 1e-300)
    return downtime.sum(axis=1), table.expected_cost


def over_limits(designs: Designs, settings: Settings) -> dict[str, Bools]:
    """For each limit, the words for passing it, and which designs do."""
    totals = designs.resources()
    return {f"over the {name} limit": ~at_most(totals[name], most) for name, most in settings.limits if name in totals}


@dataclass(frozen=True)
class NextUnit:
    subsystem: str
    option: str
    extra_cost: float
    saving: float
    """In expected unavailability."""
    obstacle: str
    """The bound or limit that it would pass, or ''."""


def next_units(system: System, design: Design, settings: Settings) -> list[NextUnit]:
    """Every way to add one unit, the most downtime saved for the money first, and those with an obstacle last."""
    steps = []
    for index, (subsystem, choice) in enumerate(zip(system.subsystems, design, strict=True)):
        for option in range(len(subsystem.options)) if settings.mix else dict(choice.used):
            counts = tuple(count + (i == option) for i, count in enumerate(choice.counts))
            steps.append((index, option, (*design[:index], choice._replace(counts=counts), *design[index + 1 :])))
    scored = Designs.of(system, [design, *(larger for _, _, larger in steps)])
    over = over_limits(scored, settings)
    units = []
    for row, (index, option, larger) in enumerate(steps, start=1):
        subsystem = system.subsystems[index]
        component = subsystem.options[option]
        obstacles = [f"over its max of {component.max}"] if larger[index].units > component.max else []
        obstacles += [obstacle for obstacle, rows in over.items() if rows[row]]
        extra, saving = scored.cost[row] - scored.cost[0], scored.unavailability[0] - scored.unavailability[row]
        units.append(NextUnit(subsystem.name, component.option, extra, max(saving, 0), ", ".join(obstacles)))
    return sorted(units, key=lambda unit: (bool(unit.obstacle), -unit.saving / max(unit.extra_cost, 1e-100)))


@dataclass(frozen=True)
class Swing:
    """What a design comes to with one input at its low and its high value, and all others at their middle."""

    subsystem: str
    option: str
    column: str
    inputs: tuple[float, float]
    unavailability: tuple[float, float]
    cost: tuple[float, float]


@dataclass(frozen=True)
class Tornado:
    unavailability: float
    cost: float
    """Both with every input at its middle."""
    swings: tuple[Swing, ...]


def tornado(system: System, design: Design) -> Tornado:
    middles = np.array([_at_middle(s, choice) for s, choice in zip(system.subsystems, design, strict=True)])
    swings = []
    for index, (subsystem, choice) in enumerate(zip(system.subsystems, design, strict=True)):
        others = np.delete(middles, index, axis=0).sum(axis=0)
        for option, _ in choice.used:
            component = subsystem.options[option]
            for column, variable in component.uncertain_inputs.items():
                low, high = inverse(variable, np.array(SWING_BELIEFS)).tolist()
                ends = [others + _at_middle(_with_input(subsystem, option, column, x), choice) for x in (low, high)]
                (down_low, down_high), (cost_low, cost_high) = -np.expm1(-np.array(ends)[:, 0]), np.array(ends)[:, 1]
                outcomes = (down_low, down_high), (cost_low, cost_high)
                swings.append(Swing(subsystem.name, component.option, column, (low, high), *outcomes))
    hazard, cost = middles.sum(axis=0)
    return Tornado(float(-np.expm1(-hazard)), float(cost), tuple(swings))


def _with_input(subsystem: Subsystem, option: int, column: str, value: float) -> Subsystem:
    options = (other.pinned({column: value}) if i == option else other for i, other in enumerate(subsystem.options))
    return replace(subsystem, options=tuple(options))


def _at_middle(subsystem: Subsystem, choice: Choice) -> Floats:
    """Hazard and cost at belief 1/2."""
    return np.array([outcome(subsystem, [choice], _MIDDLE)[0, 0] for outcome in (hazards, costs)])


def beating(result: Result, design: Designs) -> Bools:
    """The designs of the expected-value front that are no worse than this one, and better in cost or downtime."""
    # The design has a quadrature of its own, so its twin on the front may differ by that much.
    down, cost = (getattr(result.designs, name) - getattr(design, name)[0] for name in ("unavailability", "cost"))
    down_noise, cost_noise = _QUADRATURE_ERROR * design.unavailability[0], _QUADRATURE_ERROR * design.cost[0]
    no_worse = (down <= down_noise) & (cost <= cost_noise)
    return result.on_expected_front & no_worse & ((down < -down_noise) | (cost < -cost_noise))


def caution(system: System, unavailability: float) -> str | None:
    if unavailability < CAUTION_BELOW and not any(option.common_cause for option in system.components):
        return (
            "Any availability past about seven nines rests on units never failing together. Real plants share power, "
            "software and people: set a common cause share before you rely on it."
        )
    return None
