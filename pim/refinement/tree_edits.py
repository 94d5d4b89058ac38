"""Cutting and joining trees that are arrays of tokens. Nothing is changed in place."""

from typing import NamedTuple

import numpy as np

from pim.base.kernel import heavy_kernel, inner, integer, subroutine
from pim.model.tokens import (
    CHILDREN,
    CHOICE,
    CLOSE,
    END,
    LOOP,
    NO_PARENT,
    PARALLEL,
    PARENT,
    SEQUENCE,
    SHORTEST_RUN,
    SILENT,
    TASKS,
    outline_of,
)

ABSENT = -1


class TokenTree(NamedTuple):
    """A tree without needless blocks or silent steps, and its outline."""

    tokens: np.ndarray
    outline: np.ndarray


class Span(NamedTuple):
    """The tokens of one subtree, or of several that are neighbours in a block."""

    first: int
    stop: int


@inner
def subtree(tree: TokenTree, at: int) -> Span:
    return Span(integer(at), integer(tree.outline[at, END]))


@inner
def is_block(token: int) -> bool:
    return LOOP <= token <= SEQUENCE


@inner
def operator_around(tree: TokenTree, at: int) -> int:
    """Return the operator of the block around a subtree. The root counts as a step of a sequence."""
    return SEQUENCE if at == 0 else tree.tokens[tree.outline[at, PARENT]]


@inner
def position_of(tokens: np.ndarray, activity: int) -> int:
    if activity >= 0:
        for at in range(len(tokens)):
            if tokens[at] == activity:
                return at
    return ABSENT


@inner
def span_between(tree: TokenTree, one: int, other: int) -> Span:
    """Return the smallest subtree, or run of a sequence, that holds the tokens at two positions."""
    left, right, outline = integer(min(one, other)), integer(max(one, other)), tree.outline
    if right < outline[left, END]:
        return subtree(tree, left)
    while outline[outline[left, PARENT], END] <= right:
        left = outline[left, PARENT]
    if operator_around(tree, left) != SEQUENCE:
        return subtree(tree, outline[left, PARENT])
    while outline[right, PARENT] != outline[left, PARENT]:
        right = outline[right, PARENT]
    return Span(left, integer(outline[right, END]))


@inner
def span_of(tree: TokenTree, activities: np.ndarray) -> Span:
    """Return the smallest span that holds those of the activities that the tree has. It is empty if there is none."""
    first, last = len(tree.tokens), ABSENT
    for activity in activities:
        at = position_of(tree.tokens, activity)
        if at != ABSENT:
            first, last = min(first, at), max(last, at)
    return Span(integer(0), integer(0)) if last == ABSENT else span_between(tree, first, last)


@subroutine
def splice(tokens: np.ndarray, span: Span, part: np.ndarray) -> np.ndarray:
    """Return the tokens with `part` in the span's place."""
    result = np.empty(len(tokens) - (span.stop - span.first) + len(part), np.int32)
    for at in range(span.first):
        result[at] = tokens[at]
    for at in range(len(part)):
        result[span.first + at] = part[at]
    for at in range(span.stop, len(tokens)):
        result[at - span.stop + span.first + len(part)] = tokens[at]
    return result


@subroutine
def single(token: int) -> np.ndarray:
    result = np.empty(1, np.int32)
    result[0] = token
    return result


@subroutine
def block(operator: int, one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """Join two sides under an operator. Either side may be several subtrees, or none."""
    result = np.empty(len(one) + len(other) + 2, np.int32)
    result[0], result[-1] = operator, CLOSE
    for at in range(len(one)):
        result[1 + at] = one[at]
    for at in range(len(other)):
        result[1 + len(one) + at] = other[at]
    return result


@subroutine
def in_order(one: np.ndarray, other: np.ndarray, other_follows: bool) -> np.ndarray:
    return block(integer(SEQUENCE), one if other_follows else other, other if other_follows else one)


@subroutine
def part_at(tree: TokenTree, span: Span) -> np.ndarray:
    """Return the span as one tree."""
    part = tree.tokens[span.first : span.stop]
    if span.stop == tree.outline[span.first, END]:
        return part
    return block(operator_around(tree, span.first), part, part[:0])


@subroutine
def repeatable(part: np.ndarray) -> np.ndarray:
    return block(integer(LOOP), part, single(integer(SILENT)))


@subroutine
def optional(part: np.ndarray) -> np.ndarray:
    if part[0] == LOOP and part[-2] == SILENT:  # ↺(τ, a) is ×(↺(a, τ), τ) with two gateways fewer
        return block(integer(LOOP), part[-2:-1], part[1:-2])
    return block(integer(CHOICE), part, single(integer(SILENT)))


@subroutine
def mandatory(part: np.ndarray) -> np.ndarray:
    """Remove the part's own skip or, in a sequence or parallel block, those of its children."""
    if part[0] == LOOP and part[1] == SILENT:
        return block(integer(LOOP), part[2:-1], part[1:2])
    outline, result = outline_of(part), part
    for at in range(len(part) - 1, 0, -1):
        if part[at] == SILENT and part[outline[at, PARENT]] == CHOICE:
            above = outline[outline[at, PARENT], PARENT]
            while above != NO_PARENT and (part[above] == SEQUENCE or part[above] == PARALLEL):
                above = outline[above, PARENT]
            if above == NO_PARENT:
                result = splice(result, Span(at, at + 1), part[:0])
    return result


@subroutine
def without(tree: TokenTree, span: Span) -> TokenTree:
    """Remove the span. Unlike a silent step in its place, this leaves no skip or way back behind."""
    tasks = 0
    for at in range(span.first, span.stop):
        tasks += tree.tokens[at] >= 0
    while span.first and tree.outline[tree.outline[span.first, PARENT], TASKS] == tasks:
        span = subtree(tree, tree.outline[span.first, PARENT])
    return tidy(splice(tree.tokens, span, tree.tokens[:0] if span.first else single(integer(SILENT))))


@heavy_kernel
def tidy(tokens: np.ndarray) -> TokenTree:
    """Delete needless tokens, as `combine` does, but leave the branches in their order."""
    while True:
        tree = TokenTree(tokens, outline_of(tokens))
        at = _first_needless(tree)
        if at == ABSENT:
            return tree
        span = subtree(tree, at)
        if tokens[at] == SILENT:
            tokens = splice(tokens, span, tokens[:0])
        elif tree.outline[at, TASKS]:
            tokens = splice(tokens, span, tokens[at + 1 : span.stop - 1])
        else:
            tokens = splice(tokens, span, single(integer(SILENT)))


@inner
def _first_needless(tree: TokenTree) -> int:
    """Find a block with no task, one child or its parent's operator, or a silent step that adds no run."""
    tokens, outline = tree
    for at in range(len(tokens)):
        if is_block(tokens[at]):
            merges = at > 0 and tokens[at] != LOOP and tokens[at] == operator_around(tree, at)
            if merges or outline[at, TASKS] == 0 or outline[at, CHILDREN] == 1:
                return at
        elif tokens[at] == SILENT and at > 0 and operator_around(tree, at) != LOOP:
            if operator_around(tree, at) != CHOICE:
                return at
            sibling = outline[at, PARENT] + 1
            while tokens[sibling] != CLOSE:
                if sibling != at and outline[sibling, SHORTEST_RUN] == 0:
                    return at
                sibling = outline[sibling, END]
    return ABSENT
