"""`umrap dashboard`."""

import argparse
import os
import socket
import threading
from importlib.metadata import distribution
from pathlib import Path

from umrap_app.services.machine import LOCAL_HOSTS, memory_for_runs
from umrap_core.errors import InputError

_SECONDS_TO_FINISH = 2.0


def app_script() -> Path:
    """The checkout's app.py where this runs from one, and else the copy inside the installed package."""
    package = Path(__file__).resolve().parent.parent
    packaged = package / "site" / "app.py"
    return packaged if packaged.exists() else package.parent / "app.py"


def streamlit_arguments(args: argparse.Namespace) -> list[str]:
    if args.port is not None and not 0 < args.port < 2**16:
        raise InputError(f"The port must be from 1 to 65535, not {args.port}.")
    if not args.address.strip():
        raise InputError("The address is empty. Give one such as 127.0.0.1.")
    everywhere = args.address in ("0.0.0.0", "::")
    hosts = [*LOCAL_HOSTS, *(args.allow_host or (["*"] if everywhere else [args.address]))]
    arguments = ["run", str(app_script()), "--server.address", args.address]
    arguments += [word for host in hosts for word in ("--server.allowedHosts", host)]
    if everywhere:  # else Streamlit asks an outside service for this machine's address
        arguments += ["--browser.serverAddress", (args.allow_host or [socket.gethostname()])[0]]
    return arguments if args.port is None else [*arguments, "--server.port", str(args.port)]


def command(args: argparse.Namespace) -> int:
    arguments = streamlit_arguments(args)
    memory_for_runs()  # refuses a bad UMRAP_MEMORY_MB now, and not at the first run
    streamlit = distribution("streamlit").entry_points["streamlit"].load()
    try:
        streamlit(arguments, prog_name="umrap dashboard", standalone_mode=False)
    except OSError as error:
        raise InputError(f"The dashboard cannot listen on {args.address}: {error.strerror}.") from None
    _exit_soon()
    return 0


def _exit_soon() -> None:
    """Runs stop with the server, but a thread that is compiling cannot be told to, and Python would wait for it."""
    deadline = threading.Timer(_SECONDS_TO_FINISH, os._exit, [0])
    deadline.daemon = True
    deadline.start()
