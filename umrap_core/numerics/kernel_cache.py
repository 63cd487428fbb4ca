"""The folders of numba's cache.

numba watches only a kernel's own file, and would run damaged code. So the folder is named by a hash of all the source
that kernels can use, and each kernel's files have a checksum.
"""

import hashlib
import os
import shutil
import tempfile
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cached_property
from pathlib import Path

import numba
import numpy as np
import platformdirs

FOLDERS_KEPT = 5
_SEAL = "checksum"


class KernelCache:
    def __init__(self, package: Path, parts: Iterable[str]) -> None:
        """`parts` are the package's folders and files that count. They are read now, as they are being imported."""
        paths = [package / part for part in parts]
        sources = [file for path in paths for file in (path.rglob("*.py") if path.is_dir() else [path])]
        self._package, self._name = package, _digest(sources, numba.__version__, np.__version__)

    def folder_for(self, function: Callable) -> Path | None:
        """None if there is nowhere to write."""
        return self._folder and self._folder / f"{function.__module__.rpartition('.')[2]}.{function.__name__}"

    @cached_property
    def _folder(self) -> Path | None:
        places = numba.config.CACHE_DIR, self._package / "__pycache__", platformdirs.user_cache_dir("umrap", False)
        for place in filter(None, places):
            folder = Path(place).absolute() / "umrap-kernels" / self._name
            with suppress(OSError):
                folder.mkdir(parents=True, exist_ok=True)
                tempfile.TemporaryFile(dir=folder).close()
                os.utime(folder)
                _remove_the_longest_unused(folder.parent)
                return folder
        return None


def seal(folder: Path) -> None:
    with suppress(OSError):
        if not _is_sealed(folder):
            (folder / _SEAL).write_text(_digest(folder.rglob("*.nb?")))


def discard_if_damaged(folder: Path) -> None:
    if not _is_sealed(folder):
        shutil.rmtree(folder, ignore_errors=True)


def _is_sealed(folder: Path) -> bool:
    try:
        return (folder / _SEAL).read_bytes() == _digest(folder.rglob("*.nb?")).encode()
    except OSError:
        return False


def _digest(files: Iterable[Path], *more: str) -> str:
    contents = [(str(file), hashlib.sha256(file.read_bytes()).digest()) for file in sorted(files)]
    return hashlib.sha256(repr([contents, more]).encode()).hexdigest()[:16]


def _remove_the_longest_unused(parent: Path) -> None:
    """A process that still uses one of them only compiles again."""
    with suppress(OSError):
        for folder in sorted(parent.iterdir(), key=os.path.getmtime, reverse=True)[FOLDERS_KEPT:]:
            shutil.rmtree(folder, ignore_errors=True)
