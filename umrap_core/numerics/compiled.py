"""The one way in which kernels are compiled."""

from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar, cast

from numba import njit

from umrap_core.numerics.kernel_cache import KernelCache

Function = TypeVar("Function", bound=Callable)

# Sums may be reordered, which lets them vectorise. Infinities keep their meaning.
_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": {"reassoc", "contract"}}


def kernel(function: Function) -> Function:
    """Compile on first use, keep the code on disk, and release the GIL, so that plain threads run side by side.

    Never `parallel=True`: two runs that overlap on numba's workqueue layer abort the process.
    """
    compiled = njit(**_OPTIONS)(function)
    with suppress(RuntimeError):  # neither the install folder nor the user's cache folder can be written
        compiled._cache = KernelCache(function, _OPTIONS)  # where `cache=True` would put numba's own
    return cast(Function, compiled)
