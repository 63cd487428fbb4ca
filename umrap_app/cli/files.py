"""The files that a command is given."""

import errno
import os
import secrets
import shutil
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from umrap_app.cli.stopping import cleaning_up
from umrap_core.errors import InputError
from umrap_core.examples import EXAMPLES

_EXAMPLE = "example:"
_DESCRIPTOR_FOLDERS = (Path("/dev"), Path("/dev/fd"), Path("/proc/self/fd"))
_ONLY_IN_PLACE = (errno.EACCES, errno.EPERM, errno.EROFS, errno.EBUSY)
"""A file may be writable where its folder is not, or be mounted on its own in a container."""


def input_path(name: str) -> Path:
    if not name.startswith(_EXAMPLE):
        return Path(name)
    if example := EXAMPLES.get(name.removeprefix(_EXAMPLE)):
        return example.path
    raise InputError(f"There is no {name}. Use one of: {', '.join(_EXAMPLE + known for known in EXAMPLES)}.")


def check_outputs(outputs: Iterable[Path | None], inputs: Iterable[Path]) -> None:
    """Refuse, before any work, what could not be written or would destroy an input."""
    taken = {_identity(path) for path in inputs}
    for path in filter(None, outputs):
        with _naming_failure(path):
            if _identity(path) in taken:
                raise InputError(f"Writing {path} would overwrite another file of this command. Choose another place.")
            if not path.parent.is_dir() or _is_folder(path):
                raise InputError(f"{path} cannot be written. Name a file in a folder that exists.")
        taken.add(_identity(path))


def is_workbook(path: Path) -> bool:
    return path.suffix.lower() == ".xlsx"


def write(path: Path, data: bytes) -> None:
    """All or nothing: if this fails or is stopped, an earlier file stays as it was."""
    with _naming_failure(path):
        if _is_stream(path):
            path.write_bytes(data)
            return
        try:
            _replace(Path(os.path.realpath(path)), data)  # a symbolic link stays one
        except OSError as error:
            if error.errno not in _ONLY_IN_PLACE:
                raise
            path.write_bytes(data)


def _replace(path: Path, data: bytes) -> None:
    if path.exists() and not os.access(path, os.W_OK):  # renaming would get round its protection
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    draft = path.with_name(f".umrap-{secrets.token_hex(8)}.tmp")
    with cleaning_up(lambda: _remove(draft)):
        with draft.open("xb") as file:
            _copy_access(path, draft)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)


def _copy_access(earlier: Path, draft: Path) -> None:
    """As far as there is an earlier file, and this user and this file system allow it."""
    with suppress(OSError):
        shutil.copymode(earlier, draft)
        if hasattr(os, "chown"):
            os.chown(draft, -1, earlier.stat().st_gid)
            os.chown(draft, earlier.stat().st_uid, -1)


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


def _is_stream(path: Path) -> bool:
    """A pipe, a device, or a name such as /dev/stdout for a file that is already open."""
    names_a_descriptor = path.parent in _DESCRIPTOR_FOLDERS
    return names_a_descriptor or (path.exists() and not path.is_file())


def _is_folder(path: Path) -> bool:
    """Unlike `Path.is_dir`, it raises for a name that no file can have."""
    try:
        return stat.S_ISDIR(path.stat().st_mode)
    except FileNotFoundError:
        return False


def _identity(path: Path) -> object:
    """The same for all names of one file, hard links included."""
    with suppress(OSError):
        found = path.stat()
        if found.st_ino:  # some network drives give none
            return found.st_dev, found.st_ino
    return os.path.realpath(path)


@contextmanager
def _naming_failure(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror or error}.") from None
