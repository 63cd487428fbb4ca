"""Which column of the table each column of a file feeds, and in what unit."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from umrap_core.caps import MAX_ROWS
from umrap_core.errors import Problem
from umrap_core.files.components import PAIRS
from umrap_core.files.headers import Meaning, meaning_of, unit_in, words_of
from umrap_core.files.layout import Layout
from umrap_core.files.options import IGNORE, ImportOptions
from umrap_core.files.text import listed, plain_symbols, quoted, tidy
from umrap_core.files.units import TIME_COLUMNS, Unit, find_unit, unit_choices
from umrap_core.model.system import RATE_COLUMNS, UNCERTAIN_COLUMNS
from umrap_core.model.table import COLUMNS

_ORDER_OF_ENDS = {"low": 0, "middle": 1, "": 1, "high": 2}
_PARTNERS = {"a": "p", "p": "a", "b": "q", "q": "b"}
_UNIT_HEADER = re.compile(r"\b(?:units?|uom|currency|einheit|unité)\b")
_UNIT_IN_TEXT = re.compile(
    r"\bin (?:years|months|weeks|days|minutes|thousands? (?:of )?hours)\b|(?-i:\bFITs?\b)|\bfpmh\b"
    r"|(?:\bper |/ ?)(?:(?:million|billion|thousand|10 ?\^? ?[3-9]|1e\+?0?[3-9]|1[0,. ]{3,12}) ?h(?:ours?|rs?)?"
    r"|year|yr|annum)\b",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Source:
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
    sources: dict[str, list[Source]] = field(default_factory=dict)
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
    """Everything but the name, unless the user mapped that too."""
    columns = ColumnMap(layout)
    _map_as_told(columns, options.columns)
    _map_by_header(columns)
    _find_unit_columns(columns)
    _set_units(columns, options.units)
    _check_essentials(columns)
    _check_units_in_remarks(columns)
    _check_minutes(columns)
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
        if len(contents) > 1 or len({group[index].unit for index in rivals}) > 1:
            headers = listed([columns.shown(index) for index in rivals])
            columns.problems.append(Problem(f"{headers} could each be {column}. Map the one to use to {column}."))
        chosen[rivals[0]] = group[rivals[0]]
    if unused := [columns.shown(index) for index in group if index not in chosen]:
        columns.notices.append(
            f"{listed(unused)} could also be {column}, and {'is' if len(unused) == 1 else 'are'} not used."
        )
    return chosen


def _sources(group: dict[int, Meaning]) -> list[Source]:
    """From low to high. A unit that only one of a range's headers states holds for all."""
    units = {meaning.unit for meaning in group.values()} - {None}
    shared = units.pop() if len(units) == 1 else None
    order = sorted(group, key=lambda index: _ORDER_OF_ENDS[group[index].end])
    return [Source(index, group[index].unit or shared) for index in order]


def _find_unit_columns(columns: ColumnMap) -> None:
    """Columns such as "MTBF unit", or a plain "Unit", that say in each row what a figure is in."""
    headers = columns.layout.headers
    for index, header in enumerate(headers):
        words = words_of(header[:100])
        if index in columns.used | columns.ignored or (header and not _UNIT_HEADER.search(words)):
            continue
        cells = [cell for row in columns.layout.body[:200] if (cell := row.cell(index)[:40])]
        named = meaning_of(_UNIT_HEADER.sub(" ", words).strip())
        targets = [
            column
            for column, (first, *_) in columns.sources.items()
            if column in (*RATE_COLUMNS, "unit_cost") and first.unit is None and first.unit_index is None
            if 2 * sum(_is_unit(cell, column) for cell in cells) >= len(cells) > 0
        ]
        if named and named.column in columns.sources and named.column != "subsystem":
            targets = [column for column in targets if column == named.column]
        elif "time" not in words:
            targets = [column for column in targets if columns.sources[column][0].index < index] or targets
        for column in targets:
            columns.sources[column] = [replace(source, unit_index=index) for source in columns.sources[column]]


def _is_unit(cell: str, column: str) -> bool:
    """Under "Unit", A and D are more likely parts of the plant than years and days, and "each" says nothing."""
    unit = find_unit(cell, column)
    return unit is not None and bool(unit.label) and not re.fullmatch("[0-9]+|[ADSWY]", cell)


def _set_units(columns: ColumnMap, pairs: Sequence[tuple[str, str]]) -> None:
    for key, text in pairs:
        index = columns.find(key)
        column = next((name for name, group in columns.sources.items() if index in [s.index for s in group]), None)
        if column is None:
            if index is not None and index not in columns.ignored:
                columns.problems.append(Problem(f"{quoted(key)} has a unit but is not read. Map it to a column too."))
        elif (unit := find_unit(text, column)) is None:
            cure = f"Use one of: {', '.join(unit_choices(column))}." if unit_choices(column) else "It takes none."
            columns.problems.append(Problem(f"{quoted(text)} is not a unit for {column}. {cure}"))
        else:
            columns.sources[column] = [
                Source(source.index, unit, by_user=True)
                if key == column or source.index == index or not source.unit
                else source
                for source in columns.sources[column]
            ]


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


def _check_minutes(columns: ColumnMap) -> None:
    """In a data sheet, "MTBF min" is more often a guaranteed minimum than a number of minutes."""
    mtbf, mttr = (columns.sources.get(column, [Source(0)])[0] for column in TIME_COLUMNS)
    is_minutes = mtbf.unit is not None and mtbf.unit.label == "minutes" and not mtbf.by_user
    if (
        is_minutes
        and mttr.unit != mtbf.unit
        and "min" in re.findall(r"\w+", words_of(columns.layout.headers[mtbf.index]))
    ):
        columns.problems.append(
            Problem(f"In {columns.shown(mtbf.index)}, min may be minutes or minimum. State its unit.")
        )


def _check_units_in_remarks(columns: ColumnMap) -> None:
    """A title such as "rates per million hours" must not be passed over while the rates are read per hour."""
    stated = {source.unit for group in columns.sources.values() for source in group}
    doubted = {}
    for row in columns.layout.remarks[:200]:
        for phrase in _UNIT_IN_TEXT.findall(plain_symbols(row.text[:1000])):
            for column in RATE_COLUMNS:
                unit = find_unit(re.sub(r"10 ?(?=[3-9])", "10^", phrase), column)
                first = columns.sources.get(column, [None])[0]
                if unit and unit not in stated and first and first.unit is None and first.unit_index is None:
                    doubted[columns.shown(first.index)] = f"Row {row.line} says {quoted(phrase)}"
    for header, remark in doubted.items():
        columns.problems.append(Problem(f"{remark}, and {header} has no unit in its header. State its unit."))
