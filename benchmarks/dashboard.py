"""What one move of a slider costs the server, and what it sends to the browser."""

import logging
import os
import tempfile
import time
from collections.abc import Iterator
from statistics import median

from streamlit.testing.v1 import AppTest

from benchmarks.common import CASES, ROOT, print_table
from umrap_app.services.store import Store
from umrap_app.services.workspace import Workspace
from umrap_app.ui.shared.state import StudyState, TabState
from umrap_core import load, solve
from umrap_core.study.document import Study


def _rows() -> Iterator[list[str]]:
    for case in ("paper", "plant_50", "plant_200"):
        system = load(CASES[case])
        app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=120)
        workspace = Workspace(Store(None), Study(case, system.table))
        app.session_state["tab"] = TabState(workspace, of_study=StudyState(result=solve(system)))
        app.run().switch_page("pages/explore.py").run()
        times = []
        for target in ("99.9%", "99.97%", "99.99%", "99.997%", "99.999%"):
            began = time.perf_counter()
            app.select_slider("nines").set_value(target).run()
            times.append(time.perf_counter() - began)
        [chart] = app.get("plotly_chart")
        yield [case, f"{median(times):.2f}", f"{chart.proto.ByteSize() / 1000:.0f}"]


def main() -> None:
    logging.disable(logging.WARNING)  # Streamlit remarks on being run without a server
    with tempfile.TemporaryDirectory() as folder:
        os.environ["UMRAP_DATA_DIR"] = folder
        print_table("One move of a slider", ["case", "s", "chart, kB"], _rows())
