"""Designs side by side."""

from html import escape

from umrap_app.presentation.design_tables import choice_in_words, outcome_columns
from umrap_app.presentation.html_parts import table_of_rows
from umrap_app.services.kept_designs import KeptDesigns
from umrap_core.filters import Filters
from umrap_core.model.choices import Choice
from umrap_core.model.system import Subsystem


def comparison(kept: KeptDesigns, filters: Filters, *, differences_only: bool = False) -> str:
    """The designs side by side. Units that differ from the first design's are shaded, and say by how much."""
    designs = kept.designs
    rows = [
        f"<th>{name}</th>{''.join(f'<td>{escape(cell)}</td>' for cell in cells)}"
        for name, cells in outcome_columns(designs, filters, spreads=True).items()
    ]
    columns = zip(*(designs.design(row) for row in range(len(designs))), strict=True)
    for subsystem, choices in zip(designs.system.subsystems, columns, strict=True):
        if len(set(choices)) > 1 or not differences_only:
            cells = "".join(_compared(subsystem, choice, choices[0]) for choice in choices)
            rows.append(f"<td>{escape(subsystem.name)}</td>{cells}")
    return table_of_rows(["", *kept.labels], rows)


def _compared(subsystem: Subsystem, choice: Choice, first: Choice) -> str:
    words = escape(choice_in_words(subsystem, choice))
    if choice == first:
        return f"<td>{words}</td>"
    more = choice.units - first.units
    return f'<td class="differs">{words} <small>{f"{more:+}" if more else "changed"}</small></td>'
