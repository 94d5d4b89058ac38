"""How well a log conforms to a model."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

from pim.base.progress import Progress, unwatched
from pim.base.threads import in_parallel
from pim.base.wording import score
from pim.conformance.detours import Detours
from pim.conformance.overlay import Deviation
from pim.conformance.petri.alignments import StateAlignments, align_states
from pim.conformance.petri.faults import play_out
from pim.conformance.petri.on_diagram import DiagramAlignments, on_diagram
from pim.conformance.petri.states import StateSpace, Unscorable
from pim.conformance.statements import FalseStatement, false_statements
from pim.conformance.tree.alignments import THREADS_FROM, Alignments, align_variants
from pim.conformance.tree.net import NODE_IN
from pim.conformance.tree.runs import MODEL_MOVE
from pim.log.variants import Variants
from pim.model.diagram import Diagram, Model, diagram_of, plain_tree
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

    def __init__(self, alignments: Alignments | DiagramAlignments, notes: Sequence[str] = ()) -> None:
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
        """Return the model as a tree. Only code for mined models may ask, as a user's own model need not be one."""
        assert isinstance(self.model, ProcessTree)
        return self.model

    @property
    def tree_graph(self) -> TreeGraph:
        assert isinstance(self.graph, TreeGraph)
        return self.graph

    @cached_property
    def deviations(self) -> list[Deviation]:
        """Return every yellow path, most cases first."""
        return self.overlay.deviations()

    @cached_property
    def detours(self) -> Detours:
        return Detours(self.alignments, self.overlay)

    @cached_property
    def false_statements(self) -> list[FalseStatement]:
        return false_statements(self.variants, self.alignments.behaviour)

    def moves(self, variant: int) -> list[Move]:
        """Return a variant's alignment. Between two matches, log moves come before model moves."""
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


def align_model(
    variants: Variants,
    model: Model,
    approximate: bool = False,
    progress: Progress = unwatched,
    states_of: Callable[[Diagram, Progress], StateSpace] = play_out,
) -> Alignments | StateAlignments:
    """Align the log with any model. This is the one place that chooses between the two aligners.

    A tree with each activity once has the fast one. Any other model is searched state by state, always exactly.
    Raises `Unscorable` if that takes more than the limits allow, or if no run of the model ends.
    """
    if tree := plain_tree(model):
        return align_variants(variants, tree, approximate, progress=progress)
    return align_states(variants, states_of(diagram_of(model), progress), progress)


def align(variants: Variants, model: Model, approximate: bool = False, progress: Progress | None = None) -> Conformance:
    """Align the log with any model, and lay the alignments on the model's picture."""
    progress, diagram = progress or unwatched, diagram_of(model)
    found = align_model(variants, model, approximate, progress)
    if isinstance(found, StateAlignments):
        return Conformance(on_diagram(found, model, found.behaviour, progress), found.behaviour.notes)
    if diagram.graph == found.graph:
        return Conformance(replace(found, drawn_as=model))
    try:
        return Conformance(on_diagram(found, model, play_out(diagram, progress, STATES_FOR_A_PICTURE), progress))
    except Unscorable:
        return Conformance(found, ["The model has too many states to follow its drawing, so it is laid out anew."])
