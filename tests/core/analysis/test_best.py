"""The answer to a target, a budget or a price is the best of all designs, whatever the front holds."""

import numpy as np
import pytest

import umrap_core as umrap
from tests.random_trees import every_design, random_tree
from tests.reference import all_designs
from tests.support import DATA, KINDS, random_system
from umrap_core.analysis.selection import select
from umrap_core.analysis.total_cost import price_range, split
from umrap_core.model.filters import Filters
from umrap_core.solvers import run

WEAK = {"method": "paper", "cycles": 1, "colony_size": 8, "years": 10}
HOURS = 10 * 8760


def check_answers(result, down, cost, seed):
    rng = np.random.default_rng(seed)
    target, budget = rng.choice(down) * (1 + 1e-8), rng.choice(cost) * (1 + 1e-8)
    price = np.ptp(cost) / np.median(down) / HOURS * 10 ** rng.uniform(-2, 1)
    total, both = cost + price * HOURS * down, (down <= min(target, 1)) & (cost <= budget)
    for filters, found, best in (
        (Filters(min(target, 1)), lambda d: d.cost, cost[down <= target].min()),
        (Filters(max_cost=budget), lambda d: d.unavailability, down[cost <= budget].min()),
        (Filters(downtime_cost=price), lambda d: d.total_cost(price), total.min()),
        (
            Filters(min(target, 1), budget, downtime_cost=price),
            lambda d: d.total_cost(price),
            total[both].min(initial=np.inf),
        ),
    ):
        selection = select(result, filters)
        assert selection.proved and selection.passed.any() == np.isfinite(best)
        assert not selection.passed.any() or found(selection.design)[0] == pytest.approx(best, rel=1e-8, abs=0)


@pytest.mark.parametrize("kind", KINDS)
def test_in_series(kind):
    for seed in range(4):
        system = random_system(kind, seed, subsystems=4)
        limits = (
            {"weight": sum(s.options[0].weight * (s.options[0].min + 1) for s in system.subsystems)} if seed % 2 else {}
        )
        result = umrap.solve(system, limits=limits, **WEAK)
        _, down, cost, _, _ = all_designs(result.designs.choice_table, limits.items())
        check_answers(result, down, cost, seed)


@pytest.mark.parametrize("seed", range(8))
def test_on_trees(seed):
    result = umrap.solve(random_tree(seed), mix=True, **WEAK if seed % 2 else {"years": 10})
    every = every_design(result.system)
    check_answers(result, every.unavailability, every.cost, seed)


@pytest.mark.parametrize(
    ("price", "total", "design"),
    [(500, 308_383.0764, "1,1,0,0,0,1,1,1,3,1,2"), (5000, 411_954.6624, "1,1,1,1,1,1,1,1,4,2,2")],
)
def test_the_known_totals_and_the_prices_over_which_they_hold(price, total, design):
    result = umrap.solve(umrap.load(DATA / "waterworks.csv"), years=20, discount_rate=0.05)
    selection = select(result, Filters(downtime_cost=price))
    assert selection.design.text(0) == design and sum(split(selection.design, price)) == pytest.approx(total, abs=1e-3)
    assert selection.frame_of(selection.exported_rows).expected_total_cost[0] == pytest.approx(total, abs=1e-3)
    assert result.to_frame(downtime_cost=price).expected_total_cost.min() == pytest.approx(total, abs=1e-3)
    low, high, _ = price_range(selection)
    others = (select(result, Filters(downtime_cost=p)) for p in (low * 0.999, low * 1.001, high * 0.999, high * 1.001))
    assert [other.answer == selection.answer for other in others] == [False, True, True, False]


def test_a_price_needs_years():
    with pytest.raises(umrap.InputError, match="needs the years"):
        umrap.solve(random_system("usual", 0)).to_frame(downtime_cost=5)


def test_a_thinned_front_still_gives_the_cheapest_first(monkeypatch):
    system = umrap.load(DATA / "plant_14.csv")
    whole = umrap.solve(system)
    monkeypatch.setattr(run, "THIN_ABOVE", 100)
    thin = umrap.solve(system, resolution=0.3)
    shown = set(thin.to_frame().expected_cost)
    dropped = [row for row in whole.to_frame().itertuples() if row.on_expected_front and row.expected_cost not in shown]
    assert len(dropped) > 20
    for row in dropped[::5]:
        target = 1 - row.expected_unavailability * 1.001
        first, best = (result.to_frame(min_availability=target).iloc[0] for result in (thin, whole))
        assert first.expected_cost == pytest.approx(best.expected_cost, rel=1e-12) and first.on_expected_front
