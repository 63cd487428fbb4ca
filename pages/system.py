import streamlit as st

from umrap_app.presentation.diagram import block_diagram
from umrap_app.ui.shared import results, session, settings, shell, widgets
from umrap_app.ui.system import distributions, editor, import_dialog
from umrap_app.ui.system.examples import example_description, example_menu
from umrap_core.errors import InputError

shell.guard()

purpose, run = st.columns([5, 1.15], vertical_alignment="center", gap="medium")
purpose.markdown(
    "**UMRAP tells you how many units of each subsystem to buy, when failure rates, repair times and costs are "
    "only expert estimates.** Describe your system below, and it finds the designs that give the most "
    "availability for the money, and how sure you can be of each."
)

with st.container(horizontal=True, vertical_alignment="center"):
    widgets.write(session.study().name or "Unnamed study", "lead")
    example_menu()
    if st.button("Import", icon=":material/upload:"):
        import_dialog.import_dialog()
    with st.popover("Download", icon=":material/download:"):
        import_dialog.table_downloads()
    with st.popover("More columns", icon=":material/view_column:"):
        editor.column_picker()
    describe = st.button("Describe a value", icon=":material/edit_note:")
    with st.popover("How to write a cell", icon=":material/help:"):
        st.markdown(editor.NOTATION)

legend = "L(a, b): from a to b. Z(a, b, c): lowest, middle, highest. Double-click a cell to edit it."
widgets.write(f"{example_description()} {legend}", "faint")
system = results.checked(editor.table_editor())
with st.container():
    if isinstance(system, InputError):
        editor.show_problems(system)
    else:
        widgets.say("warning", *system.notices)
settings.limit_controls()

diagram, plots = st.tabs(["Block diagram", "Distributions"])
with diagram:
    if isinstance(system, InputError):
        st.caption("The diagram returns once the table has no problems.")
    else:
        st.html(block_diagram(system))
with plots:
    distributions.row_distributions()

if describe:
    distributions.describe_dialog()
if run.button(
    "Find the best designs",
    type="primary",
    icon=":material/play_arrow:",
    width="stretch",
    disabled=isinstance(system, InputError),
):
    results.start()
    st.switch_page("pages/explore.py")
