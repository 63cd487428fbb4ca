"""What holds an answer back, and what would lift it, in words."""

from umrap_core.analysis.bottleneck import LimitInTheWay, RowInTheWay, bottleneck
from umrap_core.analysis.bounds import HigherMax
from umrap_core.analysis.held_back import held_back
from umrap_core.analysis.next_unit import NextUnit
from umrap_core.analysis.selection import Selection
from umrap_core.model.outages import ALWAYS_SHORT
from umrap_core.model.system import OUTAGES, System
from umrap_core.solvers.methods import Report
from umrap_core.words import numbers
from umrap_core.words.lists import listed

_MAXIMA_NAMED = 6


def what_one_more_would_save(selection: Selection, report: Report) -> str:
    """Empty unless a max holds the answer back."""
    found = held_back(selection, report)
    if found is None:
        return ""
    system, filters = selection.result.system, selection.filters
    change, or_less = f"A max of {_higher(system, found.higher)}", "" if found.proved else " or less"
    if selection.outcome == "over budget":
        return f"{change} would allow one for {numbers.money(found.design.cost[0], system.currency)}."
    now, then = (float(selection.aim_of(design)[0]) for design in (selection.design, found.design))
    if selection.outcome == "best in budget":
        return f"{change} would cut the downtime to {numbers.downtime(then)} a year{or_less}."
    what = "cost" if filters.downtime_cost is None else "total"
    saving, left = (numbers.money(amount, system.currency) for amount in (now - then, then))
    return f"{change} would cut the {what} by {saving}, to {left}{or_less}."


def best_next_unit(units: list[NextUnit], currency: str) -> str:
    """The best within the bounds and limits, and the best of all if that is another. There must be some."""

    def deal(unit: NextUnit) -> str:
        cost, saving = numbers.money(unit.extra_cost, currency), numbers.downtime(unit.saving)
        return f"{unit.name}, {unit.units:,} more: it costs {cost} and saves {saving} of downtime a year"

    first, best = units[0], max(units, key=lambda unit: unit.worth)
    if first.obstacle:
        return f"No unit can be added within the bounds and limits. Beyond them, the best next unit is {deal(first)}."
    beyond = f" Better still, but {best.obstacle}, is {deal(best)}." if best.worth > first.worth else ""
    return f"The best next unit is {deal(first)}.{beyond}"


def what_holds_it_back(selection: Selection, report: Report) -> str:
    """For a target that is out of reach."""
    if selection.filters.max_unavailability == 0:
        return "Nothing that can fail reaches 100%. Ask for a figure such as 99.99%."
    found = bottleneck(selection, report)
    if isinstance(found, LimitInTheWay):
        needs = [_limit_needed(name, need) for name, need in found.needs]
        limits = listed(needs) if found.together else ", or of ".join(needs)
        return f"The limits hold it back. It would take a limit of {limits}."
    return _row_in_the_way(selection.result.system, found)


def _limit_needed(name: str, need: float) -> str:
    if name != OUTAGES:
        return f"{numbers.budget(need)} on {name}"
    if need >= ALWAYS_SHORT:
        return "none on outages"
    years = numbers.amount(numbers.rounded_down(1 / need))
    return f"{numbers.amount(numbers.rounded_up(need))} outages a year (one in {years} years)"


def _row_in_the_way(system: System, row: RowInTheWay) -> str:
    name = system.names[row.column]
    if row.common_cause:
        cause = f"Common cause in {name} ({numbers.share(row.common_cause)}) holds it back most."
    elif row.maxima and row.column not in (higher.column for higher in row.maxima):
        cause = "A max holds it back."
    else:
        cause = f"{name}, at {row.count}, holds it back most."
    cures = [_maxima(system, row.maxima)] if row.maxima else []
    if row.common_cause_needed:
        cures.append(f"a common cause share of {numbers.share(row.common_cause_needed)}")
    if not cures:
        better = "larger or better" if system.demand else "better"
        return f"{cause} A dozen more units would not reach the target: it needs {better} units, or quicker repairs."
    return f"{cause} It would take {', or '.join(cures)}{', and no limits' if row.ignoring_limits else ''}."


def _maxima(system: System, maxima: tuple[HigherMax, ...]) -> str:
    if len(maxima) <= _MAXIMA_NAMED:
        return f"a max of {listed([_higher(system, higher) for higher in maxima])}"
    most = max(count - system.subsystems[column].options[option or 0].max for column, option, count in maxima)
    return f"{most} more on every max"


def _higher(system: System, higher: HigherMax) -> str:
    subsystem = system.subsystems[higher.column]
    option = "" if higher.option is None else f" ({subsystem.options[higher.option].option})"
    return f"{higher.most} for {subsystem.name}{option}"
