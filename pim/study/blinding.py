"""Keeping a model's origin out of its graph, and its place in the order out of the results."""

import random
from collections import defaultdict

from pim.model.graph import Flow, FlowGraph, Kind, Node


def neutral_graph(graph: FlowGraph) -> FlowGraph:
    """The graph with new ids, and in an order that follows from its structure and labels alone.

    Each miner names and lists nodes in its own way. That would show in the ids, and in a layout that depends on order.
    """
    nodes = {node.id: node for node in graph.nodes}
    after, before = defaultdict(list), defaultdict(list)
    for flow in graph.flows:
        after[flow.source].append(flow.target)
        before[flow.target].append(flow.source)
    colours = _colours(graph, after, before)
    number: dict[str, int] = {}
    pending = sorted(nodes, key=lambda node: (nodes[node].kind is Kind.START, -colours[node]))
    while pending:  # depth first, from the start event
        if (node := pending.pop()) not in number:
            number[node] = len(number) + 1
            pending += sorted(after[node], key=colours.__getitem__, reverse=True)
    ends = sorted((number[flow.source], number[flow.target]) for flow in graph.flows)
    return FlowGraph(
        tuple(Node(f"n{index}", nodes[node].kind, _label(nodes[node])) for node, index in number.items()),
        tuple(Flow(f"f{index}", f"n{source}", f"n{target}") for index, (source, target) in enumerate(ends, 1)),
    )


def _label(node: Node) -> str | None:
    return node.label if node.kind is Kind.TASK else None


def _colours(graph: FlowGraph, *neighbours: dict[str, list[str]]) -> dict[str, int]:
    """Colour refinement: nodes are told apart by kind and label, then by the colours around them, until that ends."""
    colours = _ranked({node.id: (node.kind, _label(node) or "") for node in graph.nodes})
    while True:
        surroundings = {
            node: (colour, *(tuple(sorted(colours[other] for other in side[node])) for side in neighbours))
            for node, colour in colours.items()
        }
        if (refined := _ranked(surroundings)) == colours:
            return colours
        colours = refined


def _ranked(signatures: dict[str, tuple]) -> dict[str, int]:
    rank = {signature: index for index, signature in enumerate(sorted(set(signatures.values())))}
    return {node: rank[signature] for node, signature in signatures.items()}


def balanced_order(models: int, seat: int, seed: str) -> list[int]:
    """The order in which the participant in this seat sees the models: a row of a Williams design.

    In each block of `models` seats every model has every place once. In two blocks, it also comes right after
    every other model equally often. The seed shuffles the models, so that a letter means nothing across logs.
    """
    block, row = divmod(seat, models)
    zigzag = [(place + 1) // 2 * (1 if place % 2 else -1) for place in range(models)]  # 0, 1, -1, 2, -2, ...
    shuffled = random.Random(seed).sample(range(models), models)
    order = [shuffled[(row + offset) % models] for offset in zigzag]
    return order[::-1] if block % 2 else order
