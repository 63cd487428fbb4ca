"""The model's approximations, against exact Markov chains. Each figure is the model's over the chain's."""

from collections.abc import Callable, Hashable, Iterator, Mapping

import numpy as np
from scipy.linalg import expm

from benchmarks.common import print_table, system_of
from umrap_core import System
from umrap_core.model.design_text import parse_design
from umrap_core.model.designs import Designs
from umrap_core.words.numbers import HOURS_PER_YEAR

_Rates = Mapping[tuple[Hashable, Hashable], float]
"""From one state to another, per hour."""
_Case = tuple[System, list[int], _Rates, Callable[..., bool]]


def _exact(rates: _Rates, is_up: Callable[..., bool]) -> tuple[float, float, float]:
    """Unavailability, outages a year of running, and the chance of a year without one."""
    states = list(dict.fromkeys(state for pair in rates for state in pair))
    chain = np.array([[rates.get((start, end), 0.0) for end in states] for start in states])
    chain -= np.diag(chain.sum(axis=1))
    shares = np.linalg.solve(np.vstack([chain.T[1:], np.ones(len(states))]), np.eye(len(states))[-1])
    up = np.array(list(map(is_up, states)))
    running = shares[up] / shares[up].sum()
    outages = HOURS_PER_YEAR * running @ chain[up][:, ~up].sum(axis=1)
    return shares[~up].sum(), outages, running @ expm(HOURS_PER_YEAR * chain[up][:, up]).sum(axis=1)


def _on_call() -> Iterator[_Case]:
    """A grid and one generator, which fails only while it runs or as it starts."""
    for grid_mtbf, cut, no_start, mtbf, mttr in (
        (6000, 3, 0.02, 1200, 24),
        (2000, 1, 0.005, 800, 8),
        (9000, 12, 0.03, 600, 48),
        (1000, 4, 0.01, 2000, 72),
    ):
        backup = {"mtbf": mtbf, "mttr": mttr, "start_failure": no_start, "run_time": cut}
        members = {"subsystem": "Grid", "mtbf": grid_mtbf, "mttr": cut}, {"subsystem": "Generator", **backup}
        system = system_of({"subsystem": "Power", "needs": "any"}, *(row | {"part_of": "Power"} for row in members))
        rates: _Rates = {
            ("idle", "running"): (1 - no_start) / grid_mtbf,
            ("idle", "dark"): no_start / grid_mtbf,
            ("running", "idle"): 1 / cut,
            ("running", "dark"): 1 / mtbf,
            ("dark", "running"): 1 / mttr,
            ("dark", "in repair"): 1 / cut,
            ("in repair", "idle"): 1 / mttr,
            ("in repair", "dark"): 1 / grid_mtbf,
        }
        yield system, [1, 1, 1], rates, lambda state: state != "dark"


def _two_trains(mtbf: float, mttr: float, **own: float) -> System:
    member = {"subsystem": "Unit", "part_of": "Train", "mtbf": mtbf, "mttr": mttr}
    return system_of({"subsystem": "Train", "needs": "all", "max": 2, **own}, member)


def _common_cause() -> Iterator[_Case]:
    """Two trains, each with its own crew, and a shock that stops both. A state is the number that are down."""
    for mtbf, mttr, share in ((8000, 24, 0.05), (2000, 48, 0.02), (20_000, 8, 0.1), (1000, 100, 0.05)):
        alone = (1 - share) / mtbf
        rates: _Rates = {(0, 1): 2 * alone, (0, 2): share / mtbf, (1, 2): 1 / mtbf, (1, 0): 1 / mttr, (2, 1): 2 / mttr}
        yield _two_trains(mtbf, mttr, common_cause=share), [2, 1], rates, lambda down: down < 2


def _planned_work() -> Iterator[_Case]:
    """Two trains, each out once a year. Work starts only while both are up. A state is (failed, out for work)."""
    for mtbf, mttr, hours in ((8000, 24, 100), (2000, 10, 200), (20_000, 48, 48), (4000, 24, 24)):
        rates: _Rates = {
            ((0, 0), (1, 0)): 2 / mtbf,
            ((1, 0), (2, 0)): 1 / mtbf,
            ((1, 0), (0, 0)): 1 / mttr,
            ((2, 0), (1, 0)): 2 / mttr,
            ((0, 0), (0, 1)): 2 / (HOURS_PER_YEAR - 2 * hours),
            ((0, 1), (0, 0)): 1 / hours,
            ((0, 1), (1, 1)): 1 / mtbf,
            ((1, 1), (0, 1)): 1 / mttr,
            ((1, 1), (1, 0)): 1 / hours,
        }
        yield _two_trains(mtbf, mttr, planned_downtime=hours), [2, 1], rates, lambda state: sum(state) < 2


def _independent() -> Iterator[_Case]:
    """Two like units, for which only the chance of a quiet year is approximate."""
    for mtbf, mttr in ((8000, 24), (2000, 48), (1000, 100), (3000, 300)):
        rates: _Rates = {(0, 1): 2 / mtbf, (1, 2): 1 / mtbf, (1, 0): 1 / mttr, (2, 1): 2 / mttr}
        yield _two_trains(mtbf, mttr), [2, 1], rates, lambda down: down < 2


def _row(name: str, cases: Iterator[_Case]) -> list[str]:
    ratios = []
    for system, design, rates, is_up in cases:
        one = Designs.of(system, [parse_design(system, design)])
        ours = one.unavailability[0], one.outages.per_year[0], one.outages.quiet_year[0]
        ratios.append(np.divide(ours, _exact(rates, is_up)))
    return [name, *(f"{column.min():.2f} to {column.max():.2f}" for column in np.transpose(ratios))]


def main() -> None:
    kinds = {
        "independent units": _independent,
        "a unit on call": _on_call,
        "common cause on a group": _common_cause,
        "planned work on a group": _planned_work,
    }
    header = ["four cases of", "downtime", "outages", "chance of a quiet year"]
    print_table("The model over an exact chain", header, (_row(name, cases()) for name, cases in kinds.items()))
