import pytest

from tests.support import DATA, public_case
from umrap_core.api import load
from umrap_core.errors import InputError
from umrap_core.model.distributions import plain
from umrap_core.tables.read import read_table


def test_an_extra_column_is_ignored():
    system = load(DATA / "table3.csv")
    assert (len(system.names), system.components[0].failure_rate) == (5, plain(0.00198))
    assert 'Ignored: "units"' in system.notices[0]


def test_a_study_gives_its_system():
    assert load(DATA / "study_version_1.json").names == ("Pump", "Fan")


def test_keywords(tmp_path):
    path = tmp_path / "plant.csv"
    path.write_bytes("Name;Area;Life;MTTR\nÄ;1;1.500;8\nB;2;9;8\nC;1;0;8\nD;1;9;8\n".encode("cp850"))
    system = load(
        str(path),
        columns={"Life": "mtbf"},
        units={"Life": "days"},
        rows="2-4",
        where={"Area": 1},
        drop_unusable=True,
        decimal=",",
        encoding="cp850",
    )
    assert (system.names, system.components[0].mtbf) == (("Ä",), plain(36000))


def test_paths_that_are_no_file(tmp_path):
    with pytest.raises(InputError, match="There is no file"):
        load(tmp_path / "missing.csv")
    with pytest.raises(InputError, match="is a folder"):
        load(tmp_path)


@pytest.mark.public_data
@pytest.mark.parametrize(("name", "subsystems"), [("fyffe.csv", 14), ("cao.csv", 3)])
def test_benchmarks_with_options(name, subsystems):
    system = load(public_case(name))
    assert len(system.names) == subsystems < len(system.components)


@pytest.mark.public_data
def test_an_equipment_list_whose_name_spans_two_columns():
    system = load(public_case("neqsim_equipment_reliability.csv"))
    assert len(system.names) == len(system.components) == 37
    assert system.names[3] == "Pump Centrifugal"


@pytest.mark.public_data
def test_a_generator_list_with_unusable_rows():
    path = public_case("rts_gmlc_gen.csv")
    unusable = {problem.subsystem for problem in read_table(path.read_bytes()).unusable}
    with pytest.raises(InputError) as error:
        load(path)
    assert len(unusable) == 64
    assert all(f"({name})" in str(error.value) for name in unusable)
    assert len(str(error.value).splitlines()) == 2
    system = load(path, drop_unusable=True)
    assert len(system.names) == 94
    assert system.table.columns == ("subsystem", "mtbf", "mttr")


def test_a_study_may_be_larger_than_a_table(tmp_path):
    (tmp_path / "large.json").write_text((DATA / "study_version_1.json").read_text()[:-2] + " " * 11 * 2**20 + "}")
    assert load(tmp_path / "large.json").names == ("Pump", "Fan")
