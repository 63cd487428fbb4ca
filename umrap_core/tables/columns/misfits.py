"""Columns whose header fits, but whose cells or neighbours show that they are something else.

Only what was found by its header is set aside. The user's own mapping stands.
"""

import re
from collections.abc import Iterator

from umrap_core.caps import MAX_UNITS
from umrap_core.model.system import RESOURCES
from umrap_core.model.table import COLUMNS
from umrap_core.tables.cells.decimal_mark import points_in_doubt, read_somehow
from umrap_core.tables.cells.votes import is_vote
from umrap_core.tables.columns.column_map import Change, Column, ColumnMap, SetAside, named, read_as, read_each
from umrap_core.tables.notices import note, warning
from umrap_core.tables.rows.components import PAIRS, is_usable, read_cell
from umrap_core.words.text import quoted

EXTRA_FIGURES = ("planned_downtime", "yearly_cost", "repair_cost", "installed")
_PARTNERS = {"a": "p", "p": "a", "b": "q", "q": "b"}
_SAYS_NEEDS = re.compile(r"all|any|[0-9]+|.*[&|].*", re.IGNORECASE)


def stray_letters(mapping: ColumnMap) -> Iterator[Change]:
    """A, B, P and Q are as often an availability, a susceptance or a power as they are the cost formula."""
    letters = {name: column for name, column in mapping.found(*_PARTNERS).items() if _is_letter(column)}
    stray = _stray(mapping, letters)
    yield from map(SetAside, stray)
    if paired := {name: letters[name] for name in letters if name in stray and mapping.has(_PARTNERS[name])}:
        answer = read_each("Read them as its terms", paired)
        yield warning(f"{named(paired.values())} are not taken for the cost formula, a·λ^p + b·μ^q", answer)


def _stray(mapping: ColumnMap, letters: dict[str, Column]) -> set[str]:
    unpaired = {name for name in letters if not mapping.has(_PARTNERS[name])}
    capitals = {name for name, column in letters.items() if column.header[0].isupper()}
    falls_with_rate = "p" in letters.keys() - unpaired and max(letters["p"].bare_numbers("p"), default=1) <= 0
    if mapping.has_own_headers or falls_with_rate:
        return unpaired & capitals
    has_other_letters = any(re.fullmatch("[c-jlors-z]", header) for header in mapping.layout.headers)
    if has_other_letters or unpaired - capitals:
        return set(letters)
    return {name for name in letters if capitals & {name, _PARTNERS[name]}}


def _is_letter(column: Column) -> bool:
    """Alone, or with a unit. One that has a remark such as (cost exponent), or a currency, is in no doubt."""
    is_explained = re.search("cost|price|coef|exp|[$€£]", column.words)
    return (len(column.bare_words) == 1 or column.header in ("AI", "BI", "PI", "QI")) and not is_explained


def words_for_numbers(mapping: ColumnMap) -> Iterator[Change]:
    """ "Power: 230 VAC" and "Required: Yes" must not block a table that can do without them."""
    needless = () if mapping.has_own_headers else (*RESOURCES, "min", "max", "required", "crews")
    for target, column in mapping.found(*needless, *EXTRA_FIGURES).items():
        useless = [cell for cell in column.cells if _is_useless(cell, target)]
        # Among good cells a bad one is a slip, to be mended, unless the column only counts when it is asked for.
        share = 0.5 if target in (*RESOURCES, *EXTRA_FIGURES) else 1
        if useless and len(useless) >= share * len(column.cells):
            yield from _of_no_use(target, column, useless[0])


def sizes_installed(mapping: ColumnMap) -> Iterator[Change]:
    """With a fraction among them, the figures under `installed` may be megawatts, and are no counts."""
    for column in mapping.found("installed").values():
        sizes = [cell for cell in column.cells if (read := read_somehow(cell, "")) and read.values[0] % 1]
        if sizes:
            yield from _namesake_with(sizes[0], "installed", column)


def words_beside_figures(mapping: ColumnMap) -> Iterator[Change]:
    """ "Failure rate: High" is not needed beside an MTBF."""
    for pair in PAIRS:
        wordy = [(target, column) for target, column in mapping.found(*pair).items() if _holds_only_words(column)]
        if wordy and all(map(mapping.has, pair)) and not mapping.has_own_headers:
            target, column = wordy[0]
            yield from _of_no_use(target, column, column.cells[0])


def _of_no_use(target: str, column: Column, cell: str) -> Iterator[Change]:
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
    if "part_of" not in found or mapping.rows_without_figures or any(map(_SAYS_NEEDS.fullmatch, needs)):
        return
    names = {cell for column in mapping.columns if column.target == "subsystem" for cell in column.cells}
    parents_are_units = not names.isdisjoint(found["part_of"].cells)
    for target in found:
        if parents_are_units or (target == "needs" and needs):
            yield SetAside(target)
            yield note(f"{quoted(target)} is ignored: every row has figures of its own, so none is a group")


def namesake(target: str, mapping: ColumnMap) -> Iterator[Change]:
    """An older table may have a header such as run_time or capacity, and mean something else by it."""
    for column in mapping.found(target).values():
        fitting = _FITTING[target](mapping, column)
        misfits = [cell for cell in column.cells if cell not in fitting]
        if target == "capacity":
            are_slips = mapping.options.has_demand
        else:
            are_slips = set(mapping.layout.headers) <= {*COLUMNS, ""} and 2 * len(misfits) <= len(column.cells)
        if misfits and not are_slips:
            yield from _namesake_with(misfits[0], target, column)


def _namesake_with(cell: str, target: str, column: Column) -> Iterator[Change]:
    yield SetAside(target)
    what = f"{column} is not read, since it has cells such as {quoted(cell)}"
    yield warning(what, read_as(target, column))


def _chances(_: ColumnMap, column: Column) -> set[str]:
    readings = {cell: read_somehow(cell, "start_failure") for cell in column.cells}
    return {cell for cell, reading in readings.items() if reading and is_usable(str(reading), "start_failure")}


def _run_times(mapping: ColumnMap, column: Column) -> set[str]:
    """Only a unit on call has one."""
    return {cell for cell in column.cells if mapping.has("start_failure") and read_somehow(cell, "run_time")}


def _capacities(mapping: ColumnMap, column: Column) -> set[str]:
    """One that does not count yet must be in no doubt, since it has no say in the file's decimal mark."""
    sure = [cell for cell in column.cells if is_usable(cell, "capacity") and not is_vote(cell)]
    if mapping.layout.delimiter not in ("", ","):
        sure = [cell for cell in sure if not points_in_doubt(cell, "", 0)]
    labels = {cell: read_cell(cell, "capacity")[1] for cell in sure}
    measure = next((label for label in labels.values() if label not in ("", "%")), "")
    return {cell for cell, label in labels.items() if label in ("", "%", measure)}


def _feeders(mapping: ColumnMap, column: Column) -> set[str]:
    names = {cell for other in mapping.columns if other is not column for cell in other.cells}
    return {cell for cell in column.cells if cell in names or names.issuperset(map(str.strip, cell.split(";")))}


_FITTING = {"start_failure": _chances, "run_time": _run_times, "capacity": _capacities, "fed_by": _feeders}
