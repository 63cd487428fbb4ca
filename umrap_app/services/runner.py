"""The server's jobs, the tasks that solve and ask, and the results kept from runs."""

import threading
from collections.abc import Callable
from concurrent.futures import wait
from contextlib import suppress
from functools import partial

from cachetools import LRUCache

from umrap_app.services.admission import Admission
from umrap_app.services.jobs import Job, Task, Value
from umrap_app.services.machine import memory_for_runs
from umrap_core.analysis.confidence import beliefs
from umrap_core.model.settings import Settings
from umrap_core.model.table import Table
from umrap_core.solvers.memory import peak_bytes
from umrap_core.solvers.methods import Report
from umrap_core.solvers.result import Result
from umrap_core.solvers.run import run
from umrap_core.tables.rows.system import build_system

Inputs = tuple[Table, Settings]

MOST_JOBS_AT_ONCE = 16
MOST_RESULTS = 64
MOST_RESULT_BYTES = 512 * 2**20
_POLL_SECONDS = 0.2


class Runner:
    """One for the server. Each job has a thread of its own, so a long one holds up no other that memory allows."""

    def __init__(self, is_serving: Callable[[], bool] = lambda: True) -> None:
        """All work stops once `is_serving` says no. Until it has, Python cannot exit."""
        self._is_serving = is_serving
        self._admission = Admission(memory_for_runs, MOST_JOBS_AT_ONCE)
        self._results: LRUCache[Inputs, Result] = LRUCache(MOST_RESULT_BYTES, getsizeof=_room_taken)
        self._needs: LRUCache[Inputs, int] = LRUCache(MOST_RESULTS)
        self._lock, self._estimating = threading.Lock(), threading.Lock()
        self.warm = self.submit(Task("start", None, _warm_up, need=lambda job: 0)).future

    def submit(self, task: Task[Value], is_wanted: Callable[[], bool] = lambda: True) -> Job[Value]:
        """The job is cancelled once `is_wanted` says no."""
        return Job(task, self._admission, lambda: self._is_serving() and is_wanted())

    def cached(self, inputs: Inputs) -> Result | None:
        with self._lock:
            return self._results.get(inputs)

    def solving(self, inputs: Inputs) -> Task[Result]:
        table, settings = inputs

        def solve(job: Job) -> Result:
            # While it waited, another tab may have solved the same.
            result = self.cached(inputs) or run(build_system(table), settings, job.report, job.cancel)
            with self._lock, suppress(ValueError):  # a result larger than the whole cache is not kept
                self._results[inputs] = result
            return result

        return Task("run", inputs, solve, partial(self._need_of_run, inputs), is_light=bool(self.cached(inputs)))

    def asking(self, result: Result, subject: object, ask: Callable[[Report], Value]) -> Task[Value]:
        """A question about a result. Most take no search, and the hardest take as much as the run did."""
        need = partial(self._need_of_run, (result.system.table, result.settings))
        return Task("search", subject, lambda job: ask(job.report), need, is_light=True)

    def _need_of_run(self, inputs: Inputs, job: Job) -> int:
        while not wait([self.warm], _POLL_SECONDS).done:
            job.check()
        table, settings = inputs
        with self._estimating:  # one at a time, since it takes some memory itself
            job.check()
            if inputs not in self._needs:
                self._needs[inputs] = peak_bytes(build_system(table), settings, job.check)
            return self._needs[inputs]


def _room_taken(result: Result) -> int:
    """Its bytes, but no less than an equal share of the cache, which bounds the number of results too."""
    table = result.designs.choice_table
    size = result.designs.picks.nbytes + 50 * len(result.designs) + table.hazard.nbytes + table.cost_deviation.nbytes
    return max(size, MOST_RESULT_BYTES // MOST_RESULTS)


def _warm_up(job: Job) -> None:
    """Compile the kernels that a usual run needs, or load them from disk."""
    row = {"mtbf": "L(100, 200)", "mttr": "1", "unit_cost": "L(1, 2)"}
    system = build_system(Table.from_records([row, row | {"mttr": "2"}]))
    beliefs(run(system, Settings(), cancel=job.cancel).designs, 0.5, None)
