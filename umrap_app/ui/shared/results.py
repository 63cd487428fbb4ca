"""This tab's runs: starting them, waiting for them, and the result that the pages show."""

from concurrent.futures import wait
from functools import lru_cache

import streamlit as st

from umrap_app.services.kept_designs import KeptDesigns, kept_designs
from umrap_app.services.runner import Inputs, Job, Runner
from umrap_app.ui.shared import session, widgets
from umrap_core.analysis.selection import Selection, select
from umrap_core.errors import InputError
from umrap_core.model.system import System
from umrap_core.model.table import Table
from umrap_core.result import Result
from umrap_core.tables.build.system import build_system

_POLL_SECONDS = 0.3
_STAGES = {
    "waiting": "Starting",
    "model": "Working out each subsystem",
    "seeds": "Finding good first designs",
    "colony": "The bee colony is searching",
    "local search": "Trying neighbouring designs",
    "proof": "Proving that nothing was missed",
    "done": "Gathering the fronts",
}
_COMPILING = "Preparing the solver. The first time on a machine, this takes 10 to 30 seconds, or longer if it is busy."


@st.cache_resource(show_spinner=False)
def runner() -> Runner:
    return Runner()


@lru_cache(maxsize=32)
def _checked(table: Table, lines: tuple[int, ...]) -> System | InputError:
    try:
        return build_system(table)
    except InputError as error:
        return error


def checked(table: Table) -> System | InputError:
    return _checked(table, table.lines)  # tables that differ only in their row numbers are equal


def inputs() -> Inputs:
    return session.study().table, session.study().settings


def is_stale(result: Result) -> bool:
    return (result.system.table, result.settings) != inputs()


def _jobs() -> dict[str, Job]:
    return st.session_state.setdefault("jobs", {})


def start(role: str = "run", given: Inputs | None = None) -> None:
    """`role` tells a tab's runs apart: its own, and its baseline's."""
    if earlier := _jobs().get(role):
        earlier.cancel.set()
    if not session.workspace().revision:
        session.workspace().save()
    _jobs()[role] = job = runner().submit(given or inputs())
    wait([job.future], _POLL_SECONDS)  # a quick run needs no progress bar


def is_running(role: str = "run") -> bool:
    job = _jobs().get(role)
    return bool(job and not job.future.done() and not job.cancel.is_set())


def follow(role: str = "run", given: Inputs | None = None) -> Result | None:
    """Show how the run stands, and return its result if it has one."""
    job = _jobs().get(role)
    if is_running(role):
        _progress(role)
    elif job and job.cancel.is_set():
        if job.inputs == (given or inputs()):
            widgets.say("note", "The run was cancelled.")
    elif job and isinstance(error := job.future.exception(), InputError | MemoryError):
        if job.inputs == (given or inputs()):
            widgets.refuse(error if isinstance(error, InputError) else InputError("The run ran out of memory."))
    elif job:
        return job.future.result()
    return None


@st.fragment(run_every=_POLL_SECONDS)
def _progress(role: str) -> None:
    if not is_running(role):
        st.rerun()
    job = _jobs()[role]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.progress(job.share, _STAGES[job.stage] if runner().warm.done() else _COMPILING)
        st.button("Cancel", key=f"cancel_{role}", on_click=job.cancel.set)


def latest(*, unasked: bool) -> Result | None:
    """The result for the study's inputs, or else this tab's last one, marked as stale.

    With `unasked`, a tab that has no result starts a run: after a restart the same inputs give the same result.
    """
    wanted = inputs()
    valid = isinstance(checked(wanted[0]), System)
    cached = runner().cached(wanted)
    tried = "run" in _jobs() and (_jobs()["run"].inputs == wanted or is_running())
    if unasked and valid and not (cached or tried or "result" in st.session_state or _has_result("run")):
        start()
    with st.container():  # one element whatever it holds, so that what follows keeps its place
        finished = follow()
        result = st.session_state.result = cached or finished or st.session_state.get("result")
        if result is None:
            del st.session_state["result"]
        elif is_stale(result) and not is_running():
            with st.container(horizontal=True, vertical_alignment="center"):
                widgets.say(
                    "warning", "These results are stale: the system or the settings have changed since the run."
                )
                if valid and unasked:
                    st.button("Run again", type="primary", on_click=start)
        if not valid:
            widgets.say("error", "The table has problems, so it cannot be solved.")
            st.page_link("pages/system.py", label="Mend it on the System page", icon=":material/table:")
    return result


def _has_result(role: str) -> bool:
    job = _jobs().get(role)
    return bool(job and job.future.done() and not job.cancel.is_set() and not job.future.exception())


def baseline_result(given: Inputs) -> Result | None:
    if cached := runner().cached(given):
        return cached
    if "baseline" not in _jobs() or _jobs()["baseline"].inputs != given:
        start("baseline", given)
    result = follow("baseline", given)
    if _jobs()["baseline"].cancel.is_set():
        st.button("Solve the baseline", on_click=start, args=("baseline", given))
    return result


def require_selection() -> tuple[Selection, KeptDesigns | None]:
    """What Explore, Inspect and Compare show. Without a result, the page ends here with the way forward."""
    result = latest(unasked=True)
    study = session.study()
    if result is None:
        if not is_running() and isinstance(checked(study.table), System):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.button("Run", on_click=start)
                st.page_link("pages/system.py", label="Change the system", icon=":material/table:")
                st.page_link("pages/solve.py", label="Change the settings", icon=":material/tune:")
        widgets.end_page()
    if st.session_state.get("selected_for") != (result, study.filters):
        st.session_state.selection = select(result, study.filters)
        st.session_state.selected_for = (result, study.filters)
    if st.session_state.get("kept_for") != (result, study.chosen, study.typed):
        st.session_state.kept = kept_designs(result.system, study)
        st.session_state.kept_for = (result, study.chosen, study.typed)
    return st.session_state.selection, st.session_state.kept
