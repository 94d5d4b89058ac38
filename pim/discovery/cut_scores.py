"""The score of a cut (Definitions 2 to 4 of the paper), kept up to date while activities change sides.

Every cut score is a function of a few sums over the pairs (a on the left, b on the right). `terms[k, a, b]` is what a
pair adds to sum k, and `sums[k, b]` adds it up over the present left side, so moving one activity costs linear time.
The terms are integers: running sums then do not drift, and equal cuts score the same whatever the path to them.
"""

import math

import numpy as np

from pim.kernel import inner, kernel

CHOICE, SEQUENCE, PARALLEL, LOOP = range(4)
UNIT = 2**20
NO_CUT = -3.0  # below every score


@inner
def _fixed(score: float) -> int:
    return math.floor(score * UNIT + 0.5)


@kernel
def spread_terms(scores: np.ndarray) -> np.ndarray:
    """Each pair's score and its square, for the mean and the standard deviation."""
    activities = len(scores)
    terms = np.empty((2, activities, activities), np.int64)
    for a in range(activities):
        for b in range(activities):
            term = _fixed(scores[a, b])
            terms[0, a, b], terms[1, a, b] = term, term * term
    return terms


@kernel
def loop_terms(direct: np.ndarray, indirect: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """A pair's score if the redo activity b is in the middle of the redo, an entry, an exit, or both."""
    activities = len(starts)
    terms = np.empty((4, activities, activities), np.int64)
    for a in range(activities):
        for b in range(activities):
            entering = direct[a, b] if ends[a] else indirect[a, b]
            leaving = direct[b, a] if starts[a] else indirect[a, b]
            both = (entering + leaving) / 2 if starts[a] and ends[a] else entering if ends[a] else leaving
            terms[0, a, b] = _fixed(indirect[a, b])
            terms[1, a, b] = _fixed(entering)
            terms[2, a, b] = _fixed(leaving)
            terms[3, a, b] = _fixed(both)
    return terms


@inner
def move(activity: int, left: np.ndarray, sums: np.ndarray, terms: np.ndarray) -> None:
    """Put the activity on the other side."""
    left[activity] = not left[activity]
    sign = 1 if left[activity] else -1
    for k in range(len(terms)):
        for b in range(len(left)):
            sums[k, b] += sign * terms[k, activity, b]


@inner
def cut_score(operator: int, left: np.ndarray, sums: np.ndarray, shares: np.ndarray, repetition: float) -> float:
    """`shares` has each activity's share of the starts and of the ends; `repetition` is the paper's min(r(L), 1)."""
    on_left = total = squares = 0
    for b in range(len(left)):
        on_left += left[b]
        total += 0 if left[b] else sums[0, b]
        squares += 0 if left[b] else sums[1, b]
    pairs = on_left * (len(left) - on_left)
    if pairs == 0:
        return NO_CUT
    mean = total / pairs
    if operator == PARALLEL:
        return mean / UNIT * repetition
    if operator != LOOP:
        return (mean - math.sqrt(max(0.0, squares / pairs - mean * mean))) / UNIT

    starts = ends = 0.0
    # The best total so far with no entry and no exit chosen, with an entry, with an exit, and with both.
    neither, entry, exit, both = 0, -(2**60), -(2**60), -(2**60)
    for b in range(len(left)):
        if left[b]:
            starts += shares[0, b]
            ends += shares[1, b]
            continue
        middle, enters, leaves, twice = sums[0, b], sums[1, b], sums[2, b], sums[3, b]
        with_entry, with_exit = max(enters, twice), max(leaves, twice)
        both = max(
            max(both + max(middle, max(with_entry, leaves)), neither + twice), max(entry + with_exit, exit + with_entry)
        )
        entry = max(entry + max(middle, enters), neither + enters)
        exit = max(exit + max(middle, leaves), neither + leaves)
        neither += middle
    return both / pairs / UNIT * (2 - repetition) * starts * ends
