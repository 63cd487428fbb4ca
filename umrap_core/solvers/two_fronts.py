"""What relates the two fronts to each other, and what keeps a very large one manageable."""

import numpy as np

from umrap_core.numerics.arrays import Bools, Floats, Ints, Picks
from umrap_core.numerics.compiled import kernel
from umrap_core.solvers.archive import Archive


def reconcile(expected: Archive, variance: Archive, *, share_finds: bool) -> None:
    """Apply the tie rule across the fronts: of designs that tie on one front, keep one that is on the other too.

    With `share_finds`, each front first takes what is efficient among the other's designs.
    """
    for archive, other in ((expected, variance), (variance, expected)):
        picks = other.picks()
        archive.prefer(picks, archive.offer(picks, other.sources) if share_finds else archive.problem.score(picks))


def places_in(picks: Picks, others: Picks) -> Ints:
    """The row of `others` that equals each design, or -1."""
    rows = {design.tobytes(): row for row, design in enumerate(others)}
    return np.array([rows.get(design.tobytes(), -1) for design in picks], dtype=np.int64)


def shortfall(risk: Floats, cost: Floats, front_risk: Floats, front_cost: Floats) -> Floats:
    """The largest share by which a design on the variance front is lower on both standard deviations.

    Along the front, the lead in cost shrinks and the lead in risk grows: the smaller lead peaks where they cross.
    """
    order = np.argsort(front_cost)
    risk, cost, front_risk, front_cost = (
        np.log(np.maximum(values, 1e-300)) for values in (risk, cost, front_risk[order], front_cost[order])
    )
    crossing = np.searchsorted(front_cost - front_risk, cost - risk)
    rivals = np.clip([crossing - 1, crossing], 0, len(order) - 1)
    lead = np.minimum(risk - front_risk[rivals], cost - front_cost[rivals]).max(axis=0)
    return np.expm1(np.clip(lead, 0, 600))


@kernel
def thinned(risk: Floats, resolution: float) -> Bools:
    """Which members of a staircase to keep, so that each other has a cheaper one at most `resolution` riskier."""
    keep = np.zeros(len(risk), dtype=np.bool_)
    last = np.inf
    for member in range(len(risk)):
        if risk[member] * (1 + resolution) < last or member == len(risk) - 1:
            keep[member], last = True, risk[member]
    return keep
