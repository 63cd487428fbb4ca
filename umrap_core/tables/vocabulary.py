"""The words of words.toml, ready to be matched."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from importlib.resources import files

_WORDS = tomllib.loads(files("umrap_core.tables").joinpath("words.toml").read_text(encoding="utf-8"))
LANGUAGES: dict[str, dict[str, str]] = _WORDS["languages"]
_REFERENCE = re.compile(r"<([a-z_]+)>")


def foreign(key: str) -> list[str]:
    """The phrases of all other languages, with and without their accents, the longest first."""
    phrases = {phrase for words in LANGUAGES.values() if key in words for phrase in words[key].split(", ")}
    unaccented = {re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", phrase)) for phrase in phrases}
    return sorted(phrases | unaccented, key=lambda phrase: (-len(phrase), phrase))


@cache
def pattern(text: str) -> re.Pattern[str]:
    """A regular expression in which <key> stands for a pattern of the table, or for a key's foreign phrases."""
    return re.compile(_expanded(text), re.IGNORECASE)


@lru_cache(maxsize=4096)
def is_a(key: str, text: str) -> bool:
    """Whether the whole text is what a pattern of the table describes."""
    return pattern(f"<{key}>").fullmatch(text) is not None


def mention(key: str, text: str) -> str:
    """The first part of the text that a pattern of the table describes, or ''."""
    match = pattern(f"<{key}>").search(text)
    return match[0] if match else ""


@cache
def listed_words(key: str) -> frozenset[str]:
    text = _WORDS["lists"].get(key, "")
    others = (word for name in _REFERENCE.findall(text) for word in foreign(name) or listed_words(name))
    return frozenset((*_REFERENCE.sub("", text).split(), *others))


def _expanded(text: str) -> str:
    def meant(reference: re.Match[str]) -> str:
        phrases = "|".join(map(re.escape, foreign(reference[1])))
        return f"(?:{phrases or _expanded(_WORDS['patterns'][reference[1]])})"

    return _REFERENCE.sub(meant, re.sub(r"\n *", "", text))


SPELLINGS = {
    column: [pattern(rf"(?<![^\W\d])(?:{spelling})(?![^\W\d])") for spelling in spellings]
    for column, spellings in _WORDS["spellings"].items()
}
"""For each column, from the surest to the least sure."""
