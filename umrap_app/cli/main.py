"""The entry point. Each command imports what it needs, so that only `dashboard` loads Streamlit."""

import os
import sys
from collections.abc import Sequence
from importlib import import_module

from umrap_app.cli.flags import command_parser
from umrap_core.errors import InputError


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")  # a legacy console cannot show every name
    args = command_parser().parse_args(arguments)
    try:
        status = int(import_module(f"umrap_app.cli.{args.command}").command(args))
        sys.stdout.flush()
    except InputError as error:
        print(error, file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # as in `umrap solve ... | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    return status
