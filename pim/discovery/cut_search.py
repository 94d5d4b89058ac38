"""Searching for the best cut of one operator: among all cuts, or by local search. The paper omits its heuristics."""

import numpy as np

from pim.base.kernel import inner, kernel
from pim.discovery.cut_scores import CHOICE, LOOP, NO_CUT, PARALLEL, Sides, move, score_after

TIE = 1e-9
PATIENCE = 8  # moves that a local search makes past its best cut
PATIENT_LOOPS_UP_TO = 24  # activities; trying a move costs linear time for a loop


@kernel
def try_all(sides: Sides) -> tuple[np.ndarray, float]:
    """Visit the cuts in Gray-code order, in which neighbours differ by one activity."""
    activities = len(sides.left)
    best, best_score = 0, NO_CUT
    symmetric = sides.operator == CHOICE or sides.operator == PARALLEL
    for step in range(1, 1 << (activities - symmetric)):
        activity = 0
        while not step >> activity & 1:
            activity += 1
        score = score_after(sides, activity)
        move(sides, activity)
        if score > best_score + TIE:
            best, best_score = step ^ step >> 1, score
    for activity in range(activities):
        sides.left[activity] = best >> activity & 1
    return sides.left, best_score


@kernel
def climb(sides: Sides, orders: np.ndarray) -> tuple[np.ndarray, float]:
    """Improve the best cut of each family: an activity alone on either side, and the prefixes of each order."""
    activities = len(sides.left)
    best, best_score = np.zeros(activities, np.bool_), NO_CUT
    scratch = np.zeros((2, activities), np.int64)
    for family in range(2 + len(orders)):
        for activity in range(activities):
            if sides.left[activity] != (family == 1):
                move(sides, activity)
        seed, score = 0, NO_CUT
        for index in range(activities):
            activity = index if family < 2 else orders[family - 2, index]
            offered = score_after(sides, activity)
            if offered > score + TIE:
                seed, score = index, offered
            if family >= 2:
                move(sides, activity)
        for index in range(seed if family < 2 else seed + 1, seed + 1 if family < 2 else activities):
            move(sides, index if family < 2 else orders[family - 2, index])
        score = _improve(sides, score, scratch[0], scratch[1])
        if score > best_score + TIE:
            best_score = score
            for activity in range(activities):
                best[activity] = sides.left[activity]
    return best, best_score


@inner
def _improve(sides: Sides, score: float, trail: np.ndarray, moved: np.ndarray) -> float:
    """Kernighan and Lin's search: make the best move, even a bad one, each activity once; go back to the best cut."""
    activities = len(sides.left)
    hasty = sides.operator == LOOP and activities > PATIENT_LOOPS_UP_TO  # takes every gain at once, and no loss
    while True:
        made = kept = activity = 0
        while made - kept < PATIENCE:
            chosen, offered = -1, NO_CUT
            while activity < activities and not (hasty and offered > score + TIE):
                tried = NO_CUT if moved[activity] else score_after(sides, activity)
                if tried > offered + TIE:
                    chosen, offered = activity, tried
                activity += 1
            if chosen < 0 or (hasty and offered <= score + TIE):
                break
            move(sides, chosen)
            trail[made], moved[chosen] = chosen, 1
            made += 1
            activity *= hasty
            if offered > score + TIE:
                kept, score = made, offered
        for index in range(made):
            moved[trail[index]] = 0
            if index >= kept:
                move(sides, trail[index])
        if not kept:
            return score


@kernel
def leading_direction(scores: np.ndarray) -> np.ndarray:
    """A spectral embedding, by power iteration: activities with high scores between them end up far apart."""
    activities = len(scores)
    position = np.empty(activities, np.float64)
    pushed = np.empty(activities, np.float64)
    for a in range(activities):
        position[a] = (a * 0.6180339887) % 1.0 - 0.5
    for _ in range(12):
        largest = 1e-300
        for a in range(activities):
            push = 0.0
            for b in range(activities):
                push += (scores[a, b] + scores[b, a]) * (position[a] - position[b])
            pushed[a] = push
            largest = max(largest, abs(push))
        for a in range(activities):
            position[a] = pushed[a] / largest
    return position
