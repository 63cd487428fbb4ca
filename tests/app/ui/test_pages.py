"""Every page and tab, without a browser, on systems of every kind."""

import json
import sys
import threading
from dataclasses import replace

import pytest
import streamlit as st
from streamlit.components.v2.component_manager import BidiComponentManager
from streamlit.testing.v1 import AppTest

from tests.processes import PATIENCE, wait_until
from tests.random_trees import random_tree
from tests.support import DATA, ROOT, random_system, system_of
from umrap_app.presentation.report import report_html
from umrap_app.services import runner
from umrap_app.services.kept_designs import saved
from umrap_app.services.store import Store
from umrap_app.services.workspace import Workspace, example_study, new_study
from umrap_app.ui import inspect
from umrap_app.ui.shared import jobs, results, session
from umrap_app.ui.shared.state import TabState
from umrap_core import load
from umrap_core.analysis.selection import select
from umrap_core.examples import EXAMPLES
from umrap_core.model.filters import Filters
from umrap_core.model.posing import posed
from umrap_core.model.settings import Settings
from umrap_core.model.table import Table
from umrap_core.study.document import Baseline, Study

SIZED = posed(load(DATA / "gas_plant.csv"), Settings(demand=((120.0, 1.0),)))
TABS = {
    "system": ("", [""]),
    "solve": ("", [""]),
    "explore": ("front_tab", ["Expected-value front", "Variance front", "Intersection"]),
    "inspect": ("inspect_tab", list(inspect.tabs_for(SIZED))),
    "compare": ("compare_tab", ["Chosen designs", "Against a baseline"]),
    "studies": ("", [""]),
}
ODD_SYSTEMS = {
    "random tree": lambda: random_tree(3),
    "bridge": lambda: load(DATA / "bridge.csv"),
    "no uncertainty": lambda: random_system("plain", 1),
    "poor": lambda: random_system("poor", 3, subsystems=6),
    "one design": lambda: system_of({"mtbf": "L(100, 200)", "mttr": 1, "min": 2, "max": 2}),
    "never down, and free": lambda: system_of({"availability": 1, "unit_cost": 0}),
    "underflow": lambda: system_of(
        {"failure_rate": "L(1e-9, 2e-9)", "repair_rate": 1, "unit_cost": "L(1, 2)", "max": 100}
    ),
}


@pytest.fixture(autouse=True)
def wait_for_runs(monkeypatch):
    monkeypatch.setattr(jobs, "SECONDS_UNSEEN", PATIENCE)
    session.store.clear()
    # Each AppTest would read the metadata of every installed package, in search of components.
    monkeypatch.setattr(BidiComponentManager, "discover_and_register_components", lambda *args, **options: None)
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # AppTest replaces it, and never puts it back


def opened(study=None):
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=120)
    if study:
        app.session_state["tab"] = TabState(Workspace(Store(None), study))
    return app.run()


def show(app, page, key="", tab=""):
    if key:
        app.session_state[key] = tab
    app.switch_page(f"pages/{page}.py").run()
    assert not app.exception
    return text(app)


def text(app):
    return " ".join(element.proto.body for element in app.get("html"))


@pytest.mark.parametrize("name", [*EXAMPLES, *ODD_SYSTEMS])
@pytest.mark.parametrize("filters", [Filters(1e-3, confidence=0.9), Filters(0, 0)], ids=["reachable", "impossible"])
def test_every_page(name, filters):
    study = example_study(name) if name in EXAMPLES else Study(name, ODD_SYSTEMS[name]().table)
    app = opened(replace(study, filters=filters, baseline=Baseline(example_study("paper").table, Settings(seed=1))))
    assert "design" in show(app, "explore")
    designs = app.session_state["tab"].of_study.result.designs
    first, last = (saved(designs.system, designs.text(row)) for row in (0, len(designs) - 1))
    app.session_state["tab"].workspace.update(chosen=(last, (("gone", "x"),)), typed=(first,))
    for page, (key, tabs) in TABS.items():
        for tab in tabs if key or filters.confidence else ():  # the pages without tabs don't depend on filters
            assert "nan" not in show(app, page, key, tab).lower().replace("maintenance", "")
    state = app.session_state["tab"].of_study
    assert b"Chosen designs" in report_html(name, state.jobs["question"].value, state.kept, state.jobs["advice"].value)


def test_the_demand_appears_with_a_capacity_and_a_bad_one_is_named():
    assert "demand" not in [box.key for box in opened(example_study("paper")).text_input]
    app = opened(example_study("brine_plant"))
    app.text_input("demand").set_value("600:30%, lots").run()
    assert "lots" in text(app) and len(app.session_state["tab"].workspace.study.settings.demand) == 3
    app.text_input("demand").set_value("450").run()
    assert app.session_state["tab"].workspace.study.settings.demand == ((450, 1),)
    assert "production availability" in show(app, "explore")


def test_a_unit_of_the_demand_that_no_capacity_has_is_named():
    app = opened(Study("Halves", system_of({"availability": 0.9, "capacity": "50%"}).table))
    app.text_input("demand").set_value("120 MW").run()
    assert app.text_input("demand").value == "120" and "MW&quot;, is left out" in text(app)
    app.text_input("demand").set_value("100").run()
    assert "is left out" not in text(app)


def test_the_limit_on_outages_is_given_in_years():
    app = opened(example_study("data_hall"))
    assert "limit_outages" not in [box.key for box in app.text_input]
    show(app, "explore")
    app.text_input("limit_outages").set_value("100").run()
    assert app.session_state["tab"].workspace.study.settings.limits == (("outages", 0.01),)
    assert "under the limit of one outage in 100 years" in text(app) and "$828,500" in text(app)


def test_the_method_page():
    app = opened()
    assert "4182" in show(app, "method", "method_tab", "The paper's Table 5")
    assert "IGD" in show(app, "method", "method_tab", "Test problems")


def test_filters_never_solve_again_and_new_inputs_mark_results_stale(monkeypatch):
    app = opened(example_study("paper"))
    show(app, "explore")
    monkeypatch.setattr(runner, "run", None)
    app.select_slider("nines").set_value("99.999%").run()
    app.text_input("budget_text").set_value("1,500").run()
    assert app.session_state["tab"].workspace.study.filters == Filters(1e-5, 1500)
    assert "reaches 99.999% on average" in text(app) and "stale" not in text(app)
    app.session_state["tab"].workspace.update(settings=Settings(seed=77))
    assert "stale" in show(app, "explore")
    app.session_state["tab"].workspace.update(settings=Settings())
    assert "stale" not in show(app, "explore")


def test_a_slow_question_shows_progress_under_the_controls_and_can_be_cancelled(monkeypatch):
    def slow_select(result, filters, report):
        wait_until(lambda: report(0.5, "proof") or is_found.is_set())
        return select(result, filters, report)

    app, is_found = opened(example_study("paper")), threading.Event()
    show(app, "explore")
    assert not app.get("progress")
    with monkeypatch.context() as patch:
        patch.setattr(results, "select", slow_select)
        patch.setattr(jobs, "SECONDS_UNSEEN", 0)
        app.text_input("budget_text").set_value("1500").run()
        assert app.get("progress") and app.select_slider("nines") and not app.get("plotly_chart")
        app.button("cancel_question").click().run()
        assert "The search was cancelled" in text(app) and app.select_slider("nines")
    is_found.set()
    app.button("again_question").click().run()
    assert "The cheapest design" in text(app) and app.get("plotly_chart") and not app.get("progress")


def test_the_pages_stay_when_streamlits_runtime_has_changed(monkeypatch):
    monkeypatch.delattr("streamlit.runtime.RuntimeState")
    monkeypatch.delattr("streamlit.runtime.scriptrunner.get_script_run_ctx")
    app = opened(Study("Changed", example_study("paper").table, Settings(seed=5), Filters(1e-3)))
    assert "The cheapest design" in show(app, "explore")


def test_a_refused_figure_stays_in_its_box():
    app = opened(example_study("paper"))
    show(app, "explore")
    app.text_input("availability_text").set_value("99.9999999999999").run()
    app.text_input("availability_text").set_value("plenty").run()
    assert app.text_input("availability_text").value == "plenty" and "not an availability" in text(app)
    assert app.session_state["tab"].workspace.study.filters.max_unavailability == 1e-15


def send(app, **state):
    """One widget's state, as the browser reports it. AppTest has no public way to do so for a page with an editor."""
    states = app._tree.get_widget_states()
    states.widgets.add(**state)
    app._run(states)


def edit(app, **edits):
    changes = {"edited_rows": {}, "added_rows": [], "deleted_rows": []} | edits
    send(app, id=app.dataframe[0].proto.id, string_value=json.dumps(changes))


def test_rows_are_added_and_deleted():
    app = opened(example_study("paper"))
    edit(app, added_rows=[{"subsystem": "New", "failure_rate": "2e-7"}], deleted_rows=[0])
    rows = app.session_state["tab"].workspace.study.table.rows
    assert [row[0] for row in rows] == ["S2", "S3", "S4", "S5", "S6", "New"]
    assert "Added row 1 (New), column Repair rate (/h)" in text(app)


def test_a_new_name_is_followed_by_its_members():
    app = opened(example_study("power_trains"))
    edit(app, edited_rows={"0": {"subsystem": "Feed"}})
    assert app.session_state["tab"].workspace.study.table.records()[1]["part_of"] == "Feed"


def test_a_price_of_downtime_brings_its_years_and_one_switch_asks_for_a_new_plant():
    app = opened(new_study("Works", example_study("water_works").table))
    assert "What availability do you need" in show(app, "explore")
    app.text_input("downtime_cost").set_value("10").run()
    assert "Keep today" in text(app) and "At €10 an hour down, no upgrade pays for itself in 20 years" in text(app)
    app.toggle("new_plant").set_value(True).run()
    assert "For a new plant, buy" in text(app) and "remove 1 × Lift pump" in text(app) and not app.exception


@pytest.mark.parametrize("table", [Table((), ()), Table(("subsystem", "mtbf"), (("A", "x"),))])
def test_a_bad_table_is_no_dead_end(table):
    app = opened(Study("Bad", table))
    for page in ("solve", "explore", "inspect", "compare"):
        assert "has problems" in show(app, page) and app.get("page_link")


def test_limits_that_cannot_be_met_are_explained():
    app = opened(Study("Heavy", example_study("pump_station").table, Settings(limits=(("weight", 9.0),))))
    assert "the least that would do is 2465" in show(app, "explore")


def test_a_data_folder_that_cannot_be_written(data_folder):
    data_folder.write_text("a file, not a folder")
    app = opened()
    assert "cannot be saved" in text(app) and "The cheapest design" in show(app, "explore")


def test_studies_are_not_listed_to_others(data_folder, monkeypatch):
    Workspace(Store(data_folder)).update(name="Secret")
    app = opened()
    show(app, "studies")
    assert app.text[0].value == "Secret"
    option = st.get_option
    monkeypatch.setattr(st, "get_option", lambda name: "0.0.0.0" if name == "server.address" else option(name))
    assert "open to others" in show(app, "studies") and not app.text
