"""What relates the two fronts to each other, and what keeps a very large one manageable."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from umrap_core.numerics.arrays import Bools, Floats, Ints
from umrap_core.numerics.compiled import kernel
from umrap_core.solvers.archive import Archive

_CLEARLY = 1e-9  # far more than a tie


def reconcile(expected: Archive, variance: Archive, *, share_finds: bool) -> None:
    """Apply the tie rule across the fronts: of designs that tie on one front, keep one that is on the other too.

    With `share_finds`, each front first takes what is efficient among the other's designs.
    """
    with ThreadPoolExecutor(2, thread_name_prefix="umrap-front") as pool:
        for archive, other in ((expected, variance), (variance, expected)):
            blocks = other.in_blocks()
            each = pool.map if len(blocks) > 1 else map
            members = np.concatenate(list(each(partial(_unbeaten, archive, other), blocks)))
            picks = other.picks(members)
            scores = archive.offer(picks, other.sources[members]) if share_finds else archive.problem.score(picks)
            archive.prefer(picks, scores)


def _unbeaten(archive: Archive, other: Archive, members: Ints) -> Ints:
    """Those of the other's members that may tie with one of the archive's, or add to it."""
    scores = archive.problem.score(other.picks(members))
    is_beaten = archive.covers(scores.risk * (1 - _CLEARLY), scores.cost * (1 - _CLEARLY))
    return members[~is_beaten | (scores.risk + scores.cost == 0)]


def places_in(archive: Archive, other: Archive) -> Ints:
    """For each member of the archive, the member of the other that is the same design, or -1."""
    own_marks, other_marks = _fingerprints(archive), _fingerprints(other)
    members, rivals = np.flatnonzero(np.isin(own_marks, other_marks)), np.flatnonzero(np.isin(other_marks, own_marks))
    rival_of = dict(zip(map(bytes, other.picks(rivals)), rivals.tolist(), strict=True))
    places = np.full(len(archive), -1)
    places[members] = [rival_of.get(bytes(design), -1) for design in archive.picks(members)]
    return places


def _fingerprints(archive: Archive) -> np.ndarray:
    """A number for each member, which different designs seldom share."""
    factors = np.random.default_rng(0).integers(2**32, size=len(archive.problem.starts) - 1, dtype=np.uint32)
    return np.concatenate([np.einsum("ij,j->i", archive.picks(block), factors) for block in archive.in_blocks()])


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
