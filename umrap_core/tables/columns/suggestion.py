"""Which column of the table each column of a file feeds."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from umrap_core.errors import Problem
from umrap_core.model.system import RATE_COLUMNS
from umrap_core.tables.columns.column_map import ColumnMap, SourceColumn
from umrap_core.tables.columns.headers import (
    ESSENTIAL_COLUMNS,
    QUALIFIED,
    RANGE_COLUMNS,
    Meaning,
    meaning_as,
    meaning_of,
)
from umrap_core.tables.columns.layout import Layout
from umrap_core.tables.options import IGNORE, TARGETS, ImportOptions, target_named
from umrap_core.tables.rows.components import PAIRS
from umrap_core.words.lists import listed
from umrap_core.words.text import quoted

_ORDER_OF_ENDS = {"low": 0, "middle": 1, "": 1, "high": 2}


def map_columns(layout: Layout, options: ImportOptions) -> ColumnMap:
    """With the units that headers state. The name is left open, unless the user mapped it."""
    columns = ColumnMap(layout)
    _map_as_told(columns, options.columns)
    _map_by_header(columns)
    return columns


def _map_as_told(columns: ColumnMap, pairs: Sequence[tuple[str, str]]) -> None:
    targets = {}
    for key, target in pairs:
        column = target_named(target)
        if column not in (*TARGETS, IGNORE):
            message = (
                f"There is no column {quoted(target)}. Map {quoted(key)} to one of: {', '.join(TARGETS)}, {IGNORE}."
            )
            columns.problems.append(Problem(message))
        elif (index := columns.find(key)) is not None:
            targets[index] = column
    groups: dict[str, dict[int, Meaning]] = defaultdict(dict)
    for index, column in targets.items():
        groups[column][index] = meaning_as(columns.layout.headers[index], column)
    columns.told = set(targets)
    columns.ignored = set(groups.pop(IGNORE, ()))
    for column, group in groups.items():
        most = len(group) if column in ("subsystem", "option") else 3 if column in RANGE_COLUMNS else 1
        if all(meaning.belief for meaning in group.values()):
            most = len(group)
        if len(group) > most:
            headers = listed([columns.shown(index) for index in group])
            columns.problems.append(Problem(f"{headers} are all mapped to {column}, which takes {most}. Ignore some."))
        columns.sources[column] = _sources(dict(list(_min_as_end(group).items())[:most]))


def _map_by_header(columns: ColumnMap) -> None:
    taken = columns.taken
    groups: dict[str, dict[int, Meaning]] = defaultdict(dict)
    for index, header in enumerate(columns.layout.headers):
        meaning = meaning_of(header)
        if meaning and not meaning.unknown and index not in taken and meaning.column not in columns.sources:
            groups[meaning.column][index] = meaning
    groups.pop("subsystem", None)
    _drop_last_resorts(columns, groups)
    fed = {*groups, *columns.sources}
    if "availability" in fed or all(fed.intersection(pair) for pair in PAIRS):
        groups.pop("unavailability", None)
    if "unavailability" in columns.sources:
        groups.pop("availability", None)
    for column, group in groups.items():
        if len(group) > 1:  # an empty column is no rival
            group = {index: meaning for index, meaning in group.items() if _is_filled(columns, index)} or group
        if chosen := _percentiles(columns, column, group) or _surest(columns, column, _min_as_end(_estimates(group))):
            columns.sources[column] = _sources(chosen)


def _drop_last_resorts(columns: ColumnMap, groups: dict[str, dict[int, Meaning]]) -> None:
    """ "Target MTBF" and a lone "MTBF P50" are ignored beside a filled "MTBF", "Failure rate" or "Availability"."""
    last_resorts = {
        index: column
        for column, group in groups.items()
        for index, meaning in group.items()
        if meaning.is_last_resort or (meaning.belief and not meaning.unit and len(group) == 1)
    }
    given = set(columns.sources)
    for column, group in groups.items():
        if any(_is_filled(columns, index) for index in group if index not in last_resorts):
            given.add(column)
    for pair in PAIRS:
        if given.intersection(pair):
            given.update(pair)
    if "availability" in given or given.issuperset(RATE_COLUMNS):
        given.update(ESSENTIAL_COLUMNS)
    for index, column in last_resorts.items():
        if column in given:
            del groups[column][index]
            if not groups[column]:
                del groups[column]


def _is_filled(columns: ColumnMap, index: int) -> bool:
    return any(row.cell(index) for row in columns.layout.sample)


def _estimates(group: dict[int, Meaning]) -> dict[int, Meaning]:
    """Of percentiles, only P50 can stand for the figure itself, and it gives way to a header that is just that."""
    return {
        i: replace(m, rank=m.rank + QUALIFIED) if m.belief else m for i, m in group.items() if m.belief in (None, 0.5)
    }


def _percentiles(columns: ColumnMap, column: str, group: dict[int, Meaning]) -> dict[int, Meaning]:
    """Those to read as one range, if there are several and the figure is given in no other way."""
    found = {index: meaning for index, meaning in group.items() if meaning.belief}
    if len(found) < 2 or len({meaning.belief for meaning in found.values()}) < len(found):
        return {}
    headers = listed([columns.shown(index) for index in found])
    if len(found) < len(group):
        columns.ask(f"{headers} can form a range, which is not used.", columns.read_as(column, *found))
        return {}
    columns.notices.append(f"{headers} form one range, EMP(...), which reaches no further than the outer two.")
    return found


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
        contents = {tuple(row.cell(index) for row in columns.layout.sample) for index in rivals}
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
    has_percentiles = sum(bool(meaning.belief) for meaning in group.values()) > 1
    sources = []
    for index, meaning in sorted(group.items(), key=lambda item: _ORDER_OF_ENDS[item[1].end]):
        unit = None if meaning.unknown else meaning.unit or shared
        belief = (meaning.belief or _ORDER_OF_ENDS[meaning.end] / 2) if has_percentiles else None
        sources.append(SourceColumn(index, unit, belief=belief, unknown_unit=meaning.unknown))
    return sources
