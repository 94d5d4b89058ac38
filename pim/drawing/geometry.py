"""What a layout consists of. Units are pixels at full size; x grows to the right and y downwards."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from pim.drawing.labels import LINE_HEIGHT, at_most, text_width, words, wrap
from pim.log.splitting import name_and_place
from pim.model.graph import Flow, Node, NodeKind

GRID = 8  # centres of nodes and straight lines lie on multiples of this, which is also the distance between lanes
EVENT_RADIUS = 16
GATEWAY_RADIUS = 20
TASK_WIDTHS = (80, 96, 112, 128, 144, 160)
TASK_PADDING = 6
MOST_LINES, MOST_PLACE_LINES = 6, 2

Point = tuple[int, int]


class Shape(NamedTuple):
    """A node with its centre, half its width and height, and the lines of its label."""

    node: Node
    x: int
    y: int
    rx: int
    ry: int
    lines: tuple[str, ...] = ()
    place: tuple[str, ...] = ()  # further lines for a part of a split task, such as "after Send Fine"


class Line(NamedTuple):
    """A flow with its corners, from the source's outline to the target's, and the centre of its count."""

    flow: Flow
    points: list[Point]
    label: Point


@dataclass(frozen=True, eq=False)
class Layout:
    """A model's nodes and flows, all between (0, 0) and (width, height)."""

    shapes: dict[str, Shape]
    lines: list[Line]
    width: int
    height: int
    captions: tuple[Point, ...] = ()  # spots that other text covers, each as large as a count


def shape_at(node: Node, x: int, y: int) -> Shape:
    if node.kind is NodeKind.TASK:
        return Shape(node, x, y, *task_size(node.label or ""))
    radius = EVENT_RADIUS if node.kind in (NodeKind.START, NodeKind.END, NodeKind.EVENT) else GATEWAY_RADIUS
    return Shape(node, x, y, radius, radius)


@lru_cache(maxsize=8192)
def task_size(label: str) -> tuple[int, int, tuple[str, ...], tuple[str, ...]]:
    """Return the last four fields of a `Shape` for the narrowest box that holds the label in whole words.

    The box has room for one more line, which is the count.
    """
    name, place = name_and_place(label)
    longest = max(text_width(piece.rstrip()) for piece in (*words(name), place))
    for width in TASK_WIDTHS:
        room = width - 2 * TASK_PADDING
        lines = wrap(name, room)
        if longest <= room and len(lines) <= (2 if width < 112 else 3):
            break
    activity, plus, transition = "".join(lines).partition("+")
    if len(lines) > 1 and activity[-1:].strip() and transition:  # A lifecycle transition gets a line of its own.
        apart = [*wrap(activity, room), *wrap(plus + transition, room)]
        lines = apart if len(apart) <= 3 else lines
    name_lines = at_most(MOST_LINES, lines)
    place_lines = at_most(MOST_PLACE_LINES, wrap(place, room)) if place else ()
    return width // 2, snap_up((len(name_lines + place_lines) + 1) * LINE_HEIGHT / 2 + 3), name_lines, place_lines


def snap_up(length: float) -> int:
    return int(-(-length // GRID)) * GRID


def line_through(flow: Flow, points: list[Point]) -> Line:
    """Return the line through these points, with its count above the middle of its longest level section."""
    triples = zip(points, points[1:], points[2:], strict=False)
    corners = [at for before, at, after in triples if before[0] != after[0] and before[1] != after[1]]
    points = [points[0], *corners, points[-1]]
    if len(points) == 2:
        (x0, y), (x1, _) = points
        lean = 8 if x0 < x1 else -8  # a gateway's tip lies off the grid, and leaves room above it
        x0, x1 = x0 - lean * (x0 % GRID > 0), x1 + lean * (x1 % GRID > 0)
    else:
        (x0, y), (x1, _) = max(pairwise(points), key=lambda ends: abs(ends[0][0] - ends[1][0]))
    return Line(flow, points, ((x0 + x1) // 2, y - 14))
