"""How much work each stage of the search of a tree may take."""

from typing import NamedTuple

from umrap_core.solvers.groups.reduction import LISTING, Effort
from umrap_core.solvers.groups.ways import ROUNDING


class Budgets(NamedTuple):
    """Numbers are steps of about a nanosecond."""

    pruning: Effort = Effort(1_500_000, 4_000, slacks=(ROUNDING, 0.0005, 0.001, 0.002, 0.004, 0.01, 0.03))
    listed_groups: Effort = LISTING
    local_search: float = 2e8
    quick_listing: float = 1e8
    listing: float = 2e9
    network_table: float = 6e7
    complete: float = 5e8
    gap: float = 1.5e8
    gaps: tuple[float, ...] = (0.005, 0.05, 0.25)
    exact: float = 3e10


USUAL = Budgets()
