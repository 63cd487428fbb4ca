"""A system from a file, which holds a table or a study, and a demand in any of its forms."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from numbers import Real
from pathlib import Path

from umrap_core.caps import MAX_FILE_BYTES
from umrap_core.errors import InputError
from umrap_core.model.system import Demand, System
from umrap_core.study.file import MAX_STUDY_BYTES, is_study, parse_study
from umrap_core.tables.demand import Tell, parse_demand, read_demand
from umrap_core.tables.read import ImportOptions, read_table
from umrap_core.tables.rows.system import build_system


def read_system(data: bytes, options: ImportOptions) -> System:
    """The system in the bytes of a table or a study."""
    if not is_study(data):
        return read_table(data, options).checked_system()
    system = build_system(parse_study(data).table)
    if options != ImportOptions(has_demand=options.has_demand):
        system = replace(system, notices=("A study is read as it was saved, without import options.", *system.notices))
    return system


def demand_source(given: str | os.PathLike[str]) -> str | bytes:
    """The bytes of a demand's file, or else its text."""
    names_a_file = not isinstance(given, str) or os.path.exists(given) or re.search(r"\.[A-Za-z]{2,4}$", given)  # noqa: PTH110
    return read_file(given) if names_a_file else str(given)


def with_demand(system: System, given: object) -> tuple[System, Demand]:
    """The demand as this system takes it, and the system with the notices on that."""
    notices = list(system.notices)
    demand = demand_of(given, system.measure, notices.append)
    return replace(system, notices=tuple(notices)), demand


def demand_of(given: object, measure: str, tell: Tell) -> Demand:
    """From a number, text, a file's bytes, a series of equal steps, or levels mapped to their durations."""
    if isinstance(given, str | Real):
        return parse_demand(str(given), measure, tell)
    if isinstance(given, Mapping):
        given = "".join(["load,duration\n", *(f"{level},{time}\n" for level, time in given.items())]).encode()
    elif isinstance(given, Iterable) and not isinstance(given, bytes):
        levels = list(given)
        if not all(isinstance(level, Real) for level in levels):
            raise InputError("A series of demand holds only numbers. Give levels with durations like {120: 4, 95: 6}.")
        given = "".join(["load\n", *(f"{level}\n" for level in levels)]).encode()
    if not isinstance(given, bytes):
        raise InputError('The demand must be like 120 or "120:40%,95:60%", a series of numbers, or the name of a file.')
    return read_demand(given, measure, tell)


def read_file(path: str | os.PathLike[str]) -> bytes:
    """At most one byte past the cap, which is enough for the readers to refuse it."""
    try:
        if Path(path).is_dir():
            raise InputError(f"{path} is a folder. Name a file in it.")
        with Path(path).open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
            if len(data) > MAX_FILE_BYTES and is_study(data):
                data += file.read(MAX_STUDY_BYTES - MAX_FILE_BYTES)
            return data
    except FileNotFoundError:
        raise InputError(f"There is no file {path}. Check its name and folder.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
