"""The front of eight blocks with plain figures, beside RePyability's `redundancy_front`."""

import time
from collections.abc import Iterator
from statistics import median

import numpy as np
from repyability import NonRepairableRBD
from surpyval import FixedEventProbability

from benchmarks.common import print_table
from umrap_core import System, solve
from umrap_core.model.table import Table
from umrap_core.tables.rows.system import build_system

MOST_UNITS = 4
BLOCKS = "ABCDEFGH"
_RNG = np.random.default_rng(0)
AVAILABILITIES, COSTS = _RNG.uniform(0.8, 0.97, len(BLOCKS)).round(3), _RNG.integers(10, 100, len(BLOCKS))
NETWORKS = {  # directed edges, from s to t
    "two trains": "sA AB BC CD Dt sE EF FG GH Ht",
    "bridge ladder": "sA sB AC BD AG BG GC GD CE DF CH DH HE HF Et Ft",
}


def _paths(edges: list[str], start: str = "s") -> list[str]:
    following = [end for begin, end in map(tuple, edges) if begin == start]
    return [""] if start == "t" else [f"{end}{rest}" for end in following for rest in _paths(edges, end)]


def _system(edges: list[str]) -> System:
    needs = " | ".join(" & ".join(path.removesuffix("t")) for path in _paths(edges))
    blocks = (
        {"subsystem": name, "part_of": "Plant", "availability": str(up), "unit_cost": str(cost), "max": str(MOST_UNITS)}
        for name, up, cost in zip(BLOCKS, AVAILABILITIES, COSTS, strict=True)
    )
    return build_system(Table.from_records([{"subsystem": "Plant", "needs": needs}, *blocks]))


def _rows() -> Iterator[list[str]]:
    for name, text in NETWORKS.items():
        edges, times = text.split(), []
        for _ in range(6):  # the first is to warm up
            began = time.perf_counter()
            result = solve(_system(edges))
            times.append(time.perf_counter() - began)
        began = time.perf_counter()
        models = {
            block: FixedEventProbability.from_params(1 - up) for block, up in zip(BLOCKS, AVAILABILITIES, strict=True)
        }
        diagram = NonRepairableRBD([tuple(edge) for edge in edges], models)
        theirs = diagram.redundancy_front(dict(zip(BLOCKS, map(float, COSTS), strict=True)), max_units=MOST_UNITS)
        seconds, ours = time.perf_counter() - began, median(times[1:])
        points = np.array([(design.cost, design.reliability) for design in theirs])
        own = np.column_stack([result.designs.cost, 1 - result.designs.unavailability])
        is_same = points.shape == own.shape and np.allclose(points, own, rtol=1e-12, atol=0)
        same = "yes" if is_same else f"no: {len(points)} designs"
        yield [name, str(result.expected_front), f"{ours:.3g}", f"{seconds:.3g}", f"{seconds / ours:.0f}", same]


def main() -> None:
    header = ["network", "front", "s", "RePyability, s", "times faster", "the same front"]
    print_table("Eight blocks of one to four units", header, _rows())
