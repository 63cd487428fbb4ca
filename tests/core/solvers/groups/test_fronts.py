"""Fronts of trees and networks, against known answers and brute force."""

import numpy as np
import pytest

import umrap_core as umrap
from tests.random_trees import every_design, random_tree, total_of
from tests.reference import covered
from tests.support import DATA, public_case, system_of
from umrap_core.model.lifetime import over_lifetime
from umrap_core.solvers.groups.reduction import Effort
from umrap_core.solvers.groups.ways import ROUNDING

OBJECTIVES = ["expected_unavailability", "expected_cost", "variance_unavailability", "variance_cost"]
LIFETIME = {"years": 20, "discount_rate": 0.05}
NOISE = 1e-8  # the listing has a quadrature of its own


@pytest.mark.parametrize("method", ["moabc", "exact"])
@pytest.mark.parametrize(
    ("name", "settings", "sizes", "design", "values"),
    [
        ("waterworks", {}, (57, 82), "1,1,1,1,1,1,1,1,4,2,2", (4.555733059e-5, 163450, 3.611929486e-9, 252500833.3)),
        (
            "waterworks",
            LIFETIME,
            (62, 70),
            "1,1,1,1,1,1,1,1,4,2,2",
            (4.555733059e-5, 387087.4298, 3.611929486e-9, 9887931191),
        ),
        ("trains", {}, (91, 124), "1,2,2,3,1,3,1,1,2,5", (9.686971117e-5, 1111250, 1.249803461e-8, 2.131552083e10)),
        ("bridge", {}, (71, 72), "1,1,3,1,2,1,2", (8.961797485e-5, 1610, 1.50100915e-8, 33704.16667)),
    ],
)
def test_known_fronts(name, settings, sizes, design, values, method):
    system = umrap.load(DATA / f"{name}.csv")
    result = umrap.solve(system, method=method, **settings)
    assert (result.expected_front.size, result.variance_front.size) == sizes
    assert result.expected_front.status == result.variance_front.status == "complete"
    cheapest = result.to_frame(min_availability=0.9999).iloc[0]
    assert ",".join(str(cheapest[name]) for name in system.names) == design
    assert cheapest[OBJECTIVES].tolist() == pytest.approx(values, rel=1e-8, abs=0)


def test_two_large_trains_get_a_proved_gap_and_an_unproved_variance_front():
    result = umrap.solve(umrap.load(DATA / "two_trains_30.csv"))
    assert 0 < result.expected_front.gap < 0.01 and result.variance_front.status == "best_found"


def checked_run(seed, *, plain=False, copies=True, **settings):
    """Solve a random tree under up to two limits, and check that each front is as good as it says."""
    years = 10 if seed % 4 == 3 else None
    system, mix = over_lifetime(random_tree(seed, plain=plain, copies=copies), years, 0), seed % 2 == 0
    truth = every_design(system, mix)
    totals = {resource: total_of(truth, resource) for resource in ("weight", "volume")[: seed % 3]}
    limits = {resource: total[(7 * seed) % len(truth)] for resource, total in totals.items()}
    for resource, most in limits.items():
        truth, totals = (
            truth.take(totals[resource] <= most),
            {r: t[totals[resource] <= most] for r, t in totals.items()},
        )
    result = umrap.solve(system, mix=mix, limits=limits, years=years, **{"cycles": 5, "colony_size": 16} | settings)
    rows = {truth.design(row): row for row in range(len(truth))}
    found = np.array([rows[result.designs.design(row)] for row in range(len(result.designs))])  # so all are allowed
    assert result.designs.unavailability == pytest.approx(truth.unavailability[found], rel=NOISE, abs=0)
    for front, flags, risk, cost in (
        (result.expected_front, result.on_expected_front, truth.unavailability, truth.cost),
        (result.variance_front, result.on_variance_front, truth.unavailability_spread**2, truth.cost_spread**2),
    ):
        if front and front.gap is not None:
            assert covered(risk + 1e-26, cost, risk[found[flags]], cost[found[flags]], front.gap + NOISE).all()
    return result


@pytest.mark.parametrize("method", ["moabc", "exact"])
def test_random_trees_are_proved(method):
    for seed in range(24):
        result = checked_run(seed, method=method)
        assert result.expected_front.status == result.variance_front.status == "complete"


def test_the_published_colony_returns_only_allowed_designs():
    assert {checked_run(seed, method="paper").expected_front.status for seed in range(12)} == {"best_found"}


# Local search would hide what the proof missed.
NOTHING_LISTED = {"listed_groups": Effort(1, 1), "listing": 0, "quick_listing": 0, "local_search": 0}


def test_pruning_with_slack_keeps_its_gap(tree_budgets):
    tree_budgets(**NOTHING_LISTED, pruning=Effort(60, 8, (ROUNDING, 0.02, 0.1, 0.3)))
    results = [checked_run(seed) for seed in range(24)]
    assert sum(result.expected_front.status == "gap" for result in results) >= 5
    assert sum(result.variance_front.status == "best_found" for result in results) >= 18


@pytest.mark.parametrize("plain", [False, True])
@pytest.mark.parametrize("gap", [0, 0.05])
def test_the_bound_on_networks_alone_finds_the_front(plain, gap, tree_budgets):
    only_a_gap = {"complete": 0, "gaps": (gap,)} if gap else {}
    pruning = Effort(4, 4, (ROUNDING,), most_in_a_lone_network=1)
    tree_budgets(**NOTHING_LISTED, **only_a_gap, pruning=pruning, network_table=3e5)
    results = [
        checked_run(seed, plain=plain, copies=False, cycles=1, colony_size=8).expected_front for seed in range(18)
    ]
    assert sum(front.gap == gap and front.sources["proof"] > 0 for front in results) >= 8


def test_exact_refuses_a_variance_front_that_it_cannot_prove():
    with pytest.raises(umrap.InputError, match="cannot finish this system of about 1e18"):
        umrap.solve(umrap.load(DATA / "two_trains_30.csv"), method="exact")


def either(**own):
    unit = {"part_of": "Supply", "availability": 0.9, "min": 0, "max": 2}
    return system_of(
        {"subsystem": "Supply", "needs": "any"}, *(unit | {"subsystem": n} | cells for n, cells in own.items())
    )


def test_a_design_that_can_never_work_is_on_no_front():
    frame = umrap.solve(either(A={"unit_cost": "L(1, 2)"}, B={"unit_cost": 5})).to_frame()
    assert frame[["A", "B"]].values.tolist()[0] == [1, 0] and frame.expected_unavailability.max() < 0.11
    with pytest.raises(umrap.InputError, match="can ever work"):
        umrap.solve(either(A={"max": 0}, B={"max": 0}))


def test_limits_on_a_tree_say_what_would_do():
    system = either(A={"weight": 1, "volume": 5}, B={"weight": 7, "volume": 2})
    assert umrap.solve(system, limits={"weight": 7, "volume": 2}).to_frame()[["A", "B"]].values.tolist() == [[0, 1]]
    with pytest.raises(umrap.InputError, match=r"weight is 3, .* is 7\. .* volume is 4, .* is 5\. Raise any"):
        umrap.solve(system, limits={"weight": 3, "volume": 4})
    with pytest.raises(umrap.InputError, match="The least of each is: weight 1, volume 2"):
        umrap.solve(system, limits={"weight": 0, "volume": 0})


@pytest.mark.public_data
def test_a_sample_of_the_networks_of_feng():
    from benchmarks.networks import network_cases

    for case, system, limits in network_cases(public_case("networks"), every=64):
        result = umrap.solve(system, mix=True, limits=limits)
        assert 1 - result.designs.unavailability.min() == pytest.approx(case.best_known, abs=1e-9)
