"""Finds plain names for the parts of a model."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from pim.base.wording import listed, short
from pim.model.graph import FlowGraph, NodeKind, TreeGraph
from pim.model.graph_builder import reached
from pim.model.order import labels
from pim.model.tree import TAU, Operator, ProcessTree

OPERATOR_NAMES = {
    Operator.SEQUENCE: "Sequence",
    Operator.CHOICE: "Choice",
    Operator.PARALLEL: "Parallel",
    Operator.LOOP: "Loop",
}


def cut_score(value: float) -> str:
    return f"{value:z.2f}".replace("-", "−")


def names(activities: Iterable[str], most: int = 3) -> str:
    return listed([short(name) for name in activities], most=most)


def branch_name(tree: ProcessTree) -> str:
    return names(labels(tree), 2) or "nothing"


def block_kind(tree: ProcessTree) -> str:
    assert tree.operator
    is_optional = tree.operator is Operator.CHOICE and len(tree.children) == 2 and TAU in tree.children
    return "Optional" if is_optional else OPERATOR_NAMES[tree.operator]


def brief(tree: ProcessTree) -> str:
    """Name a branch by its first activity, such as "b (+2)"."""
    first, *rest = labels(tree) or ["nothing"]
    return short(first) + (f" (+{len(rest)})" if rest else "")


def block_content(tree: ProcessTree) -> str:
    """Name what a block holds, such as "e or f"."""
    briefs = [brief(child) for child in tree.children if child.activities]
    if len(briefs) < 2:
        return branch_name(tree)
    if tree.operator is Operator.LOOP:
        return f"{briefs[0]}, again after {briefs[1]}"
    if tree.operator is Operator.CHOICE:
        return listed([*briefs, "nothing"] if TAU in tree.children else briefs, "or", most=4)
    return listed(briefs, most=4)


def block_name(tree: ProcessTree) -> str:
    return f"{block_kind(tree)}: {block_content(tree)}"


class NodeNames:
    """Names the nodes of a picture, and the lines between them. A gateway is named after its block."""

    def __init__(self, graph: FlowGraph, outside: Mapping[str, str]) -> None:
        self._blocks = graph.blocks
        self._names = {node.id: node.label for node in graph.nodes if node.label is not None} | dict(outside)
        self._names |= {gateway: _bracketed(block.tree) for gateway, block in graph.blocks.items()}
        self._names |= {
            node.id: node.kind.capitalize() for node in graph.nodes if node.kind in (NodeKind.START, NodeKind.END)
        }
        if not isinstance(graph, TreeGraph):
            self._names = _by_neighbours(graph) | self._names

    def __getitem__(self, node: str) -> str:
        return self._names[node]

    def line(self, source: str, target: str) -> str:
        """Name a line, such as "a → (b + c)". Only one inside a block says which of the two gateways it touches."""
        opens = source in self._blocks and self._blocks[source].entry == source
        closes = target in self._blocks and self._blocks[target].exit == target
        if opens and closes and self._blocks[source] is self._blocks[target]:
            return f"Past a branch of {self[source]}"
        return f"{'Start of ' if opens else ''}{self[source]} → {'end of ' if closes else ''}{self[target]}"


def _by_neighbours(graph: FlowGraph) -> dict[str, str]:
    """Name the nodes of a graph without blocks: a split by the tasks after it, and any other by those before."""
    tasks = {node.id: node.label for node in graph.nodes if node.label is not None}
    onward, backward = defaultdict(list), defaultdict(list)
    for _, source, target in graph.flows:
        onward[source].append(target)
        backward[target].append(source)

    def nearest(node: str, neighbours: dict[str, list[str]]) -> str:
        found = dict.fromkeys(
            tasks[other]
            for near in sorted(reached([node], neighbours, tasks))
            for other in neighbours[near]
            if other in tasks
        )
        return listed([short(name, 24) for name in found], most=2)

    def name(node: str, kind: NodeKind) -> str:
        if len(onward[node]) > 1 and kind is not NodeKind.EVENT:
            return f"(split before {nearest(node, onward) or 'the end'})"
        return f"({'event' if kind is NodeKind.EVENT else 'join'} after {nearest(node, backward) or 'the start'})"

    return {
        node: name(node, kind) for node, kind, _ in graph.nodes if kind in (NodeKind.AND, NodeKind.OR, NodeKind.EVENT)
    } | {node: "(choice)" for node, kind, _ in graph.nodes if kind is NodeKind.XOR}


def _beginning(branch: Sequence[str]) -> str:
    """Return a branch's first activity, with one ellipsis if the name is cut short or more follows."""
    first = short(branch[0], 24)
    return f"{first}…" if len(branch) > 1 and first == branch[0] else first


def _bracketed(block: ProcessTree) -> str:
    branches = [labels(child) for child in block.children if child.activities]
    firsts = [_beginning(branch) for branch in branches]
    if block.operator is Operator.LOOP or len(firsts) < 2:
        return f"({'loop over' if block.operator is Operator.LOOP else 'optional'} {firsts[0]})"
    sign = " + " if block.operator is Operator.PARALLEL else " or "
    return f"({sign.join(firsts if len(firsts) <= 3 else [*firsts[:2], f'{len(firsts) - 2} more'])})"
