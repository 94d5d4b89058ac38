"""How likely each operator is to relate two activities (Definition 1 of the paper)."""

from typing import NamedTuple

import numpy as np

from pim.base.kernel import inner, kernel
from pim.discovery.relations import Relations


class PairScores(NamedTuple):
    """Matrices indexed by [a, b], with a zero diagonal. Values run from 0 to 1, and for sequence from -1 to 1."""

    choice: np.ndarray
    sequence: np.ndarray
    parallel: np.ndarray
    loop_direct: np.ndarray  # b follows a directly, on the way into or out of a redo
    loop_indirect: np.ndarray


def pair_scores(relations: Relations) -> PairScores:
    return PairScores(*_scores(relations.direct, relations.indirect, relations.frequencies))


@inner
def _balance(one: int, other: int) -> float:
    return min(one, other) / (max(one, other) + 1)


@kernel
def _scores(direct: np.ndarray, indirect: np.ndarray, frequencies: np.ndarray) -> np.ndarray:
    activities = len(frequencies)
    scores = np.zeros((5, activities, activities), np.float64)
    for a in range(activities):
        for b in range(activities):
            if a == b:
                continue
            forward, backward = direct[a, b] + indirect[a, b], direct[b, a] + indirect[b, a]
            together = forward + backward
            scores[0, a, b] = max(0.0, 1 - (together / frequencies[a] + together / frequencies[b]) / 2)
            scores[1, a, b] = (forward - backward) / (together + 1)
            scores[2, a, b] = _balance(direct[a, b], direct[b, a])
            scores[3, a, b] = _balance(direct[a, b], indirect[b, a])
            scores[4, a, b] = _balance(indirect[a, b], indirect[b, a])
    return scores
