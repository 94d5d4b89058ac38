"""Finding the best cut of each operator (section III-B of the paper)."""

from typing import NamedTuple

import numpy as np

from pim.discovery.cut_scores import CHOICE, LOOP, PARALLEL, SEQUENCE, all_on_the_right, loop_terms, spread_terms
from pim.discovery.cut_search import TIE, climb, leading_direction, try_all
from pim.discovery.relations import Relations
from pim.discovery.scores import pair_scores
from pim.model.tree import Operator

EXHAUSTIVE_UP_TO = 11  # activities
OPERATORS = {CHOICE: Operator.CHOICE, SEQUENCE: Operator.SEQUENCE, PARALLEL: Operator.PARALLEL, LOOP: Operator.LOOP}


class Cut(NamedTuple):
    operator: Operator
    left: np.ndarray  # for each activity, whether it is in the first part: for a loop, the body
    score: float


def find_cuts(filtered: Relations, cases: int, exhaustive_up_to: int = EXHAUSTIVE_UP_TO) -> list[Cut]:
    """The best cut of each operator, best first. Ties go to choice, then sequence, parallel and loop."""
    scores = pair_scores(filtered)
    activities = len(filtered.frequencies)
    repetition = min(1.0, cases * activities / sum(filtered.frequencies.tolist()))
    shares = np.array((filtered.starts, filtered.ends), np.float64)
    shares /= np.maximum(shares.sum(axis=1, keepdims=True), 1)
    terms = {
        CHOICE: spread_terms(scores.choice),
        SEQUENCE: spread_terms(scores.sequence),
        PARALLEL: spread_terms(scores.parallel),
        LOOP: loop_terms(scores.loop_direct, scores.loop_indirect, filtered.starts, filtered.ends),
    }
    searches = [all_on_the_right(code, terms[code], shares, repetition) for code in OPERATORS]
    if activities <= exhaustive_up_to:
        found = [try_all(sides) for sides in searches]
    else:
        flow = np.argsort(scores.sequence.sum(axis=0) - scores.sequence.sum(axis=1), kind="stable")
        boundary = np.argsort(-shares.sum(axis=0), kind="stable")
        found = []
        for code in OPERATORS:
            other = boundary if code == LOOP else np.argsort(leading_direction(terms[code][0]), kind="stable")
            found.append(climb(searches[code], np.array((flow, other))))
    for code in (CHOICE, PARALLEL):  # the order of their parts means nothing, so the names decide it
        left, score = found[code]
        found[code] = (left if left[0] else ~left), score
    cuts = [Cut(operator, left, score) for operator, (left, score) in zip(OPERATORS.values(), found, strict=True)]
    return sorted(cuts, key=lambda cut: -round(cut.score / TIE))
