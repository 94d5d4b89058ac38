"""Finds what differs between a pinned model and the present one."""

from collections.abc import Callable, Hashable, Iterator
from typing import Any, NamedTuple

from pim.base.wording import score, share
from pim.conformance.result import Conformance
from pim.explanation.usage import gated_blocks
from pim.model.graph import Block, TreeGraph
from pim.model.order import labels, swapped_pairs
from pim.model.tree import TAU, Operator, ProcessTree


class Changes(NamedTuple):
    added: list[str]
    removed: list[str]
    reordered: list[str]  # activities that swapped places with another in a sequence
    added_blocks: list[Block]
    removed_blocks: list[Block]


class Measure(NamedTuple):
    name: str
    before: float
    after: float
    wording: Callable[[Any], str]
    more_is_better: bool

    @property
    def change(self) -> str:
        """The change as text with its sign, or empty if it is too small to show."""
        if self.wording(self.after) == self.wording(self.before):
            return ""
        return ("+" if self.after > self.before else "−") + self.wording(abs(self.after - self.before))

    @property
    def improved(self) -> bool:
        return (self.after > self.before) == self.more_is_better


def changes(before: TreeGraph, after: TreeGraph) -> Changes:
    old, new = before.root.tree, after.root.tree
    common = old.activities & new.activities
    swapped = {name for pair in swapped_pairs(old, new) for name in pair}
    return Changes(
        added=[name for name in labels(new) if name not in common],
        removed=[name for name in labels(old) if name not in common],
        reordered=[name for name in labels(new) if name in swapped],
        added_blocks=_only_in(after, old),
        removed_blocks=_only_in(before, new),
    )


def counterparts(tree: ProcessTree, other: ProcessTree) -> dict[ProcessTree, ProcessTree]:
    """Map each block of `tree` that `other` also has to that block as it is in `other`."""
    common = tree.activities & other.activities

    def by_key(model: ProcessTree) -> Iterator[tuple[Hashable, ProcessTree]]:
        blocks = (node for node in model.walk() if node.operator and not node.activities.isdisjoint(common))
        return ((_block_key(block, common), block) for block in blocks)

    known = dict(by_key(other))
    return {block: known[key] for key, block in by_key(tree) if key in known}


def measures(before: Conformance, after: Conformance) -> list[Measure]:
    return [
        Measure("Fitness", before.fitness, after.fitness, score, True),
        Measure("Precision", before.precision, after.precision, score, True),
        Measure("F-score", before.f_score, after.f_score, score, True),
        Measure("Fitting cases", before.fitting_cases, after.fitting_cases, "{:,}".format, True),
        Measure("Events covered", before.event_coverage, after.event_coverage, share, True),
        Measure("Size", before.tree.size, after.tree.size, "{:,}".format, False),
        Measure("CFC", before.tree.cfc, after.tree.cfc, "{:,}".format, False),
    ]


def effects(before: Conformance, after: Conformance) -> list[Measure]:
    """Return the few measures by which to judge an edit."""
    fitting = [each.fitting_cases / each.variants.case_count for each in (before, after)]  # Hiding can remove cases.
    false = len(before.false_statements), len(after.false_statements)
    return [
        Measure("Fitting cases", fitting[0], fitting[1], share, True),
        Measure("Precision", before.precision, after.precision, score, True),
        Measure("Size", before.tree.size, after.tree.size, "{:,}".format, False),
        Measure("False statements", *false, "{:,}".format, False),
    ]


def _only_in(graph: TreeGraph, other: ProcessTree) -> list[Block]:
    known = counterparts(graph.root.tree, other)
    return [block for block in gated_blocks(graph) if block.tree not in known]


def _block_key(tree: ProcessTree, common: frozenset[str]) -> Hashable:
    """Return a key that stays the same when a block only gains or loses activities that the other model lacks."""
    sides = [child.activities & common for child in tree.children]
    if tree.operator is Operator.LOOP:
        return tree.operator, tuple(sides)
    return tree.operator, frozenset(filter(None, sides)), TAU in tree.children
