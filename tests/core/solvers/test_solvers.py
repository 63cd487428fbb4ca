"""Every method and bound against brute force."""

import numpy as np
import pytest

from tests.core.solvers.brute_force import ROUNDING, both_problems, cases, table_of
from tests.reference import all_designs, covered
from tests.support import KINDS, random_system
from umrap_core.model.settings import Settings
from umrap_core.solvers.archive import Archive, Source
from umrap_core.solvers.feasibility import feasible_design
from umrap_core.solvers.problem import expected_problem, single_scores
from umrap_core.solvers.proof import prover
from umrap_core.solvers.proof.bounds import relax
from umrap_core.solvers.proof.box import Box, reference
from umrap_core.solvers.run import run
from umrap_core.solvers.search.additive import additive_front


def additive(table, risk, cost, effort):
    return np.concatenate(list(additive_front(table.starts, risk, cost, lambda: None, effort)))


@pytest.mark.parametrize("method", ["moabc", "exact", "paper"])
@pytest.mark.parametrize("kind", KINDS)
def test_methods(kind, method):
    for table, mix, limits in cases(kind, 3 if method == "paper" else 9):
        result = run(table.system, Settings(method=method, mix=mix, limits=limits, cycles=40))
        picks, *truth = all_designs(table, limits)
        rows = {design.tobytes(): row for row, design in enumerate(picks)}
        found = np.array([rows[design.tobytes()] for design in result.designs.picks])  # so all are feasible
        assert result.designs.unavailability == pytest.approx(truth[0][found], rel=ROUNDING, abs=0)
        assert (result.variance_front is None) == (kind == "plain")
        fronts = [(result.expected_front, result.on_expected_front), (result.variance_front, result.on_variance_front)]
        for (front, flags), risk, cost in zip(fronts, truth[::2], truth[1::2], strict=True):
            if front is None:
                assert not flags.any()
                continue
            members = found[flags]
            assert front.size == len(members) == sum(front.sources.values())
            rivals = members if method == "paper" else slice(None)
            beaten = covered(risk[members], cost[members], risk[rivals], cost[rivals], -ROUNDING)
            assert not (beaten & (cost[members] > 0)).any()
            assert front.status == ("best_found" if method == "paper" else "complete")
            assert method == "paper" or covered(risk, cost, risk[members], cost[members], ROUNDING).all()


@pytest.mark.parametrize("gap", [0, 0.05])
@pytest.mark.parametrize("kind", KINDS)
def test_the_proof_alone_finds_the_front(kind, gap):
    # With so little room to list, the bounds and the branching have to do the work.
    for table, _, limits in cases(kind, 9):
        for problem, _, risk, cost in both_problems(table, limits):
            archive = Archive(problem)
            archive.offer(feasible_design(problem, limits), Source.SEEDS)
            assert prover.Prover(archive, lambda spent: None, most_listed=8).prove(gap, 1e12)
            assert covered(risk, cost, archive.risk, archive.cost, gap + ROUNDING).all()


@pytest.mark.parametrize("kind", KINDS)
def test_bounds_keep_every_design_below_a_corner(kind):
    rng = np.random.default_rng(0)
    checked = 0
    for table, _, limits in cases(kind, 12):
        for problem, picks, risk, cost in both_problems(table, limits):
            for one in rng.integers(len(picks), size=6):
                corner = np.array([[cost[one] * rng.uniform(1.001, 1.2) + 1e-9, risk[one] * rng.uniform(1.001, 2)]])
                rows = table.starts[:-1] + picks[(cost < corner[0, 0]) & (risk < corner[0, 1])]
                near, box = reference(problem, picks[rng.integers(len(picks))]), Box.covering(problem)[0]
                for _ in range(3):
                    relaxation = relax(problem, box, corner, near)
                    box = relaxation.box
                    assert np.isin(rows, box.rows).all()
                    hazard, at = table.hazard[rows].sum(axis=1), np.searchsorted(box.rows, rows)
                    assert ((box.low <= hazard) & (hazard <= box.high)).all()
                    assert (relaxation.cost[at].sum(axis=1) <= relaxation.corners[0, 0]).all()
                    assert (relaxation.risk[at].sum(axis=1) <= relaxation.corners[0, 1]).all()
                checked += len(rows)
    assert checked > 100


@pytest.mark.parametrize("kind", ["usual", "plain", "options"])
def test_the_additive_front_is_exact(kind):
    for table, _, _ in cases(kind, 6):
        risk, cost = single_scores(expected_problem(table))
        every, front = (table.starts[:-1] + p for p in (all_designs(table)[0], additive(table, risk, cost, 1)))
        assert covered(risk[every].sum(1), cost[every].sum(1), risk[front].sum(1), cost[front].sum(1), ROUNDING).all()


def test_a_thinned_additive_front_stays_close():
    table = table_of(random_system("usual", 0, subsystems=40))
    risk, cost = single_scores(expected_problem(table))
    whole, thin = (table.starts[:-1] + additive(table, risk, cost, e) for e in (1, 0.002))
    assert len(thin) <= 400 < len(whole)
    assert covered(risk[whole].sum(1), cost[whole].sum(1), risk[thin].sum(1), cost[thin].sum(1), 0.02).all()
