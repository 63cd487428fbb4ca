"""Whole runs through the public API, on known answers."""

import itertools
import os
import subprocess
import sys
from threading import Event

import numpy as np
import pandas as pd
import pytest

import umrap_core as umrap
from tests.reference import all_designs, covered
from tests.support import DATA, PAPER, ROOT, public_case, random_system, system_of
from umrap_core.solvers import run


def sizes(result):
    return result.expected_front.size, result.variance_front.size, result.intersected().sum()


@pytest.mark.parametrize("method", ["moabc", "exact"])
def test_the_fronts_of_the_paper(method):
    result = umrap.solve(umrap.load(PAPER), method=method)
    listed = pd.read_csv(DATA / "case_fronts.csv")
    assert sizes(result) == (263, 368, 231)
    assert result.expected_front.status == result.variance_front.status == "complete"
    pd.testing.assert_frame_equal(result.to_frame()[listed.columns], listed, rtol=1e-8, atol=0)


@pytest.mark.parametrize("method", ["moabc", "exact"])
def test_plant_8(method):
    assert sizes(umrap.solve(umrap.load(DATA / "plant_8.csv"), method=method)) == (143, 191, 69)


@pytest.mark.parametrize("name", ["plant_14.csv", "plant_50.csv"])
def test_larger_plants_are_proved(name):
    result = umrap.solve(umrap.load(DATA / name))
    assert result.expected_front.status == result.variance_front.status == "complete"


def test_without_verification_nothing_is_called_proved():
    front = umrap.solve(umrap.load(PAPER), verify=False).expected_front
    assert (front.status, front.gap, str(front)) == ("best_found", None, "263 designs, best found")


def test_the_paper_method_keeps_at_most_100_and_follows_its_seed():
    system = umrap.load(PAPER)
    first, again, other = (umrap.solve(system, method="paper", seed=seed) for seed in (1, 1, 2))
    assert 80 <= first.expected_front.size <= 100
    assert first.to_frame().equals(again.to_frame())
    assert not first.to_frame().equals(other.to_frame())


def test_exact_says_when_it_cannot_finish(series_budgets):
    series_budgets(quick=1e5, exact=1e6)
    with pytest.raises(umrap.InputError, match=r"cannot finish .* 1e10 designs\. Use the default method"):
        umrap.solve(umrap.load(DATA / "plant_14.csv"), method="exact")


def test_thinning_keeps_its_resolution_and_the_whole_intersection(monkeypatch):
    system = umrap.load(DATA / "plant_14.csv")
    monkeypatch.setattr(run, "THIN_ABOVE", 100)
    whole, thin = umrap.solve(system, resolution=0), umrap.solve(system, resolution=0.05)
    assert thin.expected_front.size < whole.expected_front.size == thin.expected_front.size_unthinned
    assert (thin.expected_front.status, thin.expected_front.gap) == ("gap", 0.05)
    assert thin.intersected().sum() == whole.intersected().sum()
    for risk, cost in (("expected_unavailability", "expected_cost"), ("variance_unavailability", "variance_cost")):
        assert covered(*whole.to_frame()[[risk, cost]].values.T, *thin.to_frame()[[risk, cost]].values.T, 0.05).all()


@pytest.mark.parametrize("tolerance", [0.001, 0.02])
def test_the_tolerance_equals_brute_force(tolerance):
    result = umrap.solve(random_system("wide", 1, subsystems=6))
    _, _, _, risk, cost = all_designs(result.designs.choice_table)
    own = result.designs.unavailability_spread / (1 + tolerance), result.designs.cost_spread / (1 + tolerance)
    expected = result.on_expected_front & ~covered(*own, risk, cost, 0)
    assert result.intersected().sum() < expected.sum() < result.expected_front.size
    assert (result.intersected(tolerance) == expected).all()


def test_of_identical_subsystems_the_earlier_gets_more():
    row = {"mtbf": "L(500, 900)", "mttr": "L(4, 9)", "unit_cost": "L(3, 4)", "max": 3}
    frame = umrap.solve(system_of(*(row | {"subsystem": name} for name in "ABC"))).to_frame()
    assert frame[list("ABC")].astype(str).agg("".join, axis=1).tolist() == [
        "111",
        "211",
        "221",
        "222",
        "322",
        "332",
        "333",
    ]
    assert frame.on_expected_front.all() and frame.on_variance_front.all()


def test_ties_lose_no_design_that_is_on_both_fronts():
    rng = np.random.default_rng(0)
    for _ in range(60):
        prices = zip(rng.choice([150, 200], 4), rng.choice([20, 30, 40], 4), strict=True)
        rows = [
            {"mtbf": "1000-2000", "mttr": 5, "unit_cost": f"{mid - half}-{mid + half}", "max": 3}
            for mid, half in prices
        ]
        result = umrap.solve(system_of(*rows), method="exact")
        values = np.array(all_designs(result.designs.choice_table)[1:])
        lower, higher = (values[:, :, None] * (1 + side * 1e-9) for side in (1, -1))
        better, no_worse = lower < values[:, None, :], higher <= values[:, None, :]
        beaten = [
            (no_worse[pair].all(axis=0) & better[pair].any(axis=0)).any(axis=0) for pair in (slice(2), slice(2, 4))
        ]
        points = {tuple(np.log(point).round(7)) for point in values.T[~beaten[0] & ~beaten[1]]}
        assert result.intersected().sum() == len(points)


@pytest.mark.parametrize("availability", [0.999999, 0.99996, 0.999995, 0.9999999999])
def test_a_unit_meets_a_target_equal_to_its_availability(availability):
    assert (
        umrap.solve(system_of({"availability": availability})).to_frame(min_availability=availability).iloc[0, 0] == 1
    )


def test_limits_and_filters_are_inclusive():
    system = system_of({"availability": 0.9, "unit_cost": 0.1, "weight": 0.1})
    result = umrap.solve(system, limits={"weight": 0.3})
    assert len(result.to_frame()) == 3
    assert result.to_frame(min_availability=0.999, max_cost=0.3).iloc[:, 0].tolist() == [3]
    assert "no variance front" in result.notices[-1]


def test_limits_that_cannot_be_met_say_what_would_do():
    system = system_of(
        {"subsystem": "A", "option": "light", "availability": 0.9, "weight": 1, "volume": 5},
        {"subsystem": "A", "option": "small", "availability": 0.9, "weight": 7, "volume": 2},
    )
    with pytest.raises(umrap.InputError, match=r"limit on volume is 1, and the least that would do is 2\."):
        umrap.solve(system, limits={"weight": 9, "volume": 1})
    with pytest.raises(umrap.InputError, match=r"weight is 3, .* is 7\. .* volume is 4, .* is 5\. Raise any"):
        umrap.solve(system, limits={"weight": 3, "volume": 4})
    with pytest.raises(umrap.InputError, match=r"weight is 0\.5, and the least that would do is 7\."):
        umrap.solve(system, limits={"weight": 0.5, "volume": 2})
    with pytest.raises(umrap.InputError, match="The least of each is: weight 1, volume 2"):
        umrap.solve(system, limits={"weight": 0, "volume": 0})


def test_the_one_design_that_fits_two_limits_is_found():
    sizes = {"light": (0, 11), "small": (11, 0), "between": (10, 10)}
    rows = [
        {"subsystem": "A", "option": o, "availability": 0.9, "weight": w, "volume": v} for o, (w, v) in sizes.items()
    ]
    assert umrap.solve(system_of(*rows), limits={"weight": 10, "volume": 10}).to_frame()["A option"].tolist() == [
        "between"
    ]


@pytest.mark.parametrize(
    ("mix", "weight", "availability"),
    [
        (True, 191, 0.986811),
        (True, 190, 0.986416),
        (True, 189, 0.985922),
        (True, 159, 0.954565),
        (False, 170, 0.970015),
    ],
)
@pytest.mark.public_data
def test_the_optima_of_fyffe(mix, weight, availability):
    result = umrap.solve(umrap.load(public_case("fyffe.csv")), mix=mix, limits={"weight": weight})
    assert result.expected_front.status == "complete"
    assert result.to_frame(max_cost=130).expected_availability.max() == pytest.approx(availability, abs=5e-7)


@pytest.mark.parametrize("limit", [20, 45, 80])
@pytest.mark.public_data
def test_cao_equals_brute_force(limit):
    system = umrap.load(public_case("cao.csv"))
    best = {(0, 0): 1.0}  # the highest availability at each cost and weight
    for subsystem in system.subsystems:
        units = [(o.unit_cost.values[0], o.weight, 1 - o.availability.values[0]) for o in subsystem.options]
        mixes = [np.array(m) for n in range(1, 8) for m in itertools.combinations_with_replacement(units, n)]
        mixes = [(m[:, 0].sum(), m[:, 1].sum(), 1 - m[:, 2].prod()) for m in mixes]
        before, best = best, {}
        for ((cost, weight), up), (c, w, a) in itertools.product(before.items(), mixes):
            if weight + w <= limit:
                best[cost + c, weight + w] = max(best.get((cost + c, weight + w), 0), up * a)
    front = []
    for (cost, _), up in sorted(best.items(), key=lambda item: (item[0][0], -item[1])):
        if not front or up > front[-1][1] + 1e-14:
            front.append((cost, up))
    frame = umrap.solve(system, mix=True, limits={"weight": limit}).to_frame()
    assert frame[["expected_cost", "expected_availability"]].values == pytest.approx(np.array(front), rel=1e-12)


@pytest.mark.parametrize("columns", [("failure_rate", "repair_rate"), ("mtbf", "mttr")])
def test_chosen_rates_match_a_fine_grid(columns):
    rows = [(0.002, 0.02, 0.1, 1.0, 2.0, 30.0), (0.001, 0.005, 0.2, 0.6, 1.0, 50.0)]

    def cell(low, high):
        return f"CHOOSE({low}, {high})" if columns[0] == "failure_rate" else f"CHOOSE({1 / high}, {1 / low})"

    system = system_of(
        *(
            {columns[0]: cell(*r[:2]), columns[1]: cell(*r[2:4]), "a": r[4], "b": r[5], "p": -0.5, "q": 0.6, "max": 2}
            for r in rows
        )
    )
    result = umrap.solve(system)
    assert "grid" in str(result.expected_front)
    parts = []
    for row in rows:
        failure, repair, n = (
            x.ravel() for x in np.meshgrid(np.geomspace(*row[:2], 150), np.geomspace(*row[2:4], 150), [1, 2])
        )
        down, cost = (failure / (failure + repair)) ** n, n * (row[4] * failure**-0.5 + row[5] * repair**0.6)
        order = np.argsort(cost)
        efficient = order[down[order] <= np.minimum.accumulate(down[order])]
        parts.append((down[efficient], cost[efficient]))
    down = 1 - np.outer(1 - parts[0][0], 1 - parts[1][0]).ravel()
    cost = np.add.outer(parts[0][1], parts[1][1]).ravel()
    frame = result.to_frame()
    assert covered(down, cost, frame.expected_unavailability.values, frame.expected_cost.values, 0.007).all()
    row = len(frame) // 2
    alone = umrap.evaluate(system, result.designs.text(row))
    assert alone.iloc[0].tolist() == pytest.approx(frame[alone.columns].iloc[row].tolist())


def test_unavailability_that_underflows_breaks_nothing():
    system = system_of({"failure_rate": "L(1e-9, 2e-9)", "repair_rate": 1, "unit_cost": "L(1, 2)", "max": 100})
    for method in ("moabc", "paper", "exact"):
        frame = umrap.solve(system, method=method, cycles=20).to_frame()
        assert frame.expected_unavailability.min() <= (1e-300 if method == "paper" else 0)
        assert np.isfinite(frame.drop(columns="mean_outage_hours").select_dtypes("number")).all(axis=None)


def test_progress_rises_and_cancel_stops():
    shares, cancel = [], Event()
    system = umrap.load(DATA / "plant_14.csv")
    umrap.solve(system, progress=lambda share, stage: shares.append(share))
    assert shares == sorted(shares) and shares[-1] == 1
    with pytest.raises(umrap.Cancelled):
        umrap.solve(system, progress=lambda share, stage: cancel.set(), cancel=cancel)


@pytest.mark.parametrize(
    "setting", [{"method": "best"}, {"seed": -1}, {"colony_size": 10**6}, {"cycles": 0}, {"limits": {"mass": 1}}]
)
def test_bad_settings_are_refused(setting):
    with pytest.raises(umrap.InputError):
        umrap.solve(umrap.load(PAPER), **setting)


def test_runs_overlap_on_the_workqueue_layer():
    script = f"""
from concurrent.futures import ThreadPoolExecutor
import umrap_core as umrap
system = umrap.load({str(PAPER)!r})
def frame(method): return umrap.solve(system, method=method, seed=3, cycles=100).to_frame()
methods = ["moabc", "paper", "exact"] * 3
with ThreadPoolExecutor(9) as pool: together = list(pool.map(frame, methods))
assert all(one.equals(frame(method)) for one, method in zip(together, methods))
"""
    environment = os.environ | {"NUMBA_THREADING_LAYER": "workqueue"}
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT, env=environment).returncode == 0
