"""The block diagram of a system, with its bounds, or of one design."""

from collections.abc import Iterator
from html import escape

from umrap_app.presentation.diagram.links import links_for
from umrap_app.presentation.diagram.network import INLET, OUTLET, in_network
from umrap_app.presentation.diagram.shapes import GAP, Shape, as_html, block, framed, in_parallel, in_series
from umrap_app.presentation.html_parts import paragraph
from umrap_core.advice.designs import choice_details, size_in_words, sizes_in_words
from umrap_core.analysis.importance import single_points_of_failure
from umrap_core.model.choices import Design, is_optional, option_of
from umrap_core.model.gates import Gate, Part
from umrap_core.model.structure import Group, Node, column_of, columns_in, walk
from umrap_core.model.system import System
from umrap_core.model.wiring import TOP, Section
from umrap_core.tables.cells.needs import formula_of
from umrap_core.words.lists import counted, listed

_UNITS_DRAWN, _COPIES_DRAWN = 8, 3
_MOST_BLOCKS, _FEWEST_FOLDED = 40, 4
_LEAST_ROOM = 360
_MOST_LINKED_IN_A_CHAIN = 8
"""More, if they only stand in series and in parallel, are drawn so, since that can wrap into lines."""
_KEY = {
    "needed": "Filled: must work.",
    "spare": "Outlined: spare.",
    "open": "Dashed: the search decides.",
    "absent": "Dashed: left out.",
    "again": "↺: the same equipment again.",
    "alone": "⚠: one failure here stops the plant.",
}


def block_diagram(system: System, design: Design | None = None, *, width: int = 1280, unfolded: bool = False) -> str:
    """In a large plant a group is one block, and its own diagram follows, folded away unless `unfolded`."""
    drawing = _Drawing(system, design, width)
    pages = [drawing.page(system.structure)]
    for group in drawing.folded:  # which grows as they are drawn
        title = f"<summary>{escape(group.name)}</summary>"
        pages.append(f'<details class="umrap-inside"{" open" * unfolded}>{title}{drawing.page(group)}</details>')
    key = ["The plant works while a path leads from left to right.", *(_KEY[s] for s in _KEY if s in drawing.styles)]
    insides = f'<div class="umrap-insides">{"".join(pages[1:])}</div>' if drawing.folded else ""
    return pages[0] + paragraph(" ".join(key), "faint") + insides


class _Drawing:
    def __init__(self, system: System, design: Design | None, width: int) -> None:
        self._system, self._design, self._width, self._wiring = system, design, width, system.wiring
        self._alone = set(single_points_of_failure(system, design)) if design else set()
        self._columns = {name: column for column, name in enumerate(system.names)}
        self._nodes = {self._name(node): node for node in walk(system.structure) if self._name(node)}
        self._page_size = 0
        self._drawn: set[str] = set()
        self.folded: list[Group] = []
        self.styles: set[str] = set()

    def page(self, group: Group) -> str:
        self._page_size = self._size(group.name)
        return as_html(self._copies(group, self._width - 4 * GAP))

    def _name(self, node: Node) -> str:
        return node.name if isinstance(node, Group) else self._system.subsystems[node].name

    def _size(self, name: str) -> int:
        """In blocks, roughly."""
        sections, column = self._wiring.by_name, self._columns.get(name)
        if name not in sections or self._is_left_out(column):
            return 1
        if name in self._wiring.sharing or any(member in self._wiring.sharing for member in sections[name].members):
            inside = (sections[group] for group in (name, *self._wiring.contents[name]) if group in sections)
            one = sum(member not in sections for section in inside for member in section.members)
        else:
            one = sum(map(self._size, sections[name].members))
        return one * min(self._copies_bought(column), _COPIES_DRAWN)

    def _is_folded(self, name: str) -> bool:
        """A group that is most of the page stays open, as folding it would leave nothing to see."""
        return self._page_size > _MOST_BLOCKS and _FEWEST_FOLDED <= self._size(name) <= 2 / 3 * self._page_size

    # Rows

    def _node(self, node: Node, room: float) -> Shape:
        name = self._name(node)
        if name in self._drawn:
            return self._again(name)
        self._drawn.update(filter(None, [name]))
        if self._is_left_out(column_of(node)):
            return self._block(name, ["left out"], "absent")
        if not isinstance(node, Group):
            return self._units(node)
        return self._folded(node) if name and self._is_folded(name) else self._copies(node, room)

    def _block(self, name: str, notes: list[str], style: str, units: list[str] | None = None) -> Shape:
        self.styles.update(style.split(), units or ())
        return block(name, notes, style, units or ())

    def _again(self, what: str) -> Shape:
        return self._block("", [f"↺ {what}"], "again")

    def _units(self, column: int) -> Shape:
        subsystem = self._system.subsystems[column]
        required, least, most = self._counts(column)
        if subsystem.is_group:
            return self._block(subsystem.name, ["as a whole"], self._style(column))
        if self._design:
            details = choice_details(subsystem, self._design[column])
        else:
            names = (" ".join(filter(None, [size_in_words(each), each.option])) for each in subsystem.options)
            details = " or ".join(names)
        kinds = ["open" if i >= least else "needed" if i < required else "spare" for i in range(most)]
        marks = kinds if most <= _UNITS_DRAWN else [*kinds[:_UNITS_DRAWN], "more"]
        parents = self._wiring.parents[subsystem.name]
        users = listed(parents) if len(parents) == 2 else counted(len(parents), "group")
        shared = f"shared by {users}" if len(parents) > 1 else ""
        on_call = "on call" * all(option.start_failure is not None for option in subsystem.options)
        notes = [self._count_text(column, "unit", "units"), details, on_call, shared]
        return self._block(subsystem.name, notes, self._style(column), marks)

    def _counts(self, column: int) -> tuple[int, int, int]:
        """How many must work, and the fewest and the most that are bought."""
        subsystem = self._system.subsystems[column]
        carries_the_demand = not subsystem.is_group and self._wiring.parents[subsystem.name] == [TOP]
        if self._design:
            choice = self._design[column]
            option = option_of(subsystem, choice)
            return min(option.duty, choice.units) if carries_the_demand else option.required, choice.units, choice.units
        bounds = ((o.duty if carries_the_demand else o.required, o.min, o.max) for o in subsystem.options)
        required, least, most = zip(*bounds, strict=True)
        return min(required), min(least), max(most)

    def _count_text(self, column: int, one: str, many: str) -> str:
        required, least, most = self._counts(column)
        span = str(most) if least == most else f"{least} {'or' if least + 1 == most else 'to'} {most}"
        count = f"{span} {one if most == 1 else many}"
        if self._design and (sizes := sizes_in_words(self._system.subsystems[column], self._design[column])):
            return sizes
        is_sized = any(map(size_in_words, self._system.subsystems[column].options))
        return f"{count}, {required} needed" if required > 1 and not is_sized else count

    def _style(self, column: int | None) -> str:
        if column in self._alone:
            return "alone"
        is_open = column is not None and not self._design and is_optional(self._system.subsystems[column])
        return "open" if is_open else ""

    def _is_left_out(self, column: int | None) -> bool:
        return bool(self._design and column is not None and not self._design[column].units)

    # Groups

    def _copies_bought(self, column: int | None) -> int:
        return self._design[column].units if self._design and column is not None else 1

    def _copies_text(self, group: Group) -> str:
        if group.column is None or self._counts(group.column)[2] <= 1:
            return self._cap(group.column)
        return self._count_text(group.column, "copy", "copies")

    def _cap(self, column: int | None) -> str:
        size = "" if column is None else size_in_words(self._system.subsystems[column].options[0])
        return size and f"(up to {size})"

    def _folded(self, group: Group) -> Shape:
        self.folded.append(group)
        inside = [self._columns[name] for name in self._wiring.contents[group.name] if name not in self._wiring.by_name]
        style = "alone" if self._alone.intersection(inside) else self._style(group.column)
        return self._block(
            group.name, [f"{counted(len(inside), 'subsystem')}, see below", self._copies_text(group)], f"folded {style}"
        )

    def _copies(self, group: Group, room: float) -> Shape:
        """Each copy of a design is drawn. Bounds are one frame, with a shadow. A nameless part has no frame."""
        if not group.name:
            return self._inside(group, room)
        count = self._copies_bought(group.column)
        inside = self._inside(group, room - (4 if count > 1 else 2) * GAP)
        if count == 1:
            note = self._copies_text(group)
            self.styles.add(self._style(group.column))
            return framed(inside, group.name, note, f"{self._style(group.column)} {'copies' * bool(note)}")
        shown = count if count <= _COPIES_DRAWN else _COPIES_DRAWN - 1
        copies = [
            framed(inside, group.name, f"copy {number + 1} of {count} {self._cap(group.column)}".strip(), "")
            for number in range(shown)
        ]
        if shown < count:
            copies.append(block(group.name, [f"{count - shown} more copies"], "folded"))
        return self._voted(in_parallel(copies), group.required, count)

    def _voted(self, branches: Shape, needed: int, count: int) -> Shape:
        return in_series([branches, _needs_label(needed, count)], room=float("inf")) if needed > 1 else branches

    def _inside(self, group: Group, room: float) -> Shape:
        """One copy. Links are drawn as they were entered. The untangled tree shows what is shared only once."""
        room = max(room, _LEAST_ROOM)
        if not group.members:
            return self._as_entered(self._wiring.by_name[group.name], room)
        is_part = group is not self._system.structure and (not group.name or group.name in self._wiring.sharing)
        if not is_part:
            section = self._wiring.by_name[group.name]
            networks = list(self._networks(group))
            if any(member in self._wiring.sharing for member in section.members):
                if any(part.bought_with or not links_for(part.needs) for part in networks):
                    return self._as_entered(section, room)
            elif section.feeders and (networks or len(section.linked) <= _MOST_LINKED_IN_A_CHAIN):
                return self._as_entered(section, room)
        members = [member for member in group.members if not self._is_mere_frame(member)]
        if group.needs.is_network or len(members) == len(group.members):
            return self._gate(group.needs, list(group.members), room)
        return self._gate(Gate.of(len(members), len(members)), members, room)

    def _is_mere_frame(self, node: Node) -> bool:
        """The own row of a group that shares and is always there. It stands in series, with nothing to show."""
        return not isinstance(node, Group) and self._system.subsystems[node].is_group and self._counts(node)[1] > 0

    def _networks(self, group: Group) -> Iterator[Group]:
        """Of it and the nameless parts that it was split into, those in which something stands twice."""
        if group.needs.is_network:
            yield group
        for member in group.members:
            if isinstance(member, Group) and not member.name:
                yield from self._networks(member)

    def _as_entered(self, section: Section, room: float) -> Shape:
        """A member that shares is not in the tree as a whole. A group without members stands for it."""
        members = [
            Group(Gate.of(0, 0), (), self._columns.get(name), name=name)
            if name in self._wiring.sharing
            else self._nodes[name]
            for name in section.members
        ]
        if not section.feeders:
            return self._gate(section.needs, members, room)
        needs, ends = section.needs, list(section.needs.mentions())
        is_count = needs.parts == tuple(ends)
        apart = [end for end in ends if end not in section.linked] if is_count and needs.needs_all else []
        linked = [place for place in range(len(members)) if place not in apart]
        ends = [end for end in ends if end not in apart]
        links = [(linked.index(end), OUTLET) for end in ends]
        for place in linked:
            starts = [linked.index(feeder) for feeder in section.feeders[place]] or [INLET]
            links += [(start, linked.index(place)) for start in starts]
        if is_count:
            label = _needs_label(needs.needed - len(apart), len(ends)) if needs.needed - len(apart) > 1 else None
        else:
            label = block("", [f"needs {formula_of(needs, section.members)}"], "rule")
        shapes = {place: self._node(members[place], room) for place in apart}
        shapes[linked[0]] = in_network([self._node(members[place], room / 2) for place in linked], links, label)
        return in_series([shapes[place] for place in sorted(shapes)], room)

    def _gate(self, whole: Gate, members: list[Node], room: float) -> Shape:
        if whole.is_network and (links := links_for(whole)):
            return in_network([self._node(member, room / 2) for member in members], links)
        seen: set[Part] = set()

        def drawn(part: Part, room: float) -> Shape:
            is_repeat = part in seen
            seen.add(part)
            if not isinstance(part, Gate):
                return self._again(self._names_in(members[part])) if is_repeat else self._node(members[part], room)
            if is_repeat:
                return self._again(listed([self._names_in(members[place]) for place in part.mentions()], 3))
            if part.needs_all:
                return in_series([drawn(inner, room - 2 * GAP) for inner in part.parts], max(room, _LEAST_ROOM))
            branches = in_parallel([drawn(inner, room - 2 * GAP) for inner in part.parts])
            return self._voted(branches, part.needed, len(part.parts))

        return drawn(whole, room)

    def _names_in(self, node: Node) -> str:
        return self._name(node) or listed([self._system.names[column] for column in columns_in(node)], 3)


def _needs_label(needed: int, count: int) -> Shape:
    how_many = f"{needed} of {count}" if needed < count else "both" if count == 2 else f"all {count}"
    return block("", [f"{how_many} needed"], "rule")
