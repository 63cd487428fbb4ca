"""Upgrades of today's plant, against the plain sum of what must be bought."""

import math

import numpy as np
import pytest

import umrap_core as umrap
from tests.random_trees import every_design, random_tree, with_installed
from tests.reference import covered, value
from tests.support import system_of
from umrap_core.analysis.confidence import cost_at
from umrap_core.analysis.importance import shares

PUMP = {"subsystem": "Pump", "mtbf": 1000, "mttr": 10, "unit_cost": 100}


def outlay(system, today, design, price):
    """All units at their price, less those of today that stay."""
    total = 0.0
    for column, subsystem in enumerate(system.subsystems):
        now, before = (math.prod(d[above].units for above in system.groups_above(column)) for d in (design, today))
        for option, new, old in zip(subsystem.options, design[column].counts, today[column].counts, strict=True):
            total += (now * new - before * min(new, old)) * price(option.unit_cost)
    return total


def mean(variable):
    return np.trapezoid(variable.values, variable.beliefs)


@pytest.mark.parametrize("seed", range(16))
def test_fronts_equal_brute_force(seed):
    plain = random_tree(seed)
    every = every_design(plain)
    today = every.design(seed * 7 % (len(every) // 4 + 1))
    system = with_installed(plain, today)
    counts = every.choice_table.counts[every.choice_table.starts[:-1] + every.picks]
    truth = every.take((counts >= [choice.units for choice in today]).all(axis=1))
    cost = np.array([outlay(plain, today, truth.design(row), mean) for row in range(len(truth))])
    limit = np.quantile(cost, 0.7) + 1e-6
    result = umrap.solve(system, mix=True, upgrade=True, limits={"purchase": limit} if seed % 2 else {})
    allowed = cost <= (limit if seed % 2 else np.inf)
    rows = {truth.design(row): row for row in np.flatnonzero(allowed)}
    found = [rows[result.designs.design(row)] for row in range(len(result.designs))]
    assert result.designs.cost == pytest.approx(cost[found], rel=1e-9) and result.designs.cost[0] == 0
    assert result.expected_front.status == "complete"
    down = truth.unavailability
    assert covered(down[allowed], cost[allowed] + 1e-9, down[found], cost[found], 1e-8).all()

    last = result.designs.take([-1])
    at_belief = outlay(plain, today, last.design(0), lambda variable: value(variable, math.log(4)))
    assert cost_at(last, 0.8)[0, 0] == pytest.approx(at_belief, rel=1e-9)
    assert shares(result.system, last.design(0))[1].sum() == pytest.approx(last.cost[0])


def test_a_new_train_is_bought_whole_and_spreads_count_only_what_is_bought():
    train = {"subsystem": "Train", "needs": "all", "max": 3, "installed": 2, "unit_cost": 5}
    system = system_of(train, PUMP | {"part_of": "Train", "unit_cost": "L(80, 120)", "installed": 1, "yearly_cost": 7})
    rows = [umrap.evaluate(system, design, upgrade=True).iloc[0] for design in ([2, 1], [2, 2], [3, 1], [3, 2])]
    assert [row.expected_cost for row in rows] == [0, 200, 105, 405]
    assert [row.variance_cost for row in rows] == pytest.approx([0, *(n**2 * 40**2 / 12 for n in (2, 1, 4))])
    [row] = umrap.evaluate(system, [3, 1], upgrade=True, years=10).to_dict("records")
    assert (row["expected_cost"], row["expected_purchase_cost"]) == pytest.approx((105 + 3 * 70, 105))


def test_another_option_costs_its_full_price_and_today_may_stay_mixed():
    options = [PUMP | {"option": "Old", "installed": 2}, PUMP | {"option": "New", "mtbf": 9e4, "unit_cost": 90}]
    frame = umrap.solve(system_of(*(row | {"max": 3} for row in options)), upgrade=True).to_frame()
    assert frame[["Pump", "Pump option", "expected_cost"]].values.tolist() == [
        [2, "Old", 0], [3, "Old", 100], [2, "New", 180], [3, "New", 270],
    ]  # fmt: skip
    mixed = umrap.solve(system_of(options[0], options[1] | {"installed": 1}), upgrade=True).to_frame()
    assert mixed.iloc[0][["Pump option", "expected_cost"]].tolist() == ["2 × Old + 1 × New", 0]


def test_bounds_give_way_to_today_or_are_named():
    assert umrap.solve(system_of(PUMP | {"max": 2, "installed": 3}), upgrade=True).to_frame().Pump.tolist() == [3]
    result = umrap.solve(system_of(PUMP | {"min": 2, "max": 2, "installed": 1}), upgrade=True)
    assert result.to_frame().expected_cost.tolist() == [100]
    assert "every upgrade raises Pump to 2" in " ".join(result.notices)
    with pytest.raises(umrap.InputError, match="column installed"):
        umrap.solve(system_of(PUMP), upgrade=True)


def test_without_the_flag_installed_changes_no_cost():
    assert umrap.solve(system_of(PUMP | {"installed": 2})).to_frame().expected_cost.tolist()[:2] == [100, 200]


def test_a_group_has_the_importance_of_its_members_together():
    train = {"subsystem": "Train", "needs": "all", "unit_cost": 500}
    valve = PUMP | {"subsystem": "Valve", "part_of": "Train", "mtbf": 5000}
    system = system_of(train, PUMP | {"part_of": "Train"}, valve, PUMP | {"subsystem": "PLC", "mtbf": 1e5, "mttr": 5})
    design = umrap.solve(system).designs.take([0])
    assert shares(system, design.design(0))[0][0] / design.unavailability[0] == pytest.approx(0.9958, abs=5e-5)
