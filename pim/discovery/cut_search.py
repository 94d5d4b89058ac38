"""Searching for the best cut of one operator: among all cuts, or by local search. The paper omits its heuristics."""

import numpy as np

from pim.base.kernel import inner, integer, kernel
from pim.discovery.running_scores import (
    CHOICE,
    COLUMNS,
    LEFT_SIZE,
    LOOP,
    NO_CUT,
    PARALLEL,
    SEQUENCE,
    UNIT,
    Sides,
    begin_with_loop,
    begin_with_pairs,
    clear,
    move,
    rounded,
    score_after,
)
from pim.discovery.scores import PairScores
from pim.discovery.sublog import equal_arrays

TIE = 1e-9
PATIENCE = 8  # moves that a local search makes past its best cut
PATIENT_LOOPS_UP_TO = 24  # activities; trying a move costs linear time for a loop
ROUNDING = 1e-5  # more than rounding can change a score

# Where a local search starts: at the best cut with one activity on a side, or with a prefix of an order on the left.
ALONE_LEFT, ALONE_RIGHT, FLOW_ORDER, OWN_ORDER = range(4)


@kernel
def search_cuts(
    scores: PairScores,
    starts: np.ndarray,
    ends: np.ndarray,
    repetition: float,
    exhaustive: bool,
    margin: float,
    with_choice: bool,
    lefts: np.ndarray,
) -> tuple[float, float, float, float]:
    """Write each operator's best cut to `lefts`, and return their scores.

    An operator that cannot come within `margin` of the best is not searched, and scores NO_CUT.
    """
    size = len(starts)
    start_shares, end_shares = np.empty(size, np.float64), np.empty(size, np.float64)
    _shares(starts, start_shares)
    _shares(ends, end_shares)
    changes = np.empty((COLUMNS, size, size), np.int64)
    keys, pushes, found = np.empty(size, np.float64), np.empty(size, np.float64), np.empty(LOOP + 1, np.float64)
    order, trail = np.empty(size, np.int64), np.empty(size, np.int64)
    left, moved = np.empty(size, np.bool_), np.empty(size, np.bool_)
    sums, totals = np.empty((COLUMNS, size), np.int64), np.empty(LEFT_SIZE + 1, np.int64)
    best = NO_CUT
    for operator in (SEQUENCE, CHOICE, PARALLEL, LOOP):  # the likeliest winner first
        pairs = scores.sequence if operator == SEQUENCE else scores.choice if operator == CHOICE else scores.parallel
        found[operator] = NO_CUT
        if operator == CHOICE and not with_choice:
            continue
        if operator != SEQUENCE and _upper_bound(operator, pairs, scores, repetition) < best - margin:
            continue
        sides = Sides(operator, repetition, start_shares, end_shares, left, sums, changes, totals)
        clear(sides)
        if operator == LOOP:
            begin_with_loop(sides, scores)
        else:
            begin_with_pairs(sides, pairs)
        if exhaustive:
            found[operator] = _try_all(sides, lefts[operator])
        else:
            for start in range(OWN_ORDER + 1):
                _order_keys(sides, start, pairs, scores.sequence, keys, pushes)
                _sort(keys, order)
                score = _go_to_start(sides, start, order)
                if score == found[operator] and equal_arrays(left, lefts[operator]):
                    continue  # an earlier start ended here, so no move improves it
                score = _improve(sides, score, trail, moved, keys)
                if score > found[operator] + TIE:
                    found[operator] = score
                    for activity in range(size):
                        lefts[operator, activity] = left[activity]
        if _is_symmetric(operator) and not lefts[operator, 0]:  # its sides go by name
            for activity in range(size):
                lefts[operator, activity] = not lefts[operator, activity]
        best = max(best, found[operator])
    return found[CHOICE], found[SEQUENCE], found[PARALLEL], found[LOOP]


@inner
def _is_symmetric(operator: int) -> bool:
    """Say whether a cut scores as its mirror image does."""
    return (operator == CHOICE) | (operator == PARALLEL)


@inner
def _shares(counts: np.ndarray, shares: np.ndarray) -> None:
    total = 0
    for count in counts:
        total += count
    for activity in range(len(counts)):
        shares[activity] = counts[activity] / max(total, 1)


@inner
def _upper_bound(operator: int, pairs: np.ndarray, scores: PairScores, repetition: float) -> float:
    """Bound the score of any cut: each activity of the smaller side is paired with at least half of all activities."""
    best_pair = best_row = 0  # These are integers, as the processor can add several of them at once.
    for a in range(len(pairs)):
        row = 0
        for b in range(len(pairs)):
            pair = rounded(pairs[a, b])
            if operator == LOOP:
                pair = rounded(max(scores.loop_indirect[a, b], max(scores.loop_direct[a, b], scores.loop_direct[b, a])))
            row += pair
            best_pair = max(best_pair, pair)
        best_row = max(best_row, row)
    factor = 2 - repetition if operator == LOOP else repetition if operator == PARALLEL else 1.0
    return min(best_pair, best_row / ((len(pairs) + 1) // 2)) / UNIT * factor + ROUNDING


@inner
def _try_all(sides: Sides, best_left: np.ndarray) -> float:
    """Visit the cuts in Gray-code order, in which neighbours differ by one activity."""
    free = len(sides.left)
    if _is_symmetric(sides.operator):
        free -= 1  # the last activity can stay on the right
    best, best_score = 0, NO_CUT
    for step in range(1, 1 << free):
        activity = integer(0)
        while not step >> activity & 1:
            activity += 1
        score = score_after(sides, activity)
        move(sides, activity)
        if score > best_score + TIE:
            best, best_score = step ^ step >> 1, score
    for activity in range(len(sides.left)):
        best_left[activity] = best >> activity & 1
    return best_score


@inner
def _order_keys(
    sides: Sides, start: int, pairs: np.ndarray, sequence: np.ndarray, keys: np.ndarray, pushes: np.ndarray
) -> None:
    """Find the keys by which a start sorts the activities. Where all are 0, they stay in the order of their names."""
    for a in range(len(keys)):
        keys[a] = 0
        if start == OWN_ORDER and sides.operator == LOOP:  # those first that start and end traces
            keys[a] = -(sides.start_shares[a] + sides.end_shares[a])
    if start == FLOW_ORDER:  # those first that come after the fewest others
        for b in range(len(keys)):
            for a in range(len(keys)):
                keys[a] += sequence[b, a]
    if start == OWN_ORDER and _is_symmetric(sides.operator):
        _spread_out(pairs, keys, pushes)


@inner
def _spread_out(pairs: np.ndarray, positions: np.ndarray, pushes: np.ndarray) -> None:
    """Place the activities on a line by power iteration, so that those with high scores between them lie far apart."""
    for a in range(len(positions)):
        positions[a] = (a * 0.6180339887) % 1.0 - 0.5  # scattered by the golden ratio
    for _ in range(12):
        for a in range(len(positions)):
            pushes[a] = 0
        for b in range(len(positions)):
            for a in range(len(positions)):
                pushes[a] += pairs[b, a] * (positions[a] - positions[b])
        largest = 1e-300
        for push in pushes:
            largest = max(largest, abs(push))
        for a in range(len(positions)):
            positions[a] = pushes[a] / largest


@inner
def _sort(keys: np.ndarray, order: np.ndarray) -> None:
    """Sort the indices stably, by insertion. numba's own argsort takes seconds to compile."""
    for activity in range(len(keys)):
        place = activity
        while place > 0 and keys[order[place - 1]] > keys[activity]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = activity


@inner
def _go_to_start(sides: Sides, start: int, order: np.ndarray) -> float:
    """Move to the best cut of this kind of start, and return its score."""
    by_prefix = start >= FLOW_ORDER
    for activity in range(len(order)):
        if sides.left[activity] != (start == ALONE_RIGHT):
            move(sides, activity)
    best, best_score = 0, NO_CUT
    for place in range(len(order)):
        score = score_after(sides, order[place])
        if score > best_score + TIE:
            best, best_score = place, score
        if by_prefix:
            move(sides, order[place])
    for activity in order[best + 1 :] if by_prefix else order[best : best + 1]:
        move(sides, activity)
    return best_score


@inner
def _improve(sides: Sides, score: float, trail: np.ndarray, moved: np.ndarray, tried: np.ndarray) -> float:
    is_large_loop = sides.operator == LOOP and len(sides.left) > PATIENT_LOOPS_UP_TO
    while True:
        better = _take_every_gain(sides, score) if is_large_loop else _kernighan_lin(sides, score, trail, moved, tried)
        if better == score:
            return score
        score = better


@inner
def _take_every_gain(sides: Sides, score: float) -> float:
    for activity in range(len(sides.left)):
        tried = score_after(sides, activity)
        if tried > score + TIE:
            move(sides, activity)
            score = tried
    return score


@inner
def _kernighan_lin(sides: Sides, score: float, trail: np.ndarray, moved: np.ndarray, tried: np.ndarray) -> float:
    """Move each activity once, always by the best move even if it is bad. Then go back to the best cut on the way."""
    made = kept = 0
    for activity in range(len(moved)):
        moved[activity] = False
    while made - kept < PATIENCE:
        if sides.operator == LOOP:
            for activity in range(len(tried)):
                tried[activity] = NO_CUT if moved[activity] else score_after(sides, activity)
        else:  # With no `if` in the loop, the processor tries several moves at once.
            for activity in range(len(tried)):
                tried[activity] = score_after(sides, activity)
        chosen, offered = integer(-1), NO_CUT
        for activity in range(len(sides.left)):
            if tried[activity] > offered + TIE and not moved[activity]:
                chosen, offered = activity, tried[activity]
        if chosen < 0:
            break
        move(sides, chosen)
        trail[made], moved[chosen] = chosen, True
        made += 1
        if offered > score + TIE:
            kept, score = made, offered
    for index in range(kept, made):
        move(sides, trail[index])
    return score
