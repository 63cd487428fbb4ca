"""Outages, units on call, a group's planned work and common cause, and capacity, against the plain listing."""

import numpy as np
import pytest
from scipy.integrate import quad

import umrap_core as umrap
from tests import plain_plant
from tests.random_service import DEMANDS, serviced_tree, sized_series
from tests.random_trees import every_design
from tests.support import DATA, public_case, system_of
from umrap_core.analysis.confidence import unavailability_at
from umrap_core.analysis.importance import outage_shares, shares
from umrap_core.model.designs import Designs
from umrap_core.model.posing import posed
from umrap_core.model.settings import Settings
from umrap_core.model.system import COUNTS

PUMP = {"subsystem": "Pump", "mtbf": 1000, "mttr": 10, "unit_cost": 100}
TRAIN = {"subsystem": "Train", "needs": "all", "max": 3}


def check_against_the_listing(system, settings):
    every = every_design(posed(system, settings))
    for row in (len(every) // 3, len(every) - 1):
        one = Designs.of(every.system, [every.design(row)])
        table = one.choice_table
        plain = plain_plant.figures(system, one.design(0), table.levels, table.weights, settings.demand, settings.count)
        found = [one.unavailability[0], one.unavailability_spread[0], *(values[0] for values in one.outages)]
        assert found == pytest.approx(plain, rel=1e-8, abs=1e-14, nan_ok=True)
        at_belief = plain_plant.figures(system, one.design(0), [np.log(9)], [1], settings.demand, settings.count)[0]
        assert unavailability_at(one, 0.9)[0, 0] == pytest.approx(at_belief, rel=1e-9)
        if np.isfinite(found[2]):
            units = [not subsystem.is_group for subsystem in system.subsystems]
            assert outage_shares(one.system, one.design(0))[units].sum() == pytest.approx(found[2], rel=1e-9)


@pytest.mark.parametrize("seed", range(12))
def test_plants_as_they_run(seed):
    check_against_the_listing(serviced_tree(seed, most=600), Settings())


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("make", [sized_series, lambda seed, most: serviced_tree(seed, sized=True, most=most)])
def test_plants_with_sizes(make, seed):
    check_against_the_listing(make(seed, most=600), Settings(demand=DEMANDS[seed % 3], count=COUNTS[seed % 6 > 3]))


@pytest.mark.parametrize("mtbf", ["L(100, 90000)", "LOGN(8, 0.9)"])
def test_outages_of_one_unit_are_its_expected_failure_rate(mtbf):
    system = system_of(PUMP | {"mtbf": mtbf})
    rate = quad(
        lambda t: 8760 / plain_plant.value(system.components[0].mtbf, t) / (2 + 2 * np.cosh(t)),
        -150,
        150,
        points=[-9, 0],
        limit=200,
        epsrel=1e-11,
    )[0]
    assert umrap.evaluate(system, [1]).outages_per_year[0] == pytest.approx(rate, rel=1e-8)


def test_the_same_downtime_in_short_outages_or_long():
    blower = PUMP | {"subsystem": "Blower", "mtbf": 100_000, "mttr": 100}
    system = system_of(PUMP | {"mtbf": 2000, "mttr": 2}, blower)
    often, seldom = (umrap.evaluate(system, design).iloc[0] for design in ([1, 2], [2, 1]))
    assert often.downtime_hours_per_year == pytest.approx(seldom.downtime_hours_per_year)
    assert (often.outages_per_year, often.mean_outage_hours) == pytest.approx((4.38, 2), rel=2e-3)
    assert 1 / seldom.outages_per_year == pytest.approx(10.4, rel=0.01)


def test_a_train_is_serviced_whole_and_one_at_a_time():
    members = [PUMP | {"subsystem": f"M{i}", "part_of": "Train", "mtbf": 1e5, "max": 1} for i in range(10)]
    system = system_of(TRAIN | {"planned_downtime": 24}, *members)
    one, two = (umrap.evaluate(system, [copies] + [1] * 10).iloc[0] for copies in (1, 2))
    assert two.expected_unavailability == pytest.approx(6.5e-6, rel=0.01)
    assert (one.outages_per_year, one.mean_outage_hours) == pytest.approx((0.876, 10), rel=1e-3)
    design = umrap.solve(system).designs.take([0])
    assert shares(system, design.design(0))[0][0] == pytest.approx(design.unavailability[0])


@pytest.mark.parametrize(
    ("cells", "reason"),
    [
        ({"mtbf": "", "mttr": "", "availability": 0.9}, "Pump. Give mtbf and mttr"),
        ({"mtbf": "L(0, 900)"}, "Pump is too wide"),
    ],
)
def test_outages_that_cannot_be_counted_are_empty_and_named(cells, reason):
    system = system_of(PUMP | cells, PUMP | {"subsystem": "Fan"})
    result = umrap.solve(system)
    assert result.to_frame()[["outages_per_year", "mean_outage_hours"]].isna().all(axis=None)
    assert sum(reason in notice for notice in result.notices) == 1
    with pytest.raises(umrap.InputError, match=reason):
        umrap.solve(system, limits={"outages": 1})


@pytest.mark.parametrize("cell", [{"dormancy": "cold"}, {"crews": 1}, {"common_cause": 0.1}, {"repair_cost": 5}])
def test_what_a_unit_on_call_does_not_take(cell):
    with pytest.raises(umrap.InputError, match=f"Row 1 .Pump., column {next(iter(cell))}: A unit on call"):
        system_of(PUMP | {"start_failure": 0.01} | cell)


def test_a_backup_of_nothing_and_an_idle_run_time_are_named():
    power = {"subsystem": "Power", "needs": "any"}
    backup = PUMP | {"subsystem": "Genset", "start_failure": 0.01}
    assert "there is nothing for Genset to back up" in system_of(PUMP, backup).notices[0]
    assert not system_of(power, PUMP | {"part_of": "Power"}, backup | {"part_of": "Power"}).notices
    timed = system_of(PUMP | {"run_time": 5})
    assert "run_time has no effect" in timed.notices[0]
    assert umrap.evaluate(timed, [2]).equals(umrap.evaluate(system_of(PUMP), [2]))


def test_turns_at_planned_work_must_fit_into_a_year():
    def trains(most):
        rows = [{"subsystem": "Both", "needs": "any"}]
        for name in "AB":
            rows += [TRAIN | {"subsystem": name, "part_of": "Both", "planned_downtime": 2500, "max": most}]
            rows += [PUMP | {"subsystem": f"{name}1", "part_of": name}]
        return system_of(*rows)

    with pytest.raises(umrap.InputError, match=r"Row 4 \(B\), column planned_downtime: .* A and B.* over a year"):
        trains(2)
    with pytest.raises(umrap.InputError, match="over a year"):
        umrap.evaluate(trains(1), [1, 2, 1, 2, 1])


def test_a_capacity_counts_only_with_a_demand():
    system = system_of(PUMP | {"capacity": "50%"})
    plain, sized = umrap.solve(system), umrap.solve(system, demand=80)
    assert plain.to_frame().equals(umrap.solve(system_of(PUMP)).to_frame())
    assert "until you give a demand" in " ".join(plain.notices)
    frame = sized.to_frame()
    assert frame.Pump.tolist() == [2, 3, 4, 5, 6, 7] and frame.installed_capacity.tolist()[:2] == [80, 120]
    assert frame.expected_unavailability[0] == pytest.approx(10 / 1010)
    assert frame.unserved_per_year[0] == pytest.approx(8760 * 80 * 10 / 1010)
    assert umrap.solve(system_of(PUMP | {"capacity": 40, "min": 1}), demand=80).to_frame().Pump[0] == 1


def test_only_units_that_the_peak_takes_run():
    system = system_of(PUMP | {"capacity": 40, "dormancy": "cold", "repair_cost": 1})
    assert umrap.evaluate(system, [5], demand=120, years=1).expected_cost[0] == pytest.approx(500 + 3 * 8.76)


@pytest.mark.parametrize(
    "demand", ["100:25%,50:75%", {100: 1, 50: 3}, [50, 100, 50, 50], np.array([50.0, 50, 50, 100])]
)
def test_forms_of_a_demand(demand, tmp_path):
    system = system_of(PUMP | {"capacity": 50})
    (tmp_path / "load.csv").write_text("50\n50\n100\n50\n")
    from_file = umrap.evaluate(system, [1], demand=tmp_path / "load.csv")
    assert umrap.evaluate(system, [1], demand=demand).equals(from_file)
    assert from_file.expected_unavailability[0] == pytest.approx(1 - 50 / 62.5 * 1000 / 1010)


def test_sizes_that_cannot_be_used_are_refused_or_named():
    members = [PUMP | {"subsystem": name, "part_of": "Net", "capacity": 5 * (name == "A") or ""} for name in "ABC"]
    system = system_of({"subsystem": "Net", "needs": "A & B | C"}, *members)
    with pytest.raises(umrap.InputError, match=r"Row 2 \(A\), column capacity: .* formula"):
        umrap.solve(system, demand=10)
    covered = umrap.solve(system_of(PUMP | {"capacity": 5, "required": 2}), demand=10)
    assert "required already covers the peak" in " ".join(covered.notices)
    with pytest.raises(umrap.InputError, match="short of the lowest demand"):
        umrap.solve(system_of(PUMP | {"capacity": 1, "max": 2}), demand=10, count="time-short")
    odd = [PUMP | {"subsystem": f"G{i}", "part_of": "Pool", "capacity": 1 + np.sqrt(i + 2) % 1} for i in range(30)]
    with pytest.raises(umrap.InputError, match="Round them"):
        umrap.solve(system_of({"subsystem": "Pool", "needs": "any"}, *odd), demand=40)


def test_the_clinic_by_its_rows():
    system = umrap.load(DATA / "clinic.csv")
    design = umrap.solve(system).designs.design(-1)
    by_name = dict(zip(system.names, outage_shares(system, design), strict=True))
    assert by_name["Generator"] == 0 and by_name["Power"] == by_name["Grid"] > 0


@pytest.mark.public_data
def test_the_ieee_reliability_test_system():
    system, demand = umrap.load(public_case("rts79/units.csv")), public_case("rts79/demand.csv")
    design = [subsystem.options[0].max for subsystem in system.subsystems]
    short, lost = (umrap.evaluate(system, design, demand=demand, count=count).iloc[0] for count in COUNTS[::-1])
    assert short.expected_unavailability * 8736 == pytest.approx(9.394175, abs=1e-6)
    assert lost.unserved_per_year * 8736 / 8760 == pytest.approx(1176.298, abs=1e-3)
