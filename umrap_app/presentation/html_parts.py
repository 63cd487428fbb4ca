"""Small pieces of HTML for the pages and the report. Every text that goes in is escaped."""

from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path

from umrap_app.presentation.design_tables import choice_details, choice_in_words, outcome_columns
from umrap_app.services.kept_designs import KeptDesigns
from umrap_core.filters import Filters
from umrap_core.model.choices import Choice, Design
from umrap_core.model.system import Subsystem, System
from umrap_core.words.text import counted

STYLE = (Path(__file__).parent / "html_parts.css").read_text(encoding="utf-8")
_UNITS_DRAWN, _UNIT_PIXELS, _BLOCKS_IN_VIEW = 8, 15, 20


def callout(kind: str, lines: Iterable[str]) -> str:
    """`kind` is note, warning or error."""
    role = "status" if kind == "note" else "alert"
    return (
        f'<div class="umrap-callout {kind}" role="{role}">{"".join(f"<p>{escape(line)}</p>" for line in lines)}</div>'
    )


def paragraph(text: str, style: str = "") -> str:
    return f'<p class="umrap-text {style}">{escape(text)}</p>'


def chips(phrases: Iterable[str], title: str = "") -> str:
    spans = "".join(f"<span>{escape(phrase)}</span>" for phrase in phrases)
    return f'<div class="umrap-chips">{escape(title)}{spans}</div>'


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return _table(header, ("".join(f"<td>{escape(cell)}</td>" for cell in row) for row in rows))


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
    return _table(["", *kept.labels], rows)


def _compared(subsystem: Subsystem, choice: Choice, first: Choice) -> str:
    words = escape(choice_in_words(subsystem, choice))
    if choice == first:
        return f"<td>{words}</td>"
    more = choice.units - first.units
    return f'<td class="differs">{words} <small>{f"{more:+}" if more else "changed"}</small></td>'


def _table(header: Sequence[str], rows: Iterable[str]) -> str:
    head = "".join(f"<th>{escape(cell)}</th>" for cell in header)
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    grid = f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
    return f'<div class="umrap-table" tabindex="0">{grid}</div>'


def block_diagram(system: System, design: Design | None = None) -> str:
    """Subsystems in series, their units in parallel. Without a design it shows the bounds."""
    if design is None:
        blocks = [_bounds_block(subsystem) for subsystem in system.subsystems]
        tallest = max(option.max for option in system.components)
        key = "Filled: must work. Outlined: always bought. Dashed: the search decides."
    else:
        blocks = []
        for subsystem, choice in zip(system.subsystems, design, strict=True):
            required = subsystem.options[choice.used[0][0]].required
            count = f"{counted(choice.units, 'unit')}, {required} needed"
            blocks.append(
                _block(subsystem.name, required, choice.units, choice.units, [count, choice_details(subsystem, choice)])
            )
        tallest = max(choice.units for choice in design)
        key = "Filled: must work. Outlined: spare."
    key = f"{counted(len(blocks), 'subsystem')} in series{' (scroll for all)' * (len(blocks) > _BLOCKS_IN_VIEW)}. {key}"
    height = _UNIT_PIXELS * min(tallest, _UNITS_DRAWN + 1)
    diagram = f'<div class="umrap-diagram" style="--height: {height}px" tabindex="0">{"".join(blocks)}</div>'
    return diagram + paragraph(key, "faint")


def _bounds_block(subsystem: Subsystem) -> str:
    options = subsystem.options
    required, least, most = min(o.required for o in options), min(o.min for o in options), max(o.max for o in options)
    count = f"{least} to {most} units" if least < most else counted(most, "unit")
    return _block(subsystem.name, required, least, most, [count, " or ".join(option.option for option in options)])


def _block(name: str, required: int, bought: int, most: int, notes: list[str]) -> str:
    kinds = ["needed" if i < required else "spare" if i < bought else "open" for i in range(min(most, _UNITS_DRAWN))]
    units = "".join(f'<i class="{kind}"></i>' for kind in kinds) + "<em>⋮</em>" * (most > _UNITS_DRAWN)
    words = "".join(f"<small>{escape(note)}</small>" for note in notes if note)
    return (
        f'<div class="block"><div class="wire"><div class="units">{units}</div></div><b>{escape(name)}</b>{words}</div>'
    )
