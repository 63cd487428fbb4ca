"""Units that are stated only in a title, a footnote or a note, and must not be passed over."""

import re
from collections import defaultdict
from collections.abc import Iterator

from umrap_core.caps import MAX_ROWS
from umrap_core.model.system import RATE_COLUMNS
from umrap_core.tables.cells.units import PER_TIME_COLUMNS, TIME_COLUMNS, Unit, find_unit, unit_choices
from umrap_core.tables.columns import vocabulary
from umrap_core.tables.columns.column_map import ColumnMap
from umrap_core.tables.questions import flag
from umrap_core.tables.vocabulary import any_foreign
from umrap_core.words.lists import listed
from umrap_core.words.text import plain_symbols, quoted

_COLUMNS = (*RATE_COLUMNS, "unit_cost")
_MENTIONS = {
    column: re.compile(rf"(?<![a-z])(?:{'|'.join(vocabulary.SPELLINGS[column])})s?(?![a-z])") for column in _COLUMNS
}
_FIGURES = re.compile(rf"(?<![a-z])(?:times?|durations?|units?|figures|values|rates|{any_foreign('times')})(?![a-z])")
_IN = rf"\b(?:in|{any_foreign('in')}) |[(\[]"
_AFTER_IN = re.compile(rf"(?=({_IN}|[:=,] ?(?=\w+$))((?:thousands? (?:of )?)?[^\W\d]{{4,}})\b(?! ?[0-9]))")
_AFTER_SUBJECT = re.compile(rf"^ ?(?:(?:is|are|given|shown|of|time|units?|{_IN}|[:=,/-]) ?)*([^\W\d]+)\b(?! ?[0-9])")
_BARE_NOTE = re.compile(rf"(?:all )?(?:{_FIGURES.pattern} )?(?:in|per) [\w ]{{1,15}}")
_RATE = re.compile(
    rf"\bfits?\b|\bfpmh\b|(?:\b(?:per|{any_foreign('per')}) |/ ?)"
    r"(?:(?:million|billion|thousand|10 ?\^? ?[3-9]|1e\+?0?[3-9]|1[0,. ]{3,12}) ?h(?:ours?|rs?)?"
    rf"|year|yr|annum|{any_foreign('year')})\b"
)
_MULTIPLE = re.compile(
    r"(?:(?<![a-z0-9])[x*] ?|\bin (?:units of )?)(?:10 ?\^ ?-?[0-9]|10-[0-9]|1?e[-+]?0?[0-9]|1(?:[,. ]?000)+)(?![0-9])"
    rf"|(?:{_IN})(?:thousands?|millions?|'?000s?|kh|khrs?|{any_foreign('thousand')})\b"
)
_MONEY_MULTIPLE = re.compile(
    r"\b(?:k|m|t|mio ?)(?:[€$£]|eur\b|usd\b|gbp\b)|(?<![0-9])[€$£] ?(?:k|m|'?000s?)\b|[万千]元"
)
_SINGULARS = ("year", "month", "week", "second")
_MOST_REMARKS = 200


def check_units_in_text(columns: ColumnMap) -> None:
    """A title such as "Times in days" refuses each column that it may speak of, until that has a unit."""
    open_columns = [column for column in _COLUMNS if _has_no_unit(columns, column)]
    stated = {source.unit for group in columns.sources.values() for source in group}
    doubts: dict[str, tuple[int, str, Unit | None]] = {}
    for line, clause, is_note in _clauses(columns) if open_columns else ():
        words = clause.lower()
        named = [column for column in _COLUMNS if _MENTIONS[column].search(words)]
        for column in open_columns:
            if column in named or not (named or (is_note and not _BARE_NOTE.fullmatch(words))):
                for phrase, unit in _units_in(clause, column, is_named=column in named):
                    # Unless it says more, a title may only repeat what another header states.
                    if unit is None or unit not in stated or named or _FIGURES.search(words):
                        doubts.setdefault(column, (line, phrase, unit))
    together = defaultdict(list)
    for column, doubt in doubts.items():
        if columns.bare_numbers(columns.indices(column)[0], column):
            together[doubt].append(column)
    for (line, phrase, unit), targets in together.items():
        _ask(columns, f"Row {line} says {quoted(phrase)}", targets, unit)


def _ask(columns: ColumnMap, remark: str, targets: list[str], unit: Unit | None) -> None:
    indices = [columns.indices(column)[0] for column in targets]
    headers = listed([columns.shown(index) for index in indices])
    text = f"{remark}, but no such unit is given for {headers}. State it"
    if unit and find_unit(unit.label, targets[0]) == unit:
        answers = [columns.read_in(label, *indices) for label in (unit.label, unit_choices(targets[0])[0])]
        columns.ask(f"{text}.", *answers, blocks=True)
    else:
        columns.ask(f"{text} ({flag('unit', columns.key(indices[0]), 'UNIT')}).", blocks=True)


def _has_no_unit(columns: ColumnMap, column: str) -> bool:
    first = columns.first(column)
    if first is None or first.by_user or first.unit_index is not None:
        return False
    return first.unit is None or (column == "unit_cost" and first.unit.factor == 1)


def _clauses(columns: ColumnMap) -> Iterator[tuple[int, str, bool]]:
    """Each with its line, and whether it stands in a column of notes."""
    texts = [(row.line, ", ".join(filter(None, row.cells)), False) for row in columns.layout.remarks[:_MOST_REMARKS]]
    for index in columns.headed(rf".*(?:{vocabulary.REMARKS}|{any_foreign('notes')}).*|"):
        notes = {row.cell(index): row.line for row in reversed(columns.layout.sample)}
        texts += [(line, text, True) for text, line in reversed(notes.items()) if index not in columns.used]
    for line, text, is_note in texts[: 5 * MAX_ROWS]:
        for clause in re.split(r";|\. ", plain_symbols(text[:1000])):
            # "MTBF in years, MTTR in hours" is two statements, and "MTBF and MTTR in days" is one.
            parts = re.split(r"(?:, | and )", clause)
            is_list = all(re.search(rf"{_IN}|[:=]|\bper\b", part.lower()) for part in parts)
            yield from ((line, part, is_note) for part in (parts if is_list else [clause]))


def _units_in(clause: str, column: str, *, is_named: bool) -> Iterator[tuple[str, Unit | None]]:
    """The phrases that would change this column's numbers. A multiple alone has no unit."""
    words = clause.lower()
    phrases = []
    if column in TIME_COLUMNS:
        # Hours are what is assumed, and "in year 3" or "(day shift)" are no units.
        found = _AFTER_IN.findall(words)
        phrases = [f"{lead}{word}".lstrip("([:=, ") for lead, word in found if word not in _SINGULARS]
        subjects = (match.end() for pattern in (_MENTIONS[column], _FIGURES) for match in pattern.finditer(words))
        after = (_AFTER_SUBJECT.match(words[end:]) for end in subjects)
        phrases += [match[1] for match in after if match and match[1] not in ("a", "an", "s", "w", "j", "tag")]
    elif column in PER_TIME_COLUMNS:
        phrases = [phrase for phrase in _RATE.findall(words) if not phrase.startswith("fit") or "FIT" in clause]
    elif money := _MONEY_MULTIPLE.search(words):
        yield money[0], find_unit(money[0], column)
    for phrase in phrases:
        unit = find_unit(re.sub(r"10 ?(?=[3-9])", "10^", re.sub(f"^(?:{_IN})", "", phrase)), column)
        if unit and unit.factor != 1 and not unit.is_multiple:
            yield phrase, unit
    is_of_money = re.search("[€$£]|eur|usd|dollar", words) is not None
    is_meant = is_named or (is_of_money if column == "unit_cost" else not is_of_money and _FIGURES.search(words))
    if (is_meant or (column in TIME_COLUMNS and re.search(r"\b(?:k?h|hrs?|hours)\b", words))) and _MULTIPLE.search(
        words
    ):
        yield clause.strip(), None
