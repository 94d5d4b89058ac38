"""SVG for each kind of element.

Styling uses presentation attributes alone: slide programs keep them, and any style sheet overrides them.
"""

from collections.abc import Iterable
from typing import Literal

from pim.conformance.selection import ShownPath
from pim.drawing.geometry import Point, Shape
from pim.drawing.labels import FONT_FAMILY, FONT_SIZE, LINE_HEIGHT, escape, text_width, wrap
from pim.drawing.marks import Mark, tint
from pim.model.graph import NodeKind

INK = "#16263d"
BLUE, PALE_BLUE, COUNT_BLUE = "#2f66b3", "#e9f1fc", "#41597d"
UNUSED_BLUE = "#a3bade"
YELLOW, PALE_YELLOW, GLOW = "#d99400", "#fffbeb", "#ffe9a6"
BROWN = "#8a5a00"  # yellow, dark enough for text
GREEN, PALE_GREEN = "#0b7a6b", "#e6f6f3"  # for rules
TITLE_SIZE, TITLE_LINE_HEIGHT = 22, 28
BASELINE = 4.5  # from the middle of a line of text down to its baseline
CORNER = 7
BADGE_HEIGHT = 16
UNMARKED = Mark()

NAMES = {
    NodeKind.START: "Start",
    NodeKind.END: "End",
    NodeKind.XOR: "Choice",
    NodeKind.AND: "Parallel",
    NodeKind.OR: "One or more",
    NodeKind.EVENT: "Event",
}
_DIAMOND = '<path class="shape" d="M0-20 20 0 0 20-20 0z" stroke-linejoin="round"/>'
_SYMBOLS = {
    NodeKind.START: ("event", '<circle class="shape" r="16"/>'),
    NodeKind.END: ("event", '<circle class="shape" r="15" stroke-width="4"/>'),
    NodeKind.EVENT: ("event", '<circle class="shape" r="16"/><circle class="sign" r="12.5" stroke-width="1"/>'),
    NodeKind.OR: ("gateway", _DIAMOND + '<circle class="sign" r="8" stroke-width="2.5"/>'),
    NodeKind.XOR: ("gateway", _DIAMOND + '<path class="sign" d="M-6-6 6 6M6-6-6 6" stroke-width="2.5"/>'),
    NodeKind.AND: ("gateway", _DIAMOND + '<path class="sign" d="M-9 0H9M0-9V9" stroke-width="2.5"/>'),
}


Role = Literal["task", "outside", "fold"]
_ROLE_CLASSES = {"task": "task", "outside": "outside", "fold": "outside fold"}


def document(view: tuple[int, int, int, int], parts: Iterable[str]) -> str:
    x, y, width, height = view
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{x} {y} {width} {height}" width="{width}" height="{height}" '
        f'font-family="{FONT_FAMILY}" font-size="{FONT_SIZE}" text-anchor="middle" aria-label="Process model">\n'
        f'<rect class="background" x="{x}" y="{y}" width="{width}" height="{height}" fill="#fff"/>\n'
        + "\n".join(parts)
        + "\n</svg>\n"
    )


def size_of(picture: str) -> tuple[int, int]:
    """Return the width and height of a `document`."""
    _, _, width, height = picture.split('viewBox="', 1)[1].split('"', 1)[0].split()
    return int(width), int(height)


def node(shape: Shape, tooltip: str, mark: Mark, role: Role = "task", figure: str = "") -> str:
    """Return the SVG of a node.

    `role` and `figure` apply to a box. A mark's text takes the place of the figure, or else is a badge.
    """
    node_id, kind, label = shape.node
    stroke, fill = (BLUE, PALE_BLUE if kind is NodeKind.TASK else "#fff") if role == "task" else (YELLOW, PALE_YELLOW)
    if mark.colour:
        stroke, fill = escape(mark.colour), tint(mark.colour)
    if kind is NodeKind.TASK:
        classes, data = _ROLE_CLASSES[role], f'data-label="{escape(label or "")}"'
        body = _box(shape, role) + _texts(shape, figure and (mark.text or figure), INK if mark.colour else BLUE)
    else:
        (classes, body), data = _SYMBOLS[kind], f'data-kind="{kind}"'
    if mark.text and not figure:
        body += badge(mark.text, (0, shape.ry + 2), "#fff")
    return (
        f'<g id="{escape(node_id)}" class="node {classes}{_classes(mark)}" transform="translate({shape.x} {shape.y})" '
        f'{data} stroke="{stroke}" fill="{fill}" stroke-width="1.5">{_title(tooltip, mark)}{body}</g>'
    )


def _box(shape: Shape, role: Role) -> str:
    rx, ry = shape.rx, shape.ry
    dashes = "" if role == "task" else ' stroke-dasharray="5 3"'
    box = f'<rect class="shape" x="{-rx}" y="{-ry}" width="{2 * rx}" height="{2 * ry}" rx="6"{dashes}/>'
    return box + fold_sign(rx - 10, ry - 10) if role == "fold" else box


def fold_sign(x: int, y: int) -> str:
    """Return BPMN's sign for a collapsed part."""
    path_data = f"M{x - 5} {y - 5}h10v10h-10zm2 5h6m-3-3v6"
    return f'<path class="sign" d="{path_data}" fill="#fff" stroke="{BROWN}" stroke-width="1.2"/>'


def _texts(shape: Shape, figure: str, figure_colour: str) -> str:
    """Return the label of a box, the place of a split task's part, and the figure, each under the one before."""
    y, texts = BASELINE - (len(shape.lines + shape.place) + bool(figure) - 1) * LINE_HEIGHT / 2, ""
    for lines, style in (
        (shape.lines, f'class="label" fill="{INK}"'),
        (shape.place, f'class="place" fill="{COUNT_BLUE}" font-style="italic"'),
    ):
        spans = "".join(  # A line keeps its last space, so that it can be searched and copied, and shifts to make up.
            f'<tspan x="{2 if line.endswith(" ") else 0}" y="{y + row * LINE_HEIGHT:g}">{escape(line)}</tspan>'
            for row, line in enumerate(lines)
        )
        texts += spans and f'<text {style} stroke="none">{spans}</text>'
        y += len(lines) * LINE_HEIGHT
    return texts + (
        figure and f'<text class="count" y="{y:g}" fill="{figure_colour}" stroke="none">{escape(figure)}</text>'
    )


def flow(ends: tuple[str, str, str], points: list[Point], width: float, count: str, tooltip: str, mark: Mark) -> str:
    """Return the SVG of a flow.

    `ends` holds the ids of the flow, its source and its target; `count` is an element, or empty.
    """
    path_data, head = _arrow(points, width)
    colour = escape(mark.colour) if mark.colour else BLUE
    return (
        f'<g {_identity(ends)} class="flow{_classes(mark)}" stroke="{colour}" fill="{colour}">{_title(tooltip, mark)}'
        f'<path class="line" d="{path_data}" fill="none" stroke-width="{width:.1f}"/>{head}{count}</g>'
    )


def deviation(path: ShownPath, points: list[Point], width: float, count: str, tooltip: str, mark: Mark) -> str:
    """Return a yellow path as dashes on a pale band, which bridges the gaps for the eye and for the pointer."""
    path_data, head = _arrow(points, width)
    colour, glow = (escape(mark.colour), tint(mark.colour)) if mark.colour else (YELLOW, GLOW)
    detours, dash = " ".join(detour.id for detour in path.detours), round(5 + width)
    return (
        f'<g {_identity((path.id, path.source_id, path.target_id))} class="deviation{_classes(mark)}" '
        f'data-cases="{path.cases}" data-detours="{detours}" stroke="{colour}" fill="{colour}">{_title(tooltip, mark)}'
        f'<path class="band" d="{path_data}" fill="none" stroke="{glow}" stroke-width="{width + 0.5:.1f}"/>'
        f'<path class="line" d="{path_data}" fill="none" stroke-width="{width:.1f}" stroke-dasharray="{dash} 3"/>'
        f"{head}{count}</g>"
    )


def rule(ends: tuple[str, str, str], points: list[Point], label: str, tooltip: str) -> str:
    """Return the arc of a rule. `ends` is as in `flow`, and `label` is an element."""
    path_data, head = _arrow(points, 2.5)
    return (
        f'<g {_identity(ends)} class="rule" stroke="{GREEN}" fill="{GREEN}">{_title(tooltip, UNMARKED)}'
        f'<path class="line" d="{path_data}" fill="none" stroke-width="2.5" stroke-dasharray="2.5"/>{head}{label}</g>'
    )


def heading(title: str, left: int, bottom: int, width: int) -> tuple[str, int]:
    """Return the picture's title, wrapped into lines that end at `bottom`, and their height."""
    lines = wrap(title, width * FONT_SIZE / TITLE_SIZE)
    top = bottom - len(lines) * TITLE_LINE_HEIGHT
    spans = "".join(
        f'<tspan x="{left}" y="{top + TITLE_SIZE + row * TITLE_LINE_HEIGHT}">{escape(line)}</tspan>'
        for row, line in enumerate(lines)
    )
    return f'<text class="title" font-size="{TITLE_SIZE}" text-anchor="start" fill="{INK}">{spans}</text>', bottom - top


def count(text: str, centre: Point) -> str:
    """Return a flow's count, on a white ground, so that a deviation passes behind it."""
    (x, y), rx = centre, round(text_width(text) / 2)
    return (
        f'<path class="ground" d="M{x - rx} {y - 7}h{2 * rx}v14H{x - rx}z" fill="#fff" stroke="none"/>'
        f'<text class="count" x="{x}" y="{y + BASELINE}" fill="{COUNT_BLUE}" stroke="none">{escape(text)}</text>'
    )


def badge_width(text: str) -> int:
    return 2 * round(text_width(text) / 2) + 10


def badge(text: str, centre: Point, fill: str = PALE_YELLOW) -> str:
    """Return text in a rounded frame, which sits on the line or node that it belongs to."""
    (x, y), width = centre, badge_width(text)
    return (
        f'<rect class="badge" x="{x - width // 2}" y="{y - BADGE_HEIGHT // 2}" width="{width}" '
        f'height="{BADGE_HEIGHT}" rx="8" fill="{fill}" stroke-width="1"/>'
        f'<text class="count" x="{x}" y="{y + BASELINE}" fill="{INK}" stroke="none">{escape(text)}</text>'
    )


def _arrow(points: list[Point], width: float) -> tuple[str, str]:
    """Return the SVG path of a line with rounded corners that stops short of its tip, and its arrowhead."""
    x, y = points[0]
    path_data = f"M{x} {y}"
    for index in range(1, len(points) - 1):
        (x, y), (before_x, before_y), (after_x, after_y) = points[index], points[index - 1], points[index + 1]
        back = min(0.5, CORNER / (abs(before_x - x) + abs(before_y - y)))
        on = min(0.5, CORNER / (abs(after_x - x) + abs(after_y - y)))
        path_data += (
            f"L{x + round((before_x - x) * back)} {y + round((before_y - y) * back)}"
            f"Q{x} {y} {x + round((after_x - x) * on)} {y + round((after_y - y) * on)}"
        )
    (before_x, before_y), (x, y) = points[-2:]
    dx, dy = (x > before_x) - (x < before_x), (y > before_y) - (y < before_y)
    length, spread = (8, 4) if width < 2.2 else (10, 5) if width < 4 else (11, 7)
    base_x, base_y = x - dx * length, y - dy * length
    head = f"M{x} {y} {base_x - dy * spread} {base_y - dx * spread} {base_x + dy * spread} {base_y + dx * spread}z"
    return f"{path_data}L{base_x + dx} {base_y + dy}", f'<path class="head" d="{head}" stroke="none"/>'


def _identity(ends: tuple[str, str, str]) -> str:
    return f'id="{escape(ends[0])}" data-source="{escape(ends[1])}" data-target="{escape(ends[2])}"'


def _classes(mark: Mark) -> str:
    return f" {escape(mark.css_class)}" if mark.css_class else ""


def _title(tooltip: str, mark: Mark) -> str:
    """Return the element for a tooltip, which must be escaped already."""
    return f"<title>{tooltip}\n{escape(mark.note)}</title>" if mark.note else f"<title>{tooltip}</title>"
