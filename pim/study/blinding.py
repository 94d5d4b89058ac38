"""Hides a model's origin from participants, and keeps the order of showing from swaying the results."""

import random
import re

from pim.drawing.reading_order import renumbered
from pim.model.diagram import Model, diagram_of
from pim.model.graph import FlowGraph, NodeKind

MINER_NAME = re.compile(r"(?<![a-z])(pim|imf|(split|inductive)[\s_-]*miner)(?![a-z])", re.IGNORECASE)


def neutral_graph(model: Model) -> FlowGraph:
    """Return the model as a plain graph with new ids, and no names but those of its tasks.

    Each miner names and lists nodes in its own way. That would show in the ids, and in a layout that depends on order.
    """
    graph = diagram_of(model).visible
    nodes = tuple(node if node.kind is NodeKind.TASK else node._replace(label=None) for node in graph.nodes)
    return renumbered(FlowGraph(nodes, graph.flows))


def balanced_order(models: int, seat: int, seed: str) -> list[int]:
    """Return the order in which the participant in this seat sees the models. It is a row of a Williams design.

    In each block of `models` seats every model has every place once. In two blocks, it also comes right after
    every other model equally often. The seed shuffles the models, so that a letter means nothing across logs.
    """
    block, row = divmod(seat, models)
    zigzag = [(place + 1) // 2 * (1 if place % 2 else -1) for place in range(models)]  # 0, 1, -1, 2, -2, ...
    shuffled = random.Random(seed).sample(range(models), models)
    order = [shuffled[(row + offset) % models] for offset in zigzag]
    return order[::-1] if block % 2 else order
