"""The cold start, and inputs far larger than usual."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from typing import Any

from benchmarks.common import CASES, in_own_process, peak_megabytes, print_table, warm_up
from umrap_core import InputError, load, solve
from umrap_core.model.table import Table
from umrap_core.tables.rows.system import build_system

LARGE: dict[str, tuple[int, dict[str, str], dict[str, Any]]] = {  # subsystems, cells for every row, settings
    "200 subsystems, exact, not thinned": (200, {}, {"method": "exact", "resolution": 0}),
    "200 subsystems, weight limit": (200, {"weight": "1"}, {"limits": {"weight": 600}}),
    "50 subsystems of 60 units": (50, {"max": "60"}, {}),
    "500 subsystems": (500, {}, {}),
    "1,000 subsystems, exact": (1000, {}, {"method": "exact"}),
    "1,000 subsystems of 100 units": (1000, {"max": "100"}, {}),
}


def _large(name: str) -> list[str]:
    """plant_200's rows, repeated as needed, each round at other costs so that no two subsystems are alike."""
    subsystems, cells, settings = LARGE[name]
    rows = load(CASES["plant_200"]).table.records()
    extras = ({"subsystem": f"S{i}", "a": str(37 * (i // len(rows))), "p": "0"} for i in range(subsystems))
    system = build_system(Table.from_records(rows[i % len(rows)] | cells | extra for i, extra in enumerate(extras)))
    warm_up()
    began = time.perf_counter()
    try:
        result = solve(system, **settings)
        assert result.variance_front
        outcome = f"{result.expected_front.verdict}; {result.variance_front.verdict}"
    except InputError:
        outcome = "refused"
    return [name, f"{time.perf_counter() - began:.3g}", f"{peak_megabytes():.0f}", outcome]


def _starts() -> Iterator[list[str]]:
    with tempfile.TemporaryDirectory() as cache:
        for name in ("first run, compiling", "later runs"):
            began = time.perf_counter()
            command = [sys.executable, "-m", "umrap_app", "solve", "example:paper"]
            subprocess.run(command, env=os.environ | {"NUMBA_CACHE_DIR": cache}, check=True, capture_output=True)
            yield [name, f"{time.perf_counter() - began:.3g}"]


def main() -> None:
    print_table("Starting `umrap solve example:paper`", ["start", "s"], _starts())
    print_table("Large inputs", ["input", "s", "MB", "status E; V"], (in_own_process(_large, name) for name in LARGE))
