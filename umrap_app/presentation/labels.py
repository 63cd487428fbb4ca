"""The designer's words for columns, beliefs and assumptions."""

import re
from collections.abc import Sequence

from umrap_core.advice.service import counts_lost_output, output_in_words
from umrap_core.model.system import Demand, System
from umrap_core.model.table import Table

COLUMN_LABELS = {
    "subsystem": "Subsystem", "option": "Option", "mtbf": "MTBF (h)", "mttr": "MTTR (h)",
    "failure_rate": "Failure rate (/h)", "repair_rate": "Repair rate (/h)", "availability": "Unit availability",
    "unit_cost": "Unit cost", "a": "a", "b": "b", "p": "p", "q": "q", "min": "Min", "max": "Max",
    "required": "Required", "dormancy": "Dormancy", "crews": "Crews", "common_cause": "Common cause",
    "weight": "Weight", "volume": "Volume", "power": "Power", "part_of": "Part of", "needs": "Needs",
    "planned_downtime": "Planned h/year", "yearly_cost": "Yearly cost", "repair_cost": "Repair cost",
    "installed": "Installed", "fed_by": "Fed by", "start_failure": "Start failure", "run_time": "Run time (h)",
    "capacity": "Capacity", "failure_mode": "Failure mode",
}  # fmt: skip
BELIEF_LABELS = {"belief_availability": "Belief in target", "belief_budget": "Belief in budget"}
COUNT_NAMES = {"lost-output": "the output that it loses", "time-short": "the time for which it falls short"}
METHOD_NAMES = {"moabc": "Bee colony with proof (recommended)", "paper": "Bee colony as published", "exact": "Exact"}
_LEVELS_SPELLED = 8
_CODES = "|".join(column for column in COLUMN_LABELS if "_" in column or column in ("mtbf", "mttr"))
_CODE_OR_QUOTE = re.compile(rf'"[^"]*"|\b({_CODES})\b(?!=)')
BELIEF_NOTE = (
    "A belief degree says how firmly the experts' judgement supports a statement, from 0 to 1; "
    "it is not a frequency, so 0.9 does not mean nine years out of ten."
)
ASSUMPTIONS = (
    "The plant works while all its top rows do; a group while what it needs does; a subsystem while enough units do.",
    "Figures are long-run averages with constant failure and repair rates. Planned work counts where it is given.",
    "Rows fail and are repaired independently. A spare takes over at once, unless it is on call and fails to start.",
    "An outage is a stop through failure or, against a demand, a fall below its peak. Planned stops are not outages.",
    "Uncertain inputs follow Liu's uncertainty theory, in which all of them are good or bad together.",
    "A year is 8,760 hours. The budget is on expected cost. A spread is a standard deviation.",
)


def with_labels(message: str) -> str:
    """It names columns as the table's header does. What is quoted, or is to be typed, stays as it is."""
    return _CODE_OR_QUOTE.sub(lambda found: short_label(found[1]) if found[1] else found[0], message)


def short_label(column: str) -> str:
    return COLUMN_LABELS[column].split(" (")[0]


def limit_label(resource: str) -> str:
    return "Limit on " + {"purchase": "purchase cost", "outages": "outages"}.get(resource, f"total {resource}")


def demand_note(system: System) -> str:
    """What the figures were worked out against. Empty without a demand."""
    if system.demand is None:
        return ""
    peak, mean = system.demand[0][0], sum(level * share for level, share in system.demand)
    level = output_in_words(system, peak)
    if len(system.demand) > 1:
        level += f" at its peak, and {output_in_words(system, mean)} on average"
    if counts_lost_output(system):
        return f"The demand is {level}. Downtime is lost output, in hours of the average demand."
    return f"The demand is {level}. Downtime is any time for which the plant falls short of it."


def demand_in_words(demand: Demand) -> str:
    """As it is typed or, for a long curve, in brief."""
    if len(demand) > _LEVELS_SPELLED:
        return f"a curve of {len(demand):,} levels, up to {demand[0][0]:.12g}"
    return ", ".join(f"{level:.12g}:{share * 100:.6g}%" if share < 1 else f"{level:.12g}" for level, share in demand)


def file_stem(study_name: str) -> str:
    """The study's name as the start of a file's name."""
    return "-".join(re.findall(r"\w+", study_name.replace("'", "").lower()))[:60] or "study"


def row_names(table: Table) -> Sequence[str]:
    rows = table.records()
    names = (" · ".join(filter(None, map(row.get, ("subsystem", "option", "failure_mode")))) for row in rows)
    return [name or f"Row {number}" for number, name in enumerate(names, start=1)]
