"""The layout of a model as its author drew it, moved onto the grid on which yellow paths are routed."""

from collections.abc import Iterable, Iterator
from itertools import pairwise, product
from math import dist
from typing import NamedTuple

from pim.drawing import svg
from pim.drawing.geometry import GRID, TASK_PADDING, Layout, Line, Point, Shape, shape_at
from pim.drawing.labels import LINE_HEIGHT, at_most, escape, text_width, wrap
from pim.drawing.routing.router import on_outline
from pim.model.diagram import Bounds, Caption, Connector, Diagram, Drawing, Symbol
from pim.model.graph import Flow, Node, NodeKind

SCALES = (1, 1.2, 1.4)  # the first at which every label fits its box is taken
CAPTION_WIDTH = 104
COUNT_RADII = (15, 7)
FRAME_COLOUR = "#c3cddb"

Box = tuple[float, float, float, float]  # left, top, right, bottom


class AuthorLayout(NamedTuple):
    layout: Layout
    backdrop: list[str]  # SVG: pools, lanes, subprocesses, and the names of events, gateways and flows
    names: dict[str, str]  # for tooltips, by node


def author_layout(model: Diagram, hop_nodes: Iterable[str]) -> AuthorLayout:
    """Lay the model out as it was drawn. A yellow path may end at the `hop_nodes`, so even implied ones get a shape."""
    assert model.drawing
    hop_nodes = list(hop_nodes)
    scale = next((scale for scale in SCALES if _labels_fit(model.drawing, scale)), SCALES[-1])
    left, top, _, _ = _Sheet(model, hop_nodes, scale, (0, 0)).extent()
    return _Sheet(model, hop_nodes, scale, (-_snap(left - GRID), -_snap(top - GRID))).finished()


def _snap(length: float) -> int:
    return int((length + GRID / 2) // GRID) * GRID


def _labels_fit(drawing: Drawing, scale: float) -> bool:
    boxes = [symbol for symbol in drawing.symbols.values() if symbol.kind is NodeKind.TASK]
    return all(_lines(each.caption.text, *_radii(each.bounds, scale))[1] for each in boxes)


def _radii(bounds: Bounds, scale: float) -> tuple[int, int]:
    return max(_snap(bounds.width * scale / 2), 2 * GRID), max(_snap(bounds.height * scale / 2), 2 * GRID)


def _lines(label: str, rx: int, ry: int) -> tuple[tuple[str, ...], bool]:
    """Return the lines that a box has room for above its count, and whether they hold all words unbroken."""
    width, room = 2 * (rx - TASK_PADDING), max((2 * ry - 6) // LINE_HEIGHT - 1, 1)
    lines = wrap(label, width)
    return at_most(room, lines), len(lines) <= room and all(text_width(word) <= width for word in label.split())


class _Sheet:
    """Places the shapes, flows and captions of a drawing at one scale."""

    def __init__(self, model: Diagram, hop_nodes: list[str], scale: float, shift: Point) -> None:
        assert model.drawing
        self._drawing, self._scale, self._shift = model.drawing, scale, shift
        self._taken: list[Box] = []  # by shapes, captions and counts
        self._backdrop: list[str] = []
        self._captions: list[Point] = []
        self._outlines: list[Box] = []
        symbols, connectors = self._drawing.symbols, self._drawing.connectors
        # An event on the boundary of a task is painted after it.
        nodes = sorted(
            model.graph.nodes, key=lambda node: node.id in symbols and symbols[node.id].kind is NodeKind.EVENT
        )
        self._shapes = {node.id: self._shape(node, symbols[node.id]) for node in nodes if node.id in symbols}
        self._taken += map(_box, self._shapes.values())
        drawn = {symbol: node for node, symbol in symbols.items()}
        self._hosts = {node: drawn.get(owner, node) for node, owner in self._drawing.owners.items()}
        implied = [node for node in nodes if node.id in hop_nodes and node.id not in symbols]
        for node in implied:
            self._add_implied(node)
        routes = [self._route(flow, connectors[flow.id]) for flow in model.graph.flows if flow.id in connectors]
        routes += [
            route for flow in model.visible.flows if flow.id not in connectors for route in self._stub(flow, implied)
        ]
        self._strokes = [_around(*ends) for _, points in routes for ends in pairwise(points)]
        for band in self._drawing.bands:
            self._add_frame(band, upright_title=True)
        for frame in self._drawing.frames:
            self._add_frame(frame, upright_title=False)
        for node_id, symbol in symbols.items():
            if symbol.kind is not NodeKind.TASK and node_id in self._shapes:
                shape = self._shapes[node_id]
                self._add_caption(symbol.caption, [(shape.x, shape.y)], shape.ry + 4)
        for flow, points in routes:
            if flow.id in connectors:
                self._add_caption(connectors[flow.id].caption, [_middle(*ends) for ends in pairwise(points)], 4)
        self._lines = [Line(flow, points, self._count_spot(points)) for flow, points in routes]

    def extent(self) -> Box:
        lefts, tops, rights, bottoms = zip(*self._taken, *self._outlines, *self._strokes, strict=True)
        return min(lefts), min(tops), max(rights), max(bottoms)

    def finished(self) -> AuthorLayout:
        _, _, right, bottom = self.extent()
        everything = {**self._drawing.owners, **self._drawing.symbols}
        names = {
            node: each.caption.text
            for node, each in everything.items()
            if each.caption.text or node not in self._shapes
        }
        return AuthorLayout(
            Layout(self._shapes, self._lines, round(right), round(bottom), tuple(self._captions)), self._backdrop, names
        )

    def _point(self, x: float, y: float) -> Point:
        return _snap(x * self._scale) + self._shift[0], _snap(y * self._scale) + self._shift[1]

    def _corners(self, bounds: Bounds) -> Box:
        return (*self._point(*bounds[:2]), *self._point(bounds.left + bounds.width, bounds.top + bounds.height))

    def _centre(self, bounds: Bounds) -> Point:
        return self._point(bounds.left + bounds.width / 2, bounds.top + bounds.height / 2)

    def _shape(self, node: Node, symbol: Symbol) -> Shape:
        node, centre = node._replace(kind=symbol.kind), self._centre(symbol.bounds)
        if symbol.kind is not NodeKind.TASK:
            return shape_at(node, *centre)
        rx, ry = _radii(symbol.bounds, self._scale)
        return Shape(node, *centre, rx, ry, _lines(node.label or "", rx, ry)[0])

    def _add_implied(self, node: Node) -> None:
        """Place an implied node on the freest side of its element: at best before it for a start, and else after it."""
        host, owner = self._shapes.get(self._hosts[node.id]), self._drawing.owners[node.id]
        x, y = self._centre(owner.bounds)
        rx, ry = (_snap(host.rx), _snap(host.ry)) if host else _radii(owner.bounds, self._scale)
        sides = [(-1 if node.kind is NodeKind.START else 1, 0), (0, 1), (0, -1)]
        spots = [
            (x + dx * (rx + gap * GRID), y + dy * (ry + gap * GRID)) for gap, (dx, dy) in product((6, 12, 18), sides)
        ]
        shape = min(
            (shape_at(node, *spot) for spot in spots), key=lambda shape: _overlap(_box(shape, GRID), self._taken)
        )
        self._shapes[node.id] = shape
        self._taken.append(_box(shape))

    def _ends(self, flow: Flow) -> Flow:
        """Return the flow between the shapes that are drawn. One into an implied merge ends at the task behind it."""
        source, target = (end if end in self._shapes else self._hosts[end] for end in (flow.source, flow.target))
        return Flow(flow.id, source, target)

    def _route(self, flow: Flow, connector: Connector) -> tuple[Flow, list[Point]]:
        flow, points = self._ends(flow), _squared(_straightened([self._point(*point) for point in connector.points]))
        if source := self._shapes.get(flow.source):
            points[0] = _docked(source, points[0], points[1])
        if target := self._shapes.get(flow.target):
            points[-1] = _docked(target, points[-1], points[-2])
        return flow, points

    def _stub(self, flow: Flow, implied: list[Node]) -> Iterator[tuple[Flow, list[Point]]]:
        """Yield the flow between an implied event and the element beside it."""
        flow = self._ends(flow)
        source, target = self._shapes.get(flow.source), self._shapes.get(flow.target)
        if (
            source
            and target
            and source != target
            and any({node.id, self._hosts[node.id]} == {*flow[1:]} for node in implied)
        ):
            start, stop = (source.x, source.y), (target.x, target.y)
            yield flow, [_docked(source, start, stop), _docked(target, stop, start)]

    def _add_frame(self, frame: Caption, upright_title: bool) -> None:
        assert frame.bounds
        left, top, right, bottom = box = self._corners(frame.bounds)
        self._outlines.append(box)
        size = f'x="{left}" y="{top}" width="{right - left}" height="{bottom - top}"'
        rounding = "" if upright_title else ' rx="8"'
        self._backdrop.append(f'<rect class="frame" {size}{rounding} fill="none" stroke="{FRAME_COLOUR}"/>')
        if upright_title and right - left > bottom - top:
            place = f'transform="translate({left + 20} {(top + bottom) // 2}) rotate(-90)"'
        else:
            place = f'x="{(left + right) // 2}" y="{top + 18}"'
        self._backdrop.append(f'<text class="caption" {place} fill="{svg.COUNT_BLUE}">{escape(frame.text)}</text>')

    def _add_caption(self, caption: Caption, anchors: list[Point], gap: int) -> None:
        """Put a caption where the author did, unless it covers less at a place beside one of the anchors."""
        if not caption.text:
            return
        lines = [line.strip() for line in wrap(caption.text, CAPTION_WIDTH)]
        rx, ry = max(map(text_width, lines)) / 2, len(lines) * LINE_HEIGHT / 2
        offsets: list[tuple[float, float]] = [(0, ry + gap), (0, -ry - gap), (rx + gap, 0), (-rx - gap, 0)]
        offsets += ((side * (rx + gap), rise * (ry + gap / 2)) for side, rise in product((1, -1), (-1, 1)))
        spots = [(x + dx, y + dy) for (x, y), (dx, dy) in product(anchors, offsets)]
        x, y = self._clearest([self._centre(caption.bounds), *spots] if caption.bounds else spots, rx, ry)
        top = y - ry + LINE_HEIGHT / 2 + svg.BASELINE
        across = range(round(x - rx) + GRID, round(x + rx), 2 * COUNT_RADII[0])
        self._captions += product(across, range(round(top - svg.BASELINE), round(y + ry), LINE_HEIGHT))
        spans = (
            f'<tspan x="{x:.0f}" y="{top + row * LINE_HEIGHT:.0f}">{escape(line)}</tspan>'
            for row, line in enumerate(lines)
        )
        self._backdrop.append(
            f'<text class="caption" fill="{svg.COUNT_BLUE}" font-style="italic">{"".join(spans)}</text>'
        )

    def _count_spot(self, points: list[Point]) -> Point:
        spots = []
        for start, stop in sorted(pairwise(points), key=lambda ends: -dist(*ends)):
            x, y = _middle(start, stop)
            spots += [(x, y - 12), (x, y + 12)] if start[1] == stop[1] else [(x + 20, y), (x - 20, y)]
        best = self._clearest(spots, *COUNT_RADII)
        return round(best[0]), round(best[1])

    def _clearest(self, spots: Iterable[tuple[float, float]], rx: float, ry: float) -> tuple[float, float]:
        def box(spot: tuple[float, float]) -> Box:
            return spot[0] - rx, spot[1] - ry, spot[0] + rx, spot[1] + ry

        best = min(spots, key=lambda spot: _overlap(box(spot), self._taken) + 4 * _overlap(box(spot), self._strokes))
        self._taken.append(box(best))
        return best


def _box(shape: Shape, margin: int = 0) -> Box:
    rx, ry = shape.rx + margin, shape.ry + margin
    return shape.x - rx, shape.y - ry, shape.x + rx, shape.y + ry


def _around(start: Point, stop: Point) -> Box:
    (left, right), (top, bottom) = (sorted(pair) for pair in zip(start, stop, strict=True))
    return left - 1, top - 1, right + 1, bottom + 1


def _middle(start: Point, stop: Point) -> Point:
    return (start[0] + stop[0]) // 2, (start[1] + stop[1]) // 2


def _overlap(box: Box, others: list[Box]) -> float:
    left, top, right, bottom = box
    near = (other for other in others if other[0] < right and left < other[2] and other[1] < bottom and top < other[3])
    return sum((min(right, x1) - max(left, x0)) * (min(bottom, y1) - max(top, y0)) for x0, y0, x1, y1 in near)


def _straightened(points: list[Point]) -> list[Point]:
    """Remove the small steps that the grid makes in a line that is nearly straight."""
    (x0, y0), (x1, y1) = points[0], points[-1]
    is_level = abs(x1 - x0) > GRID and all(abs(y - y0) <= GRID for _, y in points)
    is_upright = abs(y1 - y0) > GRID and all(abs(x - x0) <= GRID for x, _ in points)
    return [(x0, y0), (x1, y0)] if is_level else [(x0, y0), (x0, y1)] if is_upright else points


def _squared(points: list[Point]) -> list[Point]:
    """Return the line with right angles only. A slanted section gets two corners."""
    squared = points[:1]
    for point in points[1:]:
        (last_x, last_y), (x, y) = _straightened([squared[-1], point])
        if x != last_x and y != last_y:
            half_x, half_y = _snap((x + last_x) / 2), _snap((y + last_y) / 2)
            is_level = abs(x - last_x) > abs(y - last_y)
            squared += [(half_x, last_y), (half_x, y)] if is_level else [(last_x, half_y), (x, half_y)]
        squared.append((x, y))
    squared = [point for before, point in zip([None, *squared], squared, strict=False) if point != before]
    return squared if len(squared) > 1 else [*squared, (squared[0][0] + GRID, squared[0][1])]


def _docked(shape: Shape, end: Point, neighbour: Point) -> Point:
    """Move the end of a line along the line to the shape's outline, unless the line misses the shape."""
    x, y = end
    if y == neighbour[1] and abs(y - shape.y) < shape.ry and abs(neighbour[0] - shape.x) > shape.rx:
        return on_outline(shape, (shape.x + (shape.rx if neighbour[0] > shape.x else -shape.rx), y))
    if x == neighbour[0] and abs(x - shape.x) < shape.rx and abs(neighbour[1] - shape.y) > shape.ry:
        return on_outline(shape, (x, shape.y + (shape.ry if neighbour[1] > shape.y else -shape.ry)))
    return end
