"""Rows of a file that sum up the others, and are no subsystem."""

import math
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from statistics import fmean

from umrap_core.errors import InputError
from umrap_core.model.distributions import Uncertain, median
from umrap_core.tables.cells.values import parse_uncertain
from umrap_core.tables.columns import vocabulary
from umrap_core.tables.columns.column_map import ColumnMap
from umrap_core.tables.rows.components import PAIRS, Records
from umrap_core.words.lists import listed, rows_text
from umrap_core.words.text import quoted

_SURE = re.compile(f"(?:{vocabulary.TOTALS}|{vocabulary.SURE_WHOLE}):?", re.IGNORECASE)
_PERHAPS = re.compile(vocabulary.PERHAPS_TOTALS, re.IGNORECASE)
_ROUNDING = 0.015


@dataclass(frozen=True)
class _Figures:
    """A row's middle values, or 0 for those that it lacks."""

    rate: float
    """The failure rate, or else the hazard of its availability. Either adds up in series."""
    mttr: float
    cost: float


def skip_summaries(records: Records, modes: Mapping[int, Records], columns: ColumnMap) -> None:
    """A row is skipped on two signs, of its name or its figures. On one, it is pointed out."""
    parents = {record.get("part_of") for record in records.values()}
    names = {line: record.get("subsystem", "") for line, record in records.items()}
    units = [line for line, name in names.items() if not (name and name in parents)]
    figures = {line: _of_unit([records[line], *modes.get(line, {}).values()]) for line in units}
    literal = {row.line for row in columns.layout.body for i in columns.indices("subsystem") if row.cell(i)[:1] == "'"}
    suspects = {line for line in units if _SURE.fullmatch(names[line]) or _PERHAPS.search(names[line])}
    parts = [line for line in units if line not in suspects]
    skipped, summing, start = [], [], 0
    for line in sorted(suspects.union(units[:1], units[-1:]) - literal):
        # A subtotal sums the rows since the last one.
        scopes = ([p for p in parts if p != line], [p for p in parts if start < p < line])
        is_named = line in suspects
        signs = max(_signs(figures[line], [figures[p] for p in scope], is_named=is_named) for scope in scopes)
        if is_named:
            signs += 2 if _SURE.fullmatch(names[line]) and len(parts) > 1 else 1
            start = line
        if signs > 1 and (is_named or not columns.has_own_headers):
            skipped.append(line)
        elif signs and not is_named:
            summing.append(line)
    if any(names.values()):
        suspects |= {line for line, name in names.items() if not name}
    _tell(columns.notices, names, skipped, summing, suspects - literal - set(skipped))
    for line in skipped:
        del records[line]


def _tell(
    notices: list[str], names: Mapping[int, str], skipped: list[int], summing: list[int], doubtful: set[int]
) -> None:
    if skipped:
        notices.append(
            f"Skipped as a summary of the other rows: {rows_text(skipped, len(skipped))} "
            f"({listed([quoted(names[line]) for line in skipped], 3)}). To keep one, put an apostrophe before its name."
        )
    for line in summing:
        notices.append(
            f"Row {line} ({quoted(names[line])}) fails as often as all the others together. "
            "If it is their sum and no subsystem, leave it out (--rows)."
        )
    if doubtful:
        notices.append(f"Read as subsystems, though their names are empty or suggest totals: {rows_text(doubtful)}.")


def _signs(whole: _Figures, parts: Sequence[_Figures], *, is_named: bool) -> int:
    """1 if its rate is the sum of theirs, and 2 if another figure bears that out."""
    rates = [part.rate for part in parts]
    if len(parts) < 2 or not (whole.rate and all(rates)):
        return 0
    times = [part.mttr for part in parts]
    if not _agree(whole.rate, sum(rates)):
        # A spreadsheet's last row may average each column, or add it up.
        is_mean = _agree(whole.rate, fmean(rates)) or _agree(1 / whole.rate, fmean(1 / rate for rate in rates))
        is_sum = _agree(1 / whole.rate, sum(1 / rate for rate in rates))
        is_alike = (is_mean and _agree(whole.mttr, fmean(times))) or (is_sum and _agree(whole.mttr, sum(times)))
        return int(is_named and is_alike and len(set(rates)) > 1)
    if len(set(rates)) == 1 and len(parts) == 2 and not is_named:  # one unit that fails twice as often as two others
        return 0
    is_weighted = len(set(times)) > 1 and _agree(whole.mttr, fmean(times, rates))
    is_priced_as_sum = _agree(whole.cost, sum(part.cost for part in parts))
    is_borne_out = is_priced_as_sum if whole.cost else is_weighted
    return 1 + (is_borne_out and len(set(rates)) > 2)


def _agree(one: float, other: float) -> bool:
    return one > 0 and math.isclose(one, other, rel_tol=_ROUNDING)


def _of_unit(modes: Sequence[Mapping[str, str]]) -> _Figures:
    figures = [_figures(mode) for mode in modes]
    rates = [each.rate for each in figures]
    mttr = fmean([each.mttr for each in figures], rates) if any(rates) else figures[0].mttr
    return _Figures(sum(rates), mttr, figures[0].cost)


def _figures(record: Mapping[str, str]) -> _Figures:
    mtbf, mttr = (_middle(record, time) or 1 / (_middle(record, rate) or math.inf) for time, rate in PAIRS)
    rate = 1 / mtbf if mtbf else -math.log(_middle(record, "availability") or 1)
    return _Figures(max(rate, 0), mttr, _middle(record, "unit_cost"))


def _middle(record: Mapping[str, str], column: str) -> float:
    with suppress(InputError):
        if record.get(column) and isinstance(cell := parse_uncertain(record[column], column), Uncertain):
            return median(cell)
    return 0.0
