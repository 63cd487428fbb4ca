"""The estimate of a run's memory beside the real thing, and a server's runs under a cap. For Linux."""

import os
import resource
import time
from collections.abc import Callable
from concurrent.futures import wait
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

from benchmarks.capacity import sized_plant
from benchmarks.common import in_own_process, peak_megabytes, print_table
from umrap_app.services import runner
from umrap_app.services.machine import MB
from umrap_core import InputError, load
from umrap_core.model.settings import Settings
from umrap_core.model.table import Table
from umrap_core.solvers.memory import peak_bytes
from umrap_core.solvers.run import run
from umrap_core.tables.rows.system import build_system

Rows = list[dict[str, str]]
_DATA = Path(__file__).parent.parent / "tests" / "data"
_CAP = 3_000 * MB


def _rows(name: str) -> Rows:
    return load(_DATA / f"{name}.csv").table.records()


def _plant(subsystems: int, **cells: str) -> Rows:
    return [row | cells for row in _rows("plant_1000")[:subsystems]]


def _trains(trains: int, members: int) -> Rows:
    groups = [{"subsystem": f"Train {train}", "needs": "all", "max": "3"} for train in range(trains)]
    return groups + [row | {"part_of": f"Train {i % trains}"} for i, row in enumerate(_plant(trains * members))]


def _sized() -> Rows:
    return sized_plant(0, undersized=True, odd=True).table.records()


RUNS: dict[str, tuple[Callable[[], Rows], dict[str, Any]]] = {
    "plant_50": (lambda: _rows("plant_50"), {}),
    "plant_200": (lambda: _rows("plant_200"), {}),
    "plant_1000": (lambda: _plant(1000), {}),
    "plant_1000, of 100 units": (lambda: _plant(1000, max="100"), {}),
    "plant_1000, paper, 2,000 bees": (lambda: _plant(1000), {"method": "paper", "colony_size": 2000, "cycles": 20}),
    "site_92": (lambda: _rows("site_92"), {}),
    "two_trains_30": (lambda: _rows("two_trains_30"), {}),
    "10 trains of 10": (lambda: _trains(10, 10), {}),
    "30 of three odd sizes": (_sized, {"demand": ((120.0, 0.4), (95.0, 0.35), (60.0, 0.25))}),
}
AT_ONCE = ("plant_1000", "site_92", "plant_200", "two_trains_30") * 2


def _inputs(name: str, seed: int = 0) -> runner.Inputs:
    rows, settings = RUNS[name]
    return Table.from_records(rows()), Settings(seed=seed, **settings)


def _warm_up() -> int:
    """Load the kernels, forget the peak so far, and return the memory now in use."""
    for name in ("plant_8", "trains"):
        run(load(_DATA / f"{name}.csv"), Settings())
    Path("/proc/self/clear_refs").write_text("5")
    return psutil.Process().memory_info().rss


def _alone(name: str) -> list[str]:
    table, settings = _inputs(name)
    system, idle = build_system(table), _warm_up()
    with suppress(InputError):
        run(system, settings)
    return [name, f"{peak_megabytes() - idle / MB:,.0f}", f"{peak_bytes(system, settings) // MB:,}"]


def _under_a_cap(admission: str) -> list[str]:
    inputs = [_inputs(name, seed) for seed, name in enumerate(AT_ONCE)]
    _warm_up()
    if admission == "by count":
        os.environ["UMRAP_MEMORY_MB"] = str(10**9)
    resource.setrlimit(resource.RLIMIT_AS, (_CAP, _CAP))
    began, server = time.perf_counter(), runner.Runner()
    futures = [server.submit(server.solving(one)).future for one in inputs]
    wait(futures)
    solved = sum(future.exception() is None for future in futures)
    return [admission, f"{solved} of {len(futures)}", f"{peak_megabytes():,.0f}", f"{time.perf_counter() - began:.0f}"]


def main() -> None:
    print_table("One run", ["input", "MB", "estimate, MB"], (in_own_process(_alone, name) for name in RUNS))
    print_table(
        f"Runs sent at once to a server with {_CAP // MB:,} MB of address space",
        ["admitted", "solved", "peak MB", "s"],
        (in_own_process(_under_a_cap, admission) for admission in ("by memory", "by count")),
    )


if __name__ == "__main__":
    main()
