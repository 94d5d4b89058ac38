"""Reading the user's own models: PTML, BPMN 2.0 and PNML. The content decides the format, not the file's name."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element

from pim.base.errors import InputError
from pim.base.xml import parsing
from pim.model.diagram import Diagram, Drawing, Model, has_unique_labels
from pim.model.files.bpmn.control_flow import ControlFlow
from pim.model.files.bpmn.coordinates import read_drawing
from pim.model.files.bpmn.pools import choose_pool, pools_in
from pim.model.files.elements import check_size, descendants, tag_of
from pim.model.files.pnml import read_pnml
from pim.model.files.ptml import read_ptml
from pim.model.graph import FlowGraph, tree_graph
from pim.model.labels import match_labels
from pim.model.petri import NetGraph, graph_net
from pim.model.structure import Unstructured, graph_tree
from pim.model.tree import ProcessTree, check_depth

Source = str | PathLike[str] | bytes
EXTENSIONS = ("ptml", "bpmn", "pnml", "xml")
MAX_BYTES = 50_000_000


class Reading(NamedTuple):
    model: Model
    notes: tuple[str, ...]
    pool: str | None = None


@dataclass(frozen=True, eq=False)
class ModelFile:
    """What it means depends on the log: which pool counts, which events are steps, and how tasks are spelled."""

    name: str
    root: Element

    @property
    def pools(self) -> list[str]:
        return list(pools_in(self.root)) if tag_of(self.root) == "definitions" else []

    def for_log(self, activities: Sequence[str], pool: str | None = None) -> Reading:
        """A tree if that says all: the model is block-structured, has each activity once and no coordinates."""
        notes: list[str] = []
        if tag_of(self.root) == "definitions":
            pools = pools_in(self.root)
            pool = choose_pool(pools, pool, activities, notes)
            return Reading(_bpmn_model(self.root, pools[pool], activities, notes), tuple(notes), pool)
        if pool is not None:
            raise InputError(f"{self.name} is not a BPMN model, so it has no pools: leave out --pool.")
        if tag_of(self.root) == "pnml":
            graph = read_pnml(self.root, activities, notes)
            tree = _tree_of(graph)
            return Reading(_tree_model(tree) if tree else Diagram(graph), tuple(notes))
        tree = read_ptml(self.root)
        check_size(len(tree.activities), 0)
        tree, notes = match_labels(tree, activities) if activities else (tree, [])
        return Reading(_tree_model(tree), tuple(notes))

    def behaviour(self, activities: Sequence[str] = ()) -> tuple[ProcessTree | FlowGraph, tuple[str, ...]]:
        """The model without its drawing, and notes. It is a tree if it is block-structured, else a graph."""
        if not self.pools:
            model, found, _ = self.for_log(activities)
            return model if isinstance(model, ProcessTree) else model.tree or model.graph, found
        notes: list[str] = []
        pools = pools_in(self.root)
        flow = ControlFlow(self.root, pools[choose_pool(pools, None, activities, notes)], activities, notes)
        graph = _net_graph(flow, kept=())
        if flow.cancellations.scopes:
            return replace(graph, flows=Diagram(graph, implied_flows=_implied(graph, flow)).visible.flows), tuple(notes)
        return _tree_of(graph) or FlowGraph(graph.nodes, graph.flows), tuple(notes)


def open_model(source: Source, name: str | None = None) -> ModelFile:
    """`name` is for messages."""
    name = name or ("The model file" if isinstance(source, bytes) else Path(source).name)
    root = parsing.parse(_content(source, name), name)
    if tag_of(root) not in ("ptml", "definitions", "pnml"):
        raise InputError(f"{name} is not a PTML, BPMN or PNML model: its root element is <{tag_of(root)}>.")
    return ModelFile(name, root)


def read_model(source: Source, name: str | None = None) -> ProcessTree | FlowGraph:
    return open_model(source, name).behaviour()[0]


def _bpmn_model(root: Element, process: Element, activities: Sequence[str], notes: list[str]) -> Model:
    flow = ControlFlow(root, process, activities, notes)
    graph = _net_graph(flow, kept=())
    tree, drawing = _tree_of(graph), read_drawing(root, process, flow)
    if drawing is None:
        if descendants(root, "BPMNShape"):
            notes.append("The file has no usable place for some of the model, so it is laid out anew.")
        return _tree_model(tree) if tree else Diagram(graph, implied_flows=_implied(graph, flow))
    if tree and (own := _as_exported(tree, drawing, flow)):
        return own
    graph = _net_graph(flow, kept=list(flow.drawn))
    return Diagram(graph, tree, drawing, _implied(graph, flow))


def _as_exported(tree: ProcessTree, drawing: Drawing, flow: ControlFlow) -> Diagram | None:
    """A model that we exported has the ids of its tree, whose own graph can then be drawn at the file's coordinates."""
    graph, ids = tree_graph(tree), {part: element.get("id", "") for part, element in flow.drawn.items()}
    if set(ids.values()) != {node.id for node in graph.nodes} | {line.id for line in graph.flows}:
        return None
    ends = {element.get("id"): (element.get("sourceRef"), element.get("targetRef")) for element in flow.drawn.values()}
    if any(ends[line.id] != (line.source, line.target) for line in graph.flows):
        return None
    symbols = {ids[node]: symbol for node, symbol in drawing.symbols.items()}
    courses = {ids[line]: course for line, course in drawing.courses.items()}
    return Diagram(graph, tree, replace(drawing, symbols=symbols, courses=courses, owners={}))


def _net_graph(flow: ControlFlow, kept: Sequence[str]) -> NetGraph:
    graph = flow.builder.graph(set(kept))
    return NetGraph(graph.nodes, graph.flows, graph_net(graph, flow.cancellations), flow.builder.descriptions)


def _implied(graph: FlowGraph, flow: ControlFlow) -> frozenset[str]:
    return frozenset(line.id for line in graph.flows if line.target in flow.cancellations.interrupts)


def _tree_of(graph: FlowGraph) -> ProcessTree | None:
    try:
        tree = graph_tree(graph)
    except Unstructured:
        return None
    check_depth(tree.depth)
    return tree


def _tree_model(tree: ProcessTree) -> Model:
    return tree if has_unique_labels(tree) else Diagram(tree_graph(tree), tree)


def _content(source: Source, name: str) -> bytes:
    if not isinstance(source, bytes):
        try:
            with Path(source).open("rb") as file:
                source = file.read(MAX_BYTES + 1)
        except OSError as error:
            raise InputError(f"The model file {name} cannot be read ({error.strerror}).") from None
    if len(source) > MAX_BYTES:
        raise InputError(f"{name} has more than {MAX_BYTES // 10**6} MB, too much for a model; is it a log?")
    return source
