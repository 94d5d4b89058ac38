"""Closing the gaps that dot leaves. Its ranks are as wide as their widest node, and it keeps a lane for every flow."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from pim.drawing.geometry import GRID, Shape, snap_up
from pim.model.graph import Flow, NodeKind

BESIDE = 40  # between neighbours: room for an arrowhead and a count
AROUND_CORNER = 24  # from a gateway's centre to a node that its flow reaches with one bend
ABOVE = 24  # between lines of nodes, before the lanes of the flows that pass
LEVEL = 24  # lines stand on multiples of this height
MOST_LANES = 8


class _Line(NamedTuple):
    """Nodes that straight flows connect. They move up and down together."""

    ids: list[str]
    left: int
    right: int
    y: int
    ry: int


def packed_leftwards(shapes: dict[str, Shape], flows: Sequence[Flow]) -> dict[str, Shape]:
    """Move all nodes as far left as they can go.

    They keep their order along each flow and among those at their height.
    """
    connected = {pair for _, source, target in flows for pair in ((source, target), (target, source))}
    moved: dict[str, Shape] = {}
    for shape in sorted(shapes.values(), key=lambda shape: (shape.x, shape.y)):
        x = shape.rx
        for other in moved.values():
            is_before = shapes[other.node.id].x < shape.x
            if is_before and abs(other.y - shape.y) < other.ry + shape.ry + ABOVE:
                x = max(x, other.x + other.rx + BESIDE + shape.rx)
            elif is_before and ((other.node.id, shape.node.id) in connected or shape.node.kind is NodeKind.END):
                x = max(x, other.x + _reach(other) + AROUND_CORNER + _reach(shape))
        moved[shape.node.id] = shape._replace(x=snap_up(x))
    return {node_id: moved[node_id] for node_id in shapes}


def _reach(shape: Shape) -> int:
    """Return how far from its centre a flow to another level leaves a node.

    A flow to another level leaves a gateway at its top or bottom, and other nodes at their side.
    """
    return GRID if shape.node.kind in (NodeKind.XOR, NodeKind.AND) else shape.rx


def _lines(shapes: dict[str, Shape], flows: Sequence[Flow]) -> list[_Line]:
    groups = {node_id: [node_id] for node_id in shapes}
    for _, source, target in flows:
        if shapes[source].y == shapes[target].y and groups[source] is not groups[target]:
            joined = groups[source] + groups[target]
            groups |= dict.fromkeys(joined, joined)
    lines = []
    for ids in {min(ids): ids for ids in groups.values()}.values():
        members = [shapes[node_id] for node_id in ids]
        left, right = min(one.x - one.rx for one in members), max(one.x + one.rx for one in members)
        lines.append(_Line(ids, left, right, members[0].y, max(one.ry for one in members)))
    return lines


def packed_vertically(row: list[Shape], flows: Sequence[Flow]) -> list[Shape]:
    """Move lines of nodes towards the longest one. Lines that are above each other keep their order."""
    shapes = {shape.node.id: shape for shape in row}
    flows = [flow for flow in flows if flow.source in shapes and flow.target in shapes]
    lines = _lines(shapes, flows)
    main = max(lines, key=lambda line: (len(line.ids), -line.left, -line.y)).y
    lanes = _lanes(shapes, flows)
    placed: list[tuple[_Line, int]] = []  # with its new height, from the main line
    for line in sorted(lines, key=lambda line: (abs(line.y - main), line.y, line.left)):
        side = 1 if line.y > main else -1
        distance = 0
        for other, height in placed:
            if other.y != line.y and other.left < line.right + BESIDE and line.left < other.right + BESIDE:
                passing = min(sum(lanes[node_id] for node_id in (*line.ids, *other.ids)) // 3, MOST_LANES)
                gap = min(other.ry + ABOVE + passing * GRID + line.ry, abs(line.y - other.y))
                distance = max(distance, side * height + gap)
        height = side * LEVEL * -(-distance // LEVEL)
        neighbours = {end for _, *ends in flows if not set(ends).isdisjoint(line.ids) for end in ends}
        while any(abs(height - at) == LEVEL and not neighbours.isdisjoint(other.ids) for other, at in placed):
            height += side * LEVEL  # so small a step would look like a mistake
        placed.append((line, height))
    heights = {node_id: height for line, height in placed for node_id in line.ids}
    return [shape._replace(y=heights[shape.node.id]) for shape in row]


def _lanes(shapes: dict[str, Shape], flows: Sequence[Flow]) -> dict[str, int]:
    """Count for each node its flows that are likely to run between two lines: all but those to the next node."""
    lanes: dict[str, int] = defaultdict(int)
    for _, source, target in flows:
        one, other = shapes[source], shapes[target]
        if not 0 < other.x - one.x <= one.rx + other.rx + 2 * BESIDE:
            lanes[source] += 1
            lanes[target] += 1
    return lanes
