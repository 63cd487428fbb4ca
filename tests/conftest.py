import os
from functools import partial

import pytest

from umrap_core.solvers import paths, series
from umrap_core.solvers.groups.budgets import Budgets
from umrap_core.solvers.groups.fronts import search_tree


def pytest_collection_modifyitems(config, items):
    """The tests on other people's data run only where its folder is named."""
    if not os.environ.get("UMRAP_PUBLIC_DATA"):
        left_out = [item for item in items if item.get_closest_marker("public_data")]
        items[:] = [item for item in items if item not in left_out]
        config.hook.pytest_deselected(items=left_out)


@pytest.fixture(autouse=True)
def data_folder(tmp_path, monkeypatch):
    """No test touches the user's own studies."""
    monkeypatch.setenv("UMRAP_DATA_DIR", str(tmp_path / "data"))
    return tmp_path / "data"


@pytest.fixture
def series_budgets(monkeypatch):
    """Gives whole runs other budgets, so that small plants take the paths of large ones."""

    def use(**budgets):
        monkeypatch.setattr(paths, "search_series", partial(series.search_series, budgets=series.Budgets(**budgets)))

    return use


@pytest.fixture
def tree_budgets(monkeypatch):
    """The same for plants with groups."""

    def use(**budgets):
        monkeypatch.setattr(paths, "search_tree", partial(search_tree, budgets=Budgets(**budgets)))

    return use
