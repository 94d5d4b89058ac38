"""A user's own model that is more than a process tree with each activity once, or that comes with its own picture."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from pim.model.graph import FlowGraph, Kind, TreeGraph
from pim.model.petri import NetGraph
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

    kind: Kind
    bounds: Bounds
    caption: Caption


class Course(NamedTuple):
    points: tuple[Position, ...]
    caption: Caption


@dataclass(frozen=True)
class Drawing:
    """Where the author put things. Nodes and flows that BPMN only implies have no place of their own."""

    symbols: Mapping[str, Symbol]  # by node
    courses: Mapping[str, Course]  # by flow
    owners: Mapping[str, Symbol]  # for each implied node, the element that it belongs to
    bands: tuple[Caption, ...] = ()  # the pool and its lanes
    frames: tuple[Caption, ...] = ()  # expanded subprocesses


@dataclass(frozen=True, eq=False)
class Diagram:
    graph: NetGraph | TreeGraph
    tree: ProcessTree | None = None  # with the same runs, if the model is block-structured
    drawing: Drawing | None = None
    implied_flows: frozenset[str] = frozenset()  # those into interrupts, which no picture shows

    @property
    def activities(self) -> frozenset[str]:
        return frozenset(node.label for node in self.graph.nodes if node.label is not None)

    @property
    def visible(self) -> FlowGraph:
        return FlowGraph(self.graph.nodes, tuple(f for f in self.graph.flows if f.id not in self.implied_flows))

    @property
    def size(self) -> int:
        return self.tree.size if self.tree else len(self.drawing.symbols if self.drawing else self.graph.nodes)

    @property
    def cfc(self) -> int:
        return self.tree.cfc if self.tree else complexity(self.visible)


Model = ProcessTree | Diagram


def tree_in(model: Model) -> ProcessTree | None:
    return model if isinstance(model, ProcessTree) else model.tree


def plain_tree(model: Model) -> ProcessTree | None:
    """The model's tree, if it has one with each activity once."""
    if isinstance(model, ProcessTree):
        return model
    return model.tree if model.tree and has_unique_labels(model.tree) else None


def has_unique_labels(tree: ProcessTree) -> bool:
    return sum(node.label is not None for node in tree.walk()) == len(tree.activities)


def complexity(graph: FlowGraph) -> int:
    """Control-flow complexity: the number of ways in which each split can go."""
    fan_out = Counter(flow.source for flow in graph.flows)
    splits = [(node.kind, fan_out[node.id]) for node in graph.nodes if fan_out[node.id] > 1]
    return sum(ways if kind is Kind.XOR else 2**ways - 1 if kind is Kind.OR else 1 for kind, ways in splits)
