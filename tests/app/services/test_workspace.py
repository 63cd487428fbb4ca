import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest

from tests.support import DATA
from umrap_app.services.store import Store, StoreError
from umrap_app.services.workspace import Workspace, example_study, new_study
from umrap_core.model.table import Table
from umrap_core.study.document import Study


def execute(folder, statement):
    with closing(sqlite3.connect(folder / "studies.db")) as database, database:
        database.execute(statement)


def test_a_visit_stores_nothing_and_a_change_survives(data_folder):
    workspace = Workspace(Store(data_folder))
    assert workspace.store.entries() == []
    workspace.update(name="'; DROP TABLE studies; --")
    later = Workspace(Store(data_folder))
    assert later.open(workspace.id) and later.study == workspace.study
    assert len(workspace.id) >= 22


def test_two_tabs_never_overwrite_each_other(data_folder):
    first, second = Workspace(Store(data_folder)), Workspace(Store(data_folder))
    first.update(name="Plant")
    second.open(first.id)
    first.update(chosen=((("A", "1"),),))
    second.update(chosen=((("A", "2"),),))
    assert second.id != first.id and "another tab" in second.news.text
    assert [first.store.open(tab.id)[0].chosen[0] for tab in (first, second)] == [(("A", "1"),), (("A", "2"),)]


def test_loading_an_example_keeps_the_work(data_folder):
    workspace = Workspace(Store(data_folder))
    workspace.update(name="Mine")
    workspace.start(example_study("paper"))
    assert workspace.open(workspace.news.study_id) and workspace.study.name == "Mine"


def test_a_damaged_study_is_reported_and_left_alone(data_folder):
    workspace = Workspace(Store(data_folder))
    workspace.update(name="Mine")
    execute(data_folder, "UPDATE studies SET document = '{'")
    other = Workspace(workspace.store)
    assert not other.open(workspace.id) and "damaged" in other.news.text
    other.update(name="Other")
    assert len(workspace.store.entries()) == 2


def test_work_that_cannot_be_saved_is_not_replaced(data_folder):
    workspace = Workspace(Store(data_folder))
    execute(data_folder, "ALTER TABLE studies RENAME TO away")
    workspace.update(name="Mine")
    assert workspace.save_error and not workspace.start(example_study("paper")) and workspace.study.name == "Mine"
    execute(data_folder, "ALTER TABLE away RENAME TO studies")
    assert workspace.start(example_study("paper")) and len(workspace.store.entries()) == 2


def test_a_store_that_is_damaged_or_newer_is_refused_untouched(data_folder):
    Store(data_folder)
    execute(data_folder, "PRAGMA user_version = 2")
    with pytest.raises(StoreError, match="newer"):
        Store(data_folder)
    (data_folder / "studies.db").write_text("no database" * 100)
    with pytest.raises(StoreError, match="not a database"):
        Store(data_folder)
    assert (data_folder / "studies.db").read_text() == "no database" * 100


def test_the_frozen_store_of_version_1_opens(data_folder):
    data_folder.mkdir()
    shutil.copy(DATA / "store_v1.db", data_folder / "studies.db")
    store = Store(data_folder)
    [entry] = store.entries()
    study, revision = store.open(entry.id)
    assert (study.name, study.filters.max_cost, revision) == ("Cooling", 9000, 1)
    assert study.chosen == ((("Pump", "2"), ("Motor", "2"), ("Fan", "3")),)
    assert study.table.rows[0][:2] == ("Pump", "L(20000, 35000)")


def test_the_upgrade_follows_the_column_installed():
    bare = Table(("subsystem", "availability", "installed"), (("Pump", "0.9", ""),))
    installed, unusable = (replace(bare, rows=(("Pump", "0.9", count),)) for count in ("2", "0"))
    assert [new_study("New", table).settings.upgrade for table in (bare, installed, unusable)] == [False, True, False]
    assert example_study("water_works").settings.upgrade

    workspace = Workspace(Store(None), new_study("New", bare))
    workspace.update(table=installed)
    assert workspace.study.settings.upgrade
    workspace.undo()
    assert not workspace.study.settings.upgrade

    stored = Workspace(Store(None), Study("Of an earlier release", installed))
    stored.update(table=bare)
    stored.undo()
    assert stored.study.table == installed and not stored.study.settings.upgrade
