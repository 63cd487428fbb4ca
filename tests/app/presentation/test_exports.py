import io
from xml.etree import ElementTree
from zipfile import ZipFile

import numpy as np
import openpyxl
import pandas as pd
import pytest

from tests.support import DATA
from umrap_app.presentation import exports
from umrap_app.presentation.report import report_html
from umrap_app.services.kept_designs import kept_designs, saved
from umrap_core import Cancelled, load
from umrap_core.advice.advise import advise
from umrap_core.analysis.selection import select
from umrap_core.model.filters import Filters
from umrap_core.model.settings import Settings
from umrap_core.solvers.run import run
from umrap_core.study.document import Study


@pytest.fixture(scope="module")
def selection():
    return select(run(load(DATA / "plant_50.csv"), Settings()), Filters(max_unavailability=1e-3))


@pytest.fixture
def small_cap(monkeypatch):
    monkeypatch.setattr(exports, "MAX_WORKBOOK_CELLS", 6_000)


def workbook(selection, study, progress=lambda share: None):
    kept = kept_designs(selection.result, study)
    rows = exports.workbook_rows(selection, kept)
    return exports.study_workbook(selection, kept, advise(selection, None), rows, progress)


def test_above_the_cap_a_workbook_is_thinned_evenly_and_says_so(selection, small_cap):
    result, rows = selection.result, selection.exported_rows
    chosen = [int(rows[1]), int(rows[-2])]
    study = Study(chosen=tuple(saved(result.system, result.designs.text(row)) for row in chosen))
    data = io.BytesIO(workbook(selection, study))
    sheet, whole = pd.read_excel(data, "Designs", engine="openpyxl"), selection.frame_of(rows)
    assert 5_000 < sheet.size + len(sheet.columns) <= 6_000 and list(sheet) == list(whole)
    place_of = {design: place for place, design in enumerate(map(tuple, whole.iloc[:, :50].to_numpy()))}
    places = [place_of[design] for design in map(tuple, sheet.iloc[:, :50].to_numpy())]
    assert sheet.expected_cost.tolist() == pytest.approx(whole.expected_cost.iloc[places].tolist())
    assert {selection.answer, *chosen, rows[-1]} <= set(rows[places])
    assert np.diff(places).min() > 0 and np.diff(places).max() < 1.3 * len(rows) / len(places)
    book = openpyxl.load_workbook(data)
    [marked] = [cell.row - 2 for cell in book["Designs"]["A"][1:] if cell.font.bold]
    assert rows[places[marked]] == selection.answer
    summary = " ".join(str(cell.value) for cell in book["Summary"]["A"])
    assert f"{len(sheet)} of the {len(rows):,} designs" in summary and "The CSV has them all" in summary


def test_every_cell_has_an_address_within_its_rows_span(selection, small_cap):
    with ZipFile(io.BytesIO(workbook(selection, Study()))) as book:
        rows = ElementTree.fromstring(book.read("xl/worksheets/sheet1.xml")).findall(".//{*}row")
    assert len(rows) > 50
    for row in rows:
        assert row.get("spans") == f"1:{len(row)}" and all(cell.get("r").endswith(row.get("r")) for cell in row)


def test_writing_can_be_stopped(selection, small_cap):
    def stop_halfway(share):
        if share > 0.25:
            raise Cancelled

    with pytest.raises(Cancelled):
        workbook(selection, Study(), stop_halfway)


def test_a_report_tells_its_progress_and_stops_when_that_raises(selection):
    shares = []

    def stop_halfway(share):
        shares.append(share)
        if share > 0.5:
            raise Cancelled

    with pytest.raises(Cancelled):
        report_html("Plant", selection, kept_designs(selection.result, Study()), advise(selection, None), stop_halfway)
    assert len(shares) > 5 and shares == sorted(set(shares))
