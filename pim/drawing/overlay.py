"""What is laid over a finished layout: the yellow boxes, the paths and their counts, and the arcs of rules."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import count
from typing import NamedTuple

from pim.conformance.selection import Selection, ShownPath
from pim.drawing.geometry import Layout, Point, Shape, shape_at
from pim.drawing.labels import short_count
from pim.drawing.marks import Arc
from pim.drawing.routing.cost_map import MARGIN, CostMap
from pim.drawing.routing.placement import free_spot
from pim.drawing.routing.router import CAREFUL_PATHS, Router
from pim.drawing.svg import badge_width
from pim.log.splitting import original_activity
from pim.model.graph import Node, NodeKind

CHAIN_PULL = 0.5  # how strongly a chain of boxes leans towards the node at which it ends


class PathRoute(NamedTuple):
    points: list[Point]
    label: Point


class PlacedArc(NamedTuple):
    arc: Arc
    source_id: str
    target_id: str
    points: list[Point]
    label: Point


class PlacedOverlay(NamedTuple):
    boxes: dict[str, Shape]
    routes: list[PathRoute]  # in the order of the selection's paths
    arcs: list[PlacedArc]  # those whose activities both have a box


def lay_over(layout: Layout, selection: Selection, arcs: Sequence[Arc] = ()) -> PlacedOverlay:
    """Place the yellow boxes, route the yellow paths, and then the arcs.

    Short paths go first, as they have the fewest places to go, and so do frequent ones, as they matter most.
    """
    if not selection.paths and not arcs:
        return PlacedOverlay({}, [], [])
    costs, shapes = _with_boxes(layout, selection)

    def urgency(path: ShownPath) -> tuple[int, float]:
        source, target = shapes[path.source_id], shapes[path.target_id]
        if source.node.kind is target.node.kind is NodeKind.AND and source.y == target.y:
            return 0, 0  # The layout has left it a lane between two branches.
        if source is target:  # A loop that gives way to other paths comes last, so that it sees the other loops.
            return 1, len(neighbours[path.source_id])
        return 2, -(path.cases**0.5) / (1 + abs(source.x - target.x) + abs(source.y - target.y))

    neighbours = defaultdict(list)
    for path in selection.paths[:CAREFUL_PATHS]:
        neighbours[path.source_id].append(shapes[path.target_id])
        neighbours[path.target_id].append(shapes[path.source_id])
    router, routes = Router(costs), {}
    for rank, path in enumerate(
        [*sorted(selection.paths[:CAREFUL_PATHS], key=urgency), *selection.paths[CAREFUL_PATHS:]]
    ):
        width = badge_width(short_count(path.cases))
        source, target = shapes[path.source_id], shapes[path.target_id]
        if source is target:
            routes[path.id] = PathRoute(*router.add_self_loop(source, neighbours[path.source_id], width))
        else:
            routes[path.id] = PathRoute(*router.add_path(source, target, rank, width))
    boxes = {node_id: shapes[node_id] for node_id in selection.boxes}
    return PlacedOverlay(boxes, [routes[path.id] for path in selection.paths], _routed(arcs, shapes, router))


def _routed(arcs: Sequence[Arc], shapes: Mapping[str, Shape], router: Router) -> list[PlacedArc]:
    """Route each arc. Where an activity has several boxes, the arc takes the first ones that let it run forwards."""
    tasks = [(original_activity(shape.node.label or ""), shape) for shape in shapes.values()]
    routes = []
    for arc in arcs:
        sources, targets = ([at for at, (name, _) in enumerate(tasks) if name == end] for end in (arc.first, arc.then))
        if sources and targets:
            source, target = tasks[sources[0]][1], tasks[next((at for at in targets if at > sources[0]), targets[0])][1]
            routes.append((arc, source.node.id, target.node.id, router.add_arc(source, target)))
    return [
        PlacedArc(arc, source_id, target_id, points, router.add_label(points, badge_width(arc.label)))
        for arc, source_id, target_id, points in routes
    ]


def _with_boxes(layout: Layout, selection: Selection) -> tuple[CostMap, dict[str, Shape]]:
    """Put each yellow box near its neighbours, widening the margin until all have room."""
    for attempt in count():
        margin = round((3 * MARGIN + 12 * len(selection.boxes) ** 0.5) * 2**attempt) if selection.boxes else MARGIN
        costs, shapes = CostMap(layout, margin), dict(layout.shapes)
        if _place_boxes(costs, shapes, selection):
            break
    return costs, shapes


def _place_boxes(costs: CostMap, shapes: dict[str, Shape], selection: Selection) -> bool:
    """Place each yellow box, and return whether all found room.

    Boxes come in the order of their detours' steps, so the node before each has its place already.
    """
    lines, after = defaultdict(list), defaultdict(list)
    for path in selection.paths:
        lines[path.target_id].append((path.source_id, path.cases))
        lines[path.source_id].append((path.target_id, path.cases))
        after[path.source_id].append(path.target_id)
    for node_id, label in selection.boxes.items():
        box = shape_at(Node(node_id, NodeKind.TASK, label), 0, 0)
        most = max(cases for _, cases in lines[node_id])
        weights: defaultdict[Shape, float] = defaultdict(float)
        for other, cases in lines[node_id]:
            if other in shapes:
                weights[shapes[other]] += math.sqrt(cases / most)
        if not any(other in shapes for other in after[node_id]):
            weights[shapes[_rejoined(node_id, after, shapes)]] += CHAIN_PULL
        spot = free_spot(costs, weights, box.rx, box.ry)
        if spot is None:
            return False
        shapes[node_id] = box._replace(x=spot[0], y=spot[1])
        costs.add_node(shapes[node_id])
    return True


def _rejoined(node_id: str, after: Mapping[str, list[str]], placed: Mapping[str, Shape]) -> str:
    """Return the nearest node after this one that has a place."""
    queue = [node_id]
    for current in queue:
        if current in placed:
            break
        queue += [other for other in after[current] if other not in queue]
    return current
