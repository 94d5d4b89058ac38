"""Aligning every variant of a log with a tree, and the measures that follow."""

from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

import numpy as np

from pim.base.progress import Progress, unwatched
from pim.base.threads import in_parallel
from pim.conformance.measures import Accuracy, assemble, variant_fitness
from pim.conformance.overlay import Overlay
from pim.conformance.tree.exact import OVER_BUDGET, STEPS_PER_EVENT, align_exactly
from pim.conformance.tree.hops import trace_hops
from pim.conformance.tree.linear_time import align_visually
from pim.conformance.tree.net import Net, compile_net
from pim.conformance.tree.precision import precision
from pim.conformance.tree.runs import Runs, model_runs
from pim.conformance.ways import tasks_between
from pim.log.variants import Variants, positions
from pim.model.diagram import Model
from pim.model.graph import TreeGraph, tree_graph
from pim.model.tree import ProcessTree

THREADS_FROM = 8_000  # events of the variants; with fewer, waking a thread takes longer than it saves
FEWEST_BATCHES = 6  # so that the threads finish together
BATCH_EVENTS = 16_000  # at most, so that a large log shows progress


@dataclass(frozen=True, eq=False)
class Alignments:
    variants: Variants
    tree: ProcessTree
    net: Net
    levels: np.ndarray  # per event of the variants; see `marking`
    costs: np.ndarray  # per variant
    approximated: np.ndarray  # the variants that have a visual alignment
    drawn_as: Model | None = None  # the model as it was given, which may have the coordinates of a file

    @property
    def model(self) -> Model:
        return self.drawn_as or self.tree

    @property
    def behaviour(self) -> ProcessTree:
        return self.tree

    @property
    def graph(self) -> TreeGraph:
        return tree_graph(self.tree)

    def overlay(self) -> Overlay:
        hops = trace_hops(self.net, self.variants.events, self.variants.offsets, self.levels)
        return Overlay(self.variants, self.graph, self.net, hops)

    def tasks_between(self, tail: int, head: int) -> list[int]:
        return tasks_between(self.net, tail, head)

    def take(self, variants: np.ndarray) -> "Alignments":
        """Return the alignments of some variants, which are given in rising order."""
        return replace(
            self,
            variants=self.variants.take(variants),
            levels=self.levels[positions(self.variants.offsets[variants], self.variants.lengths[variants])],
            costs=self.costs[variants],
            approximated=np.flatnonzero(np.isin(variants, self.approximated)),
        )

    def runs(self, first: int = 0, stop: int | None = None) -> Runs:
        offsets = self.variants.offsets[first : None if stop is None else stop + 1]
        return model_runs(self.net, self.variants.events, offsets, self.levels, self.costs[first:stop])

    def variant_fitness(self) -> np.ndarray:
        return variant_fitness(self.variants, self.tree.shortest_run, self.costs)

    def accuracy(self) -> Accuracy:
        precise, exact = precision(self.net, self.runs(), self.variants.counts, np.inf), not len(self.approximated)
        return assemble(self.variants, self.tree.activities, self.tree.shortest_run, self.costs, precise, exact)


def align_variants(
    variants: Variants,
    tree: ProcessTree,
    approximate: bool = False,
    steps_per_event: int = STEPS_PER_EVENT,
    progress: Progress | None = None,
) -> Alignments:
    """Align each variant optimally. Use the linear-time aligner on request, or where a trace takes too many steps."""
    net = compile_net(tree, variants.activities)
    levels, costs = np.empty(len(variants.events), np.int32), np.full(len(variants), OVER_BUDGET, np.int64)

    def align_batch(first: int, stop: int) -> np.ndarray:
        if not approximate:
            offsets = variants.offsets[first : stop + 1]
            align_exactly(net, variants.events, offsets, levels, costs[first:stop], steps_per_event)
        approximated = first + np.flatnonzero(costs[first:stop] == OVER_BUDGET)
        if len(approximated):
            align_visually(net, variants.events, variants.offsets, approximated, levels, costs)
        return approximated

    if len(variants.events) < THREADS_FROM:
        return Alignments(variants, tree, net, levels, costs, align_batch(0, len(variants)))
    stride = min(len(variants.events) // FEWEST_BATCHES + 1, BATCH_EVENTS)
    starts = variants.offsets.searchsorted(np.arange(0, len(variants.events), stride))
    batches = [partial(align_batch, *bounds) for bounds in pairwise(sorted({*starts.tolist(), len(variants)}))]
    return Alignments(variants, tree, net, levels, costs, np.concatenate(in_parallel(batches, progress or unwatched)))
