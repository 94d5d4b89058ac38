"""Looks up which variants and cases of an aligned log pass each part of the picture.

A *part* is a node, flow, yellow path or detour, given by its id. A *hop* is one step of a variant from one node of
the picture to the next.
"""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pim.conformance.overlay import BLUE, Deviation
from pim.conformance.result import Conformance
from pim.conformance.tree.hops import HEAD, TAIL
from pim.conformance.tree.net import NODE_IN, SOURCE
from pim.conformance.tree.runs import Runs
from pim.conformance.ways import way
from pim.log.event_log import EventLog
from pim.log.selection import count_per_run
from pim.log.variants import Variants, offsets_of, positions

NO_HOPS = np.empty(0, np.int64)


class HopGroup(NamedTuple):
    """All hops between two vertices. `deviation` is their yellow path, or None if they follow the model."""

    tail: int
    head: int
    hops: np.ndarray
    deviation: Deviation | None


@dataclass(frozen=True, eq=False)
class LogReplay:
    """A log with its alignments.

    Variants are numbered as in `conformance`. If that covers only some of them, `kept` has their numbers in `log`.
    """

    log: EventLog
    conformance: Conformance
    kept: np.ndarray | None = None

    @property
    def variants(self) -> Variants:
        return self.conformance.variants

    @property
    def rows(self) -> np.ndarray:
        return self.conformance.overlay.hops.rows

    @property
    def hop_variants(self) -> np.ndarray:
        return self.conformance.overlay.hop_variants

    @cached_property
    def hop_groups(self) -> list[HopGroup]:
        overlay = self.conformance.overlay
        keys = self.rows[:, TAIL].astype(np.int64) * len(overlay.node_in) + self.rows[:, HEAD]
        order = np.argsort(keys, kind="stable")
        between = {(path.source_id, path.target_id): path for path in self.conformance.deviations}
        hop_groups = []
        for hops in np.split(order, np.flatnonzero(np.diff(keys[order])) + 1):
            tail, head = self.rows[hops[0], [TAIL, HEAD]].tolist()
            ends = overlay.node_ids[overlay.node_out[tail]], overlay.node_ids[overlay.node_in[head]]
            hop_groups.append(HopGroup(tail, head, hops, None if overlay.hop_paths[hops[0]] == BLUE else between[ends]))
        return hop_groups

    @cached_property
    def hop_groups_by_part(self) -> dict[str, list[HopGroup]]:
        """The hops along each flow and yellow path, and those that arrive at each node, by the part's id."""
        graph, net = self.conformance.graph, self.conformance.alignments.net
        found = defaultdict(list)
        for group in self.hop_groups:
            if group.deviation:
                parts = [group.deviation.id, group.deviation.target_id]
            else:
                flows = [graph.flows[flow] for flow in way(net, group.tail, group.head) if flow < len(graph.flows)]
                parts = [part for flow in flows for part in (flow.id, flow.target)]
            for part in dict.fromkeys(parts):
                found[part].append(group)
        found[graph.nodes[0].id] = [group for group in self.hop_groups if group.tail == net.regions[0, SOURCE]]
        return dict(found)

    def hops_at(self, *parts: str) -> np.ndarray:
        """Return the hops that pass these parts. A detour or a long run has one for each time that it begins."""
        along = (group.hops for part in parts for group in self.hop_groups_by_part.get(part, ()))
        firsts = (self.conformance.detours.first_hops(part) for part in parts if part not in self.hop_groups_by_part)
        return np.concatenate([NO_HOPS, *along, *firsts])

    def passes(self, *parts: str) -> np.ndarray:
        """Count for each variant how often one of its cases passes these parts."""
        return np.bincount(self.hop_variants[self.hops_at(*parts)], minlength=len(self.variants))

    def variants_at(self, *parts: str) -> np.ndarray:
        """Return the variants that pass any of the parts, most frequent first."""
        return np.flatnonzero(self.passes(*parts))

    def runs_any(self, activities: Collection[str]) -> np.ndarray:
        """Return for each variant whether the model's side of its alignment has one of these tasks."""
        nodes, vertices = self.conformance.graph.nodes, self.conformance.alignments.net.vertices
        wanted = np.array([node.label in activities for node in nodes])[vertices[:, NODE_IN]]
        steps, offsets = self._runs
        return count_per_run(wanted[steps[: offsets[-1], 0]], offsets) > 0

    @cached_property
    def _runs(self) -> Runs:
        return self.conformance.alignments.runs()

    def case_count(self, variants: np.ndarray) -> int:
        return int(self.variants.counts[variants].sum())

    def in_log(self, variants: np.ndarray) -> np.ndarray:
        return variants if self.kept is None else self.kept[variants]

    def cases_of(self, variants: np.ndarray) -> np.ndarray:
        """Return the cases of each variant in turn, as indices into `log.cases`."""
        order, firsts = self._cases_by_variant
        return order[positions(firsts[self.in_log(variants)], self.variants.counts[variants])]

    @cached_property
    def _cases_by_variant(self) -> tuple[np.ndarray, np.ndarray]:
        assert self.log.cases is not None
        return np.argsort(self.log.cases.variant, kind="stable"), offsets_of(self.log.variants.counts)

    def narrow(self, variants: np.ndarray) -> "LogReplay":
        """Keep only these variants, given in rising order, with the same model and the same alignments."""
        return LogReplay(self.log, Conformance(self.conformance.alignments.take(variants)), self.in_log(variants))
