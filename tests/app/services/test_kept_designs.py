import pytest

from tests.support import system_of
from umrap_app.services.kept_designs import fitted_text, saved


def plant(names):
    return system_of(*({"subsystem": name, "availability": 0.9} for name in names.split()))


@pytest.mark.parametrize(
    ("names", "text"),
    [
        ("Pump Motor Fan", "3,2,1"),
        ("Fan Pump Motor", "1,3,2"),
        ("Motor Fan", "2,1"),
        ("Pump Drive Fan", "3,2,1"),
        ("Motor Fan Valve", None),
        ("Pump Motor Fan Valve", None),
    ],
)
def test_units_stay_with_their_subsystem_when_rows_change(names, text):
    assert fitted_text(plant(names), saved(plant("Pump Motor Fan"), "3,2,1")) == text
