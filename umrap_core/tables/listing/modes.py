"""Failure modes as an FMEA lists them: with a row for all modes together, or like units that fail in one way."""

import re
from collections import defaultdict

from umrap_core.tables.columns.column_map import ColumnMap
from umrap_core.tables.columns.headers import ESSENTIAL_COLUMNS
from umrap_core.tables.columns.vocabulary import ALL_MODES
from umrap_core.tables.questions import flag
from umrap_core.tables.rows.components import Records
from umrap_core.tables.rows.failure_modes import OWN_COLUMNS
from umrap_core.words.lists import rows_text


def set_modes_aside(records: Records, columns: ColumnMap) -> dict[int, Records]:
    """Each item keeps its first row. Gives its other rows, by the line of the first."""
    if "failure_mode" not in columns.sources:
        return {}
    items = defaultdict(list)
    for line, record in records.items():
        items[record.get("subsystem") or line, record.get("option"), record.get("part_of")].append(line)
    further: dict[int, Records] = {}
    superseded: list[int] = []
    for lines in items.values():
        first = records[lines[0]]
        if all(records[line] == first for line in lines):
            if len(lines) > 1 or not any(map(first.get, ESSENTIAL_COLUMNS)):
                for line in lines:
                    records[line]["failure_mode"] = ""
            continue
        totals = [line for line in lines if re.fullmatch(ALL_MODES, records[line]["failure_mode"], re.IGNORECASE)]
        kept = totals[0] if len(totals) == 1 else lines[0]
        for line in lines:
            records[line]["failure_mode"] = records[line]["failure_mode"] or "unnamed"
        others = {line: records.pop(line) for line in lines if line != kept}
        for other in others.values():
            records[kept] |= {c: text for c, text in other.items() if c not in OWN_COLUMNS and not records[kept].get(c)}
        if len(totals) == 1:
            superseded += others
        else:
            further[kept] = others
    where = flag("where", columns.key(columns.indices("failure_mode")[0]), "MODE")
    if combined := [line for first, others in further.items() for line in (first, *others)]:
        columns.notices.append(
            f"The failure modes of each item are combined into one unit: {rows_text(combined, len(combined))}. Their "
            f"rates add, and the repair time is weighted by rate. You can keep only those that stop it ({where})."
        )
    if superseded:
        columns.notices.append(
            "Left out, since another row gives all failure modes of the item together: "
            f"{rows_text(superseded, len(superseded))}. To use one mode in its place, keep only that ({where})."
        )
    return further


def with_modes(records: Records, further: dict[int, Records]) -> Records:
    """Each mode under the name that its item has by now."""
    whole = {}
    for line, record in records.items():
        whole[line] = record
        names = {column: record[column] for column in ("subsystem", "part_of") if column in record}
        whole |= {other: mode | names for other, mode in further.get(line, {}).items()}
    return whole
