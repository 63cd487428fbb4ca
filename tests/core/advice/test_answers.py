"""The advice, on the tables that once gave bad advice."""

import re

import pytest

import umrap_core as umrap
from tests.support import DATA, system_of
from umrap_core.advice.advise import advise
from umrap_core.advice.answers import TODAY
from umrap_core.advice.cautions import model_cautions
from umrap_core.advice.certainty import steadiness
from umrap_core.advice.intersection import firm_cell_note
from umrap_core.advice.obstacles import best_next_unit
from umrap_core.analysis.next_unit import next_units
from umrap_core.analysis.selection import select
from umrap_core.errors import Cancelled
from umrap_core.examples import EXAMPLES
from umrap_core.model.design_text import parse_design
from umrap_core.model.designs import Designs
from umrap_core.model.filters import Filters
from umrap_core.model.settings import Settings
from umrap_core.model.today import today_notices, todays_design

PUMP = {"subsystem": "Pump", "mtbf": 990, "mttr": 10, "unit_cost": 100}


def advised(system, filters, **settings):
    result = umrap.solve(system, **settings)
    today = todays_design(result.system)
    return advise(select(result, filters), today and (TODAY, Designs.of(result.system, [today])))


def advice(system, filters, **settings):
    said = advised(system, filters, **settings)
    return " ".join([*said.sentences, *said.cautions])


def table(name):
    return umrap.load(DATA / f"{name}.csv")


@pytest.mark.parametrize("name", ["station", "plant_8_one_fixed_price", "plant_8_one_fixed_rates"])
def test_a_firm_cell_does_not_make_an_answer_unsteady(name):
    result = umrap.solve(umrap.load(DATA / f"{name}.csv"))
    answers = [select(result, Filters(target)) for target in (1e-2, 1e-3, 5e-4, 1e-4)]
    steady = [one for one in answers if "has noticeably less of both" in steadiness(one)]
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
    assert (offer in words) == is_offered and "less of both" not in words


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
    assert words.startswith("What availability do you need") and "That design gives 99.99%" in words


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
    assert "add 1 × Pump, and remove 2 × Fan: 100 more" in (words := advice(system, Filters(1e-3)))
    assert "ask for an upgrade" in words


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
    words = advice(
        system_of(PUMP | {"unit_cost": 0}, PUMP | {"subsystem": "Fan", "mttr": "L(5, 15)"}), Filters(0.01, 500)
    )
    assert "Spares of Pump cost nothing" in words and "not both at once" in words


def test_a_new_plant_names_the_rearrangement_the_max_and_the_upgrade():
    words = advice(table("hospital"), Filters(downtime_cost=20_000), years=20)
    assert "rearrange Cooling train from 2 copies to 1, with 2 × Chiller, 2 × Cooling tower and" in words
    assert "A max of 3 for Chiller would cut the total by 247,503, to 1,400,944." in words
    assert "ask for an upgrade" in words


def test_an_upgrade_promises_only_what_its_steps_bring():
    words = advice(table("hospital"), Filters(max_cost=75_000, downtime_cost=20_000), years=20, upgrade=True)
    assert words.startswith("For 75,000, add 1 × Main switchboard and 1 × CHW pump.")
    assert "1.02 h less downtime a year than today" in words and "pays back in 3.7 years" in words


def test_working_pumps_are_not_scrapped():
    system, filters = table("scrapped_pumps"), Filters(downtime_cost=1000)
    assert advice(system, filters, years=10, upgrade=True).startswith("Keep today's plant as it is.")
    words = advice(system, filters, years=10)
    assert "Do not change today's plant into this: that would lose 89,894" in words and "pays back" not in words


def test_a_price_together_with_a_belief():
    words = advice(table("belief_and_price"), Filters(0.0025, confidence=0.99, downtime_cost=100), years=10)
    assert words.startswith("Buy 1 × Pump (B).") and "costs 16,817" in words and "from 1.35 an hour upwards" in words


def test_another_option_can_be_the_cure():
    assert "It would take a max of 2 for Pump (Basic)." in advice(table("other_option"), Filters(1e-5))


def test_a_cure_of_many_rows_is_given_for_all():
    def pumps(most):
        return system_of(*(PUMP | {"subsystem": f"P{i}", "max": most} for i in range(9)))

    assert "It would take 2 more on every max." in advice(pumps(2), Filters(1e-7))
    assert [advised(pumps(most), Filters(1e-7)).is_recommendation for most in (3, 4)] == [False, True]


def test_no_cure_copies_a_group_that_shares_a_row():
    trains = [{"subsystem": name, "part_of": "Supply", "needs": "all"} for name in "AB"]
    pumps = [PUMP | {"subsystem": f"Pump {name}", "part_of": name, "unit_cost": 0, "max": 1} for name in "AB"]
    tank = PUMP | {"subsystem": "Tank", "part_of": "A; B", "mtbf": 1e9, "max": 1}
    words = advice(system_of({"subsystem": "Supply", "needs": "any"}, *trains, *pumps, tank), Filters(2e-6))
    assert "It would take a max of 2 for" in words and "for A" not in words and "for B" not in words


def test_a_design_that_is_met_on_the_way_to_a_cure_is_the_answer():
    """The trains are too large to prove anything of, and the colony is given no time."""
    rows = [row | {"weight": 1 + place % 7} for place, row in enumerate(table("two_trains_30").table.records())]
    weak = umrap.solve(system_of(*rows), limits={"weight": 220}, method="paper", cycles=1, colony_size=8)
    target = weak.designs.unavailability.min() / 2
    selection = select(weak, Filters(target))
    assert selection.outcome == "cheapest" and not selection.proved
    assert selection.design.total("weight")[0] <= 220 and selection.design.unavailability[0] <= target


@pytest.mark.parametrize(
    ("target", "words"),
    [
        (1e-4, "2N rather than N+1: with 1 × Power train, the best design reaches only 99.972% on average."),
        (5e-4, "N+1 rather than 2N: with 2 × Power train, the best design costs $182,000 more."),
    ],
)
def test_2n_or_n_plus_1(target, words):
    assert words in advised(umrap.load(EXAMPLES["power_trains"].path), Filters(target)).details


@pytest.mark.parametrize(
    ("name", "design", "words"),
    [
        ("idle_cells", "1,1,1", "Common cause has no effect on Blower 1 and Blower 2"),
        ("other_option", "1*Premium", "Crews has no effect on Pump"),
        ("cold_genset", "1,1,1", "give start_failure"),
        ("cold_genset", "1,1,2", None),
        ("planned_trains", "2" + ",1" * 10, "Planned work on the members of Train makes over 99% of"),
        ("planned_trains", "1" + ",1" * 10, None),
        ("trains", "2,1,1,2,1,2,1,1,1,4", "Common cause has no effect on Transformer and Switchgear:"),
        ("trains", "1,1,1,2,1,2,1,1,1,4", None),
    ],
)
def test_cells_that_do_not_do_what_was_meant(name, design, words):
    system = table(name)
    said = " ".join(model_cautions(Designs.of(system, [parse_design(system, design)])))
    assert words in said if words else not said


def test_the_best_next_unit_can_be_bought():
    system = table("hospital")
    units = next_units(system, parse_design(system, "1,1,1,1,1,2,1,1,1,1,2,2,2,4"), Settings())
    assert not {"Grid supply", "Mains", "Genset starts"} & {unit.subsystem for unit in units}
    assert "Better still, but over its max of 2, is Chiller, 1 more" in best_next_unit(units, "")


def test_a_large_plant_is_given_by_group():
    areas = [{"subsystem": f"Area {area}", "needs": "all"} for area in "AB"]
    pumps = [PUMP | {"subsystem": f"P{i}", "part_of": f"Area {'AB'[i % 2]}", "min": 2, "max": 3} for i in range(20)]
    system = system_of(*areas, *pumps)
    said = advised(system, Filters(2.1e-5))
    assert str(said.overview) == "Buy the min of each row, and add 10 units in Area A and 10 units in Area B"
    assert str(said.steps[1]).startswith("Build Area A with 3 × P0, 3 × P2")
    assert re.fullmatch(r"Buy the min of each row, but 3 × P\d+", str(*advised(system, Filters(1.95e-3)).steps))


def test_the_shortlist_stays_near_the_answer():
    selection = select(umrap.solve(table("hospital"), years=20), Filters(downtime_cost=20_000))
    totals = selection.result.designs.take(selection.shortlist).total_cost(20_000)
    assert len(totals) > 5 and totals.max() <= 1.5 * totals.min()


def test_the_search_for_advice_can_be_stopped():
    def stop_later(share, stage):
        if share > 0.4:
            raise Cancelled

    selection = select(umrap.solve(table("hospital")), Filters(1e-4))
    with pytest.raises(Cancelled):
        advise(selection, None, stop_later)
    assert advise(selection, None).architectures
