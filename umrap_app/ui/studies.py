"""The list of saved studies."""

from datetime import datetime

import streamlit as st

from umrap_app.presentation.labels import row_names
from umrap_app.services.store import Entry, StoreError
from umrap_app.ui.shared import session, widgets
from umrap_core.errors import InputError
from umrap_core.study.file import MAX_STUDY_BYTES
from umrap_core.words.lists import listed

_STUDIES_A_PAGE = 15


def warn_if_too_large(download: str) -> None:
    if len(download.encode()) > MAX_STUDY_BYTES:
        widgets.say(
            "warning",
            f"This study is saved here, but as a file it is larger than {MAX_STUDY_BYTES // 2**20} MB, the most that "
            "can be opened. To take it elsewhere, remove some chosen designs first.",
        )


def recent_studies() -> None:
    workspace = session.workspace()
    try:
        entries = workspace.store.entries()
    except StoreError as error:
        widgets.say("error", f"The saved studies cannot be read: {error}.")
        return
    if session.is_open_to_others():
        entries = [entry for entry in entries if entry.id in workspace.visited]
        widgets.write("This server is open to others, so only this tab's studies are listed. Bookmark yours.", "faint")
    entries = [entry for entry in entries if entry.id != workspace.id]
    if not entries:
        widgets.write("No other studies yet. Loading an example or a file starts one, and keeps this one here.")
    rows, pages = st.container(gap="xsmall"), -(-len(entries) // _STUDIES_A_PAGE)
    page = st.pagination(pages) if pages > 1 else 1
    for entry in entries[(page - 1) * _STUDIES_A_PAGE :][:_STUDIES_A_PAGE]:
        with rows.container(horizontal=True, vertical_alignment="center", border=True):
            st.text(entry.name or "Unnamed study", width=320)
            widgets.write(_contents(entry), "faint")
            st.caption(f"{datetime.fromtimestamp(entry.saved):%d %b %Y, %H:%M}", width="content")
            if st.button("Open", key=f"open_{entry.id}"):
                session.open_study(entry.id)
                st.switch_page("pages/system.py")
            if st.button("Delete", key=f"delete_{entry.id}"):
                _confirm_deletion(entry)


def _contents(entry: Entry) -> str:
    try:
        found = session.workspace().store.open(entry.id)
    except InputError:
        return "damaged"
    except StoreError:
        return "cannot be read just now"
    return listed([name[:25] for name in row_names(found[0].table)], 3) if found else ""


@st.dialog("Delete this study?")
def _confirm_deletion(entry: Entry) -> None:
    widgets.write(f"{entry.name or 'Unnamed study'} will be gone for good.")
    if st.button("Delete for good", type="primary"):
        try:
            session.workspace().store.delete(entry.id)
        except StoreError as error:
            widgets.say("error", f"It cannot be deleted: {error}.")
        else:
            st.rerun()
