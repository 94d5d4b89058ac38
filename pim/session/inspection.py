"""A model as one visitor inspects it: how their choices change the picture."""

from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

from pim.base.wording import counted, share
from pim.conformance.overlay import path_id
from pim.conformance.result import Conformance
from pim.conformance.selection import ends_of, unfolded_ends
from pim.discovery.miner import Discovery, Step
from pim.drawing import layers
from pim.drawing.marks import LegendEntry, Mark
from pim.explanation.changes import Changes, changes
from pim.explanation.usage import parts_of
from pim.log.event_log import EventLog
from pim.model.graph import Block, FlowGraph, activity_id, tree_graph
from pim.model.order import labels
from pim.model.tree import ProcessTree
from pim.session.analysis import Analysis, analyse, recursion
from pim.session.choices import Choices, Layer

LONGEST = 6  # waits that the panel lists, and that the picture keeps in view


@dataclass(eq=False)
class Inspection:
    """Draw `conformance` with `marks` and `legend`, and let the viewer show `highlight` and `status`."""

    log: EventLog
    discovery: Discovery
    whole: Conformance
    choices: Choices
    mined: ProcessTree  # the miner's own model, plain or refined, before any edit by hand
    marks: dict[str, Mark] = field(default_factory=dict)
    legend: list[LegendEntry] = field(default_factory=list)
    highlight: list[str] = field(default_factory=list)
    focus: list[str] = field(default_factory=list)  # what should be in view, if not the highlight

    @cached_property
    def whole_analysis(self) -> Analysis:
        return analyse(self.log, self.whole)

    @cached_property
    def analysis(self) -> Analysis:
        """Of the cases in view."""
        narrowing = self.choices.narrowing
        return analyse(self.log, self.whole, narrowing.variants if narrowing else None)

    @property
    def conformance(self) -> Conformance:
        return self.analysis.replay.conformance if self.choices.narrowing else self.whole

    @property
    def status(self) -> str:
        if not self.choices.narrowing:
            return ""
        shown, cases = self.conformance.variants.case_count, self.log.variants.case_count
        return f"Showing {shown:,} of {counted(cases, 'case')} ({share(shown, cases)})"

    @property
    def root(self) -> Step:
        """The recursion that gave the model, before any refinement."""
        return recursion(self.discovery)

    @property
    def weak_blocks(self) -> dict[Block, list[str]]:
        found = self.whole_analysis.weak_blocks(self.root)
        return {self.whole.graph.blocks[gateway]: reasons for gateway, reasons in found.items()}

    @cached_property
    def changes(self) -> Changes:
        assert self.choices.pin
        return changes(tree_graph(self.choices.pin.tree), self.whole.tree_graph)


def inspect(
    log: EventLog, discovery: Discovery, result: Conformance, chosen: Choices, mined: ProcessTree | None = None
) -> Inspection:
    """`discovery` is the plain miner's, also where `result` is of a refined model."""
    chosen.follow(log)
    view = Inspection(log, discovery, result, chosen, mined or result.tree)
    if chosen.selected:
        if chosen.selected in view.conformance.detours.folds:
            chosen.unfolded = chosen.selected
        view.highlight = extent(view.conformance, chosen.selected, chosen.unfolded)
        chosen.selected = chosen.selected if view.highlight else None  # the sliders may have removed it
    if not chosen.selected:
        chosen.unfolded = None
    if (statistic := chosen.layer.statistic) and view.analysis.times:
        view.marks, view.legend = layers.times(view.analysis.times, statistic)
        view.focus = list(view.analysis.times.by_total(view.analysis.times.waiting))[:LONGEST]
    elif chosen.layer is Layer.WEAK:
        view.marks, view.legend = layers.weak(view.weak_blocks)
    elif chosen.layer is Layer.FALSE:
        view.marks, view.legend = layers.misplaced(view.whole_analysis.misplaced, result.graph.nodes)
        view.highlight = view.highlight or view.whole_analysis.doubted_tasks(chosen.doubted)
    elif chosen.pin:
        view.marks, view.legend = layers.changed(view.changes)
    return view


def extent(result: Conformance, part: str, unfolded: str | None = None) -> list[str]:
    """What lights up with a part, the most telling first; nothing if the model and its cases do not have it."""
    graph, detours = result.graph, result.detours
    if part in graph.blocks:
        return [part, *parts_of(graph.blocks[part])]
    if detour := detours.get(part):
        passed_over = [task for gap in detour.gaps for task in gap.tasks]
        return _along(graph, ends_of(detours, detour, unfolded), passed_over)
    if fold := detours.folds.get(part):
        return _along(graph, unfolded_ends(detours, fold))
    if part in result.node_counts:
        ends = [(path.source_id, path.target_id) for path in result.deviations]
        ends += [
            pair for fold in detours.folds.values() for pair in pairwise((fold.source_id, fold.id, fold.target_id))
        ]
        flows = (id for flow in graph.flows if part in (flow.source, flow.target) for id in flow)
        return [part, *flows, *(path_id(*pair) for pair in ends if part in pair)]
    return list(next((flow for flow in graph.flows if flow.id == part), ()))


def _along(graph: FlowGraph, paths: list[tuple[str, str]], passed_over: Collection[str] = ()) -> list[str]:
    """Yellow paths with their ends.

    A gateway has no label, so tasks of its block say where a path ends: those that are `passed_over`, or else all.
    """
    parts = [part for source, target in paths for part in (source, path_id(source, target), target)]
    for block in [graph.blocks[part].tree for part in parts if part in graph.blocks]:
        names = labels(block)
        parts += map(activity_id, [name for name in names if name in passed_over] or names)
    return list(dict.fromkeys(parts))
