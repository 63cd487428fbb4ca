"""Names for the array types used throughout."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Picks = NDArray[np.uint16]
"""Designs as numbers: the last axis runs over the subsystems and holds the index of the choice taken in each."""
