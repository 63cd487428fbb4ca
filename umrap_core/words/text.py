"""Tidying the user's text, and quoting it in messages."""

import re
import unicodedata

_INVISIBLE = re.compile("\x1b\\[[0-9;]{0,20}m|[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_SUPERSCRIPT = re.compile("[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_LOOKALIKES = str.maketrans({"−": "-", "‐": "-", "‒": "-", "’": "'", "‘": "'", "·": "*", "⋅": "*", "×": "*"})
_QUOTED_LENGTH = 60


def tidy(text: str) -> str:
    """On one line, with single spaces, and without what cannot be seen."""
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _CONTROL.sub(" ", _INVISIBLE.sub("", text)))
    return " ".join(text.split())


def plain_symbols(text: str) -> str:
    """Tidy text with one spelling for each symbol of a number or a unit: 2×10⁻⁴ becomes 2*10^-4."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", _SUPERSCRIPT.sub(r"^\g<0>", text)).translate(_LOOKALIKES)
    return tidy(text)


def quoted(text: str) -> str:
    text = tidy(text[: 4 * _QUOTED_LENGTH])
    return f'"{text}"' if len(text) <= _QUOTED_LENGTH else f'"{text[: _QUOTED_LENGTH - 1]}…"'
