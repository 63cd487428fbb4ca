"""Real signals to real commands."""

import os
import select
import signal
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from tests.processes import PATIENCE, needs_linux, python, wait_until
from tests.support import DATA, PAPER
from umrap_app.services.machine import usable_cores
from umrap_core import load
from umrap_core.model.settings import Settings
from umrap_core.study.document import Study
from umrap_core.study.file import study_json

pytestmark = needs_linux
needs_two_cores = pytest.mark.skipif(usable_cores() < 2, reason="needs two workers")
LONG_SEARCH = ["--method", "paper", "--colony-size", "2000", "--cycles", "10000"]
BATCH = ["-m", "umrap_app", "solve", "--out-dir", "out"]


@pytest.fixture(autouse=True)
def long_study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    settings = Settings("paper", colony_size=2000, cycles=10_000)
    Path("long.json").write_text(study_json(Study("", load(DATA / "plant_200.csv").table, settings)))


def workers_of(process):
    with suppress(psutil.NoSuchProcess):
        return [child for child in psutil.Process(process.pid).children() if "spawn_main" in str(child.cmdline())]
    return []


def has_loaded(pid, library):
    return library in Path(f"/proc/{pid}/maps").read_text()


def last_words(process):
    """Workers share its streams, so this returns only once they too have ended."""
    return process.communicate(timeout=PATIENCE)[1]


@pytest.mark.parametrize("library", ["numpy", "llvmlite"])
def test_ctrl_c_during_the_imports(library):
    with python("-m", "umrap_app", "solve", "long.json") as process:
        wait_until(lambda: has_loaded(process.pid, library))
        process.send_signal(signal.SIGINT)
        assert (last_words(process), process.returncode) == ("", 130)


def test_a_limit_that_leaves_no_room_for_openblas_ends_the_command():
    script = """
import resource, sys, psutil
from umrap_app.cli import flags, main, solve
resource.setrlimit(resource.RLIMIT_AS, (psutil.Process().memory_info().vms + 60 * 2**20, -1))
sys.exit(main.main(["solve", "example:paper"]))
"""
    with python("-c", script) as process:
        assert "ran out of memory" in last_words(process) and process.returncode == 2


def test_ctrl_c_while_a_batch_starts_its_workers():
    with python(*BATCH, "long.json", "long.json") as process:
        worker = wait_until(lambda: workers_of(process))[0]
        worker.send_signal(signal.SIGINT)  # the terminal may reach it first
        wait_until(lambda: has_loaded(worker.pid, "numpy"))
        os.killpg(process.pid, signal.SIGINT)
        assert (last_words(process), process.returncode) == ("", 130)


@needs_two_cores
def test_sigterm_ends_a_batch_in_which_one_table_is_solved_and_one_waits_for_memory(monkeypatch):
    monkeypatch.setenv("UMRAP_MEMORY_MB", "1000")
    table = DATA / "plant_1000.csv"
    with python(*BATCH, "--resolution", "0", table, table) as process:
        assert select.select([process.stderr], [], [], PATIENCE)[0]
        assert "plant_1000.csv: Waiting for memory" in process.stderr.readline()
        process.terminate()
        assert (last_words(process), process.returncode) == ("", 143)


@needs_two_cores
def test_a_batch_that_is_killed_keeps_its_finished_tables_and_leaves_no_worker():
    with python(*BATCH, "long.json", PAPER) as process:
        wait_until(Path("out/paper.csv").exists)
        process.kill()
        assert "Traceback" not in last_words(process)
    assert list(Path("out").iterdir()) == [Path("out/paper.csv")]


def test_a_killed_worker_fails_its_own_table_alone_and_affinity_sets_the_number_of_workers():
    one_core = {min(os.sched_getaffinity(0))}
    script = (
        f"import os, sys; os.sched_setaffinity(0, {one_core}); from umrap_app.cli.main import main; sys.exit(main())"
    )
    with python("-c", script, *BATCH[2:], "long.json", PAPER) as process:
        first = wait_until(lambda: workers_of(process))[0]
        wait_until(lambda: has_loaded(first.pid, "llvmlite"))
        assert workers_of(process) == [first]
        first.kill()
        assert "long.json: not solved. Its process was ended by signal 9" in last_words(process)
    assert process.returncode == 2 and list(Path("out").iterdir()) == [Path("out/paper.csv")]
