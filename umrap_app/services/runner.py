"""Runs in the background, and the results kept from them."""

import threading
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field

from cachetools import LRUCache

from umrap_core.analysis.confidence import beliefs
from umrap_core.errors import Cancelled
from umrap_core.model.table import Table
from umrap_core.result import Result
from umrap_core.run import run
from umrap_core.settings import Settings
from umrap_core.tables.rows.system import build_system

Inputs = tuple[Table, Settings]

MOST_RUNS_AT_ONCE = 16
MOST_RESULTS = 64
MOST_RESULT_BYTES = 512 * 2**20


@dataclass
class Job:
    inputs: Inputs
    future: Future[Result] = field(default_factory=Future)
    cancel: threading.Event = field(default_factory=threading.Event)
    share: float = 0.0
    stage: str = "waiting"

    def report(self, share: float, stage: str) -> None:
        self.share, self.stage = share, stage


class Runner:
    """One for the server. Each job has a thread of its own, so a long run holds up no other."""

    def __init__(self) -> None:
        self._pool = ThreadPoolExecutor(MOST_RUNS_AT_ONCE, thread_name_prefix="umrap-run")
        self._results: LRUCache[Inputs, Result] = LRUCache(MOST_RESULT_BYTES, getsizeof=_room_taken)
        self._lock = threading.Lock()
        self.warm = self._pool.submit(warm_up)

    def cached(self, inputs: Inputs) -> Result | None:
        with self._lock:
            return self._results.get(inputs)

    def submit(self, inputs: Inputs) -> Job:
        job = Job(inputs)
        if result := self.cached(inputs):
            job.future.set_result(result)
        else:
            job.future = self._pool.submit(self._work, job)
        return job

    def _work(self, job: Job) -> Result:
        self.warm.result()
        if job.cancel.is_set():
            raise Cancelled
        table, settings = job.inputs
        result = run(build_system(table), settings, job.report, job.cancel)
        with self._lock, suppress(ValueError):  # a result larger than the whole cache is not kept
            self._results[job.inputs] = result
        return result


def _room_taken(result: Result) -> int:
    """Its bytes, but no less than an equal share of the cache, which bounds the number of results too."""
    table = result.designs.choice_table
    size = result.designs.picks.nbytes + 50 * len(result.designs) + table.hazard.nbytes + table.cost_deviation.nbytes
    return max(size, MOST_RESULT_BYTES // MOST_RESULTS)


def warm_up() -> None:
    """Compile the kernels that a usual run needs, or load them from disk."""
    row = {"mtbf": "L(100, 200)", "mttr": "1", "unit_cost": "L(1, 2)"}
    beliefs(run(build_system(Table.from_records([row, row | {"mttr": "2"}])), Settings()).designs, 0.5, None)
