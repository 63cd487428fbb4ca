"""The one way in which kernels are compiled."""

from collections.abc import Callable
from typing import TypeVar, cast

from numba import njit

Function = TypeVar("Function", bound=Callable)


def kernel(function: Function) -> Function:
    """Compile on first use, keep the code on disk, and release the GIL, so that plain threads run side by side.

    Never `parallel=True`: two runs that overlap on numba's workqueue layer abort the process.
    """
    # Sums may be reordered, which lets them vectorise. Infinities keep their meaning.
    options = {"nogil": True, "error_model": "numpy", "fastmath": {"reassoc", "contract"}}
    try:
        return cast(Function, njit(cache=True, **options)(function))
    except RuntimeError:  # neither the install folder nor the user's cache folder can be written
        return cast(Function, njit(**options)(function))
