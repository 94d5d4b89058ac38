"""A model as one visitor inspects it: how their choices change the picture."""

from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

import numpy as np

from pim.conformance.overlay import Deviation, path_id
from pim.conformance.result import Conformance
from pim.conformance.selection import ends_of, unfolded_ends
from pim.discovery.miner import Discovery, Step
from pim.drawing import layers
from pim.drawing.marks import LegendEntry, Mark
from pim.explanation.changes import Changes, changes
from pim.explanation.usage import parts_of
from pim.log.event_log import EventLog
from pim.log.splitting import original_activity
from pim.model.graph import Block, FlowGraph, activity_id, tree_graph
from pim.model.order import labels
from pim.session import results, rules
from pim.session.analysis import Analysis, analyse, recursion
from pim.session.choices import Choices, Layer
from pim.session.scene import Aligned
from pim.session.view import View
from pim.session.workspace import Workspace

LONGEST = 6  # waits that the panel lists, and that the picture keeps in view


@dataclass(eq=False)
class Inspection:
    """Draw `conformance` with `marks` and `legend`, and let the viewer show `highlight`."""

    log: EventLog  # the cases in view
    conformance: Conformance
    whole_log: EventLog  # all cases that the filters keep
    whole: Conformance
    view: View
    model: results.Found
    choices: Choices
    marks: dict[str, Mark] = field(default_factory=dict)
    legend: list[LegendEntry] = field(default_factory=list)
    highlight: list[str] = field(default_factory=list)
    focus: list[str] = field(default_factory=list)  # what should be in view, if not the highlight

    @cached_property
    def analysis(self) -> Analysis:
        return analyse(self.log, self.conformance)

    @cached_property
    def whole_analysis(self) -> Analysis:
        return analyse(self.whole_log, self.whole)

    @cached_property
    def discovery(self) -> Discovery:
        """Return the model of PIM as published at these sliders, also where a refined one is on show."""
        return results.discovery(self.whole.variants, self.view.percentile, self.view.top_k)

    @property
    def root(self) -> Step:
        """Return the recursion that gave the model, before any refinement."""
        return recursion(self.discovery)

    @property
    def weak_blocks(self) -> dict[Block, list[str]]:
        found = self.whole_analysis.weak_blocks(self.root)
        return {self.whole.graph.blocks[gateway]: reasons for gateway, reasons in found.items()}

    @cached_property
    def changes(self) -> Changes:
        assert self.choices.pin
        return changes(tree_graph(self.choices.pin.tree), self.whole.tree_graph)


def inspect(workspace: Workspace, aligned: Aligned) -> Inspection:
    chosen, result = workspace.choices, aligned.shown
    seen = Inspection(
        workspace.log, result, workspace.logs.whole, aligned.whole, workspace.view, workspace.model, chosen
    )
    if check := rules.check_of_arc(workspace, chosen.selected):
        seen.highlight = [str(chosen.selected), *tasks_named(result, (check.rule.first, check.rule.then))]
    elif chosen.selected:
        chosen.selected = _detour_or_path(result, chosen.selected)
        if chosen.selected in result.detours.folds:
            chosen.unfolded = chosen.selected
        seen.highlight = extent(result, chosen.selected, chosen.unfolded)
        chosen.selected = chosen.selected if seen.highlight else None  # The sliders may have removed it.
    if not chosen.selected:
        chosen.unfolded = None
    if (statistic := chosen.layer.statistic) and seen.analysis.times:
        seen.marks, seen.legend = layers.times(seen.analysis.times, statistic)
        seen.focus = list(seen.analysis.times.by_total(seen.analysis.times.waiting))[:LONGEST]
    elif chosen.layer is Layer.WEAK:
        seen.marks, seen.legend = layers.weak(seen.weak_blocks)
    elif chosen.layer is Layer.FALSE:
        seen.marks, seen.legend = layers.misplaced(seen.analysis.misplaced, result.graph.nodes)
        seen.highlight = seen.highlight or seen.analysis.misplaced_nodes(chosen.open_statement)
    elif chosen.pin:
        seen.marks, seen.legend = layers.changed(seen.changes)
    return seen


def _detour_or_path(result: Conformance, part: str) -> str:
    """A yellow path stands for its detour if both have the same cases, so that a panel lists what was clicked."""
    if path := yellow_path(result, part):
        detour = result.detours.most_frequent_on(path.source_id, path.target_id)
        if detour.cases == path.cases and np.array_equal(detour.variants, path.variants):
            return detour.id
    return part


def yellow_path(result: Conformance, part: str | None) -> Deviation | None:
    return next((path for path in result.deviations if path.id == part), None)


def tasks_named(result: Conformance, activities: Collection[str | None]) -> list[str]:
    """Return the ids of the tasks of these activities, with every part of one that is split."""
    return [node.id for node in result.graph.nodes if node.label and original_activity(node.label) in activities]


def extent(result: Conformance, part: str, unfolded: str | None = None) -> list[str]:
    """Return the ids that light up with a part, the most telling first, or none if the picture lacks the part."""
    graph, detours = result.graph, result.detours
    if part in graph.blocks:
        return [part, *parts_of(graph.blocks[part])]
    if detour := detours.get(part):
        passed_over = [task for gap in detour.gaps for task in gap.tasks]
        return _along(graph, ends_of(detours, detour, unfolded), passed_over)
    if fold := detours.folds.get(part):
        return _along(graph, unfolded_ends(detours, fold))
    if path := yellow_path(result, part):
        return _along(graph, [(path.source_id, path.target_id)])
    if part in result.node_counts:
        ends = [(path.source_id, path.target_id) for path in result.deviations]
        ends += [
            pair for fold in detours.folds.values() for pair in pairwise((fold.source_id, fold.id, fold.target_id))
        ]
        flows = (id for flow in graph.flows if part in (flow.source, flow.target) for id in flow)
        return [part, *flows, *(path_id(*pair) for pair in ends if part in pair)]
    return list(next((flow for flow in graph.flows if flow.id == part), ()))


def _along(graph: FlowGraph, paths: list[tuple[str, str]], passed_over: Collection[str] = ()) -> list[str]:
    """Return the ids of yellow paths and of their ends.

    A gateway has no label, so tasks of its block say where a path ends: those that are `passed_over`, or else all.
    """
    parts = [part for source, target in paths for part in (source, path_id(source, target), target)]
    for block in [graph.blocks[part].tree for part in parts if part in graph.blocks]:
        names = labels(block)
        parts += map(activity_id, [name for name in names if name in passed_over] or names)
    return list(dict.fromkeys(parts))
