"""The table editor."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from umrap_app.presentation.labels import COLUMN_LABELS
from umrap_app.ui.shared import session, widgets
from umrap_app.ui.shared.state import study_state, tab_state
from umrap_core.errors import InputError
from umrap_core.model.table import COLUMNS, Table

COLUMN_SETS = {
    "MTBF and MTTR": ("mtbf", "mttr"),
    "Failure and repair rates": ("failure_rate", "repair_rate"),
    "Availability of a unit": ("availability",),
    "Unit cost": ("unit_cost",),
    "Cost formula (a, b, p, q)": ("a", "b", "p", "q"),
    "Units required (k out of n)": ("required",),
    "Cold and warm spares": ("dormancy",),
    "Repair crews": ("crews",),
    "Common cause": ("common_cause",),
    "Options (alternative components)": ("option",),
    "Weight, volume and power": ("weight", "volume", "power"),
}
_HELP = {
    "subsystem": "Subsystems are in series: all must work.",
    "option": "Give rows the same subsystem and different options to make them alternatives.",
    "part_of": "The group that this row belongs to. If empty: the plant needs this row.",
    "needs": "Makes the row a group, and says when it works: all, any, a number, or names joined by & and |.",
    "planned_downtime": "Hours a year that each unit is out for planned work, one unit at a time.",
    "yearly_cost": "What owning one unit costs a year. It counts once you give the years of service.",
    "repair_cost": "What one repair costs. It counts once you give the years of service.",
    "installed": "How many there are in today's plant, which the answer is then compared with.",
    "mtbf": "Mean time between failures of one unit, in hours unless the cell says otherwise (5 years).",
    "mttr": "Mean time to repair one unit, in hours unless the cell says otherwise (2 days).",
    "failure_rate": "λ: failures of one unit per hour, unless the cell says otherwise (500 FIT).",
    "repair_rate": "μ: repairs per hour, which is 1 / MTTR.",
    "availability": "Of one unit, in place of its MTBF and MTTR.",
    "unit_cost": "What one unit costs, in any one currency.",
    **dict.fromkeys("abpq", "A unit costs its unit cost + a · λ^p + b · μ^q."),
    "min": "The fewest units to buy. If empty: as many as are required.",
    "max": "The most units to buy. If empty: five more than the fewest.",
    "required": "How many units must work. If empty: 1.",
    "dormancy": "A spare's share of the failure rate: active (1), cold (0), or between. If empty: active.",
    "crews": "How many units of this subsystem can be repaired at once. If empty: all.",
    "common_cause": "β: the share of failures that strike all units at once, such as 2%. If empty: none.",
    **dict.fromkeys(("weight", "volume", "power"), "Of one unit. Fill it in, and you can set a limit on the total."),
}
NOTATION = """
| You know | Write |
| --- | --- |
| the value | `50000`, `5 years`, `500 FIT` |
| the lowest and highest | `40000-60000`, `50000 ± 20%` or `L(40000, 60000)` |
| the lowest, middle and highest | `Z(4, 8, 24)` |
| your belief at several values | `EMP(4:0, 8:0.6, 24:1)` |
| a lognormal variable | `LOGN(6.5, 0.1)` |
| what suppliers can offer, for the search to pick | `CHOOSE(20000, 80000)`, priced by the cost formula |

Add a row with the empty line under the table. To delete rows, tick them on the left and press Delete.
"""
_MOST_ROWS_SHOWN, _HEIGHT = 10, 385  # on a laptop, a message under the table is then in view


def columns_shown(table: Table) -> list[str]:
    shown = table.filled_columns() | {"subsystem", "min", "max"}
    shown |= {column for group in study_state().extra_columns for column in COLUMN_SETS[group]}
    if "availability" not in shown:
        shown |= {time for time, rate in (("mtbf", "failure_rate"), ("mttr", "repair_rate")) if rate not in shown}
    if not shown & {"a", "b"}:
        shown.add("unit_cost")
    return [column for column in COLUMNS if column in shown]


def column_picker() -> None:
    def store(groups: list[str]) -> None:
        study_state().extra_columns = groups
        session.renew_widgets()

    filled, extra = session.study().table.filled_columns(), study_state().extra_columns
    offered = [name for name, columns in COLUMN_SETS.items() if name in extra or not set(columns) <= filled]
    st.pills("Also show", offered, selection_mode="multi", **widgets.bound("group_picker", extra, store))


def table_editor() -> Table:
    """Store each edit in the study. Returns the table with the row numbers that the editor shows."""
    key, table = f"editor_{tab_state().generation}", session.study().table
    # The editor holds its edits against the frame it began with, which must therefore stay as it was.
    base = study_state().editor_base
    if key not in st.session_state or base is None:
        columns = columns_shown(table)
        cells = [[row.get(column, "") for column in columns] for row in table.records()]
        base = pd.DataFrame(cells, pd.RangeIndex(1, len(cells) + 1), columns, dtype="string")
        study_state().editor_base = base
    config = {c: st.column_config.TextColumn(COLUMN_LABELS[c], help=_HELP[c]) for c in base.columns}
    edited = st.data_editor(
        base,
        key=key,
        num_rows="dynamic",
        hide_index=False,
        column_config={"_index": st.column_config.NumberColumn("Row", disabled=True, width=45), **config},
        height="content" if len(base) <= _MOST_ROWS_SHOWN else _HEIGHT,
        placeholder="",
    )
    records = edited.fillna("").astype(str).to_dict("records")
    filled = {column for row in records for column, cell in row.items() if cell} | {"subsystem"}
    now = Table.from_records({str(column): row[column] for column in row if column in filled} for row in records)
    if [_cells(row) for row in now.records()] != [_cells(row) for row in table.records()]:
        session.update(table=now)
    deleted = st.session_state[key]["deleted_rows"]
    kept = [row + 1 for row in range(len(base)) if row not in deleted]
    added = range(len(base) + 1, len(base) + 1 + len(edited) - len(kept))
    return replace(session.study().table, lines=(*kept, *added))


def show_problems(error: InputError) -> None:
    """In the editor's own terms: its headers, and no number for a row that it shows without one."""
    base = study_state().editor_base
    numbered = 0 if base is None else len(base)
    lines = []
    for problem in error.problems:
        line = str(replace(problem, column=COLUMN_LABELS.get(problem.column or "")))
        if problem.row and problem.row > numbered:
            line = line.replace(f"Row {problem.row}", f"Added row {problem.row - numbered}", 1)
        lines.append(line)
    widgets.say("error", *lines)


def _cells(row: dict[str, str]) -> dict[str, str]:
    return {column: cell for column, cell in row.items() if cell}


def set_cell(row: int, column: str, text: str) -> None:
    records = session.study().table.records()
    records[row][column] = text
    session.update(table=Table.from_records(records))
    session.renew_widgets()
