import psutil
import pytest

from tests.processes import needs_linux
from umrap_app.services.machine import MB, memory_for_runs, usable_cores
from umrap_core import InputError

VERSION_2 = {
    "own": "0::/site/umrap\n",
    "site/memory.max": str(150 * MB),
    "site/memory.stat": f"anon {40 * MB}\nshmem {10 * MB}\nfile {90 * MB}\n",
    "site/umrap/memory.max": "max",
    "site/cpu.max": "max 100000",
    "site/umrap/cpu.max": "50000 100000",
}
VERSION_1_IN_A_CONTAINER = {
    "own": "4:memory:/unseen\n2:cpu,cpuacct:/unseen\n0::/\n",
    "memory/memory.limit_in_bytes": str(150 * MB),
    "memory/memory.stat": f"shmem {10 * MB}\ntotal_rss {40 * MB}\ntotal_shmem {10 * MB}\ntotal_cache {90 * MB}\n",
    "cpu,cpuacct/cpu.cfs_quota_us": "100000",
    "cpu,cpuacct/cpu.cfs_period_us": "100000",
}


@pytest.fixture(autouse=True)
def no_override(monkeypatch):
    monkeypatch.delenv("UMRAP_MEMORY_MB", raising=False)


@pytest.mark.parametrize("files", [VERSION_2, VERSION_1_IN_A_CONTAINER])
def test_control_groups_count(files, tmp_path):
    for name, text in files.items():
        path = tmp_path / ("proc/self/cgroup" if name == "own" else f"sys/fs/cgroup/{name}")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    assert (memory_for_runs(tmp_path), usable_cores(tmp_path)) == (80 * MB, 1)


@needs_linux
def test_a_limit_on_the_address_space_counts():
    import resource

    before = resource.getrlimit(resource.RLIMIT_AS)
    resource.setrlimit(resource.RLIMIT_AS, (psutil.Process().memory_info().vms + 200 * MB, before[1]))
    try:
        memory = memory_for_runs()
    finally:
        resource.setrlimit(resource.RLIMIT_AS, before)
    assert 0 < memory < 200 * MB


def test_the_user_has_the_last_word(monkeypatch):
    monkeypatch.setenv("UMRAP_MEMORY_MB", "999999")
    assert memory_for_runs() == 999_999 * MB
    for wrong in ("0", "-1", "4 GB"):
        monkeypatch.setenv("UMRAP_MEMORY_MB", wrong)
        with pytest.raises(InputError, match="whole number of megabytes"):
            memory_for_runs()
