"""Units of time, rate, money and the rest, as headers and cells spell them."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from umrap_core.tables.vocabulary import foreign, pattern
from umrap_core.words.text import plain_symbols

TIME_COLUMNS = ("mtbf", "mttr")
DURATION_COLUMNS = (*TIME_COLUMNS, "run_time", "delay")
PER_TIME_COLUMNS = ("failure_rate", "repair_rate")
MONEY_COLUMNS = ("unit_cost", "a", "b", "yearly_cost", "repair_cost")
SHARE_COLUMNS = ("availability", "unavailability", "dormancy", "common_cause", "start_failure")
SMALL_COLUMNS = (*SHARE_COLUMNS, "p", "q")
"""Their values never run to thousands, so 1,020 has a decimal comma."""
COUNT_COLUMNS = ("min", "max", "required", "crews", "installed")


@dataclass(frozen=True)
class Unit:
    label: str
    factor: Fraction = Fraction(1)
    """To hours, per hour, single coins or a share of 1."""
    is_multiple: bool = False
    """Only a multiple, as in "50k", of whatever unit the column has."""
    currency: str = ""


PERCENT = Unit("percent", Fraction(1, 100))

_HOURS_IN = {
    "second": (Fraction(1, 3600), "s sec secs"),
    "minute": (Fraction(1, 60), "min mins"),
    "hour": (Fraction(1), "h hr hrs"),
    "day": (Fraction(24), "d"),
    "week": (Fraction(168), "w wk wks"),
    "month": (Fraction(730), "mo mos mth mths"),
    "year": (Fraction(8760), "y yr yrs a annum"),
}
_TIMES = {
    spelling: Unit(f"{name}s", hours)
    for name, (hours, spellings) in _HOURS_IN.items()
    for spelling in (name, f"{name}s", *spellings.split(), *foreign(name))
}
_CLOCK_FORMAT = re.compile(r"hh? ?[: ] ?mm(?:[: ]ss)?")
_MULTIPLES = {
    **dict.fromkeys(("k", "thousand", "thousands", "000", "000s", "'000", "'000s", *foreign("thousand")), 10**3),
    "万": 10**4,
    **dict.fromkeys(("million", "millions", "mill", "mln", "mn", *foreign("million")), 10**6),
    **dict.fromkeys(("billion", "billions", "bn"), 10**9),
}
_MULTIPLE_NAMES = {10**3: "thousand", 10**4: "ten thousand", 10**6: "million", 10**9: "billion"}
_MULTIPLE = re.compile(
    r"(?:[x*] ?)?(?:(?:10 ?(?:\^|\*\*)|10(?=-)|1? ?e) ?(?P<power>[-+]?[0-9]{1,2})(?![0-9])"
    r"|(?P<count>[1-9][0-9]{0,2}(?:[,. ]000)+|[1-9][0-9]{0,9})"
    rf"|(?:1 ?)?(?P<word>{'|'.join(sorted(_MULTIPLES, key=len, reverse=True))}))(?: of|\.)? ?"
)
_NAMED_RATES = {
    **dict.fromkeys(("fit", "fits"), Unit("FIT", Fraction(1, 10**9))),
    **dict.fromkeys(("fpmh", "pmh", "fpm", "ppm/h"), Unit("per million hours", Fraction(1, 10**6))),
    **dict.fromkeys(
        ("fpy", "pa", "p.a", "annual", "annualized", "annualised", "yearly"), Unit("per year", Fraction(1, 8760))
    ),
    **dict.fromkeys(("fph", "hourly"), Unit("per hour")),
}
_EVENTS = pattern(r"\b(?:failures?|fails?|faults?|repairs?|events?|outages?|occurrences?|occ|f|<event>)\b\.?")
_PER = pattern(r"/|\b(?:per|every|<per>)(?![a-z])")
_PER_YEAR = pattern(r" ?(?:/ ?|\b(?:per|a|<per>) )(?:year|yr|y|a|annum|<year>)$")
_KIND_OF_TIME = re.compile(r"\b(?:operating|operational|running|calendar|unit|component|item)[- ]")
_CODES = "usd|eur|gbp|jpy|cny|rmb|chf|cad|aud|nzd|inr|nok|sek|dkk|pln|czk|brl|mxn|zar|krw|sgd|hkd|aed|sar|rub|try"
CURRENCY = re.compile(
    rf"(?:us|ca|au|nz|hk|[acrs])?\$|[€£¥₹₩₽₺₪฿円元]|(?:{_CODES}|euros?|dollars?|kr\.?|rs\.?|zł|kč)(?![a-z])",
    re.IGNORECASE,
)
_SAME_CURRENCY = {
    **dict.fromkeys(("USD", "US$", "DOLLAR", "DOLLARS"), "$"),
    **dict.fromkeys(("EUR", "EURO", "EUROS"), "€"),
    **{"GBP": "£", "JPY": "¥", "INR": "₹"},
}
# Limits are given in the column's own unit, so these are named and never converted.
_MEASURES = {
    "weight": ("kg", "g", "t", "lb", "lbs", "oz", "ton", "tons", "tonne", "tonnes"),
    "volume": ("m3", "m^3", "l", "litre", "litres", "liter", "liters", "cm3", "cm^3", "ft3", "ft^3", "u", "ru"),
    "power": ("w", "kw", "mw", "watt", "watts", "va", "kva", "mva", "hp"),
}


def unit_choices(column: str) -> tuple[str, ...]:
    """Units to offer for a column, the default first. Empty if it takes none."""
    return _KINDS[column].choices if column in _KINDS else ()


@lru_cache(maxsize=1024)
def find_unit(text: str, column: str) -> Unit | None:
    """The unit that the whole text spells, if it is one that this column can be in."""
    if column == "capacity":
        return _output(plain_symbols(text).strip("()[] "))
    # M is a million of money or of hours. Alone after a time, it could be minutes or months, and is left unread.
    mega = r"(?<![A-Za-z])MM?\b" if column in MONEY_COLUMNS else r"(?<![A-Za-z])M(?= ?(?:h|hrs?|hours)\b)"
    text = re.sub(mega, " million ", plain_symbols(text))
    text = " ".join(re.sub(r"[()\[\]_]", " ", text).lower().split()).removeprefix("in ").removesuffix(".")
    if column in ("planned_downtime", "yearly_cost"):
        text = _PER_YEAR.sub("", text)
    if column in _KINDS:
        return _KINDS[column].find(text)
    if column in COUNT_COLUMNS:
        return Unit("") if text in ("unit", "units", "pcs", "pc", "ea", "x", "#", "count") else None
    return Unit(text) if text in _MEASURES.get(column, ()) else None


def _share(text: str) -> Unit | None:
    if text in ("%", "percent", "per cent", "pct", "percentage"):
        return PERCENT
    return Unit("fraction") if text in ("fraction", "p.u", "pu", "0-1", "0..1") else None


def _share_down(text: str) -> Unit | None:
    if not _PER_YEAR.search(text):
        return _share(text)
    time = _time(_PER_YEAR.sub("", text))
    return time and Unit(f"{time.label} per year", time.factor / _TIMES["year"].factor)


def _output(text: str) -> Unit | None:
    """Any measure, as it is spelt, or % of the peak. A lone k or M would be a multiple, and x starts a count."""
    if text.lower() in ("%", "percent"):
        return Unit("%")
    is_measure = re.fullmatch(r"[^\W\d_][\w^./ ]{0,19}", text) and not re.match(r"[kKM]$|(?:x|oo|of|to)(?![a-z])", text)
    return Unit(text.replace("^", "")) if is_measure else None


def currency_in(text: str) -> str:
    """The currency that a text names, even if the rest of it cannot be read."""
    for match in CURRENCY.finditer(text):
        if not match[0][0].isalpha() or re.search(r"(?:^|[\W\d])[kKMT]?$", text[: match.start()]):
            return _currency_name(match[0])
    return ""


def _currency_name(text: str) -> str:
    return _SAME_CURRENCY.get(text.upper(), text.upper())


def _multiple(text: str) -> tuple[Fraction, str]:
    """A leading multiple, such as 10^6 or "million", and the text after it."""
    match = _MULTIPLE.match(text)
    if match is None:
        return Fraction(1), text
    if match["power"]:
        size = Fraction(10) ** int(match["power"])
    else:
        size = Fraction(_MULTIPLES[match["word"]] if match["word"] else int(re.sub("[,. ]", "", match["count"])))
    rest = text[match.end() :]
    if match["count"] and (word := _MULTIPLE.match(rest)) and word["word"]:
        return size * _MULTIPLES[word["word"]], rest[word.end() :]
    return size, rest


def _multiple_name(size: Fraction) -> str:
    return _MULTIPLE_NAMES.get(int(size), f"{float(size):g}")


def _time(text: str) -> Unit | None:
    if _CLOCK_FORMAT.fullmatch(text):
        return _TIMES["hour"]
    size, rest = _multiple(_KIND_OF_TIME.sub("", text))
    if not rest and size >= 1000 and not text[0].isdigit():
        return Unit(f"{_multiple_name(size)} hours", size, is_multiple=True)
    unit = _TIMES.get(rest)
    if unit is None or size == 1:
        return unit
    return Unit(f"{_multiple_name(size)} {unit.label}", size * unit.factor)


def _rate(text: str) -> Unit | None:
    text = " ".join(_EVENTS.sub("", text).split())
    if text in _NAMED_RATES:
        return _NAMED_RATES[text]
    above, below = _sides_of_rate(text)
    if not above and re.fullmatch("[1-9][0-9]{0,11}", below):  # the fraction 1/5000
        return Unit(f"per {below} hours", Fraction(1, int(below)), is_multiple=True)
    size, rest = (PERCENT.factor, "") if above in ("%", "percent") else _multiple(above)
    time = _time("million hours" if below in ("million", "mh") else below)
    # "λ × 10^6 /h" means millionths to some writers and millions to others.
    if rest or size > 1 or time is None or time.is_multiple:
        return None
    amount = {1: "", PERCENT.factor: "%"}.get(size, _multiple_name(size))
    period = time.label if " " in time.label else time.label.removesuffix("s")
    return Unit(f"{amount} per {period}".strip(), size / time.factor)


def _sides_of_rate(text: str) -> tuple[str, str]:
    """What stands above and below the line, in "% per year" or "10^-6 h^-1". Both are empty if there is no line."""
    if inverse := re.fullmatch(r"(.*?)([^\W\d]+) ?\^? ?-1", text):
        text = f"{inverse[1]}/{inverse[2]}"
    match [part.strip() for part in _PER.split(text)]:
        case [above, below] | [above, "unit" | "item" | "component", below]:
            return above, below
    return "", ""


def _money(text: str) -> Unit | None:
    text = re.sub(r"(?:/ ?|\bper )(?:unit|item|piece|pc|ea)$|\b(?:each|ea)$|^[.,]-", "", text).strip()
    text = re.sub(r"^t(?=€|eur$)", "k", text)  # German: tausend
    if text == "as written":
        return Unit(text)
    currency = ""
    if match := CURRENCY.search(text):
        currency, text = _currency_name(match[0]), f"{text[: match.start()]} {text[match.end() :]}".strip()
    size, rest = _multiple("million" if text == "m" else text.removesuffix(" of"))
    if rest or size not in (1, *_MULTIPLE_NAMES) or (size == 1 and text):
        return None
    label = "" if size == 1 else f"{_multiple_name(size)}s"
    return Unit(" of ".join(filter(None, (label, currency))), size, is_multiple=size == 1, currency=currency)


class _Kind(NamedTuple):
    find: Callable[[str], Unit | None]
    choices: tuple[str, ...] = ()


_LOGICS = ("block diagram", "fault tree")
_TIME = _Kind(_time, ("hours", "minutes", "days", "weeks", "months", "years", "thousand hours", "million hours"))
_RATE = _Kind(
    _rate, ("per hour", "per day", "per year", "% per year", "per thousand hours", "per million hours", "FIT")
)
_KINDS = {
    **dict.fromkeys(DURATION_COLUMNS, _TIME),
    **dict.fromkeys(PER_TIME_COLUMNS, _RATE),
    **dict.fromkeys(MONEY_COLUMNS, _Kind(_money, ("as written", "thousands", "millions"))),
    **dict.fromkeys(SHARE_COLUMNS, _Kind(_share, ("fraction", "percent"))),
    "unavailability": _Kind(_share_down, ("fraction", "percent", "hours per year", "minutes per year")),
    "planned_downtime": _Kind(lambda text: _time(text or "hours"), ("hours", "days", "weeks")),
    "needs": _Kind(lambda text: Unit(text) if text in _LOGICS else None, _LOGICS),
    "": _Kind(_share),
}
"""By column. The last is for a number that belongs to none."""
