"""The advice, on the tables that once gave bad advice."""

import pytest

import umrap_core as umrap
from tests.support import DATA, system_of
from umrap_core.advice.answers import TODAY, details, headline
from umrap_core.advice.cautions import cautions
from umrap_core.advice.intersection import firm_cell_note
from umrap_core.analysis.selection import select
from umrap_core.model.designs import Designs
from umrap_core.model.filters import Filters
from umrap_core.model.today import today_notices, todays_design

PUMP = {"subsystem": "Pump", "mtbf": 990, "mttr": 10, "unit_cost": 100}


def advice(system, filters, **settings):
    result = umrap.solve(system, **settings)
    selection, today = select(result, filters), todays_design(system)
    reference = today and (TODAY, Designs.of(result.system, [today]))
    return " ".join(
        [headline(selection), *details(selection, reference), *cautions(selection.design, selection.filters)]
    )


@pytest.mark.parametrize("name", ["station", "plant_8_one_fixed_price", "plant_8_one_fixed_rates"])
def test_a_firm_cell_does_not_make_an_answer_unsteady(name):
    result = umrap.solve(umrap.load(DATA / f"{name}.csv"))
    answers = [select(result, Filters(target)) for target in (1e-2, 1e-3, 5e-4, 1e-4)]
    steady = [one for one in answers if "It is steady" in " ".join(details(one, None))]
    assert any(not one.intersected[one.answer] for one in steady)
    for one in answers:
        assert (one in steady) == (result.shortfall[one.answer] <= 0.01)
        assert one.steadier is None or result.designs.cost[one.steadier] < 1.1 * one.design.cost[0]
    assert "pin" in firm_cell_note(result)


def test_without_a_firm_cell_there_is_no_note():
    assert not firm_cell_note(umrap.solve(umrap.load(DATA / "plant_8.csv")))


@pytest.mark.parametrize(("price", "is_offered"), [("L(100, 110)", True), ("L(500, 510)", False)])
def test_a_steadier_design_is_offered_only_for_a_real_gain(price, is_offered):
    wild = PUMP | {"option": "wild", "mttr": "L(1, 19)", "unit_cost": "L(50, 150)", "max": 1}
    words = advice(system_of(wild, wild | {"option": "even", "mttr": "L(9, 11)", "unit_cost": price}), Filters(0.02))
    offer = "For 89% less spread in both cost and downtime, add 1 × Pump (even), and remove 1 × Pump (wild): 5 more"
    assert (offer in words) == is_offered and "steady" not in words


def test_the_nearest_design_is_the_cheapest_that_is_as_good_as_shown():
    words = advice(umrap.load(DATA / "station.csv"), Filters(1e-5))
    assert "99.9958% on average and costs €212,500" in words
    assert "Standby generator, at 2, holds it back most. It would take a max of 3 for Standby generator." in words


@pytest.mark.parametrize(
    ("cells", "limits", "words"),
    [
        ({"weight": 2}, {"weight": 5}, "The limits hold it back. It would take a limit of 6 on weight."),
        ({"weight": 2, "volume": 1}, {"weight": 5, "volume": 2}, "a limit of 6 on weight and 3 on volume."),
        ({"weight": 2, "max": 2}, {"weight": 5}, "It would take a max of 3 for Pump, and no limits."),
        (
            {"common_cause": 0.01, "crews": 1},
            {},
            "Common cause in Pump (1%) holds it back most. It would take a common cause share of 0.05%.",
        ),
        ({"mttr": 9000, "max": 1}, {}, "A dozen more units would not reach the target"),
    ],
)
def test_the_bottleneck_is_named(cells, limits, words):
    assert words in advice(system_of(PUMP | cells), Filters(1e-5), limits=limits)


def test_with_nothing_asked_it_asks_and_points_to_the_bend():
    words = advice(system_of(PUMP | {"max": 5}), Filters())
    assert words.startswith("What availability do you need") and "up to 99.99%" in words


def test_against_today():
    system = system_of(PUMP | {"installed": 1, "yearly_cost": "72.4 €"})
    assert "Against today, add 1 × Pump: €100 more, and 3.61 days less downtime a year." in advice(
        system, Filters(1e-3)
    )
    # A second pump saves 86.724 h a year: at 1 an hour that is 14.324 more than it costs to own.
    assert "saves €330, and the outlay of €100 pays back in 7 years." in advice(
        system, Filters(downtime_cost=1), years=30
    )
    assert "as it is today" in advice(system, Filters(0.5))


def test_units_that_are_removed_fetch_nothing():
    system = system_of(PUMP | {"installed": 1}, PUMP | {"subsystem": "Fan", "mtbf": 1e6, "installed": 3})
    assert "add 1 × Pump, and remove 2 × Fan: 100 more" in advice(system, Filters(1e-3))


def test_blank_and_unusable_cells_under_installed():
    system = system_of(PUMP | {"installed": 3}, PUMP | {"subsystem": "Fan", "min": 2})
    assert [choice.units for choice in todays_design(system)] == [3, 2] and "Fan 2" in today_notices(system)[0]
    system = system_of(PUMP | {"installed": 0})
    assert todays_design(system) is None and "Pump: Give from 1" in today_notices(system)[0]


@pytest.mark.parametrize(
    ("cells", "bites", "is_harmless", "words"),
    [
        ({"mttr": 500}, Filters(2e-3), Filters(0.1), "A blank max stops Pump"),
        ({"mttr": "EMP(10:0.1, 20:0.5, 40:0.9)"}, Filters(0.04), Filters(0.025), "mttr to be never worse than 40"),
        ({"mtbf": "EMP(500:0.2, 900:1)"}, Filters(0.02), Filters(0.016), "A belief above 0.8"),
        ({"mttr": "LOGN(0, 0.5)", "max": 7}, Filters(1e-11), Filters(0.01), "The tail of Pump's LOGN"),
        ({"common_cause": 0.1, "max": 5}, Filters(3.6e-4), Filters(1e-3), "set crews to 1"),
    ],
)
def test_cautions_come_only_where_they_bite(cells, bites, is_harmless, words):
    system = system_of(PUMP | cells)
    assert words in advice(system, bites) and words not in advice(system, is_harmless)


def test_free_spares_and_two_beliefs():
    words = advice(system_of(PUMP | {"unit_cost": 0}, PUMP | {"subsystem": "Fan"}), Filters(0.01, 500))
    assert "Spares of Pump cost nothing" in words and "not both at once" in words
