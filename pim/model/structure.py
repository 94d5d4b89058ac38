"""Finding the process tree in a block-structured graph.

Tasks become edges between gateways. Edges in a row, side by side or in a loop are then merged, each carrying the tree
of what it replaced, until one edge leads from start to end.
"""

from collections import defaultdict
from dataclasses import dataclass

from pim.model.graph import FlowGraph, NodeKind
from pim.model.tree import TAU, Operator, ProcessTree, combine, leaf

_SOURCE, _SINK = "<source>", "<sink>"


def graph_tree(graph: FlowGraph) -> ProcessTree | None:
    """Return the tree in normal form that has the same runs as the graph, or None if none is found."""
    if any(node.kind in (NodeKind.OR, NodeKind.EVENT) for node in graph.nodes):
        return None
    reduction = _Reduction(graph)
    # The later a rule, the more it blurs how the model was drawn, so it waits until the earlier ones are stuck.
    rules = (
        reduction.merge_branches,
        reduction.merge_steps,
        lambda node: len(reduction.incoming[node]) == 2 and reduction.close_loop(node),
        reduction.close_loop,
        reduction.fuse_gateways,
    )
    while any(sum(node in reduction.kinds and rule(node) for node in list(reduction.kinds)) for rule in rules):
        pass
    if len(reduction.kinds) > 2 or not reduction.outgoing[_SOURCE]:
        return None
    return reduction.outgoing[_SOURCE][0].tree


@dataclass(eq=False)
class _Edge:
    source: str
    target: str
    tree: ProcessTree


class _Reduction:
    """A graph that is being reduced. Each rule looks at one node, and returns whether it changed anything."""

    def __init__(self, graph: FlowGraph) -> None:
        self.kinds = {_SOURCE: NodeKind.XOR, _SINK: NodeKind.END}
        ends = {node.id for node in graph.nodes if node.kind is NodeKind.END}
        self.kinds |= {
            node.id: NodeKind.AND if node.kind is NodeKind.AND else NodeKind.XOR
            for node in graph.nodes
            if node.id not in ends
        }
        self.outgoing: defaultdict[str, list[_Edge]] = defaultdict(list)
        self.incoming: defaultdict[str, list[_Edge]] = defaultdict(list)
        steps = {node.id: TAU if node.label is None else leaf(node.label) for node in graph.nodes}
        for flow in graph.flows:
            self._add(flow.source, _SINK if flow.target in ends else flow.target, steps[flow.source])
        for node in graph.nodes:
            if node.kind is NodeKind.START:
                self._add(_SOURCE, node.id, TAU)

    def merge_steps(self, node: str) -> bool:
        if len(self.incoming[node]) != 1 or len(self.outgoing[node]) != 1:
            return False
        [first], [second] = self.incoming[node], self.outgoing[node]
        if first is second:
            return False
        self._remove(first, second)
        self._add(first.source, second.target, combine(Operator.SEQUENCE, first.tree, second.tree))
        del self.kinds[node]
        return True

    def merge_branches(self, node: str) -> bool:
        """Merge edges that lie side by side.

        Those that lead to end events need no join, as a case is over when all are.
        """
        by_target = defaultdict(list)
        for edge in self.outgoing[node]:
            by_target[edge.target].append(edge)
        for target, edges in by_target.items():
            if len(edges) > 1 and self.kinds[target] in (self.kinds[node], NodeKind.END):
                operator = Operator.PARALLEL if self.kinds[node] is NodeKind.AND else Operator.CHOICE
                self._remove(*edges)
                self._add(node, target, combine(operator, *(edge.tree for edge in edges)))
                return True
        return False

    def close_loop(self, node: str) -> bool:
        if self.kinds[node] is not NodeKind.XOR:
            return False
        for redo in self.incoming[node]:
            if redo.source == node:
                self._unroll(redo)
                return True
            body = self.outgoing[node]
            if len(body) == 1 and self.incoming[redo.source] == body and self.kinds[redo.source] is NodeKind.XOR:
                body[0].tree = combine(Operator.LOOP, body[0].tree, redo.tree)
                self._remove(redo)
                return True
        return False

    def fuse_gateways(self, node: str) -> bool:
        """Merge two splits of one kind in a row, or two joins, as they act as one."""
        for edge in self.outgoing[node]:
            other = edge.target
            if not edge.tree.is_silent or node in (other, _SOURCE):
                continue
            only_way_out, only_way_in = len(self.outgoing[node]) == 1, len(self.incoming[other]) == 1
            if self.kinds[other] is self.kinds[node] and (only_way_out or only_way_in):
                self._remove(edge)
                for moved in [*self.outgoing[other]]:
                    self._move(moved, node, moved.target)
                for moved in [*self.incoming[other]]:
                    self._move(moved, moved.source, node)
                del self.kinds[other]
                return True
        return False

    def _unroll(self, redo: _Edge) -> None:
        """Turn a gateway that flow comes back to into a join and a split, with a loop between them that has no body."""
        join, split = redo.source, redo.source + "'"
        while split in self.outgoing:
            split += "'"
        self._remove(redo)
        self.kinds[split] = NodeKind.XOR
        for edge in [*self.outgoing[join]]:
            self._move(edge, split, edge.target)
        self._add(join, split, combine(Operator.LOOP, TAU, redo.tree))

    def _move(self, edge: _Edge, source: str, target: str) -> None:
        self._remove(edge)
        self._add(source, target, edge.tree)

    def _add(self, source: str, target: str, tree: ProcessTree) -> None:
        edge = _Edge(source, target, tree)
        self.outgoing[source].append(edge)
        self.incoming[target].append(edge)

    def _remove(self, *edges: _Edge) -> None:
        for edge in edges:
            self.outgoing[edge.source].remove(edge)
            self.incoming[edge.target].remove(edge)
