"""Edits of a part of a tree. Each gives a tree in normal form with each activity once, so the model stays sound."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import StrEnum

from pim.base.wording import named
from pim.editing.parts import Activities, Wrapping, extent, part, part_name, replaced, without, wrapping
from pim.model.tree import TAU, Operator, ProcessTree, combine, leaf

NOTHING: Activities = frozenset()


class Place(StrEnum):
    """The place of a moved or added part, relative to another part."""

    AFTER = "after"
    BEFORE = "before"
    PARALLEL = "in parallel with"
    ALTERNATIVE = "as an alternative to"
    WAY_BACK = "on a way back around"


@dataclass(frozen=True)
class Edit:
    sentence: str  # an order, with no full stop
    tree: ProcessTree  # the whole model afterwards
    edited: tuple[Activities, ...]  # the parts that are locked afterwards
    lifted: Activities = NOTHING  # what has left its place, for another one or for good
    # Whether the edit took a skip or a way back away, which the miner must not put back.
    required: bool = False
    once: bool = False

    def then(self, other: "Edit") -> "Edit":
        sentence = f"{self.sentence}, and {other.sentence[0].lower()}{other.sentence[1:]}"
        return Edit(sentence, other.tree, self.edited + other.edited, self.lifted | other.lifted)


def make_optional(tree: ProcessTree, activities: Activities) -> Edit:
    return _rewrite(tree, activities, "Make {} optional", _optional)


def make_required(tree: ProcessTree, activities: Activities) -> Edit:
    edit = _rewrite(tree, activities, "Make {} required", lambda old: wrapping(old)._replace(optional=False).tree)
    return replace(edit, required=True)


def make_repeatable(tree: ProcessTree, activities: Activities) -> Edit:
    return _rewrite(tree, activities, "Let {} repeat", lambda old: wrapping(old)._replace(repeatable=True).tree)


def make_unrepeatable(tree: ProcessTree, activities: Activities) -> Edit:
    """Remove a part's loop. The tasks on its way back become an optional step after its body."""

    def straighten(old: ProcessTree) -> ProcessTree:
        core, optional, _ = wrapping(old)
        if core.operator is Operator.LOOP:
            core = combine(Operator.SEQUENCE, core.children[0], _optional(core.children[1]))
        return Wrapping(core, optional).tree

    return replace(_rewrite(tree, activities, "Allow {} only once", straighten), once=True)


def change_operator(
    tree: ProcessTree, activities: Activities, operator: Operator, usual_time: Callable[[Activities], float]
) -> Edit:
    """Give a block another operator. Unordered branches are sorted by `usual_time`; the first is a loop's body."""

    def change(old: ProcessTree) -> ProcessTree:
        outer = wrapping(old)
        children = list(outer.core.children)
        if outer.core.operator in (Operator.CHOICE, Operator.PARALLEL):
            children.sort(key=lambda child: usual_time(child.activities))
        if operator is Operator.LOOP:
            children[1:] = [combine(Operator.SEQUENCE, *children[1:])]
        return outer._replace(core=combine(operator, *children)).tree

    kind = "parallel block" if operator is Operator.PARALLEL else operator
    return _rewrite(tree, activities, f"Turn {{}} into a {kind}", change)


def free(tree: ProcessTree, activities: Activities, freed: Activities, repeatable: bool = False) -> Edit:
    """Let some activities of a part happen at any time during the rest of it."""
    outer = wrapping(part(tree, activities))
    rest, own = without(outer.core, freed), wrapping(without(outer.core, activities - freed))
    side = own._replace(repeatable=own.repeatable or repeatable).tree
    new = outer._replace(core=combine(Operator.PARALLEL, rest, side)).tree
    verb = "happen, also repeatedly," if repeatable and not own.repeatable else "happen"
    sentence = f"Let {part_name(side)} {verb} in parallel with {part_name(rest)}"
    return Edit(sentence, replaced(tree, activities, new), (activities,))


def move(tree: ProcessTree, activities: Activities, place: Place, target: Activities, optional: bool = False) -> Edit:
    """Move a part beside `target`, which is another part or one around the moved one."""
    moved, rest = part(tree, activities), without(tree, activities)
    target = extent(rest, target - activities)
    how = " as an optional step" if optional and moved.shortest_run else ""
    sentence = f"Put {part_name(moved)}{how} {place} {part_name(part(rest, target))}"
    new = _joined(part(rest, target), place, _optional(moved) if optional else moved)
    return Edit(sentence, replaced(rest, target, new), (activities | target,), lifted=activities)


def take_out(tree: ProcessTree, activities: Activities) -> Edit:
    return Edit(f"Take out {part_name(part(tree, activities))}", without(tree, activities), (), lifted=activities)


def bring_in(
    tree: ProcessTree,
    run: tuple[str, ...],
    place: Place,
    target: Activities,
    repeatable: bool = False,
    within: bool = False,
) -> Edit:
    """Add outside activities in a row, as an optional step. `within` puts it inside the target's skip and loop."""
    old, new = part(tree, target), Wrapping(combine(Operator.SEQUENCE, *map(leaf, run)), False, repeatable).tree
    how, where = " as a repeatable step" if repeatable else "", ""
    if place not in (Place.ALTERNATIVE, Place.WAY_BACK):
        new, how = _optional(new), " as an optional, repeatable step" if repeatable else " as an optional step"
    outer = wrapping(old) if within else Wrapping(old)
    if outer.core != old:
        where = ", inside its loop" if outer.repeatable else ", inside its skip"
    joined = outer._replace(core=_joined(outer.core, place, new)).tree
    sentence = f"Bring in {named(run)}{how} {place} {part_name(old)}{where}"
    return Edit(sentence, replaced(tree, target, joined), (target | frozenset(run),))


def _rewrite(
    tree: ProcessTree, activities: Activities, wording: str, change: Callable[[ProcessTree], ProcessTree]
) -> Edit:
    old = part(tree, activities)
    return Edit(wording.format(part_name(old)), replaced(tree, activities, change(old)), (activities,))


def _optional(tree: ProcessTree) -> ProcessTree:
    return combine(Operator.CHOICE, tree, TAU)


def _joined(target: ProcessTree, place: Place, new: ProcessTree) -> ProcessTree:
    if place is Place.BEFORE:
        return combine(Operator.SEQUENCE, new, target)
    operators = {Place.AFTER: Operator.SEQUENCE, Place.PARALLEL: Operator.PARALLEL, Place.WAY_BACK: Operator.LOOP}
    return combine(operators.get(place, Operator.CHOICE), target, new)
