"""Designs as files to hand on."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from umrap_app.presentation.design_tables import bill_total_name, bill_units_name, outcomes_of_one
from umrap_app.presentation.labels import demand_note, with_labels
from umrap_app.presentation.run_facts import run_facts, settings_as_stored
from umrap_app.services.jobs import Job, Task
from umrap_app.services.kept_designs import KeptDesigns
from umrap_core.advice.advise import Advice
from umrap_core.advice.designs import item_name
from umrap_core.analysis.purchases import purchase_costs, to_order
from umrap_core.analysis.selection import Selection, requirement_columns
from umrap_core.caps import MAX_WORKBOOK_CELLS
from umrap_core.model.system import System
from umrap_core.model.table import Table
from umrap_core.numerics.arrays import Ints
from umrap_core.solvers.memory import csv_bytes
from umrap_core.tables.formats.xlsx import Sheet
from umrap_core.tables.write import Progress, frame_csv, frame_sheet, workbook

_BYTES_PER_WORKBOOK_CELL = 250
_LIGHT_CELLS = 100_000
"""Take less than a second in any file."""


def export_task(subject: object, make: Callable[[Progress], bytes], designs: int, system: System) -> Task[bytes]:
    """For a file of so many designs."""
    subsystems = len(system.subsystems)
    cells = designs * (2 * subsystems + 10)
    need = max(csv_bytes(designs, subsystems), _BYTES_PER_WORKBOOK_CELL * min(cells, MAX_WORKBOOK_CELLS))

    def work(job: Job) -> bytes:
        job.report(0.0, "export")
        return make(lambda share: job.report(share, "export"))

    return Task("export", subject, work, lambda job: need, is_light=cells <= _LIGHT_CELLS)


def designs_csv(selection: Selection, progress: Progress = lambda share: None) -> bytes:
    return frame_csv(selection.frame_of(selection.exported_rows), progress)


def kept_frame(selection: Selection, kept: KeptDesigns) -> pd.DataFrame:
    """The same columns, for designs that need not be on a front, and each one's label."""
    result, designs, rows = selection.result, kept.designs, kept.rows_in(selection.result)

    def flags(of: np.ndarray) -> list[bool]:
        return [row is not None and bool(of[row]) for row in rows]

    judged = {
        "on_expected_front": flags(result.on_expected_front),
        "on_variance_front": flags(result.on_variance_front),
        **requirement_columns(designs, selection.filters),
        "intersected": flags(selection.intersected),
        "design": kept.labels,
    }
    frame = designs.to_frame(selection.filters.downtime_cost, judged)
    return frame.sort_values("expected_cost", kind="stable")


def workbook_rows(selection: Selection, kept: KeptDesigns) -> Ints:
    """All that qualify or, if those are too many, evenly spaced ones with the shortlist and the kept designs."""
    rows = selection.exported_rows
    room = MAX_WORKBOOK_CELLS // len(selection.frame_of(rows[:1]).columns) - 1
    if len(rows) <= room:
        return rows
    of_kept = [row for row in kept.rows_in(selection.result) if row is not None]
    is_held = np.isin(rows, [selection.answer, *selection.shortlist, *of_kept])
    is_held[np.linspace(0, len(rows) - 1, max(room - is_held.sum(), 2), dtype=int)] = True
    return rows[is_held]


def thinning_note(selection: Selection, rows: Ints) -> list[str]:
    """Empty if these rows are all that qualify."""
    if len(rows) == len(selection.exported_rows):
        return []
    return [
        f"The workbook lists {len(rows):,} of the {len(selection.exported_rows):,} designs that qualify, to keep "
        f"within {MAX_WORKBOOK_CELLS:,} cells: evenly spaced ones, the answer, the shortlist and those chosen. "
        "The CSV has them all."
    ]


def study_workbook(
    selection: Selection, kept: KeptDesigns, advice: Advice, rows: Ints, progress: Progress = lambda share: None
) -> bytes:
    """With these rows of the result. It opens on the summary, which comes last so that the others keep their places."""
    sheets: dict[str, pd.DataFrame | Table | Sheet] = {"Chosen": kept_frame(selection, kept)} if kept.has_own else {}
    marked = np.flatnonzero(rows == selection.answer).tolist() if selection.outcome != "nothing asked" else []
    sheets["Designs"] = frame_sheet(selection.frame_of(rows), marked)
    sheets["Inputs"] = selection.result.system.table
    settings = settings_as_stored(selection.result.settings)
    facts = {"Answer": advice.headline, **run_facts(selection.result, selection.filters, settings)}
    sheets["Settings"] = pd.DataFrame(list(facts.items()), columns=["setting", "value"])
    sheets["Summary"] = _summary(selection, advice, thinning_note(selection, rows))
    return workbook(sheets, "Summary", progress)


def _summary(selection: Selection, advice: Advice, notes: list[str]) -> Sheet:
    design, system = selection.design, selection.result.system
    figures = outcomes_of_one(design, selection.filters).items()
    items = to_order(system, design.design(0))
    bill: list[Sequence[object]] = [
        [item_name(system, item), item.units, price, item.units * price]
        for item, price in zip(items, purchase_costs(system, items), strict=True)
    ]
    currency = f" ({system.currency})" if system.currency else ""
    header = ["Bill of materials", bill_units_name(system), f"Expected price{currency}", f"Amount{currency}"]
    sentences = [*advice.sentences, demand_note(system), *advice.cautions, *notes]
    return Sheet(
        rows=[header, *bill, [bill_total_name(system), None, None, float(design.total("purchase")[0])], [], *figures],
        marked=[len(bill)],
        preface=[with_labels(line) for line in sentences if line],
    )
