"""What keeps a target out of reach, and a small change that would reach it."""

from dataclasses import dataclass, replace

import numpy as np

from umrap_core.analysis.confidence import judged_unavailability
from umrap_core.analysis.importance import shares
from umrap_core.analysis.selection import Selection
from umrap_core.caps import MAX_UNITS
from umrap_core.model.choice_table import ChoiceTable, compile_choices
from umrap_core.model.choices import Choice, Design, option_of, planned_shares, with_more
from umrap_core.model.designs import Designs
from umrap_core.model.filters import Filters, at_most
from umrap_core.model.problem import Limits
from umrap_core.model.system import System
from umrap_core.solvers.methods import Report
from umrap_core.solvers.queries import Oracle, Query

_MOST_STEPS = 12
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
    maxima: tuple[tuple[int, int], ...]
    """Columns, each with a higher max, that would together reach the target. Empty if a dozen more units would not."""
    common_cause: float | None
    """The row's own share, where common cause makes most of its downtime."""
    common_cause_needed: float | None
    """A lower share that would reach the target by itself."""
    ignoring_limits: bool


def bottleneck(selection: Selection, report: Report) -> LimitInTheWay | RowInTheWay:
    """For a selection whose target is out of reach."""
    result, filters = selection.result, selection.filters
    table, limits = result.designs.choice_table, result.settings.limits
    if not limits:
        return _row_in_the_way(result.designs.take([int(selection.judged.argmin())]), filters, ignoring_limits=False)
    unlimited = _cheapest(table, (), filters, report)
    if not _reaches(unlimited, filters)[0]:
        return _row_in_the_way(unlimited, filters, ignoring_limits=True)
    needs = []
    for name, _ in limits:
        by_use = table.priced_by(name)
        lightest = _cheapest(by_use, [limit for limit in limits if limit[0] != name], filters, report)
        if _reaches(lightest, filters)[0]:
            needs.append((name, float(lightest.total(name)[0])))
    passed = [(name, float(unlimited.total(name)[0])) for name, most in limits if unlimited.total(name)[0] > most]
    return LimitInTheWay(tuple(needs or passed), together=not needs)


def _cheapest(table: ChoiceTable, limits: Limits, filters: Filters, report: Report) -> Designs:
    reply = Oracle(table, limits, filters.belief).ask(Query(filters.max_unavailability or 0.0), report=report)
    assert reply
    return Designs.scored(table, reply.picks)


def _reaches(designs: Designs, filters: Filters) -> np.ndarray:
    return at_most(judged_unavailability(designs, filters.belief), filters.max_unavailability)


def _row_in_the_way(safest: Designs, filters: Filters, *, ignoring_limits: bool) -> RowInTheWay:
    system, design = safest.system, safest.design(0)
    downtime = shares(system, design)[0]
    column = int(downtime.argmax())
    share = option_of(system.subsystems[column], design[column]).common_cause
    if share and shares(_with_common_cause(system, column, 0.0), design)[0][column] > downtime[column] / 2:
        share = 0.0
    lower = (float(f"{share * factor:.1g}") for factor in _SHARES_TRIED if share)
    needed = next(
        (low for low in lower if _reaches(Designs.of(_with_common_cause(system, column, low), [design]), filters)[0]),
        None,
    )
    return RowInTheWay(
        column, design[column].units, _higher_maxima(system, design, filters), share or None, needed, ignoring_limits
    )


def _with_common_cause(system: System, column: int, share: float) -> System:
    subsystems = list(system.subsystems)
    subsystems[column] = subsystems[column].with_every_option(common_cause=share)
    return replace(system, subsystems=tuple(subsystems))


def _higher_maxima(system: System, design: Design, filters: Filters) -> tuple[tuple[int, int], ...]:
    """Add units one at a time, each where it saves most."""
    ladders = [_ladder(system, column, choice) for column, choice in enumerate(design)]
    table = compile_choices(system, ladders)
    tops = np.diff(table.starts) - 1
    picks = np.zeros(len(design), dtype=np.uint16)
    for _ in range(_MOST_STEPS):
        steps = np.flatnonzero(picks < tops)
        if not len(steps):
            break
        larger = np.tile(picks, (len(steps), 1))
        larger[np.arange(len(steps)), steps] += 1
        judged = judged_unavailability(Designs.scored(table, larger), filters.belief)
        picks = larger[judged.argmin()]
        if at_most(judged, filters.max_unavailability).any():
            reached = enumerate(zip(system.subsystems, table.design(picks), strict=True))
            return tuple((column, c.units) for column, (s, c) in reached if c.units > option_of(s, c).max)
    return ()


def _ladder(system: System, column: int, choice: Choice) -> list[Choice]:
    """The choice, and the same with more and more units, which never costs less."""
    if not choice.units:
        return [choice]
    room = min(_MOST_STEPS, MAX_UNITS - choice.units)
    larger = (with_more(choice, choice.used[0][0], more) for more in range(room + 1))
    return [step for step in larger if sum(planned_shares(system.subsystems[column], step)) <= 1]
