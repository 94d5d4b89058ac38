"""The layout of any BPMN graph: Graphviz's dot places the nodes, and the overlay's router draws the flows."""

import math
import threading
from collections import Counter, defaultdict
from itertools import pairwise

from pim.drawing.geometry import GRID, Layout, Line, Shape, line_through, shape_at, snap_up
from pim.drawing.raster import Raster
from pim.model.graph import Flow, FlowGraph, Kind, Node

POINTS_PER_INCH = 72
LEVEL = 48  # nodes stand on multiples of this height, so they are either level or clearly not
NODE_GAP, RANK_GAP, ROW_GAP = 20, 40, 112
SHORTEST_ROW, ASPECT = 1200, 16 / 9
_GRAPHVIZ = threading.Lock()  # the library keeps global state


def graph_layout(graph: FlowGraph) -> Layout:
    """Left to right, with flows at right angles as in the block layout."""
    shapes = _in_rows(_placed(graph), graph.flows)
    width = max((shape.x + shape.rx for shape in shapes.values()), default=0)
    height = max((shape.y + shape.ry for shape in shapes.values()), default=0)
    raster = Raster(Layout(shapes, [], width, height))

    def awkwardness(flow: Flow) -> tuple[bool, int, int, int, int, int]:
        source, target = shapes[flow.source], shapes[flow.target]
        length = abs(target.x - source.x) + 3 * abs(target.y - source.y)
        return target.x <= source.x, length, source.x, source.y, target.x, target.y

    lines: dict[str, Line] = {}
    for rank, flow in enumerate(sorted(graph.flows, key=awkwardness)):
        lines[flow.id] = line_through(flow, raster.add_flow(shapes[flow.source], shapes[flow.target], rank))
    return _framed(shapes, [lines[flow.id] for flow in graph.flows])


def _framed(shapes: dict[str, Shape], lines: list[Line]) -> Layout:
    """Shift everything so that flows around the outside lie within the layout's bounds too."""
    points = [point for line in lines for point in line.points]
    points += [(shape.x + side * shape.rx, shape.y + side * shape.ry) for shape in shapes.values() for side in (-1, 1)]
    xs, ys = zip(*points or [(0, 0)], strict=True)
    left, top = min(xs) // GRID * GRID, min(ys) // GRID * GRID
    return Layout(
        {node_id: shape._replace(x=shape.x - left, y=shape.y - top) for node_id, shape in shapes.items()},
        [line_through(line.flow, [(x - left, y - top) for x, y in line.points]) for line in lines],
        max(xs) - left,
        max(ys) - top,
    )


def _in_rows(shapes: dict[str, Shape], flows: tuple[Flow, ...]) -> dict[str, Shape]:
    """Wrap a wide graph into rows, towards the shape of a screen, between ranks that few flows connect."""
    if not shapes:
        return shapes
    ranks = sorted({shape.x for shape in shapes.values()})
    spans = [sorted((shapes[flow.source].x, shapes[flow.target].x)) for flow in flows]
    crossing = {rank: sum(left < rank <= right for left, right in spans) for rank in ranks}
    area = ranks[-1] * (max(shape.y for shape in shapes.values()) + ROW_GAP)
    length = ranks[-1] / max(1, round(ranks[-1] / max(SHORTEST_ROW, math.sqrt(area * ASPECT))))
    starts = ranks[:1]
    while ranks[-1] - starts[-1] > 1.3 * length:
        ideal = starts[-1] + length
        cuts = [rank for rank in ranks if ideal - length / 2 < rank < ranks[-1] - length / 4 and crossing[rank] <= 3]
        if not cuts:
            break
        starts.append(min(cuts, key=lambda rank: abs(rank - ideal) + crossing[rank] * length / 4))
    wrapped, top = {}, 0
    for start, stop in pairwise([*starts, ranks[-1] + 1]):
        row = [shape for shape in shapes.values() if start <= shape.x < stop]
        dx = -min(shape.x - shape.rx for shape in row) // GRID * GRID + GRID
        dy = top - min(shape.y - snap_up(shape.ry) for shape in row)
        wrapped |= {shape.node.id: shape._replace(x=shape.x + dx, y=shape.y + dy) for shape in row}
        top = max(shape.y + snap_up(shape.ry) for shape in row) + dy + ROW_GAP
    return {node_id: wrapped[node_id] for node_id in shapes}


def renumbered(graph: FlowGraph) -> FlowGraph:
    """The graph with the ids n1, n2, ... and f1, f2, ... in reading order, so that no id tells where it came from."""
    nodes = _reading_order(graph)
    number = {node.id: index for index, node in enumerate(nodes, 1)}
    ends = sorted((number[flow.source], number[flow.target]) for flow in graph.flows)
    return FlowGraph(
        tuple(node._replace(id=f"n{number[node.id]}") for node in nodes),
        tuple(Flow(f"f{index}", f"n{source}", f"n{target}") for index, (source, target) in enumerate(ends, 1)),
    )


def _reading_order(graph: FlowGraph) -> list[Node]:
    """Depth first from the start, in reverse order of finishing: only flows that close a loop then lead backwards.

    Branches are told apart by the names that follow them, so the order in which a miner lists nodes leaves no mark.
    """
    successors = defaultdict(list)
    for flow in graph.flows:
        successors[flow.source].append(flow.target)
    own = {node.id: f"{node.label or node.kind}\0" for node in graph.nodes}
    outlook = own
    for _ in range(4):
        outlook = {id: own[id] + min((outlook[to] for to in successors[id]), default="") for id in own}
    nodes = {node.id: node for node in graph.nodes}
    pending = [(node.id, False) for node in sorted(graph.nodes, key=lambda node: node.kind is Kind.START)]
    seen, finished = set(), []
    while pending:
        node_id, is_done = pending.pop()
        if is_done:
            finished.append(nodes[node_id])
        elif node_id not in seen:
            seen.add(node_id)
            pending += [(node_id, True), *((to, False) for to in sorted(successors[node_id], key=outlook.__getitem__))]
    return finished[::-1]


def _placed(graph: FlowGraph) -> dict[str, Shape]:
    import pygraphviz

    shapes = [shape_at(node, 0, 0) for node in _reading_order(graph)]
    with _GRAPHVIZ:
        dot = pygraphviz.AGraph(string=_dot_source(graph, shapes))
        dot.layout("dot")
        places = [[float(at) for at in dot.get_node(index).attr["pos"].split(",")] for index in range(len(shapes))]
        dot.close()
    start = places[0][1] if places else 0
    levels = [math.floor((start - y) / LEVEL + 0.5) * LEVEL for _, y in places]
    top = min((level - max(shape.ry, 24) for shape, level in zip(shapes, levels, strict=True)), default=0)
    return {
        shape.node.id: shape._replace(x=round(x / GRID) * GRID, y=level - top)
        for shape, (x, _), level in zip(shapes, places, levels, strict=True)
    }


def _dot_source(graph: FlowGraph, shapes: list[Shape]) -> str:
    """Nodes go by number and carry no text, so dot needs no fonts and no name needs quoting."""
    number = {shape.node.id: index for index, shape in enumerate(shapes)}
    lines = [
        f"rankdir=LR; nodesep={NODE_GAP / POINTS_PER_INCH}; ranksep={RANK_GAP / POINTS_PER_INCH}; splines=none",
        'node [shape=box, label="", fixedsize=true]',
    ]
    for index, shape in enumerate(shapes):
        height = (2 if shape.ry <= 32 else 4) * LEVEL - NODE_GAP + 2
        lines.append(f"{index} [width={2 * shape.rx / POINTS_PER_INCH}, height={height / POINTS_PER_INCH}]")
    ends = sorted((number[flow.source], number[flow.target]) for flow in graph.flows)
    outgoing, incoming = Counter(source for source, _ in ends), Counter(target for _, target in ends)
    for source, target in ends:
        if source < target:  # the fewer alternatives a flow has, the straighter it is kept
            lines.append(
                f"{source} -> {target} [weight={2 * 3 ** ((outgoing[source] == 1) + (incoming[target] == 1))}]"
            )
        elif source > target:
            lines.append(f"{target} -> {source} [weight=1]")
    last = " ".join(str(index) for index, shape in enumerate(shapes) if shape.node.kind is Kind.END)
    return "digraph {\n" + "\n".join(lines) + f"\n{{rank=max; {last}}}\n}}"
