"""The block diagram of a plant with groups."""

from collections.abc import Collection
from dataclasses import dataclass
from html import escape

from umrap_core.advice.designs import choice_details
from umrap_core.model.choices import Design, is_optional, option_of
from umrap_core.model.structure import Gate, Group, Node, column_of, walk
from umrap_core.model.system import System


def tree_diagram(system: System, design: Design | None, alone: Collection[int]) -> tuple[str, str]:
    """The diagram, and its key. `alone` holds the single points of failure."""
    root = system.structure
    drawing = _Drawing(system, design, alone).gate(root.needs, root, set())
    key = ["The plant works while a path leads from left to right, line after line."]
    if any(isinstance(node, Group) and node.needs.is_network for node in walk(root)):
        key.append("Double frame: the same equipment again.")
    if "optional" in drawing or "absent" in drawing:
        key.append("Dashed: left out." if design else "Dashed: the search may leave it out.")
    return f'<div class="umrap-tree" tabindex="0">{drawing}</div>', " ".join(key)


@dataclass(frozen=True)
class _Drawing:
    system: System
    design: Design | None
    alone: Collection[int]

    def gate(self, gate: Gate, group: Group, drawn: set[int]) -> str:
        """As a line of parts. `drawn` holds the members that this group's diagram has shown already."""
        parts = [self._part(part, group, drawn) for part in gate.parts]
        if gate.needs_all:
            return f'<div class="series">{"".join(parts)}</div>'
        branches = "".join(f'<div class="branch">{part}</div>' for part in parts)
        return f'<div class="series"><div class="part"><div class="parallel">{branches}</div></div></div>'

    def _part(self, part: Gate | int, group: Group, drawn: set[int]) -> str:
        if isinstance(part, Gate):
            return self.gate(part, group, drawn)
        node, is_repeat = group.members[part], part in drawn
        drawn.add(part)
        return f'<div class="part">{self._node(node, is_repeat)}</div>'

    def _node(self, node: Node, is_repeat: bool) -> str:
        column = column_of(node)
        name = node.name if isinstance(node, Group) else self.system.names[node]
        if column is not None and self.design and not self.design[column].units:
            return _unit(name, "left out", "absent")
        if is_repeat:
            return _unit(name, "", "again")
        style = (
            "optional" if column is not None and not self.design and is_optional(self.system.subsystems[column]) else ""
        )
        if not isinstance(node, Group):
            return _unit(name, self._count(node, "unit", "units"), "alone" if node in self.alone else style)
        notes = [_rule(node.needs)]
        if column is not None and self._most(column) > 1:
            notes.append(self._count(column, "copy", "copies"))
            style += " copies"
        title = f'<div class="title"><b>{escape(name)}</b><small>{escape("; ".join(filter(None, notes)))}</small></div>'
        return f'<div class="group {style}">{title}{self.gate(node.needs, node, set())}</div>'

    def _most(self, column: int) -> int:
        options = self.system.subsystems[column].options
        return self.design[column].units if self.design else max(option.max for option in options)

    def _count(self, column: int, one: str, many: str) -> str:
        subsystem, most = self.system.subsystems[column], self._most(column)
        if self.design:
            choice = self.design[column]
            least, required, details = most, option_of(subsystem, choice).required, choice_details(subsystem, choice)
        else:
            least, required = (
                min(getattr(option, name) for option in subsystem.options) for name in ("min", "required")
            )
            details = " or ".join(option.option for option in subsystem.options)
        count = f"{least} to {most}" if least < most else str(most)
        needed = f"{required} needed" if required > 1 else ""
        return ", ".join(filter(None, [f"{count} {one if least == most == 1 else many}", needed, details]))


def _rule(gate: Gate) -> str:
    """Only a vote needs saying: the lines show the rest."""
    return "" if gate.needs_all or gate.needed == 1 else f"any {gate.needed} of {len(gate.parts)}"


def _unit(name: str, note: str, style: str) -> str:
    return f'<div class="unit {style}"><b>{escape(name)}</b><small>{escape(note)}</small></div>'
