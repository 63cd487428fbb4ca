"""Kernels in a package made for the purpose, imported anew after each change, as a new process would."""

import importlib
import sys
from pathlib import Path

import pytest

from tests.processes import PATIENCE, file_size_limit, needs_linux, python
from umrap_core.numerics.fingerprint import fingerprint

SOURCES = {
    "__init__": "",
    "constants": """
from enum import IntEnum
from typing import NamedTuple
import numpy as np
STEP = 1.0
SHIFT = 20.0
WEIGHTS = np.array([300.0, 0.0])
UNUSED = 7
class Side(IntEnum):
    LEFT = 0
class Pair(NamedTuple):
    low: float
    high: float
""",
    "inner": '''
from toy.constants import STEP
from umrap_core.numerics.compiled import kernel
@kernel
def stepped(x, times=1):
    """Prose."""
    return x + times * STEP
def reader():
    return "text"
''',
    "outer": """
import toy.constants
from toy.constants import WEIGHTS, Side
from toy.inner import stepped
from umrap_core.numerics.compiled import kernel
@kernel
def total(pair):
    return stepped(pair.low) + toy.constants.SHIFT + WEIGHTS[Side.LEFT.value]
""",
}


class Toy:
    def __init__(self, folder):
        self.folder = folder
        folder.mkdir()
        for name, source in SOURCES.items():
            (folder / f"{name}.py").write_text(source)

    def edit(self, old, new):
        [path] = [path for path in self.folder.glob("*.py") if old in path.read_text()]
        path.write_text(path.read_text().replace(old, new))

    def forget(self):
        for name in [name for name in sys.modules if name.partition(".")[0] == "toy"]:
            del sys.modules[name]

    def load(self):
        self.forget()
        return importlib.import_module("toy.outer").total

    def run(self):
        """The answer, and whether it had to be compiled."""
        total = self.load()
        return total(sys.modules["toy.constants"].Pair(0.0, 5000.0)), bool(total.stats.cache_misses)

    def cached(self):
        return list(Path(self.load().stats.cache_path).iterdir())


@pytest.fixture
def toy(tmp_path, monkeypatch):
    toy = Toy(tmp_path / "toy")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)  # Python's own cache misses edits within one second
    yield toy
    toy.forget()


def test_a_change_in_another_file_reaches_the_kernel_and_replaces_its_old_code(toy):
    assert toy.run() == (321, True)
    files = toy.cached()
    toy.edit("STEP = 1.0", "STEP = 2.0")
    assert toy.run() == (322, True)
    toy.edit("low: float\n    high: float", "high: float\n    low: float")
    assert toy.run() == (5322, True)
    assert toy.run() == (5322, False) and sorted(toy.cached()) == sorted(files)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("SHIFT = 20.0", "SHIFT = 30.0"),
        ("300.0", "400.0"),
        ("LEFT = 0", "LEFT = 1"),
        ("x + times", "x - times"),
        ("times=1", "times=2"),
        ("x, times=1", "times, x=1"),
    ],
)
def test_all_that_a_kernel_uses_is_in_its_fingerprint(toy, old, new):
    before = fingerprint(toy.load())
    toy.edit(old, new)
    assert fingerprint(toy.load()) != before


def test_prose_and_other_code_compile_nothing(toy):
    toy.run()
    toy.edit('"""Prose."""', '"""Other prose,\n\n    and more."""\n    # A comment.')
    toy.edit('return "text"', 'return "other text"')
    toy.edit("UNUSED = 7", "UNUSED = 8")
    toy.edit("import toy.constants", "\n\nimport toy.constants")
    assert toy.run() == (321, False)


def test_a_damaged_file_is_compiled_again(toy):
    toy.run()
    for damage in (lambda data: b"", lambda data: data[:-100] + bytes(100)):
        for path in toy.cached():
            path.write_bytes(damage(path.read_bytes()))
        assert toy.run() == (321, True)
    assert toy.run() == (321, False)


@needs_linux
def test_a_failed_write_does_no_harm_then_or_later(toy):
    toy.run()
    toy.edit("STEP = 1.0", "STEP = 2.0")
    with file_size_limit(2000):
        outcome = toy.run()
    assert outcome == (322, True) and {path.suffix for path in toy.cached()} == {".kernel"}
    assert toy.run() == (322, True)


@needs_linux
def test_processes_that_compile_at_once_leave_code_for_the_next(toy):
    script = "from toy.outer import *; print(total(toy.constants.Pair({0}, {0})))"
    with (
        python("-c", script.format(1), cwd=toy.folder.parent) as whole,
        python("-c", script.format(0.5), cwd=toy.folder.parent) as half,
    ):
        assert [process.communicate(timeout=PATIENCE)[0] for process in (whole, half)] == ["322.0\n", "321.5\n"]
    assert toy.run() == (321, False)
