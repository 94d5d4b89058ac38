"""Builds the model that lacks one of its blocks. Measuring both shows what the block is worth."""

from typing import NamedTuple

from pim.explanation import usage
from pim.explanation.replay import LogReplay
from pim.model.graph import Block
from pim.model.tree import TAU, Operator, ProcessTree, combine


class Alternative(NamedTuple):
    description: str
    tree: ProcessTree  # the whole model


def without(replay: LogReplay, block: Block) -> Alternative | None:
    """Return the model without this skip, loop or parallel block. A choice of activities gives None."""
    tree = block.tree
    if tree.operator is Operator.LOOP:
        body, redo = tree.children
        description, simpler = "no way back", combine(Operator.CHOICE, redo, TAU) if body.is_silent else body
    elif tree.operator is Operator.PARALLEL:
        fullest = max((order.branches for order in usage.orders(replay, block)), key=len, default=())
        branches = (tree.children[index] for index in dict.fromkeys([*fullest, *range(len(tree.children))]))
        description, simpler = "the branches in their most frequent order", combine(Operator.SEQUENCE, *branches)
    elif TAU in tree.children:
        description, simpler = "no skip", combine(Operator.CHOICE, *(c for c in tree.children if c.activities))
    else:
        return None
    return Alternative(f"the same model with {description}", _replaced(replay.conformance.tree, tree, simpler))


def _replaced(tree: ProcessTree, old: ProcessTree, new: ProcessTree) -> ProcessTree:
    if tree == old:
        return new
    if tree.operator is None or not old.activities <= tree.activities:
        return tree
    return combine(tree.operator, *(_replaced(child, old, new) for child in tree.children))
