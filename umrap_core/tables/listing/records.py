"""A row of a file as a row of the table: text that the editor reads to the same values."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from umrap_core.errors import InputError, Problem
from umrap_core.model.distributions import unavailability_of
from umrap_core.model.system import RATE_COLUMNS
from umrap_core.model.table import COLUMNS, TEXT_COLUMNS
from umrap_core.tables.cells.decimal_mark import find_mark, points_in_doubt
from umrap_core.tables.cells.notation import CellReader, Notation, added, percentiles
from umrap_core.tables.cells.numerals import Mark, number_text
from umrap_core.tables.cells.units import COUNT_COLUMNS, MONEY_COLUMNS, Unit, find_unit
from umrap_core.tables.columns.column_map import Column, ColumnMap, Source
from umrap_core.tables.formats.grid import Row
from umrap_core.tables.listing.listing import Change, Edit, Listing
from umrap_core.tables.notices import Cure, Notice, note, warning
from umrap_core.tables.options import LINK_TARGETS
from umrap_core.tables.rows.components import NAME_COLUMNS, PAIRS, is_usable
from umrap_core.tables.vocabulary import is_a
from umrap_core.words.text import quoted

_NAMING = (*NAME_COLUMNS, "failure_mode")
_IN_MULTIPLES = re.compile("thousand|million|billion")


def parse_cells(listing: Listing) -> Iterator[Change]:
    mapping = listing.mapping
    mark, doubt = _decimal_mark(listing)
    if doubt:
        yield note(doubt, Cure("If that is wrong, state the decimal mark", "decimal"))
    emptied: dict[int, str] = {}
    idle: dict[int, str] = {}
    for line, row in listing.rows.items():
        cells = list(_Parser(mapping, row, mark).cells())
        faults = [Problem(cell.fault, line, cell.target.replace("unavail", "avail")) for cell in cells if cell.fault]
        yield Edit(line, _with_unavailability_taken({cell.target: cell.text for cell in cells}))
        yield from faults
        if mark is not Mark.COMMA and not mapping.options.decimal:
            yield from _points_in_doubt(mapping, row)
        for cell in cells:
            if cell.passed_over and not faults:
                (emptied if is_a("empty_cell", cell.passed_over) else idle)[line] = cell.passed_over
    if emptied:
        yield note(f"Cells such as {quoted(next(iter(emptied.values())))} count as empty", rows=emptied)
    if idle:
        what = f"Cells such as {quoted(next(iter(idle.values())))} are no availability from 0 to 1, and are left out"
        yield note(f"{what}, since the failure and repair figures are used", rows=idle)


def _decimal_mark(listing: Listing) -> tuple[Mark, str]:
    mapping, layout = listing.mapping, listing.mapping.layout
    if mapping.options.decimal:
        return Mark(mapping.options.decimal), ""
    figures = [source for source in mapping.sources if source.target not in (*TEXT_COLUMNS, *LINK_TARGETS)]
    figures = [source for source in figures if not _is_idle_capacity(source, mapping)]
    cells = dict.fromkeys(
        (row.cell(source.column.index), source.target)
        for row in (*layout.sample, *listing.rows.values())  # rows that are not kept are evidence too
        for source in figures
        if source.column.index not in row.numeric
    )
    is_own_workbook = not layout.delimiter and set(layout.headers) <= set(COLUMNS)
    return find_mark(cells, points_expected=layout.delimiter == "," or is_own_workbook)


def _is_idle_capacity(source: Source, mapping: ColumnMap) -> bool:
    """Without a demand it must change nothing, so it is read by the editor's rule."""
    return source.target == "capacity" and not mapping.options.has_demand and source.column not in mapping.told


def _points_in_doubt(mapping: ColumnMap, row: Row) -> Iterator[Notice]:
    """In a column of euros, 3.500 is often thousands."""
    for source in mapping.sources:
        unit = find_unit(source.unit_column.text(row)[:100], source.target) if source.unit_column else source.unit
        is_typed_in_euros = unit and unit.currency == "€" and source.column.index not in row.numeric
        if is_typed_in_euros and (doubt := points_in_doubt(source.column.text(row), source.target, row.line)):
            yield warning(doubt.removesuffix("."))


@dataclass(frozen=True)
class _Cell:
    target: str
    text: str
    fault: str = ""
    passed_over: str = ""
    """What stood there, if the cell is taken as empty."""


class _Parser:
    def __init__(self, mapping: ColumnMap, row: Row, mark: Mark) -> None:
        self.mapping, self.row, self.mark = mapping, row, mark
        self.texts = {column: column.text(row) for column in mapping.used}

    def cells(self) -> Iterator[_Cell]:
        given = {source.target for source in self._given(self.mapping.sources)}
        for target, sources in self.mapping.by_target.items():
            texts = [text for source in sources if (text := self.texts[source.column])]
            if target in _NAMING or (target in TEXT_COLUMNS and target in given):
                yield _Cell(target, " ".join(texts))
            elif target in (*LINK_TARGETS, "delay"):
                continue
            elif target in given or (texts and _is_needed(target, given)):
                yield self._figure(target, " .. ".join(texts), is_needed=_is_needed(target, given))
            else:
                yield _Cell(target, "", passed_over=max(texts, default=""))

    def _given(self, sources: Sequence[Source]) -> list[Source]:
        return [s for s in sources if (text := self.texts[s.column]) and not is_a("empty_cell", text)]

    def _figure(self, target: str, text: str, *, is_needed: bool) -> _Cell:
        sources = self.mapping.by_target[target]
        is_word = text[0].isalpha() or text[1:2] in ("N", "n")  # cold, N+1 or 2N
        if is_word and (target == "dormancy" or (target in COUNT_COLUMNS and is_usable(text, target))):
            return _Cell(target, text)
        is_idle = target == "availability" and not is_needed
        try:
            notation = self._notation(target, text)
        except InputError as error:
            if is_idle:
                return _Cell(target, "", passed_over=text)
            return _Cell(target, _left_bad(text, sources[0]), str(error))
        if is_idle and not is_usable(str(notation), target):
            return _Cell(target, "", passed_over=text)
        as_typed = (text, f"{text} {notation.label}") if len(sources) == 1 and target != "unavailability" else ()
        same_in_editor = (each for each in as_typed if CellReader(target).read_or_none(each) == notation)
        return _Cell(target, next(same_in_editor, str(notation)))

    def _notation(self, target: str, text: str) -> Notation:
        sources = self.mapping.by_target[target]
        if not (given := self._given(sources)):
            raise InputError(f"{quoted(text)} counts as empty, and this value is needed. Give it.")
        notation = _as_one({source: self._read(source) for source in given}, sources)
        if quantity := sources[0].divided_by:
            return _per_unit(notation, quantity, self.row)
        if target == "mttr" and (delays := self._given(self.mapping.by_target.get("delay", ()))):
            return added([notation, *map(self._read, delays)])
        return notation.complement() if target == "unavailability" else notation

    def _read(self, source: Source) -> Notation:
        target, text, unit = source.target, self.texts[source.column], self._unit(source)
        mark = Mark.TYPED if _is_idle_capacity(source, self.mapping) else self.mark
        mark = Mark.POINT if source.column.index in self.row.numeric else mark
        notation = CellReader(target, mark, unit).read(text)
        if target in MONEY_COLUMNS and unit.factor != 1 and any(own.currency for own in notation.units):
            raise InputError(f"{quoted(text)} has a currency in a column of {unit.label}. Write the bare number.")
        expected = unit.currency if target in MONEY_COLUMNS else unit.label
        if notation.label not in ("", "%", expected) and expected:
            raise InputError(
                f"{quoted(text)} is in {notation.label}, and its column in {expected}. Convert it to {expected}."
            )
        return replace(notation, label=notation.label or (expected if target == "capacity" else unit.currency))

    def _unit(self, source: Source) -> Unit:
        unit = source.unit or Unit("")
        if source.unit_column:
            stated = self.texts[source.unit_column]
            if (found := find_unit(stated[:100], source.target)) is None:
                raise InputError(f"{quoted(stated)} under {source.unit_column} is no unit. Give one.")
            unit = found
        if (scale := dict(self.row.scales).get(source.column.index)) and _IN_MULTIPLES.match(unit.label):
            return replace(unit, factor=unit.factor / scale)  # the header speaks of the number as it is shown
        return unit


def _left_bad(text: str, source: Source) -> str:
    """In the editor, a faulty cell must neither pass for good nor lose its unit while it is mended."""
    text = f"{text} {source.unit.label}" if source.unit and source.unit.factor != 1 else text
    stays_bad = source.target != "unavailability" and CellReader(source.target).read_or_none(text) is None
    return text if stays_bad else f"? {text}"


def _as_one(parts: Mapping[Source, Notation], sources: Sequence[Source]) -> Notation:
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


def _per_unit(total: Notation, quantity: Column, row: Row) -> Notation:
    count = CellReader("").read_or_none(quantity.text(row))
    if count is None or count.kind or count.values[0] < 1:
        raise InputError(
            f"The rate is a total, and {quoted(quantity.text(row))} under {quantity} is no count. Give one."
        )
    if total.kind == "LOGN":
        return replace(total, values=(total.values[0] - math.log(count.values[0]), total.values[1]))
    return replace(total, values=tuple(float(f"{value / count.values[0]:.15g}") for value in total.values))


def _with_unavailability_taken(cells: dict[str, str]) -> dict[str, str]:
    """It is an availability by now. Beside one plain time it gives the other, which says more."""
    if "unavailability" not in cells:
        return cells
    record = {column: text for column, text in cells.items() if column not in ("availability", "unavailability")}
    given = [column for column in RATE_COLUMNS if record.get(column)]
    share = _plain_value(cells["unavailability"], "availability")
    figure = _plain_value(record[given[0]], given[0]) if len(given) == 1 else 0
    if not (figure and 0 < share < 1):
        return record | {"availability": cells["unavailability"] or cells.get("availability", "")}
    hours, odds = 1 / figure if given[0].endswith("rate") else figure, share / unavailability_of(share)
    column, value = ("mttr", hours / odds) if given[0] in PAIRS[0] else ("mtbf", hours * odds)
    return record | {column: number_text(float(f"{value:.12g}"))}


def _plain_value(text: str, column: str) -> float:
    """0 for a range, or a cell that cannot be used."""
    notation = CellReader(column).read_or_none(text)
    return max(notation.values[0], 0) if notation and not notation.kind else 0


def _is_needed(target: str, given: set[str]) -> bool:
    """Whether a cell that says n/a leaves its row without something that it must have."""
    lacking = [pair for pair in PAIRS if not given.intersection(pair)]
    if target in ("availability", "unavailability"):
        return bool(lacking)
    return any(target in pair for pair in lacking) and not given & {"availability", "unavailability"}
