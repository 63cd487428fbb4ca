"""Real processes for tests of signals and limits."""

import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import pytest

from tests.support import ROOT

needs_linux = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's signals, limits and devices")
PATIENCE = 120
"""Seconds after which a process counts as hanging. The runs that tests stop would take hours."""


@contextmanager
def python(*arguments, **options):
    """In a process group of its own, as a terminal would start it. The group ends with the block."""
    defaults = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "env": os.environ | {"PYTHONPATH": str(ROOT)}}
    command = [sys.executable, *map(str, arguments)]
    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # else a test run in the background ignores it
    try:
        process = subprocess.Popen(command, text=True, start_new_session=True, **defaults | options)
    finally:
        signal.signal(signal.SIGINT, before)
    with process:
        try:
            yield process
        finally:
            if process.poll() is None:
                with suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)


def wait_until(condition):
    """Returns the condition's first true value."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never came about"
        time.sleep(0.01)
    return value


@contextmanager
def file_size_limit(size):
    """As under `ulimit -f`. To a writer it is much like a full disk."""
    import resource

    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
