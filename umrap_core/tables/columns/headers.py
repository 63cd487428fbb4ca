"""What one header means: its column, its unit, and how sure that is.

A header that names a figure is read, with no unit or with one that is understood. Only a word that is known to change
the meaning, or a unit that is not understood, stops it.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import lru_cache

from umrap_core.model.system import MORE_IS_BETTER, RATE_COLUMNS, UNCERTAIN_COLUMNS
from umrap_core.model.table import COLUMNS, EXACT_COLUMNS
from umrap_core.tables.cells.units import MONEY_COLUMNS, TIME_COLUMNS, Unit, find_unit
from umrap_core.tables.vocabulary import SPELLINGS, is_a, listed_words, mention, pattern
from umrap_core.words.text import plain_symbols, quoted

ESSENTIAL_COLUMNS = (*RATE_COLUMNS, "availability", "unavailability")
RANGE_COLUMNS = (*UNCERTAIN_COLUMNS, "unavailability")
_LONGEST_HEADER = 150
_MOST_WORDS = 12
_LONGEST_UNIT = 6
_SURE_SPELLINGS = 3
_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
# Too often something else to be read unasked: beta is also Weibull's shape.
_HINTS = {"beta": "common_cause", "β": "common_cause", "k": "required", "uptime": "availability", "standby": "dormancy"}


class Wording(IntEnum):
    """What a header says beside the name of its figure. The lower goes first."""

    PLAIN = 0
    FAMILIAR = 1
    """As in "Design MTBF"."""
    UNKNOWN = 2
    """As in "MTBF YTD"."""
    GOAL = 3
    """As in "Target MTBF"."""


@dataclass(frozen=True)
class Meaning:
    column: str
    rank: int = 0
    """Of its spelling. Lower is surer."""
    unit: Unit | None = None
    end: str = ""
    """'low', 'middle' or 'high', for a range that is spread over columns."""
    belief: float | None = None
    """For a percentile, such as P10."""
    wording: Wording = Wording.PLAIN
    unknown: str = ""
    """The words that are passed over."""
    has_unit_in_brackets: bool = False
    obstacle: str = ""
    """Why it only resembles the column, as a clause."""

    @property
    def is_unsure(self) -> bool:
        return bool(self.unknown) or self.wording == Wording.UNKNOWN

    @property
    def is_estimate(self) -> bool:
        """Whether it can stand for the figure, which a percentile other than the median cannot."""
        return self.belief in (None, 0.5)

    @property
    def is_clear(self) -> bool:
        return not self.obstacle and (not self.is_unsure or self.has_unit_in_brackets)


def words_of(header: str) -> str:
    """Lower-case words: MTBF_Hours, mtbfHours and MTBF-hours are all "mtbf hours"."""
    text = plain_symbols(header[:_LONGEST_HEADER])
    text = re.sub(r"(?<![A-Za-z])M(?=(?:h|hrs?|hours)\b|[$€£]|EUR|USD)|(?<=[$€£])M\b", " million ", text)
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
    return " ".join(_BRACKETS.sub(" ", words_of(header)).split())


def in_brackets(text: str) -> list[str]:
    return _BRACKETS.findall(text[:_LONGEST_HEADER])


@lru_cache(maxsize=4096)
def meaning_of(header: str) -> Meaning | None:
    if len(header) > _LONGEST_HEADER or not re.search(r"[^\W\d]", header):
        return None
    words, bare = words_of(header), bare_words(header)
    name = words.replace(" ", "_")
    if name in COLUMNS and name != "failure_mode" and (name == header or name not in EXACT_COLUMNS):
        return Meaning(name, -1)
    if letter := pattern("<cost_letter>").fullmatch(bare):
        return Meaning(letter[1])
    if is_a("option_header", bare):
        return Meaning("option")
    figure = min(_as_figures(header), key=lambda meaning: (bool(meaning.obstacle), meaning.wording), default=None)
    if figure and not figure.obstacle and not figure.is_unsure:
        return figure
    for rank, spelling in enumerate(SPELLINGS["subsystem"]):
        if spelling.fullmatch(bare):
            return Meaning("subsystem", rank)
    if figure is None and words in _HINTS:
        return Meaning(_HINTS[words], obstacle="it is often something else")
    return figure


def meaning_as(header: str, column: str) -> Meaning:
    """Of a header that the user maps to this column. Only a unit that is not understood is then an obstacle."""
    meaning = meaning_of(header)
    if meaning and meaning.column == column and not meaning.obstacle:
        return meaning
    if column == "capacity":
        units = (find_unit(text, column) for text in (*in_brackets(header), "%" * ("%" in header)))
        return Meaning(column, unit=next(units))
    if column not in (*RANGE_COLUMNS, "planned_downtime", "delay"):
        return Meaning(column)
    if end := end_alone(header, column):
        return end
    words = _words_with_unit_set_off(header)
    unit, obstacle, _ = _find_stated_unit(words, column)
    return Meaning(column, unit=unit, belief=_belief_in(words), obstacle="" if column in MONEY_COLUMNS else obstacle)


def end_alone(header: str, column: str = "mttr") -> Meaning | None:
    """For a header that only says which end of a range it is, such as "Most likely" or "P90 (h)"."""
    words = "middle" if is_a("middle_alone", bare_words(header)) else bare_words(header)
    end, belief = _end_in(words.split(), column), _belief_in(words)
    if not (end or belief) or not re.fullmatch(r"\w+(?: case| bound)?", words):
        return None
    units = [find_unit(text, column) for text in in_brackets(words_of(header))]
    if units and not units[0]:
        return None
    return Meaning(column, unit=units[0] if units else None, end=end, belief=belief)


def header_score(cells: Sequence[str]) -> int:
    """How much a row looks like a header: 3 for each column of failure or repair data, and 1 for any other."""
    meanings = [meaning for cell in cells if cell and not cell[0].isdigit() and (meaning := meaning_of(cell))]
    clear = {meaning.column for meaning in meanings if meaning.is_clear}
    if "availability" in clear:  # the two say the same
        clear.discard("unavailability")
    others = {meaning.column for meaning in meanings if not meaning.obstacle and meaning.column in RATE_COLUMNS}
    return sum(3 if column in ESSENTIAL_COLUMNS else 1 for column in clear) + len(others - clear)


def _as_figures(header: str) -> Iterator[Meaning]:
    words = words_of(header)
    for column, spellings in SPELLINGS.items():
        if column != "subsystem" and any(spelling.search(words) for spelling in spellings):
            yield _as_figure(header, column)
    if re.search(r"\b(?:fail|fault|outage|fits?\b|fpmh|fpy)", words):  # nothing but a unit, as "Failures per year" is
        rest = re.sub(r"\b(?:rate|total|no of|number of)\b", " ", words).replace("unit year", "year")
        if unit := find_unit(rest, "failure_rate"):
            yield Meaning("failure_rate", 2, unit)


def _as_figure(header: str, column: str) -> Meaning:
    words = words_of(header)
    rank = next(rank for rank, spelling in enumerate(SPELLINGS[column]) if spelling.search(words))
    rest = _beside_spelling(words, column)
    wording = Wording.PLAIN if rank < _SURE_SPELLINGS else Wording.UNKNOWN
    if column in ESSENTIAL_COLUMNS:
        for key, kind in (("familiar", Wording.FAMILIAR), ("goal", Wording.GOAL)):
            rest, count = pattern(f"<{key}>").subn(" ", rest)
            wording = max(wording, kind) if count else wording
    meaning = _understood(rest, column) or _with_unknown_words(header, column)
    if "total" in rest.split():  # in a parts list, that is the rate times the quantity
        rank += len(SPELLINGS[column])
    is_bracketed = column in RATE_COLUMNS and any(find_unit(text, column) for text in in_brackets(rest))
    return replace(meaning, rank=rank, wording=max(wording, meaning.wording), has_unit_in_brackets=is_bracketed)


def _beside_spelling(words: str, column: str) -> str:
    """The other words, without the phrases that only restate what the column is."""
    rest = words
    for spelling in SPELLINGS[column]:
        rest = spelling.sub(" ", rest) if spelling.search(words) else rest
    if column == "unit_cost":
        rest = re.sub(r"\b(?:19|20)[0-9]{2}\b|/ ?(?:unit|item|ea|pc)\b", " ", rest)  # the year of the prices
    if column in TIME_COLUMNS:
        rest = re.sub(r"(?:\bper |/ ?)(?:failure|repair|outage|event)\b", " ", rest)
    if column == "failure_rate" and re.search(r"\bafr\b|\bannual", words) and not re.search(r"/|\bper\b", rest):
        rest = re.sub(r"\bannual\w*", " ", rest) + " per year"
    return rest


def _understood(text: str, column: str) -> Meaning | None:
    """If the text is at most one unit, with fillers and the end of a range around it. The longest unit wins."""
    words = _split(text)
    if len(words) > _MOST_WORDS:
        return None
    for length in range(min(len(words), _LONGEST_UNIT), -1, -1):
        for start in range(len(words) - length, -1, -1):
            before, after = words[:start], words[start + length :]
            if _strange(before + after, column):
                continue
            unit = find_unit(" ".join(words[start : start + length]), column) if length else None
            is_divisor = column in RATE_COLUMNS and before[-1:] == ["per"]  # "repair time per year" is no MTTR
            is_period = column in TIME_COLUMNS and unit and re.match("(?!10+ )[0-9]", unit.label)  # "30 day MTTR"
            if not length or (unit and not is_divisor and not is_period):
                others = before + after
                return Meaning(column, unit=unit, end=_end_in(others, column), belief=_belief_in(" ".join(others)))
    return None


def _with_unknown_words(header: str, column: str) -> Meaning:
    words = _words_with_unit_set_off(header)
    unit, obstacle, others = _find_stated_unit(_beside_spelling(words, column), column)
    unknown = " ".join(_strange(_split(others), column))
    others = re.sub(r"\bper (?:unit|item)\b", " ", others)
    if word := mention("changes_price" if column == "unit_cost" else "changes_figure", others):
        obstacle = obstacle or f"{quoted(word)} changes its meaning"
    if not _surely_names(words, column, unit) or _may_be_period(words, column, unit):
        obstacle = obstacle or f"{quoted(unknown or others)} is not understood"
    end, belief = _end_in(_split(others), column), _belief_in(others)
    return Meaning(column, 0, unit, end, belief, Wording.UNKNOWN, unknown, obstacle=obstacle)


def _surely_names(words: str, column: str, unit: Unit | None) -> bool:
    """Whatever else it says. "Max flow" is no max, "Cleaning cost" no price, and "FR number" no failure rate."""
    if column == "unit_cost":
        return bool(mention("price", words))
    if "availability of" in words:  # of spares, or of staff
        return False
    spelt = (match[0] for spelling in SPELLINGS[column] if (match := spelling.search(words)))
    return column in ESSENTIAL_COLUMNS and (
        unit is not None or any(len(text) != 2 or not text.isascii() for text in spelt)
    )


def _may_be_period(words: str, column: str, unit: Unit | None) -> bool:
    """In "MTBF last year" or "30 day MTTR", the time is no unit. In "Winch MTBF in years" it is."""
    if column not in TIME_COLUMNS or any(find_unit(text, column) for text in in_brackets(words)):
        return False
    times = [found for word in words.split() if len(word) > 1 and (found := find_unit(word, column))]
    if all(time.factor == 1 for time in times):
        return False
    after = min((spelling.split(words)[-1] for spelling in SPELLINGS[column]), key=len)
    last_words = after.rpartition(" in ")[2].strip()
    return unit is None or last_words[:1].isdigit() or find_unit(last_words, column) != unit


def _words_with_unit_set_off(header: str) -> str:
    """What follows a last comma stands where a unit would, as if in brackets."""
    return words_of(re.sub(r", ?([^\W\d][^,()\[\]]*)$", r" (\1)", header[:_LONGEST_HEADER]))


def _find_stated_unit(words: str, column: str) -> tuple[Unit | None, str, str]:
    """The unit in brackets or at the end, an obstacle if something else stands in its place, and the other words."""
    words = words if column in MONEY_COLUMNS else pattern("<familiar>|<goal>").sub(" ", words).strip()
    unit, others = next(_places_of_unit(words, column), (None, words))
    doubtful = mention("other_measures", words) or mention("multiple", pattern("<percentile>").sub("", others))
    if rivals := [text for text in in_brackets(others) if find_unit(text, column) not in (None, unit)]:
        return None, f"{quoted(rivals[0])} is a second unit", others
    if unit is None:
        places = in_brackets(words) + re.findall(r"(?:\bin |\bper |/|%).*", _BRACKETS.sub("", words))
        doubtful = doubtful or next((text.strip() for text in places if not _understood(text, column)), "")
    return (None, f"{quoted(doubtful)} is not understood as a unit", others) if doubtful else (unit, "", others)


def _places_of_unit(words: str, column: str) -> Iterator[tuple[Unit, str]]:
    """Each unit that is found, with the other words."""
    for match in _BRACKETS.finditer(words):
        if match[1].strip() and (meaning := _understood(match[1], column)) and meaning.unit:
            yield meaning.unit, f"{words[: match.start()]} {words[match.end() :]}"
    last = _BRACKETS.split(words)[-1]
    tokens = last.replace("/", " /").split()
    for start in range(len(tokens)):
        is_divisor = start > 0 and tokens[start - 1] in ("per", "/", "a")
        is_label = tokens[start:] in (["a"], ["d"], ["s"], ["w"], ["y"])  # as in "MTBF line A"
        if not (is_divisor or is_label) and (unit := find_unit(" ".join(tokens[start:]), column)):
            yield unit, " ".join([words.removesuffix(last), *tokens[:start]])


def _split(text: str) -> list[str]:
    return re.sub(r"[()\[\]{}]", " ", text).split()


def _strange(words: Sequence[str], column: str) -> list[str]:
    known = listed_words("fillers") | listed_words(column)
    strange = [word for word in words if word not in known]
    if column not in RANGE_COLUMNS:
        return strange
    return [w for w in strange if not (_end_in([w], column) or _belief_in(w) or w in listed_words("end_fillers"))]


def _end_in(words: Sequence[str], column: str) -> str:
    good, bad = ("high", "low") if column in MORE_IS_BETTER else ("low", "high")
    ends = {"low": "low", "middle": "middle", "high": "high", "good": good, "bad": bad}
    found = (end for word in words for key, end in ends.items() if word in listed_words(key))
    return next(found, "") if column in RANGE_COLUMNS else ""


def _belief_in(words: str) -> float | None:
    percentile = pattern("<percentile>").search(words)
    return int(percentile[1]) / 100 if percentile else None
