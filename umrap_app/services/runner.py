"""Runs in the background, and the results kept from them."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from dataclasses import dataclass, field
from typing import TypeVar

from cachetools import LRUCache

from umrap_app.services.admission import Admission, Wait
from umrap_app.services.machine import memory_for_runs
from umrap_core.analysis.confidence import beliefs
from umrap_core.errors import Cancelled, InputError
from umrap_core.model.settings import Settings
from umrap_core.model.table import Table
from umrap_core.solvers.memory import peak_bytes
from umrap_core.solvers.result import Result
from umrap_core.solvers.run import run
from umrap_core.tables.rows.system import build_system

Inputs = tuple[Table, Settings]
_Value = TypeVar("_Value")

MOST_RUNS_AT_ONCE = 16
MOST_RESULTS = 64
MOST_RESULT_BYTES = 512 * 2**20
_POLL_SECONDS = 0.2


class Cancel(threading.Event):
    """Set by hand, or by itself once the work is no longer wanted. A run asks it several times a second."""

    def __init__(self, is_wanted: Callable[[], bool]) -> None:
        super().__init__()
        self._is_wanted = is_wanted

    def is_set(self) -> bool:
        if not self._is_wanted():
            self.set()
        return super().is_set()


@dataclass
class Job:
    inputs: Inputs
    cancel: Cancel
    future: Future[Result] = field(default_factory=Future)
    share: float = 0.0
    stage: str = "waiting"
    held_up: Wait | None = None
    """Why it has not started, while other runs are the reason."""

    def report(self, share: float, stage: str) -> None:
        self.share, self.stage, self.held_up = share, stage, None

    def check(self) -> None:
        if self.cancel.is_set():
            raise Cancelled

    def hold(self, reason: Wait) -> None:
        self.check()
        self.held_up = reason


class Runner:
    """One for the server. Each job has a thread of its own, so a long run holds up no other that memory allows."""

    def __init__(self, is_serving: Callable[[], bool] = lambda: True) -> None:
        """All work stops once `is_serving` says no. Until it has, Python cannot exit."""
        self._is_serving = is_serving
        self._admission = Admission(memory_for_runs, MOST_RUNS_AT_ONCE)
        self._results: LRUCache[Inputs, Result] = LRUCache(MOST_RESULT_BYTES, getsizeof=_room_taken)
        self._lock, self._estimating = threading.Lock(), threading.Lock()
        self.warm = _in_background(lambda: warm_up(Cancel(is_serving)))

    def cached(self, inputs: Inputs) -> Result | None:
        with self._lock:
            return self._results.get(inputs)

    def submit(self, inputs: Inputs, is_wanted: Callable[[], bool] = lambda: True) -> Job:
        """The run is cancelled once `is_wanted` says no."""
        job = Job(inputs, Cancel(lambda: self._is_serving() and is_wanted()))
        if result := self.cached(inputs):
            job.future.set_result(result)
        else:
            job.future = _in_background(lambda: self._work(job))
        return job

    def _work(self, job: Job) -> Result:
        while not wait([self.warm], _POLL_SECONDS).done:
            job.check()
        table, settings = job.inputs
        with self._estimating:  # one at a time, since it takes some memory itself
            job.check()
            system = build_system(table)
            need = peak_bytes(system, settings, job.check)
        with self._admission.turn(need, job.hold):
            job.check()
            # While it waited, another tab may have solved the same.
            result = self.cached(job.inputs) or run(system, settings, job.report, job.cancel)
            with self._lock, suppress(ValueError):  # a result larger than the whole cache is not kept
                self._results[job.inputs] = result
        return result


def _in_background(work: Callable[[], _Value]) -> Future[_Value]:
    future: Future[_Value] = Future()

    def settle() -> None:
        try:
            future.set_result(work())
        except Exception as error:
            future.set_exception(_without_arrays(error))

    threading.Thread(target=settle, name="umrap-run", daemon=False).start()
    return future


def _without_arrays(error: Exception) -> Exception:
    """A tab keeps its run's error, whose traceback would keep all the run's memory. Only a defect's is of use."""
    for kind in (Cancelled, MemoryError):
        if isinstance(error, kind):
            return kind()
    return InputError(*error.problems) if isinstance(error, InputError) else error


def _room_taken(result: Result) -> int:
    """Its bytes, but no less than an equal share of the cache, which bounds the number of results too."""
    table = result.designs.choice_table
    size = result.designs.picks.nbytes + 50 * len(result.designs) + table.hazard.nbytes + table.cost_deviation.nbytes
    return max(size, MOST_RESULT_BYTES // MOST_RESULTS)


def warm_up(cancel: threading.Event) -> None:
    """Compile the kernels that a usual run needs, or load them from disk."""
    row = {"mtbf": "L(100, 200)", "mttr": "1", "unit_cost": "L(1, 2)"}
    system = build_system(Table.from_records([row, row | {"mttr": "2"}]))
    beliefs(run(system, Settings(), cancel=cancel).designs, 0.5, None)
