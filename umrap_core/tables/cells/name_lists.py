"""Cells that name rows, with `;` between them: `part_of` and `fed_by`."""

from collections.abc import Container, Iterable, Mapping

from umrap_core.model.system import RATE_COLUMNS
from umrap_core.words.text import tidy

_MOST_SEMICOLONS_IN_A_NAME = 10


def names_in(cell: str, known: Container[str]) -> list[str]:
    """Each once. A known name stays whole, even if it holds a semicolon."""
    if cell in known:
        return [cell] if cell else []
    pieces, names = cell.split(";"), []
    while pieces:
        lengths = range(min(len(pieces), _MOST_SEMICOLONS_IN_A_NAME + 1), 1, -1)
        length = next((length for length in lengths if ";".join(pieces[:length]).strip() in known), 1)
        names.append(";".join(pieces[:length]).strip())
        del pieces[:length]
    return list(dict.fromkeys(filter(None, names)))


def groups_in(cell: str, groups: Container[str]) -> list[str]:
    """For `part_of`. Unless it names two groups or more, the cell is one group's whole name, as "Pump; motor" is."""
    names = names_in(cell, groups)
    known = [name for name in names if name in groups]
    return names if len(known) > 1 or known == names else [cell]


def group_names(records: Iterable[Mapping[str, str]]) -> set[str]:
    """Those of the rows that have no figures of their own, and those that stand alone under `part_of`."""
    names = set()
    for record in records:
        if not any(map(record.get, (*RATE_COLUMNS, "availability"))):
            names.add(tidy(record.get("subsystem", "")))
        if ";" not in record.get("part_of", ""):
            names.add(tidy(record.get("part_of", "")))
    return names - {""}


def cell_of(names: Iterable[str]) -> str:
    return "; ".join(dict.fromkeys(filter(None, names)))
