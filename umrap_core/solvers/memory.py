"""An upper estimate of the memory that a run takes, for deciding how many may go on at once.

Its terms follow the solvers' arrays, and its factors are measured, with room to spare. It is no proved bound.
`python -m benchmarks.memory` compares it with real runs.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from umrap_core.caps import MAX_BENDS, MAX_TABLE_VALUES
from umrap_core.model.choice_table import compile_choices
from umrap_core.model.choices import Choice, list_choices
from umrap_core.model.lifetime import over_lifetime
from umrap_core.model.quadrature import FEWEST_NODES
from umrap_core.model.settings import Settings
from umrap_core.model.structure import Group, Node
from umrap_core.model.system import System
from umrap_core.solvers.groups.fronts import EXACT_PRUNING, PRUNING, ROUGH_PRUNING
from umrap_core.solvers.methods import THIN_ABOVE

_FLOAT, _PICK, _FRONTS = 8, 2, 2
_ANY_RUN = 32 * 2**20
"""Threads, and small buffers."""
_PROOF_BUFFERS = 40 * 2**20
"""Of each front, whatever its size."""

# How many times over each kind of array is held, at the worst moment.
_TABLE_COPIES, _DESIGN_COPIES, _COLONY_COPIES, _SAMPLE_COPIES = 8, 6, 12, 8
_BYTES_PER_CHOICE, _BYTES_PER_DESIGN, _BYTES_PER_COMBINATION, _BYTES_PER_CSV_CELL = 500, 200, 120, 56

_MORE_LEVELS, _MORE_LEVELS_IN_GROUPS = 1.5, 2.0
"""Than a few of the choices need, with no groups."""
_TRIAL_LEVELS_PER_LEVEL, _FEWEST_TRIAL_LEVELS, _MOST_TRIAL_LEVELS = 8, 430, 8_400
"""That are tried between two bends, while the levels are fitted."""
_SAMPLES_PER_ROW, _ROWS_SAMPLED_AT_ONCE = 8, 8
_MOST_ON_A_FRONT, _MOST_PICKS_ON_A_FRONT = 250_000, 40_000_000
"""What the search's budgets allow."""
_WIDEST_LOG_RISK = 60
"""From one end of a large front to the other. Thinning keeps a design for each step of the resolution in it."""
_FURTHER_COLUMNS, _LETTERS_PER_CELL = 20, 6
_BELIEF_GRID = 1_200


@dataclass(frozen=True)
class _Size:
    system: System
    choices_each: tuple[int, ...]
    hazard_levels: int
    cost_levels: int
    pieces: int
    """Into which the distributions' bends cut the beliefs."""

    @property
    def subsystems(self) -> int:
        return len(self.choices_each)

    @property
    def choices(self) -> int:
        return sum(self.choices_each)

    @property
    def designs(self) -> int:
        return math.prod(self.choices_each)


def peak_bytes(
    system: System, settings: Settings, check: Callable[[], None] = lambda: None, *, with_csv: bool = False
) -> int:
    """Beyond what the process holds already. `with_csv` also counts filtering the result and writing it.

    Raises InputError for some systems that the run would refuse. `check` is called often, and may raise to stop.
    """
    size = _size_of(over_lifetime(system, settings.years, settings.discount_rate), settings, check)
    stages = [_fitting_levels(size), _searching(size, settings)]
    if with_csv:
        stages.append(_exporting(size, settings))
    return _ANY_RUN + _choice_table(size) + max(stages)


def _size_of(system: System, settings: Settings, check: Callable[[], None]) -> _Size:
    """The belief levels are found by fitting them to a few choices in series, which takes little memory."""
    choices = list_choices(system, mix=settings.mix)
    columns, count = len(choices), sum(map(len, choices))
    in_series = replace(system, structure=Group.needing(columns, *range(columns)))
    sample = compile_choices(in_series, [_extremes(listed) for listed in choices], check)
    levels = sample.hazard.shape[1] * (_MORE_LEVELS_IN_GROUPS if system.has_groups else _MORE_LEVELS)
    inputs = [pair for option in system.components for pair in option.uncertain_inputs.items()]
    bends = {(column, bend) for column, variable in inputs for bend in variable.bends}
    return _Size(
        system=system,
        choices_each=tuple(map(len, choices)),
        hazard_levels=min(math.ceil(levels), MAX_TABLE_VALUES // count),
        cost_levels=min(sample.cost_deviation.shape[1], MAX_TABLE_VALUES // count),
        pieces=min(len(bends), MAX_BENDS) + 1,
    )


def _extremes(choices: Sequence[Choice]) -> list[Choice]:
    """The first and the last that use each option."""
    first = {option: choice for choice in reversed(choices) for option, _ in choice.used}
    last = {option: choice for choice in choices for option, _ in choice.used}
    return list(dict.fromkeys([choices[0], *first.values(), *last.values()]))


def _choice_table(size: _Size) -> int:
    hazards = size.hazard_levels * (2 if size.system.has_groups else 1)  # trees carry the time up and the time down
    return size.choices * (_BYTES_PER_CHOICE + _TABLE_COPIES * _FLOAT * (hazards + size.cost_levels))


def _fitting_levels(size: _Size) -> int:
    """Groups are sampled all at once, and subsystems in series a few at a time."""
    options = math.ceil(len(size.system.components) / size.subsystems)
    rows = size.subsystems if size.system.has_groups else _ROWS_SAMPLED_AT_ONCE * options
    most_in_a_piece = size.hazard_levels - FEWEST_NODES * size.pieces
    tried = min(max(_TRIAL_LEVELS_PER_LEVEL * most_in_a_piece, _FEWEST_TRIAL_LEVELS), _MOST_TRIAL_LEVELS)
    return _SAMPLE_COPIES * _FLOAT * _SAMPLES_PER_ROW * rows * size.pieces * tried


def _searching(size: _Size, settings: Settings) -> int:
    colony = 0 if settings.method == "exact" else _COLONY_COPIES * _FLOAT * settings.colony_size * size.subsystems
    archive = _on_a_front(size, settings) * (_BYTES_PER_DESIGN + _DESIGN_COPIES * _PICK * size.subsystems)
    reduces_groups = size.system.has_groups and settings.method != "paper"
    return _FRONTS * (colony + archive + _PROOF_BUFFERS) + (_reducing_groups(size, settings) if reduces_groups else 0)


def _on_a_front(size: _Size, settings: Settings) -> int:
    if settings.method == "paper":
        return settings.colony_size
    return min(size.designs, size.choices**2, _MOST_ON_A_FRONT, _MOST_PICKS_ON_A_FRONT // size.subsystems)


def _reducing_groups(size: _Size, settings: Settings) -> int:
    """Each front looks at one step's combinations at a time, and keeps every list of ways that it makes."""
    total = 0
    for effort in (EXACT_PRUNING if settings.method == "exact" else PRUNING, ROUGH_PRUNING):
        total += min(size.designs, effort.most_combinations) * _BYTES_PER_COMBINATION
        ways = sum(_lists_of_ways(size.system.structure, size.choices_each, effort.most_ways))
        total += ways * _FLOAT * (2 * size.hazard_levels + size.cost_levels)
    return total


def _lists_of_ways(node: Node, choices_each: Sequence[int], most: int) -> list[int]:
    """The lengths of the lists that are made as a node's members are merged one by one. The last is its own."""
    if not isinstance(node, Group):
        return [choices_each[node]]
    lengths, merged = [], 1
    for member in node.members if node.column is None else (*node.members, node.column):
        lengths += _lists_of_ways(member, choices_each, most)
        merged = min(merged * lengths[-1], most)
        lengths.append(merged)
    return lengths


def _exporting(size: _Size, settings: Settings) -> int:
    thinned = max(THIN_ABOVE, _WIDEST_LOG_RISK / settings.resolution) if settings.resolution else math.inf
    designs = _FRONTS * int(min(_on_a_front(size, settings), thinned))
    columns = size.subsystems * (2 if size.system.has_groups else 1) + _FURTHER_COLUMNS
    for subsystem in size.system.subsystems:
        longest_name = max(len(option.option) for option in subsystem.options)
        columns += math.ceil(longest_name / _LETTERS_PER_CELL) * (len(subsystem.options) if settings.mix else 1)
        columns += max(len(option.decisions) for option in subsystem.options)
    beliefs = 2 * _FLOAT * size.choices * (_BELIEF_GRID + 4 * size.pieces)
    return max(designs * columns * _BYTES_PER_CSV_CELL, beliefs)
