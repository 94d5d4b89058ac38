"""Where deviations go on a finished layout: the activities outside the model, the paths, and their counts."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import count
from typing import NamedTuple, Protocol

from pim.drawing.geometry import Layout, Point, Shape, task_size
from pim.drawing.labels import short_count
from pim.drawing.raster import MARGIN, Raster
from pim.drawing.svg import badge_width
from pim.model.graph import Kind, Node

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
    """Route the first `shown` links, in order, so that the most frequent get the best lanes."""
    if not shown:
        return Overlay({}, [])
    needed = {end: outside[end] for link in links[:shown] for end in (link.source_id, link.target_id) if end in outside}
    raster, placed = _with_outside_nodes(layout, needed, links, shown)
    shapes = layout.shapes | placed
    routes = []
    for rank, link in enumerate(links[:shown]):
        width = badge_width(short_count(link.cases))
        routes.append(Route(*raster.add_path(shapes[link.source_id], shapes[link.target_id], rank, width)))
    return Overlay(placed, routes)


def _with_outside_nodes(
    layout: Layout, needed: Mapping[str, str], links: Sequence[Link], shown: int
) -> tuple[Raster, dict[str, Shape]]:
    """Put each outside activity near its neighbours, widening the margin until all have room."""
    if not needed:
        return Raster(layout), {}
    neighbours = _neighbours(needed, links, shown, layout)
    for attempt in count():
        margin = round((3 * MARGIN + 12 * len(needed) ** 0.5) * 2**attempt)
        raster, shapes = Raster(layout, margin), dict(layout.shapes)
        for node_id, activity in needed.items():
            rx, ry, lines = task_size(activity)
            ry = SLIM if len(lines) == 1 else ry
            spot = raster.free_spot(_centre_of(neighbours[node_id], shapes), rx, ry)
            if spot is None:
                break
            shapes[node_id] = Shape(Node(node_id, Kind.TASK, activity), *spot, rx, ry, lines)
            raster.add_node(shapes[node_id])
        else:
            break
    return raster, {node_id: shapes[node_id] for node_id in needed}


def _neighbours(
    needed: Mapping[str, str], links: Sequence[Link], shown: int, layout: Layout
) -> dict[str, list[tuple[str, int]]]:
    """Each outside node's neighbours on the paths shown; failing one in the model, its most frequent one there."""
    found = defaultdict(list)
    adrift = set(needed)
    for rank, link in enumerate(links):
        if rank >= shown and not adrift:
            break
        for near, far in ((link.source_id, link.target_id), (link.target_id, link.source_id)):
            if near in needed and (rank < shown or (near in adrift and far in layout.shapes)):
                found[near].append((far, link.cases))
                if far in layout.shapes:
                    adrift.discard(near)
    return found


def _centre_of(neighbours: list[tuple[str, int]], shapes: Mapping[str, Shape]) -> Point:
    """The mean of the neighbours that have a place, leaning strongly towards the most frequent."""
    weighted = [(shapes[node_id], cases**2) for node_id, cases in neighbours if node_id in shapes]
    weighted = weighted or [(next(iter(shapes.values())), 1)]
    total = sum(weight for _, weight in weighted)
    return (
        sum(shape.x * weight for shape, weight in weighted) // total,
        sum(shape.y * weight for shape, weight in weighted) // total,
    )
