"""Good designs of a large tree, and a bound on all others, both from floors.

A limit enters by its price. Of the designs that cost at most c and weigh at most W, none has a higher cost + m weight
than c + m W. So the floor at that mixed price bounds them, for every m.
"""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from umrap_core.model.amounts import Amounts
from umrap_core.model.problem import PlantProblem
from umrap_core.model.scoring import EXPECTED
from umrap_core.numerics.arrays import Bools, Floats, Ints, Picks
from umrap_core.solvers.archive import Archive, Source, efficient
from umrap_core.solvers.groups.bound import Bound
from umrap_core.solvers.groups.boxes import Window
from umrap_core.solvers.groups.floors import EVERYWHERE, FloorBuilder, TooWide
from umrap_core.solvers.groups.reduction import Effort, reduced
from umrap_core.solvers.groups.traits import Expected, Spread, Traits

_MIXES = {1.0: 0.5, 0.5: 0.15, 0.75: 0.2, 0.25: 0.1, 0.88: 0.25, 0.62: 0.15, 0.38: 0.1, 0.12: 0.1}
"""The share of a price that is for the limits and not for money, and the share of the steps that it gets.

The safest designs are held back by the limits alone, so that more money cannot make up for a loose bound there.
"""


class Survey:
    def __init__(self, archive: Archive[PlantProblem], listing: Effort, report: Callable[[float], None]) -> None:
        """It offers the archive, which must hold a design already, what it finds. `report` is told the share done."""
        self._archive, self._report, self._done = archive, report, 0.0
        self._reduction = reduced(archive.problem, listing, self._check)
        problem = self._problem = self._reduction.assembly.problem
        self._has_bound = problem.measure == EXPECTED or len(problem.outputs.levels) == 1
        self._kind: Traits = Spread(problem) if self._has_bound and problem.measure != EXPECTED else Expected(problem)
        self._bound: Bound | None = None
        # A spread of cost is the length of a sum, and no shorter than its shadow on any one direction.
        whole = np.maximum.reduceat(np.linalg.norm(problem.cost, axis=1), problem.starts[:-1]).sum()
        direction = problem.cost.sum(axis=0)
        self._direction = direction / np.linalg.norm(direction) if whole else direction

    @property
    def bound(self) -> Bound | None:
        return self._bound if self._has_bound else None

    def run(self, steps: float, window: Window = EVERYWHERE) -> None:
        """It takes so many steps, and about twice as many where a limit binds."""
        with suppress(TooWide):
            limits = self._problem.limits
            picks = self._at_price(1.0, np.zeros(len(limits)), steps / (3 if len(limits) else 1), window)
            whole = self._archive.problem
            is_over = whole.totals(whole.amounts[1], picks) > limits
            if is_over.any():
                cheapest = whole.score(picks[is_over.any(axis=1)]).cost.min()
                self._with_limits(np.asarray(is_over.any(axis=0)), steps, (max(0.98 * cheapest, window[0]), window[1]))

    def _with_limits(self, binds: Bools, steps: float, window: Window) -> None:
        limits = self._problem.limits
        baskets = [*np.eye(len(limits))[binds], *([binds / binds.sum()] if binds.sum() > 1 else [])]
        for number, (mix, share) in enumerate(_MIXES.items(), start=1):
            self._done = number / (len(_MIXES) + 1)
            dearest = min(self._archive.cost[-1], window[1])
            cheapest, money = min(window[0], dearest), (1 - mix) / (dearest or 1.0)
            own_window = money * cheapest + mix, money * dearest + mix
            for basket in baskets:
                prices = mix * basket / np.where(limits > 0, limits, 1.0)
                self._at_price(money, prices, share * steps / len(baskets), own_window)

    def _at_price(self, money: float, resources: Floats, steps: float, window: Window) -> Picks:
        """The designs that it found within the window, feasible or not."""
        problem = self._problem
        cost, use = (_priced(*pair) for pair in zip(problem.amounts, (money * self._direction, resources), strict=True))
        prices = np.maximum(cost + use, 0)
        builder, found = FloorBuilder(problem, self._kind, (prices[0], prices[1]), steps, self._check), []
        for floors in builder.of_plant(window):
            risk = np.concatenate([self._kind.risk(floor.traits) for floor in floors])
            price = np.concatenate([floor.cost for floor in floors])
            left = np.maximum(price - resources @ problem.limits * (1 + 1e-12), 0)
            bound = Bound.of(risk, left / money) if money else Bound.of(risk[left == 0], left[left == 0])
            self._bound = (self._bound or bound).together_with(bound)
            picks = np.vstack([floor.picks[:, np.argsort(floor.columns)] for floor in floors])
            found.append(picks[self._worth_trying(risk, price, window, steps / 8)])
        picks = self._reduction.spelled_out(np.vstack(found))
        self._archive.offer(picks, Source.SEEDS)
        return picks

    def _check(self) -> None:
        self._report(self._done)

    def _worth_trying(self, risk: Floats, price: Floats, window: Window, steps: float) -> Ints:
        """The efficient rows in and near the window, as many as so many steps can score."""
        rows = efficient(risk, price)
        first, last = np.searchsorted(price[rows], (0.97 * window[0], 1.03 * window[1]))
        rows = rows[max(first - 1, 0) : max(last, 1)]
        affordable = max(int(steps / self._archive.problem.steps_per_design), 2)
        return rows[np.linspace(0, len(rows) - 1, min(affordable, len(rows))).astype(np.int64)]


def _priced(amounts: Amounts, prices: Floats) -> Floats:
    """Two rows: for each choice, and for its owned units."""
    each = amounts.each @ prices
    return np.array([each, amounts.owned @ prices if amounts.owned.size else 0 * each])
