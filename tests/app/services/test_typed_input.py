import pytest

from umrap_app.services.typed_input import parse_amount, parse_availability
from umrap_core import InputError


@pytest.mark.parametrize("text", ["0.9999", "99.99 %", "99,99%", "4 nines", "4", "99.99"])
def test_ways_to_say_four_nines(text):
    assert parse_availability(text, lenient=True) == 1e-4


@pytest.mark.parametrize("text", ["4", "99.99", "101%", "-1", "nan", "inf", "", "1e999999999", "many nines"])
def test_what_is_no_availability(text):
    with pytest.raises(InputError):
        parse_availability(text)


def test_amounts_as_the_pages_print_them():
    assert [parse_amount(text) for text in ("900,000", "1,100,000", "0,125", "1%", "$5k")] == [
        9e5,
        1.1e6,
        0.125,
        0.01,
        5e3,
    ]
