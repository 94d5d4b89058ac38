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
    scores = PairScores(*[np.zeros(relations.direct.shape) for _ in PairScores._fields])
    _definition_1(relations.direct, relations.indirect, relations.frequencies, scores)
    return scores


@kernel
def _definition_1(direct: np.ndarray, indirect: np.ndarray, frequencies: np.ndarray, scores: PairScores) -> None:
    choice, sequence, parallel, loop_direct, loop_indirect = scores
    for a in range(len(frequencies)):
        for b in range(a):
            forward, backward = direct[a, b] + indirect[a, b], direct[b, a] + indirect[b, a]
            together = forward + backward
            choice[a, b] = choice[b, a] = max(0.0, 1 - (together / frequencies[a] + together / frequencies[b]) / 2)
            sequence[a, b] = (forward - backward) / (together + 1)
            sequence[b, a] = (backward - forward) / (together + 1)
            if forward and backward:  # the other scores are 0 otherwise
                parallel[a, b] = parallel[b, a] = _balance(direct[a, b], direct[b, a])
                loop_direct[a, b] = _balance(direct[a, b], indirect[b, a])
                loop_direct[b, a] = _balance(direct[b, a], indirect[a, b])
                loop_indirect[a, b] = loop_indirect[b, a] = _balance(indirect[a, b], indirect[b, a])


@inner
def _balance(one: int, other: int) -> float:
    """Return the paper's min(x / (y + 1), y / (x + 1))."""
    return min(one, other) / (max(one, other) + 1)
