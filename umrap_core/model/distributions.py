"""Uncertain variables in Liu's sense, each known by its inverse distribution.

A belief level alpha travels as its logit, log(alpha / (1 - alpha)), and values as their logarithms. Both alpha and
1 - alpha then keep full precision, 1 - alpha is a change of sign, and heavy tails overflow nothing.
"""

import math
from dataclasses import dataclass
from decimal import Decimal
from statistics import fmean

import numpy as np

from umrap_core.numerics.arrays import Floats


def logit(belief: Floats | float) -> Floats:
    return np.atleast_1d(np.log(belief) - np.log1p(-belief))


def level_below(belief: Floats | float) -> Floats:
    """A hair below the belief: where a distribution jumps just there, the lower value already has that belief."""
    return logit(belief * (1 - 1e-14))


def log_belief(level: Floats) -> Floats:
    """log(alpha) for a level given as a logit."""
    return -np.logaddexp(0.0, -level)


def unavailability_of(availability: float) -> float:
    """1 minus an availability as it was typed: 0.9993 gives 0.0007, not 0.00070000000000003."""
    return float(1 - Decimal(repr(float(availability))))


@dataclass(frozen=True)
class Piecewise:
    """Straight lines between points (value, belief): plain, linear and zigzag variables, and an expert's points.

    Values are at least 0, beliefs run from 0 to 1, and neither ever falls.
    """

    values: tuple[float, ...]
    beliefs: tuple[float, ...]

    @property
    def is_plain(self) -> bool:
        return self.values[0] == self.values[-1]

    @property
    def bends(self) -> tuple[float, ...]:
        """The beliefs at which the inverse distribution is not smooth."""
        return tuple(belief for belief in self.beliefs if 0 < belief < 1)

    @property
    def upper_tail(self) -> float:
        """k, where the value grows like (1 - alpha)^-k as alpha nears 1."""
        return 0.0

    @property
    def lower_tail(self) -> float:
        """k, where the value shrinks like alpha^k as alpha nears 0. Infinite if 0 itself has some belief."""
        if self.values[0] > 0:
            return 0.0
        at_zero = max(belief for value, belief in zip(self.values, self.beliefs, strict=True) if value == 0)
        return math.inf if at_zero > 0 else 1.0

    def log_inverse(self, level: Floats) -> Floats:
        log_alpha = log_belief(level)
        with np.errstate(divide="ignore"):
            logs = np.log(np.interp(np.exp(log_alpha), self.beliefs, self.values))
        if self.lower_tail == 1:  # a line through the origin: alpha may underflow where its logarithm does not
            end = next(i for i, belief in enumerate(self.beliefs) if belief > 0)
            on_line = log_alpha < math.log(self.beliefs[end])
            logs[on_line] = math.log(self.values[end] / self.beliefs[end]) + log_alpha[on_line]
        return logs

    def complement(self) -> "Piecewise":
        """1 minus this variable, whose values must not pass 1."""
        values = tuple(map(unavailability_of, reversed(self.values)))
        return Piecewise(values, tuple(1 - belief for belief in reversed(self.beliefs)))


@dataclass(frozen=True)
class Lognormal:
    """Liu's LOGN(e, s). Its tails follow a power law, unlike those of the lognormal of statistics."""

    e: float
    s: float

    @property
    def is_plain(self) -> bool:
        return self.s == 0

    @property
    def bends(self) -> tuple[float, ...]:
        return ()

    @property
    def upper_tail(self) -> float:
        return self.s * math.sqrt(3) / math.pi

    @property
    def lower_tail(self) -> float:
        return self.upper_tail

    def log_inverse(self, level: Floats) -> Floats:
        return self.e + self.upper_tail * level


@dataclass(frozen=True)
class Power:
    """A variable raised to a power other than 0. A negative power turns the belief levels round (Theorem 3)."""

    base: "Uncertain"
    exponent: float

    @property
    def is_plain(self) -> bool:
        return self.base.is_plain

    @property
    def bends(self) -> tuple[float, ...]:
        return self.base.bends if self.exponent > 0 else tuple(1 - belief for belief in self.base.bends)

    @property
    def upper_tail(self) -> float:
        return abs(self.exponent) * (self.base.upper_tail if self.exponent > 0 else self.base.lower_tail)

    @property
    def lower_tail(self) -> float:
        return abs(self.exponent) * (self.base.lower_tail if self.exponent > 0 else self.base.upper_tail)

    def log_inverse(self, level: Floats) -> Floats:
        return self.exponent * self.base.log_inverse(level if self.exponent > 0 else -level)


@dataclass(frozen=True)
class Sum:
    """Variables added at each belief level, as the rates of a unit's failure modes are."""

    parts: tuple["Uncertain", ...]

    @property
    def is_plain(self) -> bool:
        return all(part.is_plain for part in self.parts)

    @property
    def bends(self) -> tuple[float, ...]:
        return tuple(sorted({bend for part in self.parts for bend in part.bends}))

    @property
    def upper_tail(self) -> float:
        return max(part.upper_tail for part in self.parts)

    @property
    def lower_tail(self) -> float:
        return min(part.lower_tail for part in self.parts)

    def log_inverse(self, level: Floats) -> Floats:
        return np.logaddexp.reduce([part.log_inverse(level) for part in self.parts], axis=0)


@dataclass(frozen=True)
class WeightedMean:
    """The mean of a figure over failure modes, weighted by their rates at the same belief level.

    It need not rise with belief, but its product with the sum of the rates does. Its tails are bounds.
    """

    parts: tuple["Uncertain", ...]
    weights: tuple["Uncertain", ...]

    @property
    def is_plain(self) -> bool:
        return Sum(self.parts).is_plain and (Sum(self.weights).is_plain or len(set(self.parts)) == 1)

    @property
    def bends(self) -> tuple[float, ...]:
        return Sum(self.parts + self.weights).bends

    @property
    def upper_tail(self) -> float:
        return max(part.upper_tail for part in self.parts)

    @property
    def lower_tail(self) -> float:
        return max(part.lower_tail for part in self.parts)

    def log_inverse(self, level: Floats) -> Floats:
        parts, weights = (np.array([v.log_inverse(level) for v in each]) for each in (self.parts, self.weights))
        return np.logaddexp.reduce(parts + weights, axis=0) - np.logaddexp.reduce(weights, axis=0)


Uncertain = Piecewise | Lognormal | Power | Sum | WeightedMean


@dataclass(frozen=True)
class Choose:
    """No uncertain variable but a decision: the search picks a value from low to high, both above 0."""

    low: float
    high: float


def plain(value: float) -> Piecewise:
    return Piecewise((value, value), (0.0, 1.0))


def linear(low: float, high: float) -> Piecewise:
    return Piecewise((low, high), (0.0, 1.0))


def zigzag(low: float, middle: float, high: float) -> Piecewise:
    return Piecewise((low, middle, high), (0.0, 0.5, 1.0))


def empirical(values: tuple[float, ...], beliefs: tuple[float, ...]) -> Piecewise:
    """An expert's points. Belief left below the first point, or above the last, rests on that point."""
    return Piecewise((values[0], *values, values[-1]), (0.0, *beliefs, 1.0))


def inverse(variable: Uncertain, beliefs: Floats | float) -> Floats:
    """The values that the variable stays at or below with these beliefs, each strictly between 0 and 1."""
    return np.exp(variable.log_inverse(logit(beliefs)))


def median(variable: Uncertain) -> float:
    """The value at belief 1/2. Unlike `inverse`, it returns a plain value to the last digit."""
    if isinstance(variable, Power):
        return median(variable.base) ** variable.exponent
    if isinstance(variable, Sum):
        return math.fsum(map(median, variable.parts))
    if isinstance(variable, WeightedMean):
        return fmean(map(median, variable.parts), [median(weight) for weight in variable.weights])
    if isinstance(variable, Lognormal):
        return math.exp(variable.e)
    return float(np.interp(0.5, variable.beliefs, variable.values))
