"""A row of a file as a row of the table: text that the editor reads to the same values."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from umrap_core.errors import InputError, Problem
from umrap_core.model.distributions import unavailability_of
from umrap_core.model.system import RATE_COLUMNS
from umrap_core.model.table import TEXT_COLUMNS
from umrap_core.tables.cells.decimal_mark import points_in_doubt
from umrap_core.tables.cells.notation import CellReader, Notation, percentiles
from umrap_core.tables.cells.numerals import Mark, number_text
from umrap_core.tables.cells.units import COUNT_COLUMNS, MONEY_COLUMNS, Unit, find_unit
from umrap_core.tables.columns.column_map import ColumnMap, SourceColumn
from umrap_core.tables.columns.names import joined
from umrap_core.tables.columns.vocabulary import PLACEHOLDERS
from umrap_core.tables.formats.escaping import unescape
from umrap_core.tables.formats.grid import Row
from umrap_core.tables.rows.components import NAME_COLUMNS, PAIRS, is_usable
from umrap_core.words.text import quoted, tidy

_NAMING = (*NAME_COLUMNS, "failure_mode")
_IN_MULTIPLES = re.compile("thousand|million|billion")


@dataclass
class Converter:
    columns: ColumnMap
    mark: Mark
    is_mark_stated: bool
    faults: list[Problem] = field(default_factory=list)
    blanked: dict[int, str] = field(default_factory=dict)
    """The rows in which a cell such as n/a was taken as empty, with its text."""
    idle: dict[int, str] = field(default_factory=dict)
    """The rows whose availability is neither usable nor needed, with its text."""
    own_units: set[int] = field(default_factory=set)
    """The file's columns in which some cell states a unit."""
    bare: set[int] = field(default_factory=set)
    """And those in which some cell does not."""
    doubts: list[str] = field(default_factory=list)

    def record(self, row: Row) -> dict[str, str]:
        sources = self.columns.sources
        record = {column: joined(row, self.columns.indices(column)) for column in sources if column in _NAMING}
        texts = {c: [_text(row, index) for index in self.columns.indices(c)] for c in sources if c not in _NAMING}
        given = {column for column, cells in texts.items() if any(c and c.lower() not in PLACEHOLDERS for c in cells)}
        for column, cells in texts.items():
            if column in given or (any(cells) and _is_needed(column, given)):
                record[column] = self._cell(row, column, cells, is_needed=_is_needed(column, given))
            else:
                record[column] = ""
                if any(cells):
                    self.blanked[row.line] = next(filter(None, cells))
        if "unavailability" in record:
            _take_unavailability(record)
        return record

    def _cell(self, row: Row, column: str, cells: Sequence[str], *, is_needed: bool) -> str:
        sources = self.columns.sources[column]
        text = " .. ".join(filter(None, cells))
        is_word = text[0].isalpha() or text[1:2] in ("N", "n")  # cold, N+1 or 2N
        if column in TEXT_COLUMNS or (is_word and column in COUNT_COLUMNS and is_usable(text, column)):
            return text
        if column == "dormancy" and text[0].isalpha():
            return text
        try:
            if text.lower() in PLACEHOLDERS:
                raise InputError(f"{quoted(text)} counts as empty, and this value is needed. Give it.")
            notation = self._notation(row, column, sources, cells)
        except InputError as error:
            if column == "availability" and not is_needed:
                self.idle[row.line] = text
                return ""
            self.faults.append(Problem(str(error), row.line, column.replace("unavailability", "availability")))
            # In the editor, the cell must neither pass for good nor lose its unit while it is mended.
            unit = sources[0].unit
            text = f"{text} {unit.label}" if unit and unit.factor != 1 else text
            return text if _in_editor(text, column) is None and column != "unavailability" else f"? {text}"
        if column == "availability" and not is_needed and not is_usable(str(notation), column):
            self.idle[row.line] = text
            return ""
        as_typed = (text, f"{text} {notation.label}") if len(cells) == 1 and column != "unavailability" else ()
        return next((each for each in as_typed if _in_editor(each, column) == notation), str(notation))

    def _notation(self, row: Row, column: str, sources: Sequence[SourceColumn], cells: Sequence[str]) -> Notation:
        given = {s: cell for s, cell in zip(sources, cells, strict=True) if cell and cell.lower() not in PLACEHOLDERS}
        parts = {source: self._read(row, column, source, cell) for source, cell in given.items()}
        notation = _as_one(parts, sources)
        if column == "failure_rate" and (index := self.columns.quantity_index) is not None:
            return _per_unit(notation, _text(row, index), self.columns.shown(index))
        return notation.complement() if column == "unavailability" else notation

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
        if (scale := dict(row.scales).get(source.index)) and _IN_MULTIPLES.match(unit.label):
            unit = replace(unit, factor=unit.factor / scale)  # the header speaks of the number as it is shown
        mark = Mark.POINT if source.index in row.numeric else self.mark
        notation, own_units = CellReader(column, mark, unit).read_with_units(text)
        (self.own_units if own_units else self.bare).add(source.index)
        if column in MONEY_COLUMNS and unit.factor != 1 and any(own.currency for own in own_units):
            raise InputError(f"{quoted(text)} has a currency in a column of {unit.label}. Write the bare number.")
        expected = unit.currency if column in MONEY_COLUMNS else unit.label
        if column == "capacity" and notation.label in ("", "%"):
            return replace(notation, label=notation.label or expected)
        if notation.label and expected and notation.label != expected:
            raise InputError(
                f"{quoted(text)} is in {notation.label}, and its column in {expected}. Convert it to {expected}."
            )
        is_point_assumed = mark is not Mark.COMMA and not self.is_mark_stated and source.index not in row.numeric
        if unit.currency == "€" and is_point_assumed and (doubt := points_in_doubt(text, column, row.line)):
            self.doubts.append(doubt)
        return replace(notation, label=notation.label or unit.currency)


def _as_one(parts: Mapping[SourceColumn, Notation], sources: Sequence[SourceColumn]) -> Notation:
    """The cells that are given, of a figure that may be spread over columns."""
    notations = list(parts.values())
    if len(parts) == 1 and next(iter(parts)).belief in (None, 0.5):
        return notations[0]
    beliefs = [source.belief for source in parts if source.belief is not None]
    has_ends = len(beliefs) > 1 if beliefs else sources[0] in parts and sources[-1] in parts
    if not has_ends or any(part.kind for part in notations) or len({part.label for part in notations}) > 1:
        raise InputError("A range over several columns needs a plain number at each end. Give both, or one figure.")
    values, label = tuple(part.values[0] for part in notations), notations[0].label
    if beliefs:
        return percentiles(values, beliefs, label)
    return Notation("L" if len(parts) == 2 else "Z", values, label=label)


def _per_unit(total: Notation, quantity: str, header: str) -> Notation:
    count = _in_editor(quantity, "")
    if count is None or count.kind or count.values[0] < 1:
        raise InputError(f"The rate is a total, and {quoted(quantity)} under {header} is no count. Give one.")
    if total.kind == "LOGN":
        return replace(total, values=(total.values[0] - math.log(count.values[0]), total.values[1]))
    return replace(total, values=tuple(float(f"{value / count.values[0]:.15g}") for value in total.values))


def _take_unavailability(record: dict[str, str]) -> None:
    """It is an availability by now. Beside one plain time it gives the other, which says more."""
    text = record.pop("unavailability")
    record["availability"] = text or record.get("availability", "")
    given = [column for column in RATE_COLUMNS if record.get(column)]
    if len(given) != 1 or not (is_usable(text or "?", "availability") and is_usable(record[given[0]], given[0])):
        return
    share, figure = CellReader("availability").read(text), CellReader(given[0]).read(record[given[0]])
    if not share.kind and not figure.kind and share.values[0] < 1:
        hours = 1 / figure.values[0] if given[0].endswith("rate") else figure.values[0]
        odds = share.values[0] / unavailability_of(share.values[0])
        column, value = ("mttr", hours / odds) if given[0] in PAIRS[0] else ("mtbf", hours * odds)
        record[column] = number_text(float(f"{value:.12g}"))
        del record["availability"]


def _text(row: Row, index: int) -> str:
    return tidy(unescape(row.cell(index)))


def _is_needed(column: str, given: set[str]) -> bool:
    """Whether a cell that says n/a leaves its row without something that it must have."""
    has_rates = [bool(given.intersection(pair)) for pair in PAIRS]
    if column in ("availability", "unavailability"):
        return not all(has_rates)
    has_share = bool(given & {"availability", "unavailability"})
    return any(column in pair and not has and not has_share for pair, has in zip(PAIRS, has_rates, strict=True))


def _in_editor(text: str, column: str) -> Notation | None:
    try:
        return CellReader(column).read(text)
    except InputError:
        return None
