"""Letting runs start as memory allows."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from umrap_app.services.machine import MB

_POLL_SECONDS = 0.2


@dataclass(frozen=True)
class Wait:
    """Why a run has not started. `str()` says it in a sentence."""

    ahead: int
    """The runs that came earlier, going on or waiting."""
    need: int | None
    """Its bytes, if it is memory that it waits for."""
    budget: int

    def __str__(self) -> str:
        place = f"Runs ahead of it: {self.ahead:,}." if self.ahead else "It is next."
        if self.need is None:
            return f"Waiting for another run to end. {place}"
        return (
            f"Waiting for memory: this run may need {self.need // MB:,} MB, and all runs share "
            f"{self.budget // MB:,} MB. {place}"
        )


@dataclass(eq=False)
class _Run:
    need: int
    started: bool = False


class Admission:
    """First come, first served, but a run that fits may pass one that waits, if that cannot delay the other.

    A run that may need more than the whole budget goes alone, since needs are upper estimates.
    """

    def __init__(self, measure_budget: Callable[[], int], most_at_once: int) -> None:
        """The budget is measured anew whenever a run finds no other."""
        self._measure_budget, self._most_at_once = measure_budget, most_at_once
        self._budget = 0
        self._runs: list[_Run] = []  # in the order of their coming
        self._changed = threading.Condition()

    @contextmanager
    def turn(self, need: int, waiting: Callable[[Wait], None]) -> Iterator[None]:
        """Hold `need` bytes for the block. Until it can start, `waiting` is called often, and may raise to give up."""
        run = _Run(need)
        with self._changed:
            if not self._runs:
                self._budget = self._measure_budget()
            self._runs.append(run)
            self._start_what_fits()
        try:
            while wait := self._wait_of(run):
                waiting(wait)
                with self._changed:
                    self._changed.wait_for(lambda: run.started, _POLL_SECONDS)
            yield
        finally:
            with self._changed:
                self._runs.remove(run)
                self._start_what_fits()

    def _wait_of(self, run: _Run) -> Wait | None:
        with self._changed:
            if run.started:
                return None
            is_full = sum(other.started for other in self._runs) >= self._most_at_once
            return Wait(self._runs.index(run), None if is_full else run.need, self._budget)

    def _start_what_fits(self) -> None:
        for run in self._runs:
            run.started = run.started or self._may_start(run)
        self._changed.notify_all()

    def _may_start(self, run: _Run) -> bool:
        going = [other.need for other in self._runs if other.started]
        if not going:
            return True
        if len(going) >= self._most_at_once or sum(going) + run.need > self._budget:
            return False
        # Each run that is passed must still fit once those that came before it have ended.
        for place, passed in enumerate(self._runs[: self._runs.index(run)]):
            later = sum(other.need for other in self._runs[place:] if other.started)
            if not passed.started and passed.need + later + run.need > self._budget:
                return False
        return True
