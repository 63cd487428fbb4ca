"""Which estimate moves a design's downtime and cost most."""

from dataclasses import dataclass, replace

import numpy as np

from umrap_core.model.amounts import plant_cost
from umrap_core.model.choices import Choice, Design, costs
from umrap_core.model.distributions import inverse
from umrap_core.model.outputs import Outputs, outputs_of
from umrap_core.model.plan import plan_of, plant_hazard
from umrap_core.model.row_states import hazards
from umrap_core.model.system import Subsystem, System
from umrap_core.numerics.arrays import Floats

SWING_BELIEFS = (0.05, 0.95)
_MIDDLE = np.zeros(1)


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
    pairs = list(zip(system.subsystems, design, strict=True))
    outputs = outputs_of(system, [[choice] for choice in design])
    # Rows of hazard and cost: each subsystem at its middle, and then the two ends of each input.
    outcomes = [_at_middle(subsystem, choice, outputs) for subsystem, choice in pairs]
    inputs, columns = [], []
    for place, (subsystem, choice) in enumerate(pairs):
        for option, _ in choice.used:
            component = subsystem.options[option]
            for column, variable in component.uncertain_inputs.items():
                low, high = inverse(variable, np.array(SWING_BELIEFS)).tolist()
                for end in (low, high):
                    outcomes.append(_at_middle(_with_input(subsystem, option, column, end), choice, outputs))
                inputs.append((subsystem.name, component.option, column, (low, high)))
                columns += [place, place]
    rows = np.tile(np.arange(len(pairs)), (len(columns) + 1, 1))
    rows[np.arange(len(columns)), columns] = len(pairs) + np.arange(len(columns))
    counts = np.array([design[place].units for place in (*range(len(pairs)), *columns)], dtype=np.int64)
    plan, (hazard, prices) = plan_of(system.tree, outputs), map(np.concatenate, zip(*outcomes, strict=True))
    down = (-np.expm1(-plant_hazard(plan, hazard, counts, rows)[:, 0])).tolist()
    cost = plant_cost(plan, prices, counts, rows)[:, 0].tolist()
    swings = (
        Swing(*names, unavailability=(down[2 * i], down[2 * i + 1]), cost=(cost[2 * i], cost[2 * i + 1]))
        for i, names in enumerate(inputs)
    )
    return Tornado(down[-1], cost[-1], tuple(swings))


def _with_input(subsystem: Subsystem, option: int, column: str, value: float) -> Subsystem:
    options = (other.pinned({column: value}) if i == option else other for i, other in enumerate(subsystem.options))
    return replace(subsystem, options=tuple(options))


def _at_middle(subsystem: Subsystem, choice: Choice, outputs: Outputs) -> tuple[Floats, Floats]:
    """Hazard and cost at belief 1/2."""
    return hazards(subsystem, [choice], _MIDDLE, outputs.levels), costs(subsystem, [choice], _MIDDLE)
