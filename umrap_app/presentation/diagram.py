"""The block diagram of a system or a design."""

from html import escape

from umrap_app.presentation.html_parts import paragraph
from umrap_app.presentation.tree_diagram import tree_diagram
from umrap_core.advice.designs import choice_details
from umrap_core.analysis.importance import single_points_of_failure
from umrap_core.model.choices import Design, option_of
from umrap_core.model.system import Subsystem, System
from umrap_core.words.lists import counted

_UNITS_DRAWN, _UNIT_PIXELS, _BLOCKS_IN_VIEW = 8, 15, 20


def block_diagram(system: System, design: Design | None = None) -> str:
    """Without a design it shows the bounds. With one, its single points of failure are marked."""
    alone = single_points_of_failure(system, design) if design else []
    diagram, key = tree_diagram(system, design, alone) if system.has_groups else _series_diagram(system, design, alone)
    return diagram + paragraph(f"{key} ⚠: one failure here stops the plant." if alone else key, "faint")


def _series_diagram(system: System, design: Design | None, alone: list[int]) -> tuple[str, str]:
    """Subsystems in series, their units in parallel, and the key to that."""
    if design is None:
        blocks = [_bounds_block(subsystem) for subsystem in system.subsystems]
        tallest = max(option.max for option in system.components)
        key = "Filled: must work. Outlined: always bought. Dashed: the search decides."
    else:
        blocks = []
        for column, (subsystem, choice) in enumerate(zip(system.subsystems, design, strict=True)):
            required = option_of(subsystem, choice).required
            count = f"{counted(choice.units, 'unit')}, {required} needed"
            blocks.append(
                _block(
                    subsystem.name,
                    required,
                    choice.units,
                    choice.units,
                    [count, choice_details(subsystem, choice)],
                    column in alone,
                )
            )
        tallest = max(choice.units for choice in design)
        key = "Filled: must work. Outlined: spare."
    scroll = " (scroll for all)" if len(blocks) > _BLOCKS_IN_VIEW else ""
    key = f"{counted(len(blocks), 'subsystem')} in series{scroll}. {key}"
    height = _UNIT_PIXELS * min(tallest, _UNITS_DRAWN + 1)
    diagram = f'<div class="umrap-diagram" style="--height: {height}px" tabindex="0">{"".join(blocks)}</div>'
    return diagram, key


def _bounds_block(subsystem: Subsystem) -> str:
    options = subsystem.options
    required, least, most = min(o.required for o in options), min(o.min for o in options), max(o.max for o in options)
    count = f"{least} to {most} units" if least < most else counted(most, "unit")
    return _block(subsystem.name, required, least, most, [count, " or ".join(option.option for option in options)])


def _block(name: str, required: int, bought: int, most: int, notes: list[str], is_alone: bool = False) -> str:
    kinds = ["needed" if i < required else "spare" if i < bought else "open" for i in range(min(most, _UNITS_DRAWN))]
    units = "".join(f'<i class="{kind}"></i>' for kind in kinds)
    if most > _UNITS_DRAWN:
        units += "<em>⋮</em>"
    words = "".join(f"<small>{escape(note)}</small>" for note in notes if note)
    wire = f'<div class="wire"><div class="units">{units}</div></div>'
    return f'<div class="{"block alone" if is_alone else "block"}">{wire}<b>{escape(name)}</b>{words}</div>'
