from dataclasses import replace

import pytest

from tests.support import system_of
from umrap_app.services.kept_designs import fitted_text, kept_designs, renamed, saved
from umrap_core import solve
from umrap_core.study.document import Study


def plant(names):
    return system_of(*({"subsystem": name, "availability": 0.9} for name in names.split()))


@pytest.mark.parametrize(
    ("names", "text"),
    [
        ("Pump Motor Fan", "3,2,1"),
        ("Fan Pump Motor", "1,3,2"),
        ("Motor Fan", "2,1"),
        ("Pump Drive Fan", "3,2,1"),
        ("Motor Fan Valve", "2,1,1"),
        ("Pump Motor Fan Valve", "3,2,1,1"),
        ("Hoist Crane", None),
    ],
)
def test_units_stay_with_their_subsystem_when_rows_change(names, text):
    assert fitted_text(plant(names), saved(plant("Pump Motor Fan"), "3,2,1")) == text


def test_today_is_the_reference_until_another_is_picked_and_names_follow_their_designs():
    system = system_of({"subsystem": "Pump", "availability": 0.9, "installed": 2})
    study = Study(chosen=(saved(system, "3"), saved(system, "4")))
    result = solve(system)
    kept = kept_designs(result, study)
    assert kept.labels == ("Today", "A", "B") and kept.reference[0] == "Today"
    study = replace(study, names=renamed(system, study, "4", "Gold"), reference=saved(system, "4"))
    kept = kept_designs(result, replace(study, chosen=study.chosen[1:]))
    assert (kept.labels, kept.reference_row) == (("Today", "Gold"), 1)
    assert kept.reference[0] == "Today"  # advice is always from the plant that stands
