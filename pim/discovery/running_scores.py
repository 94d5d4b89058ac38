"""The formulas of `cut_scores` as running sums, kept up to date while activities change sides.

A move takes linear time, and trying one takes constant time, or linear time for a loop. Pair scores are rounded to
integers: the sums then do not drift, and a cut scores the same whatever the path to it.
"""

import math
from typing import NamedTuple

import numpy as np

from pim.base.kernel import inner
from pim.discovery.scores import PairScores

CHOICE, SEQUENCE, PARALLEL, LOOP = range(4)
UNIT = 2**20  # a pair score of 1, as an integer
NO_CUT = -3.0  # below every score
IMPOSSIBLE = -(2**60)  # below every sum

# Definitions 2 and 3 need the sum of the pair scores across the cut, and the sum of their squares.
SUM, SQUARES = range(2)
LEFT_SIZE = 2
# Definition 4 needs a sum for each role that an activity can have in the redo.
MIDDLE, ENTRY, EXIT, ENTRY_AND_EXIT = range(4)
COLUMNS = 4


class Sides(NamedTuple):
    """A cut that is being searched for.

    For a loop, `sums[role, b]` adds up the scores of b with the body if b has that role. For the other operators,
    `sums[column, b]` is how much higher `totals[column]` is with b on the left than with b on the right.
    """

    operator: int
    repetition: float  # min(r(L), 1)
    start_shares: np.ndarray
    end_shares: np.ndarray
    left: np.ndarray
    sums: np.ndarray
    changes: np.ndarray  # [column, a, b]: what is added to sums[column, b] when a moves to the left
    totals: np.ndarray  # SUM and SQUARES across the cut, and LEFT_SIZE


@inner
def rounded(score: float) -> int:
    return math.floor(score * UNIT + 0.5)


@inner
def clear(sides: Sides) -> None:
    """Put every activity on the right, with no sums yet."""
    sides.totals[SUM] = sides.totals[SQUARES] = sides.totals[LEFT_SIZE] = 0
    for activity in range(len(sides.left)):
        sides.left[activity] = False
        for column in range(COLUMNS):
            sides.sums[column, activity] = 0


@inner
def begin_with_pairs(sides: Sides, scores: np.ndarray) -> None:
    """Fill in the sums of a choice, sequence or parallel cut that has every activity on the right.

    The score of (b, a) follows from that of (a, b), so the matrix is read row by row, which is faster.
    """
    for a in range(len(scores)):
        for b in range(len(scores)):
            forth = rounded(scores[a, b])
            back = rounded(-scores[a, b] if sides.operator == SEQUENCE else scores[a, b])
            sides.sums[SUM, b] += back
            sides.sums[SQUARES, b] += back * back
            # With a on the left, b no longer gains the pair (b, a) by moving there, and it loses (a, b).
            sides.changes[SUM, a, b] = -(forth + back)
            sides.changes[SQUARES, a, b] = -(forth * forth + back * back)


@inner
def begin_with_loop(sides: Sides, scores: PairScores) -> None:
    """Fill in the sums of a loop cut that has every activity in the redo."""
    for a in range(len(sides.left)):
        is_start, is_end = sides.start_shares[a] > 0, sides.end_shares[a] > 0
        for b in range(len(sides.left)):
            entering = scores.loop_direct[a, b] if is_end else scores.loop_indirect[a, b]
            leaving = scores.loop_direct[b, a] if is_start else scores.loop_indirect[a, b]
            both = entering if is_end else leaving
            if is_start and is_end:
                both = (entering + leaving) / 2
            sides.changes[MIDDLE, a, b] = rounded(scores.loop_indirect[a, b])
            sides.changes[ENTRY, a, b] = rounded(entering)
            sides.changes[EXIT, a, b] = rounded(leaving)
            sides.changes[ENTRY_AND_EXIT, a, b] = rounded(both)


@inner
def move(sides: Sides, activity: int) -> None:
    """Put the activity on the other side."""
    sign = -1 if sides.left[activity] else 1
    sides.left[activity] = not sides.left[activity]
    sides.totals[LEFT_SIZE] += sign
    if sides.operator != LOOP:
        sides.totals[SUM] += sign * sides.sums[SUM, activity]
        sides.totals[SQUARES] += sign * sides.sums[SQUARES, activity]
    for column in range(COLUMNS if sides.operator == LOOP else SQUARES + 1):
        for other in range(len(sides.left)):
            sides.sums[column, other] += sign * sides.changes[column, activity, other]


@inner
def score_after(sides: Sides, activity: int) -> float:
    """Return the score that the cut would have with the activity on the other side."""
    sign = -1 if sides.left[activity] else 1
    left_size = sides.totals[LEFT_SIZE] + sign
    pairs = left_size * (len(sides.left) - left_size)
    if pairs == 0:
        return NO_CUT
    if sides.operator == LOOP:  # Definition 4
        return _loop_total(sides, activity, sign) / pairs / UNIT * (2 - sides.repetition)
    mean = (sides.totals[SUM] + sign * sides.sums[SUM, activity]) / pairs
    if sides.operator == PARALLEL:  # Definition 3
        return mean / UNIT * sides.repetition
    mean_square = (sides.totals[SQUARES] + sign * sides.sums[SQUARES, activity]) / pairs
    return (mean - math.sqrt(max(0.0, mean_square - mean * mean))) / UNIT  # Definition 2


@inner
def _loop_total(sides: Sides, moved: int, sign: int) -> float:
    """Sum the pair scores with the best entries and exits, and multiply by the body's shares of starts and ends."""
    starts = ends = 0.0
    # The best sum over the redo so far if it has neither an entry nor an exit, only an entry, only an exit, or both.
    neither, entry_only, exit_only, both = 0, IMPOSSIBLE, IMPOSSIBLE, IMPOSSIBLE
    for b in range(len(sides.left)):
        if sides.left[b] != (b == moved):  # in the body after the move
            starts += sides.start_shares[b]
            ends += sides.end_shares[b]
            continue
        middle = sides.sums[MIDDLE, b] + sign * sides.changes[MIDDLE, moved, b]
        enters = sides.sums[ENTRY, b] + sign * sides.changes[ENTRY, moved, b]
        leaves = sides.sums[EXIT, b] + sign * sides.changes[EXIT, moved, b]
        twice = sides.sums[ENTRY_AND_EXIT, b] + sign * sides.changes[ENTRY_AND_EXIT, moved, b]
        as_entry, as_exit = max(enters, twice), max(leaves, twice)
        both = max(both + max(middle, max(as_entry, as_exit)), neither + twice)
        both = max(both, max(entry_only + as_exit, exit_only + as_entry))
        entry_only = max(entry_only + max(middle, enters), neither + enters)
        exit_only = max(exit_only + max(middle, leaves), neither + leaves)
        neither += middle
    return both * starts * ends
