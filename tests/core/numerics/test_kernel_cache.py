"""Kernels in a package made for the purpose, imported anew after each change, as a new process would."""

import importlib
import shutil
import sys
from pathlib import Path

import numba
import pytest
from numba.core.event import install_recorder

from tests.processes import PATIENCE, file_size_limit, needs_linux, python
from tests.support import ROOT
from umrap_core.numerics.compiled import KERNEL_SOURCES
from umrap_core.numerics.kernel_cache import FOLDERS_KEPT, KernelCache

SOURCES = {
    "__init__.py": """
from pathlib import Path
from umrap_core.numerics.compiled import Kernel, KernelCache
CACHE = KernelCache(Path(__file__).parent, ["model", "caps.py"])
def kernel(function):
    return Kernel(function, CACHE)
""",
    "caps.py": "STEP = 1.0",
    "advice.py": "WORDS = 'some'",
    "model/inner.py": """
from toy import kernel
from toy.caps import STEP
@kernel
def stepped(x, times=1):
    return x + times * STEP
""",
    "model/outer.py": """
from toy import kernel
from toy.model.inner import stepped
@kernel
def total(x):
    return stepped(x) + 20
""",
}


class Toy:
    def __init__(self, folder):
        self.folder = folder
        (folder / "model").mkdir(parents=True)
        for name, source in SOURCES.items():
            (folder / name).write_text(source)

    def edit(self, name, old, new):
        (self.folder / name).write_text((self.folder / name).read_text().replace(old, new))

    def forget(self):
        for name in [name for name in sys.modules if name.partition(".")[0] == "toy"]:
            del sys.modules[name]

    def load(self):
        self.forget()
        return importlib.import_module("toy.model.outer").total

    def run(self):
        """The answer, and whether it had to be compiled."""
        with install_recorder("numba:compile") as compilations:
            return self.load()(300.0), bool(compilations.buffer)


@pytest.fixture
def toy(tmp_path, monkeypatch):
    toy = Toy(tmp_path / "toy")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)  # Python's own cache misses edits within one second
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "user"))
    yield toy
    toy.forget()


def test_only_a_change_to_what_kernels_can_use_compiles_them_again(toy):
    assert toy.run() == (321, True)
    toy.edit("advice.py", "some", "others")
    assert toy.run() == (321, False)
    toy.edit("caps.py", "1.0", "2.0")
    assert toy.run() == (322, True)
    toy.edit("model/inner.py", "times=1", "times=2")
    assert toy.run() == (324, True)


def test_every_kernel_is_in_the_source_that_is_hashed():
    package = ROOT / "umrap_core"
    parts = {
        file.relative_to(package).parts[0] for file in package.rglob("*.py") if "@kernel" in file.read_text("utf-8")
    }
    assert {"model", "solvers"} <= parts <= set(KERNEL_SOURCES)


def test_old_folders_do_not_pile_up(toy):
    for step in range(FOLDERS_KEPT + 3):
        (toy.folder / "caps.py").write_text(f"STEP = {step}")
        folder = KernelCache(toy.folder, ["caps.py"]).folder_for(len).parent
    assert folder.exists() and len(list(folder.parent.iterdir())) == FOLDERS_KEPT


def test_a_host_programs_cache_stays_where_it_was(toy, tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "given"))
    toy.run()
    own = numba.njit(cache=True)(Toy.edit)
    assert Path(own.stats.cache_path).parent == tmp_path / "given"
    assert list((tmp_path / "given" / "umrap-kernels").rglob("*.nbc"))


@pytest.mark.parametrize("files", ["*.nbi", "*.nbc", "checksum"])
def test_a_damaged_file_is_compiled_again(toy, files):
    toy.run()
    for damage in (lambda data: b"", lambda data: data[:500] + b"\xff" * 1000 + data[1500:]):
        [path] = toy.folder.rglob(files)
        path.write_bytes(damage(path.read_bytes()))
        assert toy.run() == (321, True)
    assert toy.run() == (321, False)


@needs_linux
def test_folders_that_cannot_be_written_are_passed_over(toy, tmp_path):
    (toy.folder / "__pycache__").write_text("a file, not a folder")
    assert [toy.run(), toy.run()] == [(321, True), (321, False)]
    shutil.rmtree(tmp_path / "user")
    (tmp_path / "user").write_text("a file, not a folder")
    assert [toy.run(), toy.run()] == [(321, True), (321, True)]


@needs_linux
def test_a_failed_write_does_no_harm_then_or_later(toy):
    with file_size_limit(2000):
        outcome = toy.run()
    assert [outcome, toy.run(), toy.run()] == [(321, True), (321, True), (321, False)]


@needs_linux
def test_processes_that_compile_at_once_harm_neither_each_other_nor_the_next(toy):
    script = "from toy.model.outer import total; print(total({}))"
    with (
        python("-c", script.format(1), cwd=toy.folder.parent) as whole,
        python("-c", script.format(0.5), cwd=toy.folder.parent) as half,
    ):
        assert [process.communicate(timeout=PATIENCE)[0] for process in (whole, half)] == ["22.0\n", "21.5\n"]
    assert toy.run()[0] == 321 and toy.run() == (321, False)
