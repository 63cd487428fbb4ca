"""The words of other languages, which words.toml holds."""

import re
import tomllib
import unicodedata
from importlib.resources import files

LANGUAGES: dict[str, dict[str, str]] = tomllib.loads(
    files("umrap_core.tables").joinpath("words.toml").read_text(encoding="utf-8")
)


def foreign(key: str) -> list[str]:
    """The phrases of all languages, with and without their accents, the longest first."""
    phrases = {phrase for words in LANGUAGES.values() if key in words for phrase in words[key].split(", ")}
    unaccented = {re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", phrase)) for phrase in phrases}
    return sorted(phrases | unaccented, key=lambda phrase: (-len(phrase), phrase))


def any_foreign(key: str) -> str:
    """The same as a regular expression."""
    return "|".join(map(re.escape, foreign(key)))
