"""The legend under a picture."""

from collections.abc import Iterable

from pim.drawing import svg
from pim.drawing.labels import escape, text_width
from pim.drawing.marks import LegendEntry, tint
from pim.model.graph import NodeKind

ROW_HEIGHT = 22
SYMBOL_WIDTH = 32
SPACING = 22
NARROWEST = 560

_DIAMOND = f'<path d="M15-9l9 9-9 9-9-9zSIGN" fill="#fff" stroke="{svg.BLUE}" stroke-width="1.3"/>'
GATEWAYS = {
    NodeKind.XOR: ("One branch", _DIAMOND.replace("SIGN", "M12-3l6 6m0-6-6 6")),
    NodeKind.AND: ("All branches, in any order", _DIAMOND.replace("SIGN", "M11 0h8m-4-4v8")),
    NodeKind.OR: ("One or more branches", _DIAMOND.replace("SIGN", "M11.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0")),
}
FOLD = ("A long run", svg.fold_sign(15, 0))


def item(entry: LegendEntry) -> tuple[str, str]:
    """Return an entry's text and the SVG of its symbol."""
    colour = escape(entry.colour)
    if entry.symbol == "outline":
        fill = svg.PALE_YELLOW if entry.colour == svg.YELLOW else tint(entry.colour)
        style = f'fill="{fill}" stroke="{colour}" stroke-dasharray="4 2"'
        return entry.text, f'<rect x="2" y="-7" width="22" height="14" rx="3" {style}/>'
    if entry.symbol == "box":
        return entry.text, f'<rect x="2" y="-7" width="22" height="14" rx="3" fill="{tint(colour)}" stroke="{colour}"/>'
    dashes = {"dashes": ' stroke-dasharray="6 3"', "dots": ' stroke-dasharray="2.5"'}.get(entry.symbol, "")
    return entry.text, f'<path d="M0 0h24" stroke="{colour}" stroke-width="2.5"{dashes}/>'


def legend_group(items: Iterable[tuple[str, str]], left: int, top: int, room: int) -> tuple[str, int, int]:
    """Arrange the items in as many rows as it takes to stay within `room`, and return their SVG, width and height."""
    parts, x, y, widest = [], 0, ROW_HEIGHT // 2, 0
    for text, symbol in items:
        width = SYMBOL_WIDTH + round(text_width(text))
        if x and x + width > max(room, NARROWEST):
            x, y = 0, y + ROW_HEIGHT
        caption = f'<text x="{SYMBOL_WIDTH}" y="{svg.BASELINE}">{escape(text)}</text>'
        parts.append(f'<g transform="translate({x} {y})">{symbol}{caption}</g>')
        widest, x = max(widest, x + width), x + width + SPACING
    group = f'<g class="legend" transform="translate({left} {top})" text-anchor="start" fill="{svg.COUNT_BLUE}">'
    return f"{group}{''.join(parts)}</g>", widest, y + ROW_HEIGHT // 2
