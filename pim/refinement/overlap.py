"""Whether the branches of a parallel block really overlap in the log. For precision, a few odd cases justify one."""

from typing import NamedTuple

import numpy as np

from pim.base.kernel import inner, kernel
from pim.conformance.statements.evidence import FEWEST_CASES
from pim.log.variants import Variants
from pim.model.tokens import CLOSE, END, PARALLEL, PARENT, SEQUENCE
from pim.refinement.surgery import Draft, Span, subtree

MINORITY_ORDER = 0.1
NEVER = np.iinfo(np.int32).max
OWN_FIRST, OTHER_FIRST, OTHER_LAST = range(3)  # rows of the scratch space


class Extents(NamedTuple):
    """[activity, variant]: the position of its first event, or NEVER, and of its last one, or -1."""

    first: np.ndarray
    last: np.ndarray
    counts: np.ndarray


def extents_of(variants: Variants) -> Extents:
    first = np.full((len(variants.activities), len(variants)), NEVER, np.int32)
    last, positions = np.full_like(first, -1), np.arange(len(variants.events), dtype=np.int32)
    cells = variants.events, variants.variant_of_events()
    np.minimum.at(first, cells, positions)
    np.maximum.at(last, cells, positions)
    return Extents(first, last, variants.counts)


@kernel
def one_sided_blocks(tree: Draft, extents: Extents) -> int:
    """The parallel blocks in which a branch nearly always begins after another, or ends after all the others."""
    scratch, found = np.empty((3, len(extents.counts)), np.int32), 0
    for at in range(len(tree.tokens)):
        if tree.tokens[at] == PARALLEL and not _overlaps(tree, subtree(tree, at), extents, scratch):
            found += 1
    return found


@inner
def _overlaps(tree: Draft, parallel: Span, extents: Extents, scratch: np.ndarray) -> bool:
    tokens, outline = tree
    branch = subtree(tree, parallel.first + 1)
    while tokens[branch.first] != CLOSE:
        other = parallel.first + 1
        while tokens[other] != CLOSE:
            if other != branch.first:
                _gather(tokens, branch, subtree(tree, other), branch, extents, scratch)
                if not _often_ahead(scratch[OTHER_FIRST], scratch, extents.counts):
                    return False
            other = outline[other, END]
        if tokens[branch.first] == SEQUENCE:
            last = branch.stop - 2
            last_step = subtree(tree, outline[last, PARENT] if tokens[last] == CLOSE else last)
            _gather(tokens, last_step, parallel, branch, extents, scratch)
            if not _often_ahead(scratch[OTHER_LAST], scratch, extents.counts):
                return False
        branch = subtree(tree, branch.stop)
    return True


@inner
def _gather(tokens: np.ndarray, own: Span, other: Span, branch: Span, extents: Extents, scratch: np.ndarray) -> None:
    """For each variant, where `own` begins, and where the tasks of `other` outside the branch begin and end."""
    for variant in range(len(extents.counts)):
        scratch[OWN_FIRST, variant] = scratch[OTHER_FIRST, variant] = NEVER
        scratch[OTHER_LAST, variant] = -1
    for at in range(own.first, own.stop):
        if tokens[at] >= 0:
            begins, first = scratch[OWN_FIRST], extents.first[tokens[at]]
            for variant in range(len(first)):
                begins[variant] = min(begins[variant], first[variant])
    for at in range(other.first, other.stop):
        if tokens[at] >= 0 and not branch.first <= at < branch.stop:
            begins, first = scratch[OTHER_FIRST], extents.first[tokens[at]]
            ends, last = scratch[OTHER_LAST], extents.last[tokens[at]]
            for variant in range(len(first)):
                begins[variant], ends[variant] = min(begins[variant], first[variant]), max(ends[variant], last[variant])


@inner
def _often_ahead(marks: np.ndarray, scratch: np.ndarray, counts: np.ndarray) -> bool:
    both = ahead = 0
    for variant in range(len(counts)):
        cases = counts[variant] * (max(scratch[OWN_FIRST, variant], scratch[OTHER_FIRST, variant]) < NEVER)
        both += cases
        ahead += cases * (scratch[OWN_FIRST, variant] < marks[variant])
    return ahead >= max(FEWEST_CASES, MINORITY_ORDER * both)
