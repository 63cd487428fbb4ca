"""Ending at once on Ctrl-C or SIGTERM, whatever is going on.

A KeyboardInterrupt would not do. It waits for the threads that are compiling or searching, an import can turn it into
another error, and the compiler's callbacks swallow it.
"""

import os
import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

_cleanups: list[Callable[[], object]] = []


def exit_on_signals() -> None:
    """Signals that the caller has turned off, as `nohup` does, stay off."""
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)
        if number and signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, _exit)


@contextmanager
def cleaning_up(cleanup: Callable[[], object]) -> Iterator[None]:
    """Call `cleanup` when the block ends, also if a signal ends the process. It may be called twice."""
    _cleanups.append(cleanup)
    try:
        yield
    finally:
        cleanup()
        _cleanups.remove(cleanup)


def _exit(number: int, frame: object) -> None:
    for cleanup in _cleanups[::-1]:
        with suppress(OSError):
            cleanup()
    os._exit(128 + number)
