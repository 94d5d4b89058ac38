"""Where Graphviz's dot, as bundled with pygraphviz, puts the nodes of a BPMN graph."""

import math
import threading
from collections import Counter

from pim.drawing.geometry import GRID, Shape, shape_at
from pim.drawing.reading_order import reading_order
from pim.model.graph import FlowGraph, NodeKind

POINTS_PER_INCH = 72
LEVEL = 48  # nodes stand on multiples of this height, so they are either level or clearly not
NODE_GAP, RANK_GAP = 20, 40
GRAPHVIZ = threading.Lock()  # the library keeps global state


def place_nodes(graph: FlowGraph) -> dict[str, Shape]:
    """Return the shapes of the nodes, placed in ranks from left to right."""
    import pygraphviz

    shapes = [shape_at(node, 0, 0) for node in reading_order(graph)]
    source = _dot_source(graph, shapes)
    with GRAPHVIZ:
        dot = pygraphviz.AGraph(string=source)
        dot.layout("dot")
        places = [[float(at) for at in dot.get_node(index).attr["pos"].split(",")] for index in range(len(shapes))]
        dot.close()
    first = places[0][1]
    return {
        shape.node.id: shape._replace(x=round(x / GRID) * GRID, y=math.floor((first - y) / LEVEL + 0.5) * LEVEL)
        for shape, (x, y) in zip(shapes, places, strict=True)
    }


def _dot_source(graph: FlowGraph, shapes: list[Shape]) -> str:
    """Return the graph in DOT.

    Nodes go by number and carry no text, so dot needs no fonts and no name needs quoting.
    """
    number = {shape.node.id: index for index, shape in enumerate(shapes)}
    lines = [
        f"rankdir=LR; nodesep={NODE_GAP / POINTS_PER_INCH}; ranksep={RANK_GAP / POINTS_PER_INCH}; splines=none",
        'node [shape=box, label="", fixedsize=true]',
    ]
    for index, shape in enumerate(shapes):
        height = (2 if shape.ry <= 32 else 4) * LEVEL - NODE_GAP + 2
        lines.append(f"{index} [width={2 * shape.rx / POINTS_PER_INCH}, height={height / POINTS_PER_INCH}]")
    lines += _edges(sorted((number[flow.source], number[flow.target]) for flow in graph.flows))
    last = " ".join(str(index) for index, shape in enumerate(shapes) if shape.node.kind is NodeKind.END)
    return "digraph {\n" + "\n".join(lines) + f"\n{{rank=max; {last}}}\n}}"


def _edges(ends: list[tuple[int, int]]) -> list[str]:
    """Return the edges in DOT.

    The way back in a loop is reversed, tasks and all. The fewer alternatives a flow has, the straighter it is.
    """
    outgoing, incoming = Counter(source for source, _ in ends), Counter(target for _, target in ends)
    on_way_back, edges = set(), []
    for source, target in reversed(ends):
        weight = 2 * 3 ** ((outgoing[source] == 1) + (incoming[target] == 1))
        if source > target or target in on_way_back:
            edges.append(f"{target} -> {source} [weight={weight if weight > 6 else 1}]")
            if incoming[source] == outgoing[source] == 1:
                on_way_back.add(source)
        elif source < target:
            edges.append(f"{source} -> {target} [weight={weight}]")
    return edges[::-1]
