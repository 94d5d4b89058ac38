"""Small phrases shared by notes, refusals and filter descriptions."""

from collections.abc import Sequence

import numpy as np


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def one_line(text: str) -> str:
    """Without line breaks, or characters that would steer a terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def quoted(text: str, width: int = 60) -> str:
    """A user's text on one line, short enough for a sentence."""
    return f"“{one_line(text[:width])}{'…' if len(text) > width else ''}”"


def listed(items: Sequence[str], word: str = "and", most: int = 10, total: int | None = None) -> str:
    """Such as "a, b and 3 more". `total` is the full number, where `items` are only the first."""
    shown = list(items[:most])
    if rest := (total or len(items)) - len(shown):
        shown.append(f"{rest:,} more")
    return f"{', '.join(shown[:-1])} {word} {shown[-1]}" if len(shown) > 1 else "".join(shown)


def named(names: Sequence[str], word: str = "and", most: int = 10) -> str:
    return listed([quoted(name) for name in names[:most]], word, most, len(names))


def places(unit: str, numbers: np.ndarray) -> str:
    """Such as "lines 3 and 5"."""
    first = [str(number) for number in numbers[:20].tolist()]
    return f"{unit}{'s' if len(numbers) > 1 else ''} {listed(first, most=20, total=len(numbers))}"


def duration(days: float) -> str:
    for unit, per_day, least in (("years", 1 / 365.25, 2), ("days", 1, 2), ("hours", 24, 2), ("min", 1440, 2)):
        if days * per_day >= least:
            return f"{days * per_day:.3g} {unit}"
    return f"{days * 86400:.3g} s"


def share(part: float, whole: float) -> str:
    """Rounding never turns nearly all into all, or a few into none."""
    if part in (0, whole):
        return "100%" if part else "0%"
    return {"0.0%": "<0.1%", "100.0%": ">99.9%"}.get(text := f"{part / whole:.1%}", text)
