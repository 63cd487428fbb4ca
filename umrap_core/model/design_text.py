"""Designs as people type them: `6,6,5`, `2*Standard+1*Heavy duty,3` or `2@mtbf=20000,3`."""

import re
from collections.abc import Sequence
from numbers import Integral

from umrap_core.caps import MAX_MAGNITUDE, MAX_UNITS
from umrap_core.errors import InputError, Problem
from umrap_core.model.choices import (
    Choice,
    Design,
    is_held,
    is_optional,
    left_out,
    mixing_problems,
    option_of,
    planned_shares,
)
from umrap_core.model.rate_grid import Rates
from umrap_core.model.service import rota_problems
from umrap_core.model.system import Subsystem, System
from umrap_core.words.lists import listed

_PART = re.compile(r"([0-9]{1,9})\s*(?:[*×x]\s*(.+))?", re.DOTALL)
_SEPARATORS = re.compile(r"[,;+@#\n]")


def design_text(system: System, design: Design) -> str:
    """The text that `parse_design` reads back. It is a design's identity wherever one is stored."""
    return ",".join(map(choice_text, system.subsystems, design))


def choice_text(subsystem: Subsystem, choice: Choice) -> str:
    rates = "".join(f"@{column}={value!r}".removesuffix(".0") for column, value in choice.rates)
    if len(subsystem.options) == 1 or not choice.units:
        return f"{choice.units}{rates}"
    return "+".join(f"{count}*{_option_name(subsystem, option)}" for option, count in choice.used) + rates


def _option_name(subsystem: Subsystem, option: int) -> str:
    name = subsystem.options[option].option
    return f"#{option + 1}" if _SEPARATORS.search(name) else name


def options_in_words(subsystem: Subsystem, choice: Choice) -> str:
    """`Standard`, or `2 × Standard + 1 × Heavy duty` for a mix."""
    if len(choice.used) == 1:
        return subsystem.options[choice.used[0][0]].option
    return " + ".join(f"{count} × {subsystem.options[option].option}" for option, count in choice.used)


def parse_design(system: System, design: str | Sequence[int | str]) -> Design:
    """One entry a subsystem. A design may lie outside min and max, as today's plant may."""
    if isinstance(design, str):
        only_counts = re.fullmatch(r"[0-9][0-9\s-]*", design.strip())
        entries = re.split(r"[\s-]+" if only_counts else r"[,;\n]", design.strip())
    else:
        entries = [str(int(entry)) if isinstance(entry, Integral) else str(entry) for entry in design]
    if len(entries) != len(system.subsystems):
        kinds = "subsystems and groups" if any(each.is_group for each in system.subsystems) else "subsystems"
        raise InputError(
            f"A design needs one entry for each of the {len(system.subsystems)} {kinds}, and this one has "
            f"{len(entries)}. Give the counts in the order of the table, with commas between them: "
            f"{listed(system.names, 20)}."
        )
    choices = list(map(left_out, system.subsystems))
    columns, absent = {name: column for column, name in enumerate(system.names)}, set[str]()
    for name in filter(columns.__contains__, system.wiring.from_the_top):
        column = columns[name]
        if not absent.issuperset(system.wiring.parents[name]):
            may_be_none = column in system.dispensable
            choices[column] = _parse_choice(system.subsystems[column], entries[column], may_be_none=may_be_none)
        if not choices[column].units:
            absent.add(name)
    if problems := list(rota_problems(system, [choice.units for choice in choices])):
        raise InputError(*problems)
    return tuple(choices)


def _parse_choice(subsystem: Subsystem, entry: str, *, may_be_none: bool) -> Choice:
    if may_be_none and entry.strip() == "0":
        return left_out(subsystem)
    units, *rates = entry.split("@")
    counts = [0] * len(subsystem.options)
    for part in units.split("+"):
        match = _PART.fullmatch(part.strip())
        if not match:
            raise _refusal(subsystem, f"{entry.strip()[:40]!r} is not a number of units. Write a whole number.")
        counts[_find_option(subsystem, match[2])] += int(match[1])
    choice = Choice(tuple(counts))
    first = option_of(subsystem, choice)
    if subsystem.shares and choice.units != 1:
        none = "or 0" if may_be_none else "or set its min to 0 to leave it out"
        raise _refusal(subsystem, f"This group shares a row with another, so it has one copy. Give 1, {none}.")
    if not first.required <= choice.units <= MAX_UNITS:
        counts_taken = f"{'0, or ' if may_be_none else ''}from {first.required} to {MAX_UNITS}"
        raise _refusal(
            subsystem, f"Give {counts_taken} {'copies' if subsystem.is_group else 'units'}, not {choice.units}."
        )
    if sum(planned_shares(subsystem, choice)) > 1:
        raise _refusal(
            subsystem, f"Planned work on {choice.units} units, one at a time, takes over a year. Give fewer."
        )
    if len(choice.used) > 1 and (
        problems := [p for p in mixing_problems(subsystem, choice.units) if p.column not in ("min", "max")]
    ):
        raise InputError(*problems)
    return Choice(choice.counts, _parse_rates(subsystem, list(first.decisions), rates))


def _find_option(subsystem: Subsystem, name: str | None) -> int:
    names = [option.option for option in subsystem.options]
    if name is None and len(names) == 1:
        return 0
    numbered = [f"#{number + 1}" for number in range(len(names))]
    for spellings, wanted in (
        (numbered, name),
        (names, name),
        ([n.casefold() for n in names], (name or "").casefold()),
    ):
        if wanted in spellings:
            return spellings.index(wanted)
    if len(names) == 1:
        raise _refusal(subsystem, "It has no options to choose from. Write just the number of units.")
    example = f"2*{_option_name(subsystem, 0)}"
    raise _refusal(subsystem, f"Say which option the units are, as in {example}. It has: {', '.join(names)}.")


def _parse_rates(subsystem: Subsystem, columns: list[str], texts: list[str]) -> Rates:
    if texts and not columns:
        raise _refusal(subsystem, "It has no CHOOSE cell. Write just the number of units.")
    given = {name.strip().lower(): value for name, _, value in (text.partition("=") for text in texts)}
    try:
        rates = tuple((column, float(given[column])) for column in columns)
        if len(texts) == len(columns) and all(1 / MAX_MAGNITUDE <= value <= MAX_MAGNITUDE for _, value in rates):
            return rates
    except (KeyError, ValueError):
        pass
    example = "2" + "".join(f"@{column}=VALUE" for column in columns)
    raise _refusal(subsystem, f"Give a value above 0 for each CHOOSE cell, in hours or per hour, as in {example}.")


def _refusal(subsystem: Subsystem, message: str) -> InputError:
    return InputError(Problem(message, subsystem=subsystem.name))


def bounds_notices(system: System, design: Design) -> list[str]:
    """Where a design lies outside what the search would consider."""
    notices = []
    for place, (subsystem, choice) in enumerate(zip(system.subsystems, design, strict=True)):
        if not is_held(system, design, place) or (not choice.units and is_optional(subsystem)):
            continue
        option = option_of(subsystem, choice)
        if not option.min <= choice.units <= option.max:
            notices.append(f"{subsystem.name}: the count {choice.units} is outside {option.min} to {option.max}.")
        for column, value in choice.rates:
            if not (cell := option.decisions[column]).low <= value <= cell.high:
                notices.append(f"{subsystem.name}: {column} {value:g} is outside {cell.low:g} to {cell.high:g}.")
    return notices
