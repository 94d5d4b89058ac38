"""How well a log conforms to a model."""

from concurrent.futures import ThreadPoolExecutor
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

from pim.base.progress import Progress
from pim.base.wording import score
from pim.conformance.detours import Detours
from pim.conformance.overlay import Deviation, Overlay
from pim.conformance.statements import FalseStatement, false_statements
from pim.conformance.tree.alignments import THREADS_FROM, Alignments, align_variants
from pim.conformance.tree.hops import trace_hops
from pim.conformance.tree.net import NODE_IN
from pim.conformance.tree.runs import MODEL_MOVE
from pim.log.variants import Variants
from pim.model.graph import activity_id, tree_graph
from pim.model.tree import ProcessTree


class MoveKind(StrEnum):
    IN_STEP = "in step"
    LOG = "log move"
    MODEL = "model move"


class Move(NamedTuple):
    kind: MoveKind
    activity: str
    node_id: str
    position: int | None  # in the trace; None for a model move


class Conformance:
    """The result of `pim.align`.

    Public are `cost`, `fitness`, `precision`, `f_score`, `fitting_cases`, `event_coverage`, `exact`, `deviations` and
    `false_statements`.
    """

    def __init__(self, alignments: Alignments) -> None:
        variants = alignments.variants
        self.alignments = alignments
        self.variants = variants
        self.tree = alignments.tree
        self.variant_costs = alignments.costs
        self.graph = tree_graph(alignments.tree)
        if len(variants.events) < THREADS_FROM:
            self.overlay, accuracy = self._overlay(), alignments.accuracy()
        else:
            with ThreadPoolExecutor(1) as pool:
                measuring = pool.submit(alignments.accuracy)
                self.overlay, accuracy = self._overlay(), measuring.result()
        self.accuracy = accuracy
        self.cost, self.fitting_cases, self.exact = accuracy.cost, accuracy.fitting_cases, accuracy.exact
        self.fitness, self.precision, self.f_score = accuracy.fitness, accuracy.precision, accuracy.f_score
        self.event_coverage = accuracy.event_coverage
        self.approximated_cases = int(variants.counts[alignments.approximated].sum())
        self.flow_counts = self.overlay.flow_counts
        self.node_counts = self.overlay.node_counts
        self.outside = self.overlay.outside

    def _overlay(self) -> Overlay:
        variants, net = self.variants, self.alignments.net
        hops = trace_hops(net, variants.events, variants.offsets, self.alignments.levels)
        return Overlay(variants, self.graph, net, hops)

    @cached_property
    def deviations(self) -> list[Deviation]:
        """Every yellow path, most cases first."""
        return self.overlay.deviations()

    @cached_property
    def detours(self) -> Detours:
        return Detours(self.alignments, self.overlay)

    @cached_property
    def false_statements(self) -> list[FalseStatement]:
        return false_statements(self.variants, self.tree)

    def moves(self, variant: int) -> list[Move]:
        """A variant's alignment. Between two matches, log moves come before model moves."""
        trace, first = self.variants.trace(variant), int(self.variants.offsets[variant])
        runs = self.alignments.runs(variant, variant + 1)
        moves: list[Move] = []
        skipped: list[Move] = []
        done = 0
        for task, event in [*runs.steps[: runs.offsets[-1]].tolist(), (None, first + len(trace))]:
            if event == MODEL_MOVE:
                node = self.graph.nodes[self.alignments.net.vertices[task, NODE_IN]]
                skipped.append(Move(MoveKind.MODEL, str(node.label), node.id, None))
                continue
            position = event - first
            moves += [Move(MoveKind.LOG, trace[at], activity_id(trace[at]), at) for at in range(done, position)]
            moves += skipped
            if task is not None:
                moves.append(Move(MoveKind.IN_STEP, trace[position], activity_id(trace[position]), position))
            skipped, done = [], position + 1
        return moves

    def __repr__(self) -> str:
        return (
            f"<Conformance: fitness {score(self.fitness)}, precision {score(self.precision)}, "
            f"{self.fitting_cases:,} of {self.variants.case_count:,} cases fit>"
        )


def align(
    variants: Variants, tree: ProcessTree, approximate: bool = False, progress: Progress | None = None
) -> Conformance:
    return Conformance(align_variants(variants, tree, approximate, progress=progress))
