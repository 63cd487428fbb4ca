import numpy as np
import pytest

from tests.core.tables.reading import hours, notices, refusal, sample, system
from umrap_core import evaluate
from umrap_core.model.cost import term_at
from umrap_core.model.distributions import inverse, logit, plain
from umrap_core.model.lifetime import over_lifetime
from umrap_core.model.redundancy import load_ratio
from umrap_core.tables.write import table_csv

HEADER = "Item,Failure mode,MTBF,MTTR,Cost\n"
BELIEFS = np.linspace(0.01, 0.99, 23)


def test_rates_add_and_repair_times_are_weighted():
    data = sample("failure_modes_as_subsystems")
    assert hours(data) == [(25000, 12), (100000, 7)]
    assert system(data).names == ("Sump pump", "Gate")
    assert [unit.unit_cost for unit in system(data).components] == [plain(5000), plain(800)]
    assert hours(data, where=(("Failure mode", "Leak"), ("Failure mode", "Stuck")))[0][1] == 8
    assert len(system(data, columns=(("Failure mode", "ignore"),)).names) == 4


def test_an_fmea_that_names_each_item_once():
    rows = "Pump,Leak,Drip,3000,3,50\n,Leak,Stop,6000,6,\nFan,Stall,Heat,900,2,7\n"
    text = f"Item,Failure mode,Effect,MTBF,MTTR,Cost\n{rows}"
    assert (system(text).names, hours(text)) == (("Pump", "Fan"), [(2000, 4), (900, 2)])


def test_a_row_for_all_modes_is_not_added_to_them():
    rows = ("Gas,All modes,1000,9", "Gas,Critical,4000,20", "Steam,Critical,3000,3", "Steam,Degraded,6000,6")
    text = "Type,Class,FailureMode,MTBF,MTTR\n" + "".join(f"Turbine,{row}\n" for row in rows)
    assert (system(text).names, hours(text)) == (("Turbine Gas", "Turbine Steam"), [(1000, 9), (2000, 4)])
    assert "item together: row 3" in notices(text)


def test_any_column_can_be_mapped_to_the_modes():
    text = "Item,How,Availability\nPump,Leak,0.99\nPump,Jam,0.9\n"
    assert system(text, columns=(("How", "failure_mode"),)).components[0].availability == plain(0.891)
    assert "--column Severity=failure_mode" in notices(text.replace("How", "Severity"))


def test_tags_tell_items_apart_and_serial_numbers_do_not():
    text = "Tag,Item,Failure mode,MTBF,MTTR\nP1,Pump,Leak,3000,8\nP2,Pump,Jam,3000,8\n"
    assert system(text).names == ("Pump P1", "Pump P2")
    assert system(text.replace("Tag", "ID")).names == ("Pump",)


def test_an_item_that_is_spelt_two_ways_is_raised():
    assert "spell them alike" in notices(f"{HEADER}Pump,Leak,3000,3,5\nPump,Jam,900,3,5\nPUMP,Rust,6000,6,5\n")


def test_a_rate_that_is_split_over_the_modes_is_not_added():
    assert "Mode ratio" in refusal("Item,Failure mode,Mode ratio,MTBF,MTTR\nP,Leak,0.7,900,8\nP,Jam,0.3,900,8\n")


def test_rates_times_and_costs_add_exactly_at_each_belief_level():
    rows = "Pump,Leak,10-50,4-8,100\nPump,Jam,5/10/30,300-900,2000-3000\nPump,Rust,0,,\n"
    plant = over_lifetime(system(f"Item,Failure mode,λ (FPMH),MTTR,repair_cost\n{rows}"), 1, 0)
    (pump,) = plant.components
    leak, jam = np.interp(BELIEFS, (0, 1), (10e-6, 50e-6)), np.interp(BELIEFS, (0, 0.5, 1), (5e-6, 10e-6, 30e-6))
    assert inverse(pump.failure_rate, BELIEFS) == pytest.approx(leak + jam, rel=1e-12)
    load = leak * (4 + 4 * BELIEFS) + jam * (300 + 600 * BELIEFS)
    assert load_ratio(pump, logit(BELIEFS)) == pytest.approx(load, rel=1e-12)
    repairs = 8760 * (leak * 100 + jam * (2000 + 1000 * BELIEFS))
    assert term_at(pump.cost_terms()["repair_cost"], logit(BELIEFS)) == pytest.approx(repairs, rel=1e-12)


def test_a_rare_mode_with_a_long_repair_counts_in_full():
    rows = 'Pump,seal,"L(2e-4,4e-4)","L(2,6)",100\nPump,casing,"Z(2e-6,1e-5,1e-4)","L(300,900)",100\n'
    plant = system(f"subsystem,failure_mode,failure_rate,mttr,unit_cost\n{rows}")
    found = [evaluate(plant, [count]).expected_unavailability.item() for count in (1, 2, 3)]
    assert found == pytest.approx([2.321e-2, 1.176e-3, 7.258e-5], rel=5e-4)
    assert system(table_csv(plant.table)) == plant


def test_uncertain_times_between_failures():
    (pump,) = system(f"{HEADER}Pump,Leak,2000-6000,4,1\nPump,Jam,5000-7000,4,1\n").components
    expected = 1 / (1 / (2000 + 4000 * BELIEFS) + 1 / (5000 + 2000 * BELIEFS))
    assert (inverse(pump.mtbf, BELIEFS), pump.mttr) == (pytest.approx(expected, rel=1e-12), plain(4))


@pytest.mark.parametrize(("row", "words"), [("6000,6,70", "differ in unit_cost"), ("soon,6,50", "cannot be read")])
def test_an_item_is_combined_whole_or_not_at_all(row, words):
    text = f"{HEADER}Pump,Leak,3000,3,50\nPump,Jam,{row}\nFan,Stall,900,2,7\n"
    assert words in refusal(text)
    assert system(text, drop_unusable=True).names == ("Fan",)
