"""How well a log conforms to a model."""

from collections.abc import Sequence
from dataclasses import replace
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

from pim.base.errors import InputError
from pim.base.progress import Progress, unwatched
from pim.base.threads import in_parallel
from pim.base.wording import score
from pim.conformance.detours import Detours
from pim.conformance.overlay import Deviation
from pim.conformance.petri.alignments import GraphAlignments, align_graph
from pim.conformance.petri.states import MAX_STATES, Unscorable
from pim.conformance.statements import FalseStatement, false_statements
from pim.conformance.tree.alignments import THREADS_FROM, Alignments, align_variants
from pim.conformance.tree.net import NODE_IN
from pim.conformance.tree.runs import MODEL_MOVE
from pim.log.variants import Variants
from pim.model.diagram import Model, plain_tree
from pim.model.graph import TreeGraph, activity_id
from pim.model.tree import ProcessTree

STATES_FOR_A_PICTURE = 50_000  # a tree needs its states only to be shown as its author drew it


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

    def __init__(self, alignments: Alignments | GraphAlignments, notes: Sequence[str] = ()) -> None:
        variants = alignments.variants
        self.alignments = alignments
        self.variants = variants
        self.model = alignments.model
        self.notes = tuple(notes)  # on faults of the model
        self.variant_costs = alignments.costs
        if len(variants.events) < THREADS_FROM:
            self.overlay, accuracy = alignments.overlay(), alignments.accuracy()
        else:
            self.overlay, accuracy = in_parallel([alignments.overlay, alignments.accuracy])
        self.graph, self.accuracy = alignments.graph, accuracy
        self.cost, self.fitting_cases, self.exact = accuracy.cost, accuracy.fitting_cases, accuracy.exact
        self.fitness, self.precision, self.f_score = accuracy.fitness, accuracy.precision, accuracy.f_score
        self.event_coverage = accuracy.event_coverage
        self.approximated_cases = int(variants.counts[alignments.approximated].sum())
        self.flow_counts = self.overlay.flow_counts
        self.node_counts = self.overlay.node_counts
        self.outside = self.overlay.outside

    @property
    def tree(self) -> ProcessTree:
        """For code that only meets mined models. A user's own `model` need not be a tree."""
        assert isinstance(self.model, ProcessTree)
        return self.model

    @property
    def tree_graph(self) -> TreeGraph:
        """The graph of `tree`."""
        assert isinstance(self.graph, TreeGraph)
        return self.graph

    @cached_property
    def deviations(self) -> list[Deviation]:
        """Every yellow path, most cases first."""
        return self.overlay.deviations()

    @cached_property
    def detours(self) -> Detours:
        return Detours(self.alignments, self.overlay)

    @cached_property
    def false_statements(self) -> list[FalseStatement]:
        alignments = self.alignments
        return false_statements(
            self.variants, alignments.tree if isinstance(alignments, Alignments) else alignments.space
        )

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


def align(variants: Variants, model: Model, approximate: bool = False, progress: Progress | None = None) -> Conformance:
    """A tree with each activity once has aligners of its own. Any other model is searched state by state, exactly."""
    if isinstance(model, ProcessTree):
        return Conformance(align_variants(variants, model, approximate, progress=progress))
    tree = plain_tree(model)
    of_tree = align_variants(variants, tree, approximate, progress=progress) if tree else None
    if of_tree and isinstance(model.graph, TreeGraph):
        return Conformance(replace(of_tree, diagram=model))
    try:
        max_states = STATES_FOR_A_PICTURE if of_tree else MAX_STATES
        return Conformance(*align_graph(variants, model, of_tree, progress or unwatched, max_states))
    except Unscorable as error:
        if not of_tree:
            raise InputError(str(error)) from None
        return Conformance(of_tree, ["The model has too many states to follow its drawing, so it is laid out anew."])
