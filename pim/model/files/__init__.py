"""Reading the user's own models: PTML, BPMN 2.0 and PNML. The content decides the format, not the file's name."""

from collections import Counter
from os import PathLike
from pathlib import Path

from pim.base.errors import InputError
from pim.base.xml import parsing
from pim.model.files.bpmn import read_bpmn
from pim.model.files.elements import tag_of
from pim.model.files.pnml import read_pnml
from pim.model.files.ptml import read_ptml
from pim.model.graph import FlowGraph
from pim.model.graph_builder import GraphBuilder
from pim.model.structure import Unstructured, graph_tree
from pim.model.tree import ProcessTree

Source = str | PathLike[str] | bytes
EXTENSIONS = ("ptml", "bpmn", "pnml", "xml")
MAX_BYTES = 50_000_000


def read_tree(source: Source, name: str | None = None) -> ProcessTree:
    """A block-structured model that has each activity once, in normal form. `name` is for messages."""
    model = _read(source, name, only_trees=True)
    assert isinstance(model, ProcessTree)
    return model


def read_model(source: Source, name: str | None = None) -> ProcessTree | FlowGraph:
    """A tree if the model is block-structured, else its graph. Labels may repeat, and PTML may hold OR blocks."""
    return _read(source, name, only_trees=False)


def _read(source: Source, name: str | None, only_trees: bool) -> ProcessTree | FlowGraph:
    name = name or ("The model file" if isinstance(source, bytes) else Path(source).name)
    root = parsing.parse(_content(source, name), name)
    builder = GraphBuilder()
    try:
        if tag_of(root) == "ptml":
            tree = read_ptml(root, write_out_or=not only_trees)
            if only_trees:
                _refuse_repeats([node.label for node in tree.walk()])
            return tree
        if tag_of(root) not in ("definitions", "pnml"):
            raise InputError(f"{name} is not a PTML, BPMN or PNML model: its root element is <{tag_of(root)}>.")
        graph = read_pnml(root, builder) if tag_of(root) == "pnml" else read_bpmn(root, builder)
        if only_trees:
            _refuse_repeats([node.label for node in graph.nodes])
        return graph_tree(graph)
    except Unstructured as error:
        if not only_trees:
            return graph
        raise InputError(
            f"The model is not block-structured at {builder.descriptions[error.node]}: each split needs one join "
            "of its kind, with no flow into or out of the branches between them; the Compare page can still score it."
        ) from None
    except RecursionError:
        raise InputError(f"{name} is nested too deeply to be read.") from None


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


def _refuse_repeats(labels: list[str | None]) -> None:
    for label, uses in Counter(labels).items():
        if label is not None and uses > 1:
            raise InputError(
                f"The model has {uses} tasks named {label!r}, but each activity may occur only once; "
                "rename them, or score the model on the Compare page."
            )
