"""What surrounds every page: set-up, navigation, the study's address, and news about saving."""

import itertools
import threading
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import streamlit as st

from umrap_app.presentation import html_parts
from umrap_app.services.out_of_memory import OUT_OF_MEMORY, is_out_of_memory
from umrap_app.ui.shared import jobs, session, widgets
from umrap_app.ui.shared.internals import SELECTORS

PAGES = ("system", "solve", "explore", "inspect", "compare", "studies", "method")
_PAGE_STYLE = f"""
{SELECTORS["page"]} {{ padding: 4.2rem 2.5rem 3rem; max-width: 96rem; }}
{SELECTORS["heading_links"]}, {SELECTORS["hidden"]} {{ display: none; }}
{SELECTORS["main_button"]} {{ background-color: #0072B2; }}
"""
"""The dark theme's blue is light enough to be read as text, and so too light to lie behind white text."""
_SECONDS_BETWEEN_TRIES = 5
_routed = threading.local()


def run_dashboard() -> None:
    # A Material icon as the tab's icon would be fetched from another host.
    st.set_page_config(page_title="UMRAP", page_icon=str(Path(__file__).with_name("icon.svg")), layout="wide")
    st.logo(str(Path(__file__).with_name("logo.svg")))
    st.html(f"<style>{html_parts.STYLE}{_PAGE_STYLE}</style>")
    pages = [st.Page(f"pages/{name}.py", title=name.capitalize()) for name in PAGES]
    page = st.navigation(pages, position="top")
    jobs.runner()  # starts compiling while the first page is read
    session.follow_address()
    address, news = st.container(key="hidden"), st.container()  # both are filled after the page
    _routed.active = True
    try:
        if not session.workspace().awaited:
            page.run()
    except widgets.EndOfPage:
        pass
    except Exception as error:
        if not is_out_of_memory(error):
            raise
        widgets.say("error", OUT_OF_MEMORY)
    finally:
        _routed.active = False
    with address:
        session.write_address()
    with news:
        _show_news(on_first_page=page.title == pages[0].title)


def guard() -> None:
    """The first call of each page. A deep link into a server that has just started runs the page without app.py."""
    if not getattr(_routed, "active", False):
        run_dashboard()
        st.stop()


def _show_news(*, on_first_page: bool) -> None:
    workspace = session.workspace()
    if workspace.news and not (workspace.news.is_warning or on_first_page):
        workspace.news = None  # the user has moved on
    if awaited := workspace.awaited:
        widgets.say(
            "warning",
            f"Your study cannot be opened just now: {awaited.reason}.",
            "UMRAP keeps trying, and opens it here as soon as it can.",
        )
        st.button("Stop waiting", on_click=setattr, args=(workspace, "awaited", None))
        _keep_trying(partial(session.open_study, awaited.study_id), lambda: not workspace.awaited, itertools.count())
    elif workspace.save_error:
        _say_not_saved(
            workspace.save_error, "UMRAP keeps trying while this tab is open, and this note goes once it has saved."
        )
        _keep_trying(workspace.save, lambda: not workspace.save_error, itertools.count())
    elif trouble := session.store()[1]:
        _say_not_saved(trouble)
    if news := workspace.news:
        with st.container(horizontal=True, vertical_alignment="center"):
            widgets.say("warning" if news.is_warning else "note", news.text)
            if news.study_id:
                label = "Open the other version" if news.is_warning else "Go back to it"
                st.button(label, on_click=session.open_study, args=(news.study_id,))
            st.button("Dismiss", on_click=setattr, args=(workspace, "news", None))


@st.fragment(run_every=_SECONDS_BETWEEN_TRIES)
def _keep_trying(attempt: Callable[[], None], has_worked: Callable[[], bool], calls: Iterator[int]) -> None:
    """Only on its timer, and not on the page's own call, since an attempt may wait, which would slow each click."""
    if next(calls) and not has_worked():
        attempt()
    if has_worked():
        st.rerun()


def _say_not_saved(trouble: str, *more: str) -> None:
    widgets.say(
        "warning",
        f"Studies cannot be saved to the data folder ({trouble}). You can work on, but download your study on "
        "the Studies page before you leave. To save elsewhere, set UMRAP_DATA_DIR and start UMRAP again.",
        *more,
    )
