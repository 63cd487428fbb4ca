"""Widgets that show the study's own values, and messages that may hold the user's text."""

from collections.abc import Callable, Mapping
from typing import Any, NoReturn

import plotly.graph_objects as go
import streamlit as st

from umrap_app.presentation import html_parts
from umrap_app.services.typed_input import parse_amount
from umrap_app.ui.shared.state import Refusal, study_state
from umrap_core.errors import InputError
from umrap_core.tables.cells.numerals import number_text

_LINES_SHOWN = 100
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
CHART_CONFIG = {"displaylogo": False, "modeBarButtonsToRemove": ["lasso2d", "autoScale2d", "zoomIn2d", "zoomOut2d"]}


class EndOfPage(Exception):
    """Unlike `st.stop`, it lets the shell finish its work."""


def end_page() -> NoReturn:
    raise EndOfPage


def say(kind: str, *lines: str) -> None:
    """Streamlit's own messages would read the user's text as Markdown."""
    if lines:
        more = [f"... and {len(lines) - _LINES_SHOWN:,} more."] if len(lines) > _LINES_SHOWN else []
        st.html(html_parts.callout(kind, [*lines[:_LINES_SHOWN], *more]))


def write(text: str, style: str = "") -> None:
    st.html(html_parts.paragraph(text, style))


def refuse(error: InputError) -> None:
    say("error", *map(str, error.problems))


def chart(figure: go.Figure, alt: str) -> None:
    st.plotly_chart(figure, config=CHART_CONFIG, alt=alt)


def charts(figures: Mapping[str, go.Figure], places: int = 2) -> None:
    """Side by side, by the words that a screen reader gives for it."""
    for place, (alt, figure) in zip(st.columns(max(places, len(figures))), figures.items(), strict=False):
        with place:
            chart(figure, alt)


def tabs(key: str, parts: Mapping[str, Callable[..., None]], *arguments: object) -> None:
    """Only the part that is open is worked out, from these arguments."""
    for tab, show in zip(st.tabs(list(parts), key=key, on_change="rerun"), parts.values(), strict=True):
        if tab.open:
            with tab:
                show(*arguments)


def bound(key: str, value: object, store: Callable[[Any], None]) -> dict[str, Any]:
    """The arguments that make a widget show `value` and hand each change to `store`.

    So the study is the only state, and no value is lost when Streamlit forgets the widgets of another page.
    """

    def on_change() -> None:
        if key in st.session_state:  # a turn to another study takes it away, and the change was the last study's
            store(st.session_state[key])

    st.session_state[key] = value
    return {"key": key, "on_change": on_change}


def typed_field(
    label: str, key: str, shown: str, store: Callable[[str], None], width: int | None = None, **options: Any
) -> None:
    """A text box whose `store` may raise InputError. The refused text then stays, with the reason under it."""
    refusals = study_state().refusals

    def take(text: str) -> None:
        refusals.pop(key, None)
        try:
            store(text.strip())
        except InputError as error:
            refusals[key] = Refusal(shown, text, error)

    if key in refusals and refusals[key].shown != shown:
        del refusals[key]
    refusal = refusals.get(key)
    with st.container(width=width or "stretch"):
        st.text_input(label, **bound(key, refusal.text if refusal else shown, take), **options)
        if refusal:
            refuse(refusal.error)


def amount_field(
    label: str, key: str, value: float | None, store: Callable[[float | None], None], **options: Any
) -> None:
    """A `typed_field` for a figure. Empty, it is None."""
    shown = "" if value is None else number_text(value)
    typed_field(label, key, shown, lambda text: store(parse_amount(text) if text else None), **options)
