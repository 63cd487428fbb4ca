"""Fronts of trees and networks, against known answers and brute force."""

import numpy as np
import pytest

import umrap_core as umrap
from tests.random_trees import every_design, random_tree, total_of
from tests.reference import covered
from tests.support import DATA, public_case, system_of
from umrap_core.model.lifetime import over_lifetime
from umrap_core.model.problem import plant_problem
from umrap_core.model.scoring import EXPECTED
from umrap_core.solvers.archive import Archive, Source
from umrap_core.solvers.groups.network_proof import NetworkProver
from umrap_core.solvers.groups.reduction import Effort, reduced
from umrap_core.solvers.paths import first_design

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


def test_tied_trains_under_a_limit_get_proved_gaps(tree_budgets):
    tree_budgets(pruning=Effort(2_000, 500), floors=3e8, local_search=1e8)
    result = umrap.solve(umrap.load(DATA / "tie_10.csv"), limits={"weight": 53_267})
    assert 0 < result.expected_front.gap < 0.1 and 0 < result.variance_front.gap < 1
    assert result.designs.unavailability.min() < 3.75e-6 and result.designs.total("weight").max() <= 53_267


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
        for below, gap in [(np.inf, front.gap), *front.partial_gaps] if front else ():
            safer = (risk if front is result.expected_front else np.sqrt(risk)) < below * (1 - NOISE)
            members = risk[found[flags]], cost[found[flags]]
            assert gap is None or covered(risk[safer] + 1e-26, cost[safer], *members, gap + NOISE).all()
    return result


@pytest.mark.parametrize("method", ["moabc", "exact"])
def test_random_trees_are_proved(method):
    for seed in range(24):
        result = checked_run(seed, method=method)
        assert result.expected_front.status == result.variance_front.status == "complete"


def test_the_published_colony_returns_only_allowed_designs():
    assert {checked_run(seed, method="paper").expected_front.status for seed in range(12)} == {"best_found"}


NOTHING_LISTED = {"listed_groups": Effort(1), "small_groups": Effort(1), "listing": 0, "quick_listing": 0}
NO_SEARCH = {"local_search": 0, "colony": 0}  # which would hide what the proof missed


@pytest.mark.parametrize("search", [NO_SEARCH, {"local_search": 1e7}])
def test_the_gaps_that_floors_prove_hold(search, tree_budgets):
    tree_budgets(**NOTHING_LISTED, **search, pruning=Effort(1, 1), floors=1e6, complete=0, gaps=(), network_table=1e3)
    results = [checked_run(seed) for seed in range(12)]
    assert sum(result.expected_front.status == "gap" for result in results) >= 9
    assert sum(result.variance_front.status == "gap" for result in results) >= 5


@pytest.mark.parametrize("gap", [0, 0.05])
def test_the_bound_on_networks_alone_keeps_its_gap(gap):
    for seed in range(18):
        truth = every_design(random_tree(seed, plain=seed % 2 == 0, copies=False))
        limits = [("weight", float(np.median(truth.total("weight"))))][: seed % 3]
        problem = plant_problem(truth.choice_table, EXPECTED, limits)
        rest = reduced(problem, Effort(1), lambda: None).assembly.problem
        archive = Archive(rest)
        archive.offer(first_design(rest, limits), Source.SEEDS)
        assert NetworkProver.of(archive, 3e5, lambda spent: None).prove(gap, 1e10)
        truth = truth.take(problem.score(truth.picks).feasible)
        assert covered(truth.unavailability, truth.cost, archive.risk, archive.cost, gap + NOISE).all()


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
