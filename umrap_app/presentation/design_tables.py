"""Designs and inputs as tables of text for people to read, shared by the pages, the report and the summary."""

from collections.abc import Callable, Sequence
from dataclasses import asdict

import numpy as np

from umrap_core.analysis.confidence import beliefs
from umrap_core.analysis.selection import Selection
from umrap_core.filters import Filters
from umrap_core.model.choices import Choice, Design
from umrap_core.model.design_text import options_in_words
from umrap_core.model.designs import Designs
from umrap_core.model.system import Subsystem, System
from umrap_core.model.table import COLUMNS, Table
from umrap_core.numerics.arrays import Floats, Ints
from umrap_core.result import Result
from umrap_core.settings import Settings
from umrap_core.version import __version__
from umrap_core.words import numbers
from umrap_core.words.text import counted

COLUMN_LABELS = {
    "subsystem": "Subsystem", "option": "Option", "mtbf": "MTBF (h)", "mttr": "MTTR (h)",
    "failure_rate": "Failure rate (/h)", "repair_rate": "Repair rate (/h)", "availability": "Unit availability",
    "unit_cost": "Unit cost", "a": "a", "b": "b", "p": "p", "q": "q", "min": "Min", "max": "Max",
    "required": "Required", "dormancy": "Dormancy", "crews": "Crews", "common_cause": "Common cause",
    "weight": "Weight", "volume": "Volume", "power": "Power",
}  # fmt: skip
BELIEF_LABELS = {"belief_availability": "Belief in target", "belief_budget": "Belief in budget"}
BELIEF_NOTE = (
    "A belief degree says how firmly the experts' judgement supports a statement, from 0 to 1; "
    "it is not a frequency, so 0.9 does not mean nine years out of ten."
)
ASSUMPTIONS = (
    "The system works while every subsystem does, and a subsystem while its required number of units do.",
    "Figures are long-run averages with constant failure and repair rates. Planned maintenance is not counted.",
    "Subsystems fail and are repaired independently of each other. Switching to a spare never fails and takes no time.",
    "Uncertain inputs follow Liu's uncertainty theory, in which all of them are good or bad together.",
    "A year is 8,760 hours. The budget is on expected cost. A spread is a standard deviation.",
)

Columns = dict[str, list[str]]


def choice_details(subsystem: Subsystem, choice: Choice) -> str:
    """The options and the chosen rates, or ''."""
    details = [options_in_words(subsystem, choice)]
    for column, value in choice.rates:
        name, unit = COLUMN_LABELS[column].removesuffix(")").split(" (")
        details.append(f"{name} {numbers.amount(value)} {unit}")
    return ", ".join(filter(None, details))


def choice_in_words(subsystem: Subsystem, choice: Choice) -> str:
    details = choice_details(subsystem, choice)
    return f"{choice.units} ({details})" if details else str(choice.units)


def design_in_words(system: System, design: Design, most: int | None = None) -> list[str]:
    """A phrase a subsystem."""
    pairs = list(zip(system.subsystems, design, strict=True))
    phrases = [f"{subsystem.name}: {choice_in_words(subsystem, choice)}" for subsystem, choice in pairs[:most]]
    return phrases + [f"and {len(pairs) - len(phrases)} more"] * (len(phrases) < len(pairs))


def unit_columns(designs: Designs) -> Columns:
    columns = {}
    for subsystem, choices, picks in zip(
        designs.system.subsystems, designs.choice_table.choices, designs.picks.T, strict=True
    ):
        words = {pick: choice_in_words(subsystem, choices[pick]) for pick in set(picks.tolist())}
        columns[subsystem.name] = [words[pick] for pick in picks.tolist()]
    return columns


def outcome_values(
    designs: Designs, filters: Filters, *, steps: bool = False, spreads: bool = False
) -> dict[str, tuple[Floats, Callable[[float], str]]]:
    """Columns of numbers, each with the way to say one. The first design has no step: NaN."""
    down, cost = designs.unavailability, designs.cost
    columns: dict[str, tuple[Floats, Callable[[float], str]]] = {
        "Cost": (cost, numbers.amount),
        "Availability": (-down, lambda negated: numbers.availability(-negated)),  # sorts like 1 - U, to any nines
        "Downtime a year": (down, numbers.downtime),
    }
    if steps:
        columns["Step up costs"] = (np.diff(cost, prepend=np.nan), lambda extra: f"+{numbers.amount(extra, 3)}")
        columns["and saves a year"] = (-np.diff(down, prepend=np.nan), numbers.downtime)
    if spreads:
        columns["Spread of cost"] = (designs.cost_spread, lambda sd: f"± {numbers.amount(sd, 3)}")
        columns["Spread of downtime"] = (
            designs.unavailability_spread,
            lambda sd: f"± {numbers.downtime(sd) if sd else 0}",
        )
    for name, degrees in beliefs(designs, filters.max_unavailability, filters.max_cost).items():
        columns[BELIEF_LABELS[name]] = (degrees, numbers.belief)
    return columns | {COLUMN_LABELS[name]: (totals, numbers.amount) for name, totals in designs.resources().items()}


def outcome_columns(designs: Designs, filters: Filters, *, steps: bool = False, spreads: bool = False) -> Columns:
    columns = outcome_values(designs, filters, steps=steps, spreads=spreads)
    return {
        name: ["" if np.isnan(value) else say(value) for value in values] for name, (values, say) in columns.items()
    }


def front_names(selection: Selection, rows: Ints) -> list[str]:
    result = selection.result
    flags = zip(
        selection.intersected[rows], result.on_expected_front[rows], result.on_variance_front[rows], strict=True
    )
    return [
        "◆ intersected" if both else "● expected" if e else "▲ variance" if v else "best at this belief"
        for both, e, v in flags
    ]


def settings_in_words(settings: Settings) -> dict[str, str]:
    values = asdict(settings)
    words = {name.replace("_", " ").capitalize(): str(value) for name, value in values.items() if name != "limits"}
    words |= {"Verify": "yes" if settings.verify else "no", "Mix": "yes" if settings.mix else "no"}
    return words | {f"Limit on {name}": f"{value:.12g}" for name, value in settings.limits}


def run_facts(result: Result, filters: Filters) -> dict[str, str]:
    """All that it takes to get the same answer again, and how far it is proved."""
    facts = {"UMRAP version": __version__, **settings_in_words(result.settings), **front_facts(result)}
    if filters.max_unavailability is not None:
        facts["Required availability"] = numbers.required_availability(filters.max_unavailability)
        facts["Judged"] = f"with belief {filters.belief:.12g}" if filters.belief else "on average"
    if filters.max_cost is not None:
        facts["Budget"] = numbers.amount(filters.max_cost, 10)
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


def row_names(table: Table) -> Sequence[str]:
    rows = table.records()
    names = (" · ".join(filter(None, (row.get("subsystem"), row.get("option")))) for row in rows)
    return [name or f"Row {number}" for number, name in enumerate(names, start=1)]


def _rows_by_name(table: Table) -> dict[str, dict[str, str]]:
    return dict(zip(row_names(table), table.records(), strict=True))
