"""Whether the server, and this tab, are still there: as questions that any thread may ask later."""

import time
from collections.abc import Callable

from streamlit.runtime import Runtime, RuntimeState
from streamlit.runtime.scriptrunner import get_script_run_ctx

_SECONDS_TO_RECONNECT = 5.0


def of_server() -> Callable[[], bool]:
    runtime = Runtime.instance()
    return lambda: runtime.state not in (RuntimeState.STOPPING, RuntimeState.STOPPED)


def of_tab() -> Callable[[], bool]:
    """A tab whose connection drops for a moment is still there."""
    runtime, script = Runtime.instance(), get_script_run_ctx()
    tab = script.session_id if script else None
    gone_since: float | None = None

    def is_there() -> bool:
        nonlocal gone_since
        if tab is None or runtime.is_active_session(tab):
            gone_since = None
            return True
        gone_since = since = gone_since or time.monotonic()
        return time.monotonic() - since < _SECONDS_TO_RECONNECT

    return is_there
