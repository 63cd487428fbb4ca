"""Any input gives a usable value or an InputError."""

import json
import os
from contextlib import suppress

import numpy as np
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.support import DATA
from umrap_core.errors import InputError
from umrap_core.model.distributions import Choose
from umrap_core.model.system import UNCERTAIN_COLUMNS
from umrap_core.model.table import COLUMNS, Table
from umrap_core.study.file import parse_study, study_json
from umrap_core.tables.cells.notation import CellReader
from umrap_core.tables.cells.values import parse_uncertain
from umrap_core.tables.options import TARGETS
from umrap_core.tables.read import ImportOptions, read_table
from umrap_core.tables.rows.system import build_system
from umrap_core.tables.write import table_csv, table_xlsx, template

fuzz = settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=int(os.environ.get("UMRAP_FUZZ_EXAMPLES", 150)),
    suppress_health_check=list(HealthCheck),
)
LEVELS = np.array([-30.0, 0.0, 30.0])
PIECES = [
    *"0159.,;:-–()%±$€/^e kM'\"\n\t|#=⁴", "000", "1e30", "1e-30", "10^", "..", "L(", "Z(", "LOGN(", "EMP(", "CHOOSE(",
    ", ", "years", "h", "FIT", " per ", "n/a", "cold", "Total",
    "oo", "N+", " x ", "~", " + ", "P10=", "FOR ", "½", "d ",
]  # fmt: skip
HEADERS = [*COLUMNS, "", "MTBF (years)", "MTBF min", "MTBF max", "λ", "Unit", "Price (k€)", "Type", "Lower", "h", "#"]
HEADERS += ["Failure mode", "Voting", "Qty", "Total FIT", "FOR", "MTTR P10", "MTTR P90", "Min", "Likely", "Max"]
numbers = st.sampled_from(["0", "1", "2", "0.5", "1,5", "1.125", "1,125", "900", "-1", "1e30", "1e-30", "99%", "3 d"])
cells = st.one_of(
    numbers,
    st.builds(
        str.format,
        st.sampled_from(["L({}, {})", "LOGN({}, {})", "CHOOSE({}; {})", "{}-{}", "{} ± {}"]),
        numbers,
        numbers,
    ),
    st.builds("EMP({}:{}, {}:{})".format, numbers, numbers, numbers, numbers),
    st.lists(st.sampled_from(PIECES), max_size=8).map("".join),
    st.text(max_size=8),
)
options = st.builds(
    ImportOptions,
    columns=st.lists(
        st.tuples(st.sampled_from(["#1", "#2", "#3", "mtbf"]), st.sampled_from([*TARGETS, "ignore"])), max_size=2
    ).map(tuple),
    units=st.lists(st.tuples(st.sampled_from(["#2", "mttr"]), st.sampled_from(["days", "FIT", ""])), max_size=1).map(
        tuple
    ),
    drop_unusable=st.booleans(),
    decimal=st.sampled_from([None, ".", ","]),
)


def assert_usable(system):
    assert len(set(system.names)) == len(system.names) > 0
    for component in system.components:
        unit = component.pinned({column: choice.low for column, choice in component.decisions.items()})
        assert 1 <= unit.required <= unit.min <= unit.max
        for factors in (unit.load_factors(), *unit.cost_terms().values()):
            assert (sum(factor.log_inverse(LEVELS) for factor in factors) < np.inf).all()


def assert_reads_or_refuses(data, options):
    try:
        imported = read_table(data, options)
    except InputError as error:
        assert str(error)
        return
    if imported.system is None:
        assert imported.refusals or imported.unusable
    else:
        assert_usable(imported.system)
        assert build_system(imported.table) == imported.system
        assert read_table(table_csv(imported.table)).system == imported.system


@fuzz
@given(cells, st.sampled_from(UNCERTAIN_COLUMNS))
def test_cells(text, column):
    try:
        variable = parse_uncertain(text, column)
    except InputError as error:
        assert str(error)
        return
    assert parse_uncertain(str(CellReader(column).read(text)), column) == variable
    assert isinstance(variable, Choose) or (variable.log_inverse(LEVELS) < np.inf).all()


@fuzz
@given(st.lists(st.dictionaries(st.sampled_from(COLUMNS), cells, max_size=3), max_size=2))
def test_tables(changes):
    with suppress(InputError):
        assert_usable(build_system(Table.from_records({"mtbf": "900", "mttr": "8"} | row for row in changes)))


@fuzz
@given(
    st.lists(st.sampled_from(HEADERS), max_size=3),
    st.lists(st.lists(cells | st.sampled_from(HEADERS), max_size=4), max_size=4),
    st.sampled_from([",", ";", "\t", "|", "  "]),
    st.just(ImportOptions(drop_unusable=True)) | options,
)
def test_text_files(headers, rows, delimiter, options):
    lines = [["mtbf", "mttr", *headers], *(["900", "8", *row][len(row) % 3 :] for row in rows)]
    assert_reads_or_refuses("\n".join(map(delimiter.join, lines)).encode(), options)


@fuzz
@given(
    st.sampled_from([table_csv(template()), table_xlsx(template()), b""]),
    st.floats(0, 1),
    st.binary(max_size=12),
    options,
)
def test_damaged_bytes(data, place, junk, options):
    at = int(place * len(data))
    assert_reads_or_refuses(data[:at] + junk + data[at + len(junk) :], options)


json_values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.text(max_size=3), inner, max_size=2),
    max_leaves=4,
)


@fuzz
@given(st.lists(st.integers(0, 20), min_size=1, max_size=4), json_values)
def test_studies(path, value):
    document = inner = json.loads((DATA / "study_version_1.json").read_text())
    for step in path:
        if not (isinstance(inner, dict | list) and inner):
            break
        parent, key = inner, list(inner)[step % len(inner)] if isinstance(inner, dict) else step % len(inner)
        inner = parent[key]
    parent[key] = value
    try:
        study = parse_study(json.dumps(document))
    except InputError as error:
        assert str(error)
        return
    assert parse_study(study_json(study)) == study
