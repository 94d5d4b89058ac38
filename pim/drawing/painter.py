"""The parts of a picture with their counts and tooltips, for any layout."""

from collections.abc import Mapping, Sequence

from pim.base.wording import counted, share, short
from pim.conformance.result import Conformance
from pim.conformance.selection import Selection, ShownPath
from pim.drawing import legend, svg
from pim.drawing.geometry import Layout, Shape
from pim.drawing.labels import escape, short_count
from pim.drawing.marks import NEUTRAL, Arc, LegendEntry, Mark
from pim.drawing.overlay import lay_over
from pim.drawing.routing.router import CAREFUL_PATHS
from pim.explanation.detour_sentences import Narrator
from pim.model.graph import NodeKind

THINNEST, THICKEST, UNCOUNTED = 0.9, 5.6, 1.6  # widths of lines
BADGE_REACH = 16


def line_width(count: int, cases: int) -> float:
    """Return the width of a line that is taken `count` times.

    Blue and yellow share one scale, on which all cases are the thickest line. A square root keeps the rare apart.
    """
    return THINNEST + (THICKEST - THINNEST) * min(count / max(cases, 1), 1) ** 0.5


class Painter:
    """Writes the SVG of a layout. `gateways` has names for tooltips, by id, where the kind says too little."""

    def __init__(
        self,
        layout: Layout,
        marks: Mapping[str, Mark],
        result: Conformance | None = None,
        selection: Selection | None = None,
        gateways: Mapping[str, str] | None = None,
        arcs: Sequence[Arc] = (),
        shares: Mapping[str, str] | None = None,
    ) -> None:
        self._layout, self._marks, self._result, self._selection = layout, marks, result, selection or Selection()
        self._shares = shares or {}
        self._cases = result.variants.case_count if result else 0
        self._arcs, self._overlay = arcs, lay_over(layout, self._selection, arcs)
        self._shapes = layout.shapes | self._overlay.boxes
        names = {node.id: svg.NAMES.get(node.kind) or node.label or "" for node, *_ in self._shapes.values()}
        self._names = {node_id: escape(name) for node_id, name in (names | dict(gateways or {})).items()}
        # Where a layer puts times on all flows, a count elsewhere would be taken for a time.
        self._shows_counts = result is not None and any(self._mark(line.flow.id).text is None for line in layout.lines)

    def _mark(self, part: str) -> Mark:
        return self._marks.get(part, svg.UNMARKED)

    def _figure(self, part: str, count: int) -> str:
        return self._shares.get(part) or short_count(count)

    def nodes(self) -> list[str]:
        return [self._node(shape) for shape in self._shapes.values()]

    def _node(self, shape: Shape) -> str:
        node_id, result = shape.node.id, self._result
        tooltip, mark = [self._names[node_id]], self._mark(node_id)
        if result is None:
            return svg.node(shape, tooltip[0], mark)
        role: svg.Role = (
            "fold" if node_id in self._selection.folds else "outside" if node_id in self._overlay.boxes else "task"
        )
        if role == "fold":
            _, times = result.detours.fold_counts(self._selection.folds[node_id])
            tooltip += [f"{counted(times, 'run')} of activities that are not in the model"]
        else:
            times = result.node_counts.get(node_id, 0)
            tooltip += ["Not in the model"] if role == "outside" else []
            tooltip += [
                counted(times, "event" if shape.node.kind is NodeKind.TASK else "time"),
                *self._undrawn_text(node_id),
            ]
        has_figure = shape.node.kind is NodeKind.TASK and (self._shows_counts or mark.text)
        return svg.node(shape, "\n".join(tooltip), mark, role, self._figure(node_id, times) if has_figure else "")

    def _undrawn_text(self, node_id: str) -> list[str]:
        counts = {"in": self._selection.undrawn_in[node_id], "out": self._selection.undrawn_out[node_id]}
        texts = [f"{times:,} {way}" for way, times in counts.items() if times]
        return [f"On paths that are not drawn: {', '.join(texts)}"] if texts else []

    def flows(self) -> list[str]:
        parts = []
        for flow, points, label in self._layout.lines:
            mark = self._mark(flow.id)
            tooltip, width, text = f"{self._names[flow.source]} → {self._names[flow.target]}", UNCOUNTED, ""
            if self._result:
                times = self._result.flow_counts.get(flow.id, 0)
                tooltip += f"\nTaken {counted(times, 'time')}" if times else "\nNo case takes this flow"
                width, text = line_width(times, self._cases), self._figure(flow.id, times) if times else ""
                if not times and not mark.colour:
                    mark = mark._replace(colour=svg.UNUSED_BLUE, css_class=f"{mark.css_class} untaken".strip())
            text = text if mark.text is None else mark.text
            parts.append(svg.flow(flow, points, width, text and svg.count(text, label), tooltip, mark))
        return parts

    def deviations(self) -> list[str]:
        """Return the SVG of each yellow path, from the bottom up.

        A path keeps clear of the counts before it, so it may lie on top. The rarest lie underneath.
        """
        if not self._result or not self._selection.paths:
            return []
        narrator, parts = Narrator(self._result), []
        sentences = {
            detour: narrator.describe(detour).sentence for detour in {p.detours[0] for p in self._selection.paths}
        }
        for path, (points, label) in zip(self._selection.paths, self._overlay.routes, strict=True):
            mark = self._mark(path.id)
            figure = self._figure(path.id, path.cases) if self._shows_counts else ""
            text = figure if mark.text is None else mark.text
            tooltip = self._path_tooltip(path, sentences[path.detours[0]])
            width = line_width(path.cases, self._cases)
            badge = text and svg.badge(text, label, "#fff" if mark.colour else svg.PALE_YELLOW)
            parts.append(svg.deviation(path, points, width, badge, tooltip, mark))
        return parts[CAREFUL_PATHS:][::-1] + parts[:CAREFUL_PATHS]

    def _path_tooltip(self, path: ShownPath, sentence: str) -> str:
        """Lead with the number on the path, which also counts the cases that take it on other detours."""
        figures = f"{counted(path.cases, 'case')} ({escape(share(path.cases, self._cases))})"
        lines = [escape(sentence), figures]
        if path.cases != (on_detour := path.detours[0].cases):
            ends = f"{self._names[path.source_id]} → {self._names[path.target_id]}"
            lines = [ends, figures, f"{counted(on_detour, 'case')}: {escape(sentence)}"]
        if path.occurrences > path.cases:
            lines.append(f"This path is taken {path.occurrences:,} times in all")
        return "\n".join(lines)

    def rules(self) -> list[str]:
        return [
            svg.rule(
                (arc.id, source, target),
                points,
                svg.badge(arc.label, label, svg.PALE_GREEN),
                escape(f"Rule: {arc.first} → {arc.then}\n{arc.label}"),
            )
            for arc, source, target, points, label in self._overlay.arcs
        ]

    def bounds(self) -> tuple[int, int, int, int]:
        xs, ys = [0, self._layout.width], [0, self._layout.height]
        for shape in self._overlay.boxes.values():
            xs += (shape.x - shape.rx, shape.x + shape.rx)
            ys += (shape.y - shape.ry, shape.y + shape.ry)
        lines = [(*route, BADGE_REACH) for route in self._overlay.routes]
        lines += [(each.points, each.label, svg.badge_width(each.arc.label) // 2) for each in self._overlay.arcs]
        for points, (x, y), reach in lines:
            xs += (x - reach, x + reach, *(x for x, _ in points))
            ys += (y, *(y for _, y in points))
        return min(xs), min(ys), max(xs), max(ys)

    def legend_items(self) -> list[tuple[str, str]]:
        result, selection, counts = self._result, self._selection, self._shows_counts
        is_recoloured = all(self._mark(part).colour for part in self._shapes)
        blue, yellow = (NEUTRAL, NEUTRAL) if is_recoloured else (svg.BLUE, svg.YELLOW)
        units = (", share of cases",) * 2 if self._shares else (", times taken", ", cases")
        model, deviation = (name + unit * counts for name, unit in zip(("Model", "Deviation"), units, strict=True))
        items = [legend.item(LegendEntry(model, blue, "line"))]
        if result and counts and not all(result.flow_counts[line.flow.id] for line in self._layout.lines):
            items.append(legend.item(LegendEntry("Never taken", svg.UNUSED_BLUE, "line")))
        if result and selection.paths:
            shown, known = len(selection.detours), len(result.detours)
            deviation += f" ({shown:,} of {known:,} detours)" if shown < known else ""
            items.append(legend.item(LegendEntry(deviation, yellow, "dashes")))
        if self._overlay.boxes:
            items.append(legend.item(LegendEntry("Not in the model", yellow, "outline")))
        if selection.folds:
            items.append(legend.FOLD)
        drawn = {placed.arc for placed in self._overlay.arcs}
        rules = (
            "Rule" if arc in drawn else f"Rule, not drawn: {short(arc.first, 24)} → {short(arc.then, 24)}, {arc.label}"
            for arc in self._arcs
        )
        items += (legend.item(LegendEntry(text, svg.GREEN, "dots")) for text in dict.fromkeys(rules))
        kinds = {shape.node.kind for shape in self._layout.shapes.values()}
        return items + [symbol for kind, symbol in legend.GATEWAYS.items() if kind in kinds]
