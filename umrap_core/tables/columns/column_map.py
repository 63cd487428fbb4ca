"""A file's columns with what each of them feeds, and what is to be said of that."""

import math
import re
from dataclasses import dataclass, field

from umrap_core.errors import Problem
from umrap_core.model.table import COLUMNS, NEWEST_COLUMNS
from umrap_core.tables.cells.decimal_mark import read_somehow
from umrap_core.tables.cells.units import Unit
from umrap_core.tables.columns.headers import ESSENTIAL_COLUMNS, bare_words
from umrap_core.tables.columns.layout import Layout
from umrap_core.tables.columns.vocabulary import PLACEHOLDERS
from umrap_core.tables.questions import Answer, Question
from umrap_core.words.lists import listed
from umrap_core.words.text import quoted, tidy


@dataclass(frozen=True)
class SourceColumn:
    """A column of the file that feeds a column of the table."""

    index: int
    unit: Unit | None = None
    """None if neither the header nor the user states one."""
    unit_index: int | None = None
    """A column that gives each row's unit."""
    by_user: bool = False
    """Whether it was the user who stated the unit."""
    belief: float | None = None
    """For one of several percentiles."""
    unknown_unit: str = ""
    """What the header has in place of a unit, if that is not understood."""


@dataclass
class ColumnMap:
    layout: Layout
    sources: dict[str, list[SourceColumn]] = field(default_factory=dict)
    """By target. Several make up a name, or a range from low to high."""
    ignored: set[int] = field(default_factory=set)
    """Those that the user said to ignore."""
    told: set[int] = field(default_factory=set)
    """Those that the user mapped, or said to ignore."""
    quantity_index: int | None = None
    """A column that says of how many units each failure rate is the total."""
    problems: list[Problem] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)

    def ask(self, text: str, *answers: Answer, blocks: bool = False, is_cure: bool = False) -> None:
        self.questions.append(Question(text, answers, blocks, is_cure))

    def read_as(self, target: str, *indices: int, label: str = "") -> Answer:
        """The answer that maps these columns."""
        label = label or f"Read {'them' if len(indices) > 1 else 'it'} as {target}"
        return Answer(label, columns=tuple((self.key(index), target) for index in indices))

    def read_in(self, unit: str, *indices: int) -> Answer:
        """The answer that states their unit."""
        phrase = unit if unit.startswith(("per ", "as ")) else f"in {unit}"
        label = f"Read {'them' if len(indices) > 1 else 'it'} {phrase}"
        return Answer(label, units=tuple((self.key(index), unit) for index in indices))

    def first(self, target: str) -> SourceColumn | None:
        return self.sources[target][0] if target in self.sources else None

    def indices(self, target: str) -> list[int]:
        return [source.index for source in self.sources.get(target, ())]

    def headed(self, pattern: str) -> list[int]:
        """The columns whose header is all of this pattern, brackets aside."""
        return [i for i, header in enumerate(self.layout.headers) if re.fullmatch(pattern, bare_words(header))]

    def cells(self, index: int) -> list[str]:
        """Those of a column that hold something."""
        cells = (tidy(row.cell(index)) for row in self.layout.sample)
        return [cell for cell in cells if cell and cell.lower() not in PLACEHOLDERS]

    def bare_numbers(self, index: int, column: str) -> list[float]:
        """The values of the cells that can be read, and state no unit of their own."""
        readings = filter(None, (read_somehow(cell, column) for cell in self.cells(index)))
        bare = (notation for notation, units in readings if all(unit.is_multiple for unit in units))
        return [math.exp(each.values[0]) if each.kind == "LOGN" else each.values[-1] for each in bare]

    @property
    def has_rows_without_figures(self) -> bool:
        """Such as those of groups."""
        figures = [index for column in ESSENTIAL_COLUMNS for index in self.indices(column)]
        return any(not any(map(row.cell, figures)) for row in self.layout.sample)

    @property
    def has_own_headers(self) -> bool:
        """Whether the file was written for UMRAP, with no header but the names of its columns."""
        names = {header.lower().replace(" ", "_") for header in self.layout.headers if header}
        return names <= set(COLUMNS) - {*NEWEST_COLUMNS, "failure_mode"}

    def key(self, index: int) -> str:
        """What names a column in options and messages: its header, or its place if that does not tell it apart."""
        header = self.layout.headers[index]
        return header if header and self._matches(header) == [index] else f"#{index + 1}"

    def shown(self, index: int) -> str:
        header, key = self.layout.headers[index], self.key(index)
        return quoted(header) if header == key else f"{key} {quoted(header)}" if header else key

    def find(self, key: str) -> int | None:
        """The column that the user means. If there is none, that is noted as a problem."""
        matches = self._matches(key)
        if not matches and (place := re.fullmatch("#([0-9]{1,4})", key.strip())):
            matches = [index for index in [int(place[1]) - 1] if 0 <= index < len(self.layout.headers)]
        if not matches and key in self.sources:
            matches = [self.sources[key][0].index]
        if len(matches) == 1:
            return matches[0]
        among = [self.shown(index) for index in matches or range(len(self.layout.headers))]
        fault = "Several columns are" if matches else "No column is"
        self.problems.append(Problem(f"{fault} headed {quoted(key)}. Use one of: {listed(among, 30)}."))
        return None

    @property
    def used(self) -> set[int]:
        sources = [source for group in self.sources.values() for source in group]
        return {index for source in sources for index in (source.index, source.unit_index) if index is not None}

    @property
    def taken(self) -> set[int]:
        return self.used | self.ignored

    def _matches(self, key: str) -> list[int]:
        wanted = tidy(key).casefold()
        return [index for index, header in enumerate(self.layout.headers) if header.casefold() == wanted]
