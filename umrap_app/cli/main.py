"""The entry point. It imports next to nothing until Ctrl-C is provided for, and only `dashboard` loads Streamlit."""

import sys
from collections.abc import Sequence
from importlib import import_module

from umrap_app.cli.stopping import exit_on_signals
from umrap_app.cli.streams import forgiving_streams
from umrap_app.services.out_of_memory import OUT_OF_MEMORY, is_out_of_memory


def main(arguments: Sequence[str] | None = None) -> int:
    """A program that passes its own `arguments` keeps its own handling of signals."""
    if arguments is None:
        exit_on_signals()
    with forgiving_streams() as output:
        try:
            status = _run(arguments)
        except KeyboardInterrupt:
            return 130
        except SystemExit:  # from argparse, as after --help
            if not output.failure:
                raise
        except Exception as error:
            if not is_out_of_memory(error):
                raise
            print(OUT_OF_MEMORY, file=sys.stderr)
            return 2
        if output.failure:
            print(f"The output cannot be written: {output.failure.strerror}.", file=sys.stderr)
            return 2
    return status


def _run(arguments: Sequence[str] | None) -> int:
    from umrap_app.cli.flags import command_parser
    from umrap_app.services.machine import check_room_for_blas
    from umrap_core.errors import InputError

    args = command_parser().parse_args(arguments)
    module = import_module(f"umrap_app.cli.{args.command}")
    check_room_for_blas()
    try:
        return int(module.command(args))
    except InputError as error:
        print(error, file=sys.stderr)
        return 2
