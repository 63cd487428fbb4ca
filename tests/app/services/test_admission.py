import threading
from contextlib import suppress

import pytest

from tests.processes import wait_until
from umrap_app.services.admission import Admission
from umrap_app.services.machine import MB
from umrap_core import Cancelled


class Run:
    """Holds its turn on a thread until it is ended."""

    def __init__(self, admission, megabytes):
        self.started, self.reason, self._ended = False, None, threading.Event()
        self._thread = threading.Thread(target=self._work, args=(admission, megabytes * MB), daemon=True)
        self._thread.start()
        wait_until(lambda: self.started or self.reason)

    def end(self):
        self._ended.set()
        self._thread.join()

    def _work(self, admission, need):
        with suppress(Cancelled), admission.turn(need, self._waiting):
            self.started = True
            self._ended.wait()

    def _waiting(self, reason):
        self.reason = reason
        if self._ended.is_set():
            raise Cancelled


def runs_of(*needs, most_at_once=16):
    admission = Admission(lambda: 1000 * MB, most_at_once)
    return [Run(admission, need) for need in needs]


def end(runs):
    for run in runs:
        run.end()


@pytest.mark.parametrize(
    ("needs", "started"),
    [
        ([500, 500, 1], [True, True, False]),
        ([5000, 1], [True, False]),
        ([600, 600, 300], [True, False, True]),  # a small run passes
        ([600, 900, 300], [True, False, False]),  # unless it would keep the other waiting
        ([100, 950, 40, 40], [True, False, True, False]),
    ],
)
def test_who_starts(needs, started):
    runs = runs_of(*needs)
    assert [run.started for run in runs] == started
    end(runs)


def test_those_who_wait_are_told_why_and_start_in_their_order():
    first, second, third = runs = runs_of(700, 700, 700)
    assert third.reason == (
        "Waiting for memory: this job may need 700 MB, and all jobs share 1,000 MB. Jobs ahead of it: 2."
    )
    first.end()
    wait_until(lambda: second.started and third.reason.endswith("ahead of it: 1."))
    assert not third.started
    end(runs)


def test_one_who_gives_up_makes_way():
    _, large, small = runs = runs_of(600, 900, 300)
    large.end()
    wait_until(lambda: small.started)
    assert not large.started
    end(runs)


def test_the_number_of_runs_is_bounded_too():
    runs = runs_of(1, 1, 1, most_at_once=2)
    assert not runs[2].started and "another job to end" in runs[2].reason
    end(runs)
