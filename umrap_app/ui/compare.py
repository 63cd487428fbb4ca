"""The parts of the Compare page."""

from functools import partial

import streamlit as st

from umrap_app.presentation import html_parts
from umrap_app.presentation.comparison import comparison
from umrap_app.presentation.figures.designs import MOST_UNIT_AXES, parallel_figure
from umrap_app.presentation.figures.fronts import FRONTS, View, overlay_figure
from umrap_app.presentation.labels import demand_note
from umrap_app.presentation.run_facts import changes, unit_changes
from umrap_app.services.kept_designs import KeptDesigns, renamed, saved
from umrap_app.ui.inspect import belief_charts
from umrap_app.ui.shared import results, session, widgets
from umrap_app.ui.shared.choosing import choosing_chart, choosing_table, clear_button
from umrap_app.ui.shared.state import study_state
from umrap_core.advice.answers import headline
from umrap_core.analysis.selection import Selection
from umrap_core.study.document import Baseline
from umrap_core.words import numbers
from umrap_core.words.lists import counted
from umrap_core.words.text import tidy

_CURVES_SHOWN = 6


def chosen_designs(selection: Selection, kept: KeptDesigns) -> None:
    study = session.study()
    count = len(kept.designs)
    own = count - kept.kinds.count("today")
    if unfit := len(study.chosen) + len(study.typed) - own:
        widgets.say(
            "note",
            f"Kept, but hidden because the table's rows or options changed: {counted(unfit, 'design')}.",
        )
    state = study_state()
    if state.compare_began_empty is None:
        state.compare_began_empty = count < 2
    with st.expander("Choose from the shortlist", expanded=state.compare_began_empty):
        choosing_table(selection, selection.highlights, "compare")
    if not count:
        widgets.say(
            "note", "Tick designs in the shortlist above, or click them on the Explore page, to see them side by side."
        )
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        reference = _reference_picker(kept)
        _name_fields(kept)
        clear_button()
        only = st.toggle("Only rows that differ", value=len(kept.designs.system.subsystems) > 12)
    st.html(comparison(kept.designs, kept.labels, reference, selection.filters, differences_only=only and count > 1))
    widgets.write(
        f"Small figures and shading show what differs from {kept.labels[reference]}. A spread is a standard deviation. "
        + demand_note(kept.designs.system),
        "faint",
    )
    st.subheader("Parallel coordinates")
    has_more = len(selection.result.system.names) > MOST_UNIT_AXES
    some = f" It shows the {MOST_UNIT_AXES} subsystems that differ most." if has_more else ""
    widgets.write(f"Each line is a design. Click a point to choose or drop it.{some}", "faint")
    others = selection.result.designs.take(selection.shortlist)
    choosing_chart(parallel_figure(kept, others), selection, "parallel")
    st.subheader("Confidence" if count <= _CURVES_SHOWN else f"Confidence in the first {_CURVES_SHOWN}")
    shown = min(count, _CURVES_SHOWN)
    belief_charts(kept.designs.take(list(range(shown))), kept.labels[:shown], selection.filters)


def _reference_picker(kept: KeptDesigns) -> int:
    def store(row: int) -> None:
        session.update(reference=saved(kept.designs.system, kept.designs.text(row)))

    reference = kept.reference_row or 0
    rows = range(len(kept.labels))
    st.selectbox(
        "Compare with",
        rows,
        format_func=kept.labels.__getitem__,
        width=220,
        **widgets.bound("reference", reference, store),
    )
    return reference


def _name_fields(kept: KeptDesigns) -> None:
    system = kept.designs.system

    def store(text: str, name: str) -> None:
        session.update(names=renamed(system, session.study(), text, tidy(name)))

    with st.popover("Name the designs", icon=":material/edit:", disabled=not kept.has_own):
        for row, (label, kind) in enumerate(zip(kept.labels, kept.kinds, strict=True)):
            if kind != "today":
                cost, down = kept.designs.cost[row], kept.designs.unavailability[row]
                outcome = f"The one at {numbers.amount(cost)}, {numbers.availability(down)}"
                st.text_input(
                    outcome,
                    max_chars=40,
                    **widgets.bound(f"design_name_{row}", label, partial(store, kept.designs.text(row))),
                )


def against_baseline(selection: Selection, kept: KeptDesigns) -> None:
    result, baseline = selection.result, session.study().baseline
    now = Baseline(result.system.table, result.settings)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            "Keep this run as the baseline",
            type="secondary" if baseline else "primary",
            on_click=session.update,
            kwargs={"baseline": now},
            disabled=baseline == now,
        )
        if baseline:
            st.button("Drop the baseline", on_click=session.update, kwargs={"baseline": None})
    if baseline in (None, now):
        step = "This run is the baseline. Now change" if baseline else "Keep this run, then change"
        widgets.say("note", f"{step} the system and run again, to see both sets of fronts here with what changed.")
        st.page_link("pages/system.py", label="Change the system", icon=":material/table:")
        return
    assert baseline
    before = (baseline.table, baseline.settings)
    differences = changes(before, (now.table, now.settings))
    st.html(html_parts.table(("Where", "What", "Baseline", "Now"), differences))
    if (then := results.baseline_selection(before, selection.filters)) is None:
        return
    earlier = then.result
    widgets.write(f"Baseline: {headline(then)}")
    widgets.write(f"Now: {headline(selection)}")
    if units := unit_changes(then.design, selection.design):
        st.html(html_parts.table(("Units that changed", "Baseline", "Now"), units))
    else:
        widgets.write("The answer has the same units as before.")
    varied = not (earlier.why_no_variance_chart or result.why_no_variance_chart)
    shown: list[View] = ["expected", "variance"] if varied else ["expected"]
    for place, view in zip(st.columns(len(shown)), shown, strict=True):
        with place:
            st.subheader(FRONTS[view][0])
            widgets.chart(overlay_figure(earlier, result, view, kept), f"{FRONTS[view][0]}, baseline and now")
