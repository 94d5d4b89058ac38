"""Whether the log backs a skip or a loop. On a sample, a few odd cases can justify either."""

from collections.abc import Iterator

import numpy as np

from pim.conformance.tree.net import net_of
from pim.log.variants import Variants
from pim.model.tokens import CHOICE, CLOSE, END, LOOP, PARENT, SILENT
from pim.refinement.must_fit import NO_TRACES, misfits
from pim.refinement.objective import Traces, costs_of, traces_of
from pim.refinement.problem import Problem
from pim.refinement.rules import audit, enough_cases
from pim.refinement.surgery import Draft, tidy

BATCH_EVENTS = 4_000  # the most frequent variants settle most questions


def prune(tokens: np.ndarray, variants: Variants, problem: Problem, required: Variants = NO_TRACES) -> np.ndarray:
    """Take out each skip and way back that too few cases need, unless a rule or a required trace needs it."""
    starts = np.unique(variants.offsets[:-1] // BATCH_EVENTS, return_index=True)[1]
    batches = [traces_of(variants.take(each)) for each in np.split(np.arange(len(variants)), starts[1:])]
    tree, backed, enough = tidy(tokens), 0, enough_cases(variants.case_count)
    while backed < len(stricter := list(_stricter(tree))):
        candidate = tidy(stricter[backed])
        needing = 0
        for batch in batches:
            needing += _worse_off(tree, candidate, batch, problem)
            if needing >= enough:
                break
        if needing >= enough or _breaks_rule(tree, candidate, problem) or len(misfits(candidate.tokens, required)):
            backed += 1
        else:
            tree = candidate
    return tree.tokens


def _stricter(tree: Draft) -> Iterator[np.ndarray]:
    """The tree without one of its skips or loops."""
    tokens, outline = tree
    for at in np.flatnonzero((tokens == SILENT) | (tokens == LOOP)).tolist():
        if tokens[at] == SILENT and at and tokens[outline[at, PARENT]] == CHOICE:
            yield np.delete(tokens, at)
        elif tokens[at] == LOOP:
            before, after = tokens[:at], tokens[outline[at, END] :]
            body, redo = np.split(tokens[at + 1 : outline[at, END] - 1], [outline[at + 1, END] - at - 1])
            skipped = body[0] == SILENT  # ↺(τ, a) is both a loop and a skip
            for part in ([CHOICE, *redo, SILENT, CLOSE], [LOOP, *redo, SILENT, CLOSE]) if skipped else [body]:
                yield np.concatenate((before, part, after)).astype(np.int32)


def _worse_off(tree: Draft, candidate: Draft, log: Traces, problem: Problem) -> int:
    before, after = (costs_of(net_of(each.tokens, len(problem.follows)), log)[0] for each in (tree, candidate))
    return int(log.counts @ (after > before))


def _breaks_rule(tree: Draft, candidate: Draft, problem: Problem) -> bool:
    before, after = audit(tree.tokens, problem.rules), audit(candidate.tokens, problem.rules)
    lost = after.missing_activities > before.missing_activities or after.shortfall > before.shortfall
    is_falser = after.false_statements > before.false_statements
    return lost or is_falser or _worse_off(tree, candidate, problem.common, problem) > 0
