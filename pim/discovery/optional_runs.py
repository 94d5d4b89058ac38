"""Not cutting a sequence between steps that are skipped together. This departs from the paper.

The cuts of a long sequence score nearly alike. One that falls inside an optional run gives each step a skip of its own,
which makes the model larger and less precise.
"""

import numpy as np

from pim.discovery.cuts import Cut
from pim.discovery.relations import Relations
from pim.discovery.scores import pair_scores

NEAR_TIE = 0.1


def keep_optional_runs(cut: Cut, runner_up: float, filtered: Relations, traces: int) -> Cut:
    """Move a sequence cut to an end of the optional runs that it falls in, if it scores nearly as well there."""
    optional = np.where(2 * filtered.frequencies < traces, filtered.frequencies, np.inf)
    together = 2 * filtered.direct >= np.maximum.outer(optional, optional)
    if not together[cut.left][:, ~cut.left].any():
        return cut
    together |= together.T
    scores = pair_scores(filtered).sequence
    shifted = []
    for left in (_with_runs(cut.left, together), ~_with_runs(~cut.left, together)):
        pairs = scores[left][:, ~left]
        if pairs.size and (score := float(pairs.mean() - pairs.std())) >= max(cut.score - NEAR_TIE, runner_up):
            shifted.append(Cut(cut.operator, left, score))
    return max(shifted, key=lambda other: other.score, default=cut)


def _with_runs(side: np.ndarray, together: np.ndarray) -> np.ndarray:
    while ((grown := side | together[side].any(axis=0)) != side).any():
        side = grown
    return side
