"""Columns that count units, or seem to: votes, quantities, spares, and a Min and Max that may be estimates."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from umrap_core.tables.cells.decimal_mark import read_somehow
from umrap_core.tables.cells.votes import is_vote, share_of_peak
from umrap_core.tables.columns.column_map import Change, Column, ColumnMap, Source, ignore, named, read_as, read_each
from umrap_core.tables.columns.headers import RANGE_COLUMNS, end_alone
from umrap_core.tables.notices import Answer, Notice, note, refusal, warning
from umrap_core.tables.vocabulary import mention

_CELLS_SAMPLED = 50


def votes(mapping: ColumnMap) -> Iterator[Change]:
    """A column of 2oo3 or 3 x 50% gives required, if all of it can, and its header does not make it a remark."""
    open_columns = [*mapping.free, *(c for c in mapping.columns_of("subsystem") if c not in mapping.told)]
    headed_first = sorted(
        open_columns, key=lambda column: (not column.is_headed("voting_header"), _is_aside(column), column.index)
    )
    column = next(filter(_may_hold_votes, headed_first), None)
    if column is None:
        return
    gives_sizes = all(map(share_of_peak, column.cells)) and not mapping.has("capacity")
    as_sizes = [read_as("capacity", column)] if gives_sizes else []
    is_readable = len(_votes_in(column)) == len(column.cells) and all(read_somehow(c, "required") for c in column.cells)
    if gives_sizes and mapping.options.has_demand:
        what = f"{column} gives each unit's share of the peak, which counts with a demand"
        yield refusal(what, *as_sizes, ignore(column))
    elif mapping.has("required"):
        yield note(f"{column} is not read, since another column gives required", *as_sizes)
    elif is_readable and not _is_aside(column) and not (mapping.options.has_demand and mapping.has("capacity")):
        yield Source(column, "required")
        yield note(f"Of {column}, only how many units must work is taken. How many to buy is left open", *as_sizes)
    else:
        what = f"{column} is not read, so one unit is taken to be enough, though it may say how many are required"
        yield warning(what, _required_from(mapping, column), *as_sizes)


def _votes_in(column: Column) -> list[str]:
    """Under another header, 1/2 or 2+1 may be a size, and "1 of 3" a serial number."""
    is_headed = column.is_headed("voting_header")
    return [cell for cell in column.cells if (is_headed or mention("surely_vote", cell)) and is_vote(cell)]


def _may_hold_votes(column: Column) -> bool:
    if column.is_headed("voting_header"):
        return bool(_votes_in(column)) or any(mention("perhaps_vote", cell) for cell in column.cells)
    top = (row.cell(column.index) for row in column.sample[:_CELLS_SAMPLED])
    return any(mention("surely_vote", cell) for cell in top) and bool(_votes_in(column))


def _is_aside(column: Column) -> bool:
    """ "Remarks" or "Offered by the vendor" speaks against its votes, unless the header speaks of voting too."""
    speaks_of_voting = column.is_headed("voting_header") or mention("voting_word", column.words)
    return bool(mention("aside_header", column.words)) and not speaks_of_voting


def _required_from(mapping: ColumnMap, column: Column) -> Answer:
    """N+1 is of use only with a column that gives N, or the count from which N follows."""
    if any("N" in vote for vote in _votes_in(column)):
        for other in mapping.unread:
            if other.bare_words == "n":
                return read_as("required", other, label="Read the column N as {}")
        for other in mapping.unread:
            if other.is_headed("quantity_header", "like_installed") and not mapping.has("installed"):
                both = {"required": column, "installed": other}
                return read_each("Read it as {}, with N from the units installed", both)
    return read_as("required", column)


def quantities(mapping: ColumnMap) -> Iterator[Change]:
    """A parts list counts its units, and its total rate is then that of them all."""
    rates = mapping.by_target.get("failure_rate", [])
    is_total = any(mention("total_rate_header", source.column.words) for source in rates)
    ignored = mapping.told - mapping.used
    column = next((c for c in mapping.columns if c not in ignored and _is_quantity(c, beside_total=is_total)), None)
    if column is None:
        return
    answers = [read_as(t, column) for t in ("required", "installed") if mapping.columns_of(t) in ([], [column])]
    if is_total and column in mapping.told:
        yield from (replace(source, divided_by=column) for source in rates)
        yield note(f"The failure rate is a total, and is divided by {column} to give that of one unit")
    elif is_total:
        what = f"{rates[0].column} may be that of all the units under {column}. Map that, and the rate is divided by it"
        yield refusal(what, *answers, ignore(column, label="Take the rate for one unit's"))
    elif column in mapping.free and not mapping.has("required"):
        yield warning(f"{column} is not read, so one unit of each is taken to be enough", *answers)


def _is_quantity(column: Column, *, beside_total: bool) -> bool:
    may_count = beside_total and (column.is_headed("like_installed") or column.bare_words == "n")
    if not (may_count or column.is_headed("quantity_header")):
        return False
    counts = list(column.bare_numbers())
    return max(counts, default=0) > 1 and all(map(float.is_integer, counts))


def holds_spares(column: Column) -> bool:
    return column.is_headed("spares_header") and all(map(str.isdecimal, column.cells))


def estimates_for_counts(mapping: ColumnMap) -> Iterator[Notice]:
    """Min, Most likely and Max, side by side, are estimates of a figure more often than numbers of units."""
    meanings = {column: end_alone(column.header) for column in mapping.columns if column not in mapping.told}
    ends = {column: meaning.end or meaning.belief for column, meaning in meanings.items() if meaning}
    for first in ends:
        three = mapping.columns[first.index : first.index + 3]
        if len({ends[column] for column in three if column in ends}) == 3:
            yield _three_estimates(mapping, three)
            return
    bounds = sorted(mapping.found("min", "max").values(), key=lambda column: column.index)
    if len(bounds) == 2 and ends.keys() >= set(bounds) and not mapping.has_own_headers:
        yield from _two_estimates(mapping, *bounds)


def _two_estimates(mapping: ColumnMap, low: Column, high: Column) -> Iterator[Notice]:
    """With no middle, they are doubted only if they enclose the repair time beside them, and never allow 1."""
    times = mapping.columns_of("mttr")
    is_beside = [column.index for column in times] == [low.index - 1]
    if is_beside and min(low.bare_numbers(), default=0) > 1 and _enclose((low, high), times[0]):
        what = f"{named((low, high))} are read as numbers of units, but may be the range of the repair time"
        yield warning(what, read_as("mttr", low, times[0], high))


def _three_estimates(mapping: ColumnMap, three: Sequence[Column]) -> Notice:
    figures = [source for source in map(mapping.first, RANGE_COLUMNS) if source]
    earlier = [source for source in figures if source.column.index < three[0].index]
    before = max(earlier, key=lambda source: source.column.index, default=None)
    what, answer = f"{named(three)} look like three estimates of one figure", _as_range(mapping, three, before)
    counts = {target: column for target, column in mapping.found("min", "max").items() if column in three}
    if not counts:
        return warning(f"{what}, but they are not read", answer)
    as_counts = read_each("Read them as numbers of units", counts)
    if mapping.missing_pairs or (before and _enclose(three, before.column)):
        return refusal(f"{what}, not numbers of units", answer, as_counts)
    return warning(f"{what}, but {named(counts.values())} are read as numbers of units", answer, as_counts)


def _as_range(mapping: ColumnMap, three: Sequence[Column], before: Source | None) -> Answer:
    """Of the time that the table lacks, or else of the figure before them, in its unit."""
    if mapping.missing_pairs:
        return read_as(mapping.missing_pairs[-1][0], *three)
    if before is None:
        return read_as("mttr", *three)
    units = ((before.target, before.unit.label),) if before.unit and before.unit.label else ()
    return replace(read_as(before.target, *three), units=units)


def _enclose(estimates: Sequence[Column], figure: Column) -> bool:
    """Whether each row's figure lies within its estimates, as far as they can be read."""
    for row in figure.sample:
        own, *others = (read_somehow(row.cell(column.index), "") for column in (figure, *estimates))
        values = [notation.values[0] for notation in filter(None, others)]
        if own and values and not min(values) <= own.values[0] <= max(values):
            return False
    return True
