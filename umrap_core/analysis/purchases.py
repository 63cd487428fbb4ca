"""What a design buys in all, and what it takes to get there from another."""

import math
from dataclasses import dataclass, replace

from umrap_core.model.choices import Choice, Design, kind_of_unit, units_of
from umrap_core.model.cost import cost_rule, term_moments
from umrap_core.model.designs import Designs
from umrap_core.model.system import RUNNING_COSTS, System
from umrap_core.model.today import todays_design
from umrap_core.words.numbers import HOURS_PER_YEAR


@dataclass(frozen=True)
class Item:
    """One line of a bill of materials."""

    column: int
    option: int
    choice: Choice
    """One unit of it."""
    units: int
    """Over all copies."""


def units_in_all(system: System, design: Design) -> list[int]:
    """Of each row, over all copies of the groups above it."""
    return [
        math.prod(design[other].units for other in (column, *system.groups_above(column)))
        for column in range(len(design))
    ]


def bill_of_materials(system: System, design: Design) -> list[Item]:
    """A group is on it if it costs anything of its own."""
    items = []
    for column, (subsystem, choice) in enumerate(zip(system.subsystems, design, strict=True)):
        copies = math.prod(design[above].units for above in system.groups_above(column))
        if not subsystem.is_group or subsystem.options[0].cost_terms():
            for option, count in choice.used:
                items.append(Item(column, option, units_of(subsystem, option, 1, choice.rates), copies * count))
    return items


def purchase_costs(system: System, items: list[Item]) -> list[float]:
    """The expected price of one unit of each."""
    kinds = [kind_of_unit(system.subsystems[item.column], item.option, item.choice.rates) for item in items]
    rule = cost_rule(kinds)
    return [
        sum(term_moments(term, rule)[0] for name, term in kind.cost_terms().items() if name not in RUNNING_COSTS)
        for kind in kinds
    ]


def to_buy(system: System, before: Design, after: Design) -> list[Item]:
    """The units that must be bought to get from one design to another. Only an upgrade leaves each where it is."""
    if system.is_upgrade:
        pairs = zip(before, after, strict=True)
        before = tuple(old._replace(counts=tuple(map(min, old.counts, new.counts))) for old, new in pairs)
    owned = {replace(item, units=0): item.units for item in bill_of_materials(system, before)}
    more = ((item, item.units - owned.get(replace(item, units=0), 0)) for item in bill_of_materials(system, after))
    return [replace(item, units=units) for item, units in more if units > 0]


def to_order(system: System, design: Design) -> list[Item]:
    """What its purchase cost pays for: all its units or, in an upgrade, those that are not installed."""
    today = todays_design(system) if system.is_upgrade else None
    return to_buy(system, today, design) if today else bill_of_materials(system, design)


@dataclass(frozen=True)
class Change:
    """From one design to another."""

    cost: float
    unavailability: float
    outlay: float
    """The part of `cost` that is paid at once."""
    yearly_cost: float
    """More running cost a year, where that is counted."""

    def total(self, system: System, downtime_cost: float) -> float:
        """Over the system's lifetime, with each hour down at this price."""
        return self.cost + system.lifetime_hours * downtime_cost * self.unavailability

    def payback(self, downtime_cost: float) -> float:
        """In years, not discounted. Infinite if it saves nothing."""
        saving = -self.unavailability * HOURS_PER_YEAR * downtime_cost - self.yearly_cost
        return self.outlay / saving if saving > 0 else math.inf


def change(before: Designs, after: Designs, *, is_bought: bool = False) -> Change:
    """Each is one design of the same system. If the first `is_bought` already, the units that go fetch nothing."""
    system = after.system
    outlay = float(after.total("purchase")[0] - before.total("purchase")[0])
    running = float(after.cost[0] - before.cost[0]) - outlay if system.annuity else 0.0
    if is_bought:
        added = to_buy(system, before.design(0), after.design(0))
        outlay = sum(item.units * price for item, price in zip(added, purchase_costs(system, added), strict=True))
    return Change(
        cost=outlay + running,
        unavailability=float(after.unavailability[0] - before.unavailability[0]),
        outlay=outlay,
        yearly_cost=running / system.annuity if system.annuity else 0.0,
    )
