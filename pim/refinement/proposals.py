"""The random edits that the search proposes. They mend a broken rule, close a gap in an alignment, or reshape a tree.

An edit gives tokens in which each activity occurs at most once. Where it does not apply, it gives the same tree.
`follows[a, b]` counts b directly after a in the log.
"""

import numpy as np

from pim.base.kernel import heavy_kernel, integer, subroutine
from pim.conformance.statements.claims import ALWAYS, ONCE, REQUIRES
from pim.model.tokens import CHILDREN, CHOICE, CLOSE, END, LOOP, PARALLEL, PARENT, SEQUENCE, SILENT, TASKS
from pim.refinement.gaps import Gap
from pim.refinement.random_choices import (
    any_child,
    any_gateway,
    any_task,
    around,
    below,
    chance,
    coin,
    run_length,
    steps_beside,
    uniform,
    weighted,
    widened,
)
from pim.refinement.repair import unordered
from pim.refinement.tree_edits import (
    ABSENT,
    Span,
    TokenTree,
    block,
    in_order,
    is_block,
    mandatory,
    optional,
    part_at,
    position_of,
    repeatable,
    single,
    span_between,
    span_of,
    splice,
    subtree,
    without,
)


@heavy_kernel
def mend(tree: TokenTree, flags: int, a: int, b: int, follows: np.ndarray) -> np.ndarray:
    """Try to mend something that the tree says, or fails to say, about two activities. `claims` has the flags."""
    at_a, at_b = position_of(tree.tokens, a), position_of(tree.tokens, b)
    if at_a == ABSENT or at_b == ABSENT:
        return _place(tree, single(a if at_a == ABSENT else b), follows)
    if flags & ONCE and chance(0.7):
        return _repeat(tree, subtree(tree, at_a))
    if flags & (ALWAYS | REQUIRES) and coin():
        return _skip(tree, subtree(tree, at_b))
    if chance(0.8 if a == b else 0.5):
        span = around(tree, subtree(tree, at_a if coin() else at_b), 0.3)
        return without(tree, span).tokens if chance(0.05) else _move(tree, span, follows)
    if a != b and chance(0.3):
        return unordered(tree, a, b) if coin() else unordered(tree, b, a)
    return _regroup(tree, around(tree, span_between(tree, at_a, at_b), 0.7 if a == b else 0.2))


@heavy_kernel
def close_gap(tree: TokenTree, gap: Gap, follows: np.ndarray) -> np.ndarray:
    inserted, skipped = _some_of(gap.inserted), _some_of(gap.skipped)
    if len(skipped) and (len(inserted) == 0 or chance(0.4)):
        span = span_of(tree, skipped)
        if chance(0.65):
            return _skip(tree, span)
        return without(tree, span).tokens if chance(0.2) else _move(tree, span, follows)
    span = span_of(tree, inserted)
    if span.stop == 0 or chance(0.7):
        return _adopt(tree, inserted, gap)
    neighbour = position_of(tree.tokens, gap.before if coin() else gap.after)
    if neighbour != ABSENT and chance(0.75):
        span = span_between(tree, min(span.first, neighbour), max(span.stop - 1, neighbour))
        if chance(0.7):
            return _regroup(tree, around(tree, span, 0.2))
    return _repeat(tree, span)


@heavy_kernel
def reshape(tree: TokenTree, follows: np.ndarray) -> np.ndarray:
    """Make an edit that aims at precision and size."""
    if chance(0.2):
        return _narrow(tree, any_task(tree).first, coin())
    roll = uniform()
    if roll < 0.32:
        return _absorb(tree, any_gateway(tree))
    if roll < 0.54:
        return _simplify(tree, any_gateway(tree))
    if roll < 0.72:
        return _move(tree, around(tree, any_task(tree), 0.4), follows)
    if roll < 0.86:
        return _regroup(tree, around(tree, widened(tree, any_task(tree)), 0.65))
    if roll < 0.96:
        span = around(tree, any_gateway(tree), 0.6)
        return splice(tree.tokens, span, _vary(mandatory(part_at(tree, span)), 0.7, 0.0))
    return without(tree, around(tree, any_task(tree), 0.3)).tokens


@subroutine
def _some_of(activities: np.ndarray) -> np.ndarray:
    if len(activities) < 2 or coin():
        return activities
    first = below(len(activities))
    return activities[first : first + run_length(len(activities) - first)]


@subroutine
def _vary(part: np.ndarray, made_optional: float, made_mandatory: float) -> np.ndarray:
    roll = uniform()
    return (
        optional(part) if roll < made_optional else mandatory(part) if roll < made_optional + made_mandatory else part
    )


@subroutine
def _skip(tree: TokenTree, span: Span) -> np.ndarray:
    span = around(tree, span, 0.3)
    return splice(tree.tokens, span, optional(_vary(part_at(tree, span), 0.0, 0.5)))


@subroutine
def _repeat(tree: TokenTree, span: Span) -> np.ndarray:
    span = around(tree, span, 0.3)
    part = part_at(tree, span)
    if part[0] == LOOP:
        redo = subtree(tree, tree.outline[span.first + 1, END])
        return splice(tree.tokens, redo, optional(part_at(tree, redo)))
    return splice(tree.tokens, span, repeatable(_vary(part, 0.0, 0.2)))


@subroutine
def _adopt(tree: TokenTree, inserted: np.ndarray, gap: Gap) -> np.ndarray:
    """Bring activities, from elsewhere in the model or from outside it, to where the case has them."""
    span = span_of(tree, inserted)
    if span.stop and coin():
        span = around(tree, span, 0.4)
        rest, part = without(tree, span), part_at(tree, span)
    else:
        rest, part = tree, inserted[:0]
        for activity in inserted:
            if position_of(part, activity) == ABSENT:
                part = splice(part, Span(len(part), len(part)), single(integer(activity)))
            at = position_of(rest.tokens, activity)
            if at != ABSENT:
                rest = without(rest, subtree(rest, at))
        if len(part) > 1:
            part = block(integer(SEQUENCE), part, part[:0])
    rivals = span_of(rest, gap.skipped)
    if rivals.stop and coin():
        rivals = around(rest, rivals, 0.2)
        return splice(rest.tokens, rivals, block(integer(CHOICE), part_at(rest, rivals), mandatory(part)))
    after = coin()
    return _paste(rest, part, gap.before if after else gap.after, after)


@subroutine
def _move(tree: TokenTree, span: Span, follows: np.ndarray) -> np.ndarray:
    return _place(without(tree, span), part_at(tree, span), follows)


@subroutine
def _place(tree: TokenTree, part: np.ndarray, follows: np.ndarray) -> np.ndarray:
    """Put the part beside an activity that comes right before or after the part in the log."""
    after, weights = coin(), np.empty(len(tree.tokens))
    for at in range(len(weights)):
        weights[at], neighbour = 0, tree.tokens[at]
        for activity in part:
            if activity >= 0 and neighbour >= 0:
                weights[at] += follows[neighbour, activity] if after else follows[activity, neighbour]
    return _paste(tree, part, integer(tree.tokens[weighted(weights)]), after)


@subroutine
def _paste(tree: TokenTree, part: np.ndarray, neighbour: int, after: bool) -> np.ndarray:
    """Put a part after the neighbour or before it. A neighbour that the tree lacks is its start or its end."""
    part, at = _vary(part, 0.35, 0.45), position_of(tree.tokens, neighbour)
    if at == ABSENT:
        return in_order(tree.tokens, part, not after)
    while at and chance(0.35):
        at = tree.outline[at, PARENT]
    span, operator = subtree(tree, at), _any_operator(0.5)
    if operator == SEQUENCE:
        return splice(tree.tokens, span, in_order(part_at(tree, span), part, after))
    # A choice is with the steps on the part's side of the neighbour, a loop with the neighbour and those behind it.
    beside = steps_beside(tree, span, after == (operator == CHOICE or (operator == PARALLEL and coin())))
    if beside.first < beside.stop and (operator == CHOICE or (operator == PARALLEL and coin())):
        span = beside
    elif coin():
        span = Span(min(span.first, beside.first), max(span.stop, beside.stop))
    other = part_at(tree, span)
    if operator != PARALLEL:
        part, other = mandatory(part), _vary(other, 0.0, 0.3)
    return splice(tree.tokens, span, block(operator, other, part))


@subroutine
def _any_operator(sequence: float) -> int:
    if chance(sequence):
        return SEQUENCE
    return LOOP if chance(0.2) else CHOICE if coin() else PARALLEL


@subroutine
def _regroup(tree: TokenTree, span: Span) -> np.ndarray:
    """Halve a block or a run of steps, and join the halves in another way."""
    inside = span
    if span.stop == tree.outline[span.first, END]:
        if not is_block(tree.tokens[span.first]):
            return tree.tokens
        inside = Span(span.first + 1, span.stop - 1)
    old = tree.tokens[tree.outline[inside.first, PARENT]]
    middle = child = integer(tree.outline[inside.first, END])
    seen, roll = 0, uniform()  # the first child, the last or any number of them make one half
    while child < inside.stop and roll < 0.7:
        seen += 1
        if roll < 0.3 or below(seen) == 0:
            middle = child
        child = tree.outline[child, END]
    one = _vary(part_at(tree, Span(inside.first, middle)), 0.15, 0.25)
    other = _vary(part_at(tree, Span(middle, inside.stop)), 0.15, 0.25)
    operator = _any_operator(0.38)
    if chance(0.8 if operator == old else 0.3 if old == SEQUENCE else 0.5):
        one, other = other, one
    return splice(tree.tokens, span, _vary(block(operator, one, other), 0.15, 0.0))


@subroutine
def _simplify(tree: TokenTree, gateway: Span) -> np.ndarray:
    """Take out a skip, a branch or a way back, or regroup the block."""
    tokens = tree.tokens
    if tokens[gateway.first] == CHOICE and chance(0.8):
        child = any_child(tree, gateway.first)
        if tokens[child.first] != SILENT and coin():
            child = any_child(tree, gateway.first)
        return splice(tokens, child, tokens[:0])
    if tokens[gateway.first] == LOOP and coin():
        body = subtree(tree, gateway.first + 1)
        if tree.outline[body.first, TASKS]:
            return splice(tokens, gateway, part_at(tree, body))
        return splice(tokens, gateway, optional(tokens[body.stop : gateway.stop - 1]))
    return _regroup(tree, gateway)


@subroutine
def _narrow(tree: TokenTree, task: int, ahead: bool) -> np.ndarray:
    """Take all that follows the task, or all that precedes it, out of a parallel block around it.

    So ∧(a, ×(→(b, c), d)) becomes →(∧(a, ×(b, d)), ×(c, τ)). A branch is then open for fewer steps.
    """
    tokens, outline = tree
    kept, taken, at, found = tokens.copy(), tokens.copy(), task, False  # in each, the other's tasks turn silent
    for position in range(len(tokens)):
        taken[position] = SILENT if tokens[position] >= 0 else tokens[position]
    while at and not (found and tokens[at] == PARALLEL and chance(0.7)):
        parent = outline[at, PARENT]
        if tokens[parent] == SEQUENCE:
            for position in range(outline[at, END] if ahead else parent, outline[parent, END] if ahead else at):
                if tokens[position] >= 0:
                    kept[position], taken[position], found = SILENT, tokens[position], True
        at = parent
    if tokens[at] != PARALLEL:
        return tokens
    span = subtree(tree, at)
    return splice(tokens, span, in_order(kept[at : span.stop], taken[at : span.stop], ahead))


@subroutine
def _absorb(tree: TokenTree, gateway: Span) -> np.ndarray:
    """Move steps of a sequence into a branch of the block beside them, or out of one."""
    tokens = tree.tokens
    if tree.outline[gateway.first, CHILDREN] == 0:
        return tokens
    branch, ahead = any_child(tree, gateway.first), coin()
    whole, in_whole = part_at(tree, gateway), Span(branch.first - gateway.first, branch.stop - gateway.first)
    beside = steps_beside(tree, gateway, ahead)
    if beside.first < beside.stop and chance(0.6):
        grown = splice(whole, in_whole, in_order(part_at(tree, branch), _vary(part_at(tree, beside), 0.0, 0.5), ahead))
        both = Span(min(gateway.first, beside.first), max(gateway.stop, beside.stop))
        return splice(tokens, both, _vary(grown, 0.15, 0.0))
    out = branch
    if tokens[branch.first] == SEQUENCE:
        edge = branch.stop - 1 if ahead else branch.first + 1
        out = subtree(tree, tree.outline[edge - 1, PARENT] if ahead and tokens[edge - 1] == CLOSE else edge - ahead)
        if coin():
            more = steps_beside(tree, out, not ahead)
            out = Span(min(out.first, more.first), max(out.stop, more.stop))
    left_behind = single(integer(SILENT)) if coin() else tokens[:0]
    shrunk = splice(whole, Span(out.first - gateway.first, out.stop - gateway.first), left_behind)
    return splice(tokens, gateway, in_order(shrunk, _vary(part_at(tree, out), 0.3, 0.0), ahead))
