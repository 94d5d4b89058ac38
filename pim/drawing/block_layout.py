"""The layout of a process tree. It depends on the tree, the row width and the links alone, not on what is drawn."""

import math
from functools import lru_cache
from itertools import pairwise

from pim.drawing.boxes import (
    BOX_ROOM,
    BYPASS_GAP,
    EVENT_WIDTH,
    GATEWAY_WIDTH,
    RETURN_GAP,
    ROW_INDENT,
    SIDE,
    STEP_GAP,
    Box,
    PlacedBox,
    centres,
    measure,
    place_of,
    restacked,
    rows_of,
    wrapped,
)
from pim.drawing.branch_order import branch_orders
from pim.drawing.geometry import GRID, Layout, Line, Point, Shape, line_through, shape_at
from pim.drawing.labels import FONT_SIZE
from pim.drawing.links import NO_LINKS, Links
from pim.model.graph import END, START, Block, Flow, TreeGraph, tree_graph
from pim.model.tree import TAU, Operator, ProcessTree

VIEWPORT = (1390, 670)  # the viewer in a window of 1440 by 900
SMALLEST_SCALE = 10.2 / FONT_SIZE  # keeps text above 10 px
FRAME = (64, 112)  # the width and height that margins, the legend and deviations add to a model
ROW_COST = 0.15  # the loss in size, as a logarithm, that is as bad as a further row
PATH_COST = 0.0004  # and as a pixel of yellow path
UNEVEN_COST = 1  # and as an empty row beside a full one


@lru_cache(maxsize=32)
def block_layout(tree: ProcessTree, row_width: float | None = None, links: Links = NO_LINKS) -> Layout:
    """Lay a tree out in rows of at most `row_width`; None gives the shape of a slide, and infinity gives one row.

    The breaks between rows and the order of branches are chosen to keep the yellow `links` short and uncrossed.
    """
    graph, _ = _measured(tree, links.side_flows)
    box = _arranged(tree, whole_row_width(tree, *VIEWPORT, links) if row_width is None else row_width, links)
    placer = _Placer(graph)
    placer.place(box, 0, 0, 1)
    return Layout({node.id: placer.shapes[node.id] for node in graph.nodes}, placer.lines, box.width, box.height)


@lru_cache(maxsize=256)
def fit_row_width(
    tree: ProcessTree,
    width: float = VIEWPORT[0],
    height: float = VIEWPORT[1],
    links: Links = NO_LINKS,
    ample: float = 1,
) -> int:
    """Return the row width that best trades a large picture in a viewport against short links.

    A scale of `ample` is enough.

    Where no layout fits with text of 10 px, the rows fill the viewport's width at that size, to be read downwards.
    """
    widest = int(width / SMALLEST_SCALE) - FRAME[0]
    best, best_merit, limit = widest, -math.inf, widest
    while limit > widest / 4:
        box = _arranged(tree, limit, links)
        across, down = _scales(box, width, height, links)
        merit = math.log(min(across, down, ample)) - PATH_COST * _length(box, links)
        merit -= ROW_COST * _row_count(box) + UNEVEN_COST * _unevenness(box) ** 2
        if min(across, down) >= SMALLEST_SCALE and merit > best_merit:
            best, best_merit = limit, merit
        if (
            box.width > limit
            or down < max(SMALLEST_SCALE, min(across, ample) * 0.9)
            or (across >= ample and not links.yellow)
        ):
            break
        limit = box.width - 6 * GRID
    return best


def whole_scale(tree: ProcessTree, row_width: float, width: float, height: float, links: Links = NO_LINKS) -> float:
    """Return the scale at which a viewport holds all of the picture."""
    return min(_scales(_arranged(tree, row_width, links), width, height, links))


def fits(tree: ProcessTree, row_width: float, width: float, height: float, links: Links = NO_LINKS) -> bool:
    """Return whether a viewport holds all of the picture with text of 10 px."""
    return whole_scale(tree, row_width, width, height, links) >= SMALLEST_SCALE


@lru_cache(maxsize=32)
def whole_row_width(tree: ProcessTree, width: float, height: float, links: Links) -> int:
    """Return `fit_row_width`, or for a model too large for the viewport, the longer rows that show it whole best."""
    best = limit = fit_row_width(tree, width, height, links)
    best_scale = whole_scale(tree, limit, width, height, links)
    while best_scale < SMALLEST_SCALE and limit * best_scale < width:
        limit = round(limit * 1.12)
        if (scale := whole_scale(tree, limit, width, height, links)) > best_scale:
            best, best_scale = limit, scale
    return best


def _scales(box: Box, width: float, height: float, links: Links) -> tuple[float, float]:
    """Return the scale at which the picture fills the viewport's width, and the one at which it fills its height."""
    for_boxes = BOX_ROOM if any(link.has_box for link in links.yellow) else 0
    return width / (box.width + FRAME[0]), height / (box.height + FRAME[1] + for_boxes)


def _row_count(box: Box) -> int:
    """Return the number of rows, counting those inside wrapped blocks too."""
    further = sum(_row_count(part.box) - 1 for part in box.parts)
    return 1 + further + (box.parts[-1].row if box.parts else 0)


def _unevenness(box: Box) -> float:
    """Return the share of the longest row by which the shortest falls short of it."""
    widths = [sum(part.box.width + STEP_GAP for part in row) for row in rows_of(box)]
    return 1 - min(widths) / max(widths)


def _length(box: Box, links: Links) -> float:
    places = dict(centres(box)) if links.yellow else {}
    ends = ((places[link.source], places[link.target]) for link in links.yellow)
    return sum(abs(x1 - x0) + abs(y1 - y0) for (x0, y0), (x1, y1) in ends)


@lru_cache(maxsize=32)
def _measured(tree: ProcessTree, side_flows: frozenset[str]) -> tuple[TreeGraph, list[Box]]:
    graph = tree_graph(tree)
    top_level = graph.root.children if tree.operator is Operator.SEQUENCE else [graph.root]
    return graph, [measure(block, side_flows) for block in top_level if block.entry]


@lru_cache(maxsize=32)
def _arranged(tree: ProcessTree, limit: float, links: Links) -> Box:
    """Return the box of the whole model: its top-level steps in rows, with its branches reordered."""
    graph, steps = _measured(tree, links.side_flows)
    start, end = (Box(Block(TAU, event.id, event.id), EVENT_WIDTH, 48, 24, 24) for event in (START, END))
    inner = graph.root.flows if graph.root.tree.operator is Operator.SEQUENCE else []
    outer = graph.flows[-2:] if steps else graph.flows
    whole = Block(ProcessTree(Operator.SEQUENCE), flows=[outer[0], *inner, *outer[1:]])
    box = wrapped(whole, [start, *steps, end], limit, links.yellow)
    return restacked(box, branch_orders(box, links.yellow), links.yellow)


class _Placer:
    """Turns boxes into coordinates. `direction` is 1 where flow runs to the right, and -1 in a mirrored redo."""

    def __init__(self, graph: TreeGraph) -> None:
        self.nodes = {node.id: node for node in graph.nodes}
        self.shapes: dict[str, Shape] = {}
        self.lines: list[Line] = []
        self._ways_out: dict[str, list[Point]] = {}  # from the split of a while loop to the far side of its box

    def place(self, box: Box, x: int, y: int, direction: int) -> None:
        """Place a box whose entry side is at `x` and whose top is at `y`."""
        if box.block.tree.operator is Operator.SEQUENCE:
            self._sequence(box, x, y, direction)
        elif box.is_while_loop:
            self._while_loop(box, x, y, direction)
        elif box.parts:
            self._branches(box, x, y, direction)
        else:
            self._node(box.block.entry, x + direction * box.width // 2, y + box.entry)

    def _node(self, node_id: str, x: int, y: int) -> Shape:
        shape = self.shapes[node_id] = shape_at(self.nodes[node_id], x, y)
        return shape

    def _side(self, node_id: str, direction: int) -> Point:
        shape = self.shapes[node_id]
        return shape.x + direction * shape.rx, shape.y

    def _departure(self, node_id: str, direction: int) -> list[Point]:
        return self._ways_out.get(node_id) or [self._side(node_id, direction)]

    def _sequence(self, box: Box, x: int, y: int, direction: int) -> None:
        for part in box.parts:
            self.place(part.box, x + direction * part.x, y + part.y, direction)
        for flow, (before, after) in zip(box.block.flows, pairwise(box.parts), strict=True):
            departure, last = self._departure(flow.source, direction), self._side(flow.target, -direction)
            corners = []
            if after.turn:
                departure = departure[:-1] or departure  # a way out need not come down to the row first
                far, turn = x + direction * (before.x + before.box.width + ROW_INDENT), y + after.turn
                near = x + direction * (after.x - ROW_INDENT)
                corners = [(far, departure[-1][1]), (far, turn), (near, turn), (near, last[1])]
            self.lines.append(line_through(flow, [*departure, *corners, last]))

    def _branches(self, box: Box, x: int, y: int, direction: int) -> None:
        self._node(box.block.entry, x + direction * GATEWAY_WIDTH // 2, y + box.entry)
        self._node(box.block.exit, x + direction * (box.width - GATEWAY_WIDTH // 2), y + box.exit)
        flows = iter(box.block.flows)
        for index, part in enumerate(box.parts):
            part_x, heading = place_of(box, index, x, direction)
            if part.box.width:
                self.place(part.box, part_x, y + part.y, heading)
                self._around(next(flows), next(flows), heading)
            else:
                self._bypass(next(flows), y, part, heading)

    def _while_loop(self, box: Box, x: int, y: int, direction: int) -> None:
        join = self._node(box.block.entry, x + direction * GATEWAY_WIDTH // 2, y + box.entry)
        split = self._node(box.block.exit, join.x + direction * SIDE, join.y)
        (body, into, back), redo = box.block.flows, box.parts[1]
        self.place(redo.box, x + direction * redo.x, y + redo.y, direction)
        self.lines.append(line_through(body, [self._side(body.source, direction), self._side(body.target, -direction)]))
        self.lines.append(line_through(into, [self._side(into.source, direction), self._side(into.target, -direction)]))
        departure, far, under = self._departure(back.source, direction), x + direction * box.width, y + box.height
        turn, over = far - direction * RETURN_GAP, y + redo.y - BYPASS_GAP
        corners = [(turn, departure[-1][1]), (turn, under), *self._arm(back.target, under, -direction)[::-1]]
        self.lines.append(line_through(back, [*departure, *corners]))
        self._ways_out[box.block.exit] = [*self._arm(box.block.exit, over, direction), (far, over), (far, split.y)]

    def _around(self, into: Flow, out_of: Flow, direction: int) -> None:
        first, departure = self._side(into.target, -direction), self._departure(out_of.source, direction)
        if len(departure) > 1 and self.shapes[out_of.target].y < departure[-2][1] - BYPASS_GAP:
            departure = departure[:-1]  # a way out need not come down to the branch only to go up again
        self.lines.append(line_through(into, [*self._arm(into.source, first[1], direction), first]))
        self.lines.append(
            line_through(out_of, [*departure, *self._arm(out_of.target, departure[-1][1], -direction)[::-1]])
        )

    def _bypass(self, flow: Flow, y: int, part: PlacedBox, direction: int) -> None:
        level = y + part.y
        points = [*self._arm(flow.source, level, direction), *self._arm(flow.target, level, -direction)[::-1]]
        self.lines.append(line_through(flow, points))

    def _arm(self, gateway_id: str, level: int, direction: int) -> list[Point]:
        """Return the points from the gateway's nearest tip to the level of a branch."""
        gateway = self.shapes[gateway_id]
        if level == gateway.y:
            return [self._side(gateway_id, direction)]
        return [(gateway.x, gateway.y + (gateway.ry if level > gateway.y else -gateway.ry)), (gateway.x, level)]
