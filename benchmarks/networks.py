"""The 384 network cases of Feng, Chen, Che and Chu, doi:10.1287/ijoc.2024.0842, from the folder UMRAP_PUBLIC_DATA."""

import os
import time
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from benchmarks.common import print_table
from umrap_core import System, solve
from umrap_core.model.table import Table
from umrap_core.tables.rows.system import build_system

_ROUNDING = 1e-9  # the known availabilities have ten digits


def network_cases(folder: Path, every: int = 1) -> Iterator[tuple[pd.Series, System, dict[str, float]]]:
    """Each is one group that needs any of its minimal paths, with 1 to 6 mixed units a member, and two limits."""
    cases, components, structures = (
        pd.read_csv(folder / f"{name}.csv") for name in ("cases", "components", "structures")
    )
    for _, case in cases[::every].iterrows():
        paths = structures.minimal_path[structures.system == case.system]
        needs = " | ".join(" & ".join(f"S{member}" for member in path.split()) for path in paths)
        rows = [{"subsystem": "Network", "needs": needs}]
        for unit in components[components.instance == case.instance].itertuples():
            figures = {
                "availability": unit.reliability,
                "unit_cost": unit.resource1,
                "weight": unit.resource1,
                "volume": unit.resource2,
            }
            names = {"subsystem": f"S{unit.subsystem}", "option": f"type {unit.type}", "part_of": "Network", "max": "6"}
            rows.append(names | {column: str(figure) for column, figure in figures.items()})
        yield case, build_system(Table.from_records(rows)), {"weight": case.limit1, "volume": case.limit2}


def _outcomes(folder: Path) -> pd.DataFrame:
    outcomes = []
    for case, system, limits in network_cases(folder):
        began = time.perf_counter()
        result = solve(system, mix=True, limits=limits)
        seconds, best = time.perf_counter() - began, 1 - result.designs.unavailability.min()
        outcomes.append({
            "members": len(system.names) - 1,
            "seconds": seconds,
            "published": case.published_seconds,
            "reached": best >= case.best_known - _ROUNDING,
            "better": best > case.best_known + _ROUNDING,
            "above proved": case.proved and best > case.best_known + _ROUNDING,
            "complete": result.expected_front.status == "complete",
        })  # fmt: skip
    return pd.DataFrame(outcomes)


def _row(name: object, cases: pd.DataFrame) -> list[object]:
    counts = [int(cases[column].sum()) for column in ("reached", "better", "above proved", "complete")]
    times = (cases.seconds.median(), cases.seconds.max(), cases.published.median(), cases.published.max())
    return [name, len(cases), *counts, *(f"{seconds:.3g}" for seconds in times)]


def main() -> None:
    if not (folder := os.environ.get("UMRAP_PUBLIC_DATA")):
        print("\nThe networks are other people's data. Set UMRAP_PUBLIC_DATA to the folder that holds networks/.")
        return
    _, system, limits = next(network_cases(Path(folder) / "networks"))
    solve(system, mix=True, limits=limits)  # warm
    outcomes = _outcomes(Path(folder) / "networks")
    header = ["members", "cases", "best known reached", "beaten", "above a proved one", "front proved complete"]
    header += ["median, s", "longest, s", "Gurobi median, s", "Gurobi longest, s"]
    print_table("Networks", header, [*(_row(*pair) for pair in outcomes.groupby("members")), _row("all", outcomes)])
