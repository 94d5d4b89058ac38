"""PNG and PDF from SVG. vl-convert brings a font with Latin, Greek and Cyrillic, and takes others from the system."""

import math
import unicodedata
from functools import lru_cache
from xml.etree import ElementTree

from pim.base.wording import listed
from pim.base.xml.text import escape
from pim.drawing import svg

PNG_SCALE = 2
MOST_PIXELS = 60_000_000
UNASSIGNED = "\u0378"  # no font has it, so it shows what a missing glyph looks like


def to_png(picture: str) -> bytes:
    """Render at twice the screen's resolution, or at less where programs would refuse so large an image."""
    import vl_convert

    width, height = svg.size_of(picture)
    return vl_convert.svg_to_png(picture, scale=min(PNG_SCALE, math.sqrt(MOST_PIXELS / (width * height))))


def to_pdf(picture: str) -> bytes:
    import vl_convert

    return vl_convert.svg_to_pdf(picture)


def glyph_warnings(picture: str) -> list[str]:
    """Return a sentence on the picture's characters that no font here can draw, if there are any."""
    texts = ElementTree.fromstring(picture).iterfind(".//{*}text")
    characters = {character for text in texts for piece in text.itertext() for character in piece}
    missing = sorted(character for character in characters if _is_missing(character))
    if not missing:
        return []
    return [f"No installed font has a glyph for {listed(missing)}: install one, or export SVG, which keeps the text."]


@lru_cache(maxsize=8192)
def _is_missing(character: str) -> bool:
    if character.isascii() or unicodedata.category(character) in ("Zs", "Cf", "Mn", "Me"):
        return False
    return _sample(character) in (_sample(UNASSIGNED), _sample(" "))


def _sample(character: str) -> bytes:
    return to_png(svg.document((0, 0, 24, 24), [f'<text x="12" y="16">{escape(character)}</text>']))
