"""Floors against brute force, with nothing listed beforehand, so that every rule goes through them."""

import numpy as np
import pytest

from tests.random_service import DEMANDS, serviced_tree
from tests.random_trees import every_design, random_tree, with_installed
from tests.reference import covered
from tests.support import system_of
from tests.wired_plants import wired_plant
from umrap_core.model.choice_table import compile_choices
from umrap_core.model.choices import list_choices
from umrap_core.model.posing import posed
from umrap_core.model.problem import plant_problem
from umrap_core.model.scoring import EXPECTED, SPREAD
from umrap_core.model.settings import Settings
from umrap_core.solvers.archive import Archive, Source
from umrap_core.solvers.groups.bound import gaps_to, rounded_up
from umrap_core.solvers.groups.reduction import Effort
from umrap_core.solvers.groups.survey import Survey

SEEDS = range(6)


def trains(seed):
    """Two or three with planned work and common cause, of members whose figures are poor, and firm for some."""
    rng = np.random.default_rng([seed, 22])

    def member(name, parent):
        mtbf, cost = 10 ** rng.uniform(1.3, 3.5), rng.uniform(10, 99)
        rates = {"mtbf": rng.choice([mtbf, f"L({mtbf}, {mtbf * rng.uniform(1.1, 6)})"], p=[0.3, 0.7]), "mttr": 10}
        amounts = {"unit_cost": f"Z(9, {cost}, {cost * rng.uniform(1.1, 3)})", "weight": rng.integers(1, 9)}
        return (
            {"subsystem": name, "part_of": parent, "max": 2, "planned_downtime": rng.choice([0, 90])} | rates | amounts
        )

    rows = [{"subsystem": "Supply", "needs": "2" if seed % 4 == 3 else "any"}, member("Rest", "")]
    for name in "ABC"[: 2 + seed % 2]:
        service = {"planned_downtime": rng.choice([0, 200, 200]), "common_cause": 0.1}
        rows.append(
            {"subsystem": name, "part_of": "Supply", "needs": "all", "min": rng.integers(2), "max": 2} | service
        )
        rows += [member(f"{name}{i}", name) for i in range(4 - 2 * (seed % 2))]
    return system_of(*rows)


def plant(kind, seed):
    if kind == "upgrade":
        every = every_design(random_tree(seed))
        today = every.design(seed * 7 % (len(every) // 4 + 1))
        return posed(with_installed(every.system, today), Settings(upgrade=True))
    if kind == "wired":
        return wired_plant(seed).system
    if kind == "sized":
        return posed(serviced_tree(seed, sized=True, most=1_000), Settings(demand=DEMANDS[seed % 3]))
    return {"plain": random_tree, "serviced": serviced_tree, "trains": trains}[kind](seed)


def listed(table, measure, seed):
    """A problem under up to two limits, and all its feasible designs with their scores."""
    sizes = np.diff(table.starts)
    picks = np.indices(sizes).reshape(len(sizes), -1).T.astype(np.uint16)
    problem = plant_problem(table, measure)
    picks = problem.canonical(picks[problem.score(picks).feasible])
    names = [(), ("weight",), (), ("purchase", "weight"), ("outages",)][seed % 5]
    most = problem.totals(table.use(names), picks[[len(picks) // 2]])[0]
    limits = [(name, 1e8 if name == "outages" else value) for name, value in zip(names, most, strict=True)]
    problem = plant_problem(table, measure, limits)
    picks = picks[problem.score(picks).feasible]
    return problem, picks, problem.score(picks)


@pytest.mark.parametrize("kind", ["plain", "serviced", "sized", "upgrade", "wired", "trains"])
def test_no_design_beats_the_bound_however_little_time_it_had(kind):
    gaps = {}
    for seed in SEEDS:
        system = plant(kind, seed)
        table = compile_choices(system, list_choices(system, mix=True))
        for measure in (EXPECTED, SPREAD):
            problem, picks, truth = listed(table, measure, seed)
            for steps in (1e4, 3e7) if len(picks) else ():
                archive = Archive(problem)
                archive.offer(picks[:1], Source.SEEDS)
                survey = Survey(archive, Effort(1), lambda share: None)
                survey.run(steps, (truth.cost.mean(), truth.cost.mean()) if seed % 6 == 4 else (0, np.inf))
                if survey.bound is not None:
                    assert covered(truth.risk + 1e-15, truth.cost + 1e-9, *survey.bound, 0).all(), (
                        seed,
                        measure,
                        steps,
                    )
                    gaps.setdefault((measure, steps), []).append(survey.bound.gaps(archive).max())
    for measure in (EXPECTED,) if kind == "sized" else (EXPECTED, SPREAD):  # with sizes, the variance has no bound
        assert len(gaps[measure, 3e7]) >= 4 and np.median(gaps[measure, 3e7]) < np.median(gaps[measure, 1e4])
    assert np.median(gaps[EXPECTED, 3e7]) < 0.1


def test_the_gap_to_a_front_is_that_to_its_nearest_member():
    rng = np.random.default_rng(0)
    front_risk, front_cost = np.sort(rng.random(30))[::-1].copy(), np.sort(rng.random(30))
    risk, cost = rng.random((2, 200))
    nearest = np.maximum(front_risk / risk[:, None], front_cost / cost[:, None]).min(axis=1) - 1
    assert gaps_to(front_risk, front_cost, risk, cost) == pytest.approx(nearest)


def test_a_stated_gap_is_never_rounded_down_nor_taken_for_a_complete_proof():
    assert [rounded_up(gap) for gap in (-1e-9, 0.00421, 0.121, 1.5)] == [0.0001, 0.0043, 0.13, None]
