"""All that leans on what Streamlit does not promise: its runtime, and the structure of its page.

Where one of them has changed, the feature that rests on it goes quietly, and the page stays.
"""

import time
from collections.abc import Callable

SELECTORS = {
    "page": "[data-testid=stMainBlockContainer]",
    "heading_links": "[data-testid=stHeaderActionElements]",
    "main_button": "button[kind=primary]:enabled:not(:hover, :focus-visible)",
    "hidden": "div:has(> .st-key-hidden)",
    "busy": "[data-test-script-state=running], [data-test-script-state=rerunRequested]",
    "grid": '[class*="st-key-editor_"], #portal',
    "grid_scroller": ".dvn-scroller",
    "selected_cell": "td[aria-selected=true]",
}
"""For styles and scripts, which do nothing where these match nothing."""

_SECONDS_TO_RECONNECT = 5.0

Presence = Callable[[], bool]
"""Whether something is still there. Any thread may ask, and where it cannot be told, the answer is yes."""


def server_presence() -> Presence:
    def is_serving() -> bool:
        from streamlit.runtime import Runtime, RuntimeState

        return Runtime.instance().state not in (RuntimeState.STOPPING, RuntimeState.STOPPED)

    return lambda: _unless_changed(is_serving)


def tab_presence() -> Presence:
    """A tab whose connection drops for a moment is still there."""
    try:
        from streamlit.runtime import Runtime
        from streamlit.runtime.scriptrunner import get_script_run_ctx

        runtime, tab = Runtime.instance(), get_script_run_ctx().session_id  # type: ignore[union-attr]
    except Exception:
        return lambda: True
    gone_since: float | None = None

    def is_there() -> bool:
        nonlocal gone_since
        if _unless_changed(lambda: runtime.is_active_session(tab)):
            gone_since = None
            return True
        gone_since = since = gone_since or time.monotonic()
        return time.monotonic() - since < _SECONDS_TO_RECONNECT

    return is_there


def _unless_changed(is_there: Presence) -> bool:
    try:
        return is_there()
    except Exception:
        return True
