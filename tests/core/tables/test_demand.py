import io

import pytest
from openpyxl import Workbook

from umrap_core.errors import InputError
from umrap_core.tables.demand import parse_demand, read_demand

CURVE = ((120, 0.25), (95.5, 0.5), (60, 0.25))


@pytest.mark.parametrize(
    ("text", "demand"),
    [
        ("120", ((120, 1),)),
        (" 120 MW ", ((120, 1),)),
        ("60:25%, 120:25%, 95.5:50%", CURVE),
        ("120:0,25; 95,5:0,5; 60:0,25", CURVE),
        ("120:2190 h,95.5:2190 h,95.5:2190 h,60:2190 h,200:0 h", CURVE),
        ("5:33%,2:33%,0:33%", ((5, 1 / 3), (2, 1 / 3), (0, 1 / 3))),
    ],
)
def test_typed(text, demand):
    assert parse_demand(text, "MW") == demand


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "no demand"),
        ("120,95", "no demand"),
        ("0", "never above 0"),
        ("-5", "below 0"),
        ("nan", "cannot be read"),
        ("100-120", "single number"),
        ("120:40%,95:35%", "add up to 75%"),
        ("120:40%,95:5000", "several units"),
        ("120 kW", "Convert it"),
    ],
)
def test_typed_faults(text, words):
    with pytest.raises(InputError, match=words):
        parse_demand(text, "MW")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "95.5\n120\n60\n95.5\n",
        "95,5\n120\n60\n95,5\n",
        "95.5\r\r\n120\r\r\n60\r\r\n95.5\r\r\n",
        "load\n\n95.5\n120\n# night\n60\n95.5\n\n\nSource: the planners\n",
        "Last (MW)\n95,5\n120,0\n60,0\n95,5\n",
        "Prévision 2031\n\nLoad\n95.5\n120\n60\n95.5\nSource: the planners\n",
        "120,2190\n95.5,4380\n60,2190\n",
        "120 2190\n95.5 4380\n60 2190\n",
        "Load curve;\nLast;Stunden\n120;2.190\n95,5;4.380\n60;2.190\nTotal;8.760\n",
        "share\tload\n25%\t120\n50%\t95.5\n25%\t60\n",
        "| band | MW | hours |\n|--|--|--|\n| Base | 60 | 6 |\n| Day | 95.5 | 12 |\n| Peak | 120 | 6 |\n",
        "1,95.5\n2,120\n3,60\n4,95.5\n",
        "hour,load\n0,95.5\n6,120\n12,60\n18,95.5\n",
        "time,load,note\n00:00,95.5,\n01:00,120,peak\n02:00,60,\n03:00,95.5,\n",
        ",load\n0,95.5\n1,120\n2,60\n3,95.5\n",
        "2031-01-01 00:00,95.5\n2031-01-01 01:00,120\n2031-01-01 02:00,60\n2031-01-01 03:00,95.5\n",
        "Zeit;Last\n01.01.2031 00:00;95,5\n01.01.2031 01:00;120\n01.01.2031 02:00;60\n01.01.2031 03:00;95,5\n",
        "Year,Month,Day,Period,North\n2031,1,1,1,95.5\n2031,1,1,2,120\n2031,1,1,3,60\n2031,1,1,4,95.5\n",
    ],
)
def test_files(text, encoding):
    assert read_demand(text.encode(encoding), "MW") == CURVE


def test_whole_numbers_with_a_comma_between_them():
    assert read_demand(b"120,10\n95,20\n60,10\n") == ((120, 0.25), (95, 0.5), (60, 0.25))
    assert read_demand(b"1,120\n2,95\n3,60\n4,95\n") == ((120, 0.25), (95, 0.5), (60, 0.25))


def test_durations_that_count_up_are_no_steps():
    assert read_demand(b"load,duration\n9,1\n7,2\n5,3\n3,4\n") == ((9, 0.1), (7, 0.2), (5, 0.3), (3, 0.4))


def test_a_workbook():
    book, stream = Workbook(), io.BytesIO()
    for row in (["Forecast"], [], ["Level", "Hours"], [1.125, 1], [0.5, 3]):
        book.active.append(row)
    book.save(stream)
    assert read_demand(stream.getvalue()) == ((1.125, 0.25), (0.5, 0.75))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "no figures"),
        ("load\n120\n95\nlots\n60\n", "Line 4"),
        ("load,hours\n120,5\n95,\n60,4\n", "Line 3.*missing"),
        ("load\n120\n95\n\n60\n", "Line 4.*blank"),
        ("120\n\n95\n", "Line 2.*blank"),
        ("120\n\n95\n\n\n\n60\n", "Line 5.*blank"),
        ("load\n#DIV/0!\n95\n60\n", "Line 2"),
        ("time,load\n00:00,\n01:00,95\n02:00,60\n", "Line 2"),
        ("Load (kW)\n120\n", "in kW"),
        ("95,5\n120,25\n95,75\n", "decimal marks"),
        ("100,95.5\n200,120\n300,60\n", "not clear"),
        ("time,north,south\n00:00,1,2\n01:00,5,3\n", "Keep only one"),
        ("load,hours\n120,900\n95,4000\n60,8760\n", "running totals"),
        ("2031-01-01,5\n2031-01-02,7\n2031-01-03,7\n2031-03-01,6\n", "Line 4.*not equal"),
    ],
)
def test_faults_of_files(text, words):
    with pytest.raises(InputError, match=words):
        read_demand(text.encode(), "MW")
