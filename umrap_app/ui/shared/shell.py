"""What surrounds every page: set-up, navigation, the study's address, and news about saving."""

import threading
from pathlib import Path

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from umrap_app.presentation import html_parts
from umrap_app.ui.shared import results, session, widgets

PAGES = ("system", "solve", "explore", "inspect", "compare", "studies", "method")
_PAGE_STYLE = """
[data-testid=stMainBlockContainer] { padding: 4.2rem 2.5rem 3rem; max-width: 96rem; }
[data-testid=stHeaderActionElements], div:has(> .st-key-hidden) { display: none; }
"""
_SECONDS_BETWEEN_SAVES = 5
_routed = threading.local()


def run_dashboard() -> None:
    # A Material icon as the tab's icon would be fetched from another host.
    st.set_page_config(page_title="UMRAP", page_icon=str(Path(__file__).with_name("icon.svg")), layout="wide")
    st.logo(str(Path(__file__).with_name("logo.svg")))
    st.html(f"<style>{html_parts.STYLE}{_PAGE_STYLE}</style>")
    pages = [st.Page(f"pages/{name}.py", title=name.capitalize()) for name in PAGES]
    page = st.navigation(pages, position="top")
    results.runner()  # starts compiling while the first page is read
    session.follow_address()
    address, news = st.container(key="hidden"), st.container()  # both are filled after the page
    _routed.active = True
    try:
        page.run()
    except widgets.EndOfPage:
        pass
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
    if workspace.save_error:
        _keep_trying_to_save()
    elif trouble := session.store()[1]:
        _say_not_saved(trouble)
    if news := workspace.news:
        with st.container(horizontal=True, vertical_alignment="center"):
            widgets.say("warning" if news.is_warning else "note", news.text)
            if news.study_id:
                label = "Open the other version" if news.is_warning else "Go back to it"
                st.button(label, on_click=session.open_study, args=(news.study_id,))
            st.button("Dismiss", on_click=setattr, args=(workspace, "news", None))


@st.fragment(run_every=_SECONDS_BETWEEN_SAVES)
def _keep_trying_to_save() -> None:
    """Only on its timer, since an attempt may wait for the store, which would slow each click."""
    workspace = session.workspace()
    if workspace.save_error and _is_fragment_run():
        workspace.save()
    if not workspace.save_error:
        st.rerun()
    _say_not_saved(
        workspace.save_error, "UMRAP keeps trying while this tab is open, and this note goes once it has saved."
    )


def _is_fragment_run() -> bool:
    script = get_script_run_ctx()
    return bool(script and script.fragment_ids_this_run)


def _say_not_saved(trouble: str, *more: str) -> None:
    widgets.say(
        "warning",
        f"Studies cannot be saved to the data folder ({trouble}). You can work on, but download your study on "
        "the Studies page before you leave. To save elsewhere, set UMRAP_DATA_DIR and start UMRAP again.",
        *more,
    )
