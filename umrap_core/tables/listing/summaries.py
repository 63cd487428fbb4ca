"""Rows of a file that sum up others, and are no subsystem."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from statistics import fmean

from umrap_core.errors import InputError
from umrap_core.model.distributions import Uncertain, median
from umrap_core.tables.cells.values import parse_uncertain
from umrap_core.tables.columns.column_map import Column, read_as
from umrap_core.tables.columns.structure import outline_of
from umrap_core.tables.listing.listing import Change, Drop, Listing, Record, has_figures
from umrap_core.tables.notices import Cure, Level, Notice, note, warning
from umrap_core.tables.rows.components import PAIRS
from umrap_core.tables.vocabulary import is_a, mention
from umrap_core.words.lists import quoted_list
from umrap_core.words.text import quoted

_ROUNDING = 0.015
_KEEP_IT = Cure("To keep one, put an apostrophe before its name")


@dataclass(frozen=True)
class _Figures:
    """A row's middle values, or 0 for those that it lacks."""

    rate: float
    """The failure rate, or else the hazard of its availability. Either adds up in series."""
    mttr: float
    cost: float


def roll_ups(listing: Listing) -> Iterator[Change]:
    """In a numbered or indented list, a row that heads others is skipped if it fails as often as they do together."""
    if listing.mapping.has("part_of", "level"):
        return
    column, parents = outline_of(listing.mapping)
    sums, others = _heads(listing, column, parents)
    as_groups = []
    if column and column in listing.mapping.free:
        as_groups = [read_as("level", column, label="Read them as groups")]
    if sums:
        yield from map(Drop, sums)
        yield note("Skipped as sums of the parts listed under them", _KEEP_IT, *as_groups, rows=sums)
    if others:
        level = Level.WARNING if all(has_figures(listing.records[line]) for line in others) else Level.WAY_OUT
        what = "Rows that seem to head the parts listed under them are read as subsystems beside those"
        yield Notice(what, others, as_groups or [Cure("If they stand for their parts, leave them out", "rows")], level)


def _heads(listing: Listing, column: Column | None, parents: dict[int, int]) -> tuple[list[int], list[int]]:
    """The rows that are the sums of their parts, and the others that have parts."""
    parts = defaultdict(list)
    for line, parent in parents.items():
        if {line, parent} <= listing.records.keys() and not _is_literal(listing, parent):
            parts[parent].append(_figures(listing, line).rate)
    is_numbered = column is not None and not column.is_headed("level_header")
    sums, others = [], []
    for line, rates in parts.items():
        # A row with one part may be a like unit, and one indented row is more likely a stray space.
        if _agree(_figures(listing, line).rate, sum(rates)) and (is_numbered or len(rates) > 1):
            sums.append(line)
        elif column or len(rates) > 1:
            others.append(line)
    return sums, others


def totals(listing: Listing) -> Iterator[Change]:
    """A row is skipped on two signs, of its name or its figures. On one, it is pointed out."""
    names, rows = listing.names, _Rows(listing)
    skipped = list(filter(rows.is_named_sum, rows.suspects))
    for line in rows.outermost:
        if rows.adds_up(line, _is_borne_out) and not listing.mapping.has_own_headers:
            skipped.append(line)
        elif rows.adds_up(line, _is_no_accident):
            what = f"Row {line} ({quoted(names[line])}) fails as often as all the others together"
            yield warning(what, Cure("If it is their sum and no subsystem, leave it out", "rows"))
    if skipped:
        yield from map(Drop, skipped)
        shown = quoted_list((names[line] for line in sorted(skipped)), 3)
        yield note(f"Skipped as a summary of the other rows ({shown})", _KEEP_IT, rows=skipped)
    nameless = [line for line, name in names.items() if not name] if any(names.values()) else []
    if doubtful := {*rows.suspects, *nameless} - set(skipped):
        yield note("Read as subsystems, though their names are empty or suggest totals", rows=doubtful)


class _Rows:
    """Those that are no groups. The suspects have names that suggest a total, and the others are the parts."""

    def __init__(self, listing: Listing) -> None:
        self._names = {line: name for line, name in listing.names.items() if name not in listing.parents}
        self._figures = {line: _figures(listing, line) for line in self._names}
        named = {line for line, name in self._names.items() if _is_total(name) or mention("perhaps_total_row", name)}
        self._parts = [line for line in self._names if line not in named]
        self.suspects = [line for line in sorted(named) if not _is_literal(listing, line)]
        first_and_last = {min(self._names), max(self._names)} if self._names else set()
        self.outermost = [line for line in sorted(first_and_last - named) if not _is_literal(listing, line)]

    def is_named_sum(self, line: int) -> bool:
        if _is_total(self._names[line]) and len(self._parts) > 1:
            return True
        whole = self._figures[line]
        return any(_rates_add_up(whole, parts) or _is_spreadsheet_total(whole, parts) for parts in self._scopes(line))

    def adds_up(self, line: int, second_sign: Callable[[_Figures, Sequence[_Figures]], bool]) -> bool:
        whole = self._figures[line]
        return any(_rates_add_up(whole, parts) and second_sign(whole, parts) for parts in self._scopes(line))

    def _scopes(self, line: int) -> Iterator[list[_Figures]]:
        """What a row may sum up: all the other parts, or those since the last total."""
        last_total = max((other for other in self.suspects if other < line), default=0)
        yield [self._figures[part] for part in self._parts if part != line]
        yield [self._figures[part] for part in self._parts if last_total < part < line]


def _is_total(name: str) -> bool:
    return is_a("total_row", name.removesuffix(":")) or is_a("whole_row", name.removesuffix(":"))


def _is_literal(listing: Listing, line: int) -> bool:
    """Whether an apostrophe before its name says that the row is a subsystem."""
    return any(listing.rows[line].cell(c.index).startswith("'") for c in listing.mapping.columns_of("subsystem"))


def _rates_add_up(whole: _Figures, parts: Sequence[_Figures]) -> bool:
    rates = [part.rate for part in parts]
    return len(rates) > 1 and all(rates) and _agree(whole.rate, sum(rates))


def _is_spreadsheet_total(whole: _Figures, parts: Sequence[_Figures]) -> bool:
    """A last row may average each column, or add it up."""
    rates, times = [part.rate for part in parts], [part.mttr for part in parts]
    if len(set(rates)) < 2 or not (whole.rate and all(rates)):
        return False
    lives = [1 / rate for rate in rates]
    is_mean = _agree(whole.rate, fmean(rates)) or _agree(1 / whole.rate, fmean(lives))
    is_sum = _agree(1 / whole.rate, sum(lives))
    return (is_mean and _agree(whole.mttr, fmean(times))) or (is_sum and _agree(whole.mttr, sum(times)))


def _is_borne_out(whole: _Figures, parts: Sequence[_Figures]) -> bool:
    """Whether its price is their sum too, or else its repair time their weighted mean, among varied rates."""
    rates, times = [part.rate for part in parts], [part.mttr for part in parts]
    if whole.cost:
        return len(set(rates)) > 2 and _agree(whole.cost, sum(part.cost for part in parts))
    return len(set(rates)) > 2 and len(set(times)) > 1 and _agree(whole.mttr, fmean(times, rates))


def _is_no_accident(whole: _Figures, parts: Sequence[_Figures]) -> bool:
    """A unit may well fail twice as often as two like ones, or as often as a twin beside which the rest is nothing."""
    rates = [part.rate for part in parts]
    return not (_agree(whole.rate, max(rates)) or rates == [rates[0]] * 2)


def _agree(one: float, other: float) -> bool:
    return one > 0 and math.isclose(one, other, rel_tol=_ROUNDING)


def _figures(listing: Listing, line: int) -> _Figures:
    """Of all its failure modes together."""
    modes = [listing.records[line], *listing.modes.get(line, {}).values()]
    lives, times = ([_hours(mode, *pair) for mode in modes] for pair in PAIRS)
    hazards = (-math.log(_middle(mode, "availability") or 1) for mode in modes)
    rates = [1 / life if life else max(hazard, 0) for life, hazard in zip(lives, hazards, strict=True)]
    return _Figures(sum(rates), fmean(times, rates) if any(rates) else times[0], _middle(modes[0], "unit_cost"))


def _hours(record: Record, time: str, rate: str) -> float:
    return _middle(record, time) or 1 / (_middle(record, rate) or math.inf)


def _middle(record: Record, column: str) -> float:
    with suppress(InputError):
        if record.get(column) and isinstance(cell := parse_uncertain(record[column], column), Uncertain):
            return median(cell)
    return 0.0
