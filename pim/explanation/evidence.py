"""Tells what a log says about a cut, in plain words and counts."""

from typing import NamedTuple

import numpy as np

from pim.base.wording import counted, short
from pim.discovery.cuts import Cut
from pim.discovery.miner import Exact, Step
from pim.discovery.relations import Relations, count_relations
from pim.discovery.scores import pair_scores
from pim.discovery.sublog import Sublog
from pim.explanation.naming import names
from pim.log.variants import Variants
from pim.model.tree import Operator, ProcessTree

PAIRS_IN_WORDS = 3


class Candidate(NamedTuple):
    """A cut with the names of its activities, the most frequent first."""

    operator: Operator
    left: tuple[str, ...]
    right: tuple[str, ...]
    score: float


class Pairs(NamedTuple):
    """The pairs of activities across a cut, with the most frequent activities first."""

    operator: Operator
    left: tuple[str, ...]
    right: tuple[str, ...]
    traces: int
    sentences: list[str]  # about the most frequent pairs, before the filter
    scores: np.ndarray  # [left, right], for the operator, after the filter
    is_filtered: bool  # whether the filter dropped an edge across the cut


class CutEvidence(NamedTuple):
    candidates: list[Candidate]  # the best of each operator, the chosen one first
    pairs: Pairs
    remarks: list[str]  # where the cut is exact, or that with the best score did not simply become a block


def cut_evidence(step: Step, percentile: float) -> CutEvidence:
    counts, cut = count_relations(step.log), step.cuts[0]
    return CutEvidence(
        candidates=[_candidate(step.log, each, counts) for each in step.cuts],
        pairs=_pairs(step.log, cut.operator, cut.left, counts, step.filtered(percentile)),
        remarks=_remarks(step, counts),
    )


def pairs_in_log(variants: Variants, block: ProcessTree) -> Pairs | None:
    """Count the pairs between a block's first branch and its others.

    They are counted in the log reduced to the block's activities, with no filter.
    """
    log = Sublog.of(variants).only(block.activities)
    left = log.among(block.children[0].activities)
    if left.all() or not left.any():
        return None
    assert block.operator
    counts = count_relations(log)
    return _pairs(log, block.operator, left, counts, counts)


def skip_sentence(step: Step) -> str:
    assert step.skip
    empty, traces = step.skip
    return (
        f"{empty:,} of the {counted(traces, 'trace')} at this step are empty. That is the majority, so it gets a skip."
    )


def _remarks(step: Step, counts: Relations) -> list[str]:
    remarks, winner = [], _candidate(step.log, step.cuts[0], counts)
    if step.exact:
        remarks.append(_exact_sentence(step, winner))
    if step.overruled and (not step.exact or step.overruled.score > winner.score):
        operator, left, right, score = _candidate(step.log, step.overruled, counts)
        kind = "parallel cut" if operator is Operator.PARALLEL else operator.value
        outcome = "No trace would take one of its branches, so the next best cut was taken."
        if step.exact:
            outcome = "An exact cut goes before any score."
        remarks.append(
            f"A {kind} between {names(left)} on one side and {names(right)} on the other scored {score:.2f}. {outcome}"
        )
    for side, child in zip((winner.left, winner.right), step.children, strict=True):
        if winner.operator is Operator.CHOICE and not child.given.cases:
            remarks.append(f"No trace takes the branch with {names(side)}, so the model leaves that branch out.")
    return remarks


def _exact_sentence(step: Step, cut: Candidate) -> str:
    if step.exact is Exact.STRUCTURE:
        traces = "The only trace here fits" if step.log.cases == 1 else f"All {step.log.cases:,} traces here fit"
        return f"This cut is exact. {traces} it and every cut below it, with no step skipped and no event lost."
    graph = " after the filter" if step.exact is Exact.FILTERED_LOOP else ""
    return (
        f"This loop is exact{graph}. The way back, through {names(cut.right)}, comes only after the activities that "
        "end a trace, and leads only to those that start one."
    )


def _sides(left: np.ndarray, counts: Relations) -> tuple[np.ndarray, np.ndarray]:
    order = np.argsort(-counts.frequencies, kind="stable")
    return order[left[order]], order[~left[order]]


def _candidate(log: Sublog, cut: Cut, counts: Relations) -> Candidate:
    left, right = (tuple(log.activities[code] for code in side) for side in _sides(cut.left, counts))
    return Candidate(cut.operator, left, right, cut.score)


def _pairs(log: Sublog, operator: Operator, on_left: np.ndarray, counts: Relations, filtered: Relations) -> Pairs:
    left, right = _sides(on_left, counts)
    dropped = (counts.direct != filtered.direct) | (counts.indirect != filtered.indirect)
    telling = _telling_pairs(operator, left, right, counts)
    return Pairs(
        operator=operator,
        left=tuple(log.activities[code] for code in left),
        right=tuple(log.activities[code] for code in right),
        traces=log.cases,
        sentences=[_sentence(operator, counts, a, b, log.activities) for a, b in telling],
        scores=_scores(operator, filtered)[np.ix_(left, right)],
        is_filtered=bool((dropped | dropped.T)[np.ix_(left, right)].any()),
    )


def _scores(operator: Operator, filtered: Relations) -> np.ndarray:
    scores = pair_scores(filtered)
    if operator is not Operator.LOOP:
        return getattr(scores, operator.value)
    # The best of the roles that a redo activity can play for a body activity: on the way out, back in, or between.
    leaving = scores.loop_direct * (filtered.ends > 0)[:, None]
    returning = scores.loop_direct.T * (filtered.starts > 0)[:, None]
    return np.maximum.reduce([scores.loop_indirect, leaving, returning])


def _telling_pairs(operator: Operator, left: np.ndarray, right: np.ndarray, counts: Relations) -> list[tuple[int, int]]:
    """Return the pairs that meet most often or, as none should in a choice, its most frequent activities."""
    if operator is Operator.CHOICE:
        weights = np.minimum.outer(counts.frequencies[left], counts.frequencies[right])
    else:
        weights = (counts.direct + counts.direct.T)[np.ix_(left, right)]
    best = np.argsort(-weights, axis=None, kind="stable")[: np.clip(np.count_nonzero(weights), 1, PAIRS_IN_WORDS)]
    rows, columns = np.unravel_index(best, weights.shape)
    return list(zip(left[rows].tolist(), right[columns].tolist(), strict=True))


def _sentence(operator: Operator, counts: Relations, a: int, b: int, activities: tuple[str, ...]) -> str:
    one, other = f"“{short(activities[a])}”", f"“{short(activities[b])}”"
    (forth, far_forth), (back, far_back) = ((counts.direct[p], counts.indirect[p]) for p in ((a, b), (b, a)))
    if operator is Operator.CHOICE:
        together = forth + far_forth + back + far_back
        meeting = f"one follows the other {_times(together)}" if together else "never in the same trace"
        return f"{one} occurs {_times(counts.frequencies[a])}, {other} {_times(counts.frequencies[b])}; {meeting}."
    if operator is Operator.SEQUENCE:
        reverse = f"the other way round {_times(back + far_back)}" if back + far_back else "never the other way round"
        apart = f", and with steps between {_times(far_forth)}" if far_forth else ""
        return f"{one} directly before {other} {_times(forth)}{apart}; {reverse}."
    if operator is Operator.PARALLEL:
        return f"{one} directly before {other} {_times(forth)}, {other} before {one} {_times(back)}."
    if forth and not back:
        return f"{one} directly before {other} {_times(forth)}."
    if back and not forth:
        return f"{other} directly back to {one} {_times(back)}."
    return f"{one} directly before {other} {_times(forth)}, and {other} directly back to {one} {_times(back)}."


def _times(count: int) -> str:
    return "once" if count == 1 else counted(int(count), "time")
