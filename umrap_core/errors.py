"""What can go wrong, in words that a designer can act on."""

from dataclasses import dataclass

_PROBLEMS_IN_MESSAGE = 100


@dataclass(frozen=True)
class Problem:
    """One fault in the input. The message is plain text, and gives the cure."""

    message: str
    row: int | None = None
    """As the user counts it: the line of a file, or the row of the editor."""
    column: str | None = None
    subsystem: str | None = None

    def __str__(self) -> str:
        places = []
        if self.row is not None:
            places.append(f"row {self.row} ({self.subsystem})" if self.subsystem else f"row {self.row}")
        elif self.subsystem:
            places.append(f"subsystem {self.subsystem}")
        if self.column:
            places.append(f"column {self.column}")
        place = ", ".join(places)
        return f"{place[0].upper()}{place[1:]}: {self.message}" if place else self.message


class InputError(ValueError):
    """A table, file, design or setting that cannot be used. The text names each fault's place and cure."""

    def __init__(self, *problems: Problem | str) -> None:
        super().__init__(*problems)
        self.problems = tuple(Problem(p) if isinstance(p, str) else p for p in problems)

    def __str__(self) -> str:
        lines = [str(problem) for problem in self.problems[:_PROBLEMS_IN_MESSAGE]]
        if (rest := len(self.problems) - len(lines)) > 0:
            lines.append(f"... and {rest:,} more.")
        return "\n".join(lines)


class Cancelled(Exception):
    """The run was stopped on request."""
