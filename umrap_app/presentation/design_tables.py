"""Designs as tables of text for people to read, shared by the pages, the report and the summary."""

from collections.abc import Callable

import numpy as np

from umrap_app.presentation.labels import BELIEF_LABELS, COLUMN_LABELS
from umrap_core.analysis.confidence import beliefs
from umrap_core.analysis.selection import Selection
from umrap_core.filters import Filters
from umrap_core.model.choices import Choice, Design
from umrap_core.model.design_text import options_in_words
from umrap_core.model.designs import Designs
from umrap_core.model.system import Subsystem, System
from umrap_core.numerics.arrays import Floats, Ints
from umrap_core.words import numbers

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
    if len(phrases) < len(pairs):
        phrases.append(f"and {len(pairs) - len(phrases)} more")
    return phrases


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
