"""Many tables at once, on local cores or on a Dask cluster."""

import argparse
import multiprocessing
import os
import sys
from collections.abc import Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from umrap_app.cli.files import check_outputs, write
from umrap_app.cli.request import Request
from umrap_app.cli.summary import selection_notices, status
from umrap_app.presentation.exports import filtered_frame
from umrap_core.analysis.selection import select
from umrap_core.errors import InputError
from umrap_core.run import run
from umrap_core.tables.write import frame_csv
from umrap_core.words.answers import headline
from umrap_core.words.lists import counted


@dataclass(frozen=True)
class Solved:
    csv: bytes
    notices: tuple[str, ...]
    status: str


def solve_many(args: argparse.Namespace) -> int:
    """One bad table stops none of the others, and makes the exit status 2."""
    try:
        args.out_dir.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"The folder {args.out_dir} cannot be made: {error.strerror}.") from None
    outputs = _output_paths(args.tables, args.out_dir)
    check_outputs(outputs, map(Path, args.tables))
    failures = 0
    with _executor(args.scheduler, len(args.tables)) as executor:
        futures = [_submit(executor, table, args) for table in args.tables]
        for table, output, future in zip(args.tables, outputs, futures, strict=True):
            try:
                if isinstance(solved := future.result(), InputError):
                    raise solved
                write(output, solved.csv)
            except Exception as error:  # also a worker that died
                failures += 1
                print(f"{table}: not solved. {error}", file=sys.stderr)
            else:
                for notice in solved.notices:
                    print(f"{table}: {notice}", file=sys.stderr)
                print(f"{table} -> {output}\n{solved.status}\n", flush=True)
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
    notices = (*system.notices, *selection_notices(selection))
    return Solved(frame_csv(filtered_frame(selection)), notices, f"{status(selection.result)}\n{headline(selection)}")


def _submit(executor: Executor, table: str, args: argparse.Namespace) -> Future[Solved | InputError]:
    try:
        return executor.submit(solve_one, Request.of(table, args))
    except InputError as error:
        refused: Future[Solved | InputError] = Future()
        refused.set_result(error)
        return refused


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
def _executor(scheduler: str | None, tables: int) -> Iterator[Executor]:
    if scheduler is None:
        pool = ProcessPoolExecutor(min(tables, os.cpu_count() or 1, 61), multiprocessing.get_context("spawn"))
        try:
            yield pool
        finally:
            pool.shutdown(cancel_futures=True)
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask. In the project\'s folder, run: pip install ".[cluster]"') from None
    try:
        client = Client(scheduler, timeout=10)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {scheduler}: {error}") from None
    with client:
        yield client.get_executor(pure=False)
