"""This tab's run, and the questions about its result that the pages show."""

from functools import lru_cache, partial

import streamlit as st

from umrap_app.services.kept_designs import KeptDesigns, kept_designs
from umrap_app.services.runner import Inputs
from umrap_app.ui.shared import jobs, session, widgets
from umrap_app.ui.shared.state import study_state
from umrap_core.advice.advise import Advice, advise
from umrap_core.advice.answers import headline
from umrap_core.analysis.selection import Selection, select
from umrap_core.errors import InputError
from umrap_core.model.filters import Filters
from umrap_core.model.posing import posed
from umrap_core.model.settings import Settings
from umrap_core.model.system import Demand, System
from umrap_core.model.table import Table
from umrap_core.solvers.result import Result
from umrap_core.tables.rows.system import build_system


@lru_cache(maxsize=32)
def _checked(table: Table, settings: Settings, lines: tuple[int, ...]) -> System | InputError:
    try:
        return posed(build_system(table), settings)
    except InputError as error:
        return error


def checked(table: Table, demand: Demand | None = None) -> System | InputError:
    return _checked(table, Settings(demand=demand), table.lines)  # tables that differ only in lines are equal


def own_system() -> System | None:
    """None while the study's table has problems."""
    system = checked(session.study().table)
    return system if isinstance(system, System) else None


def inputs() -> Inputs:
    return session.study().table, session.study().settings


def is_stale(result: Result) -> bool:
    return (result.system.table, result.settings) != inputs()


def start() -> None:
    if not session.workspace().revision:
        session.workspace().save()
    jobs.start("run", jobs.runner().solving(inputs()))


def start_with(**changes: object) -> None:
    """With these changes to the settings."""
    session.update_settings(**changes)
    start()


def latest(*, unasked: bool) -> Result | None:
    """The result for the study's inputs, or else this tab's last one, marked as stale.

    With `unasked`, a tab that has no result starts a run: after a restart the same inputs give the same result.
    """
    state, valid = study_state(), own_system() is not None
    cached, task, earlier = jobs.runner().cached(inputs()), jobs.runner().solving(inputs()), state.jobs.get("run")
    is_idle = not (earlier and (earlier.is_running or earlier.value or jobs.has_tried("run", task)))
    if unasked and valid and is_idle and not (cached or state.result):
        start()
    with st.container():  # one element whatever it holds, so that what follows keeps its place
        finished = jobs.follow("run", task)
        state.result = cached or finished or state.result
        if state.result and is_stale(state.result) and not jobs.is_running("run"):
            _say_stale(offer_run=valid and unasked)
        if not valid:
            widgets.say("error", "The table has problems, so it cannot be solved.")
            st.page_link("pages/system.py", label="Mend it on the System page", icon=":material/table:")
    return state.result


def _say_stale(*, offer_run: bool) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        widgets.say("warning", "These results are stale: the system or the settings have changed since the run.")
        if offer_run:
            st.button("Run again", type="primary", on_click=start)


def require_result() -> Result:
    """What Explore, Inspect and Compare rest on. Without one, the page ends here with the way forward."""
    result = latest(unasked=True)
    if result is None:
        if not jobs.is_running("run") and own_system():
            with st.container(horizontal=True, vertical_alignment="center"):
                st.button("Run", on_click=start)
                st.page_link("pages/system.py", label="Change the system", icon=":material/table:")
                st.page_link("pages/solve.py", label="Change the settings", icon=":material/tune:")
        widgets.end_page()
    return result


def require_selection(result: Result) -> tuple[Selection, KeptDesigns]:
    """The page ends here for as long as the answer to the study's requirements is being searched for."""
    study, state = session.study(), study_state()
    selection = _selection("question", result, study.filters)
    if selection is None:
        jobs.drop("advice")
        widgets.end_page()
    kept_inputs = result, study.chosen, study.typed, study.names, study.reference
    if state.kept is None or state.kept_for != kept_inputs:
        state.kept, state.kept_for = kept_designs(result, study), kept_inputs
    return selection, state.kept


def advice_on(selection: Selection, kept: KeptDesigns) -> Advice | None:
    """Until it is ready, the page shows the bare answer."""
    reference, bare_answer = kept.reference, st.container()
    subject = selection, reference and (reference[0], reference[1].design(0))
    task = jobs.runner().asking(selection.result, subject, partial(advise, selection, reference))
    if (advice := jobs.outcome("advice", task)) is None:
        with bare_answer:
            widgets.write(headline(selection), "lead")
    return advice


def baseline_selection(given: Inputs, filters: Filters) -> Selection | None:
    result = jobs.outcome("baseline", jobs.runner().solving(given))
    return None if result is None else _selection("baseline_question", result, filters)


def _selection(role: str, result: Result, filters: Filters) -> Selection | None:
    return jobs.outcome(role, jobs.runner().asking(result, (result, filters), partial(select, result, filters)))
