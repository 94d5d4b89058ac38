"""What refinement changed, in words."""

from collections.abc import Hashable

from pim.base.wording import named
from pim.model.order import labels, swapped_pairs
from pim.model.tree import TAU, Operator, ProcessTree


def describe(plain: ProcessTree, refined: ProcessTree) -> tuple[str, ...]:
    common = plain.activities & refined.activities
    before, after = _blocks(plain, common), _blocks(refined, common)
    sentences = []
    for verb, tree in (("Brought in", refined), ("Left out", plain)):
        if names := [name for name in labels(tree) if name not in common]:
            sentences.append(f"{verb} {_listed(names)}.")
    if moved := _moved(refined, swapped_pairs(plain, refined)):
        sentences.append(f"Moved {_listed(moved)}.")
    sentences += [f"Added {after[block]}." for block in after if block not in before]
    sentences += [f"Removed {before[block]}." for block in before if block not in after]
    if not sentences and plain != refined:
        return ("Regrouped some steps.",)
    return tuple(sentences)


def _blocks(tree: ProcessTree, common: frozenset[str]) -> dict[Hashable, str]:
    """Word each skip, loop, choice and parallel block. Its key is made of the activities that both models have."""
    found: dict[Hashable, str] = {}
    for node in tree.walk():
        shared = node.activities & common
        if not shared or node.operator in (None, Operator.SEQUENCE):
            continue
        branches = [child for child in node.children if child.activities]
        heads, names = _listed([labels(branch)[0] for branch in branches]), _listed(labels(node))
        sides = frozenset(branch.activities & common for branch in branches) - {frozenset[str]()}
        if node.operator is Operator.LOOP:
            found["loop", shared] = f"a loop around {names}"
        elif len(sides) > 1:
            kind = "a choice between" if node.operator is Operator.CHOICE else "parallel branches with"
            found[node.operator, sides] = f"{kind} {heads}"
        if node.operator is Operator.CHOICE and TAU in node.children:
            found["skip", shared] = f"a skip around {names}"
    return found


def _moved(tree: ProcessTree, swapped: set[tuple[str, str]]) -> list[str]:
    """Find a few activities whose moving explains all the swapped pairs."""
    names, moved = labels(tree), set()
    while swapped:
        involved = [name for pair in swapped for name in pair]
        moved.add(name := max(names, key=involved.count))
        swapped = {pair for pair in swapped if name not in pair}
    return [name for name in names if name in moved]


def _listed(names: list[str]) -> str:
    return named(names, most=3)
