import errno
import threading

import pytest

from tests.processes import wait_until
from tests.support import DATA
from umrap_app.services import runner
from umrap_app.services.jobs import Task
from umrap_app.services.workspace import example_study
from umrap_core import Cancelled, InputError, load
from umrap_core.model.settings import Settings
from umrap_core.solvers.room import reserved

LONG_RUN = (load(DATA / "plant_200.csv").table, Settings("paper", colony_size=2000, cycles=10_000))


def solve(server, inputs, is_wanted=lambda: True):
    return server.submit(server.solving(inputs), is_wanted)


def going_on(until, **options):
    """A task that needs all memory, and takes no processor."""

    def work(job):
        while not until.wait(0.01):
            job.report(0.5, "busy")
        return "done"

    return Task("job", None, work, lambda job: 2**60, **options)


def test_results_are_cached_within_bounds(monkeypatch):
    monkeypatch.setattr(runner, "MOST_RESULTS", 2)
    server = runner.Runner()
    inputs = [(example_study("paper").table, Settings(seed=seed)) for seed in range(3)]
    results = [solve(server, one).future.result() for one in inputs]
    assert solve(server, inputs[2]).future.result() is results[2]
    assert server.cached(inputs[0]) is None


def test_a_long_run_blocks_no_other_and_is_not_cached_when_cancelled():
    server = runner.Runner()
    slow = solve(server, LONG_RUN)
    quick = solve(server, (example_study("paper").table, Settings()))
    assert quick.future.result().expected_front.size == 263 and not slow.future.done()
    slow.cancel.set()
    assert isinstance(slow.future.exception(), Cancelled) and server.cached(LONG_RUN) is None


def test_a_run_waits_for_memory_and_starts_when_the_tab_before_it_has_gone(monkeypatch):
    monkeypatch.setenv("UMRAP_MEMORY_MB", "1")
    server, tab_closed = runner.Runner(), threading.Event()
    slow = solve(server, LONG_RUN, lambda: not tab_closed.is_set())
    try:
        wait_until(lambda: slow.stage != "waiting")
        quick = solve(server, (example_study("paper").table, Settings()))
        assert "Waiting for memory" in str(wait_until(lambda: quick.held_up))
    finally:
        tab_closed.set()
    assert quick.future.result().expected_front.size == 263 and not quick.held_up
    assert isinstance(slow.future.exception(), Cancelled)


def test_runs_stop_with_the_server_whether_they_go_on_or_wait(monkeypatch):
    monkeypatch.setenv("UMRAP_MEMORY_MB", "1")
    stopped = threading.Event()
    server = runner.Runner(lambda: not stopped.is_set())
    jobs = [solve(server, LONG_RUN), solve(server, LONG_RUN)]
    try:
        wait_until(lambda: any(job.held_up for job in jobs))
    finally:
        stopped.set()
    assert [type(job.future.exception()) for job in jobs] == [Cancelled, Cancelled]


def test_a_light_job_passes_the_queue_and_joins_it_only_if_it_goes_on():
    server, first_ends, second_ends = runner.Runner(), threading.Event(), threading.Event()
    first = server.submit(going_on(first_ends))
    try:
        wait_until(lambda: first.stage == "busy")
        assert server.submit(Task("job", None, lambda job: 7, lambda job: 2**60, is_light=True)).future.result() == 7
        second = server.submit(going_on(second_ends, is_light=True))
        assert "Waiting for memory" in str(wait_until(lambda: second.held_up)) and second.stage == "busy"
    finally:
        first_ends.set()
        second_ends.set()
    assert second.future.result() == "done" and not second.held_up


def fail(error, cause=None):
    raise error from cause


@pytest.mark.parametrize(
    "work",
    [
        lambda job: reserved((2**58,)),
        lambda job: fail(OSError(errno.ENOMEM, "Nicht genügend Hauptspeicher")),
        lambda job: fail(RuntimeError("can't start new thread")),
        lambda job: fail(ImportError("no pandas"), ImportError("x.so: failed to map segment from shared object")),
    ],
)
def test_running_out_of_memory_is_said_in_words(work):
    error = runner.Runner().submit(Task("job", None, work, lambda job: 0)).future.exception()
    assert isinstance(error, InputError) and "ran out of memory" in str(error)


def test_a_defect_is_not_blamed_on_memory():
    job = runner.Runner().submit(Task("job", None, lambda job: fail(OSError(errno.EIO, "I/O")), lambda job: 0))
    assert isinstance(job.future.exception(), OSError)
