"""An upper estimate of the memory that a run takes, for deciding how many may go on at once.

It knows a plant's size and nothing of how the solvers work. Its factors are fitted to real runs, with room to spare,
so it is no proved bound. `python -m benchmarks.memory` compares the two.
"""

import math
from collections.abc import Callable, Sequence

from umrap_core.caps import MAX_TABLE_VALUES
from umrap_core.model.choice_table import compile_choices
from umrap_core.model.choices import Choice, list_choices
from umrap_core.model.posing import posed
from umrap_core.model.settings import Settings
from umrap_core.model.system import System

_ANY_RUN = 16 * 2**20
_BYTES_PER_CHOICE, _TABLE_COPIES = 500, 6
_ROWS_AT_WORK, _ROWS_PER_MEMBER, _ROWS_PER_STEP = 12_000, 4_000, 4
"""Working arrays, as rows of the choice table: of any plant, for each member of a group, and for each step."""
_MOST_COMBINED, _BYTES_PER_COMBINED = 800_000, 240
"""Designs of a group that are weighed at once, with their floors."""
_MOST_ON_FRONTS, _BYTES_PER_DESIGN, _BYTES_PER_PICK = 150_000, 300, 4
_BYTES_PER_BEE_PICK = 64
_EXACT_TAKES = 2.5
"""Times the default method's search."""
_BYTES_PER_EXPORTED_PICK, _SHARE_AFTER_THINNING = 40, 0.25


def peak_bytes(
    system: System, settings: Settings, check: Callable[[], None] = lambda: None, *, with_csv: bool = False
) -> int:
    """Beyond what the process holds already. `with_csv` also counts writing the result.

    Raises InputError for some systems that the run would refuse. `check` is called often, and may raise to stop.
    """
    system = posed(system, settings)
    choices = list_choices(system, mix=settings.mix)
    subsystems, rows, designs = len(choices), sum(map(len, choices)), math.prod(map(len, choices))
    members = sum(bool(system.groups_above(column)) for column in range(subsystems))
    # A table of a few choices has rows as long as the whole one's.
    sample = compile_choices(system, [_extremes(listed) for listed in choices], check)
    row_bytes = min(sample.hazard[0].nbytes + sample.cost_deviation[0].nbytes, 16 * MAX_TABLE_VALUES // rows)
    table = rows * (_BYTES_PER_CHOICE + _TABLE_COPIES * row_bytes)
    work = row_bytes * (_ROWS_AT_WORK + _ROWS_PER_MEMBER * members + _ROWS_PER_STEP * len(sample.plan.steps))
    if not sample.outputs.is_up_or_down:  # the proof goes through the plant once for each bottleneck
        work *= 2
    colony = settings.colony_size * subsystems * _BYTES_PER_BEE_PICK
    if settings.method == "paper":  # its fronts are its bees
        return _ANY_RUN + table + max(work, colony)
    on_fronts = min(designs, rows**2 // 4, _MOST_ON_FRONTS)
    search = on_fronts * (_BYTES_PER_DESIGN + _BYTES_PER_PICK * subsystems) + work
    if members:
        search += min(designs, _MOST_COMBINED) * _BYTES_PER_COMBINED
    search = int(_EXACT_TAKES * search) if settings.method == "exact" else search + colony
    exported = int(on_fronts * (_SHARE_AFTER_THINNING if settings.resolution else 1)) if with_csv else 0
    return _ANY_RUN + table + max(search, csv_bytes(exported, subsystems))


def csv_bytes(designs: int, subsystems: int) -> int:
    return designs * (_BYTES_PER_DESIGN + _BYTES_PER_EXPORTED_PICK * subsystems)


def _extremes(choices: Sequence[Choice]) -> list[Choice]:
    """The first and the last that use each option."""
    first = {option: choice for choice in reversed(choices) for option, _ in choice.used}
    last = {option: choice for choice in choices for option, _ in choice.used}
    return list(dict.fromkeys([choices[0], *first.values(), *last.values()]))
