"""A system from a file, which holds a table or a study."""

import os
from dataclasses import replace
from pathlib import Path

from umrap_core.caps import MAX_FILE_BYTES
from umrap_core.errors import InputError
from umrap_core.model.system import System
from umrap_core.study.file import MAX_STUDY_BYTES, is_study, parse_study
from umrap_core.tables.read import ImportOptions, read_table
from umrap_core.tables.rows.system import build_system


def read_system(data: bytes, options: ImportOptions) -> System:
    """The system in the bytes of a table or a study."""
    if not is_study(data):
        return read_table(data, options).checked_system()
    system = build_system(parse_study(data).table)
    if options != ImportOptions():
        system = replace(system, notices=("A study is read as it was saved, without import options.", *system.notices))
    return system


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
