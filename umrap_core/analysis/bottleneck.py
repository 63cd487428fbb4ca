"""What keeps a target out of reach, and a small change that would reach it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from umrap_core.analysis.bounds import HigherMax, is_for_sale, most_possible, options_that_can_grow, with_options
from umrap_core.analysis.confidence import judged_unavailability, reaches_target
from umrap_core.analysis.importance import shares
from umrap_core.analysis.selection import Selection
from umrap_core.model.choice_table import compile_choices
from umrap_core.model.choices import Choice, Design, option_of, unit_counts, units_of, with_more
from umrap_core.model.designs import Designs
from umrap_core.model.filters import Filters, at_most
from umrap_core.model.rate_grid import rate_grid
from umrap_core.model.system import Subsystem, System
from umrap_core.numerics.arrays import Bools, Floats, Ints, Picks, in_pieces
from umrap_core.solvers.methods import Report

MOST_MORE = 12
"""How far past its max a row is tried."""
_CELLS_AT_ONCE = 2_000_000
_SHARES_TRIED = (0.7, 0.5, 0.3, 0.2, 0.1, 0.05, 0.02, 0.01)


@dataclass(frozen=True)
class LimitInTheWay:
    needs: tuple[tuple[str, float], ...]
    """For each limit that would do if raised alone, how far; or else for all limits, raised together."""
    together: bool


@dataclass(frozen=True)
class RowInTheWay:
    column: int
    """The row with most of the downtime in the safest design."""
    count: int
    maxima: tuple[HigherMax, ...]
    """Together they would reach the target. Empty if a dozen more units in every row would not."""
    common_cause: float | None
    """The row's own share, where common cause makes most of its downtime."""
    common_cause_needed: float | None
    """A lower share that would reach the target by itself."""
    ignoring_limits: bool


def bottleneck(selection: Selection, report: Report) -> LimitInTheWay | RowInTheWay:
    """For a selection whose target is out of reach."""
    result, filters = selection.result, selection.filters
    if not result.settings.limits:
        return _row_in_the_way(selection, result.designs.take([int(selection.judged.argmin())]), report)
    unlimited, lightest = selection.finder.past_the_limits(filters, report)
    if not reaches_target(unlimited, filters)[0]:
        return _row_in_the_way(selection, unlimited, report)
    needs = [(name, float(one.total(name)[0])) for name, one in lightest.items() if reaches_target(one, filters)[0]]
    totals = {name: float(unlimited.total(name)[0]) for name, _ in result.settings.limits}
    passed = [(name, totals[name]) for name, most in result.settings.limits if totals[name] > most]
    return LimitInTheWay(tuple(needs or passed), together=not needs)


def _row_in_the_way(selection: Selection, safest: Designs, report: Report) -> RowInTheWay:
    system, design, filters, settings = safest.system, safest.design(0), selection.filters, selection.result.settings
    downtime = shares(system, design)[0]
    column = int(np.where([subsystem.is_group for subsystem in system.subsystems], -1.0, downtime).argmax())
    share = option_of(system.subsystems[column], design[column]).common_cause
    if share and shares(_with_common_cause(system, column, 0.0), design)[0][column] > downtime[column] / 2:
        share = 0.0
    lower = (float(f"{share * factor:.1g}") for factor in _SHARES_TRIED if share)
    needed = next(
        (
            low
            for low in lower
            if reaches_target(Designs.of(_with_common_cause(system, column, low), [design]), filters)[0]
        ),
        None,
    )
    ladders = _Ladders(system, design, filters, report, mix=settings.mix)
    cure = ladders.lowest_that_reaches(for_sale_only=True) or ladders.lowest_that_reaches(for_sale_only=False)
    maxima = tuple(_maxima_of(cure, mix=settings.mix)) if cure else ()
    cures = [one for one in (cure, safest if needed else None) if one]
    is_over = not all(one.within(settings.limits)[0] for one in cures)
    return RowInTheWay(column, design[column].units, maxima, share or None, needed, is_over)


def _with_common_cause(system: System, column: int, share: float) -> System:
    return with_options(system, column, partial(replace, common_cause=share))


def _maxima_of(design: Designs, *, mix: bool) -> Iterator[HigherMax]:
    for column, (subsystem, choice) in enumerate(zip(design.system.subsystems, design.design(0), strict=True)):
        if _past_max(subsystem, choice, mix=mix) > 0:
            is_shared = mix or len(subsystem.options) == 1 or len(choice.used) > 1
            yield HigherMax(column, None if is_shared else choice.used[0][0], choice.units)


class _Ladders:
    """For each row, its safest choice with no unit past its max, with one, with two and so on, in any option."""

    def __init__(self, system: System, safest: Design, filters: Filters, report: Report, *, mix: bool) -> None:
        self._filters, self._check = filters, partial(report, 0.5, "advice")
        rows = [_larger_choices(system, column, own, mix=mix) for column, own in enumerate(safest)]
        self._table = table = compile_choices(system, rows, self._check)
        start = np.array(list(map(tuple.index, table.choices, safest)), dtype=np.uint16)
        listed = [(s, choice) for s, own in zip(system.subsystems, table.choices, strict=True) for choice in own]
        self._past_max = np.array([_past_max(s, choice, mix=mix) for s, choice in listed])
        self._for_sale = np.array([bool(choice.units) and is_for_sale(s, choice.used[0][0]) for s, choice in listed])
        columns = np.repeat(np.arange(len(rows)), np.diff(table.starts))
        self._alone = self._judged(_changed(start, columns, np.arange(len(listed)) - table.starts[columns]))
        """Of the safest design with each choice in turn."""

    def lowest_that_reaches(self, *, for_sale_only: bool) -> Designs | None:
        """Raise every max until the target is reached. Then lower those that matter least, for as long as it is."""
        rungs = np.array([self._rung(more, for_sale_only) for more in range(MOST_MORE + 1)], dtype=np.uint16)
        reaching = np.flatnonzero(self._reaches(rungs))
        if not len(reaching):
            return None
        every = np.arange(rungs.shape[1])
        heights = np.full(len(every), reaching[0])
        while len(raised := np.flatnonzero(heights)):
            picks = rungs[heights, every]
            order = raised[self._judged(_changed(picks, raised, rungs[heights[raised] - 1, raised])).argsort()]
            lowered = np.tile(heights, (len(order), 1))
            lowered[:, order] -= np.tri(len(order), dtype=np.int64)  # the first of them, the first two, and so on
            still_reaching = np.flatnonzero(self._reaches(rungs[lowered, every]))
            if not len(still_reaching):
                break
            heights = lowered[still_reaching[-1]]
        return Designs.scored(self._table, rungs[heights, every][None])

    def _rung(self, more: int, for_sale_only: bool) -> list[int]:
        """Each row's safest choice with at most so many units past its max. Of equals, the cheapest."""
        allowed = np.where(self._for_sale | (not for_sale_only), more, 0)
        judged = np.where(self._past_max <= allowed, self._alone, np.inf)
        return [int(own.argmin()) for own in np.split(judged, self._table.starts[1:-1])]

    def _judged(self, picks: Picks) -> Floats:
        judged = []
        for block in in_pieces(picks, picks.shape[1], _CELLS_AT_ONCE):
            self._check()
            judged.append(judged_unavailability(Designs.scored(self._table, block), self._filters.belief))
        return np.concatenate(judged)

    def _reaches(self, picks: Picks) -> Bools:
        return at_most(self._judged(picks), self._filters.max_unavailability)


def _changed(picks: Picks, columns: Ints, others: Ints | Picks) -> Picks:
    """The design many times over, each time with another pick in one column."""
    designs = np.tile(picks, (len(columns), 1))
    designs[np.arange(len(columns)), columns] = others
    return designs


def _larger_choices(system: System, column: int, own: Choice, *, mix: bool) -> list[Choice]:
    """The choice, the same with more units, and each option on its own from its max upwards."""
    subsystem, choices = system.subsystems[column], [own]
    for option, component in enumerate(subsystem.options if own.units else ()):
        top = min(component.max + MOST_MORE, most_possible(system, column))
        if option in options_that_can_grow(subsystem, own, mix=mix):
            choices += [with_more(own, option, more) for more in range(1, top - own.units + 1)]
        if own.counts[option] < own.units:
            counts = range(max(component.max, unit_counts(component).start), top + 1)
            choices += [units_of(subsystem, option, n, rates) for rates in rate_grid(component) for n in counts]
    return choices


def _past_max(subsystem: Subsystem, choice: Choice, *, mix: bool) -> int:
    """By how many units. The max is that of the option that has grown."""
    grown = options_that_can_grow(subsystem, choice, mix=mix) or [option for option, _ in choice.used]
    return choice.units - max((subsystem.options[option].max for option in grown), default=0)
