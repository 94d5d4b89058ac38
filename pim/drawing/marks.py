"""How callers annotate a picture: marks on nodes, flows and deviations, arcs for rules, and entries for the legend."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

HEAT = ("#9db8d9", "#a56cc1", "#c2185b")  # from calm to urgent, and clear of the deviations' yellow
NEUTRAL = "#8d98a9"  # for parts that stand back, in a picture where every part has a colour of its own


class Mark(NamedTuple):
    """Changes to one element. Marks never move anything."""

    text: str | None = None  # replaces a line's count ("" hides it; about six characters fit), or a node's
    colour: str | None = None  # "#rrggbb": a line's colour, or a node's outline and, paler, its fill
    css_class: str = ""
    note: str = ""  # a further line of the tooltip


class Arc(NamedTuple):
    """A labelled line from one activity to another, which shows a rule. It moves nothing else in the picture."""

    id: str
    first: str
    then: str
    label: str


class LegendEntry(NamedTuple):
    text: str
    colour: str
    symbol: Literal["line", "dashes", "dots", "box", "outline"] = "box"


def scale_colour(fraction: float, palette: Sequence[str] = HEAT) -> str:
    """Return the colour at `fraction`, from 0 to 1, of the way along a palette of two or more "#rrggbb" colours."""
    position = min(max(fraction, 0), 1) * (len(palette) - 1)
    index = min(int(position), len(palette) - 2)
    low, high = (bytes.fromhex(colour[1:]) for colour in palette[index : index + 2])
    return "#" + bytes(round(a + (b - a) * (position - index)) for a, b in zip(low, high, strict=True)).hex()


def tint(colour: str, strength: float = 0.3) -> str:
    """Return a paler colour. By default it is a fill that matches the outline and keeps dark text readable."""
    return scale_colour(strength, ("#ffffff", colour))
