"""Links that say what a formula says, so that a bridge written as one can be drawn with each member once."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from umrap_app.presentation.diagram.network import INLET, OUTLET, Link
from umrap_core.model.gates import Gate
from umrap_core.model.wiring import reached
from umrap_core.numerics.arrays import Bools

_MOST_MEMBERS, _MOST_PATHS, _MOST_TRIES = 14, 40, 1_500


@lru_cache(maxsize=256)
def links_for(gate: Gate) -> frozenset[Link] | None:
    """A path of working members leads along them just when the gate works. None if a short search finds no such."""
    written = list(gate.mentions())
    if len(written) > _MOST_MEMBERS:
        return None
    # A set of members is a number, with a bit for each.
    sets = np.arange(1 << len(written))
    works: Bools = gate.fold(
        lambda member: (sets >> member & 1).astype(np.bool_), lambda inner, parts: np.sum(parts, axis=0) >= inner.needed
    )
    is_path, is_largest_failing = works.copy(), ~works
    for bit in (1 << member for member in written):
        is_path &= (sets & bit == 0) | ~works[sets & ~bit]
        is_largest_failing &= (sets & bit != 0) | works[sets | bit]
    paths = sorted(sets[is_path].tolist(), key=int.bit_count)
    if len(paths) > _MOST_PATHS or np.bitwise_or.reduce(paths) != sets[-1]:
        return None
    for order in (sorted(written), written):
        search = _Search(paths, sets[is_largest_failing].tolist(), order)
        if search.lay(0):
            return frozenset((start, end) for start, ends in search.onward.items() for end in ends)
    return None


class _Search:
    """Lay each minimal path in some order, as long as that opens no way through a set of members that fails."""

    def __init__(self, paths: list[int], failing: list[int], order: Sequence[int]) -> None:
        self._paths, self._failing, self._order = paths, failing, order
        self._tries = 0
        self.onward: dict[int, list[int]] = {member: [] for member in (INLET, *order)}

    def lay(self, path: int) -> bool:
        """That path and all after it."""
        path = next((later for later in range(path, len(self._paths)) if not self._leads(self._paths[later])), -1)
        return path < 0 or self._go_on(path, INLET, [m for m in self._order if self._paths[path] >> m & 1])

    def _go_on(self, path: int, start: int, left: list[int]) -> bool:
        ends = self.onward[start]
        for end in sorted(left, key=lambda member: member not in ends) or [OUTLET]:
            self._tries += 1
            if self._tries > _MOST_TRIES:
                return False
            if is_new := end not in ends:
                ends.append(end)
            if not (is_new and any(map(self._leads, self._failing))):
                rest = [member for member in left if member != end]
                if self.lay(path + 1) if end == OUTLET else self._go_on(path, end, rest):
                    return True
            if is_new:
                ends.remove(end)
        return False

    def _leads(self, members: int) -> bool:
        """Whether the links lead from the inlet to the outlet through these alone."""
        open_links = {start: ends for start, ends in self.onward.items() if start == INLET or members >> start & 1}
        return OUTLET in reached([INLET], open_links)
