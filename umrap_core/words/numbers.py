"""Numbers as a designer says them. Availabilities and beliefs are never rounded up to certainty."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

HOURS_PER_YEAR = 8760.0
_MOST_NINES_SPELLED = 12
_TIME_UNITS = (("days", 24.0, 3), ("h", 1.0, 1), ("min", 1 / 60, 1), ("s", 1 / 3600, 1), ("ms", 1 / 3.6e6, 0))


def availability(unavailability: float) -> str:
    """A percentage, cut off two digits after the nines."""
    if unavailability < 10.0**-_MOST_NINES_SPELLED:
        return f"over 99.{'9' * (_MOST_NINES_SPELLED - 2)}%"
    return _percentage_left(_rounded_up(unavailability))


def unavailability_shown(unavailability: float) -> float:
    """The most that `availability` shows with the same digits."""
    return float(_rounded_up(unavailability))


def _rounded_up(unavailability: float) -> Decimal:
    digits = 2 if unavailability < 0.01 else 3
    return Context(digits, rounding=ROUND_CEILING).create_decimal(f"{unavailability:.11e}")


def required_availability(unavailability: float) -> str:
    """A percentage with every digit that was asked for."""
    return _percentage_left(Decimal(f"{unavailability:.12g}"))


def _percentage_left(share: Decimal) -> str:
    exact = Context(prec=400)
    return f"{exact.multiply(exact.subtract(Decimal(1), share), 100).normalize(exact):f}%"


def downtime(unavailability: float) -> str:
    """The time down in a year."""
    hours = unavailability * HOURS_PER_YEAR
    if hours < 1 / 3.6e9:
        return "under 0.001 ms"
    unit, size = time_unit(unavailability)
    return f"{amount(hours / size, 3)} {unit}"


def duration(hours: float) -> str:
    """Of one outage, to two digits."""
    unit, size = time_unit(hours / HOURS_PER_YEAR)
    return f"{amount(hours / size, 2)} {unit}"


def how_often(per_year: float, one: str = "", many: str = "", digits: int = 2) -> str:
    """Such as "4.4 outages a year" or "one outage in 8 years". Without nouns, "4.4 a year" or "1 in 8 years"."""
    if per_year >= 1 or not per_year:
        count = amount(per_year, digits)
        words = [count, many, "a year"] if count != "1" or not one else ["one", one, "a year"]
    else:
        apart = float(f"{1 / per_year:.{digits}g}")
        span = "over a million years" if apart > 1e6 else f"{amount(apart, digits)} years"
        words = ["one" if one else "1", one, "a year" if apart == 1 else f"in {span}"]
    return " ".join(filter(None, words))


def chance(probability: float) -> str:
    """In whole per cent, and never rounded to certainty."""
    return "over 99%" if probability > 0.99 else "under 1%" if probability < 0.01 else f"{probability:.0%}"


def time_unit(unavailability: float) -> tuple[str, float]:
    """The unit in which to say this downtime, and its length in hours."""
    return next((unit, size) for unit, size, least in _TIME_UNITS if unavailability * HOURS_PER_YEAR >= size * least)


def amount(value: float, digits: int = 4) -> str:
    """A cost or a total, with thousands separators, and in full down to the units."""
    if value and not 1e-4 <= abs(value) < 1e15:
        return f"{value:.{digits}g}"
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value)))) if value else 0
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def money(value: float, currency: str, digits: int = 4) -> str:
    """A sign goes before the figure, and a code after it."""
    figure = amount(value, digits)
    if not currency:
        return figure
    if currency[-1].isalpha() or currency[-1] == ".":
        return f"{figure} {currency}"
    return f"-{currency}{figure[1:]}" if value < 0 else f"{currency}{figure}"


def budget(cost: float, currency: str = "") -> str:
    """A cost rounded up, so that the figure shown is a budget that it passes."""
    return money(rounded_up(cost, 4), currency)


def rounded_up(value: float, digits: int = 3) -> float:
    """To so many digits, but in full down to the units, as `amount` shows it."""
    return _rounded(value, digits, ROUND_CEILING)


def rounded_down(value: float, digits: int = 3) -> float:
    return _rounded(value, digits, ROUND_FLOOR)


def _rounded(value: float, digits: int, rounding: str) -> float:
    return float(Context(max(digits, len(f"{value:.0f}")), rounding=rounding).create_decimal(f"{value:.12e}"))


def at_least(value: float) -> str:
    """A figure to type as a limit: rounded up, so that the value passes it."""
    if not math.isfinite(value):
        return "endless"
    digits = max(6, len(f"{value:.0f}"))
    return f"{float(Context(digits, rounding=ROUND_CEILING).create_decimal(f'{value:.12e}')):.12g}"


def years(span: float) -> str:
    if span < 1 / 12:
        return "under a month"
    figure, unit = (amount(round(span * 12), 2), "month") if span < 2 else (amount(span, 2), "year")
    return f"{figure} {unit}" if figure == "1" else f"{figure} {unit}s"


def belief(degree: float) -> str:
    if degree in (0, 1):
        return f"{degree:.0f}"
    if degree < 0.01:
        return "under 0.01"
    return "over 0.99" if degree > 0.99 else f"{math.floor(degree * 100 + 1e-7) / 100:.2f}"


def share(value: float) -> str:
    """A percentage in a few digits."""
    return f"{amount(value * 100, 2)}%"
