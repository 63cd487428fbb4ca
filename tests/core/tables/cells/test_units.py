import pytest

from umrap_core.model.table import COLUMNS
from umrap_core.tables.cells.units import find_unit, unit_choices


@pytest.mark.parametrize("column", [column for column in COLUMNS if unit_choices(column) and column != "needs"])
def test_every_unit_on_offer_is_known_by_its_label(column):
    units = [find_unit(choice, column) for choice in unit_choices(column)]
    assert tuple(unit.label for unit in units) == unit_choices(column)
    assert units[0].factor == 1
    assert len({unit.factor for unit in units}) == len(units)
