import streamlit as st

from umrap_app.presentation.diagram.blocks import block_diagram
from umrap_app.ui.shared import demand, results, session, settings, shell, widgets
from umrap_app.ui.system import arranging, columns, distributions, editor, import_dialog
from umrap_app.ui.system.examples import example_description, example_menu
from umrap_core.errors import InputError
from umrap_core.model.demand import demand_notices
from umrap_core.study.document import Study

shell.guard()

st.markdown(
    "**UMRAP tells you how many units of each subsystem to buy, when failure rates, repair times and costs are "
    "only expert estimates.**"
)

with st.container(horizontal=True, vertical_alignment="center"):
    name = widgets.bound("title", session.study().name, lambda name: session.update(name=name))
    st.text_input("Name", max_chars=120, placeholder="Name this study", label_visibility="collapsed", **name)
    st.button("New", icon=":material/add:", on_click=session.start_study, args=(Study("New study"),))
    example_menu()
    if st.button("Import", icon=":material/upload:"):
        import_dialog.import_dialog()
    with st.popover("Download", icon=":material/download:"):
        import_dialog.table_downloads()
    run = st.container(width="content")

legend = "L(a, b): from a to b. Z(a, b, c): lowest, middle, highest. Double-click a cell to edit it."
widgets.write(f"{example_description()} {legend}", "faint")
system = results.checked(editor.table_editor(), session.study().settings.demand)
with st.container(gap="xsmall"):
    if not session.study().table.filled_columns():
        widgets.say(
            "note", "Give each kind of equipment a row, such as: Pump, 20000-35000, 8-36, 4500. Or paste your own."
        )
    elif isinstance(system, InputError):
        editor.show_problems(system)
    else:
        widgets.say("warning", *system.notices, *demand_notices(system))

with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
    group = st.button(
        "Group rows",
        type="tertiary",
        icon=":material/account_tree:",
        help="Make trains, backups and cross-ties, share equipment, or move rows",
    )
    with st.popover("More columns", type="tertiary", icon=":material/view_column:"):
        columns.column_picker()
    describe = st.button("Describe a value", type="tertiary", icon=":material/edit_note:")
    with st.popover("How to write a cell", type="tertiary", icon=":material/help:"):
        st.markdown(columns.NOTATION)
    editor.undo_buttons()
settings.run_controls()

diagram, plots, *more = st.tabs(["Block diagram", "Distributions", *(["Demand"] if demand.is_asked_for() else [])])
with diagram:
    if isinstance(system, InputError):
        st.caption("The diagram shows here once the table is complete.")
    else:
        st.html(block_diagram(system))
with plots:
    distributions.row_distributions()
for tab in more:
    with tab:
        demand.demand_tab()

if group:
    arranging.group_dialog()
elif describe:
    distributions.describe_dialog()
if run.button(
    "Find the best designs", type="primary", icon=":material/play_arrow:", disabled=isinstance(system, InputError)
):
    results.start()
    st.switch_page("pages/explore.py")
