"""Large buffers, most of which may never be used."""

import math
import mmap

import numpy as np
from numpy.typing import DTypeLike

_LEAST_MAPPED_BYTES = 2**20


def reserved(shape: tuple[int, ...], dtype: DTypeLike = np.float64) -> np.ndarray:
    """Like `np.empty`, but only the part that is written takes memory, and all goes back to the system with the array.

    The C allocator would keep it for the thread that asked, so that memory grew from run to run.
    """
    size = math.prod(shape) * np.dtype(dtype).itemsize
    if size < _LEAST_MAPPED_BYTES:
        return np.empty(shape, dtype)
    try:
        room = mmap.mmap(-1, size, access=mmap.ACCESS_COPY)
    except OSError as error:
        raise MemoryError(f"Unable to reserve {size:,} bytes") from error
    return np.frombuffer(room, dtype).reshape(shape)
