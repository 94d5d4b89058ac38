"""Where deviations go on a finished layout: the activities outside the model, the paths, and their counts."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import count
from typing import NamedTuple, Protocol

from pim.drawing.geometry import Layout, Point, Shape, task_size
from pim.drawing.labels import short_count
from pim.drawing.routing.router import MARGIN, Raster
from pim.drawing.svg import badge_width
from pim.model.graph import START, Kind, Node

SLIM = 16  # half the height of an outside node with one line, which fits between two rows


class Link(Protocol):
    """What the overlay needs to know of a deviation."""

    @property
    def source_id(self) -> str: ...
    @property
    def target_id(self) -> str: ...
    @property
    def cases(self) -> int: ...


class Route(NamedTuple):
    points: list[Point]
    label: Point


class Overlay(NamedTuple):
    outside: dict[str, Shape]
    routes: list[Route]


def lay_over(layout: Layout, links: Sequence[Link], shown: int, outside: Mapping[str, str]) -> Overlay:
    """Route the first `shown` links, in order, so that the most frequent get the best lanes.

    Repeats go first, as they have the fewest places to go.
    """
    if not shown:
        return Overlay({}, [])
    needed = {end: outside[end] for link in links[:shown] for end in (link.source_id, link.target_id) if end in outside}
    raster, placed = _with_outside_nodes(layout, needed, links, shown)
    shapes = layout.shapes | placed
    routes = {}
    for rank, link in sorted(enumerate(links[:shown]), key=lambda item: item[1].source_id != item[1].target_id):
        width = badge_width(short_count(link.cases))
        routes[rank] = Route(*raster.add_path(shapes[link.source_id], shapes[link.target_id], rank, width))
    return Overlay(placed, [routes[rank] for rank in range(shown)])


def _with_outside_nodes(
    layout: Layout, needed: Mapping[str, str], links: Sequence[Link], shown: int
) -> tuple[Raster, dict[str, Shape]]:
    """Put each outside activity near its neighbours, widening the margin until all have room."""
    if not needed:
        return Raster(layout), {}
    neighbours, anchors = _neighbours(links[:shown]), _anchors(needed, links, layout)
    for attempt in count():
        margin = round((3 * MARGIN + 12 * len(needed) ** 0.5) * 2**attempt)
        raster, shapes = Raster(layout, margin), dict(layout.shapes)
        for node_id, activity in needed.items():
            rx, ry, lines = task_size(activity)
            ry = SLIM if len(lines) == 1 else ry
            spot = raster.free_spot(_centre_of(neighbours[node_id], shapes, anchors.get(node_id, START.id)), rx, ry)
            if spot is None:
                break
            shapes[node_id] = Shape(Node(node_id, Kind.TASK, activity), *spot, rx, ry, lines)
            raster.add_node(shapes[node_id])
        else:
            break
    return raster, {node_id: shapes[node_id] for node_id in needed}


def _neighbours(links: Sequence[Link]) -> dict[str, list[tuple[str, int]]]:
    found = defaultdict(list)
    for link in links:
        found[link.source_id].append((link.target_id, link.cases))
        found[link.target_id].append((link.source_id, link.cases))
    return found


def _anchors(needed: Mapping[str, str], links: Sequence[Link], layout: Layout) -> dict[str, str]:
    """For each outside node, the node of the model that the most frequent paths, shown or not, tie it to."""
    anchors = {node_id: node_id for node_id in layout.shapes}
    waiting = defaultdict(list)  # for a node without an anchor yet, those that will share its anchor
    for link in links:
        for near, far in ((link.source_id, link.target_id), (link.target_id, link.source_id)):
            if far not in anchors:
                waiting[far].append(near)
                continue
            pending = [near]
            while pending:
                if (node_id := pending.pop()) not in anchors:
                    anchors[node_id] = anchors[far]
                    pending += waiting.pop(node_id, [])
        if needed.keys() <= anchors.keys():
            break
    return anchors


def _centre_of(neighbours: list[tuple[str, int]], shapes: Mapping[str, Shape], anchor: str) -> Point:
    """The mean of the neighbours that have a place, leaning strongly towards the most frequent."""
    weighted = [(shapes[node_id], cases**2) for node_id, cases in neighbours if node_id in shapes]
    weighted = weighted or [(shapes[anchor], 1)]
    total = sum(weight for _, weight in weighted)
    return (
        sum(shape.x * weight for shape, weight in weighted) // total,
        sum(shape.y * weight for shape, weight in weighted) // total,
    )
