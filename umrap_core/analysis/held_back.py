"""A max that holds the answer back, and what one more would bring."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from umrap_core.analysis.bounds import HigherMax, is_for_sale, most_possible, options_that_can_grow, with_maxima
from umrap_core.analysis.selection import Selection
from umrap_core.errors import InputError
from umrap_core.model.choice_table import ChoiceTable
from umrap_core.model.choices import Choice, with_more
from umrap_core.model.designs import Designs
from umrap_core.numerics.arrays import Ints, Picks
from umrap_core.solvers.methods import Report

WORTH_SAYING = 0.01
"""The share of the answer's cost, downtime or total that a higher max must save."""
_CELLS_SAMPLED = 4_000


@dataclass(frozen=True)
class HeldBack:
    higher: HigherMax
    design: Designs
    """The answer under that max."""
    proved: bool


def held_back(selection: Selection, report: Report) -> HeldBack | None:
    """Designs of the result are given one unit past a max. For the max that helps most, the question is asked anew."""
    try:
        found = _best_step_past_a_max(selection, report)
        if found is None or not selection.proved_on_grid:
            return found
        best = selection.finder.variant(with_maxima(selection.result.system, [found.higher]))
        reply = best.find(selection.filters, report)
    except InputError:  # the table would be refused with that max
        return None
    if reply is None or selection.aim_of(reply.design)[0] > selection.aim_of(found.design)[0] * (1 + 1e-6):
        return found
    return HeldBack(found.higher, reply.design, reply.proved and selection.proved)


def _best_step_past_a_max(selection: Selection, report: Report) -> HeldBack | None:
    result = selection.result
    table, picks = result.designs.choice_table, result.designs.picks[_near_the_answer(selection)]
    steps = [
        (higher, larger, np.flatnonzero(picks[:, column] == pick))
        for column, choices in enumerate(table.choices)
        for pick in np.unique(picks[:, column]).tolist()
        for higher, larger in _one_past_max(selection, column, choices[pick])
    ]
    if not steps:
        return None
    wider = selection.finder.variant(with_maxima(result.system, list(_every_max_raised(selection)))).table(report)
    places = [{choice: pick for pick, choice in enumerate(choices)} for choices in wider.choices]
    picks = _in_other_table(table, picks, places)
    blocks = []
    for higher, larger, rows in steps:
        blocks.append(picks[rows])
        blocks[-1][:, higher.column] = places[higher.column][larger]
    designs = Designs.scored(wider, np.concatenate(blocks))
    aims = selection.aim_of(designs)
    best = int(aims.argmin())
    if not aims[best] < (1 - WORTH_SAYING) * selection.aim_of(selection.design)[0]:
        return None
    step = int(np.searchsorted(np.cumsum(list(map(len, blocks))), best, side="right"))
    return HeldBack(steps[step][0], designs.take([best]), proved=False)


def _near_the_answer(selection: Selection) -> Ints:
    """Its neighbours, and a spread of the cheaper designs, which one more unit may lift past it."""
    designs, answer = selection.result.designs, selection.answer
    count = max(_CELLS_SAMPLED // designs.picks.shape[1], 8) // 2
    neighbours = np.arange(answer - count // 2, answer + count // 2 + 1).clip(0, len(designs) - 1)
    return np.union1d(neighbours, np.linspace(0, answer, count).astype(np.int64))


def _higher_max(selection: Selection, column: int, option: int) -> HigherMax | None:
    subsystem = selection.result.system.subsystems[column]
    is_shared = selection.result.settings.mix or len(subsystem.options) == 1
    count = subsystem.options[option].max + 1
    if not is_for_sale(subsystem, option) or count > most_possible(selection.result.system, column):
        return None
    return HigherMax(column, None if is_shared else option, count)


def _every_max_raised(selection: Selection) -> Iterator[HigherMax]:
    for column, subsystem in enumerate(selection.result.system.subsystems):
        yield from filter(None, (_higher_max(selection, column, option) for option in range(len(subsystem.options))))


def _one_past_max(selection: Selection, column: int, choice: Choice) -> Iterator[tuple[HigherMax, Choice]]:
    subsystem = selection.result.system.subsystems[column]
    for option in options_that_can_grow(subsystem, choice, mix=selection.result.settings.mix):
        if choice.units == subsystem.options[option].max and (higher := _higher_max(selection, column, option)):
            yield higher, with_more(choice, option, 1)


def _in_other_table(table: ChoiceTable, picks: Picks, places: list[dict[Choice, int]]) -> Picks:
    columns = zip(table.choices, places, picks.T.tolist(), strict=True)
    return np.array([[place[choices[pick]] for pick in own] for choices, place, own in columns], dtype=np.uint16).T
