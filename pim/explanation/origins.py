"""Which steps of the recursion made a block. Normal form merges nested cuts, so one gateway can have several."""

from collections.abc import Iterator

from pim.base.wording import counted
from pim.discovery.miner import Step
from pim.model.tree import TAU, Operator, ProcessTree


def steps_in(root: Step) -> Iterator[Step]:
    """Yield every step of the recursion, parents first and the left side before the right."""
    pending = [root]
    while pending:
        step = pending.pop()
        yield step
        pending += reversed(step.children)


def cuts_behind(root: Step, block: ProcessTree) -> list[Step]:
    """Return the steps whose cut runs between children of this subtree of `root.tree`, outermost first.

    Sides are compared by what is left of them in the tree, as deeper steps may have dropped activities.
    """
    steps = (step for step in steps_in(root) if step.cuts and step.cuts[0].operator is block.operator)
    if block.operator is Operator.LOOP:
        return [step for step in steps if tuple(side.tree for side in step.children) == block.children]
    return [step for step in steps if all(_is_made_of_children(side.tree.activities, block) for side in step.children)]


def skips_behind(root: Step, block: ProcessTree) -> list[Step]:
    """Return the steps whose empty traces gave this choice its skip."""
    if block.operator is not Operator.CHOICE or TAU not in block.children:
        return []
    return [step for step in steps_in(root) if step.skip and _is_made_of_children(step.tree.activities, block)]


def cut_between(root: Step, earlier: ProcessTree, later: ProcessTree) -> Step | None:
    """Find the step that put `earlier` before `later`. A refined model has orders that no step made."""
    sides = earlier.activities & root.tree.activities, later.activities & root.tree.activities
    for step in steps_in(root) if all(sides) else ():
        is_sequence = step.cuts and step.cuts[0].operator is Operator.SEQUENCE
        if is_sequence and all(side <= child.tree.activities for side, child in zip(sides, step.children, strict=True)):
            return step
    return None


def why_left_out(root: Step, activity: str) -> str:
    """Say why a model lacks an activity of the log. If the miner's own model has it, refinement took it out."""
    if activity in root.tree.activities:
        return "The miner had it in the model, and refinement took it out."
    if activity not in root.given.activities:
        return f"It is not among the top {counted(len(root.given.activities), 'activity', 'activities')}."
    step = [step for step in steps_in(root) if activity in step.given.activities][-1]
    if activity not in step.log.activities:
        return "Its edges are so rare that the percentile filter leaves it no way in or no way out."
    if step.cuts[0].operator is Operator.CHOICE:
        return "The miner put it in a branch of a choice, and each trace that has it went to the other branch."
    return "The miner gave it a place in a sequence, and all its events lie elsewhere in their traces."


def _is_made_of_children(activities: frozenset[str], block: ProcessTree) -> bool:
    return frozenset() < activities <= block.activities and all(
        child.activities <= activities or child.activities.isdisjoint(activities) for child in block.children
    )
