"""An order for the nodes of any BPMN graph that depends on its structure and labels, not on who made it."""

from collections import defaultdict

from pim.model.graph import Flow, FlowGraph, Node, NodeKind


def renumbered(graph: FlowGraph) -> FlowGraph:
    """Return the graph with the ids n1, n2, ... and f1, f2, ... in reading order, so that no id tells its origin."""
    nodes = reading_order(graph)
    number = {node.id: index for index, node in enumerate(nodes, 1)}
    ends = sorted((number[flow.source], number[flow.target]) for flow in graph.flows)
    return FlowGraph(
        tuple(node._replace(id=f"n{number[node.id]}") for node in nodes),
        tuple(Flow(f"f{index}", f"n{source}", f"n{target}") for index, (source, target) in enumerate(ends, 1)),
    )


def reading_order(graph: FlowGraph) -> list[Node]:
    """Return the nodes in reverse postorder of a search from the start, so only flows that close a loop lead backwards.

    Branches are told apart by the names that follow them, so the order in which a miner lists nodes leaves no mark.
    """
    successors = defaultdict(list)
    for flow in graph.flows:
        successors[flow.source].append(flow.target)
    own = {node.id: f"{node.label or node.kind}\0" for node in graph.nodes}
    outlook = own
    for _ in range(4):
        outlook = {id: own[id] + min((outlook[to] for to in successors[id]), default="") for id in own}
    nodes = {node.id: node for node in graph.nodes}
    pending = [(node.id, False) for node in sorted(graph.nodes, key=lambda node: node.kind is NodeKind.START)]
    seen, finished = set(), []
    while pending:
        node_id, is_done = pending.pop()
        if is_done:
            finished.append(nodes[node_id])
        elif node_id not in seen:
            seen.add(node_id)
            pending += [(node_id, True), *((to, False) for to in sorted(successors[node_id], key=outlook.__getitem__))]
    return finished[::-1]
