import csv
import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

from umrap_core.model.table import Table
from umrap_core.tables.read import read_table
from umrap_core.tables.rows.system import build_system
from umrap_core.tables.write import frame_csv, table_csv, table_xlsx, template, workbook
from umrap_core.words.text import tidy

AWKWARD_NAMES = [
    "=1+1", "+x", "-5", "@a", "'quoted'", "Total", "sum:", "# one", "// two", "n/a", "mtbf", "007", "1.50", "1,234",
    "a;b;c;d;e", "a|b", '"', "Note: x", "sep=;", "<b>x</b>", "![x](y)", "L(1", "#N/A", "years", "min", "```", "_x000D_",
]  # fmt: skip
names = st.sampled_from(AWKWARD_NAMES) | st.text(max_size=12).map(tidy).filter(bool)
amounts = st.floats(1e-6, 1e9).map(repr) | st.sampled_from(
    ["1.125", "1.100", "25.000", "1e3", "10⁴", "4-8", "50 ± 20%", "L(1.125, 2.375)", "Z(1,2,3)", "LOGN(-1, 0.125)"]
)
times = amounts | st.sampled_from(["5 years", "1.125 days", "1000 h", "EMP(1:0, 2:0.5, 4:1)"])
rows = st.fixed_dictionaries(
    {"mtbf": times, "mttr": times, "unit_cost": amounts | st.just("$1,200")},
    optional={"dormancy": st.sampled_from(["", "cold", "30%"]), "max": st.sampled_from(["", "4"])},
)


@pytest.mark.parametrize("write", [table_csv, table_xlsx])
@settings(derandomize=True, database=None, deadline=None, max_examples=60)
@given(st.dictionaries(names, rows, min_size=1, max_size=4))
def test_a_table_reads_back_the_same(write, records):
    table = Table.from_records({"subsystem": name, **cells} for name, cells in records.items())
    imported = read_table(write(table))
    assert imported.table == table
    assert imported.system == build_system(table)


@pytest.mark.parametrize("write", [table_csv, table_xlsx])
@pytest.mark.parametrize(
    "table",
    [
        template(),
        Table(("subsystem", "mtbf", "mttr"), tuple((name, "1000 h", "1000 h") for name in AWKWARD_NAMES)),
        Table(("availability",), (("L(0.9, 0.95)",), ("0.99",))),
        Table(("mtbf", "mttr"), (("1000 h", "1000 h"), ("900", "8"))),
        Table(("subsystem", "mtbf", "mttr"), (("", "1000 h", "1000 h"), ("B", "900", "8"))),
        Table(("subsystem", "mtbf", "mttr"), (("A", "1.125", "1,5"), ("B\x00\x07\n\ud800C", "900", "8"))),
    ],
)
def test_awkward_tables_give_the_same_system(write, table):
    assert read_table(write(table)).system == build_system(table)


@pytest.mark.parametrize("write", [table_csv, table_xlsx])
def test_bad_cells_survive(write):
    table = Table(("subsystem", "mtbf", "mttr"), (("A", "soon", "=1+1"), ("B", "", "8"), ("C", "n/a", "8")))
    assert read_table(write(table)).table == table


FRAME = pd.DataFrame(
    {"=1+1": np.array([1, 2]), "value": [0.1 + 0.2, np.nan], "on": [True, False], "text": ["=A1", "a\x01b"]}
)


def test_frame_csv_is_exact_and_inert():
    first, second = csv.DictReader(io.StringIO(frame_csv(FRAME).decode("ascii")))
    assert first == {"'=1+1": "1", "value": "0.30000000000000004", "on": "True", "text": "'=A1"}
    assert second == {"'=1+1": "2", "value": "", "on": "False", "text": "a b"}


def test_only_text_beyond_ascii_gets_a_byte_order_mark():
    data = frame_csv(pd.DataFrame({"Kühler": [-1e-300]}))
    assert data.startswith(b"\xef\xbb\xbf")
    assert pd.read_csv(io.BytesIO(data)).to_dict("list") == {"Kühler": [-1e-300]}


def test_a_workbook_holds_text_as_text():
    book = load_workbook(io.BytesIO(workbook({"a/b": FRAME, "Empty": pd.DataFrame({"x": [np.inf]})})))
    sheet = book["a b"]
    assert list(sheet.values) == [
        ("=1+1", "value", "on", "text"),
        (1, pytest.approx(0.3), True, "=A1"),
        (2, None, False, "a b"),
    ]
    assert {sheet["A1"].data_type, sheet["D2"].data_type} == {"s"}
    assert book["Empty"]["A2"].value == "inf"
