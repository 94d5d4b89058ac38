"""Finding the best cut of each operator (section III-B of the paper)."""

from typing import NamedTuple

import numpy as np

from pim.discovery.cut_scores import CHOICE, LOOP, NO_CUT, PARALLEL, SEQUENCE, cut_score, loop_terms, move, spread_terms
from pim.discovery.relations import Relations
from pim.discovery.scores import pair_scores
from pim.kernel import kernel
from pim.model.tree import Operator

EXHAUSTIVE_UP_TO = 11  # activities
TIE = 1e-9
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
    if activities <= exhaustive_up_to:
        found = [_try_all(code, terms[code], shares, repetition) for code in OPERATORS]
    else:
        flow = np.argsort(scores.sequence.sum(axis=0) - scores.sequence.sum(axis=1), kind="stable")
        boundary = np.argsort(-shares.sum(axis=0), kind="stable")
        found = []
        for code in OPERATORS:
            other = boundary if code == LOOP else np.argsort(_leading_direction(terms[code][0]), kind="stable")
            found.append(_climb(code, terms[code], shares, repetition, np.array((flow, other))))
    for code in (CHOICE, PARALLEL):  # the order of their parts means nothing, so the names decide it
        left, score = found[code]
        found[code] = (left if left[0] else ~left), score
    cuts = [Cut(operator, left, score) for operator, (left, score) in zip(OPERATORS.values(), found, strict=True)]
    return sorted(cuts, key=lambda cut: -round(cut.score / TIE))


@kernel
def _try_all(operator: int, terms: np.ndarray, shares: np.ndarray, repetition: float) -> tuple[np.ndarray, float]:
    """Visit the cuts in Gray-code order, in which neighbours differ by one activity."""
    activities = terms.shape[1]
    left = np.zeros(activities, np.bool_)
    sums = np.zeros((len(terms), activities), np.int64)
    best, best_score = 0, NO_CUT
    symmetric = operator in (CHOICE, PARALLEL)  # then the last activity can stay on the right
    for step in range(1, 1 << (activities - symmetric)):
        activity = 0
        while not step >> activity & 1:
            activity += 1
        move(activity, left, sums, terms)
        score = cut_score(operator, left, sums, shares, repetition)
        if score > best_score + TIE:
            best, best_score = step ^ step >> 1, score
    for activity in range(activities):
        left[activity] = best >> activity & 1
    return left, best_score


@kernel
def _climb(
    operator: int, terms: np.ndarray, shares: np.ndarray, repetition: float, orders: np.ndarray
) -> tuple[np.ndarray, float]:
    """Score each single activity and each prefix of the orders as a cut, and improve the best by single moves."""
    activities = terms.shape[1]
    left = np.zeros(activities, np.bool_)
    sums = np.zeros((len(terms), activities), np.int64)
    # Row 0 and 1: an activity alone on the left or on the right. Then a row for each order.
    seeds = np.empty((2 + len(orders), activities), np.float64)
    for family in range(len(seeds)):
        for index in range(activities):
            if left[index] != (family == 1):
                move(index, left, sums, terms)
        for index in range(activities):
            move(index if family < 2 else orders[family - 2, index], left, sums, terms)
            seeds[family, index] = cut_score(operator, left, sums, shares, repetition)
            if family < 2:
                move(index, left, sums, terms)

    best, best_score = np.zeros(activities, np.bool_), NO_CUT
    for family in range(len(seeds)):
        seed = 0
        for index in range(activities):
            if seeds[family, index] > seeds[family, seed] + TIE:
                seed = index
        for index in range(activities):
            activity = index if family < 2 else orders[family - 2, index]
            if left[activity] != ((index == seed) != (family == 1) if family < 2 else index <= seed):
                move(activity, left, sums, terms)
        score = seeds[family, seed]
        activity = unchanged = 0
        while unchanged < activities:
            move(activity, left, sums, terms)
            moved = cut_score(operator, left, sums, shares, repetition)
            if moved > score + TIE:
                score, unchanged = moved, 0
            else:
                move(activity, left, sums, terms)
            unchanged += 1
            activity = (activity + 1) % activities
        if score > best_score + TIE:
            best_score = score
            for index in range(activities):
                best[index] = left[index]
    return best, best_score


@kernel
def _leading_direction(scores: np.ndarray) -> np.ndarray:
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
