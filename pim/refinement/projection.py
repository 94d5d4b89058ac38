"""A tree as it looks when only some of its activities are shown."""

from collections.abc import Set as AbstractSet

from pim.model.tree import TAU, Operator, ProcessTree, combine


def projected(tree: ProcessTree, shown: AbstractSet[str]) -> ProcessTree:
    """Turn the other activities into silent steps. The runs are those of the tree, without these activities.

    So every statement about the shown activities stays as it was, and the tree does not grow.
    """
    if tree.activities <= shown:
        return tree
    if tree.operator is None or tree.activities.isdisjoint(shown):
        return TAU
    rest = combine(tree.operator, *(projected(child, shown) for child in tree.children))
    if rest.operator is not Operator.LOOP or TAU not in rest.children:
        return rest
    repeated = _repeated_part(rest)
    return combine(Operator.LOOP, *((repeated, TAU) if rest.shortest_run else (TAU, repeated)))


def _repeated_part(tree: ProcessTree) -> ProcessTree:
    """Return the tree without the skips and plain repeats that a loop directly around it makes needless."""
    if tree.operator is Operator.CHOICE or (tree.operator is Operator.LOOP and TAU in tree.children):
        return combine(Operator.CHOICE, *(_repeated_part(child) for child in tree.children if child.activities))
    return tree
