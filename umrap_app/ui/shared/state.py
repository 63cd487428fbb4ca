"""All that one browser tab remembers, besides the values of its widgets."""

from dataclasses import dataclass, field
from typing import NamedTuple

import streamlit as st

from umrap_app.services.jobs import Job
from umrap_app.services.kept_designs import KeptDesigns
from umrap_app.services.workspace import Workspace
from umrap_core.errors import InputError
from umrap_core.model.table import Table
from umrap_core.solvers.result import Result
from umrap_core.tables.read import Imported, ImportOptions

KEY = "tab"


class Refusal(NamedTuple):
    """Text that a box refused. It stays in the box while the study's own value is still `shown`."""

    shown: str
    text: str
    error: InputError


@dataclass
class ImportDraft:
    """A file in the import dialog, and how it is to be read."""

    data: bytes = b""
    options: ImportOptions = field(default_factory=ImportOptions)
    rows_text: str = ""
    imported: Imported | None = None
    """None until it has been read with these options."""


@dataclass
class StudyState:
    """What is forgotten when the tab turns to another study."""

    jobs: dict[str, Job] = field(default_factory=dict)
    """By role, such as the tab's run, its question or an export."""
    result: Result | None = None
    """The latest, which may be stale."""
    kept: KeptDesigns | None = None
    kept_for: object = None
    """The inputs from which `kept` was made."""
    editor_base: Table | None = None
    extra_columns: list[str] = field(default_factory=list)
    draft: ImportDraft = field(default_factory=ImportDraft)
    demand_refusal: InputError | None = None
    """Why the file of demand that was last uploaded could not be read."""
    demand_notices: list[str] = field(default_factory=list)
    inspected: str | None = None
    """The text of the design on the Inspect page."""
    compare_began_empty: bool | None = None
    refusals: dict[str, Refusal] = field(default_factory=dict)
    """By the key of their box."""


@dataclass
class TabState:
    workspace: Workspace | None = None
    address: str = ""
    """The study that this tab last saw in its address, or put there."""
    generation: int = 0
    """Part of the keys of widgets that hold a copy of the study, which a new key empties."""
    of_study: StudyState = field(default_factory=StudyState)


def tab_state() -> TabState:
    if KEY not in st.session_state:
        st.session_state[KEY] = TabState()
    return st.session_state[KEY]


def study_state() -> StudyState:
    return tab_state().of_study
