"""Lists and counts as prose."""

from collections.abc import Iterable, Sequence

from umrap_core.words.text import quoted


def listed(items: Sequence[str], most: int = 8) -> str:
    if len(items) > most:
        return f"{', '.join(items[:most])} and {len(items) - most:,} more"
    return f"{', '.join(items[:-1])} and {items[-1]}" if len(items) > 1 else "".join(items)


def quoted_list(texts: Iterable[str], most: int = 8) -> str:
    return listed([quoted(text) for text in texts], most)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def rows_text(rows: Iterable[int], most: int = 8) -> str:
    """Such as "row 4", or "rows 2, 5-9 and 12"."""
    numbers = sorted(set(rows))
    runs: list[list[int]] = []
    for number in numbers:
        if runs and runs[-1][1] == number - 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    spans = [str(first) if first == last else f"{first}-{last}" for first, last in runs]
    return f"{'row' if len(numbers) == 1 else 'rows'} {listed(spans, most)}"
