"""Large studies, other programs, full disks and killed servers."""

import json
import shutil
import signal
import sqlite3
from contextlib import closing

import pytest

from tests.processes import PATIENCE, file_size_limit, needs_linux, python
from tests.support import DATA
from umrap_app.services.store import Store
from umrap_app.services.workspace import Workspace
from umrap_core.model.table import Table
from umrap_core.study import file
from umrap_core.study.document import Study

NAMES = [f"Насосная станция второго подъёма {number}" for number in range(1000)]
LARGE = Study(
    "Завод",
    Table(("subsystem",), tuple((name,) for name in NAMES)),
    chosen=tuple(tuple((name, str(units)) for name in NAMES) for units in range(75)),
)
LONG = Study("Long", Table(("subsystem",), (("A",),) * 5001))


@pytest.fixture
def folder(data_folder):
    """With the store that release 1.0 left."""
    data_folder.mkdir()
    shutil.copy(DATA / "store_v1.db", data_folder / "studies.db")
    return data_folder


def other_program(folder):
    return closing(sqlite3.connect(folder / "studies.db", isolation_level=None))


def rows_in(folder):
    with other_program(folder) as database:
        return database.execute("SELECT * FROM studies").fetchall()


@pytest.mark.parametrize("study", [LARGE, LONG], ids=["large", "long"])
def test_whatever_was_saved_opens_also_from_release_1_0(study, folder, monkeypatch):
    monkeypatch.setattr(file, "MAX_STUDY_BYTES", 100)
    monkeypatch.setattr(file, "MAX_SOURCE_ROWS", 100)
    store = Store(folder)
    assert store.save("new", 0, study) and store.open("new") == (study, 1)
    as_1_0_wrote_it = json.dumps(json.loads(file.study_json(study)) | {"version": 1})
    with other_program(folder) as database:
        database.execute("UPDATE studies SET document = ?", [as_1_0_wrote_it])
    assert store.open("new") == (study, 1)


@pytest.mark.parametrize("hold", ["BEGIN", "BEGIN IMMEDIATE", "BEGIN EXCLUSIVE"])
def test_a_store_that_is_held_at_the_start_works_once_it_is_let_go(hold, folder):
    with other_program(folder) as backup:
        backup.execute(hold)
        backup.execute("SELECT * FROM studies").fetchall()
        workspace = Workspace(Store(folder, seconds_to_wait=0.01))
        if hold != "BEGIN EXCLUSIVE":
            assert [entry.name for entry in workspace.store.entries()] == ["Cooling"]
        workspace.update(name="Mine")
        assert "such as a backup" in workspace.save_error
    workspace.save()
    assert not workspace.save_error and [entry.name for entry in Store(folder).entries()] == ["Mine", "Cooling"]


def test_a_study_in_a_store_that_is_held_is_awaited_and_then_opens(folder):
    [(study_id, *_)] = rows_in(folder)
    with other_program(folder) as backup:
        backup.execute("BEGIN EXCLUSIVE")
        workspace = Workspace(Store(folder, seconds_to_wait=0.01))
        assert not workspace.open(study_id) and "such as a backup" in workspace.awaited.reason
    assert workspace.open(workspace.awaited.study_id) and workspace.study.name == "Cooling" and not workspace.awaited


@needs_linux
def test_a_full_disk_loses_nothing_and_saving_goes_on_afterwards(folder):
    before = rows_in(folder)
    with file_size_limit(20_000):
        workspace = Workspace(Store(folder))
        workspace.open(before[0][0])
        workspace.update(table=LONG.table)
    assert workspace.save_error and rows_in(folder) == before
    workspace.save()
    assert Store(folder).open(workspace.id) == (workspace.study, 2)


@needs_linux
def test_a_process_that_dies_halfway_through_rewriting_a_version_1_study_loses_nothing(folder):
    # The kernel kills it at the write that passes the limit, when part of the file is already overwritten.
    script = """
import dataclasses, pathlib, resource, signal, sys
from umrap_app.services.store import Store
store = Store(pathlib.Path(sys.argv[1]))
study, revision = store.open(sys.argv[2])
signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000))
store.save(sys.argv[2], revision, dataclasses.replace(study, name="x" * 100_000))
"""
    before, intact = rows_in(folder), (folder / "studies.db").read_bytes()
    study_id = before[0][0]
    with python("-c", script, folder, study_id) as process:
        assert process.wait(PATIENCE) == -signal.SIGXFSZ
    assert not (folder / "studies.db").read_bytes().startswith(intact)
    store = Store(folder)
    study, revision = store.open(study_id)
    assert rows_in(folder) == before and json.loads(before[0][-1])["version"] == 1
    assert store.save(study_id, revision, study) and store.open(study_id) == (study, revision + 1)
    assert json.loads(rows_in(folder)[0][-1])["version"] == 3
