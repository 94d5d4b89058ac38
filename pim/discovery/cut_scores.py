"""The score of a cut (Definitions 2 to 4 of the paper), kept up to date while activities change sides.

Every cut score is a function of a few sums over the pairs (a on the left, b on the right). `terms[k, a, b]` is what a
pair adds to sum k. With those added up by activity, a move takes linear time and a trial, loops aside, constant time.
The terms are integers: running sums then do not drift, and equal cuts score the same whatever the path to them.
"""

import math
from typing import NamedTuple

import numpy as np

from pim.base.kernel import inner, kernel

CHOICE, SEQUENCE, PARALLEL, LOOP = range(4)
UNIT = 2**20
NO_CUT = -3.0  # below every score


class Sides(NamedTuple):
    """A cut that is being searched for."""

    terms: np.ndarray
    shares: np.ndarray  # each activity's share of the starts, and of the ends
    left: np.ndarray
    from_left: np.ndarray  # [k, b]: the terms of b with the left side
    to_right: np.ndarray  # [k, a]: the terms of a with the right side, for the first two k
    totals: np.ndarray  # the first two sums over the cut, and the size of the left side
    operator: int
    repetition: float  # the paper's min(r(L), 1)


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


def all_on_the_right(operator: int, terms: np.ndarray, shares: np.ndarray, repetition: float) -> Sides:
    left, from_left = np.zeros(terms.shape[1], np.bool_), np.zeros(terms.shape[:2], np.int64)
    return Sides(terms, shares, left, from_left, terms[:2].sum(axis=2), np.zeros(3, np.int64), operator, repetition)


@inner
def move(sides: Sides, activity: int) -> None:
    """Put the activity on the other side."""
    sides.left[activity] = not sides.left[activity]
    sign = 1 if sides.left[activity] else -1
    sides.totals[2] += sign
    for k in range(len(sides.terms)):
        if sides.operator != LOOP:
            sides.totals[k] += sign * (sides.to_right[k, activity] - sides.from_left[k, activity])
            for a in range(len(sides.left)):
                sides.to_right[k, a] -= sign * sides.terms[k, a, activity]
        for b in range(len(sides.left)):
            sides.from_left[k, b] += sign * sides.terms[k, activity, b]


@inner
def score_after(sides: Sides, activity: int) -> float:
    """The score that the cut would have with the activity on the other side."""
    sign = -1 if sides.left[activity] else 1
    on_left = sides.totals[2] + sign
    pairs = on_left * (len(sides.left) - on_left)
    if pairs == 0:
        return NO_CUT
    if sides.operator == LOOP:
        return _loop_total(sides, activity, sign) / pairs / UNIT * (2 - sides.repetition)
    mean = (sides.totals[0] + sign * (sides.to_right[0, activity] - sides.from_left[0, activity])) / pairs
    if sides.operator == PARALLEL:
        return mean / UNIT * sides.repetition
    square = (sides.totals[1] + sign * (sides.to_right[1, activity] - sides.from_left[1, activity])) / pairs
    return (mean - math.sqrt(max(0.0, square - mean * mean))) / UNIT


@inner
def _loop_total(sides: Sides, moved: int, sign: int) -> float:
    """The sum of pair scores with the best entries and exits, times the body's shares of the starts and the ends."""
    starts = ends = 0.0
    # The best total so far with no entry and no exit chosen, with an entry, with an exit, and with both.
    neither, entry, exit, both = 0, -(2**60), -(2**60), -(2**60)
    for b in range(len(sides.left)):
        if sides.left[b] != (b == moved):
            starts += sides.shares[0, b]
            ends += sides.shares[1, b]
            continue
        middle = sides.from_left[0, b] + sign * sides.terms[0, moved, b]
        enters = sides.from_left[1, b] + sign * sides.terms[1, moved, b]
        leaves = sides.from_left[2, b] + sign * sides.terms[2, moved, b]
        twice = sides.from_left[3, b] + sign * sides.terms[3, moved, b]
        with_entry, with_exit = max(enters, twice), max(leaves, twice)
        both = max(
            max(both + max(middle, max(with_entry, leaves)), neither + twice), max(entry + with_exit, exit + with_entry)
        )
        entry = max(entry + max(middle, enters), neither + enters)
        exit = max(exit + max(middle, leaves), neither + leaves)
        neither += middle
    return both * starts * ends
