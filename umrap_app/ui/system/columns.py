"""Which columns the editor shows, and what it says of each."""

import streamlit as st

from umrap_app.ui.shared import session, widgets
from umrap_app.ui.shared.state import study_state
from umrap_core.model.table import COLUMNS, Table
from umrap_core.tables.rows.components import PAIRS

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
    "Failure modes": ("failure_mode",),
    "Groups": ("part_of", "needs"),
    "What feeds what": ("fed_by",),
    "Backups that stand idle": ("start_failure", "run_time"),
    "Capacity of a unit": ("capacity",),
    "Planned downtime": ("planned_downtime",),
    "Running costs": ("yearly_cost", "repair_cost"),
    "Installed today": ("installed",),
    "Weight, volume and power": ("weight", "volume", "power"),
}
HELP = {
    "subsystem": "The plant needs every row that is not part of a group.",
    "option": "Give rows the same subsystem and different options to make them alternatives.",
    "failure_mode": "Give rows the same subsystem and different failure modes to make them one unit, whose rates add.",
    "part_of": "The group that this row belongs to, or several that share it. A row becomes a group by its Needs.",
    "needs": "Makes the row a group, and says when it works: all, any, a number, or names joined by & and |.",
    "fed_by": "The rows of the same group that feed this one. One of them is enough. If empty: it is a source.",
    "start_failure": "For a backup that stands idle: the chance that a unit does not start when called on, such as 1%.",
    "run_time": "How long a unit on call must run once started, in hours unless the cell says otherwise.",
    "capacity": "One unit's output, such as 40 MW, or its share of the peak, such as 50%. It counts with a demand.",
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
    "min": "The fewest units to buy. If empty: as many as are required. In a group, 0 makes it optional.",
    "max": "The most units to buy. If empty: five more than the fewest. For a group these count its copies.",
    "required": "How many units must work, such as 2, 2oo3 or 3 x 50%. If empty: 1.",
    "dormancy": "A spare's share of the failure rate: active (1), cold (0), or between. If empty: active.",
    "crews": "How many units of this subsystem can be repaired at once. If empty: all.",
    "common_cause": "β: the share of failures that strike all units at once, such as 2%. If empty: none.",
    **dict.fromkeys(("weight", "volume", "power"), "Of one unit. Fill it in, and you can set a limit on the total."),
}
NOTATION = """
| You know | Write |
| --- | --- |
| the value | `50000`, `5 years`, `2d 4h`, `500 FIT` |
| the lowest and highest | `40000-60000`, `50000 ± 20%` or `L(40000, 60000)` |
| the lowest, middle and highest | `4/8/24` or `Z(4, 8, 24)` |
| your belief at several values | `EMP(4:0, 8:0.6, 24:1)` |
| a lognormal variable | `LOGN(6.5, 0.1)` |
| what suppliers can offer, for the search to pick | `CHOOSE(20000, 80000)`, priced by the cost formula |

Add a row with the empty line under the table, or paste rows from a spreadsheet there.
 To delete rows, tick them on the left and press Delete.
"""


def columns_shown(table: Table) -> list[str]:
    shown = table.filled_columns() | {"subsystem", "min", "max"}
    shown |= {column for group in study_state().extra_columns for column in COLUMN_SETS[group]}
    if "availability" not in shown:
        shown |= {time for time, rate in PAIRS if rate not in shown}
    if shown & {"part_of", "needs"}:
        shown |= {"part_of", "needs"}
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
