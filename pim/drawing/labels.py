"""Measuring, wrapping and escaping text without a font engine."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable
from functools import lru_cache
from itertools import groupby

from pim.base.wording import share
from pim.base.xml.text import escape as escape
from pim.base.xml.text import xml_text as xml_text

FONT_SIZE = 13
LINE_HEIGHT = 14
FONT_FAMILY = "Arial, 'Liberation Sans', Helvetica, sans-serif"  # all three have the same metrics

_EM_WIDTHS = {
    0.23: "'ijl|",
    0.28: " !,./:;I[\\]ft",
    0.35: '"()-`r{}*',
    0.5: "Jcksvxyz^",
    0.56: "#$0123456789?L_abdeghnopqu",
    0.61: "+<=>FTZ~",
    0.67: "&ABEKPSVXY",
    0.73: "CDHNRUw",
    0.84: "GMOQm",
    1.0: "%@W",
}
_WIDTHS = {character: em * FONT_SIZE for em, characters in _EM_WIDTHS.items() for character in characters}
_PIECES = re.compile(r"[\u2e80-\u9fff\uff00-\uffef]\s*|\+?[^\s+\u2e80-\u9fff\uff00-\uffef]+\s*|\S\s*")
_SYLLABLES = re.compile(r".+?(?:(?<=[_\-/.:])|(?<=[a-z])(?=[A-Z])|$)")
_CHUNKS = re.compile(r".{1,14}\s*")


@lru_cache(maxsize=16384)
def text_width(text: str) -> float:
    return sum(_WIDTHS.get(character) or _foreign_width(character) for character in text)


def _foreign_width(character: str) -> float:
    if unicodedata.category(character) in ("Mn", "Me", "Cf"):
        return 0
    if unicodedata.east_asian_width(character) in "WF":
        return FONT_SIZE * (1.25 if unicodedata.category(character) == "So" else 1)
    base = unicodedata.normalize("NFD", character)[0]
    return _WIDTHS.get(base) or FONT_SIZE * (0.8 if character.isupper() else 0.65)


def words(label: str) -> list[str]:
    """Split a label into the pieces between which a line may end: words, CJK characters, and `+lifecycle`."""
    return _PIECES.findall(" ".join(label.split()))


def wrap(label: str, width: float) -> list[str]:
    """Wrap a label into lines of at most `width`.

    A word that is too long breaks at `_`, at a capital, or else anywhere.
    """
    lines = [""]
    for word in words(label):
        for piece in _fitting_pieces(word, width):
            if lines[-1] and text_width((lines[-1] + piece).rstrip()) > width:
                lines.append("")
            lines[-1] += piece
    return lines


def at_most(count: int, lines: list[str]) -> tuple[str, ...]:
    """Return the first `count` lines, ending in "…" if there are more."""
    return tuple(lines) if len(lines) <= count else (*lines[: count - 1], lines[count - 1][:-2] + "…")


def _fitting_pieces(word: str, width: float) -> list[str]:
    if text_width(word.rstrip()) <= width:
        return [word]
    syllables = _SYLLABLES.findall(word)
    return [piece for part in syllables for piece in ([part] if text_width(part.rstrip()) <= width else part)]


def shortened(names: Iterable[str], fits: Callable[[str], bool]) -> dict[str, str]:
    """Return a distinct label for each name. One that is too long keeps the words that tell it from the others.

    "Permit approved by the director" may become "Permit … director", beside "Permit … clerk".
    """
    pieces = {name: _short_pieces(name) for name in names}
    trie: dict[str, dict] = {}
    for parts in pieces.values():
        node = trie
        for part in (*parts, ""):
            node = node.setdefault(part.strip(), {})
    labels = {name: name if fits(name) else _telling_label(parts, trie, fits) for name, parts in pieces.items()}
    seen = Counter(name for name, label in labels.items() if label == name)
    for name, label in labels.items():
        if label != name:
            seen[label] += 1
            labels[name] = label if seen[label] == 1 else f"{label} ({seen[label]})"
    return labels


def _short_pieces(name: str) -> list[str]:
    return [piece for word in words(name) for part in _SYLLABLES.findall(word) for piece in _CHUNKS.findall(part)]


def _telling_label(parts: list[str], trie: dict[str, dict], fits: Callable[[str], bool]) -> str:
    """Shorten a name.

    Keep the pieces in which it differs from other names, last first, then what fits from the start.
    """
    telling = []
    for at, part in enumerate(parts):
        if len(trie) > 1:
            telling.append(at)
        trie = trie[part.strip()]

    def label(kept: set[int]) -> str:
        runs = groupby(range(len(parts)), kept.__contains__)
        return "".join("".join(parts[at] for at in run) if is_kept else "… " for is_kept, run in runs).strip()

    kept: set[int] = set()
    for at in (*reversed(telling), *range(len(parts))):
        if fits(label(kept | {at})):
            kept.add(at)
        elif at not in telling:
            break
    return label(kept)


def short_count(count: int) -> str:
    """Write a count in at most five characters, so that it fits between two nodes."""
    if count < 10_000:
        return f"{count:,}"
    for unit, suffix in ((1e3, "k"), (1e6, "M")):
        if count < 999.5 * unit:
            return f"{count / unit:.3g}{suffix}"
    return f"{count / 1e9:.3g}G"


def short_share(part: int, whole: int) -> str:
    """Write a share so that it fits between two nodes. Only one under 10% keeps its decimal."""
    if 10 * part < whole or part == whole:
        return share(part, whole)
    return f"{part / whole:.0%}".replace("100%", ">99%")
