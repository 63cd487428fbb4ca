"""What is not read but would change the answer, with the option that takes it in."""

import re
from collections.abc import Iterator
from dataclasses import replace

from umrap_core.model.system import RESOURCES
from umrap_core.tables.cells.decimal_mark import read_somehow
from umrap_core.tables.cells.units import CURRENCY, currency_in, find_unit
from umrap_core.tables.columns.column_map import Column, ColumnMap, named, read_as
from umrap_core.tables.columns.counts import holds_spares
from umrap_core.tables.columns.headers import Meaning, in_brackets, meaning_as
from umrap_core.tables.notices import Cure, Notice, note, refusal, warning, way_out
from umrap_core.tables.rows.components import PRICE_COLUMNS, is_usable
from umrap_core.tables.vocabulary import is_a
from umrap_core.words.text import quoted

_MAY_BE = {
    "part_of": "the group that each row belongs to",
    "needs": "what makes a group work",
    "planned_downtime": "the time a year that a unit is out for planned work",
    "yearly_cost": "the cost of owning a unit for a year",
    "repair_cost": "the cost of one repair",
    "installed": "how many units there are today",
    "required": "how many units must work",
    "failure_mode": "the failure modes of an item, which then combine into one unit",
    "start_failure": "the chance that a unit on call does not start",
    "run_time": "how long a unit on call must run",
    "capacity": "one unit's output",
}
_CAN_DO_WITHOUT = ("availability", "unit_cost", "required", "dormancy", "crews", "common_cause", *RESOURCES)
_SHARES = ("availability", "unavailability")
_MOST_NAMED = 3


def look_alikes(mapping: ColumnMap) -> Iterator[Notice]:
    """Headers that are never read unasked."""
    offered = _offered(mapping)
    for target, description in _MAY_BE.items():
        if mapping.has(target) or not _would_count(mapping, target):
            continue
        unread = (column for column in mapping.unread if (column.key, target) not in offered)
        alike = [c for c in unread if _is_headed_like(c, target) and _cells_fit(mapping, c, target)]
        for column in alike[:_MOST_NAMED]:
            role = "only part of the names" if column in mapping.used else "not read"
            tell = mapping.unread_structure if target in ("part_of", "needs") else warning
            yield tell(f"{column} is {role}, but may be {description}", read_as(target, column))


def _offered(mapping: ColumnMap) -> set[tuple[str, str]]:
    """The pairs of a column's key and a target that the notices so far offer."""
    return {pair for notice in mapping.notices for answer in notice.answers for pair in answer.columns}


def _would_count(mapping: ColumnMap, target: str) -> bool:
    return {"capacity": mapping.options.has_demand, "run_time": mapping.has("start_failure")}.get(target, True)


def _is_headed_like(column: Column, target: str) -> bool:
    """Also with a currency after it, as in "Annual O&M k€/yr"."""
    return is_a(f"like_{target}", re.sub(rf" (?:in )?k?(?:{CURRENCY.pattern}).*", "", column.bare_words))


def _cells_fit(mapping: ColumnMap, column: Column, target: str) -> bool:
    if target == "failure_mode":
        return column in mapping.used  # it was needed to tell rows of one name apart
    if target == "needs":
        return any(re.search("[&|]", cell) for cell in column.cells)
    if target in ("installed", "required"):
        return 2 * sum(is_usable(cell, target) for cell in column.cells) > len(column.cells)
    return target == "part_of" or column.mostly_reads_as(target)


def delays(mapping: ColumnMap) -> Iterator[Notice]:
    """A unit is down while it waits for people and parts too, which the time to repair often leaves out."""
    if not mapping.has("mttr"):
        return
    waits = [c for c in mapping.unread if c.is_headed("like_delay") and c.mostly_reads_as("delay")]
    for column in waits[:_MOST_NAMED]:
        what = f"{column} is not read. If a unit is down for that time too, its downtime comes out too low"
        yield warning(what, read_as("delay", *mapping.columns_of("delay"), column, label="Add it to the repair time"))


def missing_figures(mapping: ColumnMap) -> Iterator[Notice]:
    for time, rate in mapping.missing_pairs:
        alike = _resembling(mapping, time, rate, *(_SHARES if time == "mtbf" else ()))[:_MOST_NAMED]
        found = [f"{column} looks like {target}, but {obstacle}" for column, target, obstacle in alike]
        headers = (
            f"The headers are {named(mapping.columns, 12)}" if mapping.layout.header_line else "There is no header"
        )
        yield refusal(
            ". ".join([f"No column gives {time} or {rate}", *(found or [headers])]),
            Cure("Rename a column, or map it", "column", ("HEADER", time)),
            Cure("If it is not in hours, state its unit", "unit", (time, "UNIT")),
        )
        for column, target, _ in alike:
            yield from _likeliest_reading(column, target)


def _likeliest_reading(column: Column, target: str) -> Iterator[Notice]:
    if target == "mttr" and re.search(r"annual|yearly|per year|/ ?y", column.words):
        if re.search(r"\b(?:h|hrs?|hours)\b", column.words):
            answer = read_as("unavailability", column, label="Read it as hours down a year")
            what = f"{column} may be the time of all the failures in a year"
            yield way_out(what, replace(answer, units=((column.key, "hours per year"),)))
    elif not meaning_as(column.header, target).obstacle and column.mostly_reads_as(target):
        yield way_out(
            f"{column} will do only if it is the figure of one unit and its failures", read_as(target, column)
        )


def _resembling(mapping: ColumnMap, *targets: str) -> list[tuple[Column, str, str]]:
    """The free columns whose header names one of these, each with why it is not read."""
    meanings = ((column, column.meaning) for column in mapping.free)
    return [(column, m.column, why) for column, m in meanings if m and m.column in targets and (why := _why_unread(m))]


def _why_unread(meaning: Meaning) -> str:
    if meaning.belief and not meaning.obstacle:
        return f"P{100 * meaning.belief:g} alone is no estimate"
    return meaning.obstacle or (f"{quoted(meaning.unknown)} is not understood" if meaning.unknown else "")


def spares(mapping: ColumnMap) -> Iterator[Notice]:
    for column in filter(holds_spares, _not_raised(mapping)):
        yield note(f"Not taken: {column}, which counts spares. The search chooses how many")


def other_headers(mapping: ColumnMap) -> Iterator[Notice]:
    """Those that name a column which nothing feeds, and then those that hold hours or money. It comes last."""
    left = [column for column in _not_raised(mapping) if not holds_spares(column)]
    for target in _CAN_DO_WITHOUT:
        alike = [column for column, _, _ in _resembling(mapping, target) if column in left]
        if alike and not mapping.has(*(PRICE_COLUMNS if target == "unit_cost" else [target])):
            left = [column for column in left if column not in alike]
            choose = Cure(f"Map one to {target} if that is what it is", "column")
            yield warning(
                f"Not taken for {target}: {named(alike, 4)}", choose if alike[1:] else read_as(target, *alike)
            )
    if figures := list(filter(_holds_hours_or_money, left)):
        what = f"Not read, though they look like times or money: {named(figures)}"
        yield note(what, Cure("Map any that counts", "column"))


def _not_raised(mapping: ColumnMap) -> list[Column]:
    """The columns that are not read, and that no notice offers to read."""
    raised = {key for key, _ in _offered(mapping)}
    return [column for column in mapping.unread if column.key not in raised and column not in mapping.used]


def _holds_hours_or_money(column: Column) -> bool:
    last_word = [word for word in column.words.split()[-1:] if len(word) > 1]
    is_time = any(find_unit(text, "mttr") for text in (*in_brackets(column.words), *last_word))
    is_money = currency_in(column.header) or re.search(r"\b(?:costs?|prices?)\b", column.words)
    first = (read_somehow(column.cells[0], target) for target in ("mttr", "unit_cost"))
    own_units = (unit for notation in filter(None, first) for unit in notation.units)
    says_so_itself = any(unit.currency or not unit.is_multiple for unit in own_units)
    return bool(is_time or is_money or says_so_itself) and any(map(column.mostly_reads_as, ("mttr", "unit_cost")))
