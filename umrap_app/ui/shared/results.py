"""This tab's runs: starting them, waiting for them, and the result that the pages show."""

from concurrent.futures import wait
from functools import lru_cache

import streamlit as st

from umrap_app.services.kept_designs import KeptDesigns, kept_designs, reference_of
from umrap_app.services.out_of_memory import OUT_OF_MEMORY
from umrap_app.services.runner import Inputs, Job, Runner
from umrap_app.ui.shared import internals, session, widgets
from umrap_app.ui.shared.state import study_state
from umrap_core.advice.advise import Advice, advise
from umrap_core.analysis.selection import Selection, select
from umrap_core.errors import InputError
from umrap_core.model.system import System
from umrap_core.model.table import Table
from umrap_core.solvers.result import Result
from umrap_core.tables.rows.system import build_system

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
    return Runner(internals.of_server())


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
    return study_state().jobs


def start(role: str = "run", given: Inputs | None = None) -> None:
    """`role` tells a tab's runs apart: its own, and its baseline's."""
    if earlier := _jobs().get(role):
        earlier.cancel.set()
    if not session.workspace().revision:
        session.workspace().save()
    _jobs()[role] = job = runner().submit(given or inputs(), internals.of_tab())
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
            widgets.refuse(error if isinstance(error, InputError) else InputError(OUT_OF_MEMORY))
    elif job:
        return job.future.result()
    return None


@st.fragment(run_every=_POLL_SECONDS)
def _progress(role: str) -> None:
    if not is_running(role):
        st.rerun()
    job = _jobs()[role]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        stage = str(job.held_up or _STAGES.get(job.stage, "Searching"))
        st.progress(job.share, stage if runner().warm.done() else _COMPILING)
        st.button("Cancel", key=f"cancel_{role}", on_click=job.cancel.set)


def latest(*, unasked: bool) -> Result | None:
    """The result for the study's inputs, or else this tab's last one, marked as stale.

    With `unasked`, a tab that has no result starts a run: after a restart the same inputs give the same result.
    """
    state = study_state()
    valid = isinstance(checked(session.study().table), System)
    cached = runner().cached(inputs())
    if unasked and valid and not (cached or state.result or _has_result("run") or _was_tried()):
        start()
    with st.container():  # one element whatever it holds, so that what follows keeps its place
        finished = follow()
        state.result = cached or finished or state.result
        if state.result and is_stale(state.result) and not is_running():
            _say_stale(offer_run=valid and unasked)
        if not valid:
            widgets.say("error", "The table has problems, so it cannot be solved.")
            st.page_link("pages/system.py", label="Mend it on the System page", icon=":material/table:")
    return state.result


def _was_tried() -> bool:
    """Whether a run is going on, or one for these inputs has ended, if only in a refusal."""
    return "run" in _jobs() and (_jobs()["run"].inputs == inputs() or is_running())


def _say_stale(*, offer_run: bool) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        widgets.say("warning", "These results are stale: the system or the settings have changed since the run.")
        if offer_run:
            st.button("Run again", type="primary", on_click=start)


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
    state = study_state()
    if state.selection is None or state.selection_for != (result, study.filters):
        state.selection, state.selection_for = select(result, study.filters), (result, study.filters)
    kept_inputs = result, study.chosen, study.typed, study.names, study.reference
    if state.kept_for != kept_inputs:
        state.kept, state.kept_for = kept_designs(result.system, study), kept_inputs
    return state.selection, state.kept


def advice_on(selection: Selection, kept: KeptDesigns | None) -> Advice:
    state = study_state()
    if state.advice is None or state.advice_for != (selection, kept):
        state.advice, state.advice_for = advise(selection, reference_of(kept)), (selection, kept)
    return state.advice
