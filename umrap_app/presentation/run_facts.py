"""A run's settings and status in words, and what differs between two runs."""

from umrap_app.presentation.labels import (
    COLUMN_LABELS,
    COUNT_NAMES,
    METHOD_NAMES,
    demand_in_words,
    limit_label,
    row_names,
)
from umrap_core.advice.designs import counts_in_words
from umrap_core.advice.service import outage_limit_in_words
from umrap_core.analysis.selection import Selection
from umrap_core.model.designs import Designs
from umrap_core.model.filters import Filters
from umrap_core.model.settings import Settings
from umrap_core.model.system import OUTAGES
from umrap_core.model.table import COLUMNS, Table
from umrap_core.solvers.result import Result
from umrap_core.version import __version__
from umrap_core.words import numbers
from umrap_core.words.lists import counted


def settings_in_words(settings: Settings) -> dict[str, str]:
    """Under the names of their controls."""
    words = {
        "Method": METHOD_NAMES[settings.method],
        "Try for a proof": _yes_or_no(settings.verify),
        "Colony size": str(settings.colony_size),
        "Cycles": str(settings.cycles),
        "Limit on visits": str(settings.trial_limit),
        "Seed": str(settings.seed),
        "Resolution": f"{settings.resolution * 100:.10g}%",
        "Mix options": _yes_or_no(settings.mix),
        "New plant": _yes_or_no(not settings.upgrade),
    }
    if settings.years is not None:
        words |= {"Years of service": f"{settings.years:g}", "Discount rate": f"{settings.discount_rate * 100:.10g}%"}
    if settings.demand:
        words |= {"Demand": demand_in_words(settings.demand), "Judge a design by": COUNT_NAMES[settings.count]}
    for name, most in settings.limits:
        words[limit_label(name)] = outage_limit_in_words(most) if name == OUTAGES else f"{most:.12g}"
    return words


def settings_as_stored(settings: Settings) -> dict[str, str]:
    """For the workbook, where a program may look for them."""
    values = {name: value for name, value in vars(settings).items() if name != "limits"}
    if settings.years is None:
        del values["years"], values["discount_rate"]
    if settings.demand is None:
        del values["demand"], values["count"]
    else:
        values["demand"] = demand_in_words(settings.demand)
    return {
        name.replace("_", " ").capitalize(): _yes_or_no(value) if isinstance(value, bool) else str(value)
        for name, value in values.items()
    } | {f"Limit on {name}": f"{most:.12g}" for name, most in settings.limits}


def _yes_or_no(is_so: bool) -> str:
    return "yes" if is_so else "no"


def run_facts(result: Result, filters: Filters, settings: dict[str, str]) -> dict[str, str]:
    """All that it takes to get the same answer again, and how far it is proved."""
    facts = {"UMRAP version": __version__, **settings, **front_facts(result)}
    if filters.max_unavailability is not None:
        facts["Required availability"] = numbers.required_availability(filters.max_unavailability)
        facts["Judged"] = f"with belief {filters.belief:.12g}" if filters.belief else "on average"
    if filters.max_cost is not None:
        facts["Budget"] = numbers.amount(filters.max_cost, 10)
    if filters.downtime_cost is not None:
        facts["Price of an hour down"] = numbers.amount(filters.downtime_cost, 10)
    if filters.tolerance:
        facts["Tolerance of the intersection"] = numbers.share(filters.tolerance)
    return facts


def front_facts(result: Result) -> dict[str, str]:
    expected, variance = result.expected_front, result.variance_front
    facts = {
        "Expected-value front": f"{expected} ({expected.origins})",
        "Variance front": "none: no input is uncertain",
    }
    if variance:
        facts["Variance front"] = f"{variance} ({variance.origins})"
        facts["On both fronts"] = counted(int(result.intersected().sum()), "design")
    return facts


def gap_among_qualifying(selection: Selection) -> str:
    """Empty unless more is proved of the variance front among the designs that qualify than of all of it."""
    front, gap = selection.result.variance_front, selection.result.variance_gap_among(selection.passed)
    if front is None or gap is None or gap == front.gap:
        return ""
    return f"Among designs as steady as those that qualify, the variance front's proved gap is {numbers.share(gap)}."


def changes(before: tuple[Table, Settings], after: tuple[Table, Settings]) -> list[tuple[str, str, str, str]]:
    """(where, what, before, now) for each cell, row and setting that differs."""
    old, new = (_rows_by_name(table) for table, _ in (before, after))
    found = [(name, "Row", "there", "removed") for name in old if name not in new]
    for name, row in new.items():
        if name not in old:
            found.append((name, "Row", "", "added"))
        else:
            cells = ((COLUMN_LABELS[c], old[name].get(c, ""), row.get(c, "")) for c in COLUMNS)
            found += [(name, *cell) for cell in cells if cell[1] != cell[2]]
    was, now = (settings_in_words(settings) for _, settings in (before, after))
    return found + [("Settings", k, was.get(k, ""), now.get(k, "")) for k in was | now if was.get(k) != now.get(k)]


def unit_changes(before: Designs, after: Designs) -> list[tuple[str, str, str]]:
    """(subsystem, before, now) for each that differs between two designs, which may be of different tables."""
    old, new = (
        dict(zip(one.system.names, counts_in_words(one.system, one.design(0)), strict=True)) for one in (before, after)
    )
    return [(name, old.get(name, ""), new.get(name, "")) for name in old | new if old.get(name) != new.get(name)]


def _rows_by_name(table: Table) -> dict[str, dict[str, str]]:
    return dict(zip(row_names(table), table.records(), strict=True))
