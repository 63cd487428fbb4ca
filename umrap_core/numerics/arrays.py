"""Names for the array types used throughout, and long arrays in pieces."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Picks = NDArray[np.uint16]
"""Designs as numbers: the last axis runs over the subsystems and holds the index of the choice taken in each."""


def in_pieces(rows: np.ndarray, values_each: int, values_at_once: int = 250_000) -> list[np.ndarray]:
    """For work that takes so many values for each row. There is always a piece, if only an empty one."""
    step = max(values_at_once // max(values_each, 1), 1)
    return [rows[first : first + step] for first in range(0, max(len(rows), 1), step)]
