"""xls and ods workbooks, and DataFrames."""

import io
import zipfile

import numpy as np
import pandas as pd
import pytest

from tests.core.tables.reading import answered, hours, read, refusal, system
from tests.support import DATA
from umrap_core import InputError, load
from umrap_core.model.distributions import linear, plain

ODS = (DATA / "lists" / "plant.ods").read_bytes()


@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_an_older_or_open_workbook(kind):
    data = (DATA / "lists" / f"plant.{kind}").read_bytes()
    imported = read(data)
    assert (imported.sheet, imported.table.lines, imported.system.names) == ("Figures", (4, 5), ("Pump", "Kühler"))
    assert hours(data) == [(17520, 1.125), (4380, 8)]
    assert imported.system.components[0].unit_cost == plain(2.5)
    assert read(data, sheet="read me").refusals
    assert "damaged" in refusal(data[: len(data) // 2])


@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_a_percentage_that_only_a_format_shows_is_asked_about(kind):
    data, columns = (DATA / "lists" / f"plant.{kind}").read_bytes(), (("MTBF (years)", "ignore"),)
    assert "may be shown as 5%" in refusal(data, columns=columns)
    assert hours(data, **answered(data, "fraction", columns=columns))[1] == (152, 8)


def test_a_far_cell_is_refused_before_the_sheet_is_opened():
    changed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(ODS)) as source, zipfile.ZipFile(changed, "w") as target:
        for name in source.namelist():
            target.writestr(
                name, source.read(name).replace(b'"1024"', b'"1024" office:value-type="float" office:value="1"')
            )
    assert "far beyond" in refusal(changed.getvalue())


def test_a_frame_is_read_as_its_file_would_be():
    text = "Equipment,MTBF (years),MTTR,Price,crews\nPump,1.125,4-8,1200,\nFan,3,2,700,1\n"
    frame = pd.read_csv(io.StringIO(text))
    for same in (frame, frame.set_index("Equipment"), frame.convert_dtypes(), frame.iloc[[1, 0]].iloc[::-1]):
        assert load(same) == system(text)
    assert load(frame, where={"Equipment": "Fan"}).names == ("Fan",)


def test_a_frame_with_names_in_its_index_durations_and_two_rows_of_headers():
    columns = {("MTBF", "low"): np.float32([900.1]), ("MTBF", "high"): [2000], ("MTTR", ""): [pd.Timedelta("36h")]}
    plant = load(pd.DataFrame(columns, index=["Pump"]))
    assert (plant.names, plant.components[0].mtbf, plant.components[0].mttr) == (
        ("Pump",),
        linear(900.1, 2000),
        plain(36),
    )


@pytest.mark.parametrize(
    ("frame", "words"), [(pd.DataFrame(), "empty"), (pd.DataFrame({"mtbf": [900, np.inf], "mttr": 4}), "Row 3")]
)
def test_a_frame_that_cannot_be_used(frame, words):
    with pytest.raises(InputError, match=words):
        load(frame)
