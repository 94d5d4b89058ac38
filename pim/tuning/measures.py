"""The measures of any model on a log, for trees and graphs alike."""

from collections import Counter
from dataclasses import dataclass

from pim.conformance.alignments import align_variants, f_score
from pim.conformance.general.replay import replay
from pim.conformance.general.states import Unsafe, Unscorable, explore
from pim.conformance.precision import precision
from pim.log.variants import Variants
from pim.model.graph import FlowGraph, Kind, tree_graph
from pim.model.petri import NetGraph, graph_net
from pim.model.structure import Unstructured, graph_tree
from pim.model.tree import ProcessTree
from pim.progress import Progress

Model = ProcessTree | FlowGraph


@dataclass(frozen=True)
class Accuracy:
    cost: int
    fitness: float
    precision: float
    f_score: float
    fitting_cases: int
    event_coverage: float
    exact: bool  # False if some traces were too hard to align optimally


@dataclass(frozen=True)
class Shape:
    size: int
    cfc: int
    structured: bool
    sound: bool | None  # None if that could not be decided
    flaw: str | None = None  # why it is not sound


def accuracy(variants: Variants, model: Model, progress: Progress = lambda _: None) -> Accuracy:
    """Raises `Unscorable` if the model is not safe, has no complete run, or is too large to search."""
    tree = _tree_of(model)
    if tree is not None and sum(node.label is not None for node in tree.walk()) == len(tree.activities):
        return tree_accuracy(variants, tree)
    graph = tree_graph(model) if isinstance(model, ProcessTree) else model
    space = explore(graph_net(graph), lambda: progress(0))
    costs, fitness, precise = replay(variants, space, progress)
    covered = int(variants.frequencies[[name in space.activities for name in variants.activities]].sum())
    coverage = covered / variants.event_count if variants.event_count else 1.0
    cost, fitting = int(variants.counts @ costs), int(variants.counts[costs == 0].sum())
    return Accuracy(cost, fitness, precise, f_score(fitness, precise), fitting, coverage, True)


def tree_accuracy(variants: Variants, tree: ProcessTree) -> Accuracy:
    """What `pim.align` measures, without the overlay."""
    aligned = align_variants(variants, tree)
    fitness, precise = aligned.fitness(), precision(aligned.net, aligned.runs(), variants.counts)
    cost, fitting = int(variants.counts @ aligned.costs), int(variants.counts[aligned.costs == 0].sum())
    exact = not len(aligned.approximated)
    return Accuracy(cost, fitness, precise, f_score(fitness, precise), fitting, aligned.event_coverage(), exact)


def shape(model: Model, progress: Progress = lambda _: None) -> Shape:
    """Size and CFC of the model as it is drawn. Whatever is block-structured is sound."""
    if isinstance(model, ProcessTree):
        return Shape(model.size, model.cfc, True, True)
    fan_out = Counter(flow.source for flow in model.flows)
    cfc = sum(fan_out[node.id] if node.kind is Kind.XOR else 1 for node in model.nodes if fan_out[node.id] > 1)
    if _tree_of(model) is not None:
        return Shape(len(model.nodes), cfc, True, True)
    try:
        flaw = explore(graph_net(model), lambda: progress(0)).flaw()
    except Unscorable as error:
        # Two tokens on one flow make BPMN unsound, but a Petri net may count with them and still end properly.
        unsound = isinstance(error, Unsafe) and not isinstance(model, NetGraph)
        return Shape(len(model.nodes), cfc, False, False if unsound else None, str(error) if unsound else None)
    return Shape(len(model.nodes), cfc, False, flaw is None, flaw)


def _tree_of(model: Model) -> ProcessTree | None:
    try:
        return model if isinstance(model, ProcessTree) else graph_tree(model)
    except Unstructured:
        return None
