"""What goes on while the page waits."""

import sqlite3
from contextlib import closing

import pandas as pd

from tests.support import DATA
from umrap_app.services.store import Store
from umrap_core import load
from umrap_core.study.document import Study


def test_a_study_opens_once_its_store_is_let_go_and_a_large_export_takes_one_click(server, new_user):
    Store(server.data_folder).save("held", 0, Study("Held", load(DATA / "plant_50.csv").table))
    with closing(sqlite3.connect(server.data_folder / "studies.db", isolation_level=None)) as backup:
        backup.execute("BEGIN EXCLUSIVE")
        user = new_user(f"{server.url}/explore?study=held")
        user.sees("Your study cannot be opened just now")
        assert "Required availability" not in user.text() and user.page.url.endswith("?study=held")
    assert len(pd.read_csv(user.download("All that qualify"))) > 10_000
    assert user.page.url.endswith("?study=held")
