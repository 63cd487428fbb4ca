"""Small pieces of HTML for the pages and the report. Every text that goes in is escaped."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from pathlib import Path

from umrap_app.presentation.labels import with_labels

STYLE = "".join(
    (Path(__file__).parent / name).read_text(encoding="utf-8") for name in ("html_parts.css", "diagram/diagram.css")
)


def callout(kind: str, lines: Iterable[str]) -> str:
    """`kind` is note, warning or error."""
    role = "status" if kind == "note" else "alert"
    body = "".join(f"<p>{escape(with_labels(line))}</p>" for line in lines)
    return f'<div class="umrap-callout {kind}" role="{role}">{body}</div>'


def paragraph(text: str, style: str = "") -> str:
    return f'<p class="umrap-text {style}">{escape(with_labels(text))}</p>'


def chips(title: str, phrases: Iterable[str], tail: str = "", style: str = "") -> str:
    spans = "".join(f"<span>{escape(phrase)}</span> " for phrase in phrases)
    return f'<div class="umrap-chips {style}">{escape(title)} {spans}{escape(tail)}</div>'


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return table_of_rows(header, ("".join(f"<td>{escape(cell)}</td>" for cell in row) for row in rows))


def table_of_columns(columns: Mapping[str, Sequence[str]]) -> str:
    return table(list(columns), zip(*columns.values(), strict=True))


def folded(title: str, html: str) -> str:
    """HTML that stays out of sight until the title is clicked."""
    return f'<details class="umrap-folded"><summary>{escape(title)}</summary>{html}</details>'


def table_of_rows(header: Sequence[str], rows: Iterable[str]) -> str:
    head = "".join(f"<th>{escape(cell)}</th>" for cell in header)
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    grid = f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
    return f'<div class="umrap-table" tabindex="0">{grid}</div>'
