"""Whether the log backs a skip, a loop or a parallel block. For precision, a few odd cases justify any of them."""

from collections.abc import Iterator
from functools import cache
from itertools import permutations

import numpy as np

from pim.conformance.tree.alignments import align_variants
from pim.log.variants import Variants
from pim.model.tree import TAU, Operator, ProcessTree
from pim.refinement.objective import ALIGNMENT_STEPS
from pim.refinement.spans import Path, Span, gateways, node_at, replace

ENOUGH_SHARE, ENOUGH_CASES = 0.02, 30  # either will do
MINORITY_ORDER = 0.1
NEVER = np.iinfo(np.int32).max


class Support:
    def __init__(self, variants: Variants) -> None:
        self._variants = variants
        self._enough = max(2, min(ENOUGH_SHARE * variants.case_count, ENOUGH_CASES))
        self._code = {activity: code for code, activity in enumerate(variants.activities)}
        self._first = np.full((len(variants.activities), len(variants)), NEVER, np.int32)
        self._last = np.full_like(self._first, -1)
        cells = variants.events, variants.variant_of_events()
        np.minimum.at(self._first, cells, np.arange(len(variants.events), dtype=np.int32))
        np.maximum.at(self._last, cells, np.arange(len(variants.events), dtype=np.int32))
        self._begins_before = cache(self._count_beginnings)
        self.one_sided = cache(self._find_one_sided)

    def _find_one_sided(self, tree: ProcessTree) -> tuple[ProcessTree, ...]:
        """The parallel blocks in which one branch nearly always begins after another, or ends after all the others."""
        found = tuple([block for child in tree.children if child.cfc for block in self.one_sided(child)])
        if tree.operator is not Operator.PARALLEL:
            return found
        pairs = permutations([child.activities for child in tree.children], 2)
        runs = [child for child in tree.children if child.operator is Operator.SEQUENCE]
        overlaps = all(self._begins_before(one, other, False) for one, other in pairs) and all(
            self._begins_before(run.children[-1].activities, tree.activities - run.activities, True) for run in runs
        )
        return found if overlaps else (*found, tree)

    def _count_beginnings(self, one: frozenset[str], other: frozenset[str], its_end: bool) -> bool:
        """Whether enough of the cases with both have the first event of `one` before the first, or last, of `other`."""
        rows, others = ([self._code[name] for name in side] for side in (one, other))
        first, mark = self._first[rows].min(axis=0), self._first[others].min(axis=0)
        cases = self._variants.counts * (np.maximum(first, mark) < NEVER)
        ahead = cases @ (first < (self._last[others].max(axis=0) if its_end else mark))
        return bool(ahead >= max(2, MINORITY_ORDER * cases.sum()))

    def prune(self, tree: ProcessTree, plain: ProcessTree) -> ProcessTree:
        """Take out each skip and loop that `plain` lacks and that too few cases need."""
        known = set(plain.walk())
        while path := self._first_needless(tree, known):
            tree = replace(tree, Span(path), None)
        return tree

    def _first_needless(self, tree: ProcessTree, known: set[ProcessTree]) -> Path | None:
        with_it = self._costs(tree)
        for path in _extras(tree):
            if node_at(tree, path[:-1]) not in known:
                without = self._costs(replace(tree, Span(path), None))
                if self._variants.counts @ (without > with_it) < self._enough:
                    return path
        return None

    def _costs(self, tree: ProcessTree) -> np.ndarray:
        return align_variants(self._variants, tree, steps_per_event=ALIGNMENT_STEPS).costs


def _extras(tree: ProcessTree) -> Iterator[Path]:
    """The skips, and the ways back of the loops."""
    for path in gateways(tree):
        node = node_at(tree, path)
        if node.operator is Operator.LOOP or (node.operator is Operator.CHOICE and node.children[-1] == TAU):
            yield (*path, len(node.children) - 1)
