"""The grammar of `needs`: all, any, a number, or names joined by & and |, with brackets."""

import difflib
import re
from collections.abc import Sequence

from umrap_core.caps import MAX_CELL_LENGTH, MAX_DEPTH, MAX_MENTIONS
from umrap_core.errors import InputError
from umrap_core.model.gates import Gate
from umrap_core.words.lists import counted, quoted_list
from umrap_core.words.text import quoted

_SIGNS = ("&", "|", "(", ")")
_TOKEN = re.compile(r'\s*("(?:[^"]|"")*"|[&|()]|[^&|()"]+|")')
_COUNT = re.compile(r"([0-9]{1,9})(?:\.0*)?(?: ?(?:of|out of|oo) ?([0-9]{1,9}))?", re.IGNORECASE)
_FORMS = "Write all, any, a number of members, or their names joined by & and |."
_SHARING = "For a row to serve several groups, name them all under its part_of, with ; between them."


def parse_needs(text: str, members: Sequence[str]) -> Gate:
    """Raises InputError with the cure. Whether every member is used is left to the caller."""
    if len(text) > MAX_CELL_LENGTH:
        raise InputError(f"The cell is too long. Keep it to {MAX_CELL_LENGTH:,} characters, with inner groups.")
    if text.lower() in ("all", "any"):
        return Gate.of(len(members) if text.lower() == "all" else 1, len(members))
    if count := _COUNT.fullmatch(text):
        if not 1 <= int(count[1]) <= len(members) or int(count[2] or len(members)) != len(members):
            raise InputError(
                f"The group has {counted(len(members), 'member')}, so it cannot need {quoted(text)}. Give a number "
                f"from 1 to {len(members)}. To need so many copies of the group, use required."
            )
        return Gate.of(int(count[1]), len(members))
    return _Parser(text, members).whole()


def is_formula(text: str) -> bool:
    """Whether it names members, and does not just count them."""
    return text.lower() not in ("", "all", "any") and not _COUNT.fullmatch(text)


def name_in_needs(name: str) -> str:
    """As it must be written there."""
    return '"{}"'.format(name.replace('"', '""')) if re.search(r'[&|()"]', name) else name


def count_in_needs(text: str) -> int | None:
    count = _COUNT.fullmatch(text)
    return int(count[1]) if count else None


def formula_of(gate: Gate, members: Sequence[str]) -> str:
    """For a gate of all and any."""

    def written(inner: Gate, parts: list[str]) -> str:
        if not inner.needs_all:
            return " | ".join(parts)
        needs_brackets = [isinstance(part, Gate) and not part.needs_all for part in inner.parts]
        return " & ".join(f"({part})" if flag else part for part, flag in zip(parts, needs_brackets, strict=True))

    text = gate.fold(lambda member: name_in_needs(members[member]), written)
    return text if is_formula(text) else f'"{text}"'


def renamed_in_needs(text: str, old: str, new: str) -> str:
    return replaced_in_needs(text, old, name_in_needs(new))


def replaced_in_needs(text: str, old: str, formula: str) -> str:
    """The cell with a formula in the place of one member's name, and all else as it was written."""

    def renamed(token: re.Match[str]) -> str:
        is_old = token[1] not in _SIGNS and _unquoted(token[1].strip()) == old
        return token[0].replace(token[1].strip(), formula) if is_old else token[0]

    return _TOKEN.sub(renamed, text) if is_formula(text.strip()) else text


def _unquoted(token: str) -> str:
    return token[1:-1].replace('""', '"').strip() if token.startswith('"') else token


class _Parser:
    def __init__(self, text: str, members: Sequence[str]) -> None:
        self._members = members
        self._tokens = [token.strip() for token in _TOKEN.findall(text) if token.strip()][::-1]
        if '"' in self._tokens:
            raise InputError("A quotation mark is never closed. Close it, or remove it.")
        if sum(token not in _SIGNS for token in self._tokens) > MAX_MENTIONS:
            raise InputError(f"It names members more than {MAX_MENTIONS} times. Make inner groups of some of them.")

    def whole(self) -> Gate:
        gate = self._any(depth=0)
        if self._tokens:
            raise self._unexpected()
        return gate if isinstance(gate, Gate) else Gate(1, (gate,))

    def _any(self, depth: int) -> Gate | int:
        parts = [self._all(depth)]
        while self._takes("|"):
            parts.append(self._all(depth))
        return Gate(1, tuple(parts)) if len(parts) > 1 else parts[0]

    def _all(self, depth: int) -> Gate | int:
        parts = [self._part(depth)]
        while self._takes("&"):
            parts.append(self._part(depth))
        return Gate(len(parts), tuple(parts)) if len(parts) > 1 else parts[0]

    def _part(self, depth: int) -> Gate | int:
        if self._takes("("):
            if depth == MAX_DEPTH:
                raise InputError(f"Its brackets go more than {MAX_DEPTH} deep. Make inner groups of some of them.")
            inner = self._any(depth + 1)
            if not self._takes(")"):
                raise self._unexpected() if self._tokens else InputError("A bracket is never closed. Add the ).")
            return inner
        if not self._tokens or self._tokens[-1] in _SIGNS:
            place = f"before {self._tokens[-1]}" if self._tokens else "at the end"
            raise InputError(f"A name is missing {place}. {_FORMS}")
        return self._member(_unquoted(self._tokens.pop()))

    def _takes(self, sign: str) -> bool:
        if self._tokens[-1:] != [sign]:
            return False
        self._tokens.pop()
        return True

    def _member(self, name: str) -> int:
        if name in self._members:
            return self._members.index(name)
        alike = [place for place, member in enumerate(self._members) if member.casefold() == name.casefold()]
        if len(alike) == 1:
            return alike[0]
        cut_short = [member for member in self._members if member.startswith(name) and name_in_needs(member) != member]
        if cut_short:
            cure = f"A name that holds &, | or a bracket goes in double quotes: {name_in_needs(cut_short[0])}."
        elif close := difflib.get_close_matches(name[:200], self._members, 1):
            cure = f"Write {quoted(close[0])} if that is meant, or put this group's name under that row's part_of."
        else:
            cure = f"Its members are {quoted_list(self._members)}. {_FORMS} {_SHARING}"
        raise InputError(f"{quoted(name)} is no member of this group. {cure}")

    def _unexpected(self) -> InputError:
        if self._tokens[-1] == ")":
            return InputError("A bracket is closed that was never opened. Remove it, or add the (.")
        return InputError(f"{quoted(self._tokens[-1])} needs & or | before it. A name with a bracket goes in quotes.")
