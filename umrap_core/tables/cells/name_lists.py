"""Cells that name rows, with `;` between them: `part_of` and `fed_by`."""

from collections.abc import Container, Iterable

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


def groups_in(cell: str, known: Container[str]) -> list[str]:
    """For `part_of`, where a cell in which no name is known is the whole name of a group that has no row."""
    names = names_in(cell, known)
    return names if not cell or any(name in known for name in names) else [cell]


def known_names(row_names: Iterable[str], part_of_cells: Iterable[str]) -> set[str]:
    """Those of the rows, and of the groups that are only named under `part_of`."""
    return {*row_names, *(cell for cell in part_of_cells if ";" not in cell)} - {""}


def cell_of(names: Iterable[str]) -> str:
    return "; ".join(dict.fromkeys(filter(None, names)))
