"""Groups, planned work and lifetime cost, against the plain reference."""

import itertools
import math

import numpy as np
import pytest

import umrap_core as umrap
from tests import reference
from tests.random_trees import every_design, random_tree, total_of
from tests.support import DATA, system_of
from umrap_core.model.decision_diagram import UP, factored
from umrap_core.model.design_text import parse_design
from umrap_core.model.designs import Designs
from umrap_core.model.gates import Gate
from umrap_core.model.lifetime import annuity, over_lifetime

PUMP = {"subsystem": "Pump", "mtbf": 1000, "mttr": 10, "unit_cost": 100}


@pytest.mark.parametrize("seed", range(8))
def test_objectives_equal_adaptive_quadrature(seed):
    system = over_lifetime(random_tree(seed), 15 if seed % 2 else None, 0.04)
    every = every_design(system)
    for row in (len(every) // 3, len(every) - 1):
        one = Designs.of(system, [parse_design(system, every.text(row))])
        assert one.design(0) == every.design(row)
        found = [one.unavailability[0], one.cost[0], one.unavailability_spread[0] ** 2, one.cost_spread[0] ** 2]
        assert found == pytest.approx(reference.objectives(system, one.design(0), reach=41), rel=1e-8, abs=1e-26)
        assert one.total("weight") == pytest.approx(total_of(one, "weight"))


def test_a_diagram_decides_as_its_gate_does():
    rng = np.random.default_rng(0)

    def gate(depth):
        parts = tuple(gate(depth - 1) if depth and rng.random() < 0.6 else int(rng.integers(6)) for _ in range(3))
        return Gate(int(rng.integers(1, 4)), parts)

    for rule in (gate(2) for _ in range(60)):
        cases = factored(rule).cases
        for state in itertools.product((False, True), repeat=6):
            at = len(cases) + 1
            while at > UP:
                member, if_up, if_down = cases[at - 2]
                at = if_up if state[member] else if_down
            assert (at == UP) == reference.gate_works(rule, state)


def test_copies_of_copies_keep_their_digits():
    system = system_of({"subsystem": "Train", "needs": "all", "max": 9}, {"part_of": "Train", "availability": 0.999})
    assert umrap.evaluate(system, [9, 6]).expected_unavailability[0] == pytest.approx(1e-162, rel=1e-11)


def test_members_of_a_group_that_is_left_out_count_0():
    system = umrap.load(DATA / "waterworks.csv")
    [row] = umrap.evaluate(system, "1,1,0,1,1,1,1,0,3,1,1").to_dict("records")
    assert (row["Generator"], row["expected_cost"]) == (0, 75100)
    assert row["expected_unavailability"] == pytest.approx(0.003307922895, rel=1e-9)
    with pytest.raises(umrap.InputError, match="Generator: Give from 1 to 100 units, not 0"):
        umrap.evaluate(system, "1,1,1,0,1,1,1,0,3,1,1")


def test_counts_are_for_one_copy_and_in_all():
    frame = umrap.evaluate(umrap.load(DATA / "trains.csv"), "2,1,1,3,1,4,1,1,2,5")
    assert frame[["UPS module", "UPS module in all", "Water pump in all"]].values.tolist() == [[3, 6, 8]]
    assert "Air handler in all" not in frame


def test_planned_work_takes_one_unit_out_at_a_time():
    system, unit = system_of(PUMP | {"planned_downtime": 87.6}), 10 / 1010
    found = [umrap.evaluate(system, [n]).expected_unavailability[0] for n in (1, 2)]
    assert found == pytest.approx([0.99 * unit + 0.01, 0.98 * unit**2 + 0.02 * unit], rel=1e-12)
    with pytest.raises(umrap.InputError, match="over a year"):
        umrap.evaluate(system_of(PUMP | {"planned_downtime": 1000}), [9])


def test_cold_spares_need_no_repairs():
    system = system_of(PUMP | {"yearly_cost": 7, "repair_cost": 50, "required": 2, "dormancy": 0.25})
    [row] = umrap.evaluate(system, [4], years=10).to_dict("records")
    assert row["expected_cost"] == pytest.approx(400 + 10 * (4 * 7 + 8.76 * 2.5 * 50))
    assert row["expected_purchase_cost"] == 400 == umrap.evaluate(system, [4]).expected_cost[0]
    assert "no effect until" in " ".join(umrap.solve(system).notices)


def test_the_annuity():
    assert annuity(20, 0.05) == pytest.approx(math.fsum(1.05**-year for year in range(1, 21)))
    assert annuity(20, 0) == 20 == pytest.approx(annuity(20, 1e-18))


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"mtbf": "L(900, 1100)", "a": 1, "p": -0.5}, "column repair_cost: A higher failure rate"),
        ({"mtbf": "", "mttr": "", "availability": 0.9}, "column repair_cost: Counting repairs needs a failure rate"),
        ({"mtbf": "L(0, 1100)"}, "column repair_cost: .* no variance"),
        ({"yearly_cost": "LOGN(1, 2)"}, "column yearly_cost: .* no variance"),
    ],
)
def test_running_costs_that_cannot_be_counted_are_refused_only_with_years(cells, message):
    system = system_of(PUMP | {"repair_cost": 5} | cells)
    assert umrap.evaluate(system, [1]).expected_cost[0] >= 100
    with pytest.raises(umrap.InputError, match=message):
        umrap.evaluate(system, [1], years=5)


def test_a_limit_on_the_purchase_cost():
    frame = umrap.solve(umrap.load(DATA / "waterworks.csv"), years=20, limits={"purchase": 120_000}).to_frame()
    assert 110_000 < frame.expected_purchase_cost.max() <= 120_000 < frame.expected_cost.min()
