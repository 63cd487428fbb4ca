"""Many tables at once, on local cores or on a Dask cluster."""

import argparse
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, as_completed
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from umrap_app.cli.files import check_outputs, write
from umrap_app.cli.request import Request
from umrap_app.cli.stopping import cleaning_up
from umrap_app.cli.summary import selection_notices, status
from umrap_app.cli.workers import Workers
from umrap_app.presentation.exports import filtered_frame
from umrap_app.services.admission import Admission, Wait
from umrap_app.services.kept_designs import kept_designs, reference_of
from umrap_app.services.machine import MB, memory_for_runs, usable_cores
from umrap_app.services.out_of_memory import OUT_OF_MEMORY, is_out_of_memory
from umrap_core.advice.advise import advise
from umrap_core.analysis.selection import select
from umrap_core.errors import InputError
from umrap_core.solvers.memory import peak_bytes
from umrap_core.solvers.run import run
from umrap_core.tables.write import frame_csv
from umrap_core.words.lists import counted

_WORKER_BYTES = 250 * MB
"""Python, the libraries and the kernels, in a process that is doing nothing."""


@dataclass(frozen=True)
class Solved:
    csv: bytes
    notices: tuple[str, ...]
    status: str


Outcome = Future[Solved | InputError]
Submit = Callable[[str, Request], Outcome]
"""Starts on a table, given its name for messages."""


def solve_many(args: argparse.Namespace) -> int:
    """One bad table stops none of the others, and makes the exit status 2."""
    try:
        args.out_dir.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"The folder {args.out_dir} cannot be made: {error.strerror}.") from None
    outputs = _output_paths(args.tables, args.out_dir)
    check_outputs(outputs, map(Path, args.tables))
    failures = 0
    with _on_cores(len(args.tables)) if args.scheduler is None else _on_cluster(args.scheduler) as submit:
        futures = [_submitted(submit, table, args) for table in args.tables]
        for table, output, solved in zip(args.tables, outputs, _written(futures, outputs), strict=True):
            if isinstance(solved, Exception):
                failures += 1
                _tell(table, f"not solved. {OUT_OF_MEMORY if is_out_of_memory(solved) else solved}")
            else:
                for notice in solved.notices:
                    _tell(table, notice)
                print(f"{table} -> {output}\n{solved.status}\n")
    if failures:
        print(f"{failures} of {counted(len(outputs), 'table')} could not be solved.", file=sys.stderr)
    return 2 if failures else 0


def solve_one(request: Request) -> Solved | InputError:
    """A refusal is returned, not raised, so that a cluster does not log it as a crash."""
    try:
        system, study = request.read()
        selection = select(run(system, study.settings), study.filters)
    except InputError as error:
        return error
    advice = advise(selection, reference_of(kept_designs(selection.result.system, study)))
    notices = (*system.notices, *selection_notices(selection, advice))
    return Solved(frame_csv(filtered_frame(selection)), notices, f"{status(selection.result)}\n{advice.headline}")


def memory_of(request: Request) -> int:
    system, study = request.read()
    return peak_bytes(system, study.settings, with_csv=True)


def _submitted(submit: Submit, table: str, args: argparse.Namespace) -> Outcome:
    try:
        return submit(table, Request.of(table, args))
    except InputError as error:
        refused: Outcome = Future()
        refused.set_result(error)
        return refused


def _written(futures: list[Outcome], outputs: list[Path]) -> Iterator[Solved | Exception]:
    """The outcomes in their order. Each file is written as soon as it is ready, so a stop loses no finished table."""
    output_of = dict(zip(futures, outputs, strict=True))
    ended: dict[Outcome, Solved | Exception] = {}
    ending = as_completed(futures)
    for future in futures:
        while future not in ended:
            latest = next(ending)
            ended[latest] = _write_outcome(latest, output_of[latest])
        yield ended[future]


def _write_outcome(future: Outcome, output: Path) -> Solved | Exception:
    try:
        solved = future.result()
        if isinstance(solved, Solved):
            write(output, solved.csv)
    except Exception as error:  # also a worker that died
        return error
    return solved


def _tell(table: str, text: str) -> None:
    sys.stderr.write(f"{table}: {text}\n")  # in one piece, since several threads tell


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
def _on_cores(tables: int) -> Iterator[Submit]:
    """A thread for each process, which asks it for a table's need of memory, waits for that, and has it solved."""
    memory = memory_for_runs()
    processes = max(min(tables, usable_cores(), memory // (2 * _WORKER_BYTES)), 1)
    admission = Admission(lambda: max(memory - processes * _WORKER_BYTES, 0), processes)
    workers, threads = Workers(), ThreadPoolExecutor(processes)

    def solve(table: str, request: Request) -> Solved | InputError:
        told = False

        def tell_once(wait: Wait) -> None:
            nonlocal told
            if not told:
                _tell(table, str(wait))
            told = True

        need = workers.call(memory_of, request) if processes > 1 else 0
        with admission.turn(need, tell_once):
            return workers.call(solve_one, request)

    with threads, cleaning_up(workers.kill):
        try:
            yield lambda table, request: threads.submit(solve, table, request)
        finally:
            threads.shutdown(wait=False, cancel_futures=True)


@contextmanager
def _on_cluster(scheduler: str) -> Iterator[Submit]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask. In the project\'s folder, run: pip install ".[cluster]"') from None
    try:
        client = Client(scheduler, timeout=10)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {scheduler}: {error}") from None
    with client:
        executor = client.get_executor(pure=False)
        yield lambda table, request: executor.submit(solve_one, request)
