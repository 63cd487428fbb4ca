"""Sums of staircases: the step that both the seeds and the proof repeat for each subsystem.

A staircase is an array with a row a point, (cost, risk, tag), in which cost rises and risk falls.
"""

from umrap_core.numerics.arrays import Floats
from umrap_core.numerics.compiled import kernel


@kernel
def merge_shifted(so_far: Floats, base: Floats, cost: float, risk: float, first_tag: int, out: Floats) -> int:
    """Write the efficient points of `so_far` and of `base` moved by (cost, risk). Returns how many. Linear time.

    The points of `base` are tagged in turn, from `first_tag` on.
    """
    i = j = count = 0
    while i < len(so_far) or j < len(base):
        if j == len(base) or (i < len(so_far) and so_far[i, 0] <= base[j, 0] + cost):
            x, y, tag = so_far[i, 0], so_far[i, 1], so_far[i, 2]
            i += 1
        else:
            x, y, tag = base[j, 0] + cost, base[j, 1] + risk, float(first_tag + j)
            j += 1
        if count and y >= out[count - 1, 1]:
            continue
        if count and x == out[count - 1, 0]:
            count -= 1
        out[count, 0], out[count, 1], out[count, 2] = x, y, tag
        count += 1
    return count


@kernel
def count_below(values: Floats, limit: float) -> int:
    """How many of the rising values are at most `limit`."""
    low, size = 0, len(values)
    while size > 1:
        half = size // 2
        low += half if values[low + half - 1] <= limit else 0
        size -= half
    return low + (1 if size and values[low] <= limit else 0)
