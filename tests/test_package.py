import inspect
import os
import subprocess
import sys
import zipfile

from hatchling.builders.wheel import WheelBuilder

import umrap_core
from tests.support import ROOT


def test_the_public_names_and_keywords_stay():
    assert set(umrap_core.__all__) >= {
        "Cancelled",
        "Front",
        "InputError",
        "Result",
        "System",
        "evaluate",
        "load",
        "solve",
    }
    promised = {
        umrap_core.load: "path sheet columns units rows where drop_unusable decimal encoding",
        umrap_core.solve: "system method seed verify mix limits colony_size cycles trial_limit resolution "
        "progress cancel",
        umrap_core.evaluate: "system design",
        umrap_core.Result.to_frame: "min_availability max_cost",
    }
    for function, names in promised.items():
        assert set(inspect.signature(function).parameters) >= set(names.split())


def test_the_core_needs_no_dashboard():
    script = "import sys, umrap_core.analysis.selection; sys.exit(bool({'streamlit', 'plotly'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT).returncode == 0


def test_the_wheel_works_from_any_folder(tmp_path):
    [wheel] = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path / "site")
    script = """
import os
from streamlit.testing.v1 import AppTest
from umrap_app.services import runner
from umrap_app.presentation import report
from umrap_app.cli.dashboard import app_script
from umrap_app.cli.main import main
runner.warm_up = lambda cancel: None
assert app_script().is_relative_to(os.environ["PYTHONPATH"])
assert (app_script().parent / ".streamlit/config.toml").exists()
assert os.path.exists(report.__file__.replace(".py", ".css"))
app = AppTest.from_file(str(app_script()), default_timeout=60).run()
assert not app.exception and app.button
raise SystemExit(main(["evaluate", "example:paper", "--design", "1,1,1,1,1,1"]))
"""
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site"), "NUMBA_DISABLE_JIT": "1"}
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.returncode == 0 and "287.8" in done.stdout, done.stderr
