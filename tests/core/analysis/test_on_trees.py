"""Every answer on a tree, against brute force or the plain reference."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from scipy.special import logit

import umrap_core as umrap
from tests import reference
from tests.random_trees import every_design, random_tree
from tests.support import DATA
from umrap_core.advice.answers import headline
from umrap_core.analysis.confidence import beliefs, cost_at, unavailability_at
from umrap_core.analysis.importance import shares, single_points_of_failure
from umrap_core.analysis.next_unit import next_units
from umrap_core.analysis.purchases import bill_of_materials, purchase_costs
from umrap_core.analysis.selection import select
from umrap_core.analysis.tornado import tornado
from umrap_core.model.design_text import parse_design
from umrap_core.model.designs import Designs
from umrap_core.model.distributions import plain
from umrap_core.model.filters import Filters
from umrap_core.model.settings import Settings
from umrap_core.solvers import queries
from umrap_core.solvers.groups.budgets import Budgets
from umrap_core.solvers.groups.reduction import Effort
from umrap_core.words.numbers import share

WATERWORKS, TRAINS = (umrap.load(DATA / f"{name}.csv") for name in ("waterworks", "trains"))


def with_row(system, column, change):
    subsystems = list(system.subsystems)
    subsystems[column] = replace(subsystems[column], options=tuple(map(change, subsystems[column].options)))
    return replace(system, subsystems=tuple(subsystems))


@pytest.mark.parametrize("seed", range(8))
def test_the_answer_with_a_belief_equals_brute_force(seed, monkeypatch):
    if seed % 2:  # as for a network that is too large to list
        monkeypatch.setattr(queries, "reduced_whole", partial(queries.reduced_whole, effort=Effort(1, 1)))
    every = every_design(random_tree(seed))
    down, cost = unavailability_at(every, 0.9)[:, 0], cost_at(every, 0.3)[:, 0]
    row = len(every) * 2 // 3
    assert down[row] == pytest.approx(reference.unavailability(every.system, every.design(row), logit(0.9)))
    assert cost[row] == pytest.approx(reference.cost(every.system, every.design(row), logit(0.3)))
    assert [degrees[row] for degrees in beliefs(every, down[row], cost[row]).values()] == pytest.approx(
        [0.9, 0.3], abs=1e-4
    )
    result = umrap.solve(every.system, mix=True, method="paper", cycles=1, colony_size=8)
    target = down[row] * (1 + 1e-9)
    selection = select(result, Filters(target, confidence=0.9))
    assert selection.proved and selection.design.cost[0] == pytest.approx(every.cost[down <= target].min())


def test_importance_is_what_would_go_if_a_row_never_failed():
    design = parse_design(WATERWORKS, "1,1,1,1,1,1,1,0,3,1,1")
    downtime, cost = shares(WATERWORKS, design)
    whole = Designs.of(WATERWORKS, [design])
    for column in (1, 3, 6, 8):
        perfect = with_row(WATERWORKS, column, lambda row: replace(row, availability=plain(1), planned_downtime=0))
        left = Designs.of(perfect, [design]).unavailability[0]
        assert downtime[column] == pytest.approx(whole.unavailability[0] - left, rel=1e-6)
    assert downtime[7] == 0 and cost.sum() == pytest.approx(whole.cost[0])


@pytest.mark.parametrize(
    ("system", "design", "names"),
    [
        (WATERWORKS, "1,1,0,0,0,1,1,0,3,1,2", ["Grid", "Screen", "Controller"]),
        (WATERWORKS, "1,1,1,1,1,1,1,1,2,2,2", ["Pump"]),
        (TRAINS, "1,2,2,2,1,3,1,1,1,5", ["UPS module", "Distribution board"]),
        (TRAINS, "2,1,1,2,1,2,2,1,2,5", ["Cooling tower"]),
    ],
)
def test_single_points_of_failure(system, design, names):
    assert [system.names[column] for column in single_points_of_failure(system, parse_design(system, design))] == names


def test_the_next_unit_can_be_a_whole_group_or_one_for_each_copy():
    units = next_units(WATERWORKS, parse_design(WATERWORKS, "1,1,0,0,0,1,2,0,4,2,2"), Settings())
    assert (units[0].subsystem, units[0].extra_cost) == ("Standby set", 7500 + 47000)
    assert "Generator" not in [unit.subsystem for unit in units]
    units = next_units(TRAINS, parse_design(TRAINS, "2,1,1,2,1,3,1,1,1,5"), Settings())
    assert next((unit.units, unit.extra_cost) for unit in units if unit.subsystem == "Water pump") == (3, 22500)


def test_the_tornado():
    design = parse_design(TRAINS, "2,1,1,2,1,3,1,1,1,5")
    for swing in tornado(TRAINS, design).swings[::5]:
        pin = {swing.column: swing.inputs[1]}
        system = with_row(TRAINS, TRAINS.names.index(swing.subsystem), lambda row, pin=pin: row.pinned(pin))
        expected = reference.unavailability(system, design, 0), reference.cost(system, design, 0)
        assert (swing.unavailability[1], swing.cost[1]) == pytest.approx(expected)


def test_the_bill_of_materials_adds_up():
    design = parse_design(TRAINS, "2,1,1,2,1,4,1,1,1,5")
    items = bill_of_materials(TRAINS, design)
    assert [item.units for item in items] == [2, 2, 2, 4, 2, 4, 4, 4, 4, 5]
    assert np.dot([item.units for item in items], purchase_costs(TRAINS, items)) == pytest.approx(1_353_500)


@pytest.mark.parametrize("seed", range(6))
def test_an_answer_that_is_not_proved_best_states_a_gap_that_holds(seed, monkeypatch):
    little = Budgets(small_groups=Effort(1), question=1e7)
    monkeypatch.setattr(queries, "reduced_whole", lambda problem, check: None)
    monkeypatch.setattr(queries, "narrow", partial(queries.narrow, budgets=little))
    every = every_design(random_tree(seed))
    result = umrap.solve(every.system, mix=True, method="paper", cycles=1, colony_size=8)
    down, cost = every.unavailability, every.cost
    target, budget = max(np.median(down), result.designs.unavailability.min()), result.designs.cost.max()
    for filters, aim, least in (
        (Filters(target), "cost", cost[down <= target * (1 + 1e-9)].min()),
        (Filters(max_cost=budget), "downtime", down[cost <= budget * (1 + 1e-9)].min()),
    ):
        selection = select(result, filters)
        assert selection.aim_of(selection.design)[0] <= least * (1 + selection.gap) and not selection.proved
        assert f"Its {aim} is proved within {share(selection.gap)} of the least" in headline(selection)
