"""What one more unit would cost and save."""

from collections.abc import Iterator
from dataclasses import dataclass

from umrap_core.analysis.bounds import is_for_sale
from umrap_core.analysis.rivals import over_limits
from umrap_core.model.amounts import copies_of
from umrap_core.model.choices import Design, is_held, planned_shares, with_more
from umrap_core.model.designs import Designs
from umrap_core.model.settings import Settings
from umrap_core.model.system import System
from umrap_core.model.today import fewest_that_work


@dataclass(frozen=True)
class NextUnit:
    subsystem: str
    option: str
    units: int
    """How many it takes: one for each copy of its group, or all that are required of what was left out."""
    extra_cost: float
    saving: float
    """In expected unavailability."""
    obstacle: str
    """The bound or limit that it would pass, or ''."""

    @property
    def name(self) -> str:
        return f"{self.subsystem} ({self.option})" if self.option else self.subsystem

    @property
    def worth(self) -> float:
        return self.saving / max(self.extra_cost, 1e-100)


def next_units(system: System, design: Design, settings: Settings) -> list[NextUnit]:
    """Every way to add one unit, the most downtime saved for the money first, and those with an obstacle last.

    Past its max, a unit that has no price, such as a second grid, is not on offer.
    """
    steps = list(larger_designs(system, design, mix=settings.mix))
    scored = Designs.of(system, [design, *(larger for _, _, larger in steps)])
    table, over = scored.choice_table, over_limits(scored, settings)
    [copies] = copies_of(table.plan, table.counts, table.starts[:-1] + scored.picks[:1])
    units = []
    for row, (column, option, larger) in enumerate(steps, start=1):
        subsystem = system.subsystems[column]
        component = subsystem.options[option]
        is_over_max = larger[column].units > component.max
        if is_over_max and not is_for_sale(subsystem, option):
            continue
        obstacles = [f"over its max of {component.max}"] if is_over_max else []
        obstacles += [obstacle for obstacle, rows in over.items() if rows[row]]
        count = int(copies[column]) * (larger[column].units - design[column].units)
        extra, saving = scored.cost[row] - scored.cost[0], scored.unavailability[0] - scored.unavailability[row]
        units.append(NextUnit(subsystem.name, component.option, count, extra, max(saving, 0), ", ".join(obstacles)))
    return sorted(units, key=lambda unit: (bool(unit.obstacle), -unit.worth))


def larger_designs(system: System, design: Design, *, mix: bool) -> Iterator[tuple[int, int, Design]]:
    """The column, the option, and the design with one more of it. What was left out comes in at its least."""
    for column, (subsystem, choice) in enumerate(zip(system.subsystems, design, strict=True)):
        if not is_held(system, design, column) or (subsystem.shares and choice.units):
            continue
        for option in range(len(subsystem.options)) if mix or not choice.units else dict(choice.used):
            larger = list(design)
            if choice.units:
                larger[column] = with_more(choice, option, 1)
            else:
                larger[column] = fewest_that_work(subsystem, option)
                for inside in system.holders:
                    if not is_held(system, design, inside) and is_held(system, larger, inside):
                        larger[inside] = fewest_that_work(system.subsystems[inside])
            if sum(planned_shares(subsystem, larger[column])) <= 1:
                yield column, option, tuple(larger)
