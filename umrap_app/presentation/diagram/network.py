"""Shapes joined by links, laid out in columns from the sources to the outlet, after Sugiyama's method."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from graphlib import TopologicalSorter
from itertools import accumulate, pairwise
from statistics import fmean

from umrap_app.presentation.diagram.shapes import GAP, Point, Shape, dot
from umrap_core.model.wiring import reached

INLET, OUTLET = -1, -2
Link = tuple[int, int]
"""From the place of one shape, or from INLET, to that of another, or to OUTLET."""

_COLUMN_GAP, _ROW_GAP, _TIE_GAP = 46, 12, 24
_SWEEPS = 12


def in_network(shapes: Sequence[Shape], links: Collection[Link], outlet: Shape | None = None) -> Shape:
    """A path must lead to each shape from INLET."""
    nodes = {INLET: _passage(), OUTLET: outlet or _passage(), **dict(enumerate(shapes))}
    return _Layout(nodes, _with_ties_upright(nodes, set(links))).drawn()


def _passage() -> Shape:
    return Shape(0, 0, 0, 0)


def _onward(links: Iterable[Link]) -> dict[int, list[int]]:
    onward = defaultdict(list)
    for start, end in sorted(links):
        onward[start].append(end)
    return onward


def _with_ties_upright(nodes: dict[int, Shape], links: set[Link]) -> set[Link]:
    """A tie that takes from two lines and gives to both is drawn between two junctions, which this adds to `nodes`."""
    for tie in list(nodes):
        onward, before = _onward(links), [start for start, end in sorted(links) if end == tie]
        lines = [(start, end) for start in before for end in onward[start] if end != tie]
        if len(before) == len(lines) == len(dict(lines)) == 2 and sorted(end for _, end in lines) == onward[tie]:
            if set(before) & set(onward[tie]):
                continue
            for start, end in lines:
                junction = len(nodes)
                nodes[junction] = dot()
                links -= {(start, end), (start, tie), (tie, end)}
                links |= {(start, junction), (junction, end), (junction, tie), (tie, junction)}
    return links


def _columns_of(links: set[Link]) -> dict[int, int]:
    """Each node comes after all that feed it, but for the links that lead back in a loop."""
    onward, steps = _onward(links), {INLET: 0}
    waiting = [INLET]
    for node in waiting:
        for end in onward[node]:
            if end not in steps:
                steps[end] = steps[node] + 1
                waiting.append(end)
    downstream = {node: reached([node], onward) for node in steps}
    feeders = _onward((end, start) for start, end in links if steps[start] < steps[end] or start not in downstream[end])
    columns: dict[int, int] = {}
    for node in TopologicalSorter(feeders).static_order():
        columns[node] = max((columns[feeder] + 1 for feeder in feeders.get(node, ())), default=0)
    for node, ends in onward.items():
        is_tie = len(ends) == 2 and {start for start, end in links if end == node} == set(ends)
        if is_tie and columns[ends[0]] == columns[ends[1]]:
            columns[node] = columns[ends[0]]
    columns[OUTLET] = 1 + max(column for node, column in columns.items() if node != OUTLET)
    return columns


class _Layout:
    def __init__(self, nodes: dict[int, Shape], links: set[Link]) -> None:
        self._nodes, self._links, self._column_of = nodes, links, _columns_of(links)
        single = [link for link in sorted(links) if link[::-1] not in links or link[0] < link[1]]
        self._routes = [self._route(*link) for link in single]
        self._neighbours = _onward(
            step for route in self._routes for pair in pairwise(route) for step in (pair, pair[::-1])
        )
        self._columns = [
            [node for node in sorted(self._column_of) if self._column_of[node] == column]
            for column in range(self._column_of[OUTLET] + 1)
        ]
        self._sort_columns()
        self._levels = self._wire_levels()
        widths = [max((nodes[node].width for node in column), default=0) for column in self._columns]
        self._lefts = [0, *accumulate(width + _COLUMN_GAP for width in widths)]

    def _route(self, start: int, end: int) -> list[int]:
        """A link takes a passage through each column that it crosses, so that it never runs over a shape."""
        first, last = self._column_of[start], self._column_of[end]
        route = [start]
        for column in range(first, last, 1 if first < last else -1)[1:]:
            route.append(len(self._nodes))
            self._nodes[route[-1]], self._column_of[route[-1]] = _passage(), column
        return [*route, end]

    def _beside(self, node: int, side: int) -> list[int]:
        return [other for other in self._neighbours[node] if self._column_of[other] == self._column_of[node] + side]

    def _sort_columns(self) -> None:
        """Each goes to the mean place of its neighbours in the column before, or after: few links then cross."""
        places = {node: (i + 0.5) / len(column) for column in self._columns for i, node in enumerate(column)}
        for side in (-1, 1, -1):
            for column in self._columns[::-side]:
                wanted = {n: fmean(map(places.__getitem__, self._beside(n, side) or [n])) for n in column}
                wanted = {node: wanted[node] + places[node] / 1000 for node in column}
                for node in column:
                    if self._beside(node, 0) and not self._beside(node, side):
                        wanted[node] = fmean(wanted[other] for other in self._beside(node, 0))
                column.sort(key=wanted.__getitem__)
                places |= {node: (i + 0.5) / len(column) for i, node in enumerate(column)}

    def _wire_levels(self) -> dict[int, float]:
        """The height of each inlet: near those of its neighbours, and clear of the shapes above and below."""
        levels = dict.fromkeys(self._nodes, 0.0)
        for sweep in range(_SWEEPS):
            for column in self._columns[:: 1 if sweep % 2 else -1]:
                wanted = []
                for node in column:
                    inner = [other for other in self._neighbours[node] if other >= 0]
                    across = [other for other in inner if other not in column]
                    wanted.append(fmean(levels[other] for other in across or inner or [node]))
                levels |= zip(column, self._spread(column, wanted), strict=True)
        return levels

    def _spread(self, column: list[int], wanted: list[float]) -> list[float]:
        """The mean of pushing what overlaps down, and of pushing it up."""
        distances = [
            self._nodes[upper].height
            - self._nodes[upper].inlet
            + (_TIE_GAP if lower in self._neighbours[upper] else _ROW_GAP)
            + self._nodes[lower].inlet
            for upper, lower in pairwise(column)
        ]
        offsets = [0, *accumulate(distances)][: len(column)]
        slack = [level - offset for level, offset in zip(wanted, offsets, strict=True)]
        pushed_down, pushed_up = accumulate(slack, max), reversed(list(accumulate(reversed(slack), min)))
        return [offset + (down + up) / 2 for offset, down, up in zip(offsets, pushed_down, pushed_up, strict=True)]

    def drawn(self) -> Shape:
        highest = min(self._levels[node] - shape.inlet for node, shape in self._nodes.items())
        self._levels = {node: level - highest for node, level in self._levels.items()}
        whole = Shape(0, 0, self._levels[INLET], self._levels[OUTLET])
        for node, shape in self._nodes.items():
            whole.put(shape, *self._corner(node))
        for route in self._routes:
            is_two_way = (route[-1], route[0]) in self._links
            is_pointed = self._nodes[route[-1]].width > GAP and (not is_two_way or self._nodes[route[0]].width > GAP)
            whole.join(*self._points(route), arrows=is_pointed * (1 + is_two_way))
        return whole

    def _edges(self, node: int) -> tuple[float, float]:
        """Of its column."""
        column = self._column_of[node]
        return self._lefts[column], self._lefts[column + 1] - _COLUMN_GAP

    def _corner(self, node: int) -> Point:
        shape = self._nodes[node]
        return fmean(self._edges(node)) - shape.width / 2, self._levels[node] - shape.inlet

    def _points(self, route: list[int]) -> list[Point]:
        start, end = route[0], route[-1]
        if self._column_of[start] > self._column_of[end]:
            return self._points(route[::-1])[::-1]
        if self._column_of[start] == self._column_of[end]:
            return self._within_column(start, end)
        passages = [(x, self._levels[node]) for node in route[1:-1] for x in self._edges(node)]
        level = self._levels[end]
        lead = 7 if self._nodes[end].width else 0
        arrival = [(self._edges(end)[0] - lead, level), (self._corner(end)[0], level)]
        return [*self._way_out(start, 5 if self._nodes[start].width else 0), *passages, *arrival]

    def _way_out(self, node: int, beyond: float) -> list[Point]:
        (x, y), shape = self._corner(node), self._nodes[node]
        return [(x + shape.width, y + shape.outlet), (self._edges(node)[1] + beyond, y + shape.outlet)]

    def _within_column(self, start: int, end: int) -> list[Point]:
        column = self._columns[self._column_of[start]]
        apart = column.index(end) - column.index(start)
        if apart < 0:
            return self._within_column(end, start)[::-1]
        x, top, bottom = fmean(self._edges(start)), self._corner(start)[1], self._corner(end)[1]
        if apart == 1:
            return [(x, top + self._nodes[start].height), (x, bottom)]
        # Around those between them, from corner to corner.
        aside, leaves = self._edges(start)[1] + 6 + 3 * min(apart, 4), top + self._nodes[start].height - 3
        sides = [x + self._nodes[node].width / 2 for node in (start, end)]
        return [(sides[0], leaves), (aside, leaves), (aside, bottom + 3), (sides[1], bottom + 3)]
