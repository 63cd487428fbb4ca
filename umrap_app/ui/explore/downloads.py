"""The files at the foot of the Explore page. Each is made only when it is asked for, and takes one click."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from umrap_app.presentation import exports
from umrap_app.presentation.labels import file_stem
from umrap_app.presentation.report import report_html
from umrap_app.services.jobs import Task
from umrap_app.services.kept_designs import KeptDesigns
from umrap_app.ui.shared import internals, jobs, results, scripts, session, widgets
from umrap_app.ui.shared.state import study_state
from umrap_core.advice.advise import Advice
from umrap_core.analysis.selection import Selection
from umrap_core.caps import MAX_WORKBOOK_CELLS
from umrap_core.tables.write import Progress, frame_csv

_MIME = {"csv": "text/csv", "xlsx": widgets.XLSX, "html": "text/html"}


def downloads(selection: Selection, kept: KeptDesigns | None, advice: Advice | None) -> None:
    """The workbook and the report hold the advice, so they come with it."""
    name, stale = session.study().name, results.is_stale(selection.result)
    passed = int(selection.passed.sum())
    row, below = st.container(horizontal=True), st.container()

    def offer(label: str, file: str, make: Callable[[Progress], bytes], designs: int, **look: Any) -> None:
        subject = selection, kept, name, stale
        task = exports.export_task(subject, make, designs, selection.result.system)
        role = file.replace(".", "_")
        if not jobs.has_tried(role, task):
            if jobs.is_running(role):
                st.toast("The export was cancelled, since the designs have changed.")
            jobs.drop(role)
        with below:
            data = jobs.follow(role, task)
        with row:
            _button(label, f"{file_stem(name)}-{file}", role, task, data, icon=":material/download:", **look)

    if kept and kept.has_own:
        offer(
            f"Chosen ({len(kept.designs)}) as CSV",
            "chosen.csv",
            lambda progress: frame_csv(exports.kept_frame(selection, kept), progress),
            len(kept.designs),
        )
    offer(
        f"All that qualify ({passed:,}) as CSV",
        "designs.csv",
        lambda progress: frame_csv(exports.filtered_frame(selection), progress),
        passed,
        disabled=not passed,
    )
    if advice:
        offer(
            "Workbook",
            "designs.xlsx",
            lambda progress: exports.study_workbook(selection, kept, advice, progress),
            passed,
            help=f"A summary, the designs (thinned above {MAX_WORKBOOK_CELLS:,} cells), the inputs and the settings.",
        )
        offer(
            "Report",
            "report.html",
            lambda progress: report_html(name, selection, kept, advice, stale=stale).encode(),
            passed,
            help="One HTML file that opens offline.",
        )


def _button(label: str, file: str, role: str, task: Task[bytes], data: bytes | None, **look: Any) -> None:
    """The browser waits for a small file. A large one's job shows on the page, and the file is saved when it ends."""
    if data is None and not task.is_light:
        look["disabled"] = jobs.is_running(role)
        st.button(label, key=f"make_{role}", on_click=jobs.start, args=(role, task), **look)
        return
    runner, is_wanted, key = jobs.runner(), internals.tab_presence(), f"save_{role}"

    def contents() -> bytes:
        return data or runner.submit(task, is_wanted).future.result()

    st.download_button(label, contents, file, _MIME[file.rpartition(".")[2]], key, on_click="ignore", **look)
    if data:
        scripts.mount("download", key=f"unseen_{key}", data={"key": key, "file": study_state().jobs[role].began})
