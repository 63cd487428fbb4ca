"""How much work each stage of the search of a tree may take."""

from typing import NamedTuple

from umrap_core.solvers.groups.reduction import LISTING, Effort


class Budgets(NamedTuple):
    """Numbers are steps of about a nanosecond."""

    pruning: Effort = Effort(most_combinations=2_500_000, most_ways=30_000, steps=2e9)
    exact_pruning: Effort = Effort(most_combinations=12_000_000, most_ways=30_000, steps=1e11)
    rough_pruning: Effort = Effort(most_combinations=200_000, most_ways=3_000, steps=3e8)
    """For the seeds of a variance front."""
    listed_groups: Effort = LISTING
    small_groups: Effort = Effort(most_combinations=2_048, steps=3e8, most_values=2_000_000)
    """These are listed before floors are built."""
    floors: float = 1.5e9
    question: float = 1.2e9
    """For the floors near one answer."""
    colony: float = 2e8
    local_search: float = 1.5e9
    search_before_proof: float = 3e8
    """The local search on a network, whose proof finds the rest."""
    quick_listing: float = 1e8
    listing: float = 3e9
    network_table: float = 6e7
    complete: float = 5e8
    gap: float = 1.5e8
    gaps: tuple[float, ...] = (0.005, 0.05, 0.25)
    """That branch and bound tries for in turn, on a network of many members."""
    exact: float = 4e10


USUAL = Budgets()
