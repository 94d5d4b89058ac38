"""Whether the log backs a skip, a loop or a parallel block. For precision, a few odd cases justify any of them."""

from collections.abc import Iterator
from functools import cache
from itertools import combinations

import numpy as np

from pim.conformance.alignments import align_variants
from pim.log.variants import Variants
from pim.model.tree import TAU, Operator, ProcessTree
from pim.tuning.refinement.objective import ALIGNMENT_STEPS
from pim.tuning.refinement.spans import Path, Span, gateways, node_at, replace

ENOUGH_SHARE, ENOUGH_CASES = 0.02, 30  # either will do
MINORITY_ORDER = 0.06
NEVER = np.iinfo(np.int32).max


class Support:
    def __init__(self, variants: Variants) -> None:
        self._variants = variants
        self._enough = max(2, min(ENOUGH_SHARE * variants.case_count, ENOUGH_CASES))
        self._code = {activity: code for code, activity in enumerate(variants.activities)}
        self._first = np.full((len(variants.activities), len(variants)), NEVER, np.int32)
        owner = np.repeat(np.arange(len(variants)), variants.lengths)
        np.minimum.at(self._first, (variants.events, owner), np.arange(len(owner), dtype=np.int32))
        self._in_either_order = cache(self._count_orders)
        self.one_sided = cache(self._find_one_sided)

    def _find_one_sided(self, tree: ProcessTree) -> tuple[ProcessTree, ...]:
        """The parallel blocks with two branches of which one nearly always begins first, or never with the other."""
        found = tuple([block for child in tree.children if child.cfc for block in self.one_sided(child)])
        if tree.operator is not Operator.PARALLEL:
            return found
        pairs = combinations([child.activities for child in tree.children], 2)
        return found if all(self._in_either_order(*pair) for pair in pairs) else (*found, tree)

    def _count_orders(self, one: frozenset[str], other: frozenset[str]) -> bool:
        first, second = (self._first[[self._code[name] for name in side]].min(axis=0) for side in (one, other))
        cases = self._variants.counts * (np.maximum(first, second) < NEVER)
        ahead, behind = int(cases @ (first < second)), int(cases @ (second < first))
        return min(ahead, behind) >= max(2, MINORITY_ORDER * (ahead + behind))

    def prune(self, tree: ProcessTree, plain: ProcessTree) -> ProcessTree:
        """Take out each skip and loop that `plain` lacks and that too few cases need."""
        known = set(plain.walk())
        while path := next((path for path in _extras(tree) if self._is_needless(tree, path, known)), None):
            tree = replace(tree, Span(path), None)
        return tree

    def _is_needless(self, tree: ProcessTree, path: Path, known: set[ProcessTree]) -> bool:
        if node_at(tree, path[:-1]) in known:
            return False
        with_it, without = (
            align_variants(self._variants, model, steps_per_event=ALIGNMENT_STEPS).costs
            for model in (tree, replace(tree, Span(path), None))
        )
        return bool(self._variants.counts @ (without > with_it) < self._enough)


def _extras(tree: ProcessTree) -> Iterator[Path]:
    """The skips, and the ways back of the loops."""
    for path in gateways(tree):
        node = node_at(tree, path)
        if node.operator is Operator.LOOP or (node.operator is Operator.CHOICE and node.children[-1] == TAU):
            yield (*path, len(node.children) - 1)
