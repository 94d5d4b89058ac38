"""Random choices of a part of a tree. numba keeps one generator for each thread, and the search seeds it."""

import numpy as np

from pim.base.kernel import inner, integer, subroutine
from pim.model.tokens import CLOSE, END, PARENT, SEQUENCE
from pim.refinement.tree_edits import Span, TokenTree, is_block, operator_around, subtree


@subroutine
def uniform() -> float:
    return np.random.random()


@inner
def chance(probability: float) -> bool:
    return uniform() < probability


@inner
def coin() -> bool:
    return uniform() < 0.5


@inner
def below(stop: int) -> int:
    return int(uniform() * stop)


@inner
def run_length(most: int) -> int:
    """Draw a length that is mostly short, and sometimes the greatest possible."""
    return most if chance(0.12) else int(min(most, 1 / (1 - uniform())))


@inner
def weighted(weights: np.ndarray) -> int:
    """Draw an index, with chances in proportion to the weights."""
    total = 0.0
    for weight in weights:
        total += weight
    remaining = uniform() * total
    for index in range(len(weights)):
        remaining -= weights[index]
        if remaining < 0:
            return index
    return 0


@inner
def any_task(tree: TokenTree) -> Span:
    at = below(len(tree.tokens))
    while tree.tokens[at] < 0:
        at = below(len(tree.tokens))
    return subtree(tree, at)


@inner
def any_gateway(tree: TokenTree) -> Span:
    """Draw a choice, parallel block or loop. If the tree has none, return its root."""
    chosen = seen = 0
    for at in range(len(tree.tokens)):
        if is_block(tree.tokens[at]) and tree.tokens[at] != SEQUENCE:
            seen += 1
            if below(seen) == 0:
                chosen = at
    return subtree(tree, chosen)


@inner
def any_child(tree: TokenTree, parent: int) -> Span:
    chosen, seen, child = 0, 0, parent + 1
    while tree.tokens[child] != CLOSE:
        seen += 1
        if below(seen) == 0:
            chosen = child
        child = tree.outline[child, END]
    return subtree(tree, chosen)


@subroutine
def steps_beside(tree: TokenTree, span: Span, ahead: bool) -> Span:
    """Draw some of the steps right after the span in its sequence, or right before it. There may be none."""
    edge = reached = span.stop if ahead else span.first
    if span.first and operator_around(tree, span.first) == SEQUENCE:
        parent = tree.outline[span.first, PARENT]
        for _ in range(run_length(len(tree.tokens))):
            if ahead and tree.tokens[reached] != CLOSE:
                reached = tree.outline[reached, END]
            elif not ahead and reached > parent + 1:
                reached = tree.outline[reached - 1, PARENT] if tree.tokens[reached - 1] == CLOSE else reached - 1
    return Span(integer(min(edge, reached)), integer(max(edge, reached)))


@subroutine
def widened(tree: TokenTree, span: Span) -> Span:
    """Widen the span by some of its neighbours in a sequence, or else to the block around it."""
    if span.first == 0:
        return span
    parent = subtree(tree, tree.outline[span.first, PARENT])
    if tree.tokens[parent.first] != SEQUENCE:
        return parent
    beside = steps_beside(tree, span, span.stop < parent.stop - 1 and (span.first == parent.first + 1 or coin()))
    wider = Span(min(span.first, beside.first), max(span.stop, beside.stop))
    return parent if wider.stop - wider.first == parent.stop - parent.first - 2 else wider


@inner
def around(tree: TokenTree, span: Span, growth: float) -> Span:
    """Widen the span again and again, each time with the chance `growth`."""
    while chance(growth):
        span = widened(tree, span)
    return span
