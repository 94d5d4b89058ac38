"""A model as an SVG picture, with its counts and deviations."""

from collections.abc import Mapping, Sequence

from pim.base.errors import InputError
from pim.base.wording import counted, share
from pim.conformance.result import Conformance
from pim.drawing import svg
from pim.drawing.block_layout import block_layout
from pim.drawing.geometry import Layout, Shape
from pim.drawing.graph_layout import graph_layout
from pim.drawing.labels import escape, short_count
from pim.drawing.legend import GATEWAYS, item, legend_group
from pim.drawing.marks import LegendEntry, Mark
from pim.drawing.overlay import Overlay, lay_over
from pim.drawing.routing.router import CAREFUL_PATHS
from pim.model.graph import FlowGraph, Kind
from pim.model.tree import ProcessTree

DEFAULT_PATHS = 10
MARGIN = 16
THINNEST, THICKEST = 1.2, 3.6


def draw(
    tree: ProcessTree,
    conformance: Conformance | None = None,
    *,
    paths: int | None = DEFAULT_PATHS,
    row_width: float | None = None,
    legend: bool = True,
    marks: Mapping[str, Mark] | None = None,
    legend_entries: Sequence[LegendEntry] = (),
) -> str:
    """The tree in BPMN, with the counts and the `paths` most frequent deviations (None for all) of `conformance`.

    `row_width` is as in `block_layout`. `marks` are keyed by the id of a node, flow or deviation.
    """
    layout = block_layout(tree, row_width)
    if conformance is None:
        return _render(layout, legend=legend, marks=marks, legend_entries=legend_entries)
    if conformance.tree != tree:
        raise InputError("The alignment belongs to another model: align the log with the model that is to be drawn.")
    deviations = conformance.deviations
    shown = len(deviations) if paths is None else min(max(paths, 0), len(deviations))
    overlay = lay_over(layout, deviations, shown, conformance.outside)
    return _render(layout, conformance, overlay, legend=legend, marks=marks, legend_entries=legend_entries)


def draw_graph(
    graph: FlowGraph,
    *,
    legend: bool = True,
    marks: Mapping[str, Mark] | None = None,
    legend_entries: Sequence[LegendEntry] = (),
) -> str:
    """Any BPMN graph in the style of `draw`. The SVG holds nothing but the graph's own ids and labels."""
    return _render(graph_layout(graph), legend=legend, marks=marks, legend_entries=legend_entries)


def _render(
    layout: Layout,
    conformance: Conformance | None = None,
    overlay: Overlay | None = None,
    *,
    legend: bool,
    marks: Mapping[str, Mark] | None,
    legend_entries: Sequence[LegendEntry],
) -> str:
    """The SVG of any layout."""
    painter = _Painter(layout, conformance, overlay or Overlay({}, []), marks or {})
    parts = [*painter.deviations(), *painter.flows(), *painter.nodes()]
    left, top, right, bottom = painter.bounds()
    if legend:
        items = [*painter.legend_items(), *map(item, legend_entries)]
        group, width, height = legend_group(items, left, bottom + MARGIN, right - left)
        parts.append(group)
        right, bottom = max(right, left + width), bottom + MARGIN + height
    return svg.document((left - MARGIN, top - MARGIN, right - left + 2 * MARGIN, bottom - top + 2 * MARGIN), parts)


class _Painter:
    def __init__(
        self, layout: Layout, conformance: Conformance | None, overlay: Overlay, marks: Mapping[str, Mark]
    ) -> None:
        self.layout, self.conformance, self.overlay, self.marks = layout, conformance, overlay, marks
        self.shapes = layout.shapes | overlay.outside
        self.names = {node_id: _name(shape) for node_id, shape in self.shapes.items()}
        self.cases = max(conformance.variants.case_count, 1) if conformance else 1

    def _width(self, count: int) -> float:
        """Blue and yellow share one scale, on which all cases are the thickest line."""
        return THINNEST + (THICKEST - THINNEST) * min(count / self.cases, 1) ** 0.6

    def flows(self) -> list[str]:
        counts = self.conformance.flow_counts if self.conformance else None
        parts = []
        for flow, points, label in self.layout.lines:
            mark = self.marks.get(flow.id, svg.UNMARKED)
            tooltip, width, text = f"{self.names[flow.source]} → {self.names[flow.target]}", 1.6, ""
            if counts is not None:
                times = counts.get(flow.id, 0)
                tooltip += f"\nTaken {counted(times, 'time')}" if times else "\nNo case takes this flow"
                width, text = self._width(times), short_count(times) if times else ""
                mark = mark if times or mark.colour else mark._replace(colour=svg.UNUSED_BLUE)
            text = text if mark.text is None else mark.text
            parts.append(svg.flow(flow, points, width, text and svg.count(text, label), tooltip, mark))
        return parts

    def deviations(self) -> list[str]:
        """A path keeps clear of the counts before it, so it may lie on top. Those routed in haste lie underneath."""
        if not self.conformance:
            return []
        parts = []
        for path, (points, label) in zip(self.conformance.deviations, self.overlay.routes, strict=False):
            mark = self.marks.get(path.id, svg.UNMARKED)
            text = short_count(path.cases) if mark.text is None else mark.text
            tooltip = (
                f"{self.names[path.source_id]} → {self.names[path.target_id]}\n"
                f"Deviation in {counted(path.cases, 'case')} ({escape(share(path.cases, self.cases))}), "
                f"{counted(path.occurrences, 'time')} in all"
            )
            ends, badge = (path.id, path.source_id, path.target_id), text and svg.badge(text, label)
            parts.append(svg.deviation(ends, path.cases, points, self._width(path.cases), badge, tooltip, mark))
        return parts[CAREFUL_PATHS:][::-1] + parts[:CAREFUL_PATHS]

    def nodes(self) -> list[str]:
        counts = self.conformance.node_counts if self.conformance else None
        parts = []
        for node_id, shape in self.shapes.items():
            outside = node_id in self.overlay.outside
            tooltip = self.names[node_id] + "\nNot in the model" * outside
            if counts is not None:
                tooltip += f"\n{counted(counts.get(node_id, 0), 'event' if shape.node.kind is Kind.TASK else 'time')}"
            parts.append(svg.node(shape, tooltip, self.marks.get(node_id, svg.UNMARKED), outside))
        return parts

    def bounds(self) -> tuple[int, int, int, int]:
        xs, ys = [0, self.layout.width], [0, self.layout.height]
        for shape in self.overlay.outside.values():
            xs += (shape.x - shape.rx, shape.x + shape.rx)
            ys += (shape.y - shape.ry, shape.y + shape.ry)
        for points, label in self.overlay.routes:
            xs += (label[0] - MARGIN, label[0] + MARGIN, *(x for x, _ in points))
            ys += (y for _, y in points)
        return min(xs), min(ys), max(xs), max(ys)

    def legend_items(self) -> list[tuple[str, str]]:
        marks = (self.marks.get(line.flow.id, svg.UNMARKED) for line in self.layout.lines)
        has_counts = self.conformance is not None and any(mark.text is None for mark in marks)
        entries = [LegendEntry("Model" + ", times taken" * has_counts, svg.BLUE, "line")]
        if self.conformance and has_counts and 0 in self.conformance.flow_counts.values():
            entries.append(LegendEntry("Never taken", svg.UNUSED_BLUE, "line"))
        if self.conformance and self.overlay.routes:
            shown, known = len(self.overlay.routes), len(self.conformance.deviations)
            selection = f" (top {shown:,} of {known:,})" if shown < known else ""
            entries.append(LegendEntry("Deviation" + ", cases" * has_counts + selection, svg.YELLOW, "dashes"))
        if self.overlay.outside:
            entries.append(LegendEntry("Not in the model", svg.YELLOW, "outline"))
        kinds = {shape.node.kind for shape in self.layout.shapes.values()}
        return [*map(item, entries), *(symbol for kind, symbol in GATEWAYS.items() if kind in kinds)]


def _name(shape: Shape) -> str:
    return svg.NAMES.get(shape.node.kind) or escape(shape.node.label or "")
