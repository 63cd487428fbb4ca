"""Processes that work for a batch. Each can die without harm to the others, and none outlives the command."""

import multiprocessing
import os
import queue
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection
from typing import Any, TypeVar

_Value = TypeVar("_Value")
_PROCESSES = multiprocessing.get_context("spawn")


class WorkerDied(Exception):
    """The text says how."""


class Workers:
    """As many processes as there are calls at once. They are used again, since starting one takes a second."""

    def __init__(self) -> None:
        self._idle: queue.SimpleQueue[_Worker] = queue.SimpleQueue()
        self._all: list[_Worker] = []
        self._killed = False

    def call(self, function: Callable[..., _Value], *arguments: object) -> _Value:
        """From any thread. Raises what the function raises, or WorkerDied."""
        worker = self._idle_worker() or self._new_worker()
        try:
            return worker.call(function, arguments)
        finally:
            self._idle.put(worker)

    def kill(self) -> None:
        """Takes no lock, so a signal's handler may call it."""
        self._killed = True
        for worker in self._all:
            worker.process.kill()

    def _idle_worker(self) -> "_Worker | None":
        with suppress(queue.Empty):
            while True:
                worker = self._idle.get_nowait()
                if worker.process.is_alive():
                    return worker
        return None

    def _new_worker(self) -> "_Worker":
        worker = _Worker()
        self._all.append(worker)
        if self._killed:
            worker.process.kill()
        return worker


class _Worker:
    def __init__(self) -> None:
        self._connection, theirs = _PROCESSES.Pipe()
        self.process = _PROCESSES.Process(target=_serve, args=(theirs,), daemon=True)
        with theirs, _ctrl_c_held_back():
            self.process.start()

    def call(self, function: Callable[..., _Value], arguments: tuple[object, ...]) -> _Value:
        try:
            self._connection.send((function, arguments))
            value, error = self._connection.recv()
        except (EOFError, OSError):
            self.process.join()
            raise WorkerDied(_last_words(self.process.exitcode)) from None
        if error:
            raise error
        return value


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
