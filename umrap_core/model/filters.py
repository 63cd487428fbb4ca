"""What the designer asks of a design."""

import math
from dataclasses import dataclass
from numbers import Real

from umrap_core.caps import MAX_MAGNITUDE
from umrap_core.errors import InputError
from umrap_core.numerics.arrays import Bools, Floats
from umrap_core.numerics.ties import TIE


@dataclass(frozen=True)
class Filters:
    """Requirements that are applied to a result. None of them calls for a new run, and all are inclusive."""

    max_unavailability: float | None = None
    """1 minus the required availability, kept this way round so that any number of nines survives."""
    max_cost: float | None = None
    confidence: float | None = None
    """The belief with which the required availability is to be reached."""
    tolerance: float = 0.0
    """By how much a design may be beaten on both standard deviations and still count as intersected."""
    downtime_cost: float | None = None
    """The price of an hour down. It counts only for a result that has years of service."""

    def __post_init__(self) -> None:
        if self.max_unavailability is not None and not _within(self.max_unavailability, 0, 1):
            raise InputError("The required availability must be from 0 to 1, such as 0.9999 or 99.99%.")
        if self.max_cost is not None and not _within(self.max_cost, 0, math.inf):
            raise InputError("The budget must be a number, 0 or more.")
        if self.confidence is not None and not (_within(self.confidence, 0, 1) and 0 < self.confidence < 1):
            raise InputError("The belief must be above 0 and below 1, such as 0.9.")
        if self.downtime_cost is not None and not _within(self.downtime_cost, 0, MAX_MAGNITUDE):
            raise InputError("The price of an hour of downtime must be a number, 0 or more.")
        if not _within(self.tolerance, 0, 1):
            raise InputError("The tolerance must be from 0 to 1, such as 0.01 or 1%.")

    @property
    def belief(self) -> float | None:
        """The confidence, where there is a required availability for it to apply to."""
        return None if self.max_unavailability is None else self.confidence

    def passed(self, unavailability: Floats, cost: Floats) -> Bools:
        return at_most(unavailability, self.max_unavailability) & at_most(cost, self.max_cost)


def at_most(values: Floats, limit: float | None) -> Bools:
    return values <= (math.inf if limit is None else limit * (1 + TIE))


def _within(value: object, low: float, high: float) -> bool:
    return isinstance(value, Real) and low <= float(value) <= high and math.isfinite(value)
