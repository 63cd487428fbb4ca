import moocore
import numpy as np
import pytest

from tests.core.solvers.brute_force import table_of
from tests.support import DATA
from umrap_core import load
from umrap_core.paper import zdt
from umrap_core.paper.table5 import table_5
from umrap_core.solvers.archive import Archive, Source
from umrap_core.solvers.problem import expected_problem
from umrap_core.solvers.search import colony
from umrap_core.solvers.search.neighbours import NeighbourColony, keep_most_volume
from umrap_core.solvers.search.seeds import seeds
from umrap_core.solvers.search.whole_numbers import WholeNumberColony


def nectar_of(points):
    return np.column_stack([points, np.zeros(len(points))])


def test_rank_and_crowding_equal_their_definitions():
    points = np.random.default_rng(0).random((80, 2))
    rank, crowding = colony.standing(nectar_of(points))
    expected = moocore.pareto_rank(points)
    assert (rank == expected - expected.min()).all()
    for level in set(rank):
        members = np.flatnonzero(rank == level)
        members = members[np.argsort(points[members, 0])]
        gaps = np.abs(points[members[2:]] - points[members[:-2]]) / np.ptp(points[members], axis=0)
        assert crowding[members[1:-1]] == pytest.approx(gaps.sum(axis=1))
        assert np.isinf(crowding[members[[0, -1]]]).all()


def test_repeats_and_infeasible_sources_rank_last():
    assert colony.standing(np.array([[0, 0, 2.0], [5, 5, 0], [5, 5, 0], [9, 9, 1]])).rank.tolist() == [3, 0, 1, 2]


def test_the_tournament_takes_the_best_of_four():
    rank, crowding = np.array([1, 0, 0, 2, 0]), np.array([9.0, 1, 2, 9, 3])
    assert colony.tournament(rank, crowding, np.array([[0, 1, 2, 3], [3, 3, 0, 3]]) / 5 + 0.1).tolist() == [2, 0]


def test_the_scout_takes_the_worst_unless_a_beaten_source_is_exhausted():
    rank, crowding = np.array([0, 1, 2]), np.ones(3)
    assert colony.source_to_abandon(rank, crowding, np.array([500, 100, 0]), 100) == 2
    assert colony.source_to_abandon(rank, crowding, np.array([500, 101, 0]), 100) == 1


def test_greedy_selection():
    sources, trials = [[1, 5], [5, 1], [6, 6]], np.array([3, 3, 3])
    positions = [[0, 4], [7, 0], [8, 8]]  # better than its source, neither better nor worse, worse
    holders = colony.greedy_selection(*colony.standing(nectar_of(sources + positions)), np.arange(3), trials)
    assert holders.tolist() == [3, 4, 1]


def test_a_cycle_evaluates_one_position_a_bee_and_the_scout():
    batches = []

    def evaluate(positions):
        batches.append(positions.copy())
        return nectar_of(positions[:, :2])

    bees = colony.Colony(evaluate, np.zeros(5), np.ones(5), colony_size=20, trial_limit=9, rng=np.random.default_rng(0))
    bees.cycle()
    assert list(map(len, batches)) == [10, 10, 10, 1]
    assert ((batches[0] != batches[1]).sum(axis=1) == 1).all()


@pytest.mark.parametrize("problem", zdt.PROBLEMS)
def test_zdt(problem):
    experiment = zdt.experiment(problem, seed=0)
    assert zdt.igd(problem, experiment.front) < 0.0055
    assert experiment.errors[-1] < 1e-6 < experiment.errors[0]


def test_the_default_colony_covers_zdt3_in_half_the_cycles():
    assert zdt.igd("ZDT3", zdt.experiment("ZDT3", 0, 248, NeighbourColony).front) < 0.005


def test_a_crowded_front_drops_the_sources_that_add_least_hypervolume():
    rng = np.random.default_rng(0)
    points = np.column_stack([np.sort(rng.random(40)), -np.sort(rng.random(40))])
    expected, front = list(range(40)), np.arange(40)
    while len(expected) > 12:
        del expected[1 + moocore.hv_contributions(points[expected], ref=[9, 9])[1:-1].argmin()]
    keep_most_volume(nectar_of(points), front, 12)
    assert front[:12].tolist() == expected


def test_the_default_colony_comes_near_the_front_without_seeds():
    problem = expected_problem(table_of(load(DATA / "plant_50.csv")))
    found, best = Archive(problem), Archive(problem)
    best.offer(next(seeds(problem, lambda: None)), Source.SEEDS)
    bees = WholeNumberColony(found, colony_size=200, trial_limit=100, rng=np.random.default_rng(0))
    for _ in range(248):
        bees.cycle()
    assert found.evaluations <= 50_000
    assert found.covers(best.risk * 1.05, best.cost * 1.05).all()


def test_the_true_front_of_zdt3_ends_where_the_paper_says():
    assert zdt.true_front("ZDT3")[-1] == pytest.approx([0.852, -0.773], abs=1e-3)


def test_the_rows_of_table_5_that_are_off_the_fronts():
    rows = list(enumerate(table_5(), start=1))
    assert [number for number, row in rows if not row.on_expected_front] == [7, 9, 10, 11]
    assert [number for number, row in rows if not row.on_variance_front] == [11]
    assert rows[20][1].computed[2:] == pytest.approx([1.2157e-4, 727.13], rel=1e-4)
