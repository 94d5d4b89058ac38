"""PTML, the process tree format of ProM and pm4py."""

from uuid import UUID
from xml.etree.ElementTree import Element

from pim.base.xml.writing import add, serialise
from pim.model.tree import TAU, Operator, ProcessTree

TAGS = {Operator.SEQUENCE: "sequence", Operator.CHOICE: "xor", Operator.PARALLEL: "and", Operator.LOOP: "xorLoop"}


def to_ptml(tree: ProcessTree, name: str = "model") -> bytes:
    """Write a tree as PTML. Its ids are UUIDs, as in ProM, but counted, so that equal trees give equal files."""
    root = Element("ptml")
    body = add(root, "processTree", id=UUID(int=0), name=name, root=UUID(int=1))
    nodes, edges = [tree], []
    for number, node in enumerate(nodes, 1):
        tag = TAGS[node.operator] if node.operator else "automaticTask" if node.is_silent else "manualTask"
        add(body, tag, id=UUID(int=number), name=node.label or "")
        # A loop's third child is its exit.
        for child in (*node.children, TAU) if node.operator is Operator.LOOP else node.children:
            nodes.append(child)
            edges.append((number, len(nodes)))
    for number, (parent, child_number) in enumerate(edges, len(nodes) + 1):
        add(body, "parentsNode", id=UUID(int=number), sourceId=UUID(int=parent), targetId=UUID(int=child_number))
    return serialise(root)
