"""Units that are stated only in a title, a footnote or a note, and must not be passed over."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from umrap_core.caps import MAX_ROWS
from umrap_core.model.system import RATE_COLUMNS
from umrap_core.tables.cells.units import PER_TIME_COLUMNS, TIME_COLUMNS, Unit, find_unit, unit_choices
from umrap_core.tables.columns.column_map import ColumnMap, Source, named, read_in, state_unit
from umrap_core.tables.notices import Notice, refusal
from umrap_core.tables.vocabulary import SPELLINGS, mention, pattern
from umrap_core.words.text import plain_symbols, quoted

_TARGETS = (*RATE_COLUMNS, "unit_cost")
_AFTER_IN = pattern(r"(?=(<before_unit>|[:=,] ?(?=\w+$))((?:thousands? (?:of )?)?[^\W\d]{4,})\b(?! ?[0-9]))")
_AFTER_SUBJECT = pattern(r" ?(?:(?:is|are|given|shown|of|time|units?|<before_unit>|[:=,/-]) ?)*([^\W\d]+)\b(?! ?[0-9])")
_BARE_NOTE = pattern(r"(?:all )?(?:<figures> )?(?:in|per) [\w ]{1,15}")
_AMOUNT = pattern(r"(?<![\w.,])(?!(?:19|20)[0-9]{2}\b)[0-9][0-9.,']*[ ,]*<money_in_text>|<money_in_text>[ ),:=]+[0-9]")
_MOST_REMARKS = 200


@dataclass(frozen=True)
class _Statement:
    line: int
    phrase: str
    unit: Unit | None
    """None for a multiple alone."""


@dataclass(frozen=True)
class _Clause:
    line: int
    text: str
    is_row_note: bool

    def subjects(self, target: str) -> list[int]:
        """Where each mention of the target ends."""
        singular = re.sub(r"(?<=mt[bt][fr])s\b", " ", self.text.lower())
        return [match.end() for spelling in SPELLINGS[target] for match in spelling.finditer(singular)]

    def may_speak_of(self, target: str) -> bool:
        """One that names no figure may speak of any, unless it is a row's own note and says more than a unit."""
        if any(map(self.subjects, _TARGETS)):
            return bool(self.subjects(target))
        return not self.is_row_note or bool(_BARE_NOTE.fullmatch(self.text))


def units_in_text(mapping: ColumnMap) -> Iterator[Notice]:
    """A title such as "Times in days" refuses each column that it may speak of, until that has a unit."""
    unitless = [source for source in map(mapping.first, _TARGETS) if source and _lacks_unit(source)]
    clauses = list(_clauses(mapping)) if unitless else []
    stated = {source.unit for source in mapping.sources} - {None}
    doubts = defaultdict(list)
    for source in unitless:
        statements = (each for clause in clauses for each in _statements(clause, source.target, stated))
        if (statement := next(statements, None)) and source.column.has_bare_numbers(source.target):
            doubts[statement].append(source)
    for statement, sources in doubts.items():
        columns, target, unit = [source.column for source in sources], sources[0].target, statement.unit
        what = f"Row {statement.line} says {quoted(statement.phrase)}, but no such unit is given for {named(columns)}"
        if unit and find_unit(unit.label, target) == unit:
            yield refusal(what, read_in(unit.label, *columns), read_in(unit_choices(target)[0], *columns))
        else:
            yield refusal(what, state_unit(columns[0]))


def _lacks_unit(source: Source) -> bool:
    is_bare = source.unit is None or (source.target == "unit_cost" and source.unit.factor == 1)
    return is_bare and not (source.is_unit_told or source.unit_column)


def _clauses(mapping: ColumnMap) -> Iterator[_Clause]:
    texts = [(row.line, ", ".join(filter(None, row.cells)), False) for row in mapping.layout.remarks[:_MOST_REMARKS]]
    for column in mapping.columns:
        if column not in mapping.used and (not column.header or mention("note_header", column.bare_words)):
            first_lines = {row.cell(column.index): row.line for row in reversed(column.sample)}
            texts += [(line, text, True) for text, line in reversed(first_lines.items()) if text]
    for line, text, is_row_note in texts[: 5 * MAX_ROWS]:
        for sentence in re.split(r";|\. ", plain_symbols(text[:1000])):
            # "MTBF in years, MTTR in hours" is two statements, and "MTBF and MTTR in days" is one.
            parts = re.split(r", | and ", sentence)
            is_list = all(pattern(r"<before_unit>|[:=]|\bper\b").search(part) for part in parts)
            yield from (_Clause(line, part, is_row_note) for part in (parts if is_list else [sentence]))


def _statements(clause: _Clause, target: str, stated: set[Unit | None]) -> Iterator[_Statement]:
    """What a clause says that would change this target's numbers."""
    find_phrases = _times if target in TIME_COLUMNS else _rates if target in PER_TIME_COLUMNS else _money
    for phrase in find_phrases(clause, target):
        unit = find_unit(re.sub(r"10 ?(?=[3-9])", "10^", pattern("^<before_unit>").sub("", phrase)), target)
        changes_numbers = target == "unit_cost" or (unit and unit.factor != 1 and not unit.is_multiple)
        # Unless it says more, a title may only repeat what another header states.
        says_more = unit not in stated or clause.subjects(target) or mention("figures", clause.text)
        if changes_numbers and says_more and clause.may_speak_of(target):
            yield _Statement(clause.line, phrase, unit)
    if mention("multiple_in_text", clause.text) and _multiplies(clause, target) and clause.may_speak_of(target):
        yield _Statement(clause.line, clause.text.strip(), None)


def _times(clause: _Clause, target: str) -> Iterator[str]:
    words = clause.text.lower()
    for lead, word in _AFTER_IN.findall(words):
        if word not in ("year", "month", "week", "second"):  # "in year 3" is no unit
            yield f"{lead}{word}".lstrip("([:=, ")
    for end in (*clause.subjects(target), *(match.end() for match in pattern("<figures>").finditer(words))):
        after = _AFTER_SUBJECT.match(words[end:])
        if after and after[1] not in ("a", "an", "s", "w", "j", "tag"):
            yield after[1]


def _rates(clause: _Clause, _: str) -> Iterator[str]:
    for phrase in pattern("<rate_in_text>").findall(clause.text.lower()):
        if not phrase.startswith("fit") or "FIT" in clause.text:
            yield phrase


def _money(clause: _Clause, _: str) -> list[str]:
    """An amount, as in "Budget 500 k€", has a unit of its own and says nothing of the column."""
    return pattern("<money_in_text>").findall(_AMOUNT.sub(" ", clause.text.lower()))


def _multiplies(clause: _Clause, target: str) -> bool:
    """Whether a multiple in the clause, such as x 1000, would be this target's."""
    words = clause.text.lower()
    if clause.subjects(target) or (target in TIME_COLUMNS and re.search(r"\b(?:k?h|hrs?|hours)\b", words)):
        return True
    is_of_money = re.search("[€$£]|eur|usd|dollar", words) is not None
    return is_of_money if target == "unit_cost" else not is_of_money and bool(mention("figures", words))
