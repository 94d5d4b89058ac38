"""The layout of a process tree. It depends on the tree and the row width alone, so no overlay can move it."""

from functools import lru_cache
from itertools import pairwise

from pim.drawing.boxes import ROW_INDENT, SLOT, Box, Part, measure, wrapped
from pim.drawing.geometry import GRID, Layout, Line, Point, Shape, line_through, shape_at
from pim.drawing.labels import FONT_SIZE
from pim.model.graph import END, START, Block, Flow, TreeGraph, tree_graph
from pim.model.tree import TAU, Operator, ProcessTree

VIEWPORT = (1390, 710)  # the viewer in a window of 1440 by 900
SMALLEST_SCALE = 10.2 / FONT_SIZE  # keeps text above 10 px
FRAME = (96, 144)  # the width and height that margins, the legend and deviations add to a model


@lru_cache(maxsize=32)
def block_layout(tree: ProcessTree, row_width: float | None = None) -> Layout:
    """Lay a tree out in rows of at most `row_width`; None gives the shape of a slide, and infinity gives one row."""
    graph, steps = _measured(tree)
    box = _wrapped(graph, steps, _slide_row_width(tree) if row_width is None else row_width)
    placer = _Placer(graph)
    placer.place(box, 0, 0, 1)
    return Layout({node.id: placer.shapes[node.id] for node in graph.nodes}, placer.lines, box.width, box.height)


@lru_cache(maxsize=256)
def fit_row_width(tree: ProcessTree, width: float = VIEWPORT[0], height: float = VIEWPORT[1]) -> int:
    """The row width at which the picture is largest in a viewport, without wrapping for a small gain.

    Where no layout fits with text of 10 px, the rows fill the viewport's width at that size, to be read downwards.
    """
    graph, steps = _measured(tree)
    widest = int(width / SMALLEST_SCALE) - FRAME[0]
    best, best_scale, limit = widest, 0.0, widest
    while limit > widest / 2:
        box = _wrapped(graph, steps, limit)
        scale = _scale(box, width, height)
        if scale >= SMALLEST_SCALE and scale > 1.08 * best_scale:
            best, best_scale = limit, scale
        if box.width > limit or height / (box.height + FRAME[1]) < max(SMALLEST_SCALE, best_scale) or scale == 1:
            break
        limit = box.width - 6 * GRID
    return best


def _slide_row_width(tree: ProcessTree) -> int:
    """A model that is too large for the viewport gets longer rows, so that it is as large as can be when seen whole."""
    graph, steps = _measured(tree)
    best = limit = fit_row_width(tree)
    best_scale = _scale(_wrapped(graph, steps, limit), *VIEWPORT)
    while best_scale < SMALLEST_SCALE and limit * best_scale < VIEWPORT[0]:
        limit = round(limit * 1.12)
        if (scale := _scale(_wrapped(graph, steps, limit), *VIEWPORT)) > best_scale:
            best, best_scale = limit, scale
    return best


def _scale(box: Box, width: float, height: float) -> float:
    return min(width / (box.width + FRAME[0]), height / (box.height + FRAME[1]), 1)


@lru_cache(maxsize=32)
def _measured(tree: ProcessTree) -> tuple[TreeGraph, list[Box]]:
    graph = tree_graph(tree)
    top_level = graph.root.children if tree.operator is Operator.SEQUENCE else [graph.root]
    return graph, [measure(block) for block in top_level if block.entry]


def _wrapped(graph: TreeGraph, steps: list[Box], limit: float) -> Box:
    """The top-level steps between the start and end events, as one sequence."""
    start, end = (Box(Block(TAU, event.id, event.id), SLOT, 48, 24, 24) for event in (START, END))
    inner = graph.root.flows if graph.root.tree.operator is Operator.SEQUENCE else []
    outer = graph.flows[-2:] if steps else graph.flows
    whole = Block(ProcessTree(Operator.SEQUENCE), flows=[outer[0], *inner, *outer[1:]])
    return wrapped(whole, [start, *steps, end], limit)


class _Placer:
    """Turns boxes into coordinates. `way` is 1 where flow runs to the right, and -1 in a redo, which is mirrored."""

    def __init__(self, graph: TreeGraph) -> None:
        self.nodes = {node.id: node for node in graph.nodes}
        self.shapes: dict[str, Shape] = {}
        self.lines: list[Line] = []

    def place(self, box: Box, x: int, y: int, way: int) -> None:
        """Place a box whose entry side is at `x` and whose top is at `y`."""
        if box.block.tree.operator is Operator.SEQUENCE:
            self._sequence(box, x, y, way)
        elif box.parts:
            self._branches(box, x, y, way)
        else:
            self._node(box.block.entry, x + way * box.width // 2, y + box.entry)

    def _node(self, node_id: str, x: int, y: int) -> Shape:
        shape = self.shapes[node_id] = shape_at(self.nodes[node_id], x, y)
        return shape

    def _side(self, node_id: str, way: int) -> Point:
        shape = self.shapes[node_id]
        return shape.x + way * shape.rx, shape.y

    def _sequence(self, box: Box, x: int, y: int, way: int) -> None:
        for part in box.parts:
            self.place(part.box, x + way * part.x, y + part.y, way)
        for flow, (before, after) in zip(box.block.flows, pairwise(box.parts), strict=True):
            first, last = self._side(flow.source, way), self._side(flow.target, -way)
            corners = []
            if after.turn:
                far, turn = x + way * (before.x + before.box.width + ROW_INDENT), y + after.turn
                corners = [(far, first[1]), (far, turn), (x, turn), (x, last[1])]
            self.lines.append(line_through(flow, [first, *corners, last]))

    def _branches(self, box: Box, x: int, y: int, way: int) -> None:
        self._node(box.block.entry, x + way * SLOT // 2, y + box.entry)
        self._node(box.block.exit, x + way * (box.width - SLOT // 2), y + box.exit)
        flows = iter(box.block.flows)
        for index, part in enumerate(box.parts):
            is_redo = index > 0 and box.block.tree.operator is Operator.LOOP
            heading = -way if is_redo else way
            if part.box.width:
                self.place(part.box, x + way * (part.x + is_redo * part.box.width), y + part.y, heading)
                self._around(next(flows), next(flows), heading)
            else:
                self._bypass(next(flows), y, part, heading)

    def _around(self, into: Flow, out_of: Flow, way: int) -> None:
        first, last = self._side(into.target, -way), self._side(out_of.source, way)
        self.lines.append(line_through(into, [*self._arm(into.source, first[1], way), first]))
        self.lines.append(line_through(out_of, [last, *self._arm(out_of.target, last[1], -way)[::-1]]))

    def _bypass(self, flow: Flow, y: int, part: Part, way: int) -> None:
        level = y + part.y
        points = [*self._arm(flow.source, level, way), *self._arm(flow.target, level, -way)[::-1]]
        self.lines.append(line_through(flow, points))

    def _arm(self, gateway_id: str, level: int, way: int) -> list[Point]:
        """From the gateway's nearest tip to the level of a branch."""
        gateway = self.shapes[gateway_id]
        if level == gateway.y:
            return [self._side(gateway_id, way)]
        return [(gateway.x, gateway.y + (gateway.ry if level > gateway.y else -gateway.ry)), (gateway.x, level)]
