import itertools

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import expit, logit

import umrap_core as umrap
from tests import reference
from tests.support import KINDS, PAPER, random_system, system_of
from umrap_core.advice.answers import headline
from umrap_core.advice.cautions import nines_caution
from umrap_core.advice.intersection import intersection_note
from umrap_core.analysis.confidence import beliefs
from umrap_core.analysis.importance import shares
from umrap_core.analysis.next_unit import next_units
from umrap_core.analysis.rivals import beating
from umrap_core.analysis.selection import select
from umrap_core.analysis.tornado import tornado as tornado_of
from umrap_core.model.design_text import parse_design
from umrap_core.model.designs import Designs
from umrap_core.model.filters import Filters
from umrap_core.model.settings import Settings
from umrap_core.words import numbers


@pytest.fixture(scope="module")
def paper():
    return umrap.solve(umrap.load(PAPER))


@pytest.mark.parametrize("kind", KINDS)
def test_the_confidence_answer_equals_brute_force(kind):
    rng = np.random.default_rng(1)
    for seed in range(4):
        system = random_system(kind, seed, subsystems=3 if kind == "options" else 4)
        limits = (
            {"weight": sum(s.options[0].weight * (s.options[0].min + 1) for s in system.subsystems)} if seed % 2 else {}
        )
        result = umrap.solve(system, mix=True, limits=limits, method="paper", cycles=1)  # fronts that are of no help
        table = result.designs.choice_table
        picks, _, cost, _, _ = reference.all_designs(table, limits.items())
        for belief in (0.1, 0.9, 0.99):
            down = np.array([reference.unavailability(system, table.design(design), logit(belief)) for design in picks])
            target = min(rng.choice(down) * (1 + 1e-9), 1)
            selection = select(result, Filters(target, confidence=belief))
            assert selection.result.designs.cost[selection.answer] == pytest.approx(cost[down <= target].min())
            assert "found" not in headline(selection)
            beyond = select(result, Filters(down.min() * 0.99, confidence=belief))
            nearest = beyond.result.designs.design(beyond.answer)
            assert beyond.outcome == "out of reach"
            assert beyond.judged.min() == pytest.approx(down.min(), rel=1e-9, abs=0)
            reached = reference.unavailability(system, nearest, logit(belief))
            assert reached <= numbers.unavailability_shown(down.min()) * (1 + 1e-9)


def test_the_confidence_answer_can_lie_on_neither_front():
    system = system_of(
        {
            "subsystem": "A",
            "option": "wild",
            "availability": "EMP(0.97:0, 0.98:0.15, 0.9999:0.16, 1:1)",
            "unit_cost": "L(9, 11)",
            "max": 1,
        },
        {"subsystem": "A", "option": "even", "availability": "L(0.988, 0.992)", "unit_cost": "L(10, 14)", "max": 1},
        {"subsystem": "A", "option": "poor", "availability": "L(0.95, 0.951)", "unit_cost": "L(9, 10)", "max": 1},
    )
    selection = select(umrap.solve(system), Filters(0.015, confidence=0.9))
    [row] = selection.frame_of(np.flatnonzero(selection.passed)).to_dict("records")
    assert (row["A option"], row["on_expected_front"], row["on_variance_front"], row["belief_availability"]) == (
        "even",
        False,
        False,
        1,
    )


@pytest.mark.parametrize("kind", ["usual", "wide", "heavy", "points", "options"])
def test_beliefs_invert_the_distributions(kind):
    designs = umrap.solve(random_system(kind, 2, subsystems=3), mix=True).designs
    system, middle = designs.system, len(designs) // 2
    limits = designs.unavailability[middle], designs.cost[middle]
    found = beliefs(designs, *limits).values()
    for row, (function, limit, degrees) in itertools.product(
        range(0, len(designs), 3), zip((reference.unavailability, reference.cost), limits, found, strict=True)
    ):

        def excess(t, row=row, function=function, limit=limit):
            return function(system, designs.design(row), t) - limit

        expected = 0 if excess(-30) > 0 else 1 if excess(30) <= 0 else expit(brentq(excess, -30, 30))
        assert degrees[row] == pytest.approx(expected, abs=1e-4)


def test_a_plain_design_meets_a_limit_or_does_not():
    designs = umrap.solve(system_of({"availability": 0.9, "unit_cost": 65, "max": 3})).designs
    assert [degrees.tolist() for degrees in beliefs(designs, 0.01, 130).values()] == [[0, 1, 1], [1, 1, 0]]


@pytest.mark.parametrize("filters", [Filters(1), Filters(1e-4, 1200), Filters(1e-4, confidence=0.9)])
def test_the_shortlist_is_about_a_dozen_clear_steps(paper, filters):
    selection = select(paper, filters)
    shortlist = selection.result.designs.take(selection.shortlist)
    assert 7 <= len(shortlist) <= 12
    assert selection.shortlist[0] == selection.answer and selection.passed[selection.shortlist].all()
    assert (np.diff(shortlist.cost) > 0).all()
    assert (shortlist.unavailability[:-1] / shortlist.unavailability[1:] >= 1.05).all()


def test_the_headline(paper):
    frame = paper.to_frame(min_availability=0.9993)
    selection = select(paper, Filters(0.0007))
    assert paper.designs.cost[selection.answer] == frame.expected_cost.min()
    assert f"reaches 99.93% on average costs {frame.expected_cost.min():.1f}" in headline(selection)
    short = select(paper, Filters(0.0007, 400))
    assert short.outcome == "over budget" and short.answer == selection.answer
    needed = float(headline(short).split("needs ")[1].split(". ")[0])
    assert select(paper, Filters(0.0007, needed)).answer == selection.answer
    assert "No design reaches 99.9999999999% on average. The nearest reaches 99.999999988%" in headline(
        select(paper, Filters(1e-12))
    )


def test_an_empty_intersection_names_a_tolerance_that_fills_it(paper):
    row = np.flatnonzero(paper.on_expected_front & ~paper.on_variance_front)[0]
    window = paper.designs.unavailability[row], paper.designs.cost[row]
    note = intersection_note(select(paper, Filters(*window)))
    tolerance = float(note.split("tolerance of ")[1].split("%")[0]) / 100
    assert select(paper, Filters(*window, tolerance=tolerance)).intersected[row]


def test_shares_add_up_and_follow_the_subsystems(paper):
    design = parse_design(paper.system, "1,4,4,4,4,4")
    downtime, cost = shares(paper.system, design)
    assert [downtime.sum(), cost.sum()] == pytest.approx(reference.objectives(paper.system, design)[:2])
    assert downtime[0] > 0.9999 * downtime.sum()


def test_the_best_next_unit(paper):
    counts = [2, 2, 1, 6, 1, 2]
    units = next_units(paper.system, parse_design(paper.system, counts), Settings())
    now, *larger = (
        reference.objectives(paper.system, parse_design(paper.system, counts + more))
        for more in np.eye(7, 6, -1, dtype=int)
    )
    worth = [(now[0] - then[0]) / (then[1] - now[1]) for then in larger]
    assert units[0].subsystem == f"S{np.argmax(worth) + 1}"
    assert units[0].saving / units[0].extra_cost == pytest.approx(max(worth))
    assert (units[-1].subsystem, units[-1].obstacle) == ("S4", "over its max of 6")


def test_the_tornado():
    system = system_of(
        {"mtbf": "L(100, 300)", "mttr": 2, "unit_cost": "L(10, 30)"}, {"availability": 0.5, "unit_cost": 1}
    )
    tornado = tornado_of(system, parse_design(system, "2,1"))
    mtbf, price = tornado.swings
    assert mtbf.unavailability == pytest.approx([0.5 + 0.5 * (2 / 112) ** 2, 0.5 + 0.5 * (2 / 292) ** 2])
    assert (mtbf.cost, price.cost) == (pytest.approx((41, 41)), pytest.approx((23, 59)))


def test_only_better_designs_beat_a_typed_one(paper):
    def rivals(text):
        return beating(paper, Designs.of(paper.system, [parse_design(paper.system, text)]))

    assert not any(rivals(paper.designs.text(row)).any() for row in np.flatnonzero(paper.on_expected_front)[::20])
    down, cost, _, _ = reference.objectives(paper.system, parse_design(paper.system, "1,1,3,3,3,3"))
    expected = paper.on_expected_front & (paper.designs.cost < cost) & (paper.designs.unavailability < down)
    assert expected.any() and (rivals("1,1,3,3,3,3") == expected).all()


def test_the_caution_needs_seven_nines_and_no_common_cause(paper):
    assert nines_caution(paper.system, 9e-8) and not nines_caution(paper.system, 2e-7)
    assert not nines_caution(system_of({"availability": 0.9, "common_cause": 0.01}), 1e-9)


def test_a_budget_alone_gets_the_most_for_the_money(paper):
    selection = select(paper, Filters(max_cost=900))
    assert paper.designs.unavailability[selection.answer] == paper.to_frame(max_cost=900).expected_unavailability.min()
    assert selection.answer in selection.shortlist and headline(selection).startswith("Within a budget of 900")


def test_the_headline_names_the_limits():
    result = umrap.solve(system_of({"availability": 0.9, "weight": 2}), limits={"weight": 4})
    assert headline(select(result, Filters(1e-3))).startswith("No design under the weight limit of 4 reaches 99.9%")


@pytest.mark.parametrize("belief", [0.1, 0.3, 0.5, 0.8, 0.9])
def test_a_belief_on_a_jump_takes_the_better_side(belief):
    for row in (
        {"mtbf": 10000, "mttr": f"EMP(4:0, 8:{belief}, 200:{belief}, 300:1)"},
        {"mtbf": f"EMP(100:0, 200:{1 - belief:.1f}, 10000:{1 - belief:.1f}, 20000:1)", "mttr": 8},
    ):
        selection = select(umrap.solve(system_of(row)), Filters(1e-3, confidence=belief))
        [answer] = selection.frame_of(np.array([selection.answer])).to_dict("records")
        assert (answer["Subsystem 1"], answer["belief_availability"]) == (1, belief)
