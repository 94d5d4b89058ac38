"""The layout of any BPMN graph: Graphviz's dot places the nodes, and the overlay's router draws the flows."""

import math
from bisect import bisect
from itertools import pairwise

from pim.drawing.compaction import packed_leftwards, packed_vertically
from pim.drawing.dot_placement import place_nodes
from pim.drawing.geometry import GRID, Layout, Line, Shape, line_through, snap_up
from pim.drawing.routing.cost_map import CostMap, Obstacle
from pim.drawing.routing.router import Router
from pim.drawing.row_breaks import Item, Span, row_starts
from pim.model.graph import Flow, FlowGraph, NodeKind

ROW_GAP = 96
SCREEN = 1450, 650  # what a laptop shows of a picture at a readable scale
MOST_ROWS = 12
SLACK = 1.25  # a row may be this much longer than an even share, so that it can end where few flows pass
RETURN_COST = 0.18  # as an exponent: the first flow from row to row has to make the picture fit a screen 13% better
MOST_RETURNS = 3  # flows that may pass from one row to another at a cut


def graph_layout(graph: FlowGraph, screen: tuple[int, int] = SCREEN) -> Layout:
    """Lay a graph out from left to right, with flows at right angles, and wrap it into rows that suit the screen."""
    if not graph.nodes:
        return Layout({}, [], 0, 0)
    rows = _wrapped(packed_leftwards(place_nodes(graph), graph.flows), graph.flows, screen)
    shapes = {shape.node.id: shape for row in rows for shape in row}
    width = max(shape.x + shape.rx for shape in shapes.values())
    height = max(shape.y + shape.ry for shape in shapes.values())
    returns = [line for above, below in pairwise(rows) for line in _returns(above, below, graph.flows)]
    router = Router(CostMap(Layout(shapes, returns, width, height), flows=Obstacle.FLOW_AMONG_FLOWS))

    def awkwardness(flow: Flow) -> tuple[bool, int, int, int, int, int]:
        source, target = shapes[flow.source], shapes[flow.target]
        length = abs(target.x - source.x) + 3 * abs(target.y - source.y)
        return target.x <= source.x, length, source.x, source.y, target.x, target.y

    others = sorted(set(graph.flows) - {line.flow for line in returns}, key=lambda flow: (awkwardness(flow), flow.id))
    routes = [router.add_flow(shapes[flow.source], shapes[flow.target], rank) for rank, flow in enumerate(others)]
    lines = [Line(flow, points, router.add_count(points)) for flow, points in zip(others, routes, strict=True)]
    return _framed(shapes, lines + returns)


def _wrapped(shapes: dict[str, Shape], flows: tuple[Flow, ...], screen: tuple[int, int]) -> list[list[Shape]]:
    """Return the rows that have to shrink least to fit a screen."""

    def cost(rows: list[list[Shape]]) -> float:
        width = max(shape.x + shape.rx for row in rows for shape in row)
        height = max(shape.y + shape.ry for shape in rows[-1])
        row_of = {shape.node.id: number for number, row in enumerate(rows) for shape in row}
        returns = sum(row_of[source] != row_of[target] for _, source, target in flows)
        return max(width / screen[0], height / screen[1], 1) * (1 + returns) ** RETURN_COST

    # A column is all shapes between two places at which few enough flows pass for a row to end there.
    ends = [sorted((shapes[flow.source].x, shapes[flow.target].x)) for flow in flows]
    xs = sorted({shape.x for shape in shapes.values()})
    lefts = [x for x in xs if sum(left < x <= right for left, right in ends) <= MOST_RETURNS]
    with_tasks = {bisect(lefts, shape.x) - 1 for shape in shapes.values() if shape.node.kind is NodeKind.TASK}
    widths = [right - left for left, right in pairwise([*lefts, xs[-1] + GRID])]
    columns = [Item(width, 0, column in with_tasks) for column, width in enumerate(widths)]
    spans = [Span(bisect(lefts, left) - 1, bisect(lefts, right) - 1, right - left) for left, right in ends]

    def rows(count: int) -> list[list[Shape]]:
        starts = [lefts[column] for column in row_starts(columns, SLACK * sum(widths) / count, spans)]
        bounds = pairwise([*starts, math.inf])
        return [[shape for shape in shapes.values() if start <= shape.x < stop] for start, stop in bounds]

    choices = map(rows, range(1, MOST_ROWS + 1))
    return min((_stacked([packed_vertically(row, flows) for row in choice]) for choice in choices), key=cost)


def _stacked(rows: list[list[Shape]]) -> list[list[Shape]]:
    stacked, top = [], 0
    for row in rows:
        dx = -min(shape.x - snap_up(shape.rx) for shape in row)
        dy = top - min(shape.y - snap_up(shape.ry) for shape in row)
        stacked.append([shape._replace(x=shape.x + dx, y=shape.y + dy) for shape in row])
        top = max(shape.y + snap_up(shape.ry) for shape in row) + dy + ROW_GAP
    return stacked


def _returns(above: list[Shape], below: list[Shape], flows: tuple[Flow, ...]) -> list[Line]:
    """Route the flows from the very end of a row to the very start of the next, through the gap between the two."""
    last, first = max(shape.x for shape in above), min(shape.x for shape in below)
    sources = {shape.node.id: shape for shape in above if shape.x == last}
    targets = {shape.node.id: shape for shape in below if shape.x == first}
    right = max(shape.x + snap_up(shape.rx) for shape in above)
    middle = max(shape.y + snap_up(shape.ry) for shape in above) + ROW_GAP // 2
    returning = [flow for flow in flows if flow.source in sources and flow.target in targets]
    returning.sort(key=lambda flow: (-sources[flow.source].y, -targets[flow.target].y))
    lines = []
    for lane, flow in enumerate(returning):
        source, target = sources[flow.source], targets[flow.target]
        far, near = right + (3 + 2 * lane) * GRID, -(1 + 2 * (len(returning) - lane)) * GRID
        level = middle + 2 * GRID * (lane - len(returning) // 2)
        corners = [(far, source.y), (far, level), (near, level), (near, target.y)]
        lines.append(line_through(flow, [(source.x + source.rx, source.y), *corners, (target.x - target.rx, target.y)]))
    return lines


def _framed(shapes: dict[str, Shape], lines: list[Line]) -> Layout:
    """Shift everything so that flows around the outside lie within the layout's bounds too."""
    points = [point for line in lines for point in (*line.points, line.label)]
    points += [(shape.x + side * shape.rx, shape.y + side * shape.ry) for shape in shapes.values() for side in (-1, 1)]
    xs, ys = zip(*points, strict=True)
    left, top = min(xs), min(ys)
    return Layout(
        {node_id: shape._replace(x=shape.x - left, y=shape.y - top) for node_id, shape in shapes.items()},
        [Line(flow, [(x - left, y - top) for x, y in way], (at[0] - left, at[1] - top)) for flow, way, at in lines],
        max(xs) - left,
        max(ys) - top,
    )
