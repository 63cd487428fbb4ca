"""Designs side by side."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from html import escape

from umrap_app.presentation.design_tables import outcome_values
from umrap_app.presentation.html_parts import table_of_rows
from umrap_core.advice.designs import cost_name, counts_in_words
from umrap_core.analysis.bounds import is_a_heading
from umrap_core.analysis.purchases import units_in_all
from umrap_core.model.designs import Designs
from umrap_core.model.filters import Filters

_NOISE = 1e-8


def comparison(
    designs: Designs,
    labels: Sequence[str],
    reference: int,
    filters: Filters,
    *,
    differences_only: bool = False,
    brief: bool = False,
) -> str:
    """Cost, downtime and units say by how much they differ from those of the reference, and units are shaded.

    A `brief` one has neither units nor spreads.
    """
    with_differences = (cost_name(designs.system), "To buy", "Outlay", "Total with downtime", "Downtime a year")
    rows = []
    for name, (values, say) in outcome_values(designs, filters, spreads=not brief).items():
        cell = partial(_figure, say=say, reference=values[reference] if name in with_differences else None)
        rows.append(f"<th>{name}</th>{''.join(map(cell, values))}")
    if brief:
        return table_of_rows(["", *labels], rows)
    system, each = designs.system, [designs.design(row) for row in range(len(designs))]
    words = zip(*(counts_in_words(system, design) for design in each), strict=True)
    totals = zip(*(units_in_all(system, design) for design in each), strict=True)
    for subsystem, counts, units in zip(system.subsystems, words, totals, strict=True):
        if len(set(counts)) > 1 or not (differences_only or is_a_heading(subsystem)):
            steps = (
                None if count == counts[reference] else total - units[reference]
                for count, total in zip(counts, units, strict=True)
            )
            rows.append(f"<td>{escape(subsystem.name)}</td>{''.join(map(_units, counts, steps))}")
    return table_of_rows(["", *labels], rows)


def _figure(value: float, say: Callable[[float], str], reference: float | None) -> str:
    if math.isnan(value):
        return "<td></td>"
    if reference is None or abs(value - reference) <= _NOISE * abs(reference):
        return f"<td>{escape(say(value))}</td>"
    difference = f"{'+' if value > reference else '−'}{say(abs(value - reference))}"
    return f"<td>{escape(say(value))} <small>{escape(difference)}</small></td>"


def _units(words: str, more: int | None) -> str:
    """`more` is None where they are the reference's own."""
    if more is None:
        return f"<td>{escape(words)}</td>"
    return f'<td class="differs">{escape(words)} <small>{f"{more:+}" if more else "changed"}</small></td>'
