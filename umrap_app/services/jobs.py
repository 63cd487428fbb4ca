"""The one way in which long work is done: on a thread of its own, as memory allows, with progress and Cancel."""

import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Generic, TypeVar

from umrap_app.services.admission import Admission
from umrap_app.services.out_of_memory import OUT_OF_MEMORY, is_out_of_memory
from umrap_core.errors import Cancelled, InputError

Value = TypeVar("Value")

_HEAD_START_SECONDS = 1.0


@dataclass(frozen=True)
class Task(Generic[Value]):
    """A run, a question about its result, or an export."""

    name: str
    """As in "The run was cancelled"."""
    subject: object
    """All that the outcome depends on, so that a change can be told."""
    work: Callable[["Job"], Value]
    """It calls the job's `report` often."""
    need: Callable[["Job"], int]
    """An upper estimate of its bytes."""
    is_light: bool = False
    """Whether it is mostly over at once. It then starts out of turn, and queues only if it goes on."""


class Cancel(threading.Event):
    """Set by hand, or by itself once the work is no longer wanted. A job asks it several times a second."""

    def __init__(self, is_wanted: Callable[[], bool]) -> None:
        super().__init__()
        self._is_wanted = is_wanted

    def is_set(self) -> bool:
        if not self._is_wanted():
            self.set()
        return super().is_set()


class Job(Generic[Value]):
    """A task that has been started."""

    def __init__(self, task: Task[Value], admission: Admission, is_wanted: Callable[[], bool]) -> None:
        self.task, self.cancel, self.began = task, Cancel(is_wanted), time.monotonic()
        self.future: Future[Value] = Future()
        self.share, self.stage = 0.0, "waiting"
        self.held_up = ""
        """Why it stands still, while other jobs are the reason."""
        self._admission, self._turn = admission, ExitStack()
        self._queues_at = self.began + (_HEAD_START_SECONDS if task.is_light else 0)
        try:
            threading.Thread(target=self._work, name="umrap-job", daemon=False).start()
        except RuntimeError as error:
            self.future.set_exception(_without_arrays(error))

    @property
    def is_running(self) -> bool:
        return not self.future.done() and not self.cancel.is_set()

    @property
    def value(self) -> Value | None:
        """None unless it has succeeded."""
        return self.future.result() if self.future.done() and not self.future.exception() else None

    def check(self) -> None:
        if self.cancel.is_set():
            raise Cancelled

    def report(self, share: float, stage: str) -> None:
        """Raises Cancelled to stop the work, and returns only when the job may go on."""
        self.check()
        if time.monotonic() >= self._queues_at:
            self._queues_at = math.inf
            self._turn.enter_context(self._admission.turn(self.task.need(self), self._hold))
        self.share, self.stage, self.held_up = share, stage, ""

    def _hold(self, reason: str) -> None:
        self.check()
        self.held_up = reason

    def _work(self) -> None:
        try:
            with self._turn:
                self.report(0.0, "waiting")
                value = self.task.work(self)
                self.check()
        except Exception as error:
            self.future.set_exception(_without_arrays(error))
        else:
            self.future.set_result(value)


def _without_arrays(error: Exception) -> Exception:
    """A tab keeps its job's error, whose traceback would keep all the job's memory. Only a defect's is of use."""
    if isinstance(error, Cancelled):
        return Cancelled()
    if is_out_of_memory(error):
        return InputError(OUT_OF_MEMORY)
    return InputError(*error.problems) if isinstance(error, InputError) else error
