"""Columns whose header fits, but whose cells or neighbours show that they are something else."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from umrap_core.caps import MAX_UNITS
from umrap_core.errors import Problem
from umrap_core.model.system import RATE_COLUMNS, RESOURCES
from umrap_core.model.table import COLUMNS, EXACT_COLUMNS, NEWEST_COLUMNS, TEXT_COLUMNS
from umrap_core.tables.cells.decimal_mark import read_somehow
from umrap_core.tables.columns.column_map import ColumnMap
from umrap_core.tables.columns.headers import ESSENTIAL_COLUMNS, RANGE_COLUMNS, end_alone, meaning_of
from umrap_core.tables.formats.grid import Row
from umrap_core.tables.options import IGNORE
from umrap_core.tables.questions import Answer
from umrap_core.tables.rows.components import NAME_COLUMNS, PAIRS, is_usable
from umrap_core.words.lists import listed
from umrap_core.words.text import quoted

_PARTNERS = {"a": "p", "p": "a", "b": "q", "q": "b"}
_NEW_FIGURES = tuple(column for column in EXACT_COLUMNS if column not in (*TEXT_COLUMNS, *NEWEST_COLUMNS))


def set_misfits_aside(columns: ColumnMap, *, has_demand: bool) -> None:
    """Only what was found by its header. The user's own mapping stands."""
    _letters(columns)
    _three_estimates(columns)
    _words_for_numbers(columns)
    _groups_that_are_none(columns)
    _namesakes(columns, has_demand=has_demand)


def offer_cures(columns: ColumnMap, unusable: Sequence[Problem]) -> None:
    """Where the fault may lie with a whole column, dropping rows is not the only way out."""
    for column, count in Counter(problem.column or "" for problem in unusable).items():
        indices = columns.indices(column) or (columns.indices("unavailability") if column == "availability" else [])
        cells = columns.cells(indices[0]) if indices else []
        if not cells or column in (*RATE_COLUMNS, *NAME_COLUMNS, "unit_cost"):
            continue
        shown = columns.shown(indices[0])
        if column == "availability":
            first = columns.first(column) or columns.sources["unavailability"][0]
            if first.unit is None and 1 < max(columns.bare_numbers(first.index, column), default=0) <= 100:
                columns.ask(f"{shown} may be in percent.", columns.read_in("percent", *indices), is_cure=True)
        elif column in _NEW_FIGURES or (2 * count >= len(cells) and not columns.has_own_headers):
            answer = columns.read_as(IGNORE, *indices, label="Ignore it")
            columns.ask(f"The table can be read without {shown}.", answer, is_cure=True)


def _found(columns: ColumnMap, targets: Sequence[str]) -> dict[str, int]:
    """Those of these columns that are read unasked, each with its first place."""
    places = {target: columns.indices(target)[0] for target in targets if target in columns.sources}
    return {target: index for target, index in places.items() if index not in columns.told}


def _letters(columns: ColumnMap) -> None:
    """A, B, P and Q are as often an availability, a susceptance or a power as they are the cost formula."""
    headers = columns.layout.headers
    letters = {name: index for name, index in _found(columns, tuple(_PARTNERS)).items() if len(headers[index]) == 1}
    unpaired = {name for name in letters if _PARTNERS[name] not in columns.sources}
    capitals = {name for name, index in letters.items() if headers[index].isupper()}
    has_other_letters = any(re.fullmatch("[c-jlors-z]", header) for header in headers)
    falls_with_rate = "p" in letters and "p" not in unpaired and _is_negative(columns, letters["p"])
    if columns.has_own_headers or falls_with_rate:
        doubtful = unpaired & capitals
    else:
        doubtful = set(letters) if has_other_letters or unpaired - capitals else capitals
    paired = tuple((columns.key(index), name) for name, index in letters.items() if name in doubtful - unpaired)
    if paired:
        text = f"{listed([quoted(key) for key, _ in paired])} are not taken for the cost formula, a·λ^p + b·μ^q."
        columns.ask(text, Answer("Read them as its terms", paired))
    for name in doubtful:
        del columns.sources[name]


def _is_negative(columns: ColumnMap, index: int) -> bool:
    return max(columns.bare_numbers(index, "p"), default=1) <= 0


def _three_estimates(columns: ColumnMap) -> None:
    """Min, Most likely and Max, side by side, are estimates of a figure more often than numbers of units."""
    ends = [end_alone(header) for header in columns.layout.headers]
    for start in range(len(ends)):
        indices = [i for i in range(start, min(start + 3, len(ends))) if ends[i] and i not in columns.told]
        kinds = {end.end or end.belief for index in indices if (end := ends[index])}
        if len(kinds) == 3:
            _ask_of_estimates(columns, indices)
            return
    bounds = sorted(_found(columns, ("min", "max")).values())
    if len(bounds) == 2 and all(ends[index] for index in bounds) and not columns.has_own_headers:
        _ask_of_bounds(columns, bounds)


def _ask_of_bounds(columns: ColumnMap, bounds: list[int]) -> None:
    """With no middle, Min and Max are doubted only if they enclose the repair time beside them, and never allow 1."""
    rows = columns.layout.sample
    is_beside = columns.indices("mttr") == [bounds[0] - 1]
    fewest = min(columns.bare_numbers(bounds[0], ""), default=0)
    if is_beside and fewest > 1 and all(_spans(row, bounds, bounds[0] - 1) for row in rows):
        headers = listed([columns.shown(index) for index in bounds])
        answer = columns.read_as("mttr", bounds[0], bounds[0] - 1, bounds[1])
        columns.ask(f"{headers} are read as numbers of units, but may be the range of the repair time.", answer)


def _ask_of_estimates(columns: ColumnMap, indices: list[int]) -> None:
    counts = {target: index for target, index in _found(columns, ("min", "max")).items() if index in indices}
    before = [(columns.indices(c)[0], c) for c in columns.sources if c in RANGE_COLUMNS]
    index, column = max((place for place in before if place[0] < indices[0]), default=(-1, "mttr"))
    missing = [time for time, rate in PAIRS if not {time, rate, *ESSENTIAL_COLUMNS[-2:]} & set(columns.sources)]
    answer = columns.read_as(missing[-1] if missing else column, *indices)
    unit = columns.sources[column][0].unit if index >= 0 and not missing else None
    if unit and unit.label:
        answer = replace(answer, units=((column, unit.label),))
    answers = [answer]
    if counts:
        answers.append(Answer("Read them as numbers of units", tuple((columns.key(i), c) for c, i in counts.items())))
    rows = columns.layout.sample
    is_spanned = index >= 0 and all(_spans(row, indices, index) for row in rows)
    headers = listed([columns.shown(each) for each in indices])
    outcome = "are read as numbers of units" if counts else "are not read"
    if counts and (is_spanned or missing):
        columns.ask(f"{headers} look like three estimates of one figure, not numbers of units.", *answers, blocks=True)
    else:
        subject = listed([columns.shown(each) for each in counts.values()]) or "they"
        columns.ask(f"{headers} look like three estimates of one figure, but {subject} {outcome}.", *answers)


def _spans(row: Row, indices: Sequence[int], index: int) -> bool:
    """Whether a figure lies within the estimates, as far as they can be read."""
    figure, *estimates = (read_somehow(row.cell(each), "") for each in (index, *indices))
    values = [estimate[0].values[0] for estimate in estimates if estimate]
    return not (figure and values) or min(values) <= figure[0].values[0] <= max(values)


def _words_for_numbers(columns: ColumnMap) -> None:
    """ "Power: 230 VAC" and "Required: Yes" must not block a table that can do without them."""
    doubled = [column for pair in PAIRS if set(pair) <= set(columns.sources) for column in pair]
    optional = () if columns.has_own_headers else (*RESOURCES, "min", "max", "required", "crews", *doubled)
    for column, index in _found(columns, (*optional, *_NEW_FIGURES)).items():
        cells = columns.cells(index)
        useless = [cell for cell in cells if _is_useless(cell, column)]
        # Among good cells a bad one is a slip, to be mended, unless the column only counts when it is asked for.
        needed = len(cells) / 2 if column in (*RESOURCES, *_NEW_FIGURES) else len(cells)
        is_last_of_pair = any(column in pair and not set(pair) <= set(columns.sources) for pair in PAIRS)
        if useless and len(useless) >= needed and not is_last_of_pair:
            del columns.sources[column]
            reason = f"cells such as {quoted(useless[0])} are of no use as {column}"
            columns.notices.append(f"{columns.shown(index)} is ignored, since {reason}.")


def _is_useless(cell: str, column: str) -> bool:
    if column in ("min", "max", "required", "installed") and re.search(r"[0-9] ?(?:oo|[xN+])|^N\b(?![/.]|$)", cell):
        return False  # a vote, if perhaps a faulty one
    reading = read_somehow(cell, column)
    if reading is None:
        return column not in RATE_COLUMNS or not re.search("[0-9]", cell)
    return column == "installed" and reading[0].values[0] > MAX_UNITS


def _namesakes(columns: ColumnMap, *, has_demand: bool) -> None:
    """An older table may have a header such as run_time or capacity, and mean something else by it."""
    is_own = set(columns.layout.headers) <= {*COLUMNS, ""}
    for column, index in _found(columns, NEWEST_COLUMNS).items():
        cells = columns.cells(index)
        misfits = _misfits_of_namesake(columns, column, index)
        is_slip = has_demand if column == "capacity" else is_own and 2 * len(misfits) <= len(cells)
        if misfits and not is_slip:
            del columns.sources[column]
            text = f"{columns.shown(index)} is ignored, since cells such as {quoted(misfits[0])} do not fit {column}."
            columns.ask(text, columns.read_as(column, index))


def _misfits_of_namesake(columns: ColumnMap, column: str, index: int) -> list[str]:
    cells = columns.cells(index)
    if column == "fed_by":
        names = {cell for row in columns.layout.sample for place, cell in enumerate(row.cells) if place != index}
        return [cell for cell in cells if cell not in names and not {*map(str.strip, cell.split(";"))} <= names]
    if column == "run_time" and "start_failure" not in columns.sources:
        return cells
    readings = {cell: read_somehow(cell, column) for cell in cells}
    notations = {cell: reading[0] for cell, reading in readings.items() if reading}
    measure = next((each.label for each in notations.values() if each.label not in ("", "%")), "")
    fits = {
        cell for cell, each in notations.items() if is_usable(str(each), column) and each.label in ("", "%", measure)
    }
    return [cell for cell in cells if cell not in fits]


def _groups_that_are_none(columns: ColumnMap) -> None:
    """In a parts list, units with figures of their own are part of each other, and `needs` may say anything."""
    found = _found(columns, ("part_of", "needs"))
    if "part_of" not in found:
        return
    rows = columns.layout.sample
    parents = set(columns.cells(found["part_of"]))
    names = [
        i for i, header in enumerate(columns.layout.headers) if (m := meaning_of(header)) and m.column == "subsystem"
    ]
    if columns.has_rows_without_figures:
        return
    needs = columns.cells(found["needs"]) if "needs" in found else []
    if any(re.fullmatch(r"all|any|[0-9]+|.*[&|].*", cell, re.IGNORECASE) for cell in needs):
        return
    aside = ["needs"] if needs else []
    if any(row.cell(index) in parents for row in rows for index in names):
        aside = list(found)
    for column in aside:
        del columns.sources[column]
        columns.notices.append(f"{quoted(column)} is ignored: every row has figures of its own, so none is a group.")
