"""The one way in which kernels are compiled."""

import pickle
import threading
from collections.abc import Callable
from functools import update_wrapper
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import overload

from umrap_core.numerics.kernel_cache import KernelCache, discard_if_damaged, seal

Function = TypeVar("Function", bound=Callable)

# Sums may be reordered, which lets them vectorise. Infinities keep their meaning.
_ARITHMETIC = {"error_model": "numpy", "fastmath": {"reassoc", "contract"}}
_FROM_PYTHON = {**_ARITHMETIC, "nogil": True, "no_cfunc_wrapper": True}
KERNEL_SOURCES = ("numerics", "model", "solvers", "words", "caps.py")
"""Kernels are in these layers, which import no code for them from the others."""
_CACHE = KernelCache(Path(__file__).parent.parent, KERNEL_SOURCES)
_setting_up = threading.Lock()


def kernel(function: Function) -> Function:
    """Compile on first use, keep the code on disk, and release the GIL, so that plain threads run side by side.

    Never `parallel=True`: two runs that overlap on numba's workqueue layer abort the process.
    """
    return cast(Function, Kernel(function, _CACHE))


class Kernel:
    """Only a call from Python uses the cache, so that a failing disk is met here, and not inside the compiler."""

    def __init__(self, function: Callable, cache: KernelCache) -> None:
        update_wrapper(self, function)
        # Other kernels call a version without the entry from Python, whose code is cached as part of theirs.
        overload(self, _ARITHMETIC, strict=False)(lambda *types: function)
        self._function, self._cache = function, cache
        self._compiled: Any = None
        self._folder: Path | None = None
        self._sealed = 0

    def __call__(self, *arguments: object, **named: object) -> object:
        compiled = self._compiled or self._set_up()
        try:
            value = compiled(*arguments, **named)
        except (OSError, EOFError, pickle.PickleError):  # which compiled code never raises
            self._compiled, self._folder = self._uncached(), None
            return self._compiled(*arguments, **named)
        if (folder := self._folder) and len(compiled.overloads) != self._sealed:
            self._sealed = len(compiled.overloads)
            seal(folder)
        return value

    def _set_up(self) -> Any:
        with _setting_up:
            if not self._compiled:
                folder = self._cache.folder_for(self._function)
                cached = folder and _cached_in(folder, self._function)
                self._folder, self._compiled = (folder, cached) if cached else (None, self._uncached())
            return self._compiled

    def _uncached(self) -> Any:
        return numba.njit(**_FROM_PYTHON)(self._function)


def _cached_in(folder: Path, function: Callable) -> Any:
    """None if numba will not use that folder. The setting is put back, since it is the whole program's."""
    discard_if_damaged(folder)
    before, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        cached = numba.njit(cache=True, **_FROM_PYTHON)(function)
        is_as_asked = Path(cached.stats.cache_path).is_relative_to(folder) and not cached.overloads
        return cached if is_as_asked else None
    except (RuntimeError, AttributeError):  # it has no place to write, compiling is turned off, or it has changed
        return None
    finally:
        numba.config.CACHE_DIR = before
