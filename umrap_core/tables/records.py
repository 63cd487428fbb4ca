"""A row of a file as a row of the table: text that the editor reads to the same values."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from umrap_core.errors import InputError, Problem
from umrap_core.model.table import TEXT_COLUMNS
from umrap_core.tables.cells.notation import CellReader, Notation
from umrap_core.tables.cells.numerals import Mark
from umrap_core.tables.cells.units import MONEY_COLUMNS, Unit, find_unit
from umrap_core.tables.columns.mapping import ColumnMap, SourceColumn
from umrap_core.tables.columns.vocabulary import PLACEHOLDERS
from umrap_core.tables.formats.escaping import unescape
from umrap_core.tables.formats.grid import Row
from umrap_core.tables.rows.components import NAME_COLUMNS, PAIRS
from umrap_core.words.text import quoted, tidy

_NOTES = re.compile("note|comment|remark|description", re.IGNORECASE)
_BARE_NUMBER = re.compile(r"[$£€]?[0-9.]+")
_SPLIT_NUMBER = re.compile(r"(?<![0-9.])[0-9]{1,3},[0-9]{3}(?![0-9])")


@dataclass
class Converter:
    columns: ColumnMap
    mark: Mark
    faults: list[Problem] = field(default_factory=list)
    blanked: dict[int, str] = field(default_factory=dict)
    """The rows in which a cell such as n/a was taken as empty, with its text."""
    own_units: set[int] = field(default_factory=set)
    """The file's columns in which some cell states a unit."""
    bare: set[int] = field(default_factory=set)
    """And those in which some cell does not."""

    def record(self, row: Row) -> dict[str, str]:
        """All but the names."""
        sources = {column: group for column, group in self.columns.sources.items() if column not in NAME_COLUMNS}
        texts = {column: [_text(row, source.index) for source in group] for column, group in sources.items()}
        given = {column for column, cells in texts.items() if any(c and c.lower() not in PLACEHOLDERS for c in cells)}
        record = {}
        for column, cells in texts.items():
            if column in given or (any(cells) and _is_needed(column, given)):
                record[column] = self._cell(row, column, sources[column], cells)
            else:
                record[column] = ""
                if any(cells):
                    self.blanked[row.line] = next(filter(None, cells))
        return record

    def _cell(self, row: Row, column: str, sources: Sequence[SourceColumn], cells: Sequence[str]) -> str:
        text = " .. ".join(filter(None, cells))
        if column in TEXT_COLUMNS or (column == "dormancy" and text[0].isalpha()):
            return text
        try:
            if len(cells) > 1:
                return str(self._range(row, column, sources, cells))
            notation = self._read(row, column, sources[0], text)
        except InputError as error:
            self.faults.append(Problem(str(error), row.line, column))
            # In the editor, the cell must neither pass for good nor lose its unit while it is mended.
            unit = sources[0].unit
            text = f"{text} {unit.label}" if unit and unit.factor != 1 else text
            return text if _in_editor(text, column) is None else f"? {text}"
        return text if _in_editor(text, column) == notation else str(notation)

    def _range(self, row: Row, column: str, sources: Sequence[SourceColumn], cells: Sequence[str]) -> Notation:
        is_given = [bool(cell) and cell.lower() not in PLACEHOLDERS for cell in cells]
        parts = [self._read(row, column, sources[i], cells[i]) for i, given in enumerate(is_given) if given]
        if len(parts) == 1:
            return parts[0]
        if not (is_given[0] and is_given[-1]) or any(part.kind for part in parts) or len({p.label for p in parts}) > 1:
            raise InputError("A range over several columns needs a plain number at each end. Give both, or one figure.")
        return Notation("L" if len(parts) == 2 else "Z", tuple(part.values[0] for part in parts), label=parts[0].label)

    def _read(self, row: Row, column: str, source: SourceColumn, text: str) -> Notation:
        unit = source.unit or Unit("")
        if source.unit_index is not None:
            stated = _text(row, source.unit_index)
            found = find_unit(stated[:100], column)
            if found is None:
                raise InputError(
                    f"{quoted(stated)} under {self.columns.shown(source.unit_index)} is no unit. Give one."
                )
            unit = found
        mark = Mark.POINT if source.index in row.numeric else self.mark
        notation, own_units = CellReader(column, mark, unit).read_with_units(text)
        (self.own_units if own_units else self.bare).add(source.index)
        if column in MONEY_COLUMNS and unit.factor != 1 and any(own.currency for own in own_units):
            raise InputError(f"{quoted(text)} has a currency in a column of {unit.label}. Write the bare number.")
        expected = unit.currency if column in MONEY_COLUMNS else unit.label
        if notation.label and expected and notation.label != expected:
            raise InputError(f"{quoted(text)} is in {notation.label}, and its column in {expected}. Convert it.")
        return notation if source.unit_index is None else replace(notation, label=notation.label or unit.currency)


def misaligned(rows: Sequence[Row], columns: ColumnMap, delimiter: str) -> Mapping[int, str]:
    """The rows of a text file whose cells cannot be trusted to lie under their headers, with the reason."""
    width = columns.layout.header_width
    if not delimiter or columns.layout.transposed:
        return {}
    has_gaps_at_end = any(not row.cell(width - 1) for row in rows)
    has_exact_rows = any(len(row.cells) <= width for row in rows)
    cure = {
        ",": "Put quotes round a cell that holds a comma, such as 1,5 or 50,000.",
        " ": "Separate the columns by tabs or commas.",
    }.get(delimiter, "Look for a separator too many, or give the last column a header.")
    faults = {}
    for row in rows:
        count = len(row.cells)
        # A split cell pushes the rest to the right, which an empty last column would hide.
        may_be_pushed = count > width and has_gaps_at_end and has_exact_rows and bool(row.cell(width - 1))
        if any(row.cells[width:]) or may_be_pushed or (delimiter == " " and count != width):
            faults[row.line] = f"The row has {count} cells under {width} headers. {cure}"
    # Or the last part of a split number lands under a column of notes, which short rows leave out.
    after = max(columns.used, default=0) + 1
    if delimiter == "," and after < width and _NOTES.search(columns.layout.headers[after]):
        for row in rows:
            if _BARE_NUMBER.fullmatch(row.cell(after).strip()) and _SPLIT_NUMBER.search(
                ",".join(row.cells[: after + 1])
            ):
                faults.setdefault(row.line, f"A number stands under {columns.shown(after)}. {cure}")
    return faults


def _text(row: Row, index: int) -> str:
    return tidy(unescape(row.cell(index)))


def _is_needed(column: str, given: set[str]) -> bool:
    """Whether a cell that says n/a leaves its row without something that it must have."""
    has_rates = [bool(given.intersection(pair)) for pair in PAIRS]
    if column == "availability":
        return not all(has_rates)
    return any(
        column in pair and not has and "availability" not in given for pair, has in zip(PAIRS, has_rates, strict=True)
    )


def _in_editor(text: str, column: str) -> Notation | None:
    try:
        return CellReader(column).read(text)
    except InputError:
        return None
