"""A file's columns with what each of them feeds. A step looks at one map, and yields the changes that make the next."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from umrap_core.model.table import COLUMNS, NEWEST_COLUMNS
from umrap_core.tables.cells.decimal_mark import read_somehow
from umrap_core.tables.cells.units import Unit
from umrap_core.tables.columns.headers import ESSENTIAL_COLUMNS, Meaning, bare_words, meaning_of, words_of
from umrap_core.tables.columns.layout import Layout
from umrap_core.tables.formats.escaping import unescape
from umrap_core.tables.formats.grid import Row
from umrap_core.tables.notices import Answer, Cure, Level, Notice, refusal
from umrap_core.tables.options import IGNORE, ImportOptions
from umrap_core.tables.rows.components import PAIRS
from umrap_core.tables.vocabulary import is_a
from umrap_core.words.lists import listed
from umrap_core.words.text import quoted, tidy

_CELLS_TRIED = 50


@dataclass(frozen=True, eq=False)
class Column:
    """One of the file's."""

    index: int
    header: str
    key: str
    """What names it in options: its header, or its place ("#3") if that is empty or repeated."""
    sample: Sequence[Row]

    def __str__(self) -> str:
        if self.header == self.key:
            return quoted(self.header)
        return f"{self.key} {quoted(self.header)}" if self.header else self.key

    @property
    def meaning(self) -> Meaning | None:
        return meaning_of(self.header)

    @property
    def target(self) -> str:
        """What its header suggests, however faintly."""
        return self.meaning.column if self.meaning else ""

    @cached_property
    def words(self) -> str:
        return words_of(self.header)

    @cached_property
    def bare_words(self) -> str:
        return bare_words(self.header)

    def is_headed(self, *keys: str) -> bool:
        """Whether its header, brackets aside, is what one of these patterns of the table of words describes."""
        return any(is_a(key, self.bare_words) for key in keys)

    def text(self, row: Row) -> str:
        return tidy(unescape(row.cell(self.index)))

    @cached_property
    def texts(self) -> list[str]:
        """One for each row of the sample."""
        return [self.text(row) for row in self.sample]

    @cached_property
    def cells(self) -> list[str]:
        """Those that hold something."""
        cells = (tidy(cell) for row in self.sample if (cell := row.cell(self.index)))
        return [cell for cell in cells if cell and not is_a("empty_cell", cell)]

    def mostly_reads_as(self, target: str) -> bool:
        cells = self.cells[:_CELLS_TRIED]
        return 2 * sum(read_somehow(cell, target) is not None for cell in cells) > len(cells)

    def bare_numbers(self, target: str = "") -> Iterator[float]:
        """The values of the cells that can be read, and state no unit of their own."""
        for notation in filter(None, (read_somehow(cell, target) for cell in self.cells)):
            if all(unit.is_multiple for unit in notation.units):
                yield math.exp(notation.values[0]) if notation.kind == "LOGN" else notation.values[-1]

    def has_bare_numbers(self, target: str) -> bool:
        return next(self.bare_numbers(target), None) is not None


@dataclass(frozen=True)
class Source:
    """A column of the file that feeds a target. Several make up a name, or a range from low to high."""

    column: Column
    target: str
    unit: Unit | None = None
    """None if neither the header nor the user states one."""
    unit_column: Column | None = None
    """One that gives each row's unit."""
    is_unit_told: bool = False
    belief: float | None = None
    """For one of several percentiles."""
    obstacle: str = ""
    """Why the header's unit cannot be told, as a clause."""
    divided_by: Column | None = None
    """One that says of how many units the figure is the total."""


@dataclass(frozen=True)
class SetAside:
    """A target that is not to be read after all."""

    target: str


Change = Source | SetAside | Notice


@dataclass(frozen=True)
class ColumnMap:
    layout: Layout
    options: ImportOptions
    columns: tuple[Column, ...]
    sources: tuple[Source, ...] = ()
    told: frozenset[Column] = frozenset()
    """Those that the user mapped, or said to ignore."""
    notices: tuple[Notice, ...] = ()

    @classmethod
    def blank(cls, layout: Layout, options: ImportOptions) -> "ColumnMap":
        counts, sample = Counter(header.casefold() for header in layout.headers), layout.sample
        columns = tuple(
            Column(index, header, header if header and counts[header.casefold()] == 1 else f"#{index + 1}", sample)
            for index, header in enumerate(layout.headers)
        )
        return cls(layout, options, columns)

    def changed(self, changes: Iterable[Change]) -> "ColumnMap":
        sources = {(source.target, source.column): source for source in self.sources}
        notices = list(self.notices)
        for change in changes:
            if isinstance(change, Source):
                sources[change.target, change.column] = change
            elif isinstance(change, SetAside):
                sources = {key: source for key, source in sources.items() if source.target != change.target}
            else:
                notices.append(change)
        return replace(self, sources=tuple(sources.values()), notices=tuple(notices))

    @cached_property
    def by_target(self) -> dict[str, list[Source]]:
        targets = dict.fromkeys(source.target for source in self.sources)
        return {target: [source for source in self.sources if source.target == target] for target in targets}

    def has(self, *targets: str) -> bool:
        """Whether any of them is read."""
        return any(target in self.by_target for target in targets)

    def first(self, target: str) -> Source | None:
        return self.by_target[target][0] if self.has(target) else None

    def columns_of(self, *targets: str) -> list[Column]:
        return [source.column for target in targets for source in self.by_target.get(target, ())]

    def found(self, *targets: str) -> dict[str, Column]:
        """Those of these targets that are read unasked, each with its first column."""
        sources = filter(None, map(self.first, targets))
        return {source.target: source.column for source in sources if source.column not in self.told}

    @cached_property
    def used(self) -> set[Column]:
        return {column for source in self.sources for column in (source.column, source.unit_column) if column}

    @cached_property
    def free(self) -> list[Column]:
        """Those that are not read, and of which the user said nothing."""
        return [column for column in self.columns if column not in self.used and column not in self.told]

    @cached_property
    def unread(self) -> list[Column]:
        """The free ones that hold something, and those that only help to tell names apart."""
        names = self.columns_of("subsystem")
        helpers = set(names) - self.told if len(names) > 1 else set()
        return [column for column in sorted(helpers.union(self.free), key=lambda c: c.index) if column.cells]

    @cached_property
    def rows_without_figures(self) -> list[Row]:
        """Such as those of groups."""
        figures = self.columns_of(*ESSENTIAL_COLUMNS)
        return [row for row in self.layout.sample if not any(row.cell(column.index) for column in figures)]

    @property
    def missing_pairs(self) -> list[tuple[str, str]]:
        """Each time with its rate, of failure or of repair, for which no column stands in."""
        return [pair for pair in PAIRS if not self.has(*pair, "availability", "unavailability")]

    @property
    def has_own_headers(self) -> bool:
        """Whether the file was written for UMRAP. A header that older tables may have by chance does not show that."""
        names = {header.lower().replace(" ", "_") for header in self.layout.headers if header}
        return names <= set(COLUMNS) - {*NEWEST_COLUMNS, "failure_mode"}

    @property
    def has_listed_groups(self) -> bool:
        """Whether the groups come from another's list. Under `part_of` itself, each cell is meant as it stands."""
        return any(c in self.told and c.header != "part_of" for c in self.columns_of("part_of", "level"))

    def unread_structure(self, what: str, *answers: Answer) -> Notice:
        """A warning, which may be the way out for rows that are refused for want of figures."""
        return Notice(what, (), answers, Level.WAY_OUT if self.rows_without_figures else Level.WARNING)

    def find(self, key: str) -> Column | Notice:
        """The column that the user means by a header, a place or a target, or else a refusal."""
        headed = [column for column in self.columns if column.header.casefold() == tidy(key).casefold()]
        placed = [column for column in self.columns if key.strip() == f"#{column.index + 1}"]
        matches = headed or placed or self.columns_of(key)[:1]
        if len(matches) == 1:
            return matches[0]
        fault = "Several columns are" if matches else "No column is"
        return refusal(f"{fault} headed {quoted(key)}", Cure(f"Use one of: {named(matches or self.columns, 30)}"))


def named(columns: Iterable[Column], most: int = 8) -> str:
    return listed([str(column) for column in columns], most)


def joined(row: Row, columns: Iterable[Column]) -> str:
    return " ".join(filter(None, (column.text(row) for column in columns)))


def read_as(target: str, *columns: Column, label: str = "") -> Answer:
    label = label or f"Read {'them' if len(columns) > 1 else 'it'} as {{}}"
    return Answer(label, columns=tuple((column.key, target) for column in columns))


def read_each(label: str, columns: Mapping[str, Column]) -> Answer:
    """`columns` are by their targets."""
    return Answer(label, columns=tuple((column.key, target) for target, column in columns.items()))


def ignore(*columns: Column, label: str = "Ignore it") -> Answer:
    return read_as(IGNORE, *columns, label=label)


def read_in(unit: str, *columns: Column) -> Answer:
    phrase = unit if unit.startswith(("per ", "as ")) else f"in {unit}"
    label = f"Read {'them' if len(columns) > 1 else 'it'} {phrase}"
    return Answer(label, units=tuple((column.key, unit) for column in columns))


def state_unit(column: Column) -> Cure:
    return Cure("State its unit", "unit", (column.key, "UNIT"))
