"""Table 5 of Guo et al. 2014, worked out again."""

import csv
from dataclasses import dataclass

from umrap_core.examples import EXAMPLES, FOLDER
from umrap_core.model.design_text import parse_design
from umrap_core.model.designs import Designs
from umrap_core.model.settings import Settings
from umrap_core.solvers.run import run
from umrap_core.tables.read import ImportOptions, read_table


@dataclass(frozen=True)
class Table5Row:
    design: str
    printed: tuple[float, ...]
    """E[U], E[C], V[U] and V[C]."""
    computed: tuple[float, ...]
    on_expected_front: bool
    on_variance_front: bool


def table_5() -> list[Table5Row]:
    system = read_table(EXAMPLES["paper"].path.read_bytes(), ImportOptions()).checked_system()
    _, *lines = csv.reader((FOLDER / "paper_table5.csv").read_text(encoding="utf-8").splitlines())
    designs = [parse_design(system, line[1:7]) for line in lines]
    scored, fronts = Designs.of(system, designs), run(system, Settings(method="exact"))
    computed = zip(
        scored.unavailability, scored.cost, scored.unavailability_spread**2, scored.cost_spread**2, strict=True
    )
    rows = []
    for line, design, values in zip(lines, designs, computed, strict=True):
        row = fronts.row_of(design)
        flags = (row is not None and bool(on[row]) for on in (fronts.on_expected_front, fronts.on_variance_front))
        rows.append(Table5Row("-".join(line[1:7]), tuple(map(float, line[7:])), values, *flags))
    return rows
