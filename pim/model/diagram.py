"""The type of all models: a process tree, or a diagram, which can be any BPMN process or Petri net."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from pim.model.graph import FlowGraph, NodeKind, tree_graph
from pim.model.petri import PetriNet, graph_net
from pim.model.tree import ProcessTree

Position = tuple[float, float]


class Bounds(NamedTuple):
    left: float
    top: float
    width: float
    height: float


class Caption(NamedTuple):
    text: str
    bounds: Bounds | None  # None where the author left its place to the editor


class Symbol(NamedTuple):
    """A node as it is drawn, which need not be how it behaves: an event may stand for an activity."""

    kind: NodeKind
    bounds: Bounds
    caption: Caption


class Connector(NamedTuple):
    """A flow as it is drawn."""

    points: tuple[Position, ...]
    caption: Caption


@dataclass(frozen=True, eq=False)
class Drawing:
    """Where the author put things. Nodes and flows that BPMN only implies have no place of their own."""

    symbols: Mapping[str, Symbol]  # by node
    connectors: Mapping[str, Connector]  # by flow
    owners: Mapping[str, Symbol]  # for each implied node, the element that it belongs to
    bands: tuple[Caption, ...] = ()  # the pool and its lanes
    frames: tuple[Caption, ...] = ()  # expanded subprocesses


@dataclass(frozen=True)
class Diagram:
    """Any model, as a BPMN graph with the rules by which it runs."""

    graph: FlowGraph
    tree: ProcessTree | None = None  # a tree with the same runs, if the model is block-structured
    drawing: Drawing | None = None
    own_net: PetriNet | None = None  # given where the graph alone does not say how the model runs
    descriptions: Mapping[str, str] = field(default_factory=dict, compare=False)  # what messages call each node
    implied_flows: frozenset[str] = frozenset()  # the flows into interrupting events, which no picture shows

    @cached_property
    def net(self) -> PetriNet:
        return self.own_net or graph_net(self.graph)

    @property
    def activities(self) -> frozenset[str]:
        return frozenset(node.label for node in self.graph.nodes if node.label is not None)

    @property
    def visible(self) -> FlowGraph:
        """Return the graph without its implied flows."""
        return FlowGraph(self.graph.nodes, tuple(f for f in self.graph.flows if f.id not in self.implied_flows))

    @property
    def size(self) -> int:
        if self.drawing:
            return self.tree.size if self.tree else len(self.drawing.symbols)
        return len(self.graph.nodes)

    @property
    def cfc(self) -> int:
        """Return the control-flow complexity: the sum over the splits of the number of ways in which each can go."""
        if self.drawing and self.tree:
            return self.tree.cfc
        fan_out = Counter(flow.source for flow in self.visible.flows)
        splits = [(node.kind, fan_out[node.id]) for node in self.graph.nodes if fan_out[node.id] > 1]
        return sum(ways if kind is NodeKind.XOR else 2**ways - 1 if kind is NodeKind.OR else 1 for kind, ways in splits)


Model = ProcessTree | Diagram


def diagram_of(model: Model) -> Diagram:
    """Return any model as a diagram, so that other code need not ask which type it has."""
    return Diagram(tree_graph(model), model) if isinstance(model, ProcessTree) else model


def tree_in(model: Model) -> ProcessTree | None:
    """Return the model's process tree, if it is block-structured."""
    return model if isinstance(model, ProcessTree) else model.tree


def plain_tree(model: Model) -> ProcessTree | None:
    """Return the model's process tree, if it has one in which each activity occurs once."""
    tree = tree_in(model)
    return tree if tree and has_unique_labels(tree) else None


def has_unique_labels(tree: ProcessTree) -> bool:
    return sum(node.label is not None for node in tree.walk()) == len(tree.activities)
