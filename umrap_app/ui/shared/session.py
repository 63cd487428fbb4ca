"""This browser tab's workspace, and its address."""

from dataclasses import replace
from typing import Any
from urllib.parse import urlsplit

import streamlit as st

from umrap_app.services.machine import LOCAL_HOSTS
from umrap_app.services.store import Store, StoreError, data_folder
from umrap_app.services.workspace import Workspace
from umrap_app.ui.shared import state
from umrap_core.model.table import Table
from umrap_core.study.document import Study

_ADDRESS_KEY = "study"


@st.cache_resource(show_spinner=False)
def store() -> tuple[Store, str | None]:
    """The server's store, and why it is only in memory, if it is."""
    try:
        return Store(data_folder()), None
    except StoreError as error:
        return Store(None), str(error)


def workspace() -> Workspace:
    tab = state.tab_state()
    if tab.workspace is None:
        tab.workspace = Workspace(store()[0])
    return tab.workspace


def study() -> Study:
    return workspace().study


def update(**changes: object) -> None:
    workspace().update(**changes)


def update_filters(**changes: Any) -> None:
    update(filters=replace(study().filters, **changes))


def update_settings(**changes: Any) -> None:
    update(settings=replace(study().settings, **changes))


def start_study(new: Study) -> None:
    if workspace().start(new):
        _forget_last_study()


def open_study(study_id: str) -> None:
    if workspace().open(study_id):
        _forget_last_study()


def _forget_last_study() -> None:
    for job in state.study_state().jobs.values():
        job.cancel.set()
    state.tab_state().of_study = state.StudyState()
    for key in st.session_state:
        if key not in (state.KEY, _ADDRESS_KEY):
            del st.session_state[key]
    renew_widgets()


def replace_table(table: Table) -> None:
    """For a change made outside the editor, which must then start anew."""
    update(table=table)
    renew_widgets()


def renew_widgets() -> None:
    state.tab_state().generation += 1


def follow_address() -> None:
    """Open the study that the address names, unless this tab put it there itself."""
    wanted = st.query_params.get(_ADDRESS_KEY)
    if wanted and wanted != state.tab_state().address:
        state.tab_state().address = wanted
        if wanted != workspace().id:
            open_study(wanted)


def write_address() -> None:
    """Through a hidden widget: what `st.query_params` writes is lost on each change of page, and writing it again
    puts every page into the browser's history twice."""
    current = workspace()
    address = current.awaited.study_id if current.awaited else current.id if current.revision else ""
    state.tab_state().address = st.session_state[_ADDRESS_KEY] = address
    st.text_input("Study", key=_ADDRESS_KEY, bind="query-params")


def is_open_to_others() -> bool:
    """Whether anyone but this machine's user may be looking, directly or through a proxy."""
    headers = st.context.headers
    hosts = [st.get_option("server.address"), urlsplit(f"//{headers.get('Host', 'localhost')}").hostname]
    hosts += st.get_option("server.allowedHosts") or ["*"]
    return any(host not in LOCAL_HOSTS for host in hosts) or "X-Forwarded-For" in headers or "Forwarded" in headers
