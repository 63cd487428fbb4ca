"""A run's settings and status in words, and what differs between two runs."""

from umrap_app.presentation.labels import COLUMN_LABELS, demand_in_words, row_names
from umrap_core.advice.designs import counts_in_words
from umrap_core.analysis.selection import Selection
from umrap_core.model.designs import Designs
from umrap_core.model.filters import Filters
from umrap_core.model.settings import Settings
from umrap_core.model.table import COLUMNS, Table
from umrap_core.solvers.result import Result
from umrap_core.version import __version__
from umrap_core.words import numbers
from umrap_core.words.lists import counted


def settings_in_words(settings: Settings) -> dict[str, str]:
    values = vars(settings)
    words = {name.replace("_", " ").capitalize(): str(value) for name, value in values.items() if name != "limits"}
    words |= {"Verify": "yes" if settings.verify else "no", "Mix": "yes" if settings.mix else "no"}
    words["Upgrade"] = "yes" if settings.upgrade else "no"
    if settings.demand is None:
        del words["Demand"], words["Count"]
    else:
        words["Demand"] = demand_in_words(settings.demand)
    if settings.years is None:
        del words["Years"], words["Discount rate"]
    return words | {f"Limit on {name}": f"{value:.12g}" for name, value in settings.limits}


def run_facts(result: Result, filters: Filters) -> dict[str, str]:
    """All that it takes to get the same answer again, and how far it is proved."""
    facts = {"UMRAP version": __version__, **settings_in_words(result.settings), **front_facts(result)}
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
