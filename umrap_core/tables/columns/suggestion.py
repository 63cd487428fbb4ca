"""Which target each column feeds: as the user says, or else as its header suggests."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from enum import IntEnum

from umrap_core.model.system import RATE_COLUMNS
from umrap_core.model.table import EXACT_COLUMNS
from umrap_core.tables.columns.column_map import Change, Column, ColumnMap, Source, ignore, named, read_as, state_unit
from umrap_core.tables.columns.headers import ESSENTIAL_COLUMNS, RANGE_COLUMNS, Meaning, Wording, meaning_as
from umrap_core.tables.notices import Cure, Notice, note, refusal, warning
from umrap_core.tables.options import IGNORE, TARGETS, target_named
from umrap_core.tables.rows.components import NAME_COLUMNS, PAIRS
from umrap_core.words.text import quoted

_Group = dict[Column, Meaning]
"""The columns that could feed one target."""
_LOW, _MIDDLE, _HIGH = range(3)
_PLACES = {"low": _LOW, "middle": _MIDDLE, "": _MIDDLE, "high": _HIGH}


class _Standing(IntEnum):
    """The one way for a header to give way: to columns of a lower standing that make it needless."""

    SURE = 0
    QUALIFIED = 1
    UNAVAILABILITY = 2
    UNKNOWN = 3
    GOAL = 4
    UNKNOWN_SHARE = 5


def as_told(blank: ColumnMap) -> ColumnMap:
    targets: dict[Column, str] = {}
    changes: list[Change] = []
    for key, text in blank.options.columns:
        if target_named(text) not in (*TARGETS, IGNORE):
            cure = Cure(f"Map {quoted(key)} to one of: {', '.join(TARGETS)}, {IGNORE}")
            changes.append(refusal(f"There is no column {quoted(text)}", cure))
        elif isinstance(column := blank.find(key), Notice):
            changes.append(column)
        else:
            targets[column] = target_named(text)
    for target in dict.fromkeys(target for target in targets.values() if target != IGNORE):
        group = {column: meaning_as(column.header, target) for column in targets if targets[column] == target}
        most = _most_columns(target, group)
        if len(group) > most:
            changes.append(
                refusal(f"{named(group)} are all mapped to {target}, which takes {most}", Cure("Ignore some"))
            )
        changes += _sources(target, dict(list(_min_as_end(group).items())[:most]))
    return replace(blank, told=frozenset(targets)).changed(changes)


def by_header(mapping: ColumnMap) -> Iterator[Change]:
    """All but the name, which is chosen from what is left."""
    candidates = {column: meaning for column in mapping.free if (meaning := _offered(column, mapping))}
    needless = _needless(candidates, given=set(mapping.by_target))
    groups: dict[str, _Group] = defaultdict(dict)
    for column, meaning in candidates.items():
        if column not in needless:
            groups[meaning.column][column] = meaning
        elif meaning.has_unit_in_brackets:
            yield note(f"{column} is not used, since a plainer header gives the same figure")
    for target, group in groups.items():
        filled = {column: meaning for column, meaning in group.items() if column.cells}
        yield from _choose(target, filled or group)


def _needless(candidates: _Group, given: set[str]) -> set[Column]:
    """Those that give way to surer ones, or to the targets that the user gave."""
    rivals = Counter(meaning.column for meaning in candidates.values())
    standings = {column: _standing(m, has_rivals=rivals[m.column] > 1) for column, m in candidates.items()}
    percentiles = Counter(meaning.column for meaning in candidates.values() if meaning.belief)
    usable = {
        (standings[column], meaning.column)
        for column, meaning in candidates.items()
        if column.cells and (meaning.is_estimate or percentiles[meaning.column] > 1)
    }
    needless = set()
    for column, own in standings.items():
        surer = {target for standing, target in usable if standing < own}
        if own != _Standing.SURE and _gives_way(candidates[column], surer | given):
            needless.add(column)
    return needless


def as_labelled(mapping: ColumnMap) -> Iterator[Change]:
    """A table with groups under "Part of" and "Needs" is headed as UMRAP's own pages head it, all the way along."""
    labelled = {
        target: column
        for column in mapping.free
        for target in EXACT_COLUMNS
        if column.bare_words.replace("planned h/year", "planned downtime") == target.replace("_", " ")
    }
    if "part_of" in labelled and ("needs" in labelled or mapping.has("needs")) and mapping.rows_without_figures:
        for target, column in labelled.items():
            if not mapping.has(target):
                yield from _sources(target, {column: meaning_as(column.header, target)})


def unsure_headers(mapping: ColumnMap) -> Iterator[Notice]:
    """Quotes the words that were passed over."""
    harmless = defaultdict(list)
    for source in mapping.sources:
        column, meaning = source.column, source.column.meaning
        if column in mapping.told or meaning is None:
            continue
        read = f"{column} is read as {source.target}"
        passed_over = f"{read}, passing over {quoted(meaning.unknown)}"
        if meaning.wording == Wording.GOAL:
            yield warning(f"{read}, for want of another figure, though a target is not what a unit is known to achieve")
        elif meaning.unknown and source.target not in RATE_COLUMNS:
            yield warning(passed_over, ignore(column))
        elif meaning.unknown and source.target in RATE_COLUMNS and not (source.unit or source.unit_column):
            yield warning(passed_over, replace(state_unit(column), advice="If that is a unit, state it"))
        elif meaning.unknown:
            harmless[meaning.unknown].append(column)
    for words, columns in harmless.items():
        yield note(f"{named(columns)} {'are' if columns[1:] else 'is'} read, passing over {quoted(words)}")


def _most_columns(target: str, group: _Group) -> int:
    if target in (*NAME_COLUMNS, "delay") or all(meaning.belief for meaning in group.values()):
        return len(group)
    return 3 if target in RANGE_COLUMNS else 1


def _offered(column: Column, mapping: ColumnMap) -> Meaning | None:
    """Where a header has words that are not known, its cells must bear it out."""
    meaning = column.meaning
    if meaning is None or meaning.obstacle or meaning.column == "subsystem" or mapping.has(meaning.column):
        return None
    return meaning if not (meaning.is_unsure and column.sample) or column.mostly_reads_as(meaning.column) else None


def _standing(meaning: Meaning, *, has_rivals: bool) -> _Standing:
    if meaning.wording >= Wording.UNKNOWN and meaning.column.endswith("availability"):
        return _Standing.UNKNOWN_SHARE
    if meaning.wording >= Wording.UNKNOWN:
        return _Standing.GOAL if meaning.wording == Wording.GOAL else _Standing.UNKNOWN
    if meaning.column == "unavailability":
        return _Standing.UNAVAILABILITY
    is_lone_percentile = meaning.belief and not meaning.unit and not has_rivals
    is_vague = meaning.wording == Wording.FAMILIAR and not meaning.has_unit_in_brackets
    return _Standing.QUALIFIED if is_lone_percentile or is_vague else _Standing.SURE


def _gives_way(meaning: Meaning, given: set[str]) -> bool:
    """Whether these other targets make a column needless."""
    target = meaning.column
    if target not in ESSENTIAL_COLUMNS:
        return target in given
    same_figure = next((set(pair) for pair in PAIRS if target in pair), {target})
    if meaning.has_unit_in_brackets:  # surely a time or a rate, which says more than a share, and may be a range's end
        return bool(given & same_figure - {target}) and target not in given
    is_complete = given & {"availability", "unavailability"} or all(given.intersection(pair) for pair in PAIRS)
    return bool(is_complete or given & same_figure)


def _choose(target: str, group: _Group) -> Iterator[Change]:
    percentiles = {column: meaning for column, meaning in group.items() if meaning.belief}
    form_range = len({meaning.belief for meaning in percentiles.values()}) == len(percentiles) > 1
    if form_range and percentiles == group:
        yield note(f"{named(group)} form one range, EMP(...), which reaches no further than the outer two")
        yield from _sources(target, group)
        return
    if form_range:
        yield warning(f"{named(percentiles)} can form a range, which is not used", read_as(target, *percentiles))
    yield from _choose_estimates(target, {column: meaning for column, meaning in group.items() if meaning.is_estimate})


def _choose_estimates(target: str, group: _Group) -> Iterator[Change]:
    chosen = {}
    for rivals in _surest_at_each_end(_min_as_end(group)):
        if _disagree(target, rivals):
            if all(meaning.unknown for meaning in rivals.values()):
                return  # the table may do without them, and they are raised as unread
            what, cure = f"{named(rivals)} could each be {target}", Cure("Map the one to use", "column")
            if target in EXACT_COLUMNS:  # a table from before these may have several of one name
                yield warning(f"{what}, and none is read", cure)
                return
            yield refusal(what, cure)
        first = next(iter(rivals))
        chosen[first] = rivals[first]
    if unused := [column for column in group if column not in chosen]:
        yield note(f"{named(unused)} could also be {target}, and {'is' if len(unused) == 1 else 'are'} not used")
    yield from _sources(target, chosen)


def _surest_at_each_end(group: _Group) -> Iterator[_Group]:
    """A range needs both its ends. Without them, the middle will do."""
    places = list(dict.fromkeys(_PLACES[meaning.end] for meaning in group.values()))
    if _MIDDLE in places and not {_LOW, _HIGH} <= set(places):
        places = [_MIDDLE]
    for place in places:
        there = {column: meaning for column, meaning in group.items() if _PLACES[meaning.end] == place}
        best = min(map(_doubt, there.values()))
        yield {column: meaning for column, meaning in there.items() if _doubt(meaning) == best}


def _doubt(meaning: Meaning) -> tuple[int, bool, int]:
    lacks_unit = meaning.wording != Wording.PLAIN and not meaning.has_unit_in_brackets
    return meaning.wording + bool(meaning.belief), lacks_unit, meaning.rank


def _disagree(target: str, rivals: _Group) -> bool:
    """One figure in hours and again in years is no disagreement."""
    units = {meaning.unit for meaning in rivals.values()}
    if target in RATE_COLUMNS and None not in units and len(units) == len(rivals):
        return False
    return len(units) > 1 or len({tuple(column.texts) for column in rivals}) > 1


def _min_as_end(group: _Group) -> _Group:
    """ "MTTR min" is in minutes, unless there is an "MTTR max" and no other low end."""
    ends = {meaning.end for meaning in group.values()}
    if "high" not in ends or "low" in ends:
        return group
    return {
        column: replace(m, unit=None, end="low") if m.unit and m.unit.label == "minutes" and not m.end else m
        for column, m in group.items()
    }


def _sources(target: str, group: _Group) -> Iterator[Source]:
    """From low to high. A unit that only one of a range's headers states holds for all."""
    units = {meaning.unit for meaning in group.values()} - {None}
    shared = units.pop() if len(units) == 1 and target != "delay" else None
    has_percentiles = sum(bool(meaning.belief) for meaning in group.values()) > 1
    for column, meaning in sorted(group.items(), key=lambda item: _PLACES[item[1].end]):
        unit = None if meaning.obstacle else meaning.unit or shared
        belief = (meaning.belief or _PLACES[meaning.end] / 2) if has_percentiles else None
        yield Source(column, target, unit, belief=belief, obstacle=meaning.obstacle)
