"""A system from a file."""

import os
from collections.abc import Container, Iterable, Mapping
from dataclasses import replace
from pathlib import Path

from umrap_core.caps import MAX_FILE_BYTES
from umrap_core.errors import InputError
from umrap_core.model.system import System
from umrap_core.study.document import is_study, parse_study
from umrap_core.tables.build.system import build_system
from umrap_core.tables.read import ImportOptions, parse_rows, read_table


def load(
    path: str | os.PathLike[str],
    *,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    rows: Container[int] | str | None = None,
    where: Mapping[str, str | Iterable[str]] | None = None,
    drop_unusable: bool = False,
    decimal: str | None = None,
    encoding: str | None = None,
) -> System:
    """Read a table (CSV, TSV, xlsx or Markdown) or a study. The system's `notices` say how it was read.

    Args:
        sheet: The sheet of a workbook. By default, the first that looks like a system.
        columns: Headers and the columns that they are, such as {"Life": "mtbf", "Cost": "ignore"}.
        units: Headers or columns and their units, such as {"failure_rate": "per million hours"}.
        rows: The rows to keep, as the file counts them: range(2, 11), or "2-10, 15".
        where: Keeps the rows that have these values, such as {"Type": ["Pump", "Valve"]}.
        drop_unusable: Leaves out the rows that cannot be used, with a notice, in place of an error.
        decimal: "." or ",". By default it is found from the numbers.
        encoding: Such as "cp1252". By default it is found from the bytes.

    Raises:
        InputError: With the place and the cure of every fault.
    """
    options = ImportOptions(
        sheet=sheet,
        columns=tuple((columns or {}).items()),
        units=tuple((units or {}).items()),
        rows=parse_rows(rows) if isinstance(rows, str) else rows,
        where=tuple((header, value) for header, values in (where or {}).items() for value in _each(values)),
        drop_unusable=drop_unusable,
        decimal=decimal,
        encoding=encoding,
    )
    return read_system(read_file(path), options)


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
            return file.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"There is no file {path}. Check its name and folder.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None


def _each(values: str | Iterable[str]) -> list[str]:
    return [str(values)] if isinstance(values, str) or not isinstance(values, Iterable) else list(map(str, values))
