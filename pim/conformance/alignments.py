"""Aligning every variant of a log with a tree, and the measures that follow."""

from dataclasses import dataclass

import numpy as np

from pim.conformance.exact import OVER_BUDGET, STEPS_PER_EVENT, align_exactly
from pim.conformance.net import Net, compile_net
from pim.conformance.runs import Runs, model_runs
from pim.conformance.visual import align_visually
from pim.log.variants import Variants
from pim.model.tree import ProcessTree


@dataclass(frozen=True, eq=False)
class Alignments:
    variants: Variants
    tree: ProcessTree
    net: Net
    levels: np.ndarray  # per event of the variants; see `marking`
    costs: np.ndarray  # per variant
    approximated: np.ndarray  # the variants that have a visual alignment

    def runs(self, first: int = 0, stop: int | None = None) -> Runs:
        offsets = self.variants.offsets[first : None if stop is None else stop + 1]
        return model_runs(self.net, self.variants.events, offsets, self.levels, self.costs[first:stop])

    def variant_fitness(self) -> np.ndarray:
        return 1 - self.costs / np.maximum(1, self.variants.lengths + self.tree.shortest_run)

    def fitness(self) -> float:
        return 1 - float((self.variants.counts * (1 - self.variant_fitness())).sum()) / self.variants.case_count

    def event_coverage(self) -> float:
        events = self.variants.event_count
        return int(self.variants.frequencies[self.net.task_of >= 0].sum()) / events if events else 1.0


def align_variants(
    variants: Variants, tree: ProcessTree, approximate: bool = False, steps_per_event: int = STEPS_PER_EVENT
) -> Alignments:
    """Optimal alignments, with visual ones on request or where a trace runs out of steps."""
    net = compile_net(tree, variants.activities)
    levels, costs = np.empty(len(variants.events), np.int32), np.full(len(variants), OVER_BUDGET, np.int64)
    if not approximate:
        align_exactly(net, variants.events, variants.offsets, levels, costs, steps_per_event)
    approximated = np.flatnonzero(costs == OVER_BUDGET)
    if len(approximated):
        align_visually(net, variants.events, variants.offsets, approximated, levels, costs)
    return Alignments(variants, tree, net, levels, costs, approximated)


def f_score(fitness: float, precision: float) -> float:
    return 2 * fitness * precision / (fitness + precision) if fitness + precision > 0 else 0.0
