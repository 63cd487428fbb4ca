"""Columns whose header fits, but whose cells or neighbours show that they are something else.

Only what was found by its header is set aside. The user's own mapping stands.
"""

import re
from collections.abc import Iterator

from umrap_core.caps import MAX_UNITS
from umrap_core.model.system import RESOURCES
from umrap_core.model.table import COLUMNS, NEWEST_COLUMNS
from umrap_core.tables.cells.decimal_mark import points_in_doubt, read_somehow
from umrap_core.tables.cells.votes import is_vote
from umrap_core.tables.columns.column_map import Change, Column, ColumnMap, SetAside, named, read_as
from umrap_core.tables.notices import Answer, note, warning
from umrap_core.tables.rows.components import PAIRS, is_usable, read_cell
from umrap_core.words.text import quoted

EXTRA_FIGURES = ("planned_downtime", "yearly_cost", "repair_cost", "installed")
_PARTNERS = {"a": "p", "p": "a", "b": "q", "q": "b"}


def stray_letters(mapping: ColumnMap) -> Iterator[Change]:
    """A, B, P and Q are as often an availability, a susceptance or a power as they are the cost formula."""
    letters = {name: column for name, column in mapping.found(*_PARTNERS).items() if _is_letter(column)}
    unpaired = {name for name in letters if not mapping.has(_PARTNERS[name])}
    capitals = {name for name, column in letters.items() if column.header[0].isupper()}
    has_other_letters = any(re.fullmatch("[c-jlors-z]", header) for header in mapping.layout.headers)
    falls_with_rate = "p" in letters.keys() - unpaired and max(letters["p"].bare_numbers("p"), default=1) <= 0
    if mapping.has_own_headers or falls_with_rate:
        stray = unpaired & capitals
    elif has_other_letters or unpaired - capitals:
        stray = set(letters)
    else:
        stray = {name for name in letters if capitals & {name, _PARTNERS[name]}}
    yield from map(SetAside, stray)
    if paired := {name: column for name, column in letters.items() if name in stray - unpaired}:
        answer = Answer("Read them as its terms", tuple((column.key, name) for name, column in paired.items()))
        yield warning(f"{named(paired.values())} are not taken for the cost formula, a·λ^p + b·μ^q", answer)


def _is_letter(column: Column) -> bool:
    """Alone, or with a unit. One that has a remark such as (cost exponent), or a currency, is in no doubt."""
    is_explained = re.search("cost|price|coef|exp|[$€£]", column.words)
    return (len(column.bare_words) == 1 or column.header in ("AI", "BI", "PI", "QI")) and not is_explained


def words_for_numbers(mapping: ColumnMap) -> Iterator[Change]:
    """ "Power: 230 VAC" and "Required: Yes" must not block a table that can do without them."""
    needless = () if mapping.has_own_headers else (*RESOURCES, "min", "max", "required", "crews")
    misfits = {}
    for target, column in mapping.found(*needless, *EXTRA_FIGURES).items():
        useless = [cell for cell in column.cells if _is_useless(cell, target)]
        # Among good cells a bad one is a slip, to be mended, unless the column only counts when it is asked for.
        share = 0.5 if target in (*RESOURCES, *EXTRA_FIGURES) else 1
        if useless and len(useless) >= share * len(column.cells):
            misfits[target] = column, useless[0]
    for pair in PAIRS if needless else ():
        wordy = [(target, column) for target, column in mapping.found(*pair).items() if _holds_only_words(column)]
        if wordy and all(map(mapping.has, pair)):
            misfits[wordy[0][0]] = wordy[0][1], wordy[0][1].cells[0]
    for target, (column, cell) in misfits.items():
        yield SetAside(target)
        yield note(f"{column} is ignored, since cells such as {quoted(cell)} are of no use as {target}")


def _is_useless(cell: str, target: str) -> bool:
    if target in ("min", "max", "required", "installed") and re.search(r"[0-9] ?(?:oo|[xN+])|^N\b(?![/.]|$)", cell):
        return False  # a vote, if perhaps a faulty one
    reading = read_somehow(cell, target)
    return reading is None or (target == "installed" and reading.values[0] > MAX_UNITS)


def _holds_only_words(column: Column) -> bool:
    return bool(column.cells) and not any(re.search("[0-9]", cell) for cell in column.cells)


def partial_prices(mapping: ColumnMap) -> Iterator[Change]:
    """Under a header such as "Cable price", figures are the price only if every unit has one, and no other."""
    for column in mapping.found("unit_cost").values():
        if column.meaning and column.meaning.is_unsure:
            groups = {row.line for row in mapping.rows_without_figures}
            prices = (read_somehow(column.text(row), "unit_cost") for row in column.sample if row.line not in groups)
            if mapping.has("a", "b") or not all(prices):
                yield SetAside("unit_cost")


def groups_that_are_none(mapping: ColumnMap) -> Iterator[Change]:
    """In a parts list, units with figures of their own are part of each other, and `needs` may say anything."""
    found = mapping.found("part_of", "needs")
    needs = found["needs"].cells if "needs" in found else []
    says_needs = any(re.fullmatch(r"all|any|[0-9]+|.*[&|].*", cell, re.IGNORECASE) for cell in needs)
    if "part_of" not in found or mapping.rows_without_figures or says_needs:
        return
    names = {cell for c in mapping.columns if c.meaning and c.meaning.column == "subsystem" for cell in c.cells}
    for target in found if names.intersection(found["part_of"].cells) else ["needs"] if needs else []:
        yield SetAside(target)
        yield note(f"{quoted(target)} is ignored: every row has figures of its own, so none is a group")


def namesakes(mapping: ColumnMap) -> Iterator[Change]:
    """An older table may have a header such as run_time or capacity, and mean something else by it."""
    is_own = set(mapping.layout.headers) <= {*COLUMNS, ""}
    found = mapping.found(*NEWEST_COLUMNS)
    is_on_call = mapping.has("start_failure")
    for target, column in found.items():
        misfits = column.cells if target == "run_time" and not is_on_call else _misfits(mapping, target, column)
        is_slip = (
            mapping.options.has_demand if target == "capacity" else is_own and 2 * len(misfits) <= len(column.cells)
        )
        if misfits and not is_slip:
            is_on_call &= target != "start_failure"
            yield SetAside(target)
            what = f"{column} is not read as {target}, since it has cells such as {quoted(misfits[0])}"
            yield warning(what, read_as(target, column))


def _misfits(mapping: ColumnMap, target: str, column: Column) -> list[str]:
    if target == "fed_by":
        names = {cell for other in mapping.columns if other is not column for cell in other.cells}
        return [cell for cell in column.cells if cell not in names and not {*map(str.strip, cell.split(";"))} <= names]
    if target == "start_failure":
        readings = ((cell, read_somehow(cell, target)) for cell in column.cells)
        return [cell for cell, reading in readings if not (reading and is_usable(str(reading), target))]
    if target == "run_time":
        return [cell for cell in column.cells if not read_somehow(cell, target)]
    # A capacity that does not count yet must be in no doubt, since it has no say in the file's decimal mark.
    may_group = mapping.layout.delimiter not in ("", ",")
    sure = [
        c
        for c in column.cells
        if is_usable(c, target) and not (is_vote(c) or (may_group and points_in_doubt(c, "", 0)))
    ]
    labels = {cell: read_cell(cell, target)[1] for cell in sure}
    measure = next((label for label in labels.values() if label not in ("", "%")), "")
    return [cell for cell in column.cells if labels.get(cell) not in ("", "%", measure)]
