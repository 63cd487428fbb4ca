"""Letting jobs start as memory allows."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from umrap_app.services.machine import MB

_POLL_SECONDS = 0.2


@dataclass(eq=False)
class _Job:
    need: int
    started: bool = False


class Admission:
    """First come, first served, but a job that fits may pass one that waits, if that cannot delay the other.

    A job that may need more than the whole budget goes alone, since needs are upper estimates.
    """

    def __init__(self, measure_budget: Callable[[], int], most_at_once: int) -> None:
        """The budget is measured anew whenever a job finds no other."""
        self._measure_budget, self._most_at_once = measure_budget, most_at_once
        self._budget = 0
        self._jobs: list[_Job] = []  # in the order of their coming
        self._changed = threading.Condition()

    @contextmanager
    def turn(self, need: int, waiting: Callable[[str], None]) -> Iterator[None]:
        """Hold `need` bytes for the block. Until it can start, `waiting` is often told why, and may raise."""
        job = _Job(need)
        with self._changed:
            if not self._jobs:
                self._budget = self._measure_budget()
            self._jobs.append(job)
            self._start_what_fits()
        try:
            while reason := self._why_waiting(job):
                waiting(reason)
                with self._changed:
                    self._changed.wait_for(lambda: job.started, _POLL_SECONDS)
            yield
        finally:
            with self._changed:
                self._jobs.remove(job)
                self._start_what_fits()

    def _why_waiting(self, job: _Job) -> str:
        """Empty once it has started."""
        with self._changed:
            if job.started:
                return ""
            ahead = self._jobs.index(job)
            place = f"Jobs ahead of it: {ahead:,}." if ahead else "It is next."
            if sum(other.started for other in self._jobs) >= self._most_at_once:
                return f"Waiting for another job to end. {place}"
            need, budget = job.need // MB, self._budget // MB
            return f"Waiting for memory: this job may need {need:,} MB, and all jobs share {budget:,} MB. {place}"

    def _start_what_fits(self) -> None:
        for job in self._jobs:
            job.started = job.started or self._may_start(job)
        self._changed.notify_all()

    def _may_start(self, job: _Job) -> bool:
        going = [other.need for other in self._jobs if other.started]
        if not going:
            return True
        if len(going) >= self._most_at_once or sum(going) + job.need > self._budget:
            return False
        # Each job that is passed must still fit once those that came before it have ended.
        for place, passed in enumerate(self._jobs[: self._jobs.index(job)]):
            later = sum(other.need for other in self._jobs[place:] if other.started)
            if not passed.started and passed.need + later + job.need > self._budget:
                return False
        return True
