"""What one header means: its column, its unit, and how sure that is."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from umrap_core.model.system import RATE_COLUMNS, UNCERTAIN_COLUMNS
from umrap_core.model.table import COLUMNS, EXACT_COLUMNS
from umrap_core.tables.cells.units import TIME_COLUMNS, Unit, find_unit
from umrap_core.tables.columns import vocabulary
from umrap_core.words.text import plain_symbols

ESSENTIAL_COLUMNS = (*RATE_COLUMNS, "availability")
_LONGEST_HEADER = 150
_MOST_WORDS = 12
_LONGEST_UNIT = 6
_QUALIFIED = 10
"""Added to the rank of a header that has a clear unit, but also words that are not known."""
_SPELLINGS = {
    column: [re.compile(rf"(?<![^\W\d])(?:{spelling})(?![^\W\d])") for spelling in spellings]
    for column, spellings in vocabulary.SPELLINGS.items()
}
MULTIPLE = re.compile(r"10(?![0-9])|000|\b1?e ?[-+]?[0-9]|[mb]illion|thousand|\bk\b")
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


def words_of(header: str) -> str:
    """Lower-case words: MTBF_Hours, mtbfHours and MTBF-hours are all "mtbf hours"."""
    text = re.sub(
        r"(?<![A-Za-z])M(?=(?:h|hrs?|hours)\b|[$€£]|EUR|USD)|(?<=[$€£])M\b", " million ", plain_symbols(header)
    )
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text).lower()
    text = re.sub(r"(?<=mt[bt][fr])(?=[a-z]{2}|h)|(?<=[a-z)])\^[0-9]$", " ", text)  # also a footnote's mark
    text = re.sub(r"(/ ?|per )10([369])(?= ?h)", r"\g<1>10^\2", text)  # 10⁶ loses its superscript in a CSV file
    text = re.sub(r"^min\b(?=.*(?:mt[bt][fr]|time))", "minimum", text.replace("_", " "))  # and not minutes
    text = re.sub(r"[:=?]|\*+$|(?<![0-9])[.,]|[.,](?![0-9])|(?<![0-9^])-(?![0-9])", " ", text)
    return " ".join(text.split())


@lru_cache(maxsize=4096)
def meaning_of(header: str) -> Meaning | None:
    if header in COLUMNS:
        return Meaning(header, -1)
    if len(header) > _LONGEST_HEADER or not re.search(r"[^\W\d]", header):
        return None
    words = words_of(header)
    bare = " ".join(_BRACKETS.sub(" ", words).split())
    if words.replace(" ", "_") in set(COLUMNS) - set(EXACT_COLUMNS):
        return Meaning(words.replace(" ", "_"), -1)
    if symbol := re.fullmatch(r"(?:cost )?(?:(?:coefficient|exponent) )?([abpq])(?: ?i)?", bare):
        return Meaning(symbol[1])
    if re.fullmatch(vocabulary.OPTION, bare):
        return Meaning("option")
    meanings = [meaning for column in _SPELLINGS if (meaning := _as_column(words, column))]
    if re.search(r"\b(?:fail|fault|outage|fits?\b|fpmh|fpy)", words) and (unit := _rate_alone(words)):
        meanings.append(Meaning("failure_rate", 2, unit))
    best = min(meanings, key=lambda meaning: (bool(meaning.unknown), meaning.rank >= _QUALIFIED), default=None)
    if best is None or best.unknown:
        for rank, spelling in enumerate(vocabulary.NAMES):
            if re.fullmatch(spelling, bare):
                return Meaning("subsystem", rank)
    if best is None and words in vocabulary.HINTS:
        return Meaning(vocabulary.HINTS[words], unknown=words)
    return best


def unit_in(header: str, column: str) -> Unit | None:
    """The unit in brackets or at the end of a header whose column is settled."""
    words = words_of(header[-_LONGEST_HEADER:])
    tokens = words.split()
    endings = [" ".join(tokens[start:]) for start in range(len(tokens))]
    candidates = [*_BRACKETS.findall(words), *endings, words[words.find("/") :] if "/" in words else ""]
    whole = (text for text in candidates if text.strip() and not MULTIPLE.search(words.replace(text, " ")))
    return next((unit for text in whole if (unit := find_unit(text, column))), None)


def header_score(cells: Sequence[str]) -> int:
    """How much a row looks like a header: 3 for each column of failure or repair data, and 1 for any other."""
    meanings = (meaning_of(cell) for cell in cells if cell and not cell[0].isdigit())
    columns = {meaning.column for meaning in meanings if meaning and not meaning.unknown}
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
    meaning = _with_rest(Meaning(column, rank), rest)
    if meaning.unknown and column in RATE_COLUMNS:
        units = {find_unit(text, column) for text in _BRACKETS.findall(rest)} - {None}
        # A multiple outside the brackets, or a spread, would change what the numbers mean.
        risky = r"\b(?:sd|std|stdev|dev|deviation|sigma|σ|error|variance|man|per)\b|[%±/]"
        others = _BRACKETS.sub(lambda match: " " if find_unit(match[1], column) else match[0], rest)
        if len(units) == 1 and not (re.search(risky, others) or MULTIPLE.search(others)):
            end = next((vocabulary.ENDS[word] for word in others.split() if word in vocabulary.ENDS), "")
            return Meaning(column, ranks[0] + _QUALIFIED, units.pop(), end)
    return meaning


def _ends(column: str) -> dict[str, str]:
    if column not in UNCERTAIN_COLUMNS:
        return {}
    good, bad = ("high", "low") if column in vocabulary.MORE_IS_BETTER else ("low", "high")
    return vocabulary.ENDS | dict.fromkeys(vocabulary.GOOD_ENDS, good) | dict.fromkeys(vocabulary.BAD_ENDS, bad)


def _with_rest(meaning: Meaning, rest: str) -> Meaning:
    """Reads the words beside a spelling as one unit, with fillers and the end of a range around it."""
    column = meaning.column
    tokens = re.sub(r"[()\[\]{}]", " ", rest).split()
    fillers = f"{vocabulary.FILLERS} {vocabulary.OWN_FILLERS.get(column, '')} /".split()
    ends = _ends(column)
    known = {*fillers, *ends, *(vocabulary.END_FILLERS.split() if ends else ())}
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
            others = tokens[:start] + tokens[stop:]
            return replace(meaning, unit=unit, end=next((ends[word] for word in others if word in ends), ""))
    return replace(meaning, unknown=" ".join(tokens[index] for index in unknown) or " ".join(tokens))
