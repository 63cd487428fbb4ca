"""Bringing a file in: a preview, and the means to correct how it is read, before anything is replaced."""

import re
from collections import defaultdict
from dataclasses import replace
from functools import partial
from pathlib import PurePath
from typing import Any

import pandas as pd
import streamlit as st

from umrap_app.presentation.labels import COLUMN_LABELS, file_stem
from umrap_app.services.workspace import new_study
from umrap_app.ui.shared import results, session, widgets
from umrap_app.ui.shared.state import ImportDraft, study_state
from umrap_core.errors import InputError
from umrap_core.model.system import System
from umrap_core.study.file import is_study, parse_study
from umrap_core.tables.cells.units import unit_choices
from umrap_core.tables.listing.faults import gathered
from umrap_core.tables.notices import Answer, Cure, Level, Notice
from umrap_core.tables.options import TARGETS
from umrap_core.tables.read import IGNORE, ColumnReading, Imported, ImportOptions, parse_rows, read_table
from umrap_core.tables.write import table_csv, table_xlsx, template
from umrap_core.words.lists import counted

_LABELS = COLUMN_LABELS | {
    "unavailability": "Unit unavailability",
    "delay": "Delay, added to MTTR",
    "from": "Link from",
    "to": "Link to",
    "level": "Outline level",
}
_TARGET_LABELS = {IGNORE: "(not used)"} | {target: _LABELS[target].split(" (")[0] for target in TARGETS}
_COLUMNS_TAB, _ROWS_TAB = "Columns and units", "Rows to keep"
_TABS_OF_OPTIONS = dict.fromkeys(("column", "unit", "decimal", "encoding"), _COLUMNS_TAB) | dict.fromkeys(
    ("rows", "where"), _ROWS_TAB
)
_QUOTE_OR_NAME = re.compile(r'"[^"]*"|\b(?:mt[bt][fr]|[a-z]+_[a-z]+)\b')
_MOST_QUESTIONS = 12
_AS_FOUND = "as found"
_ROWS_PREVIEWED = 200
_COLUMNS_MAPPED = 150


def table_downloads() -> None:
    study = session.study()
    for title, key, stem, table in (
        ("This table", "system", file_stem(study.name), study.table),
        ("A template", "template", "template", template()),
    ):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(title, width=90)
            for kind, writer, mime in (("csv", table_csv, "text/csv"), ("xlsx", table_xlsx, widgets.XLSX)):
                label = "CSV" if kind == "csv" else "Excel"
                st.download_button(
                    label, partial(writer, table), f"{stem}.{kind}", mime, key=f"{key}_{kind}", on_click="ignore"
                )


@st.dialog("Import a table or a study", width="large")
def import_dialog() -> None:
    upload, paste = st.tabs(["From a file", "Paste"])
    file = upload.file_uploader("CSV, TSV, Excel (xlsx, xls), ods, Markdown, or a study (JSON)")
    text = paste.text_area(
        "Cells copied from a spreadsheet, or a table as text or Markdown, with its header", height=120
    )
    paste.button("Preview")  # any click hands the text over
    if not (file or text.strip()):
        st.caption("You will see how each column is read before anything changes. Your present study is kept.")
        return
    if file and text.strip():
        widgets.say("note", "The file is shown. Remove it to import the pasted text.")
    name, data = (PurePath(file.name).stem, file.getvalue()) if file else ("Pasted table", text.encode())
    blocked = False
    try:
        if is_study(data):
            study = parse_study(data)
            widgets.write(f"A study, {study.name}, of {counted(len(study.table.rows), 'row')}.")
        else:
            imported = _preview(data)
            study, blocked = new_study(name, replace(imported.table, lines=())), bool(imported.refusals)
    except InputError as error:
        widgets.refuse(error)
        return
    if st.button("Open as a new study", type="primary", disabled=blocked):
        session.start_study(study)
        st.switch_page("pages/system.py")


def _preview(data: bytes) -> Imported:
    if study_state().draft.data != data:
        study_state().draft = ImportDraft(data)
    draft = study_state().draft
    options = draft.options
    if draft.imported is None:
        try:
            draft.imported = read_table(data, options)
        except InputError:
            _spelling(options)  # the encoding may be the cure
            raise
    imported = draft.imported
    if len(imported.sheets) > 1:
        choose = widgets.bound("import_sheet", imported.sheet, _choose_sheet)
        st.selectbox("Sheet", imported.sheets, width=300, **choose)
    with st.container():  # in one place, or the tabs would start again whenever a notice comes or goes
        _notices(imported, options)
    preview, columns, rows, source = st.tabs(["Preview", _COLUMNS_TAB, _ROWS_TAB, "The file as it is"])
    with preview:
        table = imported.table
        labels = [COLUMN_LABELS[column] for column in table.columns]
        st.dataframe(pd.DataFrame(list(table.rows), pd.Index(table.lines, name="Row"), labels), height=215)
    with columns:
        _column_mapping(imported, options)
        _spelling(options)
    with rows:
        _row_filter(imported, options)
    with source:
        shown = imported.rows[:_ROWS_PREVIEWED]
        cells = [[row.cell(index) for index in range(len(imported.columns))] for row in shown]
        frame = pd.DataFrame(
            cells, pd.Index([row.line for row in shown], name="Row"), [c.key for c in imported.columns]
        )
        st.dataframe(frame, height=215)
    if imported.unusable and not imported.refusals:
        drop = widgets.bound("import_drop", options.drop_unusable, lambda on: _change(drop_unusable=on))
        label = f"Drop the {counted(len(imported.unusable_rows), 'row')} that cannot be used"
        st.checkbox(label, **drop)
        if not options.drop_unusable:
            widgets.say(
                "warning",
                "Unless you drop them, these come along, to be mended in the editor.",
                *map(str, gathered(imported.unusable)),
            )
    if options != ImportOptions(options.sheet):
        st.button(
            "Undo my corrections",
            type="tertiary",
            icon=":material/undo:",
            on_click=_choose_sheet,
            args=(options.sheet,),
        )
    return imported


def _notices(imported: Imported, options: ImportOptions) -> None:
    """The gravest first. Those that a click would settle have buttons."""
    questions = sorted((n for n in imported.notices if n.answers), key=lambda notice: -notice.level)[:_MOST_QUESTIONS]
    lines = defaultdict(list)
    for notice in imported.notices:
        if notice not in questions:
            lines[_kind(notice)].append(_worded(notice))
    doubts = system.notices if isinstance(system := results.checked(imported.table), System) else ()
    widgets.say("error", *lines["error"])
    for number, question in enumerate(questions):
        _question(number, question, options)
    widgets.say("warning", *lines["warning"], *doubts)
    widgets.say("note", *lines["note"])


def _kind(notice: Notice) -> str:
    return {Level.NOTE: "note", Level.REFUSAL: "error"}.get(notice.level, "warning")


def _worded(notice: Notice) -> str:
    """Where the command line names a flag, the preview names the tab that has its control, and columns as it does."""
    cures = [cure for cure in notice.cures if isinstance(cure, Cure)]
    tabs = dict.fromkeys(_TABS_OF_OPTIONS[cure.option] for cure in cures if cure.option in _TABS_OF_OPTIONS)
    text = " ".join([notice.finding, *(f"{cure.advice}." for cure in cures), *(f"See {tab}, below." for tab in tabs)])
    return _QUOTE_OR_NAME.sub(lambda match: _TARGET_LABELS.get(match[0], match[0]), text)


def _question(number: int, question: Notice, options: ImportOptions) -> None:
    def take(answer: Answer) -> None:
        targets = {target for _, target in answer.columns} - {IGNORE}
        others = {key: target for key, target in options.columns if target not in targets}
        _change(
            columns=tuple((others | dict(answer.columns)).items()),
            units=tuple((dict(options.units) | dict(answer.units)).items()),
            shared=options.shared + answer.shared,
        )

    text, buttons = st.columns([2, 1], vertical_alignment="center")
    with text:
        widgets.say(_kind(question), _worded(question))
    with buttons, st.container(horizontal=True):
        for place, answer in enumerate(question.answers):
            label = answer.label.format(_TARGET_LABELS.get(answer.target))
            st.button(label, key=f"import_answer_{number}_{place}", on_click=take, args=(answer,), width="stretch")


def _change(**changes: Any) -> None:
    draft = study_state().draft
    draft.options, draft.imported = replace(draft.options, **changes), None


def _choose_sheet(sheet: str | None) -> None:
    study_state().draft = ImportDraft(study_state().draft.data, ImportOptions(sheet))


def _column_mapping(imported: Imported, options: ImportOptions) -> None:
    def map_to(key: str, target: str) -> None:
        # What was found stays as shown, so that one correction does not change the other columns.
        # A column that blocks the table is left open, since to state it would answer the question.
        answers = [answer for refusal in imported.refusals for answer in refusal.answers]
        in_question = {other for answer in answers for other, _ in answer.columns}
        found = {c.key: c.target for c in imported.columns if c.target and c.key not in in_question}
        if target not in ("subsystem", "option", "delay"):
            found = {other: IGNORE if was == target else was for other, was in found.items()}
        units = tuple(pair for pair in options.units if pair[0] != key)
        _change(columns=tuple((dict(options.columns) | found | {key: target}).items()), units=units)

    def set_unit(key: str, unit: str) -> None:
        _change(units=tuple((dict(options.units) | {key: unit}).items()))

    def column_row(index: int, column: ColumnReading) -> None:
        header, target, unit = st.columns([3, 2, 2], vertical_alignment="center")
        example = next((row.cell(index) for row in imported.rows[:20] if row.cell(index)), "")
        header.text(
            f"{column.header or column.key}   (such as {example[:30]})" if example else column.header or column.key
        )
        choose = widgets.bound(f"import_target_{index}", column.target or IGNORE, partial(map_to, column.key))
        target.selectbox(
            "Read as", _TARGET_LABELS, format_func=_TARGET_LABELS.__getitem__, label_visibility="collapsed", **choose
        )
        if column.target and (units := unit_choices(column.target)):
            now = column.unit or _AS_FOUND
            assumed = {now: f"{now} (assumed)"} if column.is_unit_assumed else {}
            choose = widgets.bound(f"import_unit_{index}", now, partial(set_unit, column.key))
            offered = dict.fromkeys((now, *units))
            unit.selectbox(
                "Unit",
                offered,
                format_func=lambda name: assumed.get(name, name),
                label_visibility="collapsed",
                **choose,
            )

    with st.container(height=260, border=False, gap="xsmall"):
        used_first = sorted(
            enumerate(imported.columns), key=lambda pair: len(imported.columns) > 12 and not pair[1].target
        )
        for index, column in used_first[:_COLUMNS_MAPPED]:
            column_row(index, column)


def _spelling(options: ImportOptions) -> None:
    with st.container(horizontal=True):
        marks = {None: _AS_FOUND, ".": "point (1,234.5)", ",": "comma (1.234,5)"}
        choose = widgets.bound(
            "import_decimal",
            marks[options.decimal],
            lambda name: _change(decimal={v: k for k, v in marks.items()}[name]),
        )
        st.selectbox("Decimal mark", marks.values(), width=200, **choose)
        choose = widgets.bound(
            "import_encoding", options.encoding or "", lambda name: _change(encoding=name.strip() or None)
        )
        st.text_input("Encoding", placeholder="as found, or such as cp1250", width=240, **choose)


def _row_filter(imported: Imported, options: ImportOptions) -> None:
    def keep_rows(text: str) -> None:
        _change(rows=parse_rows(text) if text else None)
        study_state().draft.rows_text = text

    numbers, header, values = st.columns([2, 2, 3])
    with numbers:
        shown = study_state().draft.rows_text if options.rows else ""
        widgets.typed_field("Row numbers", "import_rows", shown, keep_rows, placeholder="all, or such as 2-10, 15")
    keys = [column.key for column in imported.columns]
    key = header.selectbox(
        "Only rows where", keys, index=None, placeholder="any column", on_change=_change, kwargs={"where": ()}
    )
    if key is not None:
        found = sorted({row.cell(keys.index(key)) for row in imported.rows})[: _ROWS_PREVIEWED * 10]
        kept = [value for _, value in options.where]
        choose = widgets.bound(
            "import_where", kept, lambda chosen: _change(where=tuple((key, value) for value in chosen))
        )
        values.multiselect("is one of", found, **choose)
