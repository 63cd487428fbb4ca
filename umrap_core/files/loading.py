"""A system from a file."""

import csv
import io
import os
from pathlib import Path

from umrap_core.errors import InputError
from umrap_core.files.escaping import unescape
from umrap_core.files.study import is_study, parse_study
from umrap_core.files.validation import build_system
from umrap_core.model.system import System
from umrap_core.model.table import Table


def load(path: str | os.PathLike[str]) -> System:
    """Read a table or a study."""
    try:
        data = Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    if is_study(data):
        return build_system(parse_study(data).table)
    rows = list(csv.DictReader(io.StringIO(data.decode("utf-8-sig", "replace")), restval=""))
    records = [{column: unescape(cell) for column, cell in row.items() if column} for row in rows]
    return build_system(Table.from_records(records, range(2, len(rows) + 2)))
