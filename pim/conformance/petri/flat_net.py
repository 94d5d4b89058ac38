"""Any diagram in the form that the overlay and the detours need: a `Net` of one region, with a vertex for each node."""

from collections import Counter
from itertools import count

import numpy as np

from pim.conformance.tree.net import DEPTH, NODE_IN, NODE_OUT, SINK, STOP, WEIGHT, Net, find_shortest_ways
from pim.model.diagram import Diagram
from pim.model.graph import NodeKind


def hop_nodes_of(model: Diagram) -> dict[str, int]:
    """Return the numbers of the nodes at which hops begin and end: all but XOR gateways and undrawn splits."""
    fan_in = Counter(flow.target for flow in model.graph.flows)
    implied = model.drawing.owners if model.drawing else {}
    return {
        node: number
        for number, (node, kind, _) in enumerate(model.graph.nodes)
        if kind is not NodeKind.XOR
        and not (kind in (NodeKind.AND, NodeKind.OR) and node in implied and fan_in[node] < 2)
    }


def branches_of(model: Diagram) -> dict[int, list[int]]:
    """Return a vertex for each flow out of each AND or OR split that is a hop node.

    These are numbered after the nodes.
    """
    nodes, fan_out = model.graph.nodes, Counter(flow.source for flow in model.visible.flows)
    fresh = count(len(nodes))
    return {
        vertex: [next(fresh) for _ in range(fan_out[node])]
        for node, vertex in hop_nodes_of(model).items()
        if nodes[vertex].kind in (NodeKind.AND, NodeKind.OR) and fan_out[node] > 1
    }


def flat_net(model: Diagram, activities: tuple[str, ...]) -> Net:
    """Return the net of a diagram. Two hop nodes have the distance 0 exactly if a token can pass directly between them.

    The flows of the graph are followed by those from each split to its branches, and from those to interrupts.
    """
    graph, branches = model.graph, branches_of(model)
    number = {node.id: index for index, node in enumerate(graph.nodes)}
    forks = [(split, branch) for split, own in branches.items() for branch in own]
    unused = {split: iter(own) for split, own in branches.items()}
    flows, interrupts = [], []
    for flow in graph.flows:
        source, target = number[flow.source], number[flow.target]
        if flow.id in model.implied_flows:
            interrupts += [(branch, target) for branch in branches.get(source, ())]
        elif source in unused:
            source = next(unused[source])
        flows.append((source, target))
    size = len(graph.nodes) + len(forks)
    vertices = np.zeros((size, 6), np.int32)
    vertices[list(hop_nodes_of(model).values()), WEIGHT] = 1
    vertices[:, DEPTH] = [-1 if node.label is None else 0 for node in graph.nodes] + [-1] * len(forks)
    vertices[:, NODE_IN] = vertices[:, NODE_OUT] = [*range(len(graph.nodes)), *(split for split, _ in forks)]
    region = np.zeros((1, 5), np.int32)
    region[0, [SINK, STOP]] = len(graph.nodes) - 1, 1
    tasks = {node.label: number[node.id] for node in reversed(graph.nodes)}
    net = Net(
        vertices=vertices,
        regions=region,
        flows=np.array(flows + forks + interrupts, np.int32),
        task_of=np.array([tasks.get(activity, -1) for activity in activities], np.int32),
        region_at=np.zeros((size, 1), np.int32),
        vertex_at=np.arange(size, dtype=np.int32).reshape(-1, 1),
        distance=np.empty((size, size), np.int32),
        next_flow=np.empty((size, size), np.int32),
    )
    find_shortest_ways(net)
    return net
