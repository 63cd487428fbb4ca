"""The test problems of the paper's section 4.3, run on the colony that solves real systems."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial

import moocore
import numpy as np

from umrap_core.model.settings import Settings
from umrap_core.numerics.arrays import Floats
from umrap_core.solvers.archive import efficient
from umrap_core.solvers.search.colony import Colony

VARIABLES = 30
_SHAPES: dict[str, Callable[[Floats, Floats | float], Floats]] = {  # f2 from f1 and g: Eq. 26 to 28
    "ZDT1": lambda f1, g: g * (1 - np.sqrt(f1 / g)),
    "ZDT2": lambda f1, g: g * (1 - (f1 / g) ** 2),
    "ZDT3": lambda f1, g: g * (1 - np.sqrt(f1 / g) - f1 / g * np.sin(10 * np.pi * f1)),
}
PROBLEMS = tuple(_SHAPES)


@dataclass(frozen=True)
class Experiment:
    front: Floats
    errors: Floats
    """Eq. 29 after each cycle."""


def evaluate(problem: str, positions: Floats) -> Floats:
    f1, g = positions[:, 0], 1 + 9 * positions[:, 1:].mean(axis=1)
    return np.column_stack([f1, _SHAPES[problem](f1, g), np.zeros(len(f1))])


@cache
def true_front(problem: str) -> Floats:
    f1 = np.linspace(0, 1, 2001)
    f2 = _SHAPES[problem](f1, 1.0)
    return np.column_stack([f1, f2])[efficient(f2 + 1, f1)]  # shifted, as ties are judged on positive values


def error(problem: str, front: Floats) -> float:
    """Eq. 29, read as the mean squared height of the points above the curve g = 1."""
    return float(np.mean((front[:, 1] - _SHAPES[problem](front[:, 0], 1.0)) ** 2))


def igd(problem: str, front: Floats) -> float:
    """The mean distance from the true front to the nearest point found. Unlike Eq. 29, it also sees holes."""
    return float(moocore.igd(front, ref=true_front(problem)))


def experiment(problem: str, seed: int, cycles: int = Settings.cycles, kind: type[Colony] = Colony) -> Experiment:
    colony = kind(
        partial(evaluate, problem),
        np.zeros(VARIABLES),
        np.ones(VARIABLES),
        colony_size=Settings.colony_size,
        trial_limit=Settings.trial_limit,
        rng=np.random.default_rng(seed),
    )
    errors = np.empty(cycles)
    for cycle in range(cycles):
        colony.cycle()
        errors[cycle] = error(problem, colony.nectar[colony.front()])
    return Experiment(colony.nectar[colony.front(), :2], errors)
