import argparse
import os
import shutil
import subprocess
import sys
from functools import partial

import openpyxl
import pandas as pd
import pytest

from tests.support import DATA, HOSTILE_NAMES, PAPER, ROOT, hostile_csv, public_case, system_of
from umrap_app.cli.dashboard import streamlit_arguments
from umrap_app.cli.main import main
from umrap_app.services.kept_designs import saved
from umrap_core import evaluate, load, solve
from umrap_core.examples import EXAMPLES
from umrap_core.model.filters import Filters
from umrap_core.model.settings import Settings
from umrap_core.study.document import Study
from umrap_core.study.file import study_json
from umrap_core.tables.rows.system import RESERVED_NAMES

OUTAGES = ["outages_per_year", "mean_outage_hours"]
CONTRACT = [
    "expected_unavailability", "expected_cost", "variance_unavailability", "variance_cost",
    "expected_availability", "downtime_hours_per_year", "on_expected_front", "on_variance_front",
]  # fmt: skip


@pytest.fixture
def umrap(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def command(*arguments, status=0):
        try:
            returned = main([str(argument) for argument in arguments])
        except SystemExit as exit:
            returned = exit.code
        printed = capsys.readouterr()
        assert returned == status, printed.err
        return printed

    return command


def read(path):
    return pd.read_csv(path, engine="pyarrow")  # which reads every digit


def test_solve_writes_the_contract_at_full_precision(umrap):
    printed = umrap("solve", PAPER, "--min-availability", "0.9993", "--max-cost", "1500", "--out", "out.csv")
    frame = read("out.csv")
    assert list(frame)[:14] == [f"S{i}" for i in range(1, 7)] + CONTRACT
    assert list(frame)[-2:] == OUTAGES
    assert frame.drop(columns=frame.columns[14:-2]).equals(
        solve(load(PAPER)).to_frame(min_availability=0.9993, max_cost=1500)
    )
    assert not printed.out and "263 designs, proved complete" in printed.err


def test_evaluate(umrap):
    umrap("evaluate", PAPER, "--design", "6,6,5,4,3,6", "--out", "one.csv")
    assert list(read("one.csv"))[6:] == CONTRACT[:-2] + OUTAGES
    assert read("one.csv").equals(evaluate(load(PAPER), [6, 6, 5, 4, 3, 6]))
    printed = umrap("evaluate", "example:paper", "--design", "6,6,6,6,6,7")
    assert "99.999999988%" in printed.out and "outside 1 to 6" in printed.err and "seven nines" in printed.err


@pytest.mark.parametrize("example", EXAMPLES)
def test_every_example_has_a_summary(umrap, example):
    assert "Shortlist" in umrap("solve", f"example:{example}").out


def test_confidence_puts_its_answer_first(umrap):
    umrap("solve", PAPER, "--min-availability", "99.99%", "--confidence", "0.95", "--out", "out.csv")
    frame = read("out.csv")
    assert (frame.belief_availability >= 0.95).all() and (frame.unavailability_at_belief <= 1e-4).all()
    assert frame.expected_cost[0] > solve(load(PAPER)).to_frame(min_availability=0.9999).expected_cost[0]


def test_no_column_of_an_export_can_clash_with_a_subsystem(umrap):
    flags = ["--min-availability", "0.99", "--confidence", "0.9", "--max-cost", "1e9", "--limit", "weight=6000"]
    umrap("solve", "example:pump_station", *flags, "--out", "out.csv")
    frame = read("out.csv")
    assert set(frame.columns[5:]) - RESERVED_NAMES == {"Main pump option", "Control valve option", *OUTAGES}
    named = solve(system_of({"subsystem": OUTAGES[0], "availability": 0.9})).to_frame()
    assert named[OUTAGES[0]][0] == 1 and f"{OUTAGES[0]}_" in named
    assert frame.total_weight.max() <= 6000


def test_a_unit_of_the_demand_that_no_capacity_has_is_named(umrap, tmp_path):
    (tmp_path / "halves.csv").write_text("subsystem,availability,capacity\nPump,0.9,50%\n")
    for command in (["solve"], ["evaluate", "--design", "2"]):
        assert umrap(*command, "halves.csv", "--demand", "120 MW").err.count('unit, "MW", is left out') == 1
        assert "left out" not in umrap(*command, "halves.csv", "--demand", "120").err
    assert '"MW"' in " ".join(solve(load("halves.csv"), demand="120 MW").notices)


def test_when_nothing_qualifies_it_says_what_is_needed(umrap):
    printed = umrap("solve", PAPER, "--max-cost", "10", "--out", "out.csv", "--report", "report.html")
    assert read("out.csv").empty and "The nearest needs 287.9" in printed.err


def test_a_study_is_solved_as_saved_and_flags_go_on_top(umrap, tmp_path):
    study = Study(
        "Mine",
        load(PAPER).table,
        Settings(method="paper", cycles=9),
        Filters(max_cost=500),
        (saved(load(PAPER), "2,2,2,2,2,2"),),
    )
    (tmp_path / "study.json").write_text(study_json(study))
    assert "best found" in umrap("solve", "study.json", "--out", "out.xlsx").err
    sheets = pd.read_excel("out.xlsx", sheet_name=None, engine="openpyxl")
    assert list(sheets) == ["Chosen", "Designs", "Inputs", "Settings", "Summary"]
    assert sheets["Designs"].expected_cost.max() <= 500 and sheets["Chosen"].S1.tolist() == [2]
    assert load("out.xlsx", sheet="Inputs") == load(PAPER)
    assert "proved complete" in umrap("solve", "study.json", "--method", "exact").out


def test_names_stay_text_in_every_export(umrap, tmp_path):
    (tmp_path / "names.csv").write_text(hostile_csv())
    umrap("solve", "names.csv", "--out", "out.csv", "--report", "report.html")
    umrap("solve", "names.csv", "--out", "out.xlsx")
    assert list(read("out.csv"))[:4] == ["'=1+1", *HOSTILE_NAMES[1:]]
    book = openpyxl.load_workbook("out.xlsx")
    assert tuple(cell.value for cell in book["Designs"][1][:4]) == HOSTILE_NAMES
    assert all(cell.data_type != "f" for sheet in book for row in sheet for cell in row)
    report = (tmp_path / "report.html").read_text()
    assert "&lt;b&gt;x&lt;/b&gt;" in report and "<b>x</b>" not in report and "<img src=x>" not in report


def test_the_workbook_opens_on_a_summary_and_marks_the_answer(umrap):
    umrap(
        "solve",
        DATA / "waterworks.csv",
        "--years",
        20,
        "--discount-rate",
        "5%",
        "--downtime-cost",
        500,
        "--out",
        "out.xlsx",
    )
    book = openpyxl.load_workbook("out.xlsx")
    assert book.sheetnames == ["Designs", "Inputs", "Settings", "Summary"] and "308,383" in book.active["A2"].value
    assert ("Pump", 3, 18500, 55500) in [row[:4] for row in book.active.values]
    first, second = (book["Designs"].cell(row, 13) for row in (2, 3))
    assert first.font.bold and not second.font.bold and first.number_format == "#,##0"
    assert load("out.xlsx") == load(DATA / "waterworks.csv")


def test_evaluate_over_a_lifetime(umrap):
    flags = ["--years", 20, "--discount-rate", 0.05, "--downtime-cost", 5000, "--out", "one.csv"]
    umrap("evaluate", DATA / "waterworks.csv", "--design", "1,1,1,1,1,1,1,1,4,2,2", *flags)
    costs = read("one.csv")[["expected_purchase_cost", "expected_cost", "expected_total_cost"]]
    assert costs.iloc[0].tolist() == pytest.approx([163450, 387087.4298, 411954.6624])


def test_a_workbook_never_shows_an_availability_of_one(umrap):
    umrap("evaluate", DATA / "case_as_printed.csv", "--design", "6,6,6,6,6,6", "--out", "one.xlsx")
    cell = openpyxl.load_workbook("one.xlsx").active["K2"]
    assert (cell.value, cell.number_format) == (0.999999999999999, "0.000000000000000")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["missing.csv"], "There is no file missing.csv"),
        (["example:none"], "example:paper"),
        ([PAPER, "--min-availability", "99.9"], "like 0.9999 or 99.99%"),
        ([PAPER, "--min-availability", "nan"], "like 0.9999"),
        ([PAPER, "--confidence", "0.9"], "--min-availability"),
        ([PAPER, "--confidence", "1", "--min-availability", "0.9"], "below 1"),
        ([PAPER, "--downtime-cost", "5"], "--years 20"),
        ([PAPER, "--years", "9", "--discount-rate", "5"], "such as 0.05 or 5%"),
        ([PAPER, "--limit", "mass=3"], "weight, volume, power"),
        ([PAPER, "--limit", "weight"], "like weight=191"),
        ([PAPER, "--cycles", "1000000"], "from 1 to 10,000"),
        ([PAPER, "--out", "no/folder.csv"], "a folder that exists"),
        ([PAPER, "--out", PAPER], "would overwrite"),
        ([PAPER, PAPER], "--out-dir"),
        (["example:pump_station", "--limit", "weight=10"], "the least that would do is 2465"),
        (["example:pump_station", "--mix"], "Row 3 (Main pump), column dormancy"),
    ],
)
def test_bad_input_exits_2_with_a_cure(umrap, arguments, message):
    printed = umrap("solve", *arguments, status=2)
    assert message in printed.err and not printed.out


@pytest.mark.public_data
def test_public_reliability_tables(umrap):
    umrap("solve", public_case("neqsim_equipment_reliability.csv"), "--out", "neqsim.csv")
    assert list(read("neqsim.csv")).index(CONTRACT[0]) == 37
    assert "64 rows" in umrap("solve", public_case("rts_gmlc_gen.csv"), status=2).err
    umrap("solve", public_case("rts_gmlc_gen.csv"), "--drop-unusable", "--out", "rts.csv")
    assert list(read("rts.csv")).index(CONTRACT[0]) == 94


def test_many_tables_give_the_same_on_cores_and_on_a_cluster(umrap, tmp_path):
    from distributed import LocalCluster

    (tmp_path / "bad.csv").write_text("subsystem,mtbf,mttr\nA,x,1\n")
    shutil.copy(DATA / "plant_8.csv", "paper.csv")
    tables = [PAPER, "bad.csv", "missing.csv", "paper.csv", "--method", "paper", "--cycles", "30", "--seed", "4"]
    local = umrap("solve", *tables, "--out-dir", "local", status=2)
    options = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": "127.0.0.1:0"}
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, threads_per_worker=2, scheduler_kwargs=scheduler, **options) as cluster:
        remote = umrap("solve", *tables, "--out-dir", "remote", "--scheduler", cluster.scheduler_address, status=2)
    umrap("solve", *tables[3:], "--out", "alone.csv")
    assert local.err == remote.err and "bad.csv: not solved. Row 2 (A), column mtbf" in local.err
    files = [{path.name: path.read_bytes() for path in (tmp_path / name).iterdir()} for name in ("local", "remote")]
    assert files[0] == files[1] and set(files[0]) == {"paper.csv", "paper-2.csv"}
    assert files[0]["paper-2.csv"] == (tmp_path / "alone.csv").read_bytes()
    assert "would overwrite" in umrap("solve", "paper.csv", "--out-dir", ".", status=2).err


def test_the_dashboard_is_local_unless_asked():
    def arguments(address, allow_host=None):
        return " ".join(streamlit_arguments(argparse.Namespace(port=None, address=address, allow_host=allow_host)))

    assert "--server.address 127.0.0.1" in arguments("127.0.0.1") and "*" not in arguments("127.0.0.1")
    shared = arguments("0.0.0.0", ["umrap.example"])
    assert "--server.allowedHosts umrap.example" in shared and "*" not in shared


def test_kernels_run_where_no_cache_can_be_written(tmp_path):
    # A file in place of each cache folder stops root too, whom permissions would not.
    shutil.copytree(ROOT / "umrap_core", tmp_path / "umrap_core", ignore=shutil.ignore_patterns("__pycache__"))
    for blocked in [*(init.with_name("__pycache__") for init in tmp_path.rglob("__init__.py")), tmp_path / "home"]:
        blocked.touch()
    environment = (
        os.environ | dict.fromkeys(("HOME", "XDG_CACHE_HOME"), str(tmp_path / "home")) | {"NUMBA_CACHE_DIR": ""}
    )
    script = "import numpy, umrap_core.solvers.staircase as s; print(s.__file__, s.count_below(numpy.arange(9.0), 6.5))"
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.stdout.startswith(str(tmp_path)) and done.stdout.endswith(" 7\n"), done.stderr


@pytest.mark.parametrize("example", ["brine_plant --demand 600", "treatment_works --upgrade", "data_hall", "paper"])
def test_exports_hold_only_a_header_where_no_design_qualifies(example, tmp_path):
    ask = ["--min-availability", "99.9%", "--confidence", "0.9", "--max-cost", "0"]
    for name, read in (
        ("out.csv", pd.read_csv),
        ("out.xlsx", partial(pd.read_excel, sheet_name="Designs", engine="openpyxl")),
    ):
        assert main(["solve", *f"example:{example}".split(), *ask, "--out", str(tmp_path / name)]) == 0
        assert read(tmp_path / name).empty
