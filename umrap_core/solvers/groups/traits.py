"""What a floor records of the ways to build a part. The less of each trait, the less the plant's risk can be.

Traits have two forms. In one they combine down a series. In the other, as *shares* of time down, they go through the
steps of any other rule. `depth` counts the rules other than `all` above a part.
"""

from typing import Protocol

import numpy as np

from umrap_core.model.decision_diagram import DOWN, UP
from umrap_core.model.problem import PlantProblem
from umrap_core.model.redundancy import MAX_HAZARD, hazard_of
from umrap_core.numerics.arrays import Bools, Floats

ALMOST_ONE = 1 - 2.0**-52
"""Only what never works is down for a share of 1."""

_STEEPER_BELOW = 1.3
_NOISE = 1e-14


class Traits(Protocol):
    are_hazards: bool
    """Then they add down a series. Else they are shares of time down."""
    weights: Floats
    share_weights: Floats
    """They make one score of either form, by which designs are preferred. No bound rests on them."""

    def of_states(self, states: Floats, depth: int) -> Floats: ...

    def stand_apart(self, traits: Floats) -> Bools:
        """The ways that must not be merged with others."""

    def as_shares(self, traits: Floats, depth: int) -> Floats:
        """Of a member of the rule at this depth."""

    def of_rule(self, states: Floats, depth: int) -> Floats:
        """From what the rule's steps made of those shares: values that can be merged by their least."""

    def finished(self, merged: Floats, depth: int, discount: Floats | None) -> Floats:
        """Those values as traits. For `discount`, see `Spread`."""

    def least_up(self, traits: Floats) -> Floats:
        """The least share of time that any of these ways is up, if that matters."""

    def can_work(self, traits: Floats) -> Bools: ...

    def risk(self, traits: Floats) -> Floats:
        """The least that a plant with these traits can have."""


class Expected:
    """The share of time down at each level. Every rule is monotone in it."""

    are_hazards = False

    def __init__(self, problem: PlantProblem) -> None:
        self.weights = self.share_weights = problem.level_weights
        self._first_counted = problem.outputs.first_counted * len(problem.weights)

    def of_states(self, states: Floats, depth: int) -> Floats:
        return np.where(states[:, UP] > 0, np.minimum(states[:, DOWN], ALMOST_ONE), 1.0)

    of_rule = of_states

    def stand_apart(self, traits: Floats) -> Bools:
        return np.zeros(len(traits), dtype=np.bool_)

    def as_shares(self, traits: Floats, depth: int) -> Floats:
        return traits

    def finished(self, merged: Floats, depth: int, discount: Floats | None) -> Floats:
        return merged

    def least_up(self, traits: Floats) -> Floats:
        return np.empty(0)

    def can_work(self, traits: Floats) -> Bools:
        return traits[:, self._first_counted] < 1

    def risk(self, traits: Floats) -> Floats:
        return traits @ self.weights


class Spread:
    """Unavailability rises with belief, so its variance rises with each *step* from one belief level to the next.

    A part adds to the plant's step by its own, and scales the steps of the others by how much it is down or up. So
    besides the least hazard and the least step, a floor must know how high the hazard can be. It is at most that of
    the worst way, and a way whose hazard is higher mostly has a larger step too. The third trait measures that:
    step / slope - hazard. Any slope gives a valid bound. The fourth is the hazard, negated.

    As shares, the four are: the least down; that and the least step; the most down with the least step, beyond which
    the step grows by the slope; and the most down. Under `any`, a member matters more as the others are down more,
    so the rule's step is least where they are least down. Another rule needs some of the others up, and the least
    chance of that is its *discount*.
    """

    are_hazards = True

    def __init__(self, problem: PlantProblem) -> None:
        """For a plant that is either up or down."""
        self._beliefs, self._steps = problem.weights, len(problem.weights) - 1
        self._share = problem.outputs.shares[0]
        hazard = hazard_of(problem.states) * (problem.states[:, UP, :1] > 0)
        worst = np.maximum.reduceat(np.minimum(hazard, 1), problem.starts[:-1]).sum(axis=0)
        self._slope = np.maximum(np.diff(worst) * np.minimum(1.5, 0.5 / np.maximum(worst[:-1], 1e-300)), 1e-30)
        deviations = (worst - worst @ self._beliefs) * self._beliefs
        of_step = np.maximum(np.cumsum(deviations[::-1])[-2::-1], 0)
        of_down, nothing = 0.05 * self._slope * of_step, np.zeros(2 * self._steps + 1)
        self.weights = np.concatenate([of_down, of_step, nothing])
        self.share_weights = np.concatenate([of_down - of_step, of_step, nothing])

    def of_states(self, states: Floats, depth: int) -> Floats:
        hazard = hazard_of(states)
        step = np.maximum(np.diff(hazard) - _NOISE * hazard[:, 1:], 0)
        return np.hstack([hazard[:, :-1], step, step / self._slope_at(depth) - hazard[:, :-1], -hazard])

    def stand_apart(self, traits: Floats) -> Bools:
        """What never works has no step, and would pass that on to all that cost more."""
        return traits[:, 3 * self._steps] <= -MAX_HAZARD

    def as_shares(self, traits: Floats, depth: int) -> Floats:
        least, _, _, worst = self._split(traits)
        downs, steps = self._ends(traits, depth + 1)
        step = steps.min(axis=0)
        most = (downs - (steps - step) / self._slope_at(depth)).max(axis=0)
        shares = np.hstack([-np.expm1(-least), step - np.expm1(-least), most, -np.expm1(worst)])
        return np.where(self.stand_apart(traits)[:, None], 1.0, np.minimum(shares, ALMOST_ONE))

    def of_rule(self, states: Floats, depth: int) -> Floats:
        least, stepped, most, worst = self._split(states[:, DOWN])
        step = np.maximum(stepped * (1 - _NOISE) - least, 0)
        worst = np.where(self._split(states[:, UP])[3] > 0, np.minimum(worst, ALMOST_ONE), MAX_HAZARD)
        return np.hstack([least, step, step / self._slope_at(depth) - most, -worst])

    def finished(self, merged: Floats, depth: int, discount: Floats | None) -> Floats:
        least, step, lead, worst = self._split(merged)
        slope = self._slope_at(depth)
        most = -worst[:, :-1]
        if discount is None:
            most = np.clip(step / slope - lead, least, most)
        else:
            step = step * discount
        step = _hazard(step / np.maximum(1 - least, 1e-16))
        return np.hstack([_hazard(least), step, step / slope - _hazard(most), -_hazard(-worst)])

    def least_up(self, traits: Floats) -> Floats:
        worst = self._split(traits[~self.stand_apart(traits)])[3]
        return np.exp(worst[:, 1:].min(axis=0, initial=0))

    def can_work(self, traits: Floats) -> Bools:
        return ~self.stand_apart(traits)

    def risk(self, traits: Floats) -> Floats:
        rise = np.pad(np.cumsum(self._ends(traits, 0)[1].min(axis=0), axis=1), ((0, 0), (1, 0)))
        return self._share * np.sqrt((rise - (rise @ self._beliefs)[:, None]) ** 2 @ self._beliefs)

    def _ends(self, traits: Floats, depth: int) -> tuple[Floats, Floats]:
        """The share down and its least step at two hazards: the highest with the least step, and the worst.

        Between them the share's step is log-concave, so it is least at one of the two.
        """
        least, step, lead, worst = self._split(traits)
        slope, worst = self._slope_at(depth), -worst[:, :-1]
        hazards = np.array([np.clip(step / slope - lead, least, worst), worst])
        steps = np.maximum(step, slope * (lead + hazards * (1 - _NOISE)))
        return -np.expm1(-hazards), np.exp(-hazards) * -np.expm1(-steps)

    def _split(self, values: Floats) -> list[Floats]:
        return np.split(values, self._steps * np.arange(1, 4), axis=1)

    def _slope_at(self, depth: int) -> Floats:
        """A hazard's step shrinks as it becomes a share, and a steeper slope makes up for that."""
        return self._slope * _STEEPER_BELOW**depth


def _hazard(down: Floats) -> Floats:
    return np.where(down < 1, -np.log1p(-np.minimum(down, ALMOST_ONE)), MAX_HAZARD)
