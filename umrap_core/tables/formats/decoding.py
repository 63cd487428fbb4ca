"""A file's bytes as text."""

import codecs
import re

from umrap_core.errors import InputError
from umrap_core.tables.notices import Cure, Notice, note
from umrap_core.tables.vocabulary import LANGUAGES
from umrap_core.words.text import quoted

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_OTHER_FORMATS = {
    b"%PDF": "a PDF",
    b"\x1f\x8b": "a compressed file",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"{\\rtf": "a rich-text document",
    b"SQLite format": "a database",
}
_LEGACY = ("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp850", "mac_roman", "koi8_r")
_RARE_FROM = {"cp932": b"\x99", "gb18030": b"\xd8", "big5": b"\xc7", "cp949": b"\xc9"}
"""Where the rarely used characters of each East Asian code page start."""
_EAST_ASIAN = tuple(_RARE_FROM)
_SYMBOLS = "\xa0€±°№–—«»（），：、"
_LIKELY = 0.55
_CAPITALS, _RARER = 0.9, 0.85
"""The weights of a word in capitals, and of each later code page of a language."""
_SAMPLE = 20_000
_CURE = "Save the table as CSV or xlsx, or paste its cells."
# Accents come one or two at a time in Western text, and its symbols are few.
_NOT_WESTERN = re.compile(
    r"[À-ÿ]{3}|(?<![A-Za-z])[±µ°²³·§®][À-ÿ](?![A-Za-z])|[^\x00-\x7fÀ-ÿ\xa0€£¥±µ°²³·–—‘’“”…®©™§ºª]"
)


def decode(data: bytes, encoding: str | None = None) -> tuple[str, tuple[Notice, ...]]:
    """The text, and a notice if its encoding had to be guessed."""
    for start, kind in _OTHER_FORMATS.items():
        if data.startswith(start):
            raise InputError(f"This is {kind}. {_CURE}")
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), encoding) or _wide(data)
    notices: tuple[Notice, ...] = ()
    if encoding:
        text = _decoded(data, encoding)
    else:
        try:
            text = data.decode()
        except UnicodeDecodeError:
            text, notices = _guessed(data)
    text = text.lstrip("\ufeff").rstrip("\x1a\0")  # DOS ends a file with Ctrl-Z
    _refuse_binary(text[:_SAMPLE])
    if re.match(r"\s*<(?:!doctype|html|table|\?xml)", text[:200], re.IGNORECASE):
        raise InputError(f"This is a web page or an XML file. {_CURE}")
    return text, notices


def _wide(data: bytes) -> str | None:
    """UTF-16 with no byte-order mark: in a table, most characters have a zero byte."""
    even, odd = data[:_SAMPLE:2], data[1:_SAMPLE:2]
    for name, high, low in (("utf-16-le", odd, even), ("utf-16-be", even, odd)):
        if high.count(0) > len(high) / 2 and low.count(0) < len(low) / 10:
            return name
    return None


def _decoded(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeError:
        raise InputError(f"The file is not valid {encoding}. State another encoding, or save it as UTF-8.") from None
    except (LookupError, ValueError):
        raise InputError(f"There is no encoding {quoted(encoding)}. Use one such as utf-8, cp1252 or cp932.") from None


def _guessed(data: bytes) -> tuple[str, tuple[Notice, ...]]:
    _refuse_binary(data[:_SAMPLE].decode("latin-1"))
    text = data.decode(errors="replace")
    if 2 * text.count("\ufffd") < len(text) - len(text.encode("ascii", "ignore")) - 1:
        line = text.count("\n", 0, text.index("\ufffd")) + 1
        return text, (
            note(f"The file is UTF-8 but for stray bytes, the first in line {line}. They are shown as \ufffd"),
        )
    encoding = "cp1252"
    # Detectors do badly on a few accents among digits, so they are asked only when the commonest case looks wrong.
    if _NOT_WESTERN.search(data.decode(encoding, "replace")):
        lines = b"\n".join(line for line in data.splitlines() if not line.isascii())
        sample = lines[: lines.rfind(b"\n", 0, _SAMPLE)] if len(lines) > _SAMPLE else lines
        encoding = _by_frequent_letters(sample) or _detected(sample) or encoding
    text = data.decode(encoding, "replace")
    start = next((index for index, character in enumerate(text) if not character.isascii()), 0)
    before, after = re.split(r'[,;\t|\r\n"]', text[max(0, start - 20) : start]), text[start : start + 20]
    word = before[-1] + re.split(r'[,;\t|\r\n"]', after)[0]
    what = f"The file is not UTF-8, and was read as {encoding}, which gives {quoted(word)}"
    return text, (note(what, Cure("If that looks wrong, state its encoding", "encoding")),)


def _by_frequent_letters(sample: bytes) -> str | None:
    """The code page that turns the sample into the likeliest words of a script other than Latin, if any does."""
    scores = {
        encoding: _RARER**place * _likelihood(sample.decode(encoding, "replace"), language["frequent"], encoding)
        for language in LANGUAGES.values()
        if "encodings" in language
        for place, encoding in enumerate(language["encodings"].split(", "))
    }
    best = max(scores, key=scores.__getitem__)
    return best if scores[best] >= _LIKELY else None


def _likelihood(text: str, frequent: str, encoding: str) -> float:
    """From 0 to 1: a frequent letter counts in full, another by half, and one in a malformed word not at all."""
    score = 0.0
    for word in re.findall(r"[^\W\d_]+", text):
        letters = [letter for letter in word if not letter.isascii()]
        is_wide = encoding in _EAST_ASIAN
        if is_wide:  # half-width kana and rare signs are what other scripts turn into
            letters = [letter for letter in letters if _is_common(letter.encode(encoding), encoding)]
        is_mixed = len(letters) < len(word) and not (is_wide and len(letters) > 1)
        if not is_mixed and (is_wide or word in (word.lower(), word.upper(), word.capitalize())):
            weight = _CAPITALS if word.isupper() and not is_wide else 1
            score += weight * sum(1 if letter.lower() in frequent else 0.5 for letter in letters)
    return score / max(1, sum(not character.isascii() and character not in _SYMBOLS for character in text))


def _is_common(code: bytes, encoding: str) -> bool:
    return len(code) == 2 and code < _RARE_FROM[encoding] and (encoding == "cp932" or code[0] > 0xA0)


def _detected(sample: bytes) -> str | None:
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=[*_LEGACY, *_EAST_ASIAN]).best()
    return best.encoding if best else None


def _refuse_binary(sample: str) -> None:
    if len(re.findall("[\x00-\x08\x0e-\x1a]", sample)) > max(2, len(sample) / 25):
        raise InputError(f"This is not a text file or a workbook. {_CURE}")
