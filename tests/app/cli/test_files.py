"""Outputs that cannot be written, and streams that fail."""

import errno
import os
import signal
import stat
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from tests.processes import PATIENCE, file_size_limit, needs_linux, python
from tests.support import PAPER
from umrap_app.cli.files import write
from umrap_app.cli.main import main
from umrap_app.cli.streams import ForgivingStream

pytestmark = needs_linux
SOLVE = ["solve", "example:paper"]


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "w") as pipe:
        yield pipe


@pytest.mark.parametrize(("flag", "name"), [("--out", "keep.csv"), ("--out", "keep.xlsx"), ("--report", "keep.html")])
def test_a_write_that_fails_leaves_the_earlier_file(flag, name, capsys):
    Path(name).write_text("earlier")
    with file_size_limit(16_384):
        status = main([*SOLVE, flag, name])
    assert status == 2 and f"{name} cannot be written: File too large." in capsys.readouterr().err
    assert {path.name: path.read_text() for path in Path().iterdir()} == {name: "earlier"}


def test_a_signal_during_a_write_leaves_the_earlier_file():
    script = """
import os, pathlib, signal
from umrap_app.cli import files, stopping
stopping.exit_on_signals()
os.fsync = lambda file: signal.raise_signal(signal.SIGTERM)
files.write(pathlib.Path("keep.csv"), b"later")
"""
    Path("keep.csv").write_text("earlier")
    with python("-c", script) as process:
        assert process.wait(PATIENCE) == 128 + signal.SIGTERM
    assert {path.name: path.read_text() for path in Path().iterdir()} == {"keep.csv": "earlier"}


@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_no_link_to_the_input_is_overwritten(link, capsys):
    Path("plant.csv").write_bytes(PAPER.read_bytes())
    link("plant.csv", "out.csv")
    assert main(["solve", "plant.csv", "--out", "out.csv"]) == 2 and "would overwrite" in capsys.readouterr().err
    assert Path("out.csv").read_bytes() == PAPER.read_bytes()


def test_a_replaced_file_keeps_its_permissions_and_its_symbolic_link():
    Path("private.csv").touch(0o600)
    Path("link.csv").symlink_to("private.csv")
    write(Path("link.csv"), b"later")
    assert Path("link.csv").is_symlink() and Path("private.csv").read_text() == "later"
    assert stat.S_IMODE(Path("private.csv").stat().st_mode) == 0o600


def test_a_pipe_or_an_open_file_is_written_in_place():
    reader, writer = os.pipe()
    with os.fdopen(reader, "rb") as pipe, os.fdopen(writer, "wb"), Path("open.csv").open("w+b") as file:
        write(Path(f"/dev/fd/{writer}"), b"one")
        write(Path(f"/dev/fd/{file.fileno()}"), b"two")
        assert (pipe.read(3), file.read()) == (b"one", b"two")


def test_the_longest_name_works_and_a_longer_one_is_refused_before_any_work(capsys):
    write(Path("a" * 255), b"x")
    assert Path("a" * 255).read_text() == "x"
    for flag in ("--out", "--report", "--out-dir"):
        assert main([*SOLVE, flag, "a" * 300]) == 2
        [message] = capsys.readouterr().err.splitlines()
        assert message.endswith("File name too long.")


def test_files_are_written_though_nobody_reads_the_messages(closed_pipe):
    arguments = ["-m", "umrap_app", *SOLVE, "example:paper", "--out-dir", "."]
    with python(*arguments, stdout=closed_pipe, stderr=closed_pipe) as process:
        assert process.wait(PATIENCE) == 0
    assert sorted(map(str, Path().iterdir())) == ["paper-2.csv", "paper.csv"]


@pytest.mark.parametrize("is_closed_at_start", [False, True])
def test_closed_streams_change_neither_the_files_nor_the_status(is_closed_at_start, closed_pipe, monkeypatch):
    for name in ("stdout", "stderr"):
        monkeypatch.setattr(sys, name, None if is_closed_at_start else closed_pipe)
    assert main([*SOLVE, "--out", "out.csv"]) == 0 and main(["solve", "missing.csv"]) == 2
    assert len(Path("out.csv").read_text().splitlines()) > 263


@pytest.mark.parametrize(("platform", "is_lost"), [("win32", False), ("linux", True)])
def test_windows_calls_a_closed_pipe_an_invalid_argument(platform, is_lost, monkeypatch):
    def write(text):
        raise OSError(errno.EINVAL, "Invalid argument")

    with Path("pipe").open("w") as pipe, monkeypatch.context() as patch:
        stream = ForgivingStream(SimpleNamespace(write=write, fileno=pipe.fileno))
        patch.setattr(sys, "platform", platform)
        stream.write("text")
    assert bool(stream.failure) == is_lost


@pytest.mark.parametrize("arguments", [SOLVE, ["--help"]])
def test_output_that_is_lost_is_an_error(arguments, capsys, monkeypatch):
    with Path("/dev/full").open("w") as full, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", full)
        assert main(arguments) == 2
    assert capsys.readouterr().err.endswith("The output cannot be written: No space left on device.\n")
