"""Designs as tables of text for people to read, shared by the pages, the report and the summary."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from umrap_app.presentation.labels import BELIEF_LABELS, COLUMN_LABELS
from umrap_core.advice.designs import cost_name, counts_in_words, counts_running_costs, item_name
from umrap_core.advice.service import counts_lost_output, output_lost
from umrap_core.analysis.bounds import is_fixed
from umrap_core.analysis.confidence import beliefs
from umrap_core.analysis.purchases import Item, bill_of_materials, purchase_costs, to_order
from umrap_core.analysis.selection import Selection
from umrap_core.model.designs import Designs
from umrap_core.model.filters import Filters
from umrap_core.model.system import System
from umrap_core.numerics.arrays import Floats, Ints
from umrap_core.words import numbers

Columns = dict[str, list[str]]


class Figures(NamedTuple):
    """A column of numbers, with the way to say one. NaN is an empty cell."""

    values: Floats
    say: Callable[[float], str]

    @property
    def cells(self) -> list[str]:
        return ["" if np.isnan(value) else self.say(value) for value in self.values]


def unit_columns(designs: Designs) -> Columns:
    """For the rows in which there is a choice."""
    system = designs.system
    lines = [counts_in_words(system, designs.design(row)) for row in range(len(designs))]
    shown = (pair for pair in enumerate(system.subsystems) if not is_fixed(pair[1]))
    return {subsystem.name: [line[column] for line in lines] for column, subsystem in shown}


def outcome_values(
    designs: Designs, filters: Filters, *, steps: bool = False, spreads: bool = False
) -> dict[str, Figures]:
    """The first design has no step."""
    system, down, cost = designs.system, designs.unavailability, designs.cost
    money = partial(numbers.money, currency=system.currency)
    availability = "Production availability" if counts_lost_output(system) else "Availability"
    columns = {
        cost_name(system): Figures(cost, money),
        availability: Figures(-down, lambda negated: numbers.availability(-negated)),  # sorts like 1 - U, to any nines
        "Downtime a year": Figures(down, numbers.downtime),
    }
    if counts_lost_output(system) and system.measure:
        columns["Output lost a year"] = Figures(designs.unserved_per_year, partial(output_lost, system))
    if not np.isnan(per_year := designs.outages.per_year).all():
        columns["Falls below the peak" if system.demand else "Outages"] = Figures(per_year, numbers.how_often)
        columns["Each lasts"] = Figures(designs.outages.mean_hours, numbers.duration)
    if counts_running_costs(system):
        columns["Outlay" if system.is_upgrade else "To buy"] = Figures(designs.total("purchase"), money)
    if system.annuity and filters.downtime_cost is not None:
        columns["Total with downtime"] = Figures(designs.total_cost(filters.downtime_cost), money)
    if steps:
        columns["Step up costs"] = Figures(np.diff(cost, prepend=np.nan), lambda extra: f"+{money(extra, digits=3)}")
        columns["and saves a year"] = Figures(-np.diff(down, prepend=np.nan), numbers.downtime)
    if spreads and designs.cost_spread.any():
        columns["Spread of cost"] = Figures(designs.cost_spread, lambda sd: f"± {money(sd, digits=3)}")
    if spreads and (spread := designs.unavailability_spread).any():
        columns["Spread of downtime"] = Figures(spread, lambda sd: f"± {numbers.downtime(sd) if sd else 0}")
    for name, degrees in beliefs(designs, filters.max_unavailability, filters.max_cost).items():
        columns[BELIEF_LABELS[name]] = Figures(degrees, numbers.belief)
    return columns | {COLUMN_LABELS[name]: Figures(sums, numbers.amount) for name, sums in designs.resources().items()}


def outcome_columns(designs: Designs, filters: Filters, *, steps: bool = False) -> Columns:
    return {name: column.cells for name, column in outcome_values(designs, filters, steps=steps).items()}


def outcomes_of_one(design: Designs, filters: Filters, *, spreads: bool = False) -> dict[str, str]:
    return {name: column.cells[0] for name, column in outcome_values(design, filters, spreads=spreads).items()}


def bill_columns(design: Designs, reference: tuple[str, Designs] | None) -> Columns:
    """What one design buys in all, beside what the reference has. The last line is the sum.

    Of an upgrade it lists only what must be bought, beside how many there will then be.
    """
    system, money = design.system, partial(numbers.money, currency=design.system.currency)
    reference = None if system.is_upgrade else reference
    bought, in_all = (_counted(bill(system, design.design(0))) for bill in (to_order, bill_of_materials))
    before = _counted(bill_of_materials(system, reference[1].design(0))) if reference else {}
    items = sorted(bought | before, key=lambda item: (item.column, item.option))
    prices = purchase_costs(system, items)
    lines = [bought.get(item, 0) * price for item, price in zip(items, prices, strict=True)]
    columns = {"Item": [*(item_name(system, item) for item in items), bill_total_name(system)]}
    columns[bill_units_name(system)] = [*(f"{bought.get(item, 0):,}" for item in items), ""]
    if system.is_upgrade:
        columns["In all, afterwards"] = [*(f"{in_all[item]:,}" for item in items), ""]
    elif reference:
        steps = [bought.get(item, 0) - before.get(item, 0) for item in items]
        columns[f"Against {reference[0]}"] = [*(f"{step:+,}" if step else "" for step in steps), ""]
    columns["Expected price"] = [*map(money, prices), ""]
    columns["Amount"] = [*map(money, lines), money(sum(lines))]
    return columns


def bill_units_name(system: System) -> str:
    return "To add" if system.is_upgrade else "Units"


def bill_total_name(system: System) -> str:
    return "Outlay" if system.is_upgrade else "All units, bought new"


def _counted(items: list[Item]) -> dict[Item, int]:
    return {replace(item, units=0): item.units for item in items}


def front_names(selection: Selection, rows: Ints) -> list[str]:
    result = selection.result
    flags = zip(
        selection.intersected[rows], result.on_expected_front[rows], result.on_variance_front[rows], strict=True
    )
    return [
        "◆ both" if both else "● expected" if e else "▲ variance" if v else "best at this belief"
        for both, e, v in flags
    ]
