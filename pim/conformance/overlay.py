"""Blue and yellow: how often each flow was taken, and the paths on which cases left the model."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from pim.base.kernel import kernel
from pim.conformance.tree.hops import HEAD, TAIL, Hops
from pim.conformance.tree.net import NODE_IN, NODE_OUT, Net, walk
from pim.log.variants import Variants
from pim.model.graph import TreeGraph, activity_id

BLUE = -1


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
        return f"deviation_{self.source_id}__{self.target_id}"

    @property
    def variants(self) -> np.ndarray:
        """The variants whose alignment has this path, in rising order."""
        paths, variants = self._overlay.variants_by_path
        return variants[np.searchsorted(paths, self._path) : np.searchsorted(paths, self._path, "right")]


class Overlay:
    """Nodes are numbered as in the graph; after those comes one for each activity of the log."""

    def __init__(self, variants: Variants, graph: TreeGraph, net: Net, hops: Hops) -> None:
        self.hops = hops
        self.node_ids = [node.id for node in graph.nodes] + [activity_id(name) for name in variants.activities]
        self._names = [node.label for node in graph.nodes] + list(variants.activities)
        outside = len(graph.nodes) + np.arange(len(variants.activities), dtype=np.int32)
        self.node_out = np.concatenate((net.vertices[:, NODE_OUT], outside))  # by a hop's tail
        self.node_in = np.concatenate((net.vertices[:, NODE_IN], outside))  # by a hop's head
        self.hop_paths, self._paths, flows, passes = _tally(
            net, hops.rows, hops.offsets, variants.counts, self.node_out, self.node_in, len(self.node_ids)
        )
        self.flow_counts = dict(zip([flow.id for flow in graph.flows], flows.tolist(), strict=True))
        self.outside = {
            self.node_ids[len(graph.nodes) + code]: variants.activities[code]
            for code in np.flatnonzero(net.task_of < 0).tolist()
        }
        counted = zip(self.node_ids, passes.tolist(), strict=True)
        self.node_counts = {node.id: count for node, count in zip(graph.nodes, passes.tolist(), strict=False)}
        self.node_counts |= {id: count for id, count in counted if id in self.outside}

    def deviations(self) -> list[Deviation]:
        """Most cases first, then in reading order."""
        source, target, cases, occurrences = self._paths.T
        order = np.lexsort((target, source, -occurrences, -cases))
        ids, names = self.node_ids, self._names
        return [
            Deviation(names[source], names[target], ids[source], ids[target], cases, occurrences, self, path)
            for path, (source, target, cases, occurrences) in zip(
                order.tolist(), self._paths[order].tolist(), strict=True
            )
        ]

    @cached_property
    def hop_variants(self) -> np.ndarray:
        return np.repeat(np.arange(len(self.hops.offsets) - 1), np.diff(self.hops.offsets))

    @cached_property
    def variants_by_path(self) -> tuple[np.ndarray, np.ndarray]:
        """The distinct pairs of a yellow path and a variant, sorted."""
        yellow, stride = self.hop_paths != BLUE, len(self.hops.offsets)
        pairs = np.sort(self.hop_paths[yellow].astype(np.int64) * stride + self.hop_variants[yellow])
        return np.divmod(pairs[np.diff(pairs, prepend=-1) > 0], stride)


@kernel
def _tally(
    net: Net,
    hops: np.ndarray,
    offsets: np.ndarray,
    counts: np.ndarray,
    node_out: np.ndarray,
    node_in: np.ndarray,
    nodes: int,
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Each hop's yellow path or BLUE; each path's ends, cases and occurrences; the counts of flows and of nodes."""
    vertices = len(net.vertices)
    blue = np.zeros((vertices, vertices), np.int64)
    path_between = np.zeros((nodes, nodes), np.int32)  # numbered from 1
    hop_paths = np.empty(len(hops), np.int32)
    paths = np.zeros((min(len(hops), nodes * nodes), 4), np.int64)
    last_variant = np.zeros(len(paths), np.int64)
    found = 0
    for variant in range(len(counts)):
        for hop in range(offsets[variant], offsets[variant + 1]):
            tail, head = hops[hop, TAIL], hops[hop, HEAD]
            if tail < vertices and head < vertices and net.distance[tail, head] == 0:
                blue[tail, head] += counts[variant]
                hop_paths[hop] = BLUE
                continue
            source, target = node_out[tail], node_in[head]
            if not path_between[source, target]:
                paths[found, 0], paths[found, 1] = source, target
                path_between[source, target] = found = found + 1
            path = hop_paths[hop] = path_between[source, target] - 1
            paths[path, 2] += counts[variant] * (last_variant[path] != variant + 1)
            paths[path, 3] += counts[variant]
            last_variant[path] = variant + 1

    flows = np.zeros(len(net.flows), np.int64)
    way, pending = np.empty(len(flows), np.int32), np.empty((len(flows), 2), np.int32)
    for tail in range(vertices):
        for head in range(vertices):
            for index in range(walk(net, tail, head, way, pending) if blue[tail, head] else 0):
                flows[way[index]] += blue[tail, head]
    arrivals = np.zeros(len(node_in), np.int64)
    for flow in range(len(flows)):
        arrivals[net.flows[flow, 1]] += flows[flow]
    for variant in range(len(counts)):
        arrivals[0] += counts[variant]  # the start
        for hop in range(offsets[variant], offsets[variant + 1]):
            if hop_paths[hop] != BLUE:
                arrivals[hops[hop, HEAD]] += counts[variant]
    passes = np.zeros(nodes, np.int64)
    for vertex in range(len(arrivals)):  # an AND join is passed once for all its branches
        passes[node_in[vertex]] = max(passes[node_in[vertex]], arrivals[vertex])
    return hop_paths, paths[:found].copy(), flows, passes
