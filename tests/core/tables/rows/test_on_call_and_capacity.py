import pytest

from tests.core.tables.reading import system
from umrap_core.errors import InputError
from umrap_core.model.distributions import linear, plain


def test_a_unit_on_call():
    _, genset = system(
        "subsystem,mtbf,mttr,start_failure,run_time\nGrid,9000,2,,\nGenset,900,8,1-2%,2 days\n"
    ).components
    assert (genset.start_failure, genset.run_time) == (linear(0.01, 0.02), plain(48))


def test_capacities_keep_their_measure_and_their_percent_sign():
    plant = system("subsystem,mtbf,mttr,capacity\nPump,9000,2,120 m³/h\nFan,900,8,50%\nPipe,900,8,80\n")
    assert [(row.capacity, row.capacity_is_share) for row in plant.components] == [
        (120, False),
        (0.5, True),
        (80, False),
    ]
    assert plant.measure == "m3/h"
    assert plant.table.records()[1]["capacity"] == "50%"


@pytest.mark.parametrize(("header", "capacity", "measure"), [("Rating (MW)", 50, "MW"), ("Size (%)", 0.5, "")])
def test_a_mapped_header_gives_the_measure(header, capacity, measure):
    plant = system(f"subsystem,mtbf,mttr,{header}\nPump,9000,2,50\n", columns=((header, "capacity"),))
    assert (plant.components[0].capacity, plant.measure) == (capacity, measure)


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("capacity", "large", "small"),
        ("capacity", "40 MW", "120 m3/h"),
        ("capacity", "40", "0"),
        ("capacity", "40-60", "5"),
        ("run_time", "8000", "4000"),
        ("start_failure", "3", "no"),
        ("fed_by", "MCC 1", "MCC 2"),
    ],
)
def test_a_namesake_in_an_older_table_changes_nothing(header, first, second):
    plant = system(f"subsystem,mtbf,mttr,{header}\nPump,9000,2,{first}\nFan,900,8,{second}\n")
    assert plant == system("subsystem,mtbf,mttr\nPump,9000,2\nFan,900,8\n")
    assert any(header in notice for notice in plant.notices[1:])


def test_with_a_demand_all_rows_agree_on_the_measure():
    with pytest.raises(InputError, match="Convert it to MW"):
        system("subsystem,mtbf,mttr,capacity\nPump,9000,2,40 MW\nFan,900,8,120 kW\n", has_demand=True)
