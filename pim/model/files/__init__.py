"""Reading the user's own models: PTML, BPMN 2.0 and PNML. The content decides the format, not the file's name."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element

from pim.base.errors import InputError
from pim.base.xml import parsing
from pim.model.diagram import Diagram, Drawing, Model, tree_in
from pim.model.files.bpmn.control_flow import ControlFlow
from pim.model.files.bpmn.coordinates import read_drawing
from pim.model.files.bpmn.pools import choose_pool, pools_in
from pim.model.files.elements import check_size, descendants, tag_of
from pim.model.files.pnml import read_pnml
from pim.model.files.ptml import read_ptml
from pim.model.graph import tree_graph
from pim.model.labels import match_labels
from pim.model.structure import graph_tree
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
    """A parsed file. The log decides which pool counts, which events are steps, and how tasks are spelled."""

    name: str
    root: Element

    @property
    def pools(self) -> list[str]:
        return list(pools_in(self.root)) if tag_of(self.root) == "definitions" else []

    def for_log(self, activities: Sequence[str], pool: str | None = None, as_drawn: bool = True) -> Reading:
        """Read the model for a log with these activities.

        A block-structured model is returned as a tree, unless it has coordinates and is wanted `as_drawn`.
        """
        notes: list[str] = []
        if tag_of(self.root) == "definitions":
            pools = pools_in(self.root)
            pool = choose_pool(pools, pool, activities, notes)
            flow = ControlFlow(self.root, pools[pool], activities, notes)
            model = _simplest(flow.wiring.diagram())
            model = _drawn(self.root, pools[pool], flow, model, notes) if as_drawn else model
        elif pool is not None:
            raise InputError(f"{self.name} is not a BPMN model, so it has no pools: leave out --pool.")
        elif tag_of(self.root) == "pnml":
            model = _simplest(read_pnml(self.root, activities, notes))
        else:
            model = read_ptml(self.root)
            check_size(len(model.activities), 0)
            model, notes = match_labels(model, activities) if activities else (model, [])
        return Reading(model, tuple(notes), pool)

    def behaviour(self, activities: Sequence[str] = ()) -> tuple[Model, tuple[str, ...]]:
        """Return the model without its author's drawing, and the notes on how it was read."""
        return self.for_log(activities, as_drawn=False)[:2]


def open_model(source: Source, name: str | None = None) -> ModelFile:
    """Parse a model file, given as a path or as its content. Messages call it `name`."""
    name = name or ("The model file" if isinstance(source, bytes) else Path(source).name)
    root = parsing.parse(_content(source, name), name)
    if tag_of(root) not in ("ptml", "definitions", "pnml"):
        raise InputError(f"{name} is not a PTML, BPMN or PNML model: its root element is <{tag_of(root)}>.")
    return ModelFile(name, root)


def read_model(source: Source, name: str | None = None) -> Model:
    """Read a model without a log and without its author's drawing."""
    return open_model(source, name).behaviour()[0]


def _simplest(diagram: Diagram) -> Model:
    """Return the diagram's process tree if it has one, and else the diagram."""
    tree = graph_tree(diagram.graph) if diagram.net.is_plain else None
    if tree:
        check_depth(tree.depth)
    return tree or diagram


def _drawn(root: Element, process: Element, flow: ControlFlow, model: Model, notes: list[str]) -> Model:
    """Return the model with the file's coordinates, if those can be used."""
    tree, drawing = tree_in(model), read_drawing(root, process, flow)
    if drawing is None:
        if descendants(root, "BPMNShape"):
            notes.append("The file has no usable place for some of the model, so it is laid out anew.")
        return model
    exported = tree and _as_exported(tree, drawing, flow.wiring.drawn)
    return exported or replace(flow.wiring.diagram(as_drawn=True), tree=tree, drawing=drawing)


def _as_exported(tree: ProcessTree, drawing: Drawing, drawn: Mapping[str, Element]) -> Diagram | None:
    """Return the tree's own graph at the file's coordinates if the file has its ids, as our exports do."""
    graph, ids = tree_graph(tree), {part: element.get("id", "") for part, element in drawn.items()}
    if set(ids.values()) != {node.id for node in graph.nodes} | {line.id for line in graph.flows}:
        return None
    ends = {element.get("id"): (element.get("sourceRef"), element.get("targetRef")) for element in drawn.values()}
    if any(ends[line.id] != (line.source, line.target) for line in graph.flows):
        return None
    symbols = {ids[node]: symbol for node, symbol in drawing.symbols.items()}
    connectors = {ids[line]: connector for line, connector in drawing.connectors.items()}
    return Diagram(graph, tree, replace(drawing, symbols=symbols, connectors=connectors, owners={}))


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
