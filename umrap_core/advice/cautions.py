"""What an answer leans on. Each caution is given only where it bears on the design in hand."""

from collections.abc import Iterator

from umrap_core.advice.misread_cells import idle_cells, planned_work_that_adds_up
from umrap_core.advice.service import independent_copies
from umrap_core.analysis.bounds import is_free
from umrap_core.analysis.confidence import beliefs, unavailability_at
from umrap_core.analysis.importance import shares
from umrap_core.model.choices import Choice, with_more
from umrap_core.model.designs import Designs
from umrap_core.model.distributions import Lognormal, Piecewise, Uncertain, level_below
from umrap_core.model.filters import Filters
from umrap_core.model.row_states import hazards
from umrap_core.model.system import MORE_IS_BETTER, RATE_COLUMNS, Component, Subsystem, System
from umrap_core.words import numbers
from umrap_core.words.lists import listed

_TOO_MANY_NINES = 1e-7
_NAMED = 3
_TAIL_RULES_FROM = 10
"""How many times the middle downtime the expected one must be."""
_NOTICEABLE_SHARE = 0.1

_Used = list[tuple[int, Subsystem, Choice, Component]]


def nines_caution(system: System, unavailability: float) -> str | None:
    if unavailability < _TOO_MANY_NINES and not any(option.common_cause for option in system.components):
        return (
            "Any availability past about seven nines rests on units never failing together. Real plants share power, "
            "software and people: set a common cause share before you rely on it."
        )
    return None


def model_cautions(design: Designs) -> list[str]:
    """Those that hold of one design however it was come by."""
    nines = nines_caution(design.system, design.unavailability[0])
    return [
        *idle_cells(design),
        *planned_work_that_adds_up(design),
        *independent_copies(design),
        *filter(None, [nines]),
    ]


def cautions(design: Designs, filters: Filters) -> list[str]:
    """Of one design."""
    pairs = enumerate(zip(design.system.subsystems, design.design(0), strict=True))
    used = [
        (c, s, choice, s.options[option]) for c, (s, choice) in pairs for option, _ in choice.used if not s.is_group
    ]
    return [
        *model_cautions(design),
        *_defaults(used),
        *_open_ended_points(design, used, filters),
        *_heavy_tails(design, used),
        *_fading_common_cause(design, used),
    ]


def _names(subsystems: list[Subsystem]) -> str:
    return listed(list(dict.fromkeys(subsystem.name for subsystem in subsystems)), _NAMED)


def _defaults(used: _Used) -> Iterator[str]:
    spares = [(s, choice, row) for _, s, choice, row in used if choice.units > max(row.min, row.required)]
    free = [subsystem for subsystem, _, row in spares if is_free(row)]
    if free:
        yield f"Spares of {_names(free)} cost nothing, so they are bought freely. Give a price, or lower max."
    capped = [s for s, choice, row in spares if row.max_is_default and choice.units == row.max and s not in free]
    if capped:
        yield f"A blank max stops {_names(capped)} at five more than min. Fill it in to allow more, or fewer."


def _open_ended_points(design: Designs, used: _Used, filters: Filters) -> Iterator[str]:
    """An EMP rests the belief beyond its last point on that point, which makes a higher belief look certain."""
    ends = [
        (stated, subsystem.name, column, value)
        for _, subsystem, _, row in used
        for column, variable in row.uncertain_inputs.items()
        for stated, value in _bad_end(column, variable)
    ]
    degrees = beliefs(design, filters.max_unavailability, filters.max_cost) if ends else {}
    for stated, name, column, value in sorted(ends):
        claim = (
            "belief_availability"
            if column in (*RATE_COLUMNS, "availability", "start_failure", "run_time")
            else "belief_budget"
        )
        if claim in degrees and degrees[claim][0] > stated:
            yield (
                f"A belief above {stated:.3g} takes {name}'s {column} to be never worse than "
                f"{numbers.amount(value, 6)}, to which its EMP gives only {stated:.3g}. Add a point for the worst case."
            )
            return


def _bad_end(column: str, variable: Uncertain) -> Iterator[tuple[float, float]]:
    """The belief that the variable is no worse than its worst point, and that point, if the belief is below 1."""
    if isinstance(variable, Piecewise) and len(variable.values) > 3:
        values, stated = variable.values, variable.beliefs
        belief, value = (1 - stated[1], values[0]) if column in MORE_IS_BETTER else (stated[-2], values[-1])
        if 0 < belief < 1:
            yield round(belief, 12), value


def _heavy_tails(design: Designs, used: _Used) -> Iterator[str]:
    lognormal = [(c, s) for c, s, _, row in used if any(isinstance(getattr(row, n), Lognormal) for n in RATE_COLUMNS)]
    if lognormal and design.unavailability[0] > _TAIL_RULES_FROM * (middle := unavailability_at(design, 0.5)[0, 0]) > 0:
        downtime = shares(design.system, design.design(0))[0]
        _, subsystem = max(lognormal, key=lambda pair: downtime[pair[0]])
        yield (
            f"The tail of {subsystem.name}'s LOGN rules the expected downtime, which is "
            f"{numbers.amount(design.unavailability[0] / middle, 2)} times the middle one. "
            "If nobody believes in that tail, use Z."
        )


def _fading_common_cause(design: Designs, used: _Used) -> Iterator[str]:
    """With a crew for each unit, the repair after a common failure gets faster with each unit that is added."""
    leaning = [
        (column, subsystem)
        for column, subsystem, choice, row in used
        if row.common_cause and row.crews is None and choice.units >= row.required + 2
        if _is_mostly_common_cause(subsystem, choice)
    ]
    if leaning:
        downtime = shares(design.system, design.design(0))[0]
        if sum(downtime[column] for column, _ in leaning) > _NOTICEABLE_SHARE * design.unavailability[0]:
            yield (
                f"The last spares of {_names([subsystem for _, subsystem in leaning])} help only because each unit "
                "has its own repair crew after a common failure. With one crew, set crews to 1."
            )


def _is_mostly_common_cause(subsystem: Subsystem, choice: Choice) -> bool:
    """Even with one unit fewer."""
    independent = subsystem.with_every_option(common_cause=0.0)
    fewer = [with_more(choice, choice.used[0][0], -1)]
    with_it, without = (hazards(each, fewer, level_below(0.5))[0, 0] for each in (subsystem, independent))
    return bool(without < with_it / 2)
