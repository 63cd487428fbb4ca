import pytest

from tests.support import system_of
from umrap_app.presentation.design_tables import outcomes_of_one
from umrap_app.presentation.figures.beliefs import belief_figures
from umrap_app.presentation.html_parts import callout
from umrap_app.presentation.labels import demand_note, with_labels
from umrap_app.presentation.run_facts import changes, settings_as_stored, settings_in_words
from umrap_core.model.design_text import parse_design
from umrap_core.model.designs import Designs
from umrap_core.model.filters import Filters
from umrap_core.model.posing import posed
from umrap_core.model.settings import Settings

PUMPS = system_of({"mtbf": "900-1100", "mttr": 10, "unit_cost": 5, "capacity": "60 t/h"})
DEMAND = ((120.0, 0.25), (80.0, 0.75))


def test_messages_name_columns_as_the_header_does():
    assert "Give MTBF and MTTR, or clear Start failure." in callout(
        "error", ["Give mtbf and mttr, or clear start_failure."]
    )


@pytest.mark.parametrize("message", ['"run_time" cannot be read.', "Write 2@mtbf=20000.", "Row 2 (my_unit_cost_2)"])
def test_what_was_typed_or_is_to_be_typed_stays(message):
    assert with_labels(message) == message


def test_the_demand_is_stated_with_what_downtime_then_means():
    assert demand_note(PUMPS) == ""
    assert demand_note(posed(PUMPS, Settings(demand=DEMAND))).startswith(
        "The demand is 120 t/h at its peak, and 90 t/h on average. Downtime is lost output"
    )
    assert "falls short" in demand_note(posed(PUMPS, Settings(demand=DEMAND, count="time-short")))


def test_every_setting_is_shown_by_the_name_of_its_control_and_stored_by_its_own():
    settings = Settings(years=20, demand=DEMAND, limits=(("outages", 0.5),))
    assert len(settings_in_words(settings)) == len(settings_as_stored(settings)) == len(vars(settings))
    assert settings_as_stored(settings).items() >= {"Method": "moabc", "Verify": "yes", "Trial limit": "100"}.items()
    assert changes((PUMPS.table, Settings()), (PUMPS.table, Settings(verify=False, limits=settings.limits))) == [
        ("Settings", "Try for a proof", "yes", "no"),
        ("Settings", "Limit on outages", "", "one outage in 2 years"),
    ]


def test_a_firm_cost_has_no_spread_and_no_curve():
    design = Designs.of(PUMPS, [parse_design(PUMPS, "2")])
    assert [name for name in outcomes_of_one(design, Filters(), spreads=True) if "Spread" in name] == [
        "Spread of downtime"
    ]
    assert list(belief_figures(design, ["A"], Filters())) == ["availability"]
