"""A leading apostrophe marks a cell as plain text, both to a spreadsheet and to our reader."""

import re

_FORMULA_STARTS = ("=", "+", "-", "@")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(?:\.[0-9]+)?(?:e[-+]?[0-9]+)?", re.IGNORECASE)


def escape(text: str) -> str:
    """Tidy text as a CSV cell that no spreadsheet runs as a formula."""
    risky = text.startswith((*_FORMULA_STARTS, "'")) and not _NEGATIVE_NUMBER.fullmatch(text)
    return f"'{text}" if risky else text


def unescape(cell: str) -> str:
    return cell.removeprefix("'")
