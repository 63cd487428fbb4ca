"""How a system is to be solved."""

import math
from dataclasses import dataclass
from itertools import pairwise
from numbers import Integral, Real

from umrap_core.caps import MAX_COLONY_SIZE, MAX_CYCLES, MAX_MAGNITUDE, MAX_YEARS
from umrap_core.errors import InputError
from umrap_core.model.system import COUNTS, LIMITED, Demand

METHODS = ("moabc", "paper", "exact")
MIN_COLONY_SIZE = 8
MAX_SEED = 2**32 - 1
MAX_RESOLUTION = 0.5


@dataclass(frozen=True)
class Settings:
    """Everything but the system that decides a result. The colony's defaults are the paper's Table 2."""

    method: str = "moabc"
    seed: int = 0
    verify: bool = True
    mix: bool = False
    limits: tuple[tuple[str, float], ...] = ()
    """Pairs such as ("weight", 191.0)."""
    colony_size: int = 200
    cycles: int = 500
    trial_limit: int = 100
    resolution: float = 0.001
    """How far a very large front is thinned. 0 keeps every design."""
    years: float | None = None
    """Of service. With them the cost objective is the lifetime cost."""
    discount_rate: float = 0.0
    upgrade: bool = False
    """Whether designs start from what is installed."""
    demand: Demand | None = None
    """With it, rows deliver their capacities."""
    count: str = COUNTS[0]

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise InputError(f"There is no method {self.method!r}. Use one of: {', '.join(METHODS)}.")
        _check_whole("The seed", self.seed, 0, MAX_SEED)
        _check_whole("The colony size", self.colony_size, MIN_COLONY_SIZE, MAX_COLONY_SIZE)
        _check_whole("The number of cycles", self.cycles, 1, MAX_CYCLES)
        _check_whole("The trial limit", self.trial_limit, 1, MAX_CYCLES)
        if not (isinstance(self.resolution, Real) and 0 <= self.resolution <= MAX_RESOLUTION):
            raise InputError(f"The resolution must be from 0 to {MAX_RESOLUTION:g}, not {self.resolution!r}.")
        if self.years is not None and not (isinstance(self.years, Real) and 0 < self.years <= MAX_YEARS):
            raise InputError(f"The years of service must be above 0 and at most {MAX_YEARS}, not {self.years!r}.")
        if not (isinstance(self.discount_rate, Real) and 0 <= self.discount_rate <= 1):
            raise InputError(f"The discount rate must be from 0 to 1, such as 0.05 or 5%, not {self.discount_rate!r}.")
        if self.count not in COUNTS:
            raise InputError(f"There is no count {self.count!r}. Use one of: {', '.join(COUNTS)}.")
        if self.demand is not None and not _is_demand(self.demand):
            raise InputError("The demand must be falling levels of 0 or more, with shares of the time that sum to 1.")
        for resource, value in self.limits:
            if resource not in LIMITED:
                raise InputError(f"There is no limit on {resource!r}. Use one of: {', '.join(LIMITED)}.")
            if not (isinstance(value, Real) and 0 <= value < math.inf):
                raise InputError(f"The limit on {resource} must be a number, 0 or more, not {value!r}.")


def _is_demand(demand: Demand) -> bool:
    levels, shares = [level for level, _ in demand], [share for _, share in demand]
    is_falling = all(higher > lower >= 0 for higher, lower in pairwise(levels))
    return math.isclose(sum(shares), 1) and min(shares) > 0 and is_falling and 0 < levels[0] <= MAX_MAGNITUDE


def _check_whole(name: str, value: object, low: int, high: int) -> None:
    if not (isinstance(value, Integral) and low <= int(value) <= high):
        raise InputError(f"{name} must be a whole number from {low:,} to {high:,}, not {value!r}.")
