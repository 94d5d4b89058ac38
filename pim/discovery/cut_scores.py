"""The score of a cut (Definitions 2 to 4 of the paper), as the paper writes it.

`left` says for each activity whether it is in Σ1; the others are Σ2. The search for the best cut uses the same
formulas as running sums, in `running_scores`.
"""

import math

import numpy as np

from pim.discovery.relations import Relations
from pim.discovery.scores import PairScores


def repetition_factor(relations: Relations, cases: int) -> float:
    """Return min(r(L), 1), where r(L) = |L| · |Σ| / ||L||. It falls below 1 as activities repeat."""
    return min(1.0, cases * len(relations.frequencies) / sum(relations.frequencies.tolist()))


def choice_or_sequence_score(scores: np.ndarray, left: np.ndarray) -> float:
    """Return the score of Definition 2: μ(S) − σ(S), where S holds the scores of the pairs in Σ1 × Σ2."""
    across = scores[left][:, ~left]
    mean = float(across.sum()) / across.size
    return mean - math.sqrt(((across - mean) ** 2).sum() / across.size)


def parallel_score(scores: np.ndarray, left: np.ndarray, repetition: float) -> float:
    """Return the score of Definition 3: μ(S) · min(r(L), 1)."""
    return float(scores[left][:, ~left].mean()) * repetition


def loop_score(
    scores: PairScores,
    relations: Relations,
    body: np.ndarray,
    entries: np.ndarray,
    exits: np.ndarray,
    repetition: float,
) -> float:
    """Return the score of Definition 4, μ(S) + μ(S) · (1 − min(r(L), 1)), with `entries` as S2 and `exits` as E2.

    A pair that both enters and leaves the redo has the mean of its two scores. Unlike the paper's, the result is
    multiplied by the body's shares of the starts and of the ends.
    """
    enters = np.outer(relations.ends > 0, entries).astype(int)
    leaves = np.outer(relations.starts > 0, exits).astype(int)
    direct = (enters * scores.loop_direct + leaves * scores.loop_direct.T) / np.maximum(enters + leaves, 1)
    mean = np.where(enters | leaves, direct, scores.loop_indirect)[body][:, ~body].mean()
    start_share, end_share = (ways[body].sum() / max(ways.sum(), 1) for ways in (relations.starts, relations.ends))
    return float((mean + mean * (1 - repetition)) * start_share * end_share)
