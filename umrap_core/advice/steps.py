"""What to do, as steps that give exactly the design when they are carried out.

A count is always that in one copy of the row's group, as in a typed design.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from umrap_core.advice.designs import choice_details, size_in_words
from umrap_core.analysis.purchases import units_in_all
from umrap_core.model.choices import Choice, Design, is_held, is_optional, option_of, units_of
from umrap_core.model.system import Subsystem, System
from umrap_core.model.today import fewest
from umrap_core.words.lists import counted, listed

_FEW_PHRASES = 14
_FEW_IN_A_SENTENCE = 8


class Step(NamedTuple):
    """Such as "Buy", ("2 × Pump", "3 × Fan"), "and 1 of the rest"."""

    title: str
    phrases: tuple[str, ...] = ()
    tail: str = ""

    def __str__(self) -> str:
        things = ", ".join([*self.phrases, self.tail]) if self.tail else listed(self.phrases, len(self.phrases))
        return f"{self.title} {things}".strip()

    def after(self, opening: str) -> "Step":
        return self._replace(title=f"{opening}, {self.title[0].lower()}{self.title[1:]}")


def is_long(steps: Iterable[Step], most: int = _FEW_PHRASES) -> bool:
    return sum(len(step.phrases) for step in steps) > most


def to_build(system: System, design: Design) -> list[Step]:
    """The rows of which there is not just 1 or, where those are many, the rows that are not at their min."""
    named = _named_rows(system, design, _is_just_one)
    if len(named) <= _FEW_PHRASES:
        top, *inner = _by_place(system, design, named, by_group=False)
        first = Step("Buy", top.phrases, "and 1 of the rest" if _omits(system, design, named) else "")
        return [first if named else Step("Buy 1 of each row"), *inner]
    named = _named_rows(system, design, _is_the_least)
    top, *inner = _by_place(system, design, named, by_group=len(named) > _FEW_PHRASES)
    return [Step(f"Buy the min of each row{', but' if named else ''}", top.phrases), *inner]


def to_change(system: System, before: Design, after: Design) -> list[Step]:
    """Every addition, removal and rearrangement."""
    moves: dict[tuple[str, int | None], list[str]] = defaultdict(list)
    rebuilt: list[Step] = []
    settled: set[int] = set()  # members of a group that comes, goes or is rearranged as a whole
    for column, subsystem in _groups_first(system):
        old, new = before[column], after[column]
        if column in settled or old == new:
            continue
        members = _members(system, column) if subsystem.is_group else []
        if old.units and new.units and _pull_against(members, before, after, new.units - old.units):
            title = f"Rearrange {subsystem.name} from {_copies(old.units)} to {new.units}, {_with(new)}"
            changed = [member for member in members if before[member] != after[member]]
            rebuilt.append(Step(title, _counts(system, after, _held(system, after, changed))))
            settled.update(members)
            continue
        for unit, more in _differences(subsystem, old, new):
            verb = "add" if more > 0 else "remove"
            moves[verb, _copied_group(system, after, column)].append(_times(abs(more), subsystem, unit))
        if not (old.units and new.units):
            settled.update(members)
            named = [member for member in _named_rows(system, after, _is_just_one) if member in members]
            rebuilt += [_build(system, after, column, named)] if named else []
    steps = []
    for group in dict.fromkeys([None, *(group for _, group in moves)]):
        for verb in ("add", "remove"):
            title = verb.title() if group is None else f"In each {system.names[group]} {verb}"
            steps += [Step(title, tuple(moves[verb, group]))] if moves[verb, group] else []
    return steps + rebuilt


def gives_up_anything(before: Design, after: Design) -> bool:
    """Whether some unit or copy goes, or is moved."""
    pairs = (pair for old, new in zip(before, after, strict=True) for pair in zip(old.counts, new.counts, strict=True))
    return any(new < old for old, new in pairs)


def as_clause(steps: Sequence[Step]) -> str:
    """Such as "add 1 × Pump and 2 × Fan, and remove 1 × Valve"."""
    clauses = [text[0].lower() + text[1:] for text in map(str, steps)]
    return (", and " if len(clauses) == 2 else "; ").join(clauses)


def change_in_brief(system: System, before: Design, after: Design) -> str:
    """The steps as a clause or, if they are many, how many units come and go, and which groups change their copies."""
    steps = to_change(system, before, after)
    if not is_long(steps, _FEW_IN_A_SENTENCE):
        return as_clause(steps)
    more = _more_units(system, before, after).values()
    added, removed = sum(units for units in more if units > 0), -sum(units for units in more if units < 0)
    clauses = [f"{verb} {counted(units, 'unit')}" for verb, units in (("add", added), ("remove", removed)) if units]
    groups = [s.name for s, old, new in zip(system.subsystems, before, after, strict=True) if s.is_group and old != new]
    clauses += [f"change the copies of {listed(groups, 3)}"] if groups else []
    return listed(clauses) or "swap options"


def added_by_group(system: System, before: Design | None, after: Design) -> tuple[str, ...]:
    """How many units each group gains, and how many the other rows do. By default, over their min.

    Where the groups are many, only those at the top are told apart.
    """
    more = _more_units(system, before or tuple(map(fewest, system.subsystems)), after)
    places = {column: system.holders[column] for column, count in more.items() if count > 0}
    if len(set(places.values())) > _FEW_IN_A_SENTENCE:
        places = {column: [None, *system.groups_above(column)][-1] for column in places}
    units = Counter[int | None]()
    for column, group in places.items():
        units[group] += more[column]
    phrases = [f"{counted(count, 'unit')} in {system.names[at]}" for at, count in units.items() if at is not None]
    if rows := list(places.values()).count(None):
        phrases.append(f"{counted(units[None], 'unit')} in {counted(rows, 'other row' if phrases else 'row')}")
    return tuple(phrases)


def _more_units(system: System, before: Design, after: Design) -> dict[int, int]:
    pairs = enumerate(zip(units_in_all(system, before), units_in_all(system, after), strict=True))
    return {column: new - old for column, (old, new) in pairs if not system.subsystems[column].is_group}


def _is_just_one(subsystem: Subsystem, choice: Choice) -> bool:
    return choice.units == 1 and not is_optional(subsystem) and not choice_details(subsystem, choice)


def _is_the_least(subsystem: Subsystem, choice: Choice) -> bool:
    return choice == fewest(subsystem) and not choice_details(subsystem, choice)


def _named_rows(system: System, design: Design, goes_unsaid: Callable[[Subsystem, Choice], bool]) -> list[int]:
    held = _held(system, design, range(len(design)))
    return [column for column in held if not goes_unsaid(system.subsystems[column], design[column])]


def _omits(system: System, design: Design, named: list[int]) -> bool:
    """Whether there are rows of units besides those named."""
    return not set(_named_rows(system, design, lambda subsystem, choice: subsystem.is_group)) <= set(named)


def _held(system: System, design: Design, columns: Iterable[int]) -> list[int]:
    """Those whose groups are there."""
    return [column for column in columns if is_held(system, design, column)]


def _members(system: System, group: int) -> list[int]:
    return [column for column in range(len(system.subsystems)) if group in system.groups_above(column)]


def _groups_first(system: System) -> Iterator[tuple[int, Subsystem]]:
    """In the order of the table, but each group before its members."""
    for column in sorted(range(len(system.subsystems)), key=lambda c: (*system.groups_above(c)[::-1], c)):
        yield column, system.subsystems[column]


def _copied_group(system: System, design: Design, column: int) -> int | None:
    """The nearest group above that has several copies."""
    return next((above for above in system.groups_above(column) if design[above].units > 1), None)


def _by_place(system: System, design: Design, columns: list[int], *, by_group: bool) -> list[Step]:
    """First the rows that stand in no copies, or with `by_group` in no group. Then a step for each such group."""
    places: dict[int | None, list[int]] = {None: []}
    for column in columns:
        place = system.holders[column] if by_group else _copied_group(system, design, column)
        places.setdefault(place, []).append(column)
    return [
        Step("", _counts(system, design, rows)) if group is None else _build(system, design, group, rows)
        for group, rows in places.items()
    ]


def _build(system: System, design: Design, group: int, members: list[int]) -> Step:
    each = "each " if units_in_all(system, design)[group] > 1 else ""
    return Step(f"Build {each}{system.names[group]} with", _counts(system, design, members))


def _counts(system: System, design: Design, columns: list[int]) -> tuple[str, ...]:
    phrases = []
    for column in columns:
        subsystem, choice = system.subsystems[column], design[column]
        phrases += [_times(count, subsystem, unit) for unit, count in _units(subsystem, choice).items()]
    return *phrases, *(f"no {system.names[column]}" for column in columns if not design[column].units)


def _units(subsystem: Subsystem, choice: Choice) -> Counter[Choice]:
    """How many there are of each kind of unit."""
    return Counter({units_of(subsystem, option, 1, choice.rates): count for option, count in choice.used})


def _differences(subsystem: Subsystem, old: Choice, new: Choice) -> list[tuple[Choice, int]]:
    more = _units(subsystem, new)
    more.subtract(_units(subsystem, old))
    return [(unit, count) for unit, count in more.items() if count]


def _times(count: int, subsystem: Subsystem, unit: Choice) -> str:
    details, size = choice_details(subsystem, unit), size_in_words(option_of(subsystem, unit))
    return " ".join(filter(None, [f"{count} ×", size, subsystem.name, details and f"({details})"]))


def _pull_against(members: list[int], before: Design, after: Design, more_copies: int) -> bool:
    """Whether a member grows while its group's copies fall, or the other way round, so that units change places."""
    return any((after[member].units - before[member].units) * more_copies < 0 for member in members)


def _copies(count: int) -> str:
    return "1 copy" if count == 1 else f"{count} copies"


def _with(copies: Choice) -> str:
    return "with" if copies.units == 1 else "each with"
