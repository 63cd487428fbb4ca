"""2N or N+1, with a backup or without: the best of each, in words."""

import math
from collections.abc import Sequence

from umrap_core.advice.answers import design_word, how_judged
from umrap_core.advice.designs import cost_name
from umrap_core.analysis.architectures import Architecture
from umrap_core.analysis.confidence import judged_unavailability, reaches_target
from umrap_core.analysis.selection import Selection
from umrap_core.model.choices import is_optional, option_of
from umrap_core.model.designs import Designs
from umrap_core.model.filters import at_most
from umrap_core.words import numbers


def verdict(selection: Selection, others: Sequence[Architecture]) -> str:
    """On the first choice between spare copies and spares within them, if there is one."""
    for other in others:
        own, rival = (_style(selection, design, other.column) for design in (selection.design, other.design))
        if own and rival not in ("", own) and _more(selection, other) >= 0:
            return f"{own} rather than {rival}: {_setting(other)}, {_outcome(selection, other)}."
    return ""


def table_of(selection: Selection, others: Sequence[Architecture]) -> tuple[tuple[str, ...], ...]:
    """The header, the answer, and a row for each other architecture."""
    system, price = selection.result.system, selection.filters.downtime_cost

    def row(name: str, design: Designs, remark: str) -> tuple[str, ...]:
        total = [] if price is None else [numbers.money(design.total_cost(price)[0], system.currency)]
        cost, down = numbers.money(design.cost[0], system.currency), numbers.downtime(design.unavailability[0])
        return name, cost, down, *total, remark

    total = [] if price is None else ["Total with downtime"]
    header = f"The best {design_word(selection)}", cost_name(system), "Downtime a year", *total, ""
    rows = [row(_name(selection, other), other.design, _remark(selection, other)) for other in others]
    return header, row("of all", selection.design, "the answer"), *rows


def _setting(other: Architecture) -> str:
    name = other.design.system.names[other.column]
    if other.count is None:
        return f"with {name}"
    return f"with {other.count} × {name}" if other.count else f"without {name}"


def _name(selection: Selection, other: Architecture) -> str:
    style = _style(selection, other.design, other.column)
    return f"{_setting(other)} ({style})" if style else _setting(other)


def _style(selection: Selection, design: Designs, group: int) -> str:
    """2N or N+2 by its copies, or else N+1 if a member has spares. Empty with none, or if the group is optional."""
    system, choices = selection.result.system, design.design(0)
    if is_optional(system.subsystems[group]):
        return ""
    copies, required = choices[group].units, system.subsystems[group].options[0].required
    if copies > required:
        return f"N+{copies - required}" if copies % required else f"{copies // required}N"
    members = (column for column in range(len(choices)) if group in system.groups_above(column))
    has_spares = any(choices[c].units > option_of(system.subsystems[c], choices[c]).required for c in members)
    return "N+1" if has_spares else ""


def _remark(selection: Selection, other: Architecture) -> str:
    remarks = [] if other.proved else ["best found"]
    if not reaches_target(other.design, selection.filters)[0]:
        remarks.append("misses the target")
    elif not at_most(other.design.cost, selection.filters.max_cost)[0]:
        remarks.append("over budget")
    return ", ".join(remarks)


def _outcome(selection: Selection, other: Architecture) -> str:
    design, filters = other.design, selection.filters
    currency, best = design.system.currency, f"the best {design_word(selection)}{'' if other.proved else ' found'}"
    if not reaches_target(design, filters)[0]:
        reached = numbers.availability(judged_unavailability(design, filters.belief)[0])
        return f"{best} reaches only {reached} {how_judged(filters)}"
    if not at_most(design.cost, filters.max_cost)[0]:
        return f"{best} needs a budget of {numbers.budget(design.cost[0], currency)}"
    if selection.outcome == "best in budget":
        return f"{best} is down {numbers.downtime(design.unavailability[0])} a year"
    more = numbers.money(_more(selection, other), currency)
    return f"{best} costs {more} more{'' if filters.downtime_cost is None else ' in all'}"


def _more(selection: Selection, other: Architecture) -> float:
    """Of what the answer has least of. It is below 0 only where the answer is not proved."""
    own, rival = (selection.aim_of(design)[0] for design in (selection.design, other.design))
    return 0.0 if math.isclose(own, rival, rel_tol=1e-8) else float(rival - own)
