"""What is to be said of a file: what was met, where, and the cure.

As text, a notice gives its cure in flags of the command line. The preview words it in its own controls.
"""

import re
import shlex
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from enum import IntEnum

from umrap_core.words.lists import rows_text

ROWS_NAMED = 200


class Level(IntEnum):
    NOTE = 0
    """How something was read."""
    WARNING = 1
    """The table can be used, but may not be what was meant."""
    WAY_OUT = 2
    """A warning that may explain another fault, and so belongs in a refusal."""
    REFUSAL = 3
    """The table cannot be used until this is settled."""


@dataclass(frozen=True)
class Answer:
    """Import options that settle a doubt as they stand."""

    label: str
    """It holds none of the user's text, so that it can be a button's. {} stands for the first column's name."""
    columns: tuple[tuple[str, str], ...] = ()
    units: tuple[tuple[str, str], ...] = ()
    shared: tuple[str, ...] = ()

    @property
    def target(self) -> str:
        return self.columns[0][1] if self.columns else ""

    def __str__(self) -> str:
        flags = [flag("column", *pair) for pair in self.columns] + [flag("unit", *pair) for pair in self.units]
        flags += [flag("shared", name) for name in self.shared]
        return f"{self.label.format(self.target)} ({' '.join(flags)})."


@dataclass(frozen=True)
class Cure:
    """What the user can do, where only they know the value."""

    advice: str
    option: str = ""
    """The import option that does it, named as its flag is."""
    example: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"{self.advice} ({flag(self.option, *self.example)})." if self.option else f"{self.advice}."


@dataclass(frozen=True)
class Notice:
    what: str
    """Without its last full stop, since the rows may follow."""
    rows: Collection[int] = ()
    cures: Sequence[Answer | Cure] = ()
    level: Level = Level.NOTE

    @property
    def finding(self) -> str:
        return f"{self.what}: {rows_text(self.rows, ROWS_NAMED)}." if self.rows else f"{self.what}."

    @property
    def answers(self) -> list[Answer]:
        return [cure for cure in self.cures if isinstance(cure, Answer)]

    def __str__(self) -> str:
        return " ".join([self.finding, *map(str, self.cures)])


def note(what: str, *cures: Answer | Cure, rows: Collection[int] = ()) -> Notice:
    return Notice(what, rows, cures, Level.NOTE)


def warning(what: str, *cures: Answer | Cure, rows: Collection[int] = ()) -> Notice:
    return Notice(what, rows, cures, Level.WARNING)


def way_out(what: str, *cures: Answer | Cure) -> Notice:
    return Notice(what, (), cures, Level.WAY_OUT)


def refusal(what: str, *cures: Answer | Cure) -> Notice:
    return Notice(what, (), cures, Level.REFUSAL)


def flag(option: str, *sides: str) -> str:
    """As it is typed in a shell. Double quotes are preferred, since Windows knows no others."""
    value = "=".join(sides)
    if re.fullmatch(r"[\w=.-]*", value):
        return f"--{option} {value}".strip()
    return f"--{option} {shlex.quote(value)}" if re.search(r'["$`!\\]', value) else f'--{option} "{value}"'
