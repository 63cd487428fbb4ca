import streamlit as st

from umrap_app.presentation import html_parts
from umrap_app.presentation.figures.fronts import convergence_figure
from umrap_app.presentation.labels import METHOD_NAMES
from umrap_app.ui.shared import results, session, settings, shell, widgets
from umrap_core.words import numbers

shell.guard()
study = session.study()

with st.container(horizontal=True, vertical_alignment="center"):
    blocked = results.own_system() is None
    st.button("Run", type="primary", icon=":material/play_arrow:", on_click=results.start, disabled=blocked)
    widgets.write(f"{study.name} · {METHOD_NAMES[study.settings.method]}")
settings.run_controls()
with st.expander("Search settings (the defaults suit most systems)"):
    settings.search_controls()

result = results.latest(unasked=False)
if result is None:
    widgets.end_page()

with st.container(horizontal=True, vertical_alignment="center"):
    widgets.write(f"Solved in {numbers.amount(result.seconds, 2)} s.", "lead")
    st.page_link("pages/explore.py", label="Explore the designs", icon=":material/scatter_plot:")
fronts = {"Expected-value front": result.expected_front, "Variance front": result.variance_front}
rows = [(name, str(front), front.origins) for name, front in fronts.items() if front]
if result.variance_front:
    rows.append(("Intersection", f"{result.intersected().sum():,} on both fronts", ""))
st.html(html_parts.table(("", "What was found", "Which part of the search found them first"), rows))
st.caption(
    "*Proved complete*: no other design is better. *Within a proved gap of x%*: no design is better than what was "
    "found by more than x% on both counts. *Best found*: nothing is proved."
)
widgets.say("note", *result.notices)

st.subheader("Convergence")
st.caption("Hypervolume is the area that a front covers. A flat line means that more search gains nothing.")
widgets.chart(convergence_figure(result), "Convergence of the search")
