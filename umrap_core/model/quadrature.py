"""Belief levels and weights that integrate a system's inverse distributions, and their squares, over (0, 1).

The interval is cut at every bend. Each piece then gets the smallest rule from a ladder (Gauss-Legendre for smooth
pieces, tanh-sinh for tails) that agrees with all the finer ones on some sample functions.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np

from umrap_core.caps import MAX_BENDS
from umrap_core.errors import InputError
from umrap_core.model.distributions import log_belief, logit
from umrap_core.numerics.arrays import Floats, Ints

Samples = Callable[[Floats], Floats]
"""From belief levels (logits) to the logarithms of some functions' values there, one row a function."""

_TOLERANCE = 2e-10
_ROUNDING = 2e-13  # how far the sampled values themselves can be trusted
_GAUSS_NODES = (3, 4, 6, 8, 12, 16, 24)
FEWEST_NODES = _GAUSS_NODES[0]
_TANH_SINH_STEPS_PER_UNIT = (5, 7, 10, 14, 20, 28, 40, 56, 80, 112, 160, 224, 320)
_RUNGS = len(_GAUSS_NODES) + len(_TANH_SINH_STEPS_PER_UNIT)
_SHORT_REACH = 36.0  # as a logit: beyond it lies a belief of 2e-16


@dataclass(frozen=True)
class Rule:
    levels: Floats
    """Logits, rising."""
    log_weights: Floats

    def scaled(self, log_values: Floats) -> tuple[Floats, Floats]:
        """Each row's expected value, and its deviations times the roots of the weights, whose squares sum to V.

        Multiplying by the roots before leaving the logarithms keeps the heaviest tails finite.
        """
        roots = np.exp(self.log_weights / 2)
        values = np.exp(log_values + self.log_weights / 2)
        expected = (values * roots).sum(axis=-1)
        return expected, values - expected[..., None] * roots


CERTAIN = Rule(np.zeros(1), np.zeros(1))


def fit_rule(bends: Iterable[float], reach: float, groups: Sequence[Samples]) -> Rule:
    """A rule for functions like those sampled. `reach` is the logit past which their upper tails don't matter."""
    if not groups:
        return CERTAIN
    cuts = sorted({0.0, 1.0} | {round(bend, 14) for bend in bends})
    if len(cuts) - 2 > MAX_BENDS:
        raise InputError(
            f"The experts' points bend the distributions at {len(cuts) - 2} different beliefs, and at most "
            f"{MAX_BENDS} are taken. Round the beliefs in the EMP cells to two decimals."
        )
    pieces = tuple(pairwise(cuts))
    gauss, tanh_sinh = np.max([_rungs_needed(pieces, reach, samples) for samples in groups], axis=0)
    rungs = np.where(gauss < len(_GAUSS_NODES), gauss, tanh_sinh)
    return _joined([_piece_rule(*piece, reach, int(rung)) for piece, rung in zip(pieces, rungs, strict=True)])


def _rungs_needed(pieces: tuple[tuple[float, float], ...], reach: float, samples: Samples) -> Ints:
    """For each piece, the rung from which all Gauss rules are right, and that from which all tanh-sinh rules are."""
    for height in (*range(len(_GAUSS_NODES) + 3, _RUNGS, 2), _RUNGS):
        ladder, starts = _ladder(pieces, reach, height)
        roots = np.exp(ladder.log_weights / 2)
        values = np.exp(samples(ladder.levels) + ladder.log_weights / 2)
        means = np.add.reduceat(values * roots, starts, axis=1).reshape(-1, height, len(pieces))
        mean = means[:, -1].sum(axis=1)[:, None]
        variances = np.add.reduceat((values - mean * roots) ** 2, starts, axis=1).reshape(means.shape)
        variance = variances[:, -1].sum(axis=1)[:, None]
        share = _TOLERANCE / math.sqrt(len(pieces))
        room = share * variance + _ROUNDING * mean * (np.sqrt(variance) + _ROUNDING * mean)
        wrong = np.abs(means - means[:, -1:]) > share * mean[:, None] + 1e-300
        wrong |= np.abs(variances - variances[:, -1:]) > room[:, None] + 1e-300
        above_wrong = wrong.any(axis=0) * np.arange(1, height + 1)[:, None]
        tanh_sinh = above_wrong.max(axis=0, initial=len(_GAUSS_NODES))
        if tanh_sinh.max() < height - 1:  # else only the top rung vouches for itself
            break
    return np.array([above_wrong[: len(_GAUSS_NODES)].max(axis=0), tanh_sinh])


@lru_cache(maxsize=8)
def _ladder(pieces: tuple[tuple[float, float], ...], reach: float, height: int) -> tuple[Rule, Ints]:
    """The lowest rungs of every piece, end to end, and where each starts."""
    rules = [_piece_rule(*piece, reach, rung) for rung in range(height) for piece in pieces]
    return _joined(rules), np.cumsum([0] + [len(rule.levels) for rule in rules[:-1]])


def _joined(rules: list[Rule]) -> Rule:
    return Rule(np.concatenate([r.levels for r in rules]), np.concatenate([r.log_weights for r in rules]))


def _piece_rule(low: float, high: float, reach: float, rung: int) -> Rule:
    unit = _unit_rule(rung, reach if high == 1 else _SHORT_REACH)
    log_width = math.log(high - low)
    with np.errstate(divide="ignore"):
        log_alpha = np.logaddexp(np.log(low), log_width + log_belief(unit.levels))
        log_rest = np.logaddexp(np.log(1 - high), log_width + log_belief(-unit.levels))
    return Rule(log_alpha - log_rest, log_width + unit.log_weights)


@lru_cache(maxsize=128)
def _unit_rule(rung: int, reach: float) -> Rule:
    if rung < len(_GAUSS_NODES):
        nodes, weights = np.polynomial.legendre.leggauss(_GAUSS_NODES[rung])
        return Rule(logit((nodes + 1) / 2), np.log(weights / 2))
    per_unit = _TANH_SINH_STEPS_PER_UNIT[rung - len(_GAUSS_NODES)]
    first, last = (int(math.asinh(end / math.pi) * per_unit) for end in (_SHORT_REACH, reach))
    steps = np.arange(-first, last + 1) / per_unit
    levels = math.pi * np.sinh(steps)
    return Rule(levels, np.log(math.pi * np.cosh(steps) / per_unit) + log_belief(levels) + log_belief(-levels))
