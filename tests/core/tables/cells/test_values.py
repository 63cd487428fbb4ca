import math

import pytest

from umrap_core.errors import InputError
from umrap_core.model.distributions import Choose, Lognormal, empirical, linear, plain, zigzag
from umrap_core.tables.cells.values import parse_number, parse_uncertain


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("12", 12), ("-0.32", -0.32), ("−0.32", -0.32), (".5", 0.5), ("5.", 5), ("2e-4", 2e-4), ("1.2E+05", 1.2e5),
        ("10⁴", 1e4), ("10^-4", 1e-4), ("2×10⁻⁴", 2e-4), ("3 x 10-6", 3e-6), ("1,5", 1.5), ("0,123", 0.123),
        ("1.234", 1.234), ("1,234.5", 1234.5), ("1.234,5", 1234.5), ("1,234,567", 1234567), ("1.234.567", 1234567),
        ("12,34,567", 1234567), ("1\u202f234,5", 1234.5), ("1'234", 1234), ("1,234e-5", 1.234e-5), ("１２", 12),
        ("99.9%", 0.999), ("99,999 %", 0.99999), ("$1,200", 1200), ("1.200,50 €", 1200.5), ("$1.2M", 1.2e6),
    ],
)  # fmt: skip
def test_numbers(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize(
    "text", ["", "1,234", "€1.200", "nan", "inf", "1e400", "1e-400", "1_000", "5 6", "1,23,4", "4-8", "L(1, 2)", ">5"]
)
def test_what_is_not_one_clear_number_is_refused(text):
    with pytest.raises(InputError):
        parse_number(text)


@pytest.mark.parametrize(
    ("column", "text", "variable"),
    [
        ("mtbf", "L(1, 2)", linear(1, 2)),
        ("mtbf", "l (1,5)", linear(1, 5)),
        ("mtbf", "Z(1, 2, 4)", zigzag(1, 2, 4)),
        ("mtbf", "LOGN(-0.1, 0.03)", Lognormal(-0.1, 0.03)),
        ("mtbf", "LOGN(1, 0.1) years", Lognormal(1 + math.log(8760), 0.1)),
        ("mtbf", "EMP(1:0.1, 2:50%, 3:1) days", empirical((24, 48, 72), (0.1, 0.5, 1))),
        ("mtbf", "EMP(1,5:0; 2:0,5)", empirical((1.5, 2), (0, 0.5))),
        ("mtbf", "CHOOSE(1, 2) years", Choose(8760, 17520)),
        ("mtbf", "CHOOSE(5, 5)", plain(5)),
        ("mtbf", "40000-60000", linear(40000, 60000)),
        ("mtbf", "40000 – 60000", linear(40000, 60000)),
        ("mtbf", "40000..60000", linear(40000, 60000)),
        ("mtbf", "40 to 60k", linear(40000, 60000)),
        ("mtbf", "50000 ± 20%", linear(40000, 60000)),
        ("mtbf", "50000 +/- 10000", linear(40000, 60000)),
        ("mtbf", "5 years ± 20%", linear(35040, 52560)),
        ("mtbf", "5 ± 1 years", linear(35040, 52560)),
        ("mtbf", "5 y ± 6 months", linear(39420, 48180)),
        ("mtbf", "1.5 million hours", plain(1.5e6)),
        ("mttr", "L(2, 4) days", linear(48, 96)),
        ("mttr", "30 min - 2 h", linear(0.5, 2)),
        ("mttr", "4:30:00", plain(4.5)),
        ("mttr", "1:30", plain(1.5)),
        ("mttr", "36:15 h", plain(36.25)),
        ("mttr", "0:30 - 1:30", linear(0.5, 1.5)),
        ("mttr", "2d 4h", plain(52)),
        ("mttr", "2 days and 4 hours", plain(52)),
        ("mttr", "1w2d", plain(216)),
        ("mttr", "1h30", plain(1.5)),
        ("mttr", "1h 30m", plain(1.5)),
        ("mttr", "1 h 30 min", plain(1.5)),
        ("mttr", "1.5 d 4 h", plain(40)),
        ("mttr", "1/2 day", plain(12)),
        ("mttr", "1½ days", plain(36)),
        ("mttr", "4h + 6 weeks", plain(1012)),
        ("mttr", "4h+2d", plain(52)),
        ("mttr", "4-8 h + 1/2/6 weeks", zigzag(172, 342, 1016)),
        ("mttr", "~8", plain(8)),
        ("mttr", "≈ 2 days", plain(48)),
        ("mttr", "ca. 8 h", plain(8)),
        ("mttr", "8 (est.)", plain(8)),
        ("mttr", "4~8", linear(4, 8)),
        ("mttr", "8/24/72", zigzag(8, 24, 72)),
        ("mttr", "8-24-72", zigzag(8, 24, 72)),
        ("mttr", "4/8/24", zigzag(4, 8, 24)),
        ("mttr", "1 – 2 – 5 days", zigzag(24, 48, 120)),
        ("mttr", "30 min / 2 h / 1 d", zigzag(0.5, 2, 24)),
        ("mttr", "P10=4, P50=8, P90=24", empirical((4, 8, 24), (0.1, 0.5, 0.9))),
        ("mttr", "P90: 1; P10: 3 days", empirical((24, 72), (0.1, 0.9))),
        ("mttr", "P10/P50/P90 = 4/8/24", empirical((4, 8, 24), (0.1, 0.5, 0.9))),
        ("mtbf", "1.2M", plain(1.2e6)),
        ("mtbf", "500k-1.2M", linear(5e5, 1.2e6)),
        ("mtbf", "50000*", plain(50000)),
        ("mtbf", "50000 [2]", plain(50000)),
        ("mtbf", "1.2 E+05", plain(1.2e5)),
        ("failure_rate", "1e-4-2e-4-5e-4", zigzag(1e-4, 2e-4, 5e-4)),
        ("failure_rate", "0.876/8.76/87.6/yr", zigzag(1e-4, 1e-3, 1e-2)),
        ("unit_cost", "$4/5/8k", zigzag(4000, 5000, 8000)),
        ("availability", "FOR 5%", plain(0.95)),
        ("availability", "U = 1e-3", plain(0.999)),
        ("availability", "1-4% unavailability", linear(0.96, 0.99)),
        ("failure_rate", "2e-4", plain(2e-4)),
        ("failure_rate", "2e-4-3e-4", linear(2e-4, 3e-4)),
        ("failure_rate", "L(0,002; 0,0035)", linear(0.002, 0.0035)),
        ("failure_rate", "L(0,002, 0,0035)", linear(0.002, 0.0035)),
        ("failure_rate", "500 FIT", plain(5e-7)),
        ("failure_rate", "2 per 10⁶ h", plain(2e-6)),
        ("failure_rate", "2e-6 h⁻¹", plain(2e-6)),
        ("failure_rate", "2e-6 1/h", plain(2e-6)),
        ("failure_rate", "0.876/yr", plain(1e-4)),
        ("failure_rate", "5%/1000h", plain(5e-5)),
        ("failure_rate", "1/5000", plain(2e-4)),
        ("unit_cost", "$40-60k", linear(40000, 60000)),
        ("unit_cost", "L(4, 5) EUR", linear(4, 5)),
        ("availability", "90-95%", linear(0.9, 0.95)),
        ("availability", "99% ± 0.5%", linear(0.985, 0.995)),
    ],
)
def test_notation(column, text, variable):
    assert parse_uncertain(text, column) == variable


@pytest.mark.parametrize(
    ("column", "text", "words"),
    [
        ("mtbf", "L(2, 1)", "lowest to highest"),
        ("mtbf", "10-4", "lowest to highest"),
        ("mtbf", "L(1)", "L(lowest, highest)"),
        ("mtbf", "L(0,002)", "semicolons"),
        ("mtbf", "L(40,000, 60,000)", "Write 40000"),
        ("mtbf", "N(1, 2)", "no distribution"),
        ("mtbf", "-5", "below 0"),
        ("mtbf", "50 ± 120%", "below 0"),
        ("mtbf", "1-3e4", "both ends"),
        ("mtbf", "4-Aug", "is a date"),
        ("mtbf", "2024-08-04", "is a date"),
        ("mtbf", "5 m", "not a unit"),
        ("mttr", "5M", "not a unit"),
        ("mttr", "04/08/24", "is a date"),
        ("mttr", "4/8/2024", "is a date"),
        ("mttr", "4.8.24", "is a date"),
        ("mttr", "24/8/72", "lowest to highest"),
        ("mttr", "8h/24h", "cannot be read"),
        ("mttr", "8/24 h", "cannot be read"),
        ("mttr", "4h 8h", "cannot be read"),
        ("mttr", "<4h", "cannot be read"),
        ("mttr", "1:75", "cannot be read"),
        ("mttr", "8 (per year)", "not a unit"),
        ("mttr", "4 + 6 weeks", "Only some"),
        ("mttr", "LOGN(1, 0.1) h + 1 d", "can be added"),
        ("mttr", "P10=4, P50=30, P90=24", "out of order"),
        ("failure_rate", "1/2/5e-4", "both ends"),
        ("availability", "FOR 5", "from 0 to below 1"),
        ("mtbf", "2 5 h", "cannot be read"),
        ("mtbf", "40k-60k days", "Only some"),
        ("mtbf", "30 min - 2", "Only some"),
        ("mtbf", "500 FIT", "belongs under failure_rate"),
        ("mtbf", "LOGN(50000, 0.1)", "logarithm"),
        ("mtbf", "LOGN(1, 11)", "from 0 to 10"),
        ("mtbf", "EMP(1:0.5, 2:0.4)", "never fall"),
        ("mtbf", "EMP(" + ", ".join(f"{i}:0.5" for i in range(51)) + ")", "at most 50"),
        ("mtbf", "CHOOSE(0, 5)", "cannot start at 0"),
        ("mtbf", "=B2*2", "formula"),
        ("mtbf", "1" * 5000, "too long"),
        ("failure_rate", "5 years", "belongs under mtbf"),
        ("unit_cost", "CHOOSE(1, 2)", "only under"),
        ("unit_cost", "$5 - 6 €", "mixes"),
    ],
    ids=lambda value: value[:25],
)
def test_a_bad_cell_gets_its_cure(column, text, words):
    with pytest.raises(InputError) as error:
        parse_uncertain(text, column)
    assert words in str(error.value)
