"""Try the neighbours of every design on the front: one subsystem changed, or two at once."""

import math
from collections.abc import Callable

import numpy as np

from umrap_core.model.scoring import risk_of
from umrap_core.numerics.arrays import Floats, Ints, Picks
from umrap_core.numerics.compiled import kernel
from umrap_core.numerics.ties import TIE
from umrap_core.solvers.archive import Archive, Source
from umrap_core.solvers.problem import SeriesProblem, single_scores
from umrap_core.solvers.room import reserved
from umrap_core.solvers.staircase import count_below

_MOVES = 20
_MOVES_UNDER_LIMITS = 48
_BLOCK = 2048
_FOUND_PER_DESIGN = 8
_SLOPE_SPAN = 6


def local_search(archive: Archive, budget: float, report: Callable[[float], None]) -> None:
    """Visit each member once, newcomers too, until none is left or about `budget` steps are spent."""
    problem = archive.problem
    moves = _MOVES_UNDER_LIMITS if len(problem.limits) else _MOVES
    levels = problem.rise.shape[1] + problem.cost.shape[1]
    steps_per_design = (problem.subsystems + 3 * moves) * (levels + 20) // 4 + 2 * len(problem.rise) + 12 * moves**2
    singles = single_scores(problem)
    found = reserved((_FOUND_PER_DESIGN * _BLOCK, problem.subsystems), np.uint16)
    visited_below, spent = 0, 0.0
    while visited_below < archive.arrivals and spent < budget:
        serials = archive.serials[archive.serials >= visited_below]
        visited_below = archive.arrivals
        # Each block samples the whole front, so that a budget that runs out has been spread evenly.
        blocks = math.ceil(len(serials) / _BLOCK)
        for block in range(blocks):
            report(spent / budget)
            members = np.flatnonzero(np.isin(archive.serials, serials[block::blocks]))
            picks, slope = archive.picks(members), _slopes(archive, members)
            count = _neighbours(problem, *singles, picks, slope, moves, archive.risk, archive.cost, found)
            archive.offer(found[:count], Source.LOCAL_SEARCH)
            spent += len(picks) * steps_per_design + count * problem.subsystems * (levels + 20) / 4
            if spent >= budget:
                break


def _slopes(archive: Archive, members: Ints) -> Floats:
    """The risk that a unit of cost buys off around each member."""
    low, high = np.maximum(members - _SLOPE_SPAN, 0), np.minimum(members + _SLOPE_SPAN, len(archive) - 1)
    risk = np.maximum(archive.risk, 1e-300)
    width = np.maximum(archive.cost[high] - archive.cost[low], 1e-100)
    return risk[members] * (np.log(risk[low]) - np.log(risk[high])) / width


@kernel
def _promising_moves(
    starts: Ints, risk: Floats, cost: Floats, design: Picks, slope: float, subsystems: Ints, rows: Ints
) -> int:
    """Fill in the changes of one choice that, by the additive scores, keep closest to the front."""
    distance = np.empty(len(rows))
    count = 0
    for i in range(len(design)):
        now = starts[i] + design[i]
        for row in range(starts[i], starts[i + 1]):
            off = abs(risk[row] - risk[now] + slope * (cost[row] - cost[now]))
            if row == now or (count == len(rows) and off >= distance[count - 1]):
                continue
            count = min(count + 1, len(rows))
            at = count - 1
            while at > 0 and distance[at - 1] > off:
                distance[at], subsystems[at], rows[at] = distance[at - 1], subsystems[at - 1], rows[at - 1]
                at -= 1
            distance[at], subsystems[at], rows[at] = off, i, row
    return count


@kernel
def _moved(problem: SeriesProblem, totals: Floats, old: int, new: int, rise: Floats) -> tuple[float, float]:
    """Risk and cost once row `old` gives way to `new`. `totals` is the floor, the rise and the cost before."""
    levels, choice_rise, choice_cost = len(rise), problem.rise, problem.cost
    for level in range(levels):
        others = (totals[1 + level] - choice_rise[old, level]) / max(1 - choice_rise[old, level], 1e-300)
        rise[level] = others + choice_rise[new, level] * (1 - others)
    squares = 0.0
    for level in range(choice_cost.shape[1]):
        squares += (totals[1 + levels + level] + choice_cost[new, level] - choice_cost[old, level]) ** 2
    floor = totals[0] + problem.hazard[new, 0] - problem.hazard[old, 0]
    return risk_of(problem.measure, problem.weights, problem.shares, floor, rise), math.sqrt(squares)


@kernel
def _neighbours(
    problem: SeriesProblem,
    single_risk: Floats,
    single_cost: Floats,
    designs: Picks,
    slopes: Floats,
    most_moves: int,
    front_risk: Floats,
    front_cost: Floats,
    found: Picks,
) -> int:
    """Write the neighbours that promise to be efficient. Two changes are estimated as the sum of their effects."""
    starts, choice_rise, choice_cost, use, limits = (
        problem.starts,
        problem.rise,
        problem.cost,
        problem.use,
        problem.limits,
    )
    levels = choice_rise.shape[1]
    subsystems, rows = np.empty(most_moves, dtype=np.int64), np.empty(most_moves, dtype=np.int64)
    olds, effects, rise = np.empty(most_moves, dtype=np.int64), np.empty((most_moves, 2)), np.empty(levels)
    count = 0
    for d in range(len(designs)):
        design = designs[d]
        totals, used = np.zeros(1 + levels + choice_cost.shape[1]), np.zeros(len(limits))
        total_rise, total_cost = totals[1 : 1 + levels], totals[1 + levels :]
        row = 0
        for i in range(len(design)):
            row = starts[i] + design[i]
            totals[0] += problem.hazard[row, 0]
            for level in range(levels):
                total_rise[level] += choice_rise[row, level] * (1 - total_rise[level])
            for level in range(len(total_cost)):
                total_cost[level] += choice_cost[row, level]
            for resource in range(len(limits)):
                used[resource] += use[row, resource]
        risk, cost = _moved(problem, totals, row, row, rise)
        moves = _promising_moves(starts, single_risk, single_cost, design, slopes[d], subsystems, rows)
        for a in range(moves):
            olds[a] = starts[subsystems[a]] + design[subsystems[a]]
            moved_risk, moved_cost = _moved(problem, totals, olds[a], rows[a], rise)
            effects[a, 0], effects[a, 1] = moved_risk - risk, moved_cost - cost
            for b in range(a + 1):
                both = 1.0 if b < a else 0.0
                fits = b == a or subsystems[a] != subsystems[b]
                for r in range(len(limits)):
                    change = use[rows[a], r] - use[olds[a], r] + both * (use[rows[b], r] - use[olds[b], r])
                    fits = fits and used[r] + change <= limits[r]
                if not fits:
                    continue
                new_risk, new_cost = moved_risk + both * effects[b, 0], moved_cost + both * effects[b, 1]
                rival = count_below(front_cost, new_cost * (1 + TIE)) - 1
                if (rival < 0 or new_risk * (1 + TIE) < front_risk[rival]) and count < len(found):
                    for i in range(len(design)):
                        found[count, i] = design[i]
                    found[count, subsystems[a]] = rows[a] - starts[subsystems[a]]
                    found[count, subsystems[b]] = rows[b] - starts[subsystems[b]]
                    count += 1
    return count
