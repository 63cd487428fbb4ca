"""A header that names a figure is read, unless a word changes its meaning or its unit is not understood."""

import pytest

from tests.core.tables.reading import answered, hours, listed, notices, refusal, system
from umrap_core.model.distributions import plain, zigzag


@pytest.mark.parametrize(
    ("header", "mtbf", "words"),
    [
        ("Winch MTBF (years)", 17520, "winch"),
        ("MTBF constructeur (h)", 2, "constructeur"),
        ("MTBF YTD", 2, "ytd"),
        ("Winch MTBF in days", 48, "winch"),
        ("Kiln MTBF 2022 hours", 2, "kiln"),
        ("MTBF last 12 months (h)", 2, "last 12 months"),
        ("Kiln failure rate per year", 4380, "kiln"),
    ],
)
def test_unknown_words_are_quoted(header, mtbf, words):
    text = f"Name,{header},MTTR (h)\nA,2,1\n"
    assert hours(text) == [(mtbf, 1)]
    assert f'passing over "{words}"' in notices(text)


@pytest.mark.parametrize(
    "header", ["Fleet MTBF (h)", "Total MTBF (h)", "MTBF last year", "MTBF (h) (years)", "MTBF (km)"]
)
def test_what_stops_a_header(header):
    assert f'"{header}" looks like mtbf' in refusal(f"Name,{header},MTTR (h)\nA,2,1\n")


@pytest.mark.parametrize("other", ["MTBF source", "MTBF YTD", "Target MTBF (h)", "FR number", "Availability of spares"])
@pytest.mark.parametrize("header", ["Design MTBF", "MTBF (h)"])
def test_an_unsure_header_gives_way(header, other):
    assert hours(f"Name,{other},{header},MTTR (h)\nA,1,5000,8\n") == [(5000, 8)]


def test_a_target_is_a_last_resort():
    assert hours("Name,Target MTBF (h),Failure rate,MTTR\nA,9000,2e-4,8\n") == [(5000, 8)]
    assert "a target is not" in notices("Name,Target MTBF (h),MTTR\nA,9000,8\n")


def test_two_unsure_headers_are_each_one_answer_away():
    text = "Name,MTBF north (h),MTBF south (h),MTTR\nA,900,700,8\n"
    assert hours(text, **answered(text, "south")) == [(700, 8)]


@pytest.mark.parametrize(("header", "cost"), [("Hardware cost", 70), ("Acme price", 70), ("Cleaning cost", 1)])
def test_a_cost_with_other_words(header, cost):
    text = f"Name,MTBF,MTTR,{header}\nA,900,8,70\n"
    assert system(text).components[0].unit_cost == plain(cost)
    assert f"{header}=" in notices(text)


@pytest.mark.parametrize("title", ["Budget 500 k€", "Capex limit,750,k€", "Budget (M$): 2"])
def test_an_amount_in_a_title_is_no_unit(title):
    assert system(f"{title}\nName,MTBF,MTTR,Cost\nA,900,8,70\n").components[0].unit_cost == plain(70)


@pytest.mark.parametrize("name", ["07_read_by_1_0_now_refused", "08_remark_read_as_required"])
def test_a_list_means_what_its_clean_twin_does(name):
    assert system(listed(name)) == system(listed(f"{name}.clean"))


def test_plain_headers_stray_letters_and_names_under_any_header():
    assert hours(listed("14_plain_words_refused")) == [(14000, 9), (6500, 15)]
    assert system(listed("14_plain_words_refused")).components[0].unit_cost == plain(5200)
    assert system(listed("12_letters_as_cost_law")).components[0].a is None
    assert system(listed("13_names_lost")).names == ("Overhead line", "Diesel set")


def test_a_delay_is_added_with_one_answer():
    data = listed("09_logistic_delay_not_raised")
    assert system(data, **answered(data, "Add it")) == system(listed("09_logistic_delay_not_raised.clean"))
    text = "Name,MTBF,MTTR,Lead time (days),Travel time\nA,9000,2-4,1/2/5,3\nB,9000,2,,n/a\n"
    columns = (("Lead time (days)", "delay"), ("Travel time", "delay"))
    assert [unit.mttr for unit in system(text, columns=columns).components] == [zigzag(29, 54, 127), plain(2)]


def test_unread_times_and_money_get_one_line():
    text = "Name,MTBF,MTTR,Cost,Proof test (months),Spare kit,Bolts\nA,900,8,70,6,$400,12\n"
    assert 'times or money: "Proof test (months)" and "Spare kit".' in notices(text)


def test_with_a_demand_sizes_are_offered_as_capacities():
    text = "Name,MTBF,MTTR,Configuration\nA,900,8,3 x 50%\nB,900,8,4 x 33%\n"
    assert [unit.required for unit in system(text).components] == [2, 3]
    assert "=required" not in refusal(text, has_demand=True)
    first, second = system(text, **answered(text, "capacity", has_demand=True)).components
    assert (first.required, first.capacity, first.capacity_is_share) == (1, 0.5, True)
    assert 1 <= 3 * second.capacity < 1 + 1e-12


@pytest.mark.parametrize("text", ["capacity;MTBF;MTTR\n2.500;1,125;8,5\n", 'capacity,MTBF,MTTR\n"1,5",1.125,8.5\n'])
def test_a_capacity_has_no_say_in_the_decimal_mark_without_a_demand(text):
    assert hours(text) == [(1.125, 8.5)]
