"""A model as an SVG picture, with its counts and deviations."""

from collections.abc import Mapping, Sequence

from pim.base.errors import InputError
from pim.conformance.result import Conformance
from pim.conformance.selection import DEFAULT_PATHS, Selection, select_detours
from pim.drawing import svg
from pim.drawing.block_layout import block_layout
from pim.drawing.graph_layout import graph_layout
from pim.drawing.legend import item, legend_group
from pim.drawing.links import Links, links_of
from pim.drawing.marks import LegendEntry, Mark
from pim.drawing.painter import Painter
from pim.explanation.naming import block_name
from pim.model.graph import FlowGraph
from pim.model.tree import ProcessTree

MARGIN = 16


def draw(
    tree: ProcessTree,
    conformance: Conformance | None = None,
    *,
    paths: int | Selection | None = DEFAULT_PATHS,
    row_width: float | None = None,
    links: Links | None = None,
    legend: bool = True,
    marks: Mapping[str, Mark] | None = None,
    legend_entries: Sequence[LegendEntry] = (),
) -> str:
    """The tree in BPMN, with the counts and the most frequent detours of `conformance`.

    `paths` is as in `select_detours`, or what that returns. `row_width` and `links` are as in `block_layout`. By
    default the links are those of `conformance`. `marks` are keyed by the id of a node, flow or yellow path.
    """
    if conformance is None:
        return _render(Painter(block_layout(tree, row_width, links or ()), marks or {}), legend, legend_entries)
    if conformance.tree != tree:
        raise InputError("The alignment belongs to another model: align the log with the model that is to be drawn.")
    layout = block_layout(tree, row_width, links_of(conformance) if links is None else links)
    selection = paths if isinstance(paths, Selection) else select_detours(conformance, paths)
    names = {block: block_name(block.tree) for block in set(conformance.graph.blocks.values())}
    gateways = {gateway: names[block] for gateway, block in conformance.graph.blocks.items()}
    return _render(Painter(layout, marks or {}, conformance, selection, gateways), legend, legend_entries)


def draw_graph(
    graph: FlowGraph,
    *,
    legend: bool = True,
    marks: Mapping[str, Mark] | None = None,
    legend_entries: Sequence[LegendEntry] = (),
) -> str:
    """Any BPMN graph in the style of `draw`. The SVG holds nothing but the graph's own ids and labels."""
    return _render(Painter(graph_layout(graph), marks or {}), legend, legend_entries)


def _render(painter: Painter, legend: bool, legend_entries: Sequence[LegendEntry]) -> str:
    """The order of the parts is also the one in which the Tab key visits them."""
    parts = [*painter.nodes(), *painter.deviations(), *painter.flows()]
    left, top, right, bottom = painter.bounds()
    if legend:
        items = [*painter.legend_items(), *map(item, legend_entries)]
        group, width, height = legend_group(items, left, bottom + MARGIN + 4, right - left)
        parts.append(group)
        right, bottom = max(right, left + width), bottom + MARGIN + height
    return svg.document((left - MARGIN, top - MARGIN, right - left + 2 * MARGIN, bottom - top + 2 * MARGIN + 4), parts)
