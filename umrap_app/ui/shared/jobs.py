"""This tab's jobs on the page. It has at most one in each role, such as its run or its question."""

import time
from concurrent.futures import wait

import streamlit as st

from umrap_app.services.jobs import Job, Task, Value
from umrap_app.services.runner import Runner
from umrap_app.ui.shared import internals, widgets
from umrap_app.ui.shared.state import study_state
from umrap_core.errors import InputError

SECONDS_UNSEEN = 0.8
"""The page waits so long for a job before it shows progress, so that a quick one does not make it flicker."""
_POLL_SECONDS = 0.3
_STAGES = {
    "waiting": "Starting",
    "model": "Working out each subsystem",
    "seeds": "Finding good first designs",
    "colony": "The bee colony is searching",
    "local search": "Trying neighbouring designs",
    "proof": "Proving that nothing was missed",
    "done": "Gathering the fronts",
    "advice": "Working out the advice",
    "export": "Writing the file",
}
_COMPILING = "Preparing the solver. The first time on a machine, this takes 10 to 30 seconds, or longer if it is busy."


@st.cache_resource(show_spinner=False)
def runner() -> Runner:
    return Runner(internals.server_presence())


def start(role: str, task: Task) -> None:
    drop(role)
    study_state().jobs[role] = runner().submit(task, internals.tab_presence())


def drop(role: str) -> None:
    if job := study_state().jobs.pop(role, None):
        job.cancel.set()


def has_tried(role: str, task: Task) -> bool:
    """Whether a job for this task is going on, or has ended, if only in a refusal."""
    job = study_state().jobs.get(role)
    return job is not None and job.task.subject == task.subject


def is_running(role: str) -> bool:
    job = study_state().jobs.get(role)
    return job is not None and job.is_running


def follow(role: str, task: Task[Value]) -> Value | None:
    """Show how the role's job stands, and return its value if it has one. A failure is told only if it is `task`'s."""
    job = study_state().jobs.get(role)
    if job is None:
        return None
    wait([job.future], job.began + SECONDS_UNSEEN - time.monotonic())
    if job.is_running:
        _progress(role, job)
        return None
    if job.value is None and has_tried(role, task):
        _say_why_not(job)
    return job.value


def outcome(role: str, task: Task[Value]) -> Value | None:
    """The task's value, for which a job is started if need be. Until there is one, the page shows why not."""
    if not has_tried(role, task):
        start(role, task)
    with st.container():  # one element whatever it holds, so that what follows keeps its place
        value = follow(role, task)
        if value is None and not is_running(role) and study_state().jobs[role].value is None:
            st.button("Try again", key=f"again_{role}", on_click=start, args=(role, task))
    return value


def _say_why_not(job: Job) -> None:
    if job.cancel.is_set():
        widgets.say("note", f"The {job.task.name} was cancelled.")
        return
    try:
        job.future.result()
    except InputError as error:
        widgets.refuse(error)


@st.fragment(run_every=_POLL_SECONDS)
def _progress(role: str, job: Job) -> None:
    if not job.is_running:
        st.rerun()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        stage = job.held_up or _STAGES.get(job.stage, "Searching")
        st.progress(job.share, stage if runner().warm.done() else _COMPILING)
        st.button("Cancel", key=f"cancel_{role}", on_click=job.cancel.set)
