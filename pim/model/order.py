"""The order in which a tree has its activities."""

from collections.abc import Iterator
from itertools import combinations, product

from pim.model.tree import Operator, ProcessTree


def labels(tree: ProcessTree) -> list[str]:
    """Return the activities in reading order."""
    return [node.label for node in tree.walk() if node.label is not None]


def swapped_pairs(old: ProcessTree, new: ProcessTree) -> set[tuple[str, str]]:
    """Return the pairs that a sequence of `old` has in this order, and one of `new` the other way round."""
    return set(_in_sequence(old)) & {(b, a) for a, b in _in_sequence(new)}


def _in_sequence(tree: ProcessTree) -> Iterator[tuple[str, str]]:
    for node in tree.walk():
        if node.operator is Operator.SEQUENCE:
            for earlier, later in combinations(node.children, 2):
                yield from product(earlier.activities, later.activities)
