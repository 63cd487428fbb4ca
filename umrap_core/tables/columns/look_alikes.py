"""What is not read but would change the answer, with the option that takes it in."""

import re
from collections import defaultdict
from dataclasses import replace

from umrap_core.errors import Problem
from umrap_core.model.table import TEXT_COLUMNS
from umrap_core.tables.cells.decimal_mark import read_somehow
from umrap_core.tables.cells.units import CURRENCY
from umrap_core.tables.cells.votes import is_vote
from umrap_core.tables.columns import vocabulary
from umrap_core.tables.columns.column_map import ColumnMap, SourceColumn
from umrap_core.tables.columns.headers import bare_words, meaning_as, meaning_of, words_of
from umrap_core.tables.options import IGNORE
from umrap_core.tables.questions import Answer
from umrap_core.tables.rows.components import PAIRS, is_usable
from umrap_core.words.lists import listed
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
}
_SURELY_VOTE = re.compile(r"[0-9] ?oo ?[0-9]|[0-9] ?[x×*] ?[0-9.,]+ ?%|N ?\+", re.IGNORECASE)
_PERHAPS_VOTE = re.compile(r"[0-9]|dup|dual|tmr|tripl|quad|duty|redundant", re.IGNORECASE)
_MOST_NAMED = 3
_ROWS_SAMPLED = 50


def raise_what_is_not_read(columns: ColumnMap) -> None:
    """After the names are chosen, so that nothing here changes them."""
    raised = _votes(columns) | _quantities(columns) | _spares(columns) | _new_columns(columns)
    if "failure_mode" in columns.sources:
        _shares_of_modes(columns)
    resembling = defaultdict(list)
    for index, header in enumerate(columns.layout.headers):
        meaning = meaning_of(header)
        if meaning and index not in columns.taken and (meaning.unknown or meaning.belief):
            resembling[meaning.column].append((index, meaning.unknown or f"P{100 * (meaning.belief or 0):g} alone"))
    _check_essentials(columns, resembling)
    for column, places in resembling.items():
        indices = [index for index, _ in places if index not in raised]
        is_fed = any(name in columns.sources for name in next((pair for pair in PAIRS if column in pair), (column,)))
        if indices and not is_fed and column not in ("min", "max", "unavailability"):
            text = f"Not taken for {column}: {listed([columns.shown(index) for index in indices], 4)}."
            if len(indices) == 1:
                columns.ask(text, columns.read_as(column, *indices))
            else:
                columns.notices.append(f"{text} Map one to {column} if that is what it is (--column).")


def _unread(columns: ColumnMap, indices: list[int]) -> list[int]:
    """Those that hold something, and are at most one of several parts of the name."""
    names = columns.indices("subsystem")
    taken = columns.taken - set(names if len(names) > 1 else ()) | columns.told
    return [index for index in indices if index not in taken and columns.cells(index)]


def _votes(columns: ColumnMap) -> set[int]:
    """A column of 2oo3 or 3 x 50% is read as required, whatever its header, if all of it can be."""
    headed = columns.headed(vocabulary.VOTING)
    # Under another header, 1/2 or 2+1 may be a size, and "1 of 3" a serial number.
    top = columns.layout.body[:_ROWS_SAMPLED]
    others = sorted({index for row in top for index, cell in enumerate(row.cells) if _SURELY_VOTE.search(cell)})
    names = set(columns.indices("subsystem")) - columns.told
    for index in (index for index in headed + others if index in names or index not in columns.taken):
        cells, shown = columns.cells(index), columns.shown(index)
        votes = [cell for cell in cells if (index in headed or _SURELY_VOTE.search(cell)) and is_vote(cell)]
        if not votes and not (index in headed and any(map(_PERHAPS_VOTE.match, cells))):
            continue
        if "required" in columns.sources:
            columns.notices.append(f"{shown} is not read, since another column gives required.")
        elif len(votes) == len(cells) and all(read_somehow(cell, "required") for cell in cells):
            columns.sources["required"] = [SourceColumn(index)]
            columns.notices.append(f"Of {shown}, only how many units must work is taken. How many to buy is left open.")
        else:
            text = f"{shown} is not read, so one unit is taken to be enough, though it may say how many are required."
            columns.ask(text, _required_from(columns, index, needs_n=any("N" in vote for vote in votes)))
        return {index}
    return set()


def _required_from(columns: ColumnMap, index: int, *, needs_n: bool) -> Answer:
    """N+1 is of use only with a column that gives N, or the count from which N follows."""
    answer = columns.read_as("required", index)
    if needs_n and (own := _unread(columns, columns.headed("n"))):
        return columns.read_as("required", own[0], label="Read the column N as required")
    counts = _unread(columns, columns.headed(f"{vocabulary.QUANTITY}|{vocabulary.LOOK_ALIKES['installed']}"))
    if needs_n and counts and "installed" not in columns.sources:
        both = (*answer.columns, (columns.key(counts[0]), "installed"))
        return Answer("Read it as required, with N from the units installed", both)
    return answer


def _shares_of_modes(columns: ColumnMap) -> None:
    """Where a column splits an item's rate over its modes, each row holds the whole rate, and adding them is wrong."""
    for index in _unread(columns, columns.headed(vocabulary.MODE_SHARE))[:1]:
        text = f"{columns.shown(index)} may split each item's rate over its failure modes. Give each mode's own rate."
        columns.ask(text, columns.read_as(IGNORE, index, label="Add the rates as they are"), blocks=True)


def _quantities(columns: ColumnMap) -> set[int]:
    """A parts list counts its units, and its total rate is then that of them all."""
    rates = [words_of(columns.layout.headers[index]) for index in columns.indices("failure_rate")]
    is_total = any(re.search(r"\b(?:total|overall|extended|sum|qty|quantity)\b", words) for words in rates)
    pattern = f"{vocabulary.QUANTITY}|{vocabulary.LOOK_ALIKES['installed']}|n" if is_total else vocabulary.QUANTITY
    for index in columns.headed(pattern):
        counts = columns.bare_numbers(index, "")
        if index in columns.ignored or max(counts, default=0) <= 1 or not all(map(float.is_integer, counts)):
            continue
        shown = columns.shown(index)
        free = [target for target in ("required", "installed") if columns.indices(target) in ([], [index])]
        answers = [columns.read_as(target, index) for target in free]
        if is_total and index in columns.told:
            columns.quantity_index = index
            columns.notices.append(f"The failure rate is a total, and is divided by {shown} to give that of one unit.")
        elif is_total:
            total = columns.shown(columns.indices("failure_rate")[0])
            text = (
                f"{total} may be that of all the units under {shown}. Map that column, and the rate is divided by it."
            )
            of_one = columns.read_as(IGNORE, index, label="Take the rate for one unit's")
            columns.ask(text, *answers, of_one, blocks=True)
        elif index not in columns.taken and "required" not in columns.sources:
            columns.ask(f"{shown} is not read, so one unit of each is taken to be enough.", *answers)
        return {index}
    return set()


def _spares(columns: ColumnMap) -> set[int]:
    counts = {index for index in _unread(columns, columns.headed(vocabulary.SPARES)) if _holds_counts(columns, index)}
    for index in counts:
        columns.notices.append(f"Not taken: {columns.shown(index)}, which counts spares. The search chooses how many.")
    return counts


def _holds_counts(columns: ColumnMap, index: int) -> bool:
    return all(map(str.isdecimal, columns.cells(index)))


def _new_columns(columns: ColumnMap) -> set[int]:
    raised = set()
    for column, pattern in vocabulary.LOOK_ALIKES.items():
        alike = [i for i, header in enumerate(columns.layout.headers) if re.fullmatch(pattern, _without_money(header))]
        indices = [index for index in _unread(columns, alike) if _could_be(columns, index, column)]
        for index in indices[:_MOST_NAMED] if column not in columns.sources else ():
            role = "only part of the names" if index in columns.used else "not read"
            text = f"{columns.shown(index)} is {role}, but may be {_MAY_BE[column]}."
            is_cure = column in TEXT_COLUMNS and columns.has_rows_without_figures
            columns.ask(text, columns.read_as(column, index), is_cure=is_cure)
        raised.update(indices)
    return raised


def _without_money(header: str) -> str:
    """ "Annual O&M k€/yr" without its unit."""
    return re.sub(rf" (?:in )?k?(?:{CURRENCY.pattern}).*", "", bare_words(header))


def _could_be(columns: ColumnMap, index: int, column: str) -> bool:
    cells = columns.cells(index)
    if column == "failure_mode":
        return index in columns.used  # it was needed to tell rows of one name apart
    if column in TEXT_COLUMNS:
        return column == "part_of" or any(cell.lower() in ("all", "any") or re.search("[&|]", cell) for cell in cells)
    if column in ("installed", "required"):
        return 2 * sum(is_usable(cell, column) for cell in cells) > len(cells)
    return 2 * sum(read_somehow(cell, column) is not None for cell in cells) > len(cells)


def _check_essentials(columns: ColumnMap, resembling: dict[str, list[tuple[int, str]]]) -> None:
    for pair in PAIRS:
        if {*pair, "availability", "unavailability"} & set(columns.sources):
            continue
        kinds = (*pair, "availability", "unavailability") if pair == PAIRS[0] else pair
        alike = [(column, *place) for column in kinds for place in resembling.pop(column, ())][:_MOST_NAMED]
        doubts = [
            f"{columns.shown(index)} looks like {column}, but {quoted(unknown)} is not understood. "
            for column, index, unknown in alike
        ]
        headers = listed([columns.shown(index) for index in range(len(columns.layout.headers))], 12)
        found = "".join(doubts) or (
            f"The headers are {headers}. " if columns.layout.header_line else "There is no header. "
        )
        cure = f"Rename a column, or map it (--column HEADER={pair[0]}) and state its unit (--unit {pair[0]}=UNIT)."
        columns.problems.append(Problem(f"No column gives {pair[0]} or {pair[1]}. {found}{cure}"))
        for column, index, unknown in alike:
            _offer(columns, column, index, unknown)


def _offer(columns: ColumnMap, column: str, index: int, unknown: str) -> None:
    """The likeliest reading of a header that only resembles a column which the table needs."""
    header, shown = columns.layout.headers[index], columns.shown(index)
    words = words_of(header)
    if column == "mttr" and re.search(r"annual|yearly|per year|/ ?y", words):
        if re.search(r"\b(?:h|hrs?|hours)\b", words):
            answer = columns.read_as("unavailability", index, label="Read it as hours down a year")
            answer = replace(answer, units=((columns.key(index), "hours per year"),))
            columns.ask(f"{shown} may be the time of all the failures in a year.", answer, is_cure=True)
    elif meaning_as(header, column).unit:
        text = f"{shown} will do only if, despite {quoted(unknown)}, it is the figure of one unit and its failures."
        columns.ask(text, columns.read_as(column, index), is_cure=True)
