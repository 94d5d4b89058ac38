"""Finding the best cut of each operator (section III-B of the paper)."""

import math
from typing import NamedTuple

import numpy as np

from pim.discovery.cut_scores import choice_or_sequence_score, loop_score, parallel_score, repetition_factor
from pim.discovery.cut_search import TIE, search_cuts
from pim.discovery.relations import Relations
from pim.discovery.running_scores import CHOICE, LOOP, NO_CUT, PARALLEL, SEQUENCE
from pim.discovery.scores import pair_scores
from pim.model.tree import Operator

EXHAUSTIVE_UP_TO = 11  # activities
OPERATORS = {CHOICE: Operator.CHOICE, SEQUENCE: Operator.SEQUENCE, PARALLEL: Operator.PARALLEL, LOOP: Operator.LOOP}


class Cut(NamedTuple):
    operator: Operator
    left: np.ndarray  # for each activity, whether it is in the first part: for a loop, the body
    score: float


def find_cuts(
    filtered: Relations,
    cases: int,
    margin: float = math.inf,
    with_choice: bool = True,
    exhaustive_up_to: int = EXHAUSTIVE_UP_TO,
) -> list[Cut]:
    """Return the best cut of each operator, best first. Ties go to choice, then sequence, parallel and loop.

    An operator whose best cut is more than `margin` behind the winner may be left out, which is faster.
    """
    size, repetition = len(filtered.starts), repetition_factor(filtered, cases)
    lefts, exhaustive = np.empty((len(OPERATORS), size), np.bool_), size <= exhaustive_up_to
    pairs, starts, ends = pair_scores(filtered), filtered.starts, filtered.ends
    scores = search_cuts(pairs, starts, ends, repetition, exhaustive, margin, with_choice, lefts)
    cuts = [Cut(OPERATORS[code], lefts[code], score) for code, score in enumerate(scores) if score > NO_CUT]
    return sorted(cuts, key=lambda cut: -round(cut.score / TIE)) if len(cuts) > 1 else cuts


def scored_cut(operator: Operator, left: np.ndarray, filtered: Relations, cases: int) -> Cut:
    """Score a given cut. A loop's redo has the entries and exits that the graph shows."""
    scores, repetition = pair_scores(filtered), repetition_factor(filtered, cases)
    if operator is Operator.LOOP:
        entries, exits = filtered.direct[left].any(axis=0) & ~left, filtered.direct[:, left].any(axis=1) & ~left
        return Cut(operator, left, loop_score(scores, filtered, left, entries, exits, repetition))
    if operator is Operator.PARALLEL:
        return Cut(operator, left, parallel_score(scores.parallel, left, repetition))
    pairs = scores.choice if operator is Operator.CHOICE else scores.sequence
    return Cut(operator, left, choice_or_sequence_score(pairs, left))
