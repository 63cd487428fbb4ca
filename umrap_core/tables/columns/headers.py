"""What one header means: its column, its unit, and how sure that is."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from umrap_core.model.system import MORE_IS_BETTER, RATE_COLUMNS, UNCERTAIN_COLUMNS
from umrap_core.model.table import COLUMNS, EXACT_COLUMNS
from umrap_core.tables.cells.units import MONEY_COLUMNS, TIME_COLUMNS, Unit, find_unit
from umrap_core.tables.columns import vocabulary
from umrap_core.words.text import plain_symbols

ESSENTIAL_COLUMNS = (*RATE_COLUMNS, "availability", "unavailability")
RANGE_COLUMNS = (*UNCERTAIN_COLUMNS, "unavailability")
QUALIFIED = 10
"""Added to the rank of a header such as "Design MTBF (h)", which puts it behind every plain one."""
_LONGEST_HEADER = 150
_MOST_WORDS = 12
_LONGEST_UNIT = 6
_SPELLINGS = {
    column: [re.compile(rf"(?<![^\W\d])(?:{spelling})(?![^\W\d])") for spelling in spellings]
    for column, spellings in vocabulary.SPELLINGS.items()
}
MULTIPLE = re.compile(r"10(?![0-9])|000|\b1?e ?[-+]?[0-9]|[mb]illion|thousand|\bk\b")
_QUALIFIERS = re.compile(f"{vocabulary.PROVENANCE}|{vocabulary.EQUIPMENT}")
_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")


@dataclass(frozen=True)
class Meaning:
    column: str
    rank: int = 0
    """Lower is surer."""
    unit: Unit | None = None
    end: str = ""
    """'low', 'middle' or 'high', for a range that is spread over columns."""
    unknown: str = ""
    """Words that are not understood. With any, the header only resembles the column."""
    belief: float | None = None
    """For a percentile, such as P10."""
    is_last_resort: bool = False
    """Read only where nothing else gives the figure: "Target MTBF", with a qualifier and no unit in brackets."""


def words_of(header: str) -> str:
    """Lower-case words: MTBF_Hours, mtbfHours and MTBF-hours are all "mtbf hours"."""
    text = re.sub(
        r"(?<![A-Za-z])M(?=(?:h|hrs?|hours)\b|[$€£]|EUR|USD)|(?<=[$€£])M\b", " million ", plain_symbols(header)
    )
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text).lower()
    text = re.sub(r"(?<=[a-z])(?=[\u3040-\u9fff])|(?<=[\u3040-\u9fff])(?=[a-z])", " ", text)  # CJK has no spaces
    text = re.sub(r"\b([0-9]{1,2})(?:th|st|%) ?(?:percentile|pctl?|%ile)\b", r"p\1", text)
    text = re.sub(r"(?<=mt[bt][fr])(?=[a-z]{2}|h)|(?<=[a-z)])\^[0-9]$", " ", text)  # also a footnote's mark
    text = re.sub(r"(/ ?|per )10([369])(?= ?h)", r"\g<1>10^\2", text)  # 10⁶ loses its superscript in a CSV file
    text = re.sub(r"^min\b(?=.*(?:mt[bt][fr]|time))", "minimum", text.replace("_", " "))  # and not minutes
    text = re.sub(r"[:=?]|\*+$|(?<![0-9])[.,]|[.,](?![0-9])|(?<![0-9^])-(?![0-9])", " ", text)
    return " ".join(text.split())


def bare_words(header: str) -> str:
    """Its words, without those in brackets."""
    return " ".join(_BRACKETS.sub(" ", words_of(header[:_LONGEST_HEADER])).split())


@lru_cache(maxsize=4096)
def meaning_of(header: str) -> Meaning | None:
    if words_of(header[:_LONGEST_HEADER]) == "failure mode":  # it may as well name the rows
        return None
    if header in COLUMNS:
        return Meaning(header, -1)
    if len(header) > _LONGEST_HEADER or not re.search(r"[^\W\d]", header):
        return None
    words, bare = words_of(header), bare_words(header)
    if words.replace(" ", "_") in set(COLUMNS) - set(EXACT_COLUMNS):
        return Meaning(words.replace(" ", "_"), -1)
    if symbol := re.fullmatch(r"(?:cost )?(?:(?:coefficient|exponent) )?([abpq])(?: ?i)?", bare):
        return Meaning(symbol[1])
    if re.fullmatch(vocabulary.OPTION, bare):
        return Meaning("option")
    meanings = [meaning for column in _SPELLINGS if (meaning := _as_column(words, column))]
    if re.search(r"\b(?:fail|fault|outage|fits?\b|fpmh|fpy)", words) and (unit := _rate_alone(words)):
        meanings.append(Meaning("failure_rate", 2, unit))
    best = min(meanings, key=lambda meaning: bool(meaning.unknown), default=None)
    if best is None or best.unknown:
        for rank, spelling in enumerate(vocabulary.NAMES):
            if re.fullmatch(spelling, bare):
                return Meaning("subsystem", rank)
    if best is None and words in vocabulary.HINTS:
        return Meaning(vocabulary.HINTS[words], unknown=words)
    return best


def meaning_as(header: str, column: str) -> Meaning:
    """Of a header that the user maps to this column. `unknown` is then a unit that is not understood."""
    meaning = meaning_of(header)
    if meaning and meaning.column == column and not meaning.unknown:
        return meaning
    if column == "capacity":
        units = (find_unit(text, column) for text in _BRACKETS.findall(header[:_LONGEST_HEADER]))
        return Meaning(column, unit=next(units, find_unit("%", column) if "%" in header else None))
    if column not in (*RANGE_COLUMNS, "planned_downtime"):
        return Meaning(column)
    if end := end_alone(header, column):
        return end
    words = words_of(header[-_LONGEST_HEADER:])
    unit = _unit_in(words, column)
    unknown = _unknown_unit(words, column, unit, meaning) if column not in MONEY_COLUMNS else ""
    percentile = re.search(rf"\b{vocabulary.PERCENTILE}\b", words)
    belief = int(percentile[1]) / 100 if percentile else None
    return Meaning(column, unit=None if unknown else unit, unknown=unknown, belief=belief)


def end_alone(header: str, column: str = "mttr") -> Meaning | None:
    """For a header that only says which end of a range it is, such as "Most likely" or "P90 (h)"."""
    words = re.sub(f"^(?:{vocabulary.MIDDLE_ALONE})$", "middle", bare_words(header))
    if words in _ends(column) or re.fullmatch(rf"{vocabulary.PERCENTILE}|\w+ (?:case|bound)", words):
        units = (find_unit(text, column) for text in _BRACKETS.findall(words_of(header[:_LONGEST_HEADER])))
        unit = next(units, Unit(""))
        meaning = _with_ends(Meaning(column, unit=unit if unit and unit.label else None), words.split())
        return meaning if unit and (meaning.end or meaning.belief) else None
    return None


def _unit_in(words: str, column: str) -> Unit | None:
    """The unit in brackets, or at the end."""
    tokens = words.split()
    endings = [" ".join(tokens[i:]) for i in range(len(tokens)) if not i or tokens[i - 1] not in ("per", "/", "a")]
    candidates = [*_BRACKETS.findall(words), *endings, words[words.find("/") :] if "/" in words else ""]
    whole = (text for text in candidates if text.strip() and not MULTIPLE.search(words.replace(text, " ")))
    return next((unit for text in whole if (unit := find_unit(text, column))), None)


def _unknown_unit(words: str, column: str, unit: Unit | None, meaning: Meaning | None) -> str:
    """What stands where a unit would, and is none of this column's."""
    if measure := re.search(vocabulary.OTHER_MEASURES, words):
        return measure[0]
    in_brackets = _BRACKETS.findall(words)
    if unit and any(find_unit(text, column) for text in in_brackets):
        return ""
    if unit:  # in "Life (pump) years" the brackets are harmless, and in "Life (dog years)" they are not
        places = in_brackets[-1:] if words.endswith((")", "]", "}")) else []
    else:
        places = in_brackets + re.findall(r"(?:\bin |\bper |/|%).*", _BRACKETS.sub("", words))
        if meaning and meaning.column in ESSENTIAL_COLUMNS:  # words after a known spelling, as in "MTTR, turni"
            ends = [match.end() for spelling in _SPELLINGS[meaning.column] for match in spelling.finditer(words)]
            places.append(_BRACKETS.sub("", words[max(ends, default=len(words)) :]).strip(" )]}"))
    return next((text for text in places if _with_rest(Meaning(column), text).unknown), "")


def header_score(cells: Sequence[str]) -> int:
    """How much a row looks like a header: 3 for each column of failure or repair data, and 1 for any other."""
    meanings = (meaning_of(cell) for cell in cells if cell and not cell[0].isdigit())
    columns = {meaning.column for meaning in meanings if meaning and not meaning.unknown}
    if "availability" in columns:  # the two say the same
        columns.discard("unavailability")
    return sum(3 if column in ESSENTIAL_COLUMNS else 1 for column in columns)


def _rate_alone(words: str) -> Unit | None:
    """A header that is nothing but its unit, such as "FIT" or "failures per year"."""
    words = re.sub(r"\b(?:rate|total|no of|number of)\b", " ", words)
    return find_unit(re.sub(r"\bunit year", "year", words), "failure_rate")


def _as_column(words: str, column: str) -> Meaning | None:
    ranks = [rank for rank, spelling in enumerate(_SPELLINGS[column]) if spelling.search(words)]
    if not ranks:
        return None
    rest = words
    for rank in ranks:
        rest = _SPELLINGS[column][rank].sub(" ", rest)
    if column == "unit_cost":
        rest = re.sub(r"\b(?:19|20)[0-9]{2}\b|/ ?(?:unit|item|ea|pc)\b", " ", rest)  # the year of the prices
    if column in TIME_COLUMNS:
        rest = re.sub(r"(?:\bper |/ ?)(?:failure|repair|outage|event)\b", " ", rest)
    if column == "failure_rate" and re.search(r"\bafr\b|\bannual", words) and not re.search(r"/|\bper\b", rest):
        rest = re.sub(r"\bannual\w*", " ", rest) + " per year"
    is_sum = "total" in rest.split()  # in a parts list, that is the rate times the quantity
    rank = ranks[0] + len(_SPELLINGS[column]) if is_sum else ranks[0]
    return _with_rest(Meaning(column, rank), rest)


def _ends(column: str) -> dict[str, str]:
    if column not in RANGE_COLUMNS:
        return {}
    good, bad = ("high", "low") if column in MORE_IS_BETTER else ("low", "high")
    return vocabulary.ENDS | dict.fromkeys(vocabulary.GOOD_ENDS, good) | dict.fromkeys(vocabulary.BAD_ENDS, bad)


def _with_rest(meaning: Meaning, rest: str) -> Meaning:
    """Reads the words beside a spelling as one unit, with fillers and the end of a range around it."""
    column = meaning.column
    if column in ESSENTIAL_COLUMNS and _QUALIFIERS.search(rest):
        rest = _QUALIFIERS.sub(" ", rest)
        has_unit = column in RATE_COLUMNS and any(find_unit(text, column) for text in _BRACKETS.findall(rest))
        meaning = replace(meaning, rank=meaning.rank + QUALIFIED, is_last_resort=not has_unit)
    tokens = re.sub(r"[()\[\]{}]", " ", rest).split()
    fillers = f"{vocabulary.FILLERS} {vocabulary.OWN_FILLERS.get(column, '')} /".split()
    ends = _ends(column)
    known = {*fillers, *ends, *(vocabulary.END_FILLERS.split() if ends else ())}
    known |= {token for token in tokens if ends and re.fullmatch(vocabulary.PERCENTILE, token)}
    unknown = [index for index, token in enumerate(tokens) if token not in known]
    # The unit must hold every word that is not known, and is the longest such stretch.
    spans = [
        (start, stop)
        for start in range(min(unknown, default=len(tokens)), -1, -1)
        for stop in range(max(unknown, default=start - 1) + 1, min(start + _LONGEST_UNIT, len(tokens)) + 1)
    ]
    for start, stop in sorted(spans, key=lambda span: span[0] - span[1]) if len(tokens) <= _MOST_WORDS else ():
        text = " ".join(tokens[start:stop])
        unit = find_unit(text, column) if text else None
        follows_per = column in RATE_COLUMNS and "per" in tokens[:start][-1:]  # "repair time per year" is no MTTR
        if not text or (unit and not follows_per):
            return _with_ends(replace(meaning, unit=unit), tokens[:start] + tokens[stop:])
    units = [word for text in _BRACKETS.findall(rest) if find_unit(text, column) for word in text.split()]
    strange = [tokens[index] for index in unknown if tokens[index] not in units]
    return replace(meaning, unknown=" ".join(strange or tokens))


def _with_ends(meaning: Meaning, words: Sequence[str]) -> Meaning:
    ends = _ends(meaning.column)
    beliefs = (int(match[1]) / 100 for word in words if (match := re.fullmatch(vocabulary.PERCENTILE, word)))
    return replace(meaning, end=next((ends[word] for word in words if word in ends), ""), belief=next(beliefs, None))
