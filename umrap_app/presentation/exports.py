"""Designs as files to hand on."""

import numpy as np
import pandas as pd

from umrap_app.presentation.run_facts import run_facts
from umrap_app.services.kept_designs import KeptDesigns
from umrap_core.analysis.selection import Selection, with_requirements
from umrap_core.model.table import Table
from umrap_core.tables.write import workbook
from umrap_core.words.answers import headline


def filtered_frame(selection: Selection) -> pd.DataFrame:
    return selection.frame_of(np.flatnonzero(selection.passed))


def kept_frame(selection: Selection, kept: KeptDesigns) -> pd.DataFrame:
    """The same columns, for designs that need not be on a front, and each one's label."""
    result, designs = selection.result, kept.designs
    rows = [result.row_of(designs.design(row)) for row in range(len(designs))]

    def flags(of: np.ndarray) -> list[bool]:
        return [row is not None and bool(of[row]) for row in rows]

    frame = designs.to_frame().assign(
        on_expected_front=flags(result.on_expected_front), on_variance_front=flags(result.on_variance_front)
    )
    frame = with_requirements(frame, designs, selection.filters)
    frame = frame.assign(intersected=flags(selection.intersected), design=kept.labels)
    return frame.sort_values("expected_cost", kind="stable")


def study_workbook(selection: Selection, kept: KeptDesigns | None) -> bytes:
    sheets: dict[str, pd.DataFrame | Table] = {"Chosen": kept_frame(selection, kept)} if kept else {}
    sheets["Designs"] = filtered_frame(selection)
    sheets["Inputs"] = selection.result.system.table
    facts = {"Answer": headline(selection), **run_facts(selection.result, selection.filters)}
    sheets["Settings"] = pd.DataFrame(list(facts.items()), columns=["setting", "value"])
    return workbook(sheets)
