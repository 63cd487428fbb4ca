"""Many tables at once, on local cores or on a Dask cluster."""

import argparse
import itertools
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from umrap_app.cli.files import check_outputs, write
from umrap_app.cli.request import Request, answer
from umrap_app.cli.stopping import cleaning_up
from umrap_app.cli.streams import tell
from umrap_app.cli.summary import selection_notices, status
from umrap_app.cli.workers import Workers
from umrap_app.presentation.exports import designs_csv
from umrap_app.services.admission import Admission
from umrap_app.services.machine import MB, memory_for_runs, usable_cores
from umrap_app.services.out_of_memory import OUT_OF_MEMORY, is_out_of_memory
from umrap_core.errors import InputError
from umrap_core.solvers.memory import peak_bytes
from umrap_core.words.lists import counted

_WORKER_BYTES = 250 * MB
"""Python, the libraries and the kernels, in a process that is doing nothing."""
_MOST_ON_A_CLUSTER = 500
"""Tables that are handed to it at once."""


@dataclass(frozen=True)
class Solved:
    csv: bytes
    notices: tuple[str, ...]
    status: str


Solver = Callable[[str, Request], Solved | InputError]
"""Has a table solved, given its name for messages. Several threads call it at once."""


def solve_many(args: argparse.Namespace) -> int:
    """One bad table stops none of the others, and makes the exit status 2."""
    try:
        args.out_dir.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"The folder {args.out_dir} cannot be made: {error.strerror}.") from None
    outputs = _output_paths(args.tables, args.out_dir)
    check_outputs(outputs, map(Path, args.tables))
    failures = 0
    with _on_cores(len(args.tables)) if args.scheduler is None else _on_cluster(args.scheduler) as (solver, at_once):
        threads = ThreadPoolExecutor(at_once)
        outcomes = threads.map(partial(_solve_and_write, solver, args), args.tables, outputs)
        threads.shutdown(wait=False)
        for table, output, solved in zip(args.tables, outputs, outcomes, strict=True):
            if isinstance(solved, Exception):
                failures += 1
                tell(f"{table}: not solved. {OUT_OF_MEMORY if is_out_of_memory(solved) else solved}")
            else:
                tell(*(f"{table}: {notice}" for notice in solved.notices))
                print(f"{table} -> {output}\n{solved.status}\n")
    if failures:
        tell(f"{failures} of {counted(len(outputs), 'table')} could not be solved.")
    return 2 if failures else 0


def _solve_and_write(solver: Solver, args: argparse.Namespace, table: str, output: Path) -> Solved | Exception:
    """Each file is written as soon as it is ready, so a stop loses no finished table."""
    try:
        solved = solver(table, Request.of(table, args))
        if isinstance(solved, Solved):
            write(output, solved.csv)
    except Exception as error:  # also a worker that died
        return error
    return solved


def solve_one(request: Request) -> Solved | InputError:
    """A refusal is returned, not raised, so that a cluster does not log it as a crash."""
    try:
        system, study = request.read()
        selection, _, advice = answer(system, study)
    except InputError as error:
        return error
    notices = (*system.notices, *selection_notices(selection, advice))
    return Solved(designs_csv(selection), notices, f"{status(selection.result)}\n{advice.headline}")


def memory_of(request: Request) -> int:
    system, study = request.read()
    return peak_bytes(system, study.settings, with_csv=True)


def _output_paths(tables: list[str], folder: Path) -> list[Path]:
    """Named after the tables, and numbered where two have one name."""
    names: dict[str, str] = {}
    for table in tables:
        stem = Path(table.removeprefix("example:")).stem
        numbered = (f"{stem}-{number}" if number > 1 else stem for number in range(1, len(tables) + 2))
        name = next(name for name in numbered if name.casefold() not in names)
        names[name.casefold()] = name
    return [folder / f"{name}.csv" for name in names.values()]


@contextmanager
def _on_cores(tables: int) -> Iterator[tuple[Solver, int]]:
    """With the number of processes. Each is asked for a table's need of memory, and solves it once that is free."""
    memory = memory_for_runs()
    processes = max(min(tables, usable_cores(), memory // (2 * _WORKER_BYTES)), 1)
    admission = Admission(lambda: max(memory - processes * _WORKER_BYTES, 0), processes)
    workers = Workers()

    def solve(table: str, request: Request) -> Solved | InputError:
        reasons = itertools.count()

        def tell_once(reason: str) -> None:
            if not next(reasons):
                tell(f"{table}: {reason}")

        need = workers.call(memory_of, request) if processes > 1 else 0
        with admission.turn(need, tell_once):
            return workers.call(solve_one, request)

    with cleaning_up(workers.kill):
        yield solve, processes


@contextmanager
def _on_cluster(scheduler: str) -> Iterator[tuple[Solver, int]]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask. In the project\'s folder, run: pip install ".[cluster]"') from None
    try:
        client = Client(scheduler, timeout=10)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {scheduler}: {error}") from None
    with client:
        yield lambda table, request: client.submit(solve_one, request, pure=False).result(), _MOST_ON_A_CLUSTER
