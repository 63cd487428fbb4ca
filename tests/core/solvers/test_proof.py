"""Proofs that stop early, proofs within limits of cost and risk, and prices of very different sizes."""

import numpy as np
import pytest

import umrap_core as umrap
from tests.core.solvers.brute_force import ROUNDING, both_problems, cases, lopsided_system
from tests.reference import all_designs, covered
from tests.support import DATA, random_system, system_of
from umrap_core.solvers.archive import Archive, Source
from umrap_core.solvers.feasibility import feasible_design
from umrap_core.solvers.proof import prover

LITTLE_ROOM = 8


def bare_prover(problem, limits, most_listed=prover.MOST_LISTED):
    archive = Archive(problem)
    archive.offer(feasible_design(problem, limits), Source.SEEDS)
    return archive, prover.Prover(archive, lambda spent: None, most_listed)


@pytest.mark.parametrize("kind", ["usual", "poor", "wide", "same rates", "options"])
def test_an_unfinished_proof_holds_below_its_risk_and_can_go_on_at_wider_gaps(kind):
    partly_proved = 0
    for table, _, limits in cases(kind, 6):
        for problem, _, risk, cost in both_problems(table, limits):
            archive, proof = bare_prover(problem, limits, LITTLE_ROOM)
            for gap in np.repeat([0, 0.01, 0.05], 25):
                is_proved = proof.resume(gap, 1)  # one band
                safe = risk < proof.proved_below
                assert covered(risk[safe], cost[safe], archive.risk, archive.cost, gap + ROUNDING).all()
                assert is_proved == (proof.proved_below == np.inf)
                partly_proved += safe.any() and not is_proved
            assert proof.resume(0.05, 1e12)
            assert covered(risk, cost, archive.risk, archive.cost, 0.05 + ROUNDING).all()
    assert partly_proved


@pytest.mark.parametrize("gap", [0, 0.3])
def test_a_proof_covers_all_designs_below_its_cost_and_risk(gap):
    for table, _, limits in cases("usual", 9):
        for problem, _, risk, cost in both_problems(table, limits):
            for one in np.random.default_rng(0).integers(len(risk), size=4):
                archive, proof = bare_prover(problem, limits)
                most_cost, most_risk = cost[one] * 1.001, risk[one] * 1.001
                assert proof.prove(gap, 1e12, cost=most_cost, risk=most_risk)
                below = (cost < most_cost) & (risk < most_risk)
                assert covered(risk[below], cost[below], archive.risk, archive.cost, gap + ROUNDING).all()


def test_the_gaps_of_ranges_hold_for_the_result(series_budgets):
    series_budgets(quick=1.5e6, first_gap=1.5e6, gap=1.5e6, complete=1.5e6, most_listed=LITTLE_ROOM)
    result = umrap.solve(random_system("usual", 2, subsystems=8))
    front, designs = result.variance_front, result.designs
    _, _, _, risk, cost = all_designs(designs.choice_table)
    members = designs.take(result.on_variance_front)
    gaps = []
    for spread in np.sort(members.unavailability_spread):
        gap = result.variance_gap_among(designs.unavailability_spread <= spread)
        assert gap == front.gap_below(spread)
        if gap is not None:
            own = risk[risk <= spread] ** 2, cost[risk <= spread] ** 2
            assert covered(*own, members.unavailability_spread**2, members.cost_spread**2, gap + ROUNDING).all()
        gaps.append(np.inf if gap is None else gap)
    assert gaps == sorted(gaps) and gaps[0] < gaps[-1]
    assert result.variance_gap_among(np.zeros(len(designs), dtype=bool)) == front.gap


def test_subsystems_that_differ_only_in_a_cheap_option_are_no_twins():
    frame = umrap.solve(umrap.load(DATA / "false_twins.csv")).to_frame()
    assert frame[["A", "B"]].values[:2].tolist() == [[1, 1], [1, 2]]
    assert frame.expected_cost[1] == pytest.approx(3.00005, rel=1e-12)


@pytest.mark.parametrize("seed", range(12))
def test_a_very_dear_option_hides_no_cheap_design(seed):
    result = umrap.solve(lopsided_system(seed))
    _, *truth = all_designs(result.designs.choice_table)
    designs = result.designs
    assert result.expected_front.status == result.variance_front.status == "complete"
    assert covered(*truth[:2], designs.unavailability, designs.cost, ROUNDING).all()
    assert covered(*truth[2:], designs.unavailability_spread, designs.cost_spread, ROUNDING).all()


def test_a_limit_of_nothing_is_not_met_by_very_little():
    sizes = {"tiny": (1, 1e-13), "none": (5, 0), "heavy": (9, 0)}
    rows = [
        {"subsystem": "A", "option": o, "availability": 0.9, "weight": w, "volume": v} for o, (w, v) in sizes.items()
    ]
    with pytest.raises(umrap.InputError, match=r"limit on weight is 2, and the least that would do is 5\."):
        umrap.solve(system_of(*rows), limits={"weight": 2, "volume": 0})
