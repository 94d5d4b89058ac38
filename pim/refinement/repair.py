"""Making a tree true by force. Each step only adds runs, so cases that fitted still fit."""

import numpy as np

from pim.base.kernel import heavy_kernel, integer
from pim.conformance.statements.claims import ALWAYS, BEFORE, EXCLUDES, ONCE, REQUIRES, tree_claims
from pim.model.tokens import CHOICE, LOOP, NO_PARENT, PARALLEL, PARENT, SEQUENCE, SILENT
from pim.refinement.tree_edits import (
    ABSENT,
    TokenTree,
    block,
    optional,
    position_of,
    repeatable,
    single,
    span_between,
    splice,
    subtree,
    tidy,
)


@heavy_kernel
def make_true(tokens: np.ndarray, contradicted: np.ndarray, common: np.ndarray) -> np.ndarray:
    """Return a tree with every `common` activity and no `contradicted` statement.

    It loosens the activity that is in most false statements, until none is left. No step makes a new false one.
    """
    for activity in range(len(common)):
        if common[activity] and position_of(tokens, activity) == ABSENT:
            tokens = block(integer(PARALLEL), tokens, optional(single(activity)))
    all_may_repeat = np.ones(len(common), np.bool_)
    while True:
        tree, claims = tidy(tokens), tree_claims(tokens, all_may_repeat)
        most, worst, flags, partner = 0, integer(0), 0, integer(0)
        for activity in range(len(common)):
            count, its_flags, its_partner = 0, 0, 0
            for other in range(len(common)):
                false = integer(claims[other, activity] & contradicted[other, activity])
                false |= integer(claims[activity, other] & contradicted[activity, other]) & (BEFORE | EXCLUDES)
                if false:
                    count, its_flags, its_partner = count + 1, false, other
            if count > most:
                most, worst, flags, partner = count, activity, its_flags, its_partner
        if most == 0:
            return tree.tokens
        task = subtree(tree, position_of(tree.tokens, worst))
        if flags & ONCE:
            tokens = splice(tree.tokens, task, repeatable(single(worst)))
        elif flags & (ALWAYS | REQUIRES):
            tokens = splice(tree.tokens, task, optional(single(worst)))
        else:
            tokens = unordered(tree, worst, partner)


@heavy_kernel
def unordered(tree: TokenTree, activity: int, other: int) -> np.ndarray:
    """Let the activity run in parallel with the smallest part that holds both."""
    at = position_of(tree.tokens, activity)
    span = span_between(tree, at, position_of(tree.tokens, other))
    repeats = skipped = False
    above = tree.outline[at, PARENT]
    while above != NO_PARENT and above >= span.first:
        repeats |= tree.tokens[above] == LOOP
        skipped |= tree.tokens[above] == LOOP or tree.tokens[above] == CHOICE
        above = tree.outline[above, PARENT]
    branch = repeatable(single(activity)) if repeats else single(activity)
    emptied = splice(tree.tokens, subtree(tree, at), single(integer(SILENT)))[span.first : span.stop]
    rest = block(integer(SEQUENCE), emptied, emptied[:0])
    return splice(tree.tokens, span, block(integer(PARALLEL), rest, optional(branch) if skipped else branch))
