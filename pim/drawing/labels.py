"""Measuring, wrapping and escaping text without a font engine."""

import re
import unicodedata
from functools import lru_cache

from pim.base.xml.text import escape as escape
from pim.base.xml.text import xml_text as xml_text

FONT_SIZE = 13
LINE_HEIGHT = 15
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
    """The label in the pieces between which a line may end: words, CJK characters, and `+lifecycle`."""
    return _PIECES.findall(" ".join(label.split()))


def wrap(label: str, width: float) -> list[str]:
    """Lines of at most `width`. A word that is too long breaks at `_`, at a capital, or else anywhere."""
    lines = [""]
    for word in words(label):
        for piece in _fitting_pieces(word, width):
            if lines[-1] and text_width((lines[-1] + piece).rstrip()) > width:
                lines.append("")
            lines[-1] += piece
    return lines


def _fitting_pieces(word: str, width: float) -> list[str]:
    if text_width(word.rstrip()) <= width:
        return [word]
    syllables = _SYLLABLES.findall(word)
    return [piece for part in syllables for piece in ([part] if text_width(part.rstrip()) <= width else part)]


def short_count(count: int) -> str:
    """A count in at most five characters, so that it fits between two nodes."""
    if count < 10_000:
        return f"{count:,}"
    for unit, suffix in ((1e3, "k"), (1e6, "M")):
        if count < 999.5 * unit:
            return f"{count / unit:.3g}{suffix}"
    return f"{count / 1e9:.3g}G"
