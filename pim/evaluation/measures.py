"""The measures of any model on a log, for trees and graphs alike."""

from dataclasses import dataclass

from pim.base.progress import Progress, unwatched
from pim.conformance.measures import Accuracy
from pim.conformance.petri.replay import replay
from pim.conformance.petri.states import StateSpace, Unsafe, Unscorable, explore
from pim.conformance.tree.alignments import align_variants
from pim.evaluation.inclusive_joins import explore_inclusively
from pim.log.variants import Variants
from pim.model.diagram import complexity, has_unique_labels
from pim.model.graph import FlowGraph, tree_graph
from pim.model.petri import NetGraph, graph_net
from pim.model.structure import Unstructured, graph_tree
from pim.model.tree import ProcessTree

Model = ProcessTree | FlowGraph


@dataclass(frozen=True)
class Shape:
    size: int
    cfc: int
    structured: bool
    sound: bool | None  # None if that could not be decided
    flaw: str | None = None  # why it is not sound
    playable: bool = True  # False if tokens pile up or no run ends


def accuracy(
    variants: Variants, model: Model | StateSpace, progress: Progress = unwatched, repair: bool = False
) -> Accuracy:
    """Raises `Unscorable` if the model is too large to search, or cannot be played out and is not to be repaired."""
    runs = model if isinstance(model, StateSpace) else behaviour(model, progress, repair)
    return tree_accuracy(variants, runs) if isinstance(runs, ProcessTree) else replay(variants, runs, progress).accuracy


def behaviour(model: Model, progress: Progress = unwatched, repair: bool = False) -> ProcessTree | StateSpace:
    """What is measured: a tree with each activity once, if the model is one, or else its states."""
    tree = _tree_of(model)
    if tree is not None and has_unique_labels(tree):
        return tree
    return state_space(tree_graph(model) if isinstance(model, ProcessTree) else model, progress, repair)


def state_space(graph: FlowGraph, progress: Progress = unwatched, repair: bool = False) -> StateSpace:
    """With `repair`, a graph in which tokens pile up or no run ends has its joins read as inclusive."""
    try:
        space = explore(graph_net(graph), lambda: progress(0))
        if space.final is not None or not repair:
            return space
    except Unsafe:
        if not repair:
            raise
    return explore_inclusively(graph, lambda: progress(0))


def tree_accuracy(variants: Variants, tree: ProcessTree) -> Accuracy:
    """What `pim.align` measures, without the overlay."""
    return align_variants(variants, tree).accuracy()


def shape(model: Model, progress: Progress = unwatched) -> Shape:
    """Size and CFC of the model as it is drawn. Whatever is block-structured is sound."""
    if isinstance(model, ProcessTree):
        return Shape(model.size, model.cfc, True, True)
    cfc = complexity(model)
    if _tree_of(model) is not None:
        return Shape(len(model.nodes), cfc, True, True)
    try:
        space = state_space(model, progress)
    except Unscorable as error:
        # Two tokens on one flow make BPMN unsound, but a Petri net may count with them and still end properly.
        if isinstance(error, Unsafe) and not isinstance(model, NetGraph):
            return Shape(len(model.nodes), cfc, False, False, str(error), playable=False)
        return Shape(len(model.nodes), cfc, False, None)
    flaw = space.flaw()
    return Shape(len(model.nodes), cfc, False, flaw is None, flaw, playable=space.final is not None)


def _tree_of(model: Model) -> ProcessTree | None:
    try:
        return model if isinstance(model, ProcessTree) else graph_tree(model)
    except Unstructured:
        return None
