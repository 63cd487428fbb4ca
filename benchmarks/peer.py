"""Fronts, outages and capacity on plain figures, beside RePyability."""

import time
from collections.abc import Iterator
from itertools import pairwise
from statistics import median

import numpy as np
from repyability import NonRepairableRBD, RepairableRBD
from surpyval import Exponential, FixedEventProbability

from benchmarks.common import print_table, system_of
from umrap_core import System, evaluate, solve
from umrap_core.model.system import COUNTS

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


def _network(edges: list[str]) -> dict[str, str]:
    return {"subsystem": "Plant", "needs": " | ".join(" & ".join(path.removesuffix("t")) for path in _paths(edges))}


def _system(edges: list[str]) -> System:
    blocks = (
        {"subsystem": name, "part_of": "Plant", "availability": str(up), "unit_cost": str(cost), "max": str(MOST_UNITS)}
        for name, up, cost in zip(BLOCKS, AVAILABILITIES, COSTS, strict=True)
    )
    return system_of(_network(edges), *blocks)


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


def _repairable(mtbf: float, mttr: float) -> dict[str, object]:
    return {"reliability": Exponential.from_params([1 / mtbf]), "repairability": Exponential.from_params([1 / mttr])}


def _outages() -> Iterator[tuple[str, float, float]]:
    times = dict(zip(BLOCKS, _RNG.uniform([500, 5], [9000, 90], (len(BLOCKS), 2)).round().tolist(), strict=True))
    for name, text in NETWORKS.items():
        blocks = ({"subsystem": b, "part_of": "Plant", "mtbf": mtbf, "mttr": mttr} for b, (mtbf, mttr) in times.items())
        ours = evaluate(system_of(_network(text.split()), *blocks), [1] * (len(BLOCKS) + 1)).iloc[0]
        theirs = RepairableRBD(list(map(tuple, text.split())), {b: _repairable(*times[b]) for b in BLOCKS})
        yield f"{name}: outages a year", ours.outages_per_year, 8760 / theirs.mean_up_time()
        yield f"{name}: their mean hours", ours.mean_outage_hours, theirs.mean_down_time()


def _capacity() -> Iterator[tuple[str, float, float]]:
    """Three stages in series, each of units side by side, on a load curve."""
    stages = {"Separator": (2, 60, 40_000, 36), "Compressor": (4, 40, 3500, 50), "Pump": (3, 65, 6000, 30)}
    demand = {120.0: 0.4, 95.0: 0.35, 60.0: 0.25}
    rows = [{"subsystem": s, "capacity": size, "mtbf": up, "mttr": down} for s, (_, size, up, down) in stages.items()]
    design = [stage[0] for stage in stages.values()]
    lost, short = (evaluate(system_of(*rows), design, demand=demand, count=count).iloc[0] for count in COUNTS)
    units = [[(name, unit) for unit in range(stage[0])] for name, stage in stages.items()]
    layers = pairwise([[("s", 0)], *units, [("t", 0)]])
    edges = [(start, end) for before, after in layers for start in before for end in after]
    models = {unit: _repairable(*stages[unit[0]][2:]) for layer in units for unit in layer}
    output = RepairableRBD(
        edges, models, capacity={unit: stages[unit[0]][1] for unit in models}
    ).capacity_distribution()
    unserved = sum(8760 * share * level * (1 - output.delivered_fraction(level)) for level, share in demand.items())
    yield "three stages: output lost a year", lost.unserved_per_year, unserved
    unmet = sum(share * (1 - output.meets(level)) for level, share in demand.items())
    yield "three stages: hours short a year", short.downtime_hours_per_year, 8760 * unmet


def main() -> None:
    header = ["network", "front", "s", "RePyability, s", "times faster", "the same front"]
    print_table("Eight blocks of one to four units", header, _rows())
    figures = [[name, f"{ours:.10g}", f"{theirs:.10g}"] for name, ours, theirs in (*_outages(), *_capacity())]
    print_table("One design's figures", ["figure", "UMRAP", "RePyability"], figures)
