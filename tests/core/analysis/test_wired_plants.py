from collections import Counter

import numpy as np
import pytest

from tests.support import system_of
from tests.wired_plants import WEIGHTS, wired_plant
from umrap_core.analysis.cut_sets import Failure, cut_sets
from umrap_core.analysis.importance import shares, single_points_of_failure
from umrap_core.analysis.purchases import units_in_all
from umrap_core.model.design_text import parse_design


@pytest.mark.parametrize("seed", range(12))
def test_importance_cut_sets_and_the_bill_against_brute_force(seed):
    plant = wired_plant(seed)
    system, names = plant.system, plant.system.names
    working = [counts for counts in plant.designs()[::3] if plant.states(counts)[2].any()]
    for counts in (working[0], working[len(working) // 2], working[-1]):
        design, down = parse_design(system, list(counts.values())), plant.unavailability(counts)
        assert list(units_in_all(system, design)) == list(plant.bought(counts).values())

        saved = [(down - plant.unavailability(counts, plant.within(name))) @ WEIGHTS for name in names]
        if system.has_groups:
            assert shares(system, design)[0] == pytest.approx(saved, rel=1e-8, abs=1e-15)

        true, number = Counter(), Counter()
        for cut in plant.cut_sets(counts):
            rows = tuple(sorted(name for name, _ in cut))
            true[rows] += np.prod([plant.down(counts, name) for name in rows], axis=0) @ WEIGHTS / (down @ WEIGHTS)
            number[rows] += 1
        found, ways, cuts = Counter(), Counter(), cut_sets(system, design, most=200)
        for cut in cuts:
            rows = tuple(sorted(names[failure.column] for failure in cut.failures))
            found[rows] += cut.share
            ways[rows] += cut.ways
        assert ways == number and found == pytest.approx(true, rel=1e-8)
        likeliest = sorted((cut.share for cut in cuts), reverse=True)[:2]
        assert [cut.share for cut in cut_sets(system, design, most=2)] == pytest.approx(likeliest)

        alone = {rows[0] for rows in true if len(rows) == 1 and counts[rows[0]] == 1}
        assert {names[column] for column in single_points_of_failure(system, design)} == alone


def test_many_copies_fail_as_one_and_ties_are_not_all_listed():
    rows = [{"subsystem": f"U{i}", "part_of": "Vote", "availability": 0.5} for i in range(60)]
    system = system_of({"subsystem": "Vote", "needs": "30", "max": 5}, *rows)
    assert [len(cut.failures) for cut in cut_sets(system, parse_design(system, [1] * 61))] == [31] * 8
    [cut] = cut_sets(system, parse_design(system, [5] + [1] * 60))
    assert cut == ((Failure(0, 5),), 1, pytest.approx(1))


def test_a_common_cause_is_a_cut_of_its_own():
    train = {"subsystem": "Train", "needs": "all", "max": 2, "common_cause": 0.5}
    system = system_of(train, {"subsystem": "Pump", "part_of": "Train", "availability": 0.9})
    common, both = cut_sets(system, parse_design(system, [2, 1]))
    assert common == ((Failure(1, 1, ((0, 0),)),), 1, pytest.approx(0.05 / 0.055))
    assert both == ((Failure(1, 1, ((0, 1),)), Failure(1, 1, ((0, 2),))), 1, pytest.approx(0.005 / 0.055))


def test_planned_work_is_in_a_cut_but_never_on_two_that_take_turns():
    trains = [{"subsystem": name, "part_of": "S", "needs": "all", "planned_downtime": 438} for name in "AB"]
    pumps = [{"subsystem": f"Pump {name}", "part_of": name, "availability": 0.9} for name in "AB"]
    system = system_of({"subsystem": "S", "needs": "any"}, *trains, *pumps)
    cuts = {frozenset(cut.failures): cut.share for cut in cut_sets(system, parse_design(system, [1] * 5))}
    a, b, pump_a, pump_b = (Failure(column, 1, is_planned=column < 3) for column in range(1, 5))
    chances = {frozenset((pump_a, pump_b)): 0.01, frozenset((a, pump_b)): 0.005, frozenset((b, pump_a)): 0.005}
    assert cuts == pytest.approx({cut: chance / (0.9 * 0.01 + 0.1 * 0.1) for cut, chance in chances.items()})
