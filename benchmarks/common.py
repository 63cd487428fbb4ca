"""The cases, and how a measurement is taken and printed."""

import multiprocessing
import resource
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import TypeVar

from umrap_core import System, load, solve
from umrap_core.examples import EXAMPLES
from umrap_core.model.settings import Settings
from umrap_core.model.table import Table
from umrap_core.tables.rows.system import build_system

ROOT = Path(__file__).parent.parent
_PLANTS = [f"plant_{subsystems}" for subsystems in (8, 14, 50, 200, 1000)]
CASES = {"paper": EXAMPLES["paper"].path} | {name: ROOT / f"tests/data/{name}.csv" for name in _PLANTS}

POPULATION, GENERATIONS = 100, 500
"""Of NSGA-II."""
_SOURCES = Settings.colony_size // 2
EQUAL_CYCLES = (POPULATION * GENERATIONS - _SOURCES) // (2 * _SOURCES + 1)
"""In so many cycles a colony makes no more evaluations than NSGA-II."""

_Outcome = TypeVar("_Outcome")


def system_of(*rows: Mapping[str, object]) -> System:
    return build_system(Table.from_records({column: str(cell) for column, cell in row.items()} for row in rows))


def in_own_process(function: Callable[..., _Outcome], *arguments: object) -> _Outcome:
    """So that its peak memory is its own."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def warm_up() -> None:
    """Load every kernel that a series needs. Without a proof, local search runs."""
    for verify in (True, False):
        solve(load(CASES["plant_50"]), verify=verify)


def peak_megabytes() -> float:
    status = Path("/proc/self/status")
    if status.exists():  # on Linux, getrusage carries the parent's peak over
        return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 1024)


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n## {title}\n")
    for row in (header, ["---"] * len(header)):
        print(f"| {' | '.join(row)} |")
    for cells in rows:
        print(f"| {' | '.join(map(str, cells))} |", flush=True)
