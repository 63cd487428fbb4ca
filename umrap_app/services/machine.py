"""This machine: the names under which it reaches itself, and the cores and the memory that this process may use."""

import math
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

from umrap_core.errors import InputError

LOCAL_HOSTS = ("localhost", "127.0.0.1", "::1")
MB = 2**20
_SHARE_FOR_RUNS = 0.8
"""Of the free memory. The rest is for pages, exports and the results that are kept."""
_BLAS_BYTES, _BLAS_THREAD_BYTES = 64 * MB, 41 * MB
_ROOT = Path("/")


def usable_cores(root: Path = _ROOT) -> int:
    """Those that affinity allows, or fewer under a control group's quota. `root` holds /proc and /sys."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    for group in _control_groups(root, "cpu"):
        match _numbers(group / "cpu.max") or _numbers(group / "cpu.cfs_quota_us", group / "cpu.cfs_period_us"):
            case [quota, period] if quota > 0:
                cores = min(cores, math.ceil(quota / period))
    return cores


def memory_for_runs(root: Path = _ROOT) -> int:
    """The bytes that runs may take between them, if none is going on now."""
    if given := os.environ.get("UMRAP_MEMORY_MB", "").strip():
        if not (given.isdecimal() and len(given) < 16 and int(given) > 0):
            raise InputError(f"UMRAP_MEMORY_MB must be a whole number of megabytes, such as 4000, not {given!r}.")
        return int(given) * MB
    free = min(psutil.virtual_memory().available, *_left_in_control_groups(root), *_left_under_ulimit(), sys.maxsize)
    return max(int(_SHARE_FOR_RUNS * free), 0)


def check_room_for_blas() -> None:
    """numba will load scipy's OpenBLAS, which tries for ever if a `ulimit` leaves no room for its buffers.

    It takes one for each of its threads, and starts as many as numpy's OpenBLAS has started by now.
    """
    if any(left < _BLAS_BYTES + _BLAS_THREAD_BYTES * psutil.Process().num_threads() for left in _left_under_ulimit()):
        raise MemoryError


def _left_in_control_groups(root: Path) -> Iterator[int]:
    for group in _control_groups(root, "memory"):
        for name in ("memory.max", "memory.high", "memory.limit_in_bytes"):
            for limit in _numbers(group / name):
                yield limit - _held_by(group)


def _held_by(group: Path) -> int:
    """Leaves out cached files, which make way."""
    with suppress(OSError, ValueError):
        counts = dict(line.split() for line in (group / "memory.stat").read_text().splitlines())
        # Version 1 lists `shmem` as well, and its totals include that.
        names = ("total_rss", "total_shmem") if "total_rss" in counts else ("anon", "shmem")
        return sum(int(counts.get(name, 0)) for name in names)
    return 0


def _left_under_ulimit() -> Iterator[int]:
    if sys.platform == "win32":
        return
    import resource

    used = psutil.Process().memory_info()
    for kind, taken in ((resource.RLIMIT_AS, used.vms), (resource.RLIMIT_DATA, getattr(used, "data", used.rss))):
        limit, _ = resource.getrlimit(kind)
        if limit != resource.RLIM_INFINITY:
            yield limit - taken


def _control_groups(root: Path, controller: str) -> Iterator[Path]:
    """The folders of this process's groups and of all above them, in either version of Linux's control groups."""
    with suppress(OSError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, name = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                own = Path(name.lstrip("/"))
                yield from (root / "sys/fs/cgroup" / controllers / folder for folder in (own, *own.parents))


def _numbers(*files: Path) -> list[int]:
    """None where a file is missing, or says "max"."""
    try:
        return [int(word) for file in files for word in file.read_text().split()]
    except (OSError, ValueError):
        return []
