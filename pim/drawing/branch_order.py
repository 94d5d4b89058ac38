"""The order in which branches are stacked, so that yellow paths have few and low ones to cross.

A path to another row has to get past all branches on that side of its ends. A path within a row goes over or under it.
Crossings are counted from the nesting alone, and lowered by local search, one block at a time.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pim.drawing.boxes import Box, Order
from pim.drawing.links import Link
from pim.model.graph import Block
from pim.model.tree import Operator

CHANGE_COST = 0.4  # in crossings: the usual order stays unless another saves one
HEIGHT_COST = 1 / 100  # likewise, for each pixel of a branch that a path has to pass
ROUNDS = 2


class _Place(NamedTuple):
    """A box on the way from the whole model down to a node, and the part of it that holds the node."""

    box: Box
    part: int


_Chain = tuple[_Place, ...]


def branch_orders(model: Box, links: Sequence[Link]) -> dict[Block, Order]:
    """Return a new order for each block whose yellow paths cross less with it than with the usual one."""
    chains = dict(_chains(model, ()))
    usual: dict[Block, Box] = {}
    affected = defaultdict(list)
    for link in links:
        ends = _below_common_box(chains[link.source], chains[link.target])
        for block, box in {place.box.block: place.box for chain in ends for place in chain if place.box.order}.items():
            usual[block] = box
            affected[block].append(ends)
    orders = {block: box.order for block, box in usual.items()}
    first_row = {step.box.block for step in model.parts if not step.row}
    at_top = {place.box.block for chain in chains.values() for place in chain[1:] if chain[1].box.block in first_row}
    for block, box in [*usual.items()] * ROUNDS:
        costs: dict[Order, float] = {}
        for order in _candidates(box, orders[block], block in at_top):
            orders[block] = order
            costs[order] = sum(_crossings(*ends, orders) for ends in affected[block])
            costs[order] += 0 if order == box.order else CHANGE_COST
        orders[block] = min(costs, key=costs.__getitem__)
    return {block: order for block, order in orders.items() if order != usual[block].order}


def _chains(box: Box, chain: _Chain) -> Iterator[tuple[str, _Chain]]:
    if box.block.tree.operator is not Operator.SEQUENCE:
        yield from ((box.block.entry, chain), (box.block.exit, chain))
    for index, part in enumerate(box.parts):
        yield from _chains(part.box, (*chain, _Place(box, index)))


def _below_common_box(one: _Chain, other: _Chain) -> tuple[_Chain, _Chain]:
    """Return both chains from the box in which they part. They are empty if one node is a gateway around the other."""
    for depth, (place, other_place) in enumerate(zip(one, other, strict=False)):
        if place.part != other_place.part:
            return one[depth:], other[depth:]
    return (), ()


def _candidates(box: Box, order: Order, is_at_top: bool) -> list[Order]:
    """Return the orders with one branch moved to the top or bottom.

    A bare flow stays outermost, clear of the gateways. In the model's first row no task is moved above the main
    branch, as that would push the start event down.
    """
    moved = [order, box.order]
    for branch in order:
        rest = tuple(other for other in order if other != branch)
        moved += [(branch, *rest), (*rest, branch)]
    bare = [branch for branch in order if not box.parts[branch].box.width]
    if is_at_top and box.main is not None:
        moved = [each for each in moved if set(each[: each.index(box.main)]) <= set(bare)]
    if len(bare) > 1:
        return [box.order]
    return [each for each in dict.fromkeys(moved) if not bare or bare[0] in (each[0], each[-1])]


def _crossings(one: _Chain, other: _Chain, orders: dict[Block, Order]) -> float:
    (box, part), (_, other_part) = one[0], other[0]
    (above, below), (other_above, other_below) = _branches_around(one[1:], orders), _branches_around(other[1:], orders)
    if box.order:
        descent = orders[box.block].index(other_part) - orders[box.block].index(part)
    else:
        descent = box.parts[other_part].row - box.parts[part].row
    if not descent:
        return min(above + other_above, below + other_below)
    return abs(descent) + (below + other_above if descent > 0 else above + other_below)


def _branches_around(chain: _Chain, orders: dict[Block, Order]) -> tuple[float, float]:
    """Return the cost of passing the branches that lie above a node, and those below."""
    above = below = 0.0
    for box, part in chain:
        if box.order:
            order = orders[box.block]
            costs, position = [1 + HEIGHT_COST * box.parts[branch].box.height for branch in order], order.index(part)
            above, below = above + sum(costs[:position]), below + sum(costs[position + 1 :])
    return above, below
