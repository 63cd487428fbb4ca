import json

import numpy as np
import pytest

from tests.support import DATA
from umrap_core.errors import InputError
from umrap_core.model.filters import Filters
from umrap_core.model.settings import Settings
from umrap_core.model.table import Table
from umrap_core.solvers.run import run
from umrap_core.study.document import Baseline, Study
from umrap_core.study.file import is_study, parse_study, study_json
from umrap_core.tables.rows.system import build_system

# Users keep such files, so the samples are never edited.
SAMPLE = (DATA / "study_version_1.json").read_text()
STUDY = Study(
    "Pump station",
    Table(
        ("subsystem", "mtbf", "mttr", "unit_cost", "weight"),
        (("Pump", "L(20000, 35000)", "2 days", "4000", "90"), ("Fan", "9000", "6", "800", "12")),
    ),
    Settings("exact", 7, False, True, (("weight", 400.0),), 100, 50, 20, 0.0),
    Filters(1e-18, 20000.0, 0.9, 0.01),
    ((("Pump", "2"), ("Fan", "3")),),
    ((("Pump", "1"), ("Fan", "1")),),
    Baseline(Table(("subsystem", "mtbf"), (("Pump", "not yet known"),))),
)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_version_1_opens(encoding):
    assert is_study(SAMPLE.encode(encoding))
    assert parse_study(SAMPLE.encode(encoding)) == STUDY


def test_version_2_opens():
    sample = (DATA / "study_version_2.json").read_text()
    study = parse_study(sample)
    assert (study.settings.years, study.filters.downtime_cost, study.table.rows[1][1]) == (20, 500, "Lift")
    assert study.names == ((study.reference, "Two pumps"),) and study.chosen == (study.reference,)
    assert not study.settings.upgrade and parse_study(study_json(study)) == study


def test_version_3_opens_and_is_what_is_written():
    sample = (DATA / "study_version_3.json").read_text()
    study = parse_study(sample)
    assert study.settings.upgrade and study.settings.demand == ((120, 0.25), (95, 0.75))
    assert run(build_system(study.table), study.settings).expected_front.status == "complete"
    assert json.loads(study_json(study)) == json.loads(sample)


def test_version_1_loses_nothing_when_it_is_written_again():
    assert parse_study(study_json(parse_study(SAMPLE))) == STUDY


@pytest.mark.parametrize("study", [Study(), Study("é\n", settings=Settings(seed=np.int64(3)), filters=Filters(0, 5))])
def test_a_study_reads_back(study):
    assert parse_study(study_json(study)) == study


def test_a_table_is_no_study():
    assert not is_study(b"subsystem,mtbf\n")
    assert not is_study(b"{name},mtbf\n")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"version": 1', '"version": 4', "newer"),
        ('"version": 1', '"version": true', "whole number"),
        ("umrap-study", "other", "not a UMRAP study"),
        ('"seed": 7', '"seed": "7"', "seed"),
        ('"seed": 7', '"seed": -1', "seed"),
        ('"seed": 7', '"seed": ' + "9" * 5000, "damaged"),
        ('"seed": 7', '"speed": 7', "speed"),
        ('"mix": true', '"mix": 1', "true or false"),
        ("20000.0", "NaN", "max_cost"),
        ("400.0", "9" * 400, "weight"),
        ('"90"', "90", "text"),
        (', "90"', "", "a cell for each column"),
        ('"mttr"', '"mtbf"', "repeated column"),
        ('[{"Pump": "2", "Fan": "3"}]', "[" * 100_000, "damaged"),
        ('"typed"', "typed", "line 15"),
    ],
    ids=lambda value: value[:20],
)
def test_damage_is_named(old, new, words):
    with pytest.raises(InputError, match=words):
        parse_study(SAMPLE.replace(old, new))


def test_names_are_written_as_they_are_and_half_a_pair_does_no_harm():
    written = study_json(Study("Насос \ud800")).encode()
    assert "Насос".encode() in written and parse_study(written).name == "Насос ?"


def test_a_file_may_be_larger_than_a_table_and_too_long_to_solve_but_is_bounded():
    long = Study(table=Table(("subsystem",), (("A",),) * 5001))
    assert parse_study(study_json(long) + " " * 11 * 2**20) == long
    with pytest.raises(InputError, match="larger than 32 MB"):
        parse_study(SAMPLE + " " * 32 * 2**20)
    with pytest.raises(InputError, match="more than 200,000 rows"):
        parse_study(study_json(Study(table=Table((), ((),) * 200_001))))
