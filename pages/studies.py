import streamlit as st

from umrap_app.presentation.labels import file_stem
from umrap_app.ui import studies
from umrap_app.ui.shared import session, shell, widgets
from umrap_app.ui.system import import_dialog
from umrap_core.study.file import study_json

shell.guard()
study = session.study()
download = study_json(study)

st.subheader("This study")
st.caption(
    "Its table, settings, requirements and chosen designs save themselves as you work. "
    "The address of this page opens it again, for anyone who has the address and can reach this server."
)
with st.container(horizontal=True, vertical_alignment="bottom"):
    st.text_input(
        "Name", max_chars=120, **widgets.bound("study_name", study.name, lambda name: session.update(name=name))
    )
    st.download_button(
        "Download the study",
        download,
        f"{file_stem(study.name)}.json",
        "application/json",
        on_click="ignore",
        icon=":material/download:",
    )
    if st.button("Open a study file", icon=":material/upload:"):
        import_dialog.import_dialog()
studies.warn_if_too_large(download)

st.subheader("Other studies")
studies.recent_studies()
