"""The one wording of counts, lists, shares, scores and durations, so that a figure reads the same everywhere."""

from collections.abc import Sequence

import numpy as np

DAY = 86400  # seconds
# Each unit with its seconds, and the least amount that is given in it.
_UNITS = (("y", 365.25 * DAY, 2), ("d", DAY, 0.98), ("h", 3600, 0.99), ("min", 60, 2), ("s", 1, 0))


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def one_line(text: str) -> str:
    """Return the text without line breaks, or characters that would steer a terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def quoted(text: str, width: int = 60) -> str:
    """Return a user's text in quotes, on one line and short enough for a sentence."""
    return f"“{one_line(text[:width])}{'…' if len(text) > width else ''}”"


def listed(items: Sequence[str], word: str = "and", most: int = 10, total: int | None = None) -> str:
    """Return a phrase such as "a, b and 3 more". `total` is the full number, where `items` are only the first."""
    shown = list(items[:most])
    if rest := (total or len(items)) - len(shown):
        shown.append(f"{rest:,} more")
    return f"{', '.join(shown[:-1])} {word} {shown[-1]}" if len(shown) > 1 else "".join(shown)


def named(names: Sequence[str], word: str = "and", most: int = 10) -> str:
    return listed([quoted(name) for name in names[:most]], word, most, len(names))


def places(unit: str, numbers: np.ndarray) -> str:
    """Return a phrase such as "lines 3 and 5"."""
    first = [str(number) for number in numbers[:20].tolist()]
    return f"{unit}{'s' if len(numbers) > 1 else ''} {listed(first, most=20, total=len(numbers))}"


def short(name: str, width: int = 48) -> str:
    return name if len(name) <= width else name[: width - 1] + "…"


def share(part: float, whole: float = 1) -> str:
    """Return a share such as "45.7%". Rounding never turns nearly all into all, or a few into none."""
    if part in (0, whole) or not whole:
        return "100%" if part and whole else "0%"
    text = f"{part / whole:.1%}"
    return {"0.0%": "<0.1%", "100.0%": ">99.9%"}.get(text, text)


def score(value: float) -> str:
    """Fitness, precision and their like. Rounding never turns nearly perfect into perfect."""
    return f"{value if value == 1 else min(value, 0.999):.3f}"


def duration(seconds: float, precise: bool = False) -> str:
    """Return a time such as "3.5 h". A `precise` one keeps up to four digits, for a bound that the user typed."""
    if 0 < seconds < 0.995:
        return f"{max(seconds * 1000, 1):.0f} ms"
    unit, amount = next((unit, seconds / size) for unit, size, least in _UNITS if abs(seconds) >= size * least)
    if precise:
        return f"{amount:.4g} {unit}"
    return f"{amount:.0f} {unit}" if amount >= 9.95 or unit == "min" else f"{round(amount, 1):g} {unit}"


def slider_setting(percentile: float, top_k: int | None) -> str:
    return f"percentile {percentile:g}, " + (f"top {top_k}" if top_k else "all activities")
