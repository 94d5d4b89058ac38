"""A model as an SVG picture, with its counts and deviations."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

from pim.base.errors import InputError
from pim.conformance.petri.flat_net import hop_nodes_of
from pim.conformance.result import Conformance
from pim.conformance.selection import DEFAULT_PATHS, Selection, select_detours
from pim.drawing import svg
from pim.drawing.author_layout import AuthorLayout, author_layout
from pim.drawing.block_layout import block_layout
from pim.drawing.geometry import Layout
from pim.drawing.graph_layout import SCREEN, graph_layout
from pim.drawing.legend import NARROWEST, item, legend_group
from pim.drawing.links import NO_LINKS, Links, links_of
from pim.drawing.marks import Arc, LegendEntry, Mark
from pim.drawing.painter import Painter
from pim.explanation.naming import block_name
from pim.model.diagram import Diagram, Model, diagram_of
from pim.model.graph import FlowGraph, tree_graph

MARGIN = 16


def draw(
    model: Model,
    conformance: Conformance | None = None,
    *,
    paths: int | Selection | None = DEFAULT_PATHS,
    row_width: float | None = None,
    links: Links | None = None,
    legend: bool = True,
    marks: Mapping[str, Mark] | None = None,
    legend_entries: Sequence[LegendEntry] = (),
    arcs: Sequence[Arc] = (),
    title: str = "",
    shares: Mapping[str, str] | None = None,
) -> str:
    """Draw the model in BPMN, with the counts and the most frequent detours of `conformance`.

    `paths` is as in `select_detours`, or what that returns. `row_width` and `links` are as in `block_layout`. By
    default the links are those of `conformance`. `marks` are keyed by the id of a node, flow or yellow path. So are
    `shares`, which take the place of the counts.
    """
    if conformance is None:
        painter = Painter(layout_of(model, row_width, links or NO_LINKS), marks or {}, arcs=arcs)
        return _render(painter, legend, legend_entries, title)
    if conformance.model != model:
        raise InputError("The alignment belongs to another model: align the log with the model that is to be drawn.")
    selection = paths if isinstance(paths, Selection) else select_detours(conformance, paths)
    names = {block: block_name(block.tree) for block in set(conformance.graph.blocks.values())}
    gateways = {gateway: names[block] for gateway, block in conformance.graph.blocks.items()}
    backdrop: list[str] = []
    if (diagram := diagram_of(model)).drawing:
        layout, backdrop, captions = _as_drawn(diagram)
        gateways |= captions
    else:
        layout = layout_of(model, row_width, links_of(conformance) if links is None else links)
    painter = Painter(layout, marks or {}, conformance, selection, gateways, arcs, shares)
    return _render(painter, legend, legend_entries, title, backdrop)


def layout_of(model: Model, row_width: float | None, links: Links) -> Layout:
    """Lay the model out, whatever coordinates it has."""
    diagram = diagram_of(model)
    if diagram.tree is None:
        return _as_graph(diagram)
    return block_layout(diagram.tree, row_width, links if diagram.graph == tree_graph(diagram.tree) else NO_LINKS)


@lru_cache(maxsize=4)
def _as_drawn(model: Diagram) -> AuthorLayout:
    return author_layout(model, hop_nodes_of(model))


@lru_cache(maxsize=4)
def _as_graph(model: Diagram) -> Layout:
    return graph_layout(model.visible)


def draw_graph(
    graph: FlowGraph, *, screen: tuple[int, int] = SCREEN, legend: bool = True, marks: Mapping[str, Mark] | None = None
) -> str:
    """Draw any BPMN graph in the style of `draw`. The SVG holds nothing but the graph's own ids and labels."""
    return _render(Painter(graph_layout(graph, screen), marks or {}), legend, ())


def _render(
    painter: Painter, legend: bool, legend_entries: Sequence[LegendEntry], title: str = "", backdrop: Sequence[str] = ()
) -> str:
    """Put the SVG together. The order of its parts is also the one in which the Tab key visits them."""
    parts = [*backdrop, *painter.nodes(), *painter.deviations(), *painter.flows(), *painter.rules()]
    left, top, right, bottom = painter.bounds()
    if title.strip():
        right = max(right, left + NARROWEST)
        heading, height = svg.heading(title, left, top - MARGIN, right - left)
        parts.insert(0, heading)
        top -= MARGIN + height
    if legend:
        items = [*painter.legend_items(), *map(item, legend_entries)]
        group, width, height = legend_group(items, left, bottom + MARGIN + 4, right - left)
        parts.append(group)
        right, bottom = max(right, left + width), bottom + MARGIN + height
    return svg.document((left - MARGIN, top - MARGIN, right - left + 2 * MARGIN, bottom - top + 2 * MARGIN + 4), parts)
