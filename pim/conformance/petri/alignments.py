"""Aligning every variant of a log with any model, by a search of its states."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from pim.base.progress import Progress, unwatched
from pim.conformance.measures import Accuracy, assemble, variant_fitness
from pim.conformance.overlay import Overlay
from pim.conformance.petri.escaping import PrefixTree
from pim.conformance.petri.faults import play_out
from pim.conformance.petri.flat_net import flat_net
from pim.conformance.petri.hops import Tracker
from pim.conformance.petri.search import NOT_IN_MODEL, UNMATCHED, Aligner
from pim.conformance.petri.states import MAX_STATES, SILENT, StateSpace, Unscorable
from pim.conformance.tree.alignments import Alignments
from pim.conformance.tree.hops import AFTER, EVENT, NO_EVENT, TAIL, Hops
from pim.conformance.tree.net import LOG_MOVE, NODE_IN, Net
from pim.conformance.tree.runs import MODEL_MOVE, TASK, Runs
from pim.conformance.ways import tasks_between
from pim.log.variants import Variants, offsets_of
from pim.model.diagram import Diagram
from pim.model.graph import Kind, TreeGraph
from pim.model.petri import NetGraph, graph_net

MAX_NODES = 5_000  # the overlay has tables for each pair of nodes


@dataclass(frozen=True, eq=False)
class GraphAlignments:
    """Offers what the `Alignments` of a tree do. `traces` and `steps` have positions where those have events."""

    variants: Variants
    model: Diagram
    net: Net
    space: StateSpace
    shortest_run: int
    costs: np.ndarray  # per variant
    traces: list[np.ndarray]  # per variant, its hops
    steps: list[np.ndarray]  # per variant, the tasks of its run
    skipped: dict[tuple[int, int], tuple[int, ...]]  # see `Tracker`
    of_tree: Alignments | None  # those that they follow, if the model is a tree as well

    @property
    def graph(self) -> NetGraph | TreeGraph:
        return self.model.graph

    @property
    def approximated(self) -> np.ndarray:
        return self.of_tree.approximated if self.of_tree else np.empty(0, np.int64)

    @property
    def levels(self) -> np.ndarray:
        """For each event, LOG_MOVE or 0."""
        levels, events = np.full(len(self.variants.events), LOG_MOVE, np.int32), self.runs().steps[:, 1]
        levels[events[events != MODEL_MOVE]] = 0
        return levels

    def runs(self, first: int = 0, stop: int | None = None) -> Runs:
        return Runs(*self._joined(self.steps, [1], first, stop))

    def overlay(self) -> Overlay:
        graph, hops = self.model.graph, Hops(*self._joined(self.traces, [AFTER, EVENT]))
        overlay = Overlay(self.variants, graph, self.net, hops)
        # The overlay counts arrivals. Nothing arrives at a start, and an AND join is passed once for all branches.
        fan_in, first_tails = Counter(flow.target for flow in graph.flows), hops.rows[hops.offsets[:-1], TAIL]
        for vertex, (node, kind, _) in enumerate(graph.nodes):
            if vertex == 0 and kind is not Kind.START:
                overlay.node_counts[node] -= self.variants.case_count
            if kind is Kind.START:
                overlay.node_counts[node] = int(self.variants.counts[first_tails == vertex].sum())
            elif kind is Kind.AND:
                overlay.node_counts[node] //= max(fan_in[node], 1)
        return overlay

    def tasks_between(self, tail: int, head: int) -> list[int]:
        return list(self.skipped.get((tail, head)) or tasks_between(self.net, tail, head))

    def variant_fitness(self) -> np.ndarray:
        return variant_fitness(self.variants, self.shortest_run, self.costs)

    def accuracy(self) -> Accuracy:
        if self.of_tree:
            return self.of_tree.accuracy()
        prefixes, codes = PrefixTree(self.space), _codes(self.space, [node.label for node in self.model.graph.nodes])
        for steps, cases in zip(self.steps, self.variants.counts.tolist(), strict=True):
            prefixes.add(codes[steps[:, TASK]].tolist(), cases)
        return assemble(self.variants, self.space.activities, self.shortest_run, self.costs, prefixes.precision(), True)

    def take(self, variants: np.ndarray) -> "GraphAlignments":
        return replace(
            self,
            variants=self.variants.take(variants),
            costs=self.costs[variants],
            traces=[self.traces[variant] for variant in variants],
            steps=[self.steps[variant] for variant in variants],
            of_tree=self.of_tree and self.of_tree.take(variants),
        )

    def _joined(
        self, tables: list[np.ndarray], columns: list[int], first: int = 0, stop: int | None = None
    ) -> tuple[np.ndarray, np.ndarray]:
        """The rows of several variants and their offsets, with events for the positions in `columns`."""
        lengths = np.array([len(table) for table in tables[first:stop]])
        rows = np.concatenate(tables[first:stop])
        starts = np.repeat(self.variants.offsets[:-1][first:stop], lengths)[:, None]
        rows[:, columns] += np.where(rows[:, columns] == NO_EVENT, 0, starts).astype(np.int32)
        return rows, offsets_of(lengths)


def align_graph(
    variants: Variants,
    model: Diagram,
    of_tree: Alignments | None = None,
    progress: Progress = unwatched,
    max_states: int = MAX_STATES,
) -> tuple[GraphAlignments, list[str]]:
    """Optimal alignments, or those `of_tree` carried over to the graph, and notes on any fault of the model.

    Raises `Unscorable` past the budgets.
    """
    if len(model.graph.nodes) > MAX_NODES:
        raise Unscorable(f"The model has more than {MAX_NODES:,} tasks, gateways and events.")
    graph, petri = model.graph, graph_net(model.graph)
    descriptions = graph.descriptions if isinstance(graph, NetGraph) else {}
    space, notes = play_out(petri, descriptions, lambda: progress(0), max_states)
    net, aligner, codes = flat_net(model, variants.activities), Aligner(space), _codes(space, variants.activities)
    tracker = Tracker(model, petri, net, variants.activities)
    task_nodes = {node.id: vertex for vertex, node in enumerate(graph.nodes) if node.label is not None}
    task_of = np.array([max(task_nodes.get(node, -1) for node in t.nodes) for t in petri.transitions], np.int32)
    tree_codes = _codes(space, [node.label for node in of_tree.graph.nodes]) if of_tree else codes
    costs, traces, steps = np.empty(len(variants), np.int64), [], []
    for variant in range(len(variants)):
        progress(variant / len(variants))
        first, stop = variants.offsets[variant : variant + 2]
        trace = variants.events[first:stop]
        if of_tree:
            run, (_, length) = of_tree.runs(variant, variant + 1)
            tasks, events = run[:length].T
            _, moves, matched = aligner.moves(tree_codes[of_tree.net.vertices[tasks, NODE_IN]])
            positions = np.append(np.where(events == MODEL_MOVE, UNMATCHED, events - first), UNMATCHED)[matched]
            costs[variant] = of_tree.costs[variant]
        else:
            costs[variant], moves, positions = aligner.moves(codes[trace])
        fired, is_task = space.transitions[moves], space.labels[moves] != SILENT
        firings = zip(fired.tolist(), positions.tolist(), strict=True)
        traces.append(np.array(tracker.hops(trace.tolist(), firings), np.int32).reshape(-1, 4))
        steps.append(np.column_stack([task_of[fired[is_task]], positions[is_task]]).astype(np.int32))
    shortest_run, _ = aligner.align(codes[:0])
    return GraphAlignments(
        variants, model, net, space, shortest_run, costs, traces, steps, tracker.skipped, of_tree
    ), notes


def _codes(space: StateSpace, names: list[str | None] | tuple[str, ...]) -> np.ndarray:
    code: dict[str | None, int] = {name: index for index, name in enumerate(space.activities)}
    return np.array([code.get(name, NOT_IN_MODEL) for name in names], np.int32)
