"""Which column of the table each column of a file feeds."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from umrap_core.caps import MAX_ROWS
from umrap_core.errors import Problem
from umrap_core.model.system import RATE_COLUMNS, UNCERTAIN_COLUMNS
from umrap_core.model.table import COLUMNS
from umrap_core.tables.cells.units import Unit
from umrap_core.tables.columns.headers import Meaning, meaning_of, unit_in
from umrap_core.tables.columns.layout import Layout
from umrap_core.tables.options import IGNORE, ImportOptions
from umrap_core.tables.rows.components import PAIRS
from umrap_core.words.lists import listed
from umrap_core.words.text import quoted, tidy

_ORDER_OF_ENDS = {"low": 0, "middle": 1, "": 1, "high": 2}
_PARTNERS = {"a": "p", "p": "a", "b": "q", "q": "b"}


@dataclass(frozen=True)
class SourceColumn:
    """A column of the file that feeds a column of the table."""

    index: int
    unit: Unit | None = None
    """None if neither the header nor the user states one."""
    unit_index: int | None = None
    """A column that gives each row's unit."""
    by_user: bool = False
    """Whether it was the user who stated the unit."""


@dataclass
class ColumnMap:
    layout: Layout
    sources: dict[str, list[SourceColumn]] = field(default_factory=dict)
    """By target. Several make up a name, or a range from low to high."""
    ignored: set[int] = field(default_factory=set)
    """Those that the user said to ignore."""
    problems: list[Problem] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)

    def key(self, index: int) -> str:
        """What names a column in options and messages: its header, or its place if that does not tell it apart."""
        header = self.layout.headers[index]
        return header if header and self._matches(header) == [index] else f"#{index + 1}"

    def shown(self, index: int) -> str:
        header, key = self.layout.headers[index], self.key(index)
        return quoted(header) if header == key else f"{key} {quoted(header)}" if header else key

    def find(self, key: str) -> int | None:
        """The column that the user means. If there is none, that is noted as a problem."""
        matches = self._matches(key)
        if not matches and (place := re.fullmatch("#([0-9]{1,4})", key.strip())):
            matches = [index for index in [int(place[1]) - 1] if 0 <= index < len(self.layout.headers)]
        if not matches and key in self.sources:
            matches = [self.sources[key][0].index]
        if len(matches) == 1:
            return matches[0]
        among = [self.shown(index) for index in matches or range(len(self.layout.headers))]
        fault = "Several columns are" if matches else "No column is"
        self.problems.append(Problem(f"{fault} headed {quoted(key)}. Use one of: {listed(among, 30)}."))
        return None

    @property
    def used(self) -> set[int]:
        sources = [source for group in self.sources.values() for source in group]
        return {index for source in sources for index in (source.index, source.unit_index) if index is not None}

    def _matches(self, key: str) -> list[int]:
        wanted = tidy(key).casefold()
        return [index for index, header in enumerate(self.layout.headers) if header.casefold() == wanted]


def map_columns(layout: Layout, options: ImportOptions) -> ColumnMap:
    """With the units that headers state. The name is left open, unless the user mapped it."""
    columns = ColumnMap(layout)
    _map_as_told(columns, options.columns)
    _map_by_header(columns)
    _check_essentials(columns)
    return columns


def _map_as_told(columns: ColumnMap, pairs: Sequence[tuple[str, str]]) -> None:
    targets = {}
    for key, target in pairs:
        column = target.strip().lower().replace(" ", "_") or IGNORE
        if column not in (*COLUMNS, IGNORE):
            message = (
                f"There is no column {quoted(target)}. Map {quoted(key)} to one of: {', '.join(COLUMNS)}, {IGNORE}."
            )
            columns.problems.append(Problem(message))
        elif (index := columns.find(key)) is not None:
            targets[index] = column
    groups: dict[str, dict[int, Meaning]] = defaultdict(dict)
    for index, column in targets.items():
        header = columns.layout.headers[index]
        meaning = meaning_of(header)
        if meaning is None or meaning.column != column or meaning.unknown:
            meaning = Meaning(column, unit=unit_in(header, column) if column in UNCERTAIN_COLUMNS else None)
        groups[column][index] = meaning
    columns.ignored = set(groups.pop(IGNORE, ()))
    for column, group in groups.items():
        most = len(group) if column in ("subsystem", "option") else 3 if column in UNCERTAIN_COLUMNS else 1
        if len(group) > most:
            headers = listed([columns.shown(index) for index in group])
            columns.problems.append(Problem(f"{headers} are all mapped to {column}, which takes {most}. Ignore some."))
        columns.sources[column] = _sources(dict(list(_min_as_end(group).items())[:most]))


def _map_by_header(columns: ColumnMap) -> None:
    taken = columns.used | columns.ignored
    groups: dict[str, dict[int, Meaning]] = defaultdict(dict)
    for index, header in enumerate(columns.layout.headers):
        meaning = meaning_of(header)
        if meaning and not meaning.unknown and index not in taken and meaning.column not in columns.sources:
            groups[meaning.column][index] = meaning
    groups.pop("subsystem", None)
    for column, group in groups.items():
        is_lone_capital = column in _PARTNERS and not {_PARTNERS[column]} & {*groups, *columns.sources}
        if is_lone_capital and all(columns.layout.headers[index].isupper() for index in group):
            continue  # A is more often an availability, and P a power
        if len(group) > 1:  # an empty column is no rival
            rows = columns.layout.body[:MAX_ROWS]
            group = {i: meaning for i, meaning in group.items() if any(row.cell(i) for row in rows)} or group
        columns.sources[column] = _sources(_surest(columns, column, _min_as_end(group)))


def _min_as_end(group: dict[int, Meaning]) -> dict[int, Meaning]:
    """ "MTTR min" is in minutes, unless there is an "MTTR max" and no other low end."""
    ends = {meaning.end for meaning in group.values()}
    if "high" not in ends or "low" in ends:
        return group
    return {
        index: replace(m, unit=None, end="low") if m.unit and m.unit.label == "minutes" and not m.end else m
        for index, m in group.items()
    }


def _surest(columns: ColumnMap, column: str, group: dict[int, Meaning]) -> dict[int, Meaning]:
    places = defaultdict(list)
    for index, meaning in group.items():
        places[_ORDER_OF_ENDS[meaning.end]].append(index)
    wanted = sorted(places) if {0, 2} <= set(places) else [1] if 1 in places else list(places)
    chosen = {}
    for place in wanted:
        rank = min(group[index].rank for index in places[place])
        rivals = [index for index in places[place] if group[index].rank == rank]
        contents = {tuple(row.cell(index) for row in columns.layout.body[:MAX_ROWS]) for index in rivals}
        units = {group[index].unit for index in rivals}
        is_restated = column in RATE_COLUMNS and None not in units and len(units) == len(rivals)  # in hours, in years
        if (len(contents) > 1 or len(units) > 1) and not is_restated:
            headers = listed([columns.shown(index) for index in rivals])
            columns.problems.append(Problem(f"{headers} could each be {column}. Map the one to use to {column}."))
        chosen[rivals[0]] = group[rivals[0]]
    if unused := [columns.shown(index) for index in group if index not in chosen]:
        columns.notices.append(
            f"{listed(unused)} could also be {column}, and {'is' if len(unused) == 1 else 'are'} not used."
        )
    return chosen


def _sources(group: dict[int, Meaning]) -> list[SourceColumn]:
    """From low to high. A unit that only one of a range's headers states holds for all."""
    units = {meaning.unit for meaning in group.values()} - {None}
    shared = units.pop() if len(units) == 1 else None
    order = sorted(group, key=lambda index: _ORDER_OF_ENDS[group[index].end])
    return [SourceColumn(index, group[index].unit or shared) for index in order]


def _check_essentials(columns: ColumnMap) -> None:
    """Also tells of headers that resemble a column which no other header feeds."""
    resembling = defaultdict(list)
    for index, header in enumerate(columns.layout.headers):
        meaning = meaning_of(header)
        if meaning and meaning.unknown and index not in columns.used | columns.ignored:
            resembling[meaning.column].append((index, meaning.unknown))
    for pair in PAIRS:
        if not {*pair, "availability"} & set(columns.sources):
            doubts = [
                f"{columns.shown(index)} looks like {column}, but {quoted(unknown)} is not understood. "
                for column in pair
                for index, unknown in resembling.pop(column, ())[:3]
            ]
            headers = listed([columns.shown(index) for index in range(len(columns.layout.headers))], 12)
            found = "".join(doubts) or (
                f"The headers are {headers}. " if columns.layout.header_line else "There is no header. "
            )
            cure = "Rename a column, or map it and state its unit."
            columns.problems.append(Problem(f"No column gives {pair[0]} or {pair[1]}. {found}{cure}"))
    for column, places in resembling.items():
        is_fed = any(name in columns.sources for name in next((pair for pair in PAIRS if column in pair), (column,)))
        if not is_fed and column not in ("min", "max"):
            headers = listed([columns.shown(index) for index, _ in places], 4)
            columns.notices.append(f"Not taken for {column}: {headers}. Map one to {column} if that is what it is.")
