"""Boxes on wires, put in series, in parallel and in frames. Lengths are pixels at the full size."""

import math
import textwrap
import unicodedata
from base64 import b64encode
from collections.abc import Sequence
from dataclasses import dataclass, field
from html import escape
from itertools import pairwise
from typing import NamedTuple

GAP = 14
_FONT, _SMALLEST_FONT, _LINE = 13, 10, 15
_LETTER, _SMALL_LETTER = 7.0, 5.9
_NARROWEST_TEXT, _WIDEST_TEXT, _MOST_LINES = 64, 154, 3
_SQUEEZE = 1.15
"""A line that is only so much too long is shrunk, and not broken."""
_MARGIN, _TITLE = 7, 22
_ARROW = (
    '<marker id="a" viewBox="0 0 8 8" refX="7" refY="4" markerWidth="5" markerHeight="5" orient="auto-start-reverse">'
    '<path d="M0 0L8 4L0 8z" fill="#888" stroke="none"/></marker>'
)

Point = tuple[float, float]


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    style: str
    html: str = ""


@dataclass
class Shape:
    width: float
    height: float
    inlet: float
    outlet: float
    """How far down its left and its right edge the wire meets it."""
    boxes: list[Box] = field(default_factory=list)
    wires: str = ""
    """As SVG."""

    def put(self, other: "Shape", x: float, y: float) -> None:
        self.boxes += [box._replace(x=box.x + x, y=box.y + y) for box in other.boxes]
        self.wires += other.wires and f'<g transform="translate({x:.2f} {y:.2f})">{other.wires}</g>'
        self.width, self.height = max(self.width, x + other.width), max(self.height, y + other.height)

    def join(self, *points: Point, arrows: int = 0) -> None:
        """A step that is neither level nor upright is a curve. One arrow is at the end, and a second at the start."""
        steps = "M{:.1f} {:.1f}".format(*points[0])
        for (x, y), (to_x, to_y) in pairwise(points):
            middle = (x + to_x) / 2
            bend = f"C{middle:.1f} {y:.1f} {middle:.1f} {to_y:.1f} " if x != to_x and abs(y - to_y) > 0.01 else "L"
            steps += f"{bend}{to_x:.1f} {to_y:.1f}"
        markers = "".join(f' marker-{end}="url(#a)"' for end in ("end", "start")[:arrows])
        self.wires += f'<path d="{steps}"{markers}/>'


def block(name: str, notes: Sequence[str], style: str, units: Sequence[str] = ()) -> Shape:
    """`units` gives the style of a small mark for each."""
    texts = [(name, _LETTER), *((note, _SMALL_LETTER) for note in notes if note)]
    width = min(max(_length(text) * letter for text, letter in texts), _WIDEST_TEXT)
    width = max(width, _NARROWEST_TEXT if name else 0, 13 * len(units))
    lines = sum(_lines(text, width / letter) for text, letter in texts if text)
    height = _LINE * lines + 10 + (12 if units else 0)
    marks = f"""<span>{"".join(f'<i class="{unit}"></i>' for unit in units)}</span>""" if units else ""
    words = "".join(f"<small>{escape(note)}</small>" for note in notes if note)
    title = f'<b title="{escape(name)}">{escape(name)}</b>' if name else ""
    box = Box(0, 0, width + 16, height, f"block {style}", f"{title}{marks}{words}")
    return Shape(box.width, height, height / 2, height / 2, [box])


def dot() -> Shape:
    return Shape(8, 8, 4, 4, [Box(0, 0, 8, 8, "dot")])


def _length(text: str) -> float:
    """In letters of average width."""
    return sum(2 if unicodedata.east_asian_width(sign) in "WF" else 1.25 if sign.isupper() else 1 for sign in text)


def _lines(text: str, letters: float) -> int:
    fitting = math.floor(letters * len(text) / _length(text) + 1e-6)
    return min(len(textwrap.wrap(text, max(fitting, 1))), _MOST_LINES)


def in_series(shapes: Sequence[Shape], room: float) -> Shape:
    """Where they are wider than `room`, a wire leads back from the end of each line to the start of the next."""
    if len(shapes) == 1 or sum(shape.width + GAP for shape in shapes) - GAP <= _SQUEEZE * room:
        return _in_line(shapes)
    rows: list[list[Shape]] = [[]]
    for shape in shapes:
        if rows[-1] and sum(each.width + GAP for each in (*rows[-1], shape)) + GAP > room:
            rows.append([])
        rows[-1].append(shape)
    lines = list(map(_in_line, rows))
    right = max(line.width for line in lines) + 2 * GAP
    whole = Shape(right, 0, lines[0].inlet, 0)
    start: list[Point] = [(0, whole.inlet)]
    top = 0.0
    for line in lines:
        whole.put(line, GAP, top)
        whole.join(*start, (start[-1][0], top + line.inlet), (GAP, top + line.inlet))
        end, between = (GAP + line.width, top + line.outlet), top + line.height + GAP
        if line is lines[-1]:
            whole.join(end, (right, end[1]))
        else:
            whole.join(end, (right - 4, end[1]), (right - 4, between), (right / 2, between), arrows=1)
        start, top = [(right / 2, between), (4, between)], between + GAP
    whole.outlet = end[1]
    return whole


def _in_line(shapes: Sequence[Shape]) -> Shape:
    tops, level = [], 0.0
    for shape in shapes:
        tops.append(level - shape.inlet)
        level = tops[-1] + shape.outlet
    highest = min(tops)
    line = Shape(0, 0, -highest, level - highest)
    for shape, top in zip(shapes, tops, strict=True):
        x, y = line.width + GAP if line.boxes else 0, top - highest
        if x:
            line.join((x - GAP, y + shape.inlet), (x, y + shape.inlet))
        line.put(shape, x, y)
    return line


def in_parallel(shapes: Sequence[Shape]) -> Shape:
    if len(shapes) == 1:
        return shapes[0]
    width = max(shape.width for shape in shapes) + 2 * GAP
    whole, inlets, outlets = Shape(width, 0, 0, 0), list[float](), list[float]()
    for shape in shapes:
        x, y = (width - shape.width) / 2, whole.height + _MARGIN + 2 if inlets else 0
        whole.put(shape, x, y)
        inlets.append(y + shape.inlet)
        outlets.append(y + shape.outlet)
        whole.join((1, inlets[-1]), (x, inlets[-1]))
        whole.join((x + shape.width, outlets[-1]), (width - 1, outlets[-1]))
    whole.join((1, inlets[0]), (1, inlets[-1]))
    whole.join((width - 1, outlets[0]), (width - 1, outlets[-1]))
    whole.inlet, whole.outlet = (inlets[0] + inlets[-1]) / 2, (outlets[0] + outlets[-1]) / 2
    return whole


def framed(inner: Shape, name: str, note: str, style: str) -> Shape:
    title_width = _length(name) * _LETTER + _length(note) * _SMALL_LETTER + 2 * GAP
    width = max(inner.width + 2 * GAP, min(title_width, 3 * _WIDEST_TEXT))
    title = f'<b title="{escape(name)}">{escape(name)}</b> <small>{escape(note)}</small>'
    frame = Box(0, 0, width, _TITLE + inner.height + _MARGIN, f"group {style}", title)
    whole = Shape(width, frame.height, _TITLE + inner.inlet, _TITLE + inner.outlet, [frame])
    x = (width - inner.width) / 2
    whole.put(inner, x, _TITLE)
    whole.join((0, whole.inlet), (x, whole.inlet))
    whole.join((x + inner.width, whole.outlet), (width, whole.outlet))
    return whole


def as_html(shape: Shape) -> str:
    """It shrinks a little to fit the page, and then scrolls. The wires are one picture, in a grey for any theme."""
    whole = _in_line([dot(), shape, dot()])
    whole.height += 5
    picture = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {whole.width:.1f} {whole.height:.1f}" fill="none" '
        f'stroke="#888" stroke-width="1.7" stroke-linejoin="round" stroke-linecap="round">{_ARROW}{whole.wires}</svg>'
    )
    wires = f'<img alt="" src="data:image/svg+xml;base64,{b64encode(picture.encode()).decode()}">'
    boxes = "".join(
        f'<div class="{style.strip()}" style="{_lengths(left=x, top=y, width=width, height=height)}">{html}</div>'
        for x, y, width, height, style, html in whole.boxes
    )
    font = f"font-size:clamp({_SMALLEST_FONT}px,{99 * _FONT / whole.width:.3f}cqw,{_FONT}px)"
    sheet = f'<div style="{font};{_lengths(width=whole.width, height=whole.height)}">{wires}{boxes}</div>'
    return f'<div class="umrap-diagram" tabindex="0">{sheet}</div>'


def _lengths(**pixels: float) -> str:
    return ";".join(f"{name}:{value / _FONT:.2f}em" for name, value in pixels.items())
