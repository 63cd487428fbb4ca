from decimal import Decimal

import numpy as np
import pytest

from umrap_core.words import numbers


@pytest.mark.parametrize(
    ("unavailability", "text"),
    [
        (1, "0%"),
        (0.0449168, "95.5%"),
        (1e-3, "99.9%"),
        (1e-7, "99.99999%"),
        (1.01e-4, "99.989%"),
        (0, "over 99.9999999999%"),
    ],
)
def test_availability(unavailability, text):
    assert numbers.availability(unavailability) == text


def test_availability_is_never_rounded_up():
    for unavailability in 10 ** np.random.default_rng(0).uniform(-20, 0, 500):
        shown = Decimal(numbers.availability(unavailability).removeprefix("over ").removesuffix("%")) / 100
        assert shown <= 1 - Decimal(unavailability) * Decimal("0.99999999999") and shown < 1


def test_other_figures():
    assert [numbers.downtime(u) for u in (0.01, 1e-3, 1e-4, 1e-6, 1e-9, 0)] == [
        "3.65 days",
        "8.76 h",
        "52.6 min",
        "31.5 s",
        "31.5 ms",
        "under 0.001 ms",
    ]
    assert [numbers.amount(value) for value in (0, 130, 287.84, 1234567.8, 0.002)] == [
        "0",
        "130",
        "287.8",
        "1,234,568",
        "0.002",
    ]
    assert [numbers.budget(value) for value in (0, 130, 287.81, 123456.2)] == ["0", "130", "287.9", "123,457"]
    assert [numbers.belief(value) for value in (0, 0.004, 0.899, 0.9, 0.9999, 1)] == [
        "0",
        "under 0.01",
        "0.89",
        "0.90",
        "over 0.99",
        "1",
    ]
    assert numbers.required_availability(7e-17) == "99.999999999999993%"


@pytest.mark.parametrize(
    ("per_year", "words", "brief"),
    [
        (4.38, "4.4 outages a year", "4.4 a year"),
        (0.999, "one outage a year", "1 a year"),
        (1.02, "one outage a year", "1 a year"),
        (0.1268, "one outage in 7.9 years", "1 in 7.9 years"),
        (1e-9, "one outage in over a million years", "1 in over a million years"),
    ],
)
def test_how_often(per_year, words, brief):
    assert (numbers.how_often(per_year, "outage", "outages"), numbers.how_often(per_year)) == (words, brief)


def test_a_chance_is_never_rounded_to_certainty():
    assert list(map(numbers.chance, (0.9999, 0.88, 0.0001))) == ["over 99%", "88%", "under 1%"]
