"""Standard output and standard error that may be closed or full without stopping a command's work."""

import errno
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import Any, TextIO


class ForgivingStream:
    """Writes straight through, until that fails. From then on it drops what it is given."""

    def __init__(self, stream: TextIO | None) -> None:
        self._stream = stream or io.StringIO()  # a stream that was closed at the start is None
        self.failure: OSError | None = None
        """Why text was lost, unless it was only that the reader left, as in `umrap solve ... | head`."""
        if hasattr(self._stream, "reconfigure"):
            self._stream.reconfigure(errors="backslashreplace")  # a legacy console cannot show every name

    def write(self, text: str) -> int:
        try:
            self._stream.write(text)
            self._stream.flush()
        except OSError as error:
            if not _has_reader_left(error):
                self.failure = error
            with open(os.devnull, "wb") as nowhere:  # noqa: PTH123
                os.dup2(nowhere.fileno(), self._stream.fileno())
        return len(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


def _has_reader_left(error: OSError) -> bool:
    """Windows reports a closed pipe as an invalid argument."""
    return isinstance(error, BrokenPipeError) or (sys.platform == "win32" and error.errno == errno.EINVAL)


def tell(*lines: str) -> None:
    """On standard error, and in one piece, since several threads may tell."""
    sys.stderr.write("".join(f"{line}\n" for line in lines))


@contextmanager
def forgiving_streams() -> Iterator[ForgivingStream]:
    """Stands in for both streams, and gives standard output."""
    output = ForgivingStream(sys.stdout)
    with redirect_stdout(output), redirect_stderr(ForgivingStream(sys.stderr)):
        yield output
