"""What only the user can settle about a file, with the import options that settle it."""

import re
import shlex
from dataclasses import dataclass


@dataclass(frozen=True)
class Answer:
    label: str
    """Such as "Read it as required". It holds none of the user's text, so that it can be a button's."""
    columns: tuple[tuple[str, str], ...] = ()
    units: tuple[tuple[str, str], ...] = ()

    def __str__(self) -> str:
        flags = [flag("column", *pair) for pair in self.columns] + [flag("unit", *pair) for pair in self.units]
        return f"{self.label} ({' '.join(flags)})."


@dataclass(frozen=True)
class Question:
    text: str
    answers: tuple[Answer, ...] = ()
    blocks: bool = False
    """Whether the table is refused until it is answered."""
    is_cure: bool = False
    """Whether it may be the way out of another fault, and so belongs in a refusal."""

    def __str__(self) -> str:
        return " ".join([self.text, *map(str, self.answers)])


def flag(name: str, header: str, value: str) -> str:
    """As it is typed in a shell. Double quotes are preferred, since Windows knows no others."""
    pair = f"{header}={value}"
    if re.fullmatch(r"[\w=.-]+", pair):
        return f"--{name} {pair}"
    return f"--{name} {shlex.quote(pair)}" if re.search(r'["$`!\\]', pair) else f'--{name} "{pair}"'
