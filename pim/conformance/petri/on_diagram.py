"""Laying alignments on the diagram of a model that is not drawn as a tree, so that its overlay can be shown."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from pim.base.progress import Progress
from pim.conformance.measures import Accuracy
from pim.conformance.overlay import Overlay
from pim.conformance.petri.alignments import StateAlignments, codes_of
from pim.conformance.petri.flat_net import flat_net
from pim.conformance.petri.hops import Tracker
from pim.conformance.petri.search import UNMATCHED, Aligner
from pim.conformance.petri.states import SILENT, StateSpace, Unscorable
from pim.conformance.tree.alignments import Alignments
from pim.conformance.tree.hops import AFTER, EVENT, NO_EVENT, TAIL, Hops
from pim.conformance.tree.net import LOG_MOVE, NODE_IN, Net
from pim.conformance.tree.runs import MODEL_MOVE, Runs
from pim.conformance.ways import tasks_between
from pim.log.variants import Variants, offsets_of
from pim.model.diagram import Model, diagram_of
from pim.model.graph import FlowGraph, NodeKind
from pim.model.tree import ProcessTree

MAX_NODES = 5_000  # the overlay has tables for each pair of nodes


@dataclass(frozen=True, eq=False)
class DiagramAlignments:
    """Alignments with the same methods as those of a tree. `traces` and `steps` have positions in place of events."""

    found: Alignments | StateAlignments  # what the aligner returned
    model: Model
    net: Net
    traces: list[np.ndarray]  # per variant, its hops
    steps: list[np.ndarray]  # per variant, the tasks of its run
    skipped: dict[tuple[int, int], tuple[int, ...]]  # see `Tracker`

    @property
    def variants(self) -> Variants:
        return self.found.variants

    @property
    def costs(self) -> np.ndarray:
        return self.found.costs

    @property
    def approximated(self) -> np.ndarray:
        return self.found.approximated

    @property
    def behaviour(self) -> ProcessTree | StateSpace:
        return self.found.behaviour

    @property
    def graph(self) -> FlowGraph:
        return diagram_of(self.model).graph

    @property
    def levels(self) -> np.ndarray:
        """Return for each event LOG_MOVE if no task matches it, and else 0."""
        levels, events = np.full(len(self.variants.events), LOG_MOVE, np.int32), self.runs().steps[:, 1]
        levels[events[events != MODEL_MOVE]] = 0
        return levels

    def runs(self, first: int = 0, stop: int | None = None) -> Runs:
        return Runs(*self._joined(self.steps, [1], first, stop))

    def overlay(self) -> Overlay:
        graph, hops = self.graph, Hops(*self._joined(self.traces, [AFTER, EVENT]))
        overlay = Overlay(self.variants, graph, self.net, hops)
        # The overlay counts arrivals. Nothing arrives at a start, and an AND join is passed once for all branches.
        fan_in, first_tails = Counter(flow.target for flow in graph.flows), hops.rows[hops.offsets[:-1], TAIL]
        for vertex, (node, kind, _) in enumerate(graph.nodes):
            if vertex == 0 and kind is not NodeKind.START:
                overlay.node_counts[node] -= self.variants.case_count
            if kind is NodeKind.START:
                overlay.node_counts[node] = int(self.variants.counts[first_tails == vertex].sum())
            elif kind is NodeKind.AND:
                overlay.node_counts[node] //= max(fan_in[node], 1)
        return overlay

    def tasks_between(self, tail: int, head: int) -> list[int]:
        return list(self.skipped.get((tail, head)) or tasks_between(self.net, tail, head))

    def variant_fitness(self) -> np.ndarray:
        return self.found.variant_fitness()

    def accuracy(self) -> Accuracy:
        return self.found.accuracy()

    def take(self, variants: np.ndarray) -> "DiagramAlignments":
        traces, steps = ([tables[variant] for variant in variants] for tables in (self.traces, self.steps))
        return replace(self, found=self.found.take(variants), traces=traces, steps=steps)

    def _joined(
        self, tables: list[np.ndarray], columns: list[int], first: int = 0, stop: int | None = None
    ) -> tuple[np.ndarray, np.ndarray]:
        """Return the rows of several variants and their offsets, with events in place of the positions in `columns`."""
        lengths = np.array([len(table) for table in tables[first:stop]])
        rows = np.concatenate(tables[first:stop])
        starts = np.repeat(self.variants.offsets[:-1][first:stop], lengths)[:, None]
        rows[:, columns] += np.where(rows[:, columns] == NO_EVENT, 0, starts).astype(np.int32)
        return rows, offsets_of(lengths)


def on_diagram(
    found: Alignments | StateAlignments, model: Model, space: StateSpace, progress: Progress
) -> DiagramAlignments:
    """Follow the tokens of each alignment through the diagram, whose states are `space`."""
    variants, diagram = found.variants, diagram_of(model)
    if len(diagram.graph.nodes) > MAX_NODES:
        raise Unscorable(f"The model has more than {MAX_NODES:,} tasks, gateways and events.")
    net = flat_net(diagram, variants.activities)
    tracker = Tracker(diagram, net, variants.activities)
    task_nodes = {node.id: vertex for vertex, node in enumerate(diagram.graph.nodes) if node.label is not None}
    task_of = np.array([max(task_nodes.get(node, -1) for node in t.nodes) for t in diagram.net.transitions], np.int32)
    all_moves = found.moves if isinstance(found, StateAlignments) else _moves_of_tree(found, space)
    traces, steps = [], []
    for variant, (moves, positions) in enumerate(all_moves):
        progress(variant / len(variants))
        trace = variants.events[slice(*variants.offsets[variant : variant + 2])]
        fired, is_task = space.transitions[moves], space.labels[moves] != SILENT
        firings = zip(fired.tolist(), positions.tolist(), strict=True)
        traces.append(np.array(tracker.hops(trace.tolist(), firings), np.int32).reshape(-1, 4))
        steps.append(np.column_stack([task_of[fired[is_task]], positions[is_task]]).astype(np.int32))
    return DiagramAlignments(found, model, net, traces, steps, tracker.skipped)


def _moves_of_tree(found: Alignments, space: StateSpace) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Yield for each variant the moves through `space` that make the same run as its alignment with the tree."""
    aligner, codes = Aligner(space), codes_of(space, [node.label for node in found.graph.nodes])
    for variant, first in enumerate(found.variants.offsets[:-1].tolist()):
        run, (_, length) = found.runs(variant, variant + 1)
        tasks, events = run[:length].T
        _, moves, matched = aligner.align(codes[found.net.vertices[tasks, NODE_IN]])
        yield moves, np.append(np.where(events == MODEL_MOVE, UNMATCHED, events - first), UNMATCHED)[matched]
