"""A model as an SVG picture, with its deviations."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from pim.drawing import svg
from pim.drawing.block_layout import block_layout
from pim.drawing.geometry import Layout, Shape
from pim.drawing.labels import counted, escape, short_count
from pim.drawing.legend import GATEWAYS, item
from pim.drawing.legend import legend as draw_legend
from pim.drawing.marks import LegendEntry, Mark
from pim.model.tree import ProcessTree

if TYPE_CHECKING:
    from pim.conformance.result import Conformance

DEFAULT_PATHS = 10
MARGIN = 24


def draw(
    tree: ProcessTree,
    conformance: "Conformance | None" = None,
    *,
    paths: int | None = DEFAULT_PATHS,
    row_width: float | None = None,
    legend: bool = True,
    marks: Mapping[str, Mark] | None = None,
    legend_entries: Sequence[LegendEntry] = (),
) -> str:
    layout = block_layout(tree, row_width)
    marks = marks or {}
    counts = conformance.flow_counts if conformance else None
    parts = _flows(layout, counts, marks)
    parts += [svg.node(s, _name(s), marks.get(s.node.id, svg.UNMARKED)) for s in layout.shapes.values()]
    width, height = layout.width, layout.height
    if legend:
        items = [item(LegendEntry("Model", svg.BLUE, "line")), *GATEWAYS.values(), *map(item, legend_entries)]
        text, legend_width, legend_height = draw_legend(items, 0, height + MARGIN, width)
        parts.append(text)
        width, height = max(width, legend_width), height + MARGIN + legend_height
    return svg.document((-MARGIN, -MARGIN, width + 2 * MARGIN, height + 2 * MARGIN), parts)


def _name(shape: Shape) -> str:
    return svg.NAMES.get(shape.node.kind) or escape(shape.node.label or "")


def _flows(layout: Layout, counts: Mapping[str, int] | None, marks: Mapping[str, Mark]) -> list[str]:
    parts = []
    for flow, points, label in layout.lines:
        times = counts.get(flow.id, 0) if counts else 0
        count = svg.count(short_count(times), label) if counts else ""
        parts.append(svg.flow(flow, points, 1.5, count, counted(times, "time"), marks.get(flow.id, svg.UNMARKED)))
    return parts
