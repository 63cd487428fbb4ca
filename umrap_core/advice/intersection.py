"""What there is to say of the designs on both fronts."""

import numpy as np

from umrap_core.analysis.selection import Selection
from umrap_core.solvers.result import Result
from umrap_core.words.lists import counted, listed


def intersection_note(selection: Selection) -> str:
    """How many intersected designs qualify or, if none does, why not and what would help."""
    result = selection.result
    total, passed = int(selection.intersected.sum()), int((selection.intersected & selection.passed).sum())
    if passed:
        return f"Of {counted(total, 'intersected design')}, {passed:,} {'qualifies' if passed == 1 else 'qualify'}."
    if not selection.passed.any():
        return "No design meets the requirements, so no intersected design does."
    note = "No design that qualifies is on both fronts: each is beaten on spread by some other design."
    nearest = result.shortfall[selection.passed & result.on_expected_front].min(initial=np.inf)
    if nearest < 1:
        note += f" A tolerance of {max(np.ceil(nearest * 1000), 1) / 10:g}% lets the nearest one in."
    return result.why_no_variance_chart or note


def firm_cell_note(result: Result) -> str:
    """Empty unless a price or rates with no spread pin a subsystem along the variance front."""
    table, designs = result.designs.choice_table, result.designs
    pinned = []
    for column, subsystem in enumerate(result.system.subsystems):
        rows, picks = slice(*table.starts[column : column + 2]), designs.picks[:, column]
        has_firm_price = not table.cost_deviation[rows].any()
        has_firm_rates = table.has_firm_rates[rows].all()
        if subsystem.is_group or not (has_firm_price or has_firm_rates):
            continue
        if len(np.unique(picks[result.on_variance_front])) < len(np.unique(picks[result.on_expected_front])):
            pinned.append(subsystem.name)
    if not pinned:
        return ""
    return (
        f"A firm price or firm rates pin {listed(pinned, 4)} along the variance front, for next to no gain. "
        "That leaves good designs out of the strict intersection."
    )
