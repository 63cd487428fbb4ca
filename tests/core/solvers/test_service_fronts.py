"""Fronts with outages, service and sizes, against known answers and brute force."""

import re

import numpy as np
import pytest

import umrap_core as umrap
from tests.random_service import DEMANDS, serviced_tree, sized_series
from tests.random_trees import every_design
from tests.reference import covered
from tests.support import DATA, system_of
from umrap_core.analysis.confidence import unavailability_at
from umrap_core.analysis.selection import select
from umrap_core.model.choice_table import compile_choices
from umrap_core.model.choices import list_choices
from umrap_core.model.filters import Filters
from umrap_core.model.posing import posed
from umrap_core.model.scoring import EXPECTED, SPREAD
from umrap_core.model.settings import Settings
from umrap_core.model.system import COUNTS
from umrap_core.solvers.archive import Archive, Source
from umrap_core.solvers.groups.reduction import Effort, reduced
from umrap_core.solvers.paths import first_design, problem_of
from umrap_core.solvers.proof.prover import Prover
from umrap_core.solvers.run import run

VALUES = ["expected_unavailability", "expected_cost", "variance_unavailability", "variance_cost", "outages_per_year"]
CURVE = "120:40%,95:35%,60:25%"
NOISE = 1e-8  # the listing has a quadrature of its own
KNOWN = [
    ("clinic", {}, (58, 49), 0.9995, "1,1,1,2,2,1,1,1,1,1,1,1,1,3",
     (4.182463468e-4, 998250, 1.134004896e-7, 9287270833, 0.1268676333)),
    ("gas_plant", {"demand": 120}, (165, 153), 0.995, "1,4,3,3,1",
     (2.433815181e-3, 24540, 2.953152512e-6, 4387866.667, 0.9948341725)),
    ("gas_plant", {"demand": CURVE}, (174, 136), 0.995, "3,4,2,3,1",
     (4.984330243e-3, 23752.5, 2.233514557e-6, 4194335.417, 2.244175874)),
    ("gas_plant", {"demand": CURVE, "count": "time-short"}, (153, 119), 0.995, "1,4,3,3,1",
     (3.846337821e-3, 24540, 8.490299825e-6, 4387866.667, 0.9948341725)),
    ("island_grid", {"demand": "14:20%,11:45%,7:35%"}, (26, 22), 0.999, "1,4,1,0,0,0,3",
     (6.541834549e-4, 17350, 3.930444143e-7, 2116883.333, 1.973914037)),
]  # fmt: skip


@pytest.mark.parametrize("method", ["moabc", "exact"])
@pytest.mark.parametrize(("name", "settings", "sizes", "target", "design", "values"), KNOWN)
def test_known_fronts(name, settings, sizes, target, design, values, method):
    system = umrap.load(DATA / f"{name}.csv")
    result = umrap.solve(system, method=method, **settings)
    assert (result.expected_front.size, result.variance_front.size) == sizes
    assert result.expected_front.status == result.variance_front.status == "complete"
    cheapest = result.to_frame(min_availability=target).iloc[0]
    assert ",".join(str(cheapest[name]) for name in system.names) == design
    assert cheapest[VALUES].tolist() == pytest.approx(values, rel=1e-8, abs=0)


def test_the_clinic_under_a_limit_on_outages():
    system = umrap.load(DATA / "clinic.csv")
    result = umrap.solve(system, limits={"outages": 0.05})
    cheapest = result.to_frame(min_availability=0.9995).iloc[0]
    assert [cheapest[name] for name in system.names] == [1, 1, 2, 2, 2, 2, 1, 1, 2, 1, 1, 1, 1, 4]
    assert (cheapest.expected_cost, cheapest.outages_per_year) == pytest.approx((1_442_500, 0.0421281141), rel=1e-8)
    assert result.expected_front.status == result.variance_front.status == "complete"
    with pytest.raises(umrap.InputError, match="the least that would do is") as refusal:
        umrap.solve(system, limits={"outages": 0.001})
    per_year, years = re.search(r"do is (\S+)\. That is one outage in (\S+) years", str(refusal.value)).groups()
    for most in (float(per_year), 1 / float(years)):
        assert umrap.solve(system, limits={"outages": most}).expected_front.size


def test_no_limit_on_outages_would_do_where_the_peak_is_out_of_reach():
    with pytest.raises(umrap.InputError, match="No design meets the peak demand"):
        umrap.solve(umrap.load(DATA / "gas_plant.csv"), demand=2000, limits={"outages": 1})


def case(kind, seed, **settings):
    """A posed plant, its settings, and every design within their limits."""
    system = sized_series(seed) if kind == "series" else serviced_tree(seed, sized=kind == "sized", most=1_000)
    sizes = {} if kind == "serviced" else {"demand": DEMANDS[seed % 3], "count": COUNTS[seed % 5 == 4]}
    settings |= sizes | {"mix": seed % 2 == 0, "years": 10 if seed % 4 == 3 else None, "cycles": 5, "colony_size": 16}
    system = posed(system, Settings(**settings))
    truth, limits = every_design(system, settings["mix"]), []
    truth = truth.take(truth.unavailability < truth.choice_table.outputs.shares.sum() - 1e-12)
    for name in ((), ("outages",), ("weight",), ("outages", "weight"))[seed // 2 % 4]:
        totals = truth.total(name)
        if (countable := np.sort(totals[totals < 1e6])).size:
            limits.append((name, float(countable[len(countable) // 2] * (1 + 1e-7))))
            truth = truth.take(totals <= limits[-1][1])
    return system, Settings(**settings, limits=tuple(limits)), truth


def objectives(designs, measure):
    if measure == EXPECTED:
        return designs.unavailability, designs.cost
    return designs.unavailability_spread**2, designs.cost_spread**2


def holds(truth, found, measure, gap):
    risk, cost = objectives(truth, measure)
    return covered(risk + 1e-24, cost, risk[found], cost[found], gap + NOISE).all()


def rows_in(truth, designs):
    """It fails for a design that is not allowed."""
    rows = {truth.design(row): row for row in range(len(truth))}
    return np.array([rows[design] for design in designs])


@pytest.mark.parametrize("method", ["moabc", "exact", "paper"])
@pytest.mark.parametrize("kind", ["serviced", "sized", "series"])
def test_random_plants(kind, method):
    for seed in range(16 if method == "moabc" else 6):
        system, settings, truth = case(kind, seed, method=method)
        result = run(system, settings)
        found = rows_in(truth, map(result.designs.design, range(len(result.designs))))
        for measure, front, flags in (
            (EXPECTED, result.expected_front, result.on_expected_front),
            (SPREAD, result.variance_front, result.on_variance_front),
        ):
            if front and method != "paper":
                assert front.status == "complete" and holds(truth, found[flags], measure, 0)
        if method == "moabc":
            at_belief = unavailability_at(truth, 0.9)[:, 0]
            target = float(np.quantile(at_belief, 0.3, method="lower") * (1 + 1e-7))
            selection = select(result, Filters(target, confidence=0.9))
            assert selection.design.cost[0] == pytest.approx(truth.cost[at_belief <= target].min(), rel=NOISE)


@pytest.mark.parametrize("measure", [EXPECTED, SPREAD])
def test_the_prover_alone_finds_the_front_with_undersized_choices(measure):
    for seed in range(16):
        system, settings, truth = case("series", seed)
        table = compile_choices(system, list_choices(system, mix=settings.mix))
        archive = Archive(problem_of(table, measure, settings.limits))
        archive.offer(first_design(archive.problem, settings.limits), Source.SEEDS)
        assert Prover(archive, lambda spent: None).prove(0, 1e10)
        assert holds(truth, rows_in(truth, map(table.design, archive.picks())), measure, 0)


@pytest.mark.parametrize("kind", ["serviced", "sized"])
def test_pruning_under_low_caps_loses_nothing(kind):
    pruned = 0
    for seed in range(24):
        system, settings, truth = case(kind, seed)
        table = compile_choices(system, list_choices(system, mix=settings.mix))
        problem = problem_of(table, EXPECTED, settings.limits)
        reduction = reduced(problem, Effort(200, 30), lambda: None)
        sizes = np.diff(reduction.assembly.problem.starts)
        picks = reduction.spelled_out(np.indices(sizes).reshape(len(sizes), -1).T.astype(np.uint16))
        picks = picks[problem.score(picks).feasible]
        assert holds(truth, rows_in(truth, map(table.design, picks)), EXPECTED, 0)
        pruned += len(picks) < len(truth)
    assert pruned >= 8


def test_a_limit_on_outages_in_a_group_too_large_to_list_is_kept(tree_budgets):
    tree_budgets(floors=1e8, local_search=1e8)
    unit = {"part_of": "Train", "mtbf": "L(8000, 12000)", "mttr": 10, "max": 3}
    members = [unit | {"subsystem": f"M{i}", "unit_cost": f"L({10 + i}, {30 + i})"} for i in range(18)]
    system = system_of({"subsystem": "Train", "needs": "all", "max": 2}, *members)
    result = umrap.solve(system, limits={"outages": 0.01}, cycles=5)
    assert result.expected_front.status != "complete" and result.to_frame().outages_per_year.max() <= 0.01
    with pytest.raises(umrap.InputError, match="though one may exist"):
        umrap.solve(system, limits={"outages": 1e-30})
