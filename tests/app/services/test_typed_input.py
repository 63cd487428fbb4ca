import pytest

from umrap_app.services.typed_input import parse_amount, parse_availability
from umrap_core import InputError
from umrap_core.words.numbers import money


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


@pytest.mark.parametrize("currency", ["", "€", "$", "CHF"])
def test_money_reads_back_as_it_is_printed(currency):
    assert [parse_amount(money(value, currency)) for value in (950, 45_000, 1_234_567)] == [950, 45_000, 1_234_567]
