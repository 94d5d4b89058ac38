"""Blue and yellow: how often each flow was taken, and the paths on which cases left the model.

A hop is blue if flows join its ends through gateways alone. All other hops between two nodes make one yellow path.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from pim.base.kernel import inner, kernel
from pim.conformance.tree.hops import HEAD, TAIL, Hops
from pim.conformance.tree.net import NODE_IN, NODE_OUT, Net, walk
from pim.log.variants import Variants
from pim.model.graph import FlowGraph, activity_id

BLUE = -1  # in place of a yellow path's number
FROM_NODE, TO_NODE = range(2)  # columns of Overlay.path_ends
CASES, OCCURRENCES = range(2)  # columns of what `count_groups` returns
FLOW_HEAD = 1  # a column of Net.flows
START_VERTEX = 0


def path_id(source_id: str, target_id: str) -> str:
    return f"deviation_{source_id}__{target_id}"


@dataclass(slots=True)
class Deviation:
    """A yellow path. `source` and `target` are activities, or None at the start, the end and AND gateways."""

    source: str | None
    target: str | None
    source_id: str
    target_id: str
    cases: int
    occurrences: int
    _overlay: "Overlay" = field(repr=False, compare=False)
    _path: int = field(repr=False, compare=False)

    @property
    def id(self) -> str:
        return path_id(self.source_id, self.target_id)

    @property
    def variants(self) -> np.ndarray:
        """Return the variants whose alignment has this path, in rising order."""
        return self._overlay.variants_by_path[self._path]


class Overlay:
    """The counts of all flows and yellow paths of an aligned log.

    Nodes are numbered as in the graph, and after those comes one for each activity of the log.
    Yellow paths are numbered in the order in which the hops first take them.
    """

    def __init__(self, variants: Variants, graph: FlowGraph, net: Net, hops: Hops) -> None:
        self.hops = hops
        self.model_nodes = len(graph.nodes)
        self.node_ids = [node.id for node in graph.nodes] + [activity_id(name) for name in variants.activities]
        self.node_labels = [node.label for node in graph.nodes] + list(variants.activities)
        activity_nodes = self.model_nodes + np.arange(len(variants.activities), dtype=np.int32)
        self.node_out = np.concatenate((net.vertices[:, NODE_OUT], activity_nodes))  # by a hop's tail
        self.node_in = np.concatenate((net.vertices[:, NODE_IN], activity_nodes))  # by a hop's head
        self.hop_paths, self.path_ends = _colour_hops(net, hops.rows, self.node_out, self.node_in, len(self.node_ids))
        self.path_counts = count_groups(self.hop_paths, len(self.path_ends), hops.offsets, variants.counts)
        taken, arrivals = count_passes(net, hops, variants.counts)
        passes = np.zeros(len(self.node_ids), np.int64)
        np.maximum.at(passes, self.node_in, arrivals)  # an AND join is passed once for all its branches
        self.flow_counts = dict(zip([flow.id for flow in graph.flows], taken[: len(graph.flows)].tolist(), strict=True))
        outside_nodes = activity_nodes[net.task_of < 0].tolist()
        self.outside = {self.node_ids[node]: str(self.node_labels[node]) for node in outside_nodes}
        counted = [*range(self.model_nodes), *outside_nodes]
        self.node_counts = dict(zip([self.node_ids[node] for node in counted], passes[counted].tolist(), strict=True))

    def deviations(self) -> list[Deviation]:
        """Return all yellow paths: those with most cases first, and then in reading order."""
        (sources, targets), (cases, occurrences) = self.path_ends.T, self.path_counts.T
        order = np.lexsort((targets, sources, -occurrences, -cases))
        ids, labels = self.node_ids, self.node_labels
        return [
            Deviation(labels[source], labels[target], ids[source], ids[target], cases, occurrences, self, path)
            for path, (source, target), (cases, occurrences) in zip(
                order.tolist(), self.path_ends[order].tolist(), self.path_counts[order].tolist(), strict=True
            )
        ]

    def path_between(self, source_id: str, target_id: str) -> int:
        return self._paths_by_ends[self._nodes_by_id[source_id], self._nodes_by_id[target_id]]

    @cached_property
    def _nodes_by_id(self) -> dict[str, int]:
        """Return each node's number. A task's id comes again among the activities, so the first of each counts."""
        return {node_id: node for node, node_id in reversed(list(enumerate(self.node_ids)))}

    @cached_property
    def _paths_by_ends(self) -> dict[tuple[int, int], int]:
        return {(source, target): path for path, (source, target) in enumerate(self.path_ends.tolist())}

    @cached_property
    def hop_variants(self) -> np.ndarray:
        return np.repeat(np.arange(len(self.hops.offsets) - 1), np.diff(self.hops.offsets))

    @cached_property
    def variants_by_path(self) -> "HopIndex":
        return HopIndex(self.hop_paths, self.hop_variants)


class HopIndex:
    """Looks up the distinct values that the hops of a group have, in rising order. Negative groups are left out."""

    def __init__(self, hop_groups: np.ndarray, hop_values: np.ndarray) -> None:
        grouped, stride = hop_groups >= 0, int(hop_values.max(initial=0)) + 1
        pairs = np.sort(hop_groups[grouped].astype(np.int64) * stride + hop_values[grouped])
        self._groups, self._values = np.divmod(pairs[np.diff(pairs, prepend=-1) > 0], stride)

    def __getitem__(self, group: int) -> np.ndarray:
        return self._values[self._groups.searchsorted(group) : self._groups.searchsorted(group, "right")]


@kernel
def count_groups(hop_groups: np.ndarray, groups: int, offsets: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """Count for each group the CASES that have a hop in it and the OCCURRENCES of such hops.

    Negative groups are ignored.
    """
    totals = np.zeros((groups, 2), np.int64)
    counted_until = np.zeros(groups, np.int64)  # the variants before this one are in the group's cases
    for variant in range(len(counts)):
        for hop in range(offsets[variant], offsets[variant + 1]):
            group = hop_groups[hop]
            if group < 0:
                continue
            totals[group, OCCURRENCES] += counts[variant]
            if counted_until[group] <= variant:
                totals[group, CASES] += counts[variant]
                counted_until[group] = variant + 1
    return totals


@kernel
def _colour_hops(
    net: Net, hops: np.ndarray, node_out: np.ndarray, node_in: np.ndarray, nodes: int
) -> tuple[np.ndarray, np.ndarray]:
    """Return for each hop its yellow path or BLUE, and for each path its two ends."""
    path_between = np.zeros((nodes, nodes), np.int32)  # numbered from 1, so that untouched pages cost no memory
    hop_paths = np.empty(len(hops), np.int32)
    ends = np.empty((min(len(hops), nodes * nodes), 2), np.int32)
    paths = 0
    for hop in range(len(hops)):
        tail, head = hops[hop, TAIL], hops[hop, HEAD]
        if _is_blue(net, tail, head):
            hop_paths[hop] = BLUE
            continue
        source, target = node_out[tail], node_in[head]
        if not path_between[source, target]:
            ends[paths, FROM_NODE], ends[paths, TO_NODE] = source, target
            paths += 1
            path_between[source, target] = paths
        hop_paths[hop] = path_between[source, target] - 1
    return hop_paths, ends[:paths].copy()


@inner
def _is_blue(net: Net, tail: int, head: int) -> bool:
    return max(tail, head) < len(net.vertices) and net.distance[tail, head] == 0


@kernel
def count_passes(net: Net, hops: Hops, counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return how often each flow is taken, and how often each head of a hop is reached, in blue or in yellow."""
    vertices, (rows, offsets) = len(net.vertices), hops
    blue_hops = np.zeros((vertices, vertices), np.int64)
    arrivals = np.zeros(vertices + len(net.task_of), np.int64)
    for variant in range(len(counts)):
        arrivals[START_VERTEX] += counts[variant]
        for hop in range(offsets[variant], offsets[variant + 1]):
            if _is_blue(net, rows[hop, TAIL], rows[hop, HEAD]):
                blue_hops[rows[hop, TAIL], rows[hop, HEAD]] += counts[variant]
            else:
                arrivals[rows[hop, HEAD]] += counts[variant]

    taken = np.zeros(len(net.flows), np.int64)
    way, pending = np.empty(len(taken), np.int32), np.empty((len(taken), 2), np.int32)
    for tail in range(vertices):
        for head in range(vertices):
            if blue_hops[tail, head]:
                for index in range(walk(net, tail, head, way, pending)):
                    taken[way[index]] += blue_hops[tail, head]
    for flow in range(len(taken)):
        arrivals[net.flows[flow, FLOW_HEAD]] += taken[flow]
    return taken, arrivals
