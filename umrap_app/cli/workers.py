"""Processes that work for a batch. Each can die without harm to the others, and none outlives the command."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any, TypeVar

_Value = TypeVar("_Value")
_PROCESSES = multiprocessing.get_context("spawn")


class WorkerDied(Exception):
    """The text says how."""


class Workers:
    """A process for each thread that calls. It is used again, since starting one takes a second."""

    def __init__(self) -> None:
        self._by_thread: dict[int, tuple[BaseProcess, Connection]] = {}
        self._killed = False

    def call(self, function: Callable[..., _Value], *arguments: object) -> _Value:
        """Raises what the function raises, or WorkerDied."""
        process, connection = self._own_worker()
        try:
            connection.send((function, arguments))
            value, error = connection.recv()
        except (EOFError, OSError):
            process.join()
            raise WorkerDied(_last_words(process.exitcode)) from None
        if error:
            raise error
        return value

    def kill(self) -> None:
        """Takes no lock, so a signal's handler may call it."""
        self._killed = True
        for process, _ in list(self._by_thread.values()):
            process.kill()

    def _own_worker(self) -> tuple[BaseProcess, Connection]:
        thread = threading.get_ident()
        if thread not in self._by_thread or not self._by_thread[thread][0].is_alive():
            ours, theirs = _PROCESSES.Pipe()
            process = _PROCESSES.Process(target=_serve, args=(theirs,), daemon=True)
            with theirs, _ctrl_c_held_back():
                process.start()
            self._by_thread[thread] = process, ours
            if self._killed:
                process.kill()
        return self._by_thread[thread]


@contextmanager
def _ctrl_c_held_back() -> Iterator[None]:
    """A terminal sends it to the workers too. One that is started here does not see it, even while Python starts."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    resource_tracker.ensure_running()  # whose first start would let the signal through again
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _last_words(exit_code: int | None) -> str:
    if exit_code is not None and exit_code < 0:
        return f"Its process was ended by signal {-exit_code}, as when memory runs out. Solve it again on its own."
    return f"Its process ended with status {exit_code}. Solve it again on its own."


def _serve(connection: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            function, arguments = connection.recv()
            connection.send(_outcome(function, arguments))


def _outcome(function: Callable[..., Any], arguments: tuple[object, ...]) -> tuple[object, Exception | None]:
    try:
        return function(*arguments), None
    except Exception as error:
        return None, error


def _end_with_parent() -> None:
    """Even one that was killed outright."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
