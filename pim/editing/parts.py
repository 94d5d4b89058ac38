"""The parts of a tree that can be edited or locked, each known by its activities.

A part is a subtree, neighbours in a sequence, or some branches of a choice or a parallel block. It includes the skip
and the way back that it has to itself.
"""

from collections.abc import Iterator
from collections.abc import Set as AbstractSet
from itertools import product
from typing import NamedTuple

from pim.base.wording import named, quoted
from pim.model.order import labels
from pim.model.tree import TAU, Operator, ProcessTree, combine

Activities = frozenset[str]


class Wrapping(NamedTuple):
    """A part, taken apart into its skip, its way back, and what is inside them."""

    core: ProcessTree
    optional: bool = False
    repeatable: bool = False

    @property
    def tree(self) -> ProcessTree:
        inner = combine(Operator.LOOP, self.core, TAU) if self.repeatable else self.core
        return combine(Operator.CHOICE, inner, TAU) if self.optional else inner


def wrapping(tree: ProcessTree) -> Wrapping:
    if tree.operator not in (Operator.CHOICE, Operator.LOOP) or TAU not in tree.children:
        return Wrapping(tree)
    inner = wrapping(combine(Operator.CHOICE, *(child for child in tree.children if child.activities)))
    if tree.operator is Operator.CHOICE:
        return inner._replace(optional=True)
    return Wrapping(inner.core, inner.optional or tree.children[0].is_silent, True)


def extent(tree: ProcessTree, activities: AbstractSet[str]) -> Activities:
    """Return all activities of the smallest part that has the given ones."""
    holders = _holders(tree, activities)
    if len(holders) == 1:
        return extent(holders[0], activities)
    return frozenset().union(*(child.activities for child in holders)) if holders else tree.activities


def part(tree: ProcessTree, activities: Activities) -> ProcessTree:
    """Return the part that has exactly these activities. Here and in `replaced`, they must be an `extent`."""
    if tree.operator is None or tree.activities == activities:
        return tree
    holders = _holders(tree, activities)
    return part(holders[0], activities) if len(holders) == 1 else combine(tree.operator, *holders)


def replaced(tree: ProcessTree, activities: Activities, new: ProcessTree) -> ProcessTree:
    if tree.operator is None or tree.activities == activities:
        return new
    holders = _holders(tree, activities)
    if len(holders) == 1:
        new = replaced(holders[0], activities, new)
    kept = (new if child is holders[0] else child for child in tree.children if child not in holders[1:])
    return combine(tree.operator, *kept)


def _holders(tree: ProcessTree, activities: AbstractSet[str]) -> list[ProcessTree]:
    """Return the children that have any of the activities, and in a sequence those between them."""
    places = [place for place, child in enumerate(tree.children) if not child.activities.isdisjoint(activities)]
    if places and tree.operator is Operator.SEQUENCE:
        return list(tree.children[places[0] : places[-1] + 1])
    return [tree.children[place] for place in places]


def without(tree: ProcessTree, activities: AbstractSet[str]) -> ProcessTree:
    """Take these activities out. Every run of the tree stays a run, less these activities."""
    if tree.activities.isdisjoint(activities):
        return tree
    if tree.operator is None:
        return TAU
    rest = combine(tree.operator, *(without(child, activities) for child in tree.children))
    return wrapping(rest).tree if rest.operator is Operator.LOOP else rest  # no loop directly around a loop


def way_to(tree: ProcessTree, activities: AbstractSet[str]) -> list[ProcessTree]:
    """List the subtrees that have all of the activities, outermost first."""
    inner = next((child for child in tree.children if activities <= child.activities), None)
    return [tree, *way_to(inner, activities)] if inner else [tree]


def around(tree: ProcessTree, activities: Activities, ends: AbstractSet[str] = frozenset()) -> list[Activities]:
    """List the subtrees with the activities, and the runs of a sequence's steps from them to one of `ends`.

    The smallest comes first.
    """
    found = [activities]
    for node in reversed(way_to(tree, activities)):
        if node.operator is Operator.SEQUENCE:
            found += _stretches(node, activities, ends)
        found.append(node.activities)
    return sorted(dict.fromkeys(found), key=len)


def _stretches(sequence: ProcessTree, activities: Activities, ends: AbstractSet[str]) -> Iterator[Activities]:
    children = [child.activities for child in sequence.children]
    own = [place for place, names in enumerate(children) if names & activities]
    cuts = sorted({place + side for place, names in enumerate(children) if names & ends for side in (0, 1)})
    starts, stops = (cut for cut in cuts if cut < own[0]), (cut for cut in cuts if cut > own[-1] + 1)
    for start, stop in product([own[0], *starts], [own[-1] + 1, *stops]):
        yield frozenset().union(*children[start:stop])


def part_name(tree: ProcessTree) -> str:
    """Name a part as it reads in a sentence."""
    core = wrapping(tree).core
    names = labels(core)
    if len(names) == 1:
        return quoted(names[0])
    members = named(names, most=2 if len(names) > 3 else 3)
    if core.operator is Operator.CHOICE:
        return f"the choice of {members}"
    if core.operator is Operator.LOOP:
        return f"the loop over {members}"
    if len(names) == 2:
        return members
    if core.operator is Operator.PARALLEL:
        return f"the block of {members}"
    return f"the steps from {quoted(names[0])} to {quoted(names[-1])}"
