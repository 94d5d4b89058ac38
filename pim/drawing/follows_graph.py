"""The directly-follows graph, laid out by Graphviz, with the edges that the percentile filter removes marked."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from pim.base.wording import counted
from pim.base.xml.text import escape
from pim.discovery.filtering import connected
from pim.discovery.relations import Relations
from pim.drawing import svg
from pim.drawing.dot_placement import GRAPHVIZ, POINTS_PER_INCH
from pim.drawing.geometry import Point, Shape, shape_at
from pim.drawing.labels import short_count
from pim.drawing.marks import Mark, scale_colour
from pim.model.graph import END, START, Node, NodeKind

REMOVED = "#d6456b"
SHADES = ("#9dbbe6", "#1a4f9e")  # from rare to frequent
REMOVED_SHARE = 1 / 4  # of the edges drawn; removed edges are the rarest, and would otherwise never be among them
MARGIN = 24


class Edge(NamedTuple):
    source: str
    target: str
    occurrences: int
    removed: bool


@dataclass(frozen=True)
class FollowsGraph:
    """The part of a graph that is drawn, and the size of the whole."""

    nodes: tuple[Node, ...]
    frequencies: Mapping[str, int]  # by node id
    cut_off: frozenset[str]  # the nodes that the filter leaves with no way in or no way out
    edges: tuple[Edge, ...]
    activity_count: int
    edge_count: int
    removed_count: int
    removed_share: float  # of all occurrences

    @property
    def caption(self) -> str:
        """Return a sentence on what the picture leaves out, or an empty text if it is complete."""
        parts = [
            f"{shown:,} of {whole:,} {noun}"
            for shown, whole, noun in (
                (len(self.frequencies), self.activity_count, "activities"),
                (len(self.edges), self.edge_count, "edges"),
            )
            if shown < whole
        ]
        return f"Drawn: {' and '.join(parts)}." if parts else ""


def follows_graph(
    activities: Sequence[str], counts: Relations, filtered: Relations, most_nodes: int, most_edges: int
) -> FollowsGraph:
    """Return the most frequent activities, each with an edge in and out, and the most frequent other edges."""
    before, after = _with_ends(counts), _with_ends(filtered)
    removed = (before > 0) & (after == 0)
    ranked = np.argsort(-counts.frequencies, kind="stable")[:most_nodes].tolist()
    nodes = {code: Node(f"activity_{code}", NodeKind.TASK, activities[code]) for code in ranked}
    frequencies = {node.id: int(counts.frequencies[code]) for code, node in nodes.items()}
    cut_off = frozenset(nodes[code].id for code in np.flatnonzero(~connected(filtered)).tolist() if code in nodes)
    nodes = {len(activities): START, **nodes, len(activities) + 1: END}
    edges = [
        Edge(nodes[source].id, nodes[target].id, int(before[source, target]), bool(removed[source, target]))
        for source in nodes
        for target in nodes
        if before[source, target]
    ]
    return FollowsGraph(
        tuple(nodes.values()),
        frequencies,
        cut_off,
        _chosen(sorted(edges, key=lambda edge: -edge.occurrences), most_edges),
        len(activities),
        int(np.count_nonzero(before)),
        int(removed.sum()),
        float(before[removed].sum() / max(before.sum(), 1)),
    )


def _with_ends(relations: Relations) -> np.ndarray:
    """Return the directly-follows counts, with the start and the end as the last two activities."""
    matrix = np.pad(relations.direct, (0, 2))
    matrix[-2, :-2], matrix[:-2, -1] = relations.starts, relations.ends
    return matrix


def _chosen(edges: list[Edge], most: int) -> tuple[Edge, ...]:
    """Choose an edge into and out of each node, then some removed ones, then the most frequent.

    They keep their order.
    """
    rising = [edge for edge in reversed(edges) if edge.source != edge.target]
    chosen = {*{edge.source: edge for edge in rising}.values(), *{edge.target: edge for edge in rising}.values()}
    for edge in [edge for edge in edges if edge.removed][: round(most * REMOVED_SHARE)] + edges:
        if len(chosen) < most:
            chosen.add(edge)
    return tuple(edge for edge in edges if edge in chosen)


class _EdgeRoute(NamedTuple):
    spline: list[Point]  # a start, then three points for each cubic piece
    tip: Point
    label: Point


def draw_follows(graph: FollowsGraph, colours: Mapping[str, str] | None = None, vertical: bool = False) -> str:
    """Return an SVG for the viewer. Activities are shaded by frequency, unless `colours` has one for their name."""
    shapes = [shape_at(node, 0, 0) for node in graph.nodes]
    centres, routes, (width, height) = _layout(_dot_source(shapes, graph.edges, vertical))
    names = {node.id: node.label or svg.NAMES[node.kind] for node in graph.nodes}
    busiest = max((edge.occurrences for edge in graph.edges), default=1)
    parts = [_edge(edge, route, names, busiest) for edge, route in zip(graph.edges, routes, strict=True)][::-1]
    for shape, (x, y) in zip(shapes, centres, strict=True):
        parts.append(svg.node(shape._replace(x=x, y=y), *_about(shape.node, graph, colours or {})))
    return svg.document((-MARGIN, -MARGIN, width + 2 * MARGIN, height + 2 * MARGIN), parts)


def _about(node: Node, graph: FollowsGraph, colours: Mapping[str, str]) -> tuple[str, Mark]:
    if node.label is None:
        return svg.NAMES[node.kind], Mark()
    frequency = graph.frequencies[node.id]
    tooltip = escape(f"{node.label}\n{counted(frequency, 'event')}")
    if node.id in graph.cut_off:
        return tooltip, Mark(
            short_count(frequency), REMOVED, "removed", "The filter leaves it no way in or no way out."
        )
    shade = scale_colour(frequency / max(graph.frequencies.values()), SHADES)
    return tooltip, Mark(short_count(frequency), colours.get(node.label, shade))


def _edge(edge: Edge, route: _EdgeRoute, names: Mapping[str, str], busiest: int) -> str:
    weight = math.sqrt(edge.occurrences / busiest)
    colour, width = (REMOVED, 1.2) if edge.removed else (scale_colour(0.15 + weight, SHADES), 1 + 3.5 * weight)
    tooltip = f"{names[edge.source]} → {names[edge.target]}\n{counted(edge.occurrences, 'time')}"
    classes, dashes = "flow follows", ""
    if edge.removed:
        tooltip += "\nThe percentile filter removes this edge."
        classes, dashes = f"{classes} removed", ' stroke-dasharray="5 4"'
    first, *rest = (f"{x} {y}" for x, y in route.spline)
    x, y = route.label
    return (
        f'<g id="{edge.source}-{edge.target}" data-source="{edge.source}" data-target="{edge.target}" '
        f'class="{classes}" stroke="{colour}" fill="{colour}">'
        f"<title>{escape(tooltip)}</title>"
        f'<path class="line" d="M{first}C{" ".join(rest)}" fill="none" stroke-width="{width:.1f}"{dashes}/>'
        f'<path class="head" d="{_arrowhead(route.spline[-1], route.tip, 3 + width * 0.7)}" stroke="none"/>'
        f'<text class="count" x="{x}" y="{y + svg.BASELINE}" fill="{REMOVED if edge.removed else svg.COUNT_BLUE}" '
        f'stroke="#fff" stroke-width="3" paint-order="stroke">{short_count(edge.occurrences)}</text></g>'
    )


def _arrowhead(base: Point, tip: Point, spread: float) -> str:
    angle = math.atan2(tip[1] - base[1], tip[0] - base[0])
    (x, y), dx, dy = base, spread * math.sin(angle), spread * math.cos(angle)
    return f"M{tip[0]} {tip[1]} {x - dx:.1f} {y + dy:.1f} {x + dx:.1f} {y - dy:.1f}z"


def _dot_source(shapes: Sequence[Shape], edges: Sequence[Edge], vertical: bool) -> str:
    """Return the graph in DOT.

    Nodes go by number and carry no text, so no name needs quoting. Frequent edges are kept short and straight.
    """
    number = {shape.node.id: index for index, shape in enumerate(shapes)}
    busiest = max((edge.occurrences for edge in edges), default=1)
    lines = [
        f"rankdir={'TB' if vertical else 'LR'}; nodesep=0.32; ranksep=0.18; nslimit=4",
        'node [label="", fixedsize=true]; edge [fontsize=14, arrowsize=0.9]',
    ]
    for index, shape in enumerate(shapes):
        width, height = (2 * radius / POINTS_PER_INCH for radius in (shape.rx, shape.ry))
        lines.append(f"{index} [shape={'box' if shape.lines else 'circle'}, width={width}, height={height}]")
    backward = _backward(edges)
    for index, edge in enumerate(edges):
        source, target = number[edge.source], number[edge.target]
        ends = f"{target} -> {source} [dir=back," if edge in backward else f"{source} -> {target} ["
        weight = 1 + round(20 * edge.occurrences / busiest)
        lines.append(f'{ends} id={index}, weight={weight}, label=" {short_count(edge.occurrences)}"]')
    return "digraph {\n" + "\n".join(lines) + f"\n{{rank=source; 0}} {{rank=sink; {len(shapes) - 1}}}\n}}"


def _backward(edges: Sequence[Edge]) -> set[Edge]:
    """Return the edges that close a cycle of more frequent ones. Left to itself, dot may turn the main flow around."""
    reached = {end: {end} for edge in edges for end in (edge.source, edge.target)}
    backward = set()
    for edge in edges:
        if edge.source not in reached[edge.target]:
            for after in reached.values():
                if edge.source in after:
                    after |= reached[edge.target]
        elif edge.source != edge.target:
            backward.add(edge)
    return backward


@lru_cache(maxsize=64)
def _layout(source: str) -> tuple[list[Point], list[_EdgeRoute], Point]:
    """Return the centres of the nodes, the routes of the edges, and the size.

    Moving the percentile seldom changes it.
    """
    import pygraphviz

    with GRAPHVIZ:
        dot = pygraphviz.AGraph(string=source)
        dot.layout("dot")
        box = dot.graph_attr["bb"]
        places = [dot.get_node(index).attr["pos"] for index in range(dot.number_of_nodes())]
        splines = sorted((int(edge.attr["id"]), edge.attr["pos"], edge.attr["lp"]) for edge in dot.edges_iter())
        dot.close()
    width, height = (round(float(length)) for length in box.split(",")[2:])

    def point(text: str) -> Point:
        *_, x, y = text.split(",")
        return round(float(x)), height - round(float(y))

    routes = []
    for _, spline_text, label in splines:
        tip, *spline = map(point, spline_text.split())
        routes.append(_EdgeRoute(spline[::-1] if spline_text.startswith("s") else spline, tip, point(label)))
    return [point(place) for place in places], routes, (width, height)
