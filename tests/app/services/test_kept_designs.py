from dataclasses import replace

import pytest

from tests.support import system_of
from umrap_app.services.kept_designs import fitted_text, kept_designs, reference_of, renamed, saved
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
    assert kept_designs(system, study).labels == ("Today", "A", "B") and kept_designs(system, study).reference_row == 0
    study = replace(study, names=renamed(system, study, "4", "Gold"), reference=saved(system, "4"))
    name, design = reference_of(kept_designs(system, replace(study, chosen=study.chosen[1:])))
    assert (name, design.text(0)) == ("Gold", "4")
    assert reference_of(kept_designs(system, replace(study, chosen=())))[0] == "Today"
