"""The files that a command is given."""

import os
from collections.abc import Iterable
from pathlib import Path

from umrap_core.errors import InputError
from umrap_core.examples import EXAMPLES

_EXAMPLE = "example:"


def input_path(name: str) -> Path:
    if not name.startswith(_EXAMPLE):
        return Path(name)
    if example := EXAMPLES.get(name.removeprefix(_EXAMPLE)):
        return example.path
    raise InputError(f"There is no {name}. Use one of: {', '.join(_EXAMPLE + known for known in EXAMPLES)}.")


def check_outputs(outputs: Iterable[Path | None], inputs: Iterable[Path]) -> None:
    """Refuse, before any work, what could not be written or would destroy an input."""
    taken = {os.path.realpath(path) for path in inputs}
    for path in filter(None, outputs):
        if os.path.realpath(path) in taken:
            raise InputError(f"Writing {path} would overwrite another file of this command. Choose another place.")
        if path.is_dir() or not path.parent.is_dir():
            raise InputError(f"{path} cannot be written. Name a file in a folder that exists.")
        taken.add(os.path.realpath(path))


def is_workbook(path: Path) -> bool:
    return path.suffix.lower() == ".xlsx"


def write(path: Path, data: bytes) -> None:
    try:
        path.write_bytes(data)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from None
