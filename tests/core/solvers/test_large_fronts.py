"""The parts that only large systems reach, against plain versions of them."""

import numpy as np
import pytest

import umrap_core as umrap
from tests.core.solvers.brute_force import ROUNDING, table_of
from tests.reference import covered
from tests.support import DATA, random_system
from umrap_core.solvers import series
from umrap_core.solvers.archive import Archive, Source
from umrap_core.solvers.problem import expected_problem, single_scores, variance_problem
from umrap_core.solvers.search.additive import additive_front
from umrap_core.solvers.search.seeds import fitted_scores
from umrap_core.solvers.two_fronts import places_in


def plain_front(risk, cost):
    order = np.lexsort((risk, cost))
    return order[risk[order] < np.append(np.inf, np.minimum.accumulate(risk[order])[:-1])]


def random_walk(table, count):
    """Designs of which each differs from the one before in about two subsystems."""
    rng, sizes = np.random.default_rng(0), np.diff(table.starts)
    picks = rng.integers(sizes, size=(count, len(sizes))).astype(np.uint16)
    for row in range(1, count):
        picks[row] = np.where(rng.random(len(sizes)) < 2 / len(sizes), picks[row], picks[row - 1])
    return picks


def additive_archive(problem, risk, cost):
    archive = Archive(problem)
    for picks in additive_front(problem.starts, risk, cost, lambda: None, 1):
        archive.offer(picks, Source.SEEDS)
    return archive


@pytest.mark.parametrize("subsystems", [1, 2, 3, 4, 5, 16, 17, 40])
def test_scoring_by_changes_equals_the_definitions(subsystems):
    table = table_of(random_system("usual", 1, subsystems))
    picks = random_walk(table, 60)
    rows = table.starts[:-1] + picks
    down, weight = -np.expm1(-table.hazard[rows].sum(axis=1)), table.resources[rows, 0].sum(axis=1)
    limits, mean = [("weight", weight.mean())], down @ table.weights
    expected, spread = (
        problem(table, limits)._replace(by_changes=True).score(picks)
        for problem in (expected_problem, variance_problem)
    )
    assert expected.risk == pytest.approx(mean, rel=1e-12, abs=0)
    assert expected.cost == pytest.approx(table.expected_cost[rows].sum(axis=1), rel=1e-12)
    assert spread.risk == pytest.approx(np.sqrt((down - mean[:, None]) ** 2 @ table.weights), rel=1e-11, abs=0)
    assert spread.cost == pytest.approx(np.linalg.norm(table.cost_deviation[rows].sum(axis=1), axis=1), rel=1e-12)
    assert expected.excess == pytest.approx(np.maximum(1 - weight.mean() / weight, 0), abs=1e-11)


@pytest.mark.parametrize("in_order", [True, False])
def test_long_staircases_merge_exactly(in_order):
    table = table_of(random_system("usual", 0, subsystems=30))
    risk, cost = single_scores(expected_problem(table))
    risks, costs = np.zeros(1), np.zeros(1)
    for rows in np.split(np.arange(len(risk)), table.starts[1:-1]):
        risks, costs = np.add.outer(risks, risk[rows]).ravel(), np.add.outer(costs, cost[rows]).ravel()
        kept = plain_front(risks, costs)
        risks, costs = risks[kept], costs[kept]
    blocks = additive_front(table.starts, risk, cost, lambda: None, 1, in_order=in_order)
    found = table.starts[:-1] + np.concatenate(list(blocks))
    assert len(risks) > 1000
    assert covered(risks, costs, risk[found].sum(axis=1), cost[found].sum(axis=1), ROUNDING).all()


def test_fitted_scores_seed_more_of_the_variance_front():
    result = umrap.solve(umrap.load(DATA / "plant_50.csv"))
    problem, front = variance_problem(result.designs.choice_table), result.designs.take(result.on_variance_front)
    plain, fitted = (
        additive_archive(problem, *scores).covers(front.unavailability_spread, front.cost_spread).mean()
        for scores in (single_scores(problem), fitted_scores(problem, *single_scores(problem)))
    )
    assert plain < 0.95 < fitted


def test_an_archive_keeps_its_designs_while_it_reuses_their_places():
    table = table_of(random_system("usual", 3, subsystems=8))
    picks = random_walk(table, 2000)
    one, other = (Archive(problem(table), picks_at_once=50) for problem in (expected_problem, variance_problem))
    for archive in (one, other):
        for some in np.array_split(picks, 300):
            archive.offer(some, Source.COLONY)
        assert archive.picks().tolist() == picks[plain_front(*archive.problem.score(picks)[:2])].tolist()
    others = other.picks().tolist()
    places = [others.index(design) if design in others else -1 for design in one.picks().tolist()]
    assert places_in(one, other).tolist() == places and max(places) > min(places) == -1


def test_exact_goes_on_while_it_gains_ground_and_says_how_far_it_is():
    budgets = series.Budgets(quick=1e5, exact=3e7, coarse_gap=0.05)  # less than the whole proof takes
    problem = variance_problem(table_of(umrap.load(DATA / "plant_50.csv")))
    settings, start, shares = series.Settings(method="exact"), np.zeros((1, 50), dtype=np.uint16), []
    search = series.search_series(problem, settings, start, lambda share, stage: shares.append(share), budgets)
    assert (search.gap, len(search.archive)) == (0, 7611)
    assert len({share for share in shares if 0.7 < share < 1}) > 10

    def cancel_half_way(share, stage):
        if share > 0.8:
            raise umrap.Cancelled

    with pytest.raises(umrap.Cancelled):
        series.search_series(problem, settings, start, cancel_half_way, budgets)
    with pytest.raises(umrap.InputError, match="cannot finish"):
        series.search_series(problem, settings, start, lambda share, stage: None, budgets._replace(most_picks=1000))
