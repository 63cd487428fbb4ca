"""The files at the foot of the Explore page. Each is made only when it is asked for, and takes one click."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from umrap_app.presentation import exports
from umrap_app.presentation.labels import file_stem
from umrap_app.presentation.report import report_html
from umrap_app.services.jobs import Task
from umrap_app.services.kept_designs import KeptDesigns
from umrap_app.ui.shared import jobs, results, scripts, session, widgets
from umrap_app.ui.shared.state import study_state
from umrap_core.advice.advise import Advice
from umrap_core.analysis.selection import Selection
from umrap_core.caps import MAX_WORKBOOK_CELLS
from umrap_core.tables.write import Progress, frame_csv

_MIME = {"csv": "text/csv", "xlsx": widgets.XLSX, "html": "text/html"}


def downloads(selection: Selection, kept: KeptDesigns, advice: Advice | None) -> None:
    """The workbook and the report hold the advice, so they come with it."""
    name, stale = session.study().name, results.is_stale(selection.result)
    passed = int(selection.passed.sum())
    row, below = st.container(horizontal=True), st.container()

    def offer(label: str, file: str, make: Callable[[Progress], bytes], designs: int, **look: Any) -> None:
        task = exports.export_task((selection, kept, name, stale), make, designs, selection.result.system)
        role = file.replace(".", "_")
        if not jobs.has_tried(role, task):
            if jobs.is_running(role):
                st.toast("The export was cancelled, since the designs have changed.")
            jobs.drop(role)
        with below:
            data = jobs.follow(role, task)
        with row:
            _button(label, f"{file_stem(name)}-{file}", role, task, data, icon=":material/download:", **look)

    def chosen(progress: Progress) -> bytes:
        return frame_csv(exports.kept_frame(selection, kept), progress)

    if kept.has_own:
        offer(f"Chosen ({len(kept.designs)}) as CSV", "chosen.csv", chosen, len(kept.designs))
    qualifying = partial(exports.designs_csv, selection)
    offer(f"All that qualify ({passed:,}) as CSV", "designs.csv", qualifying, passed, disabled=not passed)
    if advice is None:
        return

    def workbook(progress: Progress) -> bytes:
        return exports.study_workbook(selection, kept, advice, exports.workbook_rows(selection, kept), progress)

    note = f"A summary, the designs (thinned above {MAX_WORKBOOK_CELLS:,} cells), the inputs and the settings."
    offer("Workbook", "designs.xlsx", workbook, passed, help=note)
    report = partial(report_html, name, selection, kept, advice, stale=stale)
    offer("Report", "report.html", report, passed, help="One HTML file that opens offline.")


def _button(label: str, file: str, role: str, task: Task[bytes], data: bytes | None, **look: Any) -> None:
    """It starts the job. When that ends, one that saves the file takes its place, and is pressed."""
    if data is None:
        look["disabled"] = look.get("disabled") or jobs.is_running(role)
        st.button(label, key=f"make_{role}", on_click=jobs.start, args=(role, task), **look)
        return
    key = f"save_{role}"
    st.download_button(label, lambda: data, file, _MIME[file.rpartition(".")[2]], key, on_click="ignore", **look)
    scripts.mount("download", key=f"unseen_{key}", data={"key": key, "file": study_state().jobs[role].began})
